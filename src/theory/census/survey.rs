//! Goes through one shard's programs, on all cores.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::form::{Core, Form, graph};
use super::{Budget, Scope, Shard, Tally, grammar};
use crate::error::Result;

const PROGRAMS_PER_BATCH: usize = 8192;

/// With so many remembered, the cores are forgotten, which bounds the memory.
const MAX_CORES: usize = 200_000;

pub(crate) struct Survey {
    scope: Scope,
    shard: Shard,
    budget: Budget,
    forms: Mutex<FxHashMap<Core, Form>>,
}

/// Programs, each with its place among those of its size.
type Batch = Vec<(u64, String)>;

impl Survey {
    pub fn new(scope: Scope, shard: Shard, budget: Budget) -> Self {
        Self {
            scope,
            shard,
            budget,
            forms: Mutex::default(),
        }
    }

    /// The shard's programs of exactly this size. `progress` is told of each batch that is done.
    pub fn tallies(&self, size: usize, progress: &dyn Fn(usize)) -> Result<Vec<Tally>> {
        let mut tallies: FxHashMap<Form, Tally> = FxHashMap::default();
        let mut count = |batch: Batch| -> Result<()> {
            let forms = batch.par_iter().map(|(_, text)| self.form(text));
            let forms: Vec<_> = forms.collect::<Result<_>>()?;
            progress(forms.len());
            for (form, (index, program)) in forms.into_iter().zip(batch) {
                tallies
                    .entry(form)
                    .or_insert(Tally {
                        size,
                        index,
                        program,
                        programs: 0,
                    })
                    .programs += 1;
            }
            Ok(())
        };
        let (mut batch, mut index) = (Batch::new(), 0);
        grammar::each_program(self.scope, size, &mut |text| {
            if self.shard.holds(index) {
                batch.push((index, text()));
            }
            index += 1;
            if batch.len() == PROGRAMS_PER_BATCH {
                count(std::mem::take(&mut batch))?;
            } else if index.is_multiple_of(PROGRAMS_PER_BATCH as u64) {
                self.budget.deadline.check()?;
            }
            Ok(())
        })?;
        count(batch)?;
        self.budget.deadline.check()?;
        let mut tallies: Vec<_> = tallies.into_values().collect();
        tallies.sort_by_key(|tally| tally.index);
        Ok(tallies)
    }

    fn form(&self, text: &str) -> Result<Form> {
        self.budget.deadline.check()?;
        let simplified = graph(text)?.simplified();
        let core = Core::of(&simplified);
        if let Some(form) = core
            .as_ref()
            .and_then(|core| self.forms().get(core).cloned())
        {
            return Ok(form);
        }
        let form = Form::of(&simplified, text, &self.budget.for_one_question());
        let mut forms = self.forms();
        if forms.len() >= MAX_CORES {
            forms.clear();
        }
        forms.extend(core.map(|core| (core, form.clone())));
        Ok(form)
    }

    fn forms(&self) -> MutexGuard<'_, FxHashMap<Core, Form>> {
        self.forms.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
