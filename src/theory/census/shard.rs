//! Splitting a census into shards, and putting their tallies together again.

use std::collections::BTreeSet;
use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{MAX_ARITY, MAX_SIZE, Scope, Tally};
use crate::error::{Error, Result};

/// The order of the programs may change from one version to the next.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Programs are dealt out in turn. Shard 0 is shard `of`, so they may be counted from 0 or from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    #[serde(rename = "shard")]
    index: u32,
    of: NonZeroU32,
}

/// One line of a shard.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(crate) enum ShardRecord {
    #[serde(rename = "shard")]
    Start {
        #[serde(flatten)]
        shard: Shard,
        #[serde(flatten)]
        scope: Scope,
        version: String,
    },
    Tally(Tally),
    /// Shows that nothing was lost.
    End {
        programs: u64,
    },
}

/// The shards that have been read so far.
#[derive(Default)]
pub(crate) struct Merge {
    census: Option<(Scope, NonZeroU32)>,
    seen: BTreeSet<u32>,
    /// The shard that is being read, with the number of programs before it.
    open: Option<(Shard, u64)>,
    programs: u64,
    tallies: Vec<Tally>,
}

impl Shard {
    pub const WHOLE: Self = Self {
        index: 1,
        of: NonZeroU32::MIN,
    };

    pub(super) fn holds(self, program: u64) -> bool {
        (program + 1) % u64::from(self.of.get()) == u64::from(self.residue())
    }

    fn residue(self) -> u32 {
        self.index % self.of
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let parts = text
            .split_once('/')
            .and_then(|(index, of)| Some((index.parse().ok()?, of.parse().ok()?)));
        let shard = parts.map(|(index, of)| Self { index, of });
        shard
            .filter(|shard| shard.index <= shard.of.get())
            .ok_or("expected I/N, such as 2/8, with I at most N")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

impl ShardRecord {
    pub fn start(shard: Shard, scope: Scope) -> Self {
        Self::Start {
            shard,
            scope,
            version: VERSION.to_owned(),
        }
    }
}

impl Merge {
    /// The shards may come in any order, but each must come whole. The error says what is wrong.
    pub fn read(&mut self, line: &str) -> std::result::Result<(), String> {
        let record =
            serde_json::from_str(line).map_err(|_| "this is no line of `simeq census --shard`")?;
        match (record, self.open) {
            (
                ShardRecord::Start {
                    shard,
                    scope,
                    version,
                },
                None,
            ) => self.start(shard, scope, &version),
            (ShardRecord::Start { .. }, Some((shard, _))) => Err(cut_short(shard)),
            (_, None) => Err("the first line of this shard is missing".to_owned()),
            (ShardRecord::Tally(tally), Some(_)) => {
                let is_in_scope = self
                    .census
                    .is_some_and(|(scope, _)| tally.size <= scope.size);
                let programs = self
                    .programs
                    .checked_add(tally.programs)
                    .filter(|_| is_in_scope);
                self.programs = programs.ok_or("this line does not fit its shard")?;
                self.tallies.push(tally);
                Ok(())
            }
            (ShardRecord::End { programs }, Some((shard, before))) => {
                self.open = None;
                let is_whole = self.programs - before == programs;
                is_whole
                    .then_some(())
                    .ok_or_else(|| format!("the lines of shard {shard} do not add up"))
            }
        }
    }

    /// What was counted, and the tallies of every size.
    pub fn finish(self) -> Result<(Scope, Vec<Tally>)> {
        if let Some((shard, _)) = self.open {
            return Err(Error::BadInput(cut_short(shard)));
        }
        let (scope, of) = self
            .census
            .ok_or_else(|| Error::bad_input("there is no shard to merge"))?;
        let mut shards = (1..=of.get()).map(|index| Shard { index, of });
        match shards.find(|shard| !self.seen.contains(&shard.residue())) {
            Some(missing) => Err(Error::BadInput(format!(
                "shard {missing} is missing: {} of {of} were given",
                self.seen.len()
            ))),
            None => Ok((scope, self.tallies)),
        }
    }

    fn start(
        &mut self,
        shard: Shard,
        scope: Scope,
        version: &str,
    ) -> std::result::Result<(), String> {
        if version != VERSION {
            return Err(format!("this shard was not made by simeq {VERSION}"));
        }
        if scope.size > MAX_SIZE || !(1..=MAX_ARITY).contains(&scope.arity) {
            return Err("no census has this size and arity".to_owned());
        }
        if *self.census.get_or_insert((scope, shard.of)) != (scope, shard.of) {
            return Err("this shard belongs to another census than the first".to_owned());
        }
        if !self.seen.insert(shard.residue()) {
            return Err(format!("shard {shard} is given twice"));
        }
        self.open = Some((shard, self.programs));
        Ok(())
    }
}

fn cut_short(shard: Shard) -> String {
    format!("shard {shard} ends before its last line")
}
