//! Every program up to a size, sorted by the function that it computes.
//!
//! 1. [`grammar`] lists the programs of each size, in a fixed order.
//! 2. A [`Survey`] takes a shard of them, and counts those with equal summaries together.
//! 3. A [`Census`] takes the tallies of all the shards, and has the checker compare what is left.
//!
//! A census without shards goes the same way, which is why merging gives the same result.

mod form;
mod grammar;
mod record;
mod shard;
mod survey;
#[cfg(test)]
mod tests;

use std::time::Duration;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

pub(crate) use record::{Counts, Family, Function, Record, Scope, Tally};
pub(crate) use shard::{Merge, Shard, ShardRecord};
pub(crate) use survey::Survey;

use super::{Partition, Totality, explain};
use crate::check::{Value, decimals};
use crate::error::Result;
use crate::ir::Cfg;
use crate::limit::Deadline;
use form::{Form, graph};

/// Far more than can ever be enumerated.
pub(crate) const MAX_SIZE: usize = 30;
pub(crate) const MAX_ARITY: usize = 8;

const VALUES_SHOWN: usize = 10;

/// How long a census may take.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    /// The time for one question about a program or two, which then stays open.
    pub patience: Duration,
    /// The end of the whole census, which then fails.
    pub deadline: Deadline,
}

pub(crate) struct Census {
    scope: Scope,
    budget: Budget,
    partition: Partition,
    class_of: FxHashMap<Form, usize>,
    /// One for each class of the partition, with the number of its programs.
    functions: Vec<(Function, u64)>,
    counts: Counts,
}

impl Budget {
    fn for_one_question(&self) -> Deadline {
        self.deadline.within(self.patience)
    }
}

impl Census {
    pub fn new(scope: Scope, budget: Budget) -> Self {
        Self {
            partition: Partition::new(scope.arity),
            class_of: FxHashMap::default(),
            functions: Vec::new(),
            counts: Counts::default(),
            scope,
            budget,
        }
    }

    /// Takes all the tallies of the next size. Gives the functions that are new, and then the counts.
    pub fn take(&mut self, size: usize, mut tallies: Vec<Tally>) -> Result<Vec<Record>> {
        tallies.sort_by_key(|tally| tally.index);
        let known = self.functions.len();
        let mut counts = Counts::default();
        for tally in tallies {
            let class = self.class(&tally)?;
            self.budget.deadline.check()?;
            let (function, programs) = &mut self.functions[class];
            *programs += tally.programs;
            counts.add_programs(function, tally.programs);
            self.counts.add_programs(function, tally.programs);
        }
        let mut records = Vec::new();
        for (function, _) in &self.functions[known..] {
            counts.add_function(function);
            self.counts.add_function(function);
            records.push(Record::Function(function.clone()));
        }
        records.push(Record::Size { size, counts });
        Ok(records)
    }

    pub fn summary(&self) -> Record {
        Record::Summary {
            scope: self.scope,
            counts: self.counts,
            programs_by_function: self
                .functions
                .iter()
                .map(|&(_, programs)| programs)
                .collect(),
        }
    }

    fn class(&mut self, tally: &Tally) -> Result<usize> {
        let cfg = graph(&tally.program)?;
        let form = Form::of(
            &cfg.simplified(),
            &tally.program,
            &self.budget.for_one_question(),
        );
        if let Some(&class) = self.class_of.get(&form) {
            return Ok(class);
        }
        let class = self
            .partition
            .add(cfg.clone(), self.budget.patience, &self.budget.deadline);
        if class == self.functions.len() {
            self.functions.push((self.describe(class, &cfg, tally)?, 0));
        }
        self.class_of.insert(form, class);
        Ok(class)
    }

    fn describe(&self, class: usize, cfg: &Cfg, tally: &Tally) -> Result<Function> {
        let explanation = explain(cfg, &self.budget.for_one_question())?;
        let possible_twin = self.partition.classes()[class].possible_twin.as_ref();
        let value = |value: &Option<Value>| {
            value
                .as_ref()
                .map_or_else(|| "unknown".to_owned(), Value::to_string)
        };
        let (is_total, undefined_at) = match explanation.totality {
            Totality::Total(_) => (Some(true), None),
            Totality::Partial { inputs, .. } => (
                Some(false),
                Some(decimals(&inputs.padded(self.scope.arity).0)),
            ),
            Totality::Unknown(_) => (None, None),
        };
        Ok(Function {
            id: class + 1,
            size: tally.size,
            program: tally.program.clone(),
            formula: explanation.function.map(|formula| formula.to_string()),
            is_total,
            undefined_at,
            values: self
                .partition
                .values(class)
                .iter()
                .take(VALUES_SHOWN)
                .map(value)
                .collect(),
            perhaps_same_as: possible_twin.map(|possible_twin| possible_twin.class + 1),
            agrees_up_to: possible_twin
                .and_then(|possible_twin| possible_twin.bound.as_ref().map(BigUint::to_string)),
        })
    }
}
