//! What a few runs and its graph tell of a submission, before any proof is looked for.

use std::hash::{BuildHasher, Hash};

use petgraph::visit::EdgeRef;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use siphasher::sip128::{Hasher128, SipHasher};

use super::Exercise;
use super::samples::{Sampler, values};
use crate::check::with_arity;
use crate::context::Context;
use crate::formula::Formula;
use crate::ir::{Cfg, Origin};
use crate::kernel::Theorem;
use crate::limit::Deadline;
use crate::prove::may_have_hints;
use crate::run::Engine;
use crate::self_check;
use crate::summary::{Analysis, Steps};

const SAMPLES: usize = 45;
const MAX_FORMULA: usize = 20;
const FORMULA_SHARE: f64 = 0.05;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Glance {
    /// On how many samples it is right, and on how many wrong.
    pub right: usize,
    pub wrong: usize,
    /// The same for programs that give the same values on them.
    pub values: u64,
    /// The same for programs that differ only in names, spelling and comments.
    pub shape: Option<String>,
    /// What it computes, if it is wrong and that is quickly said.
    pub formula: Option<String>,
    /// The other files that it calls.
    pub uses: Vec<String>,
}

impl Glance {
    pub fn at(cfg: &Cfg, exercise: &Exercise, deadline: &Deadline) -> Self {
        let uses = cfg
            .sources
            .iter()
            .skip(1)
            .map(|it| it.name.clone())
            .collect();
        let cfg = &with_arity(cfg, exercise.arity());
        let samples = Sampler::new(exercise).first(SAMPLES, &deadline.share(0.3));
        let found: Vec<_> = values(&Engine::new(cfg), &samples, &deadline.share(0.5)).collect();
        let known = found
            .iter()
            .zip(&samples)
            .filter_map(|(value, sample)| Some(*value.as_ref()? == sample.expected));
        let (right, wrong): (Vec<_>, Vec<_>) = known.partition(|&is_right| is_right);
        // Hints in its comments can change what is proved of it.
        let has_hints = may_have_hints(Theorem::on_all_inputs([cfg, cfg], exercise.arity()));
        Self {
            right: right.len(),
            wrong: wrong.len(),
            values: FxBuildHasher.hash_one(&found),
            shape: (!has_hints).then(|| shape(cfg)),
            formula: (!wrong.is_empty())
                .then(|| formula(cfg, &deadline.share(FORMULA_SHARE)))
                .flatten(),
            uses,
        }
    }

    /// The share of the samples on which it is right, in percent.
    pub fn likeness(&self) -> usize {
        100 * self.right / (self.right + self.wrong).max(1)
    }
}

fn shape(cfg: &Cfg) -> String {
    let mut hasher = SipHasher::new();
    (cfg.main, cfg.routines.len()).hash(&mut hasher);
    for routine in &cfg.routines {
        let (signature, graph) = (&routine.signature, &routine.graph);
        let name =
            (routine.is_oracle || signature.origin == Origin::Prelude).then_some(&signature.name);
        (routine.is_oracle, name, &signature.inputs, signature.output).hash(&mut hasher);
        let ops: Vec<_> = graph.node_weights().map(|node| &node.op).collect();
        let edges: Vec<_> = graph
            .edge_references()
            .map(|it| (it.source(), it.target(), it.weight()))
            .collect();
        (routine.entry, ops, edges).hash(&mut hasher);
    }
    format!("{:x}", hasher.finish128().as_u128())
}

fn formula(cfg: &Cfg, deadline: &Deadline) -> Option<String> {
    Context::ask(deadline, || {
        let summary =
            Analysis::new(&cfg.simplified(), Steps::Ignore, deadline).function(cfg.main)?;
        let formula = Formula::of_function(&summary, &cfg.oracle_names(), deadline)?;
        (formula.is_closed() && formula.size() <= MAX_FORMULA).then_some(())?;
        Some(
            self_check::formula(formula, cfg, deadline)
                .ok()?
                .to_string(),
        )
    })
}
