//! Whether a wrong program is right when it is read another way: by a convention, or with other
//! inputs or another output.

use std::fmt;
use std::time::Duration;

use num_bigint::BigUint;

use crate::check::{CheckOptions, Report, Verdict, check};
use crate::ir::{Cfg, FunctionId, Liveness, Origin, Var, lower_owned, names};
use crate::limit::Deadline;
use crate::run::{Limits, Stepper};
use crate::syntax::{Convention, Files, ReadOptions, parse};

/// The verdict is known by now, so the search must not keep anyone waiting.
const MAX_TIME: Duration = Duration::from_secs(2);
const MAX_TEXT_BYTES: usize = 20_000;
const MAX_NAMINGS: usize = 500;

/// A reading is checked only if it is right on these inputs, which are repeated for later ones.
const POINTS: [[u8; 3]; 5] = [[3, 2, 4], [2, 5, 1], [4, 0, 2], [0, 3, 1], [1, 1, 0]];
const WORK: u64 = 5_000;

/// A program that differs from a reference, and how it was read.
pub(crate) struct Suspect<'a> {
    pub cfg: &'a Cfg,
    pub options: &'a ReadOptions,
    pub files: &'a dyn Files,
}

/// It prints as ``with `--output r` it is equivalent``.
pub(crate) struct OtherReading {
    flags: String,
    /// Up to which they agree, if they are not proved equivalent.
    bound: Option<BigUint>,
}

impl Suspect<'_> {
    pub fn other_reading(
        &self,
        reference: &Cfg,
        report: &Report,
        deadline: &Deadline,
    ) -> Option<OtherReading> {
        let source = self.cfg.sources.first()?;
        if report.verdict != Verdict::Different || source.text.len() > MAX_TEXT_BYTES {
            return None;
        }
        let (deadline, arity) = (deadline.share(0.5).within(MAX_TIME), report.arity);
        let limits = Limits::until(deadline.clone()).with_max_work(WORK);
        let value = |cfg: &Cfg, inputs: &[BigUint]| {
            Stepper::new(cfg, inputs, &limits)
                .run()
                .outcome
                .value()
                .cloned()
        };
        let points = POINTS
            .iter()
            .map(|it| it.iter().cycle().take(arity).map(|&x| x.into()).collect());
        let points = points.chain(report.counterexample.iter().map(|it| it.inputs.clone()));
        let is_assumed = |inputs: &Vec<BigUint>| {
            let assumption = report.premise.assumption.as_ref();
            assumption.is_none_or(|it| value(&it.cfg, inputs).is_some_and(|it| it != BigUint::ZERO))
        };
        let samples: Vec<(Vec<BigUint>, _)> = points
            .filter(is_assumed)
            .map(|it: Vec<_>| (value(reference, &it), it))
            .filter_map(|(value, it)| Some((it, value?)))
            .collect();
        let by_convention = Convention::all().filter_map(|convention| {
            let mut options = self.options.clone();
            options.conventions.push(convention);
            let parsed = parse(&source.name, &source.text, &options, self.files).ok()?;
            let names: Vec<_> = options
                .conventions
                .iter()
                .map(Convention::to_string)
                .collect();
            Some((
                format!("--convention {}", names.join(",")),
                lower_owned(parsed.program),
            ))
        });
        let readings = by_convention
            .chain(self.functions())
            .chain(self.namings(arity));
        readings
            .take_while(|_| !deadline.passed())
            .find_map(|(flags, cfg)| {
                let fits = |(inputs, expected): &(Vec<BigUint>, BigUint)| {
                    Stepper::new(&cfg, inputs, &limits).run().outcome.value() == Some(expected)
                };
                let main = cfg.main();
                let sets_result = main
                    .graph
                    .node_weights()
                    .any(|it| it.op.writes() == Some(main.signature.output));
                (sets_result && !samples.is_empty() && samples.iter().all(fits)).then_some(())?;
                let options = CheckOptions {
                    arity: Some(arity),
                    bound: report.bound.clone(),
                    premise: report.premise.clone(),
                    timeout: deadline.remaining(),
                    ..CheckOptions::default()
                };
                let Report { verdict, bound, .. } = check(reference, &cfg, &options);
                matches!(verdict, Verdict::Equivalent | Verdict::Agree)
                    .then_some(OtherReading { flags, bound })
            })
    }

    /// Each other function of a file of recursive functions.
    fn functions(&self) -> impl Iterator<Item = (String, Cfg)> {
        let cfg = self.cfg;
        let ids = (0..cfg.routines.len() as u32).map(FunctionId).rev();
        let own = ids.filter(move |&id| {
            id != cfg.main && cfg[id].signature.origin == Origin::Own && !cfg[id].is_oracle
        });
        own.filter(|_| !cfg.counts_steps()).map(|main| {
            (
                format!("--output {}", cfg[main].signature.name),
                Cfg {
                    main,
                    ..cfg.clone()
                },
            )
        })
    }

    /// Each choice of inputs and output among a program's variables.
    fn namings(&self, arity: usize) -> impl Iterator<Item = (String, Cfg)> {
        let (cfg, main) = (self.cfg, self.cfg.main());
        let name = |var: &Var| &*main.signature.variables[var.index()];
        let words = || {
            cfg.sources[0]
                .text
                .split(|c: char| !c.is_alphanumeric() && c != '_')
        };
        let written: Vec<_> = words().map(names::variable_key).collect();
        let variables = (0..main.signature.variables.len() as u32).map(Var);
        let variables: Vec<_> = variables
            .filter(|var| cfg.counts_steps() && written.contains(&names::variable_key(name(var))))
            .collect();
        // Numbered inputs that are all there are meant as they stand: swapping them is a real slip.
        let is_complete = main.signature.inputs.iter().flatten().count() >= arity;
        let liveness = Liveness::dropping(main, |_| false);
        let unset: Vec<_> = variables
            .iter()
            .copied()
            .filter(|&var| !is_complete && liveness.is_live(main.entry, var))
            .collect();
        let choices = [None]
            .into_iter()
            .chain(arrangements(&unset, arity).into_iter().map(Some));
        let namings = choices.flat_map(move |inputs| {
            variables
                .clone()
                .into_iter()
                .map(move |output| (inputs.clone(), output))
        });
        namings
            .take(MAX_NAMINGS)
            .filter_map(move |(inputs, output)| {
                let (mut renamed, mut flags) = (cfg.clone(), Vec::new());
                let signature = &mut renamed.routines[cfg.main.index()].signature;
                if let Some(inputs) = inputs {
                    flags.push(format!(
                        "--inputs {}",
                        Vec::from_iter(inputs.iter().map(name)).join(",")
                    ));
                    signature.inputs = inputs.into_iter().map(Some).collect();
                }
                if std::mem::replace(&mut signature.output, output) != output {
                    flags.push(format!("--output {}", name(&output)));
                }
                (!flags.is_empty()).then(|| (flags.join(" "), renamed))
            })
    }
}

/// The first few lists of `length` different variables.
fn arrangements(variables: &[Var], length: usize) -> Vec<Vec<Var>> {
    if length > variables.len() {
        return Vec::new();
    }
    (0..length).fold(vec![Vec::new()], |lists, _| {
        let longer = lists.iter().flat_map(|list| {
            let unused = variables.iter().filter(|var| !list.contains(var));
            unused.map(|&var| [&list[..], &[var]].concat())
        });
        longer.take(MAX_NAMINGS).collect()
    })
}

impl fmt::Display for OtherReading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "read with `{}`, it ", self.flags)?;
        match &self.bound {
            Some(bound) => write!(f, "agrees on all inputs up to {bound}"),
            None => f.write_str("is equivalent"),
        }
    }
}
