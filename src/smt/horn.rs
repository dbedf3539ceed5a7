//! Horn clauses, solved by Spacer. Its invariants are guesses until they are checked again.

use std::collections::BTreeMap;

use super::encode::{Encoder, call, combine};
use super::query::{Query, Reply, Wanted};
use super::{Solver, ask};
use crate::limit::{Deadline, Limit};
use crate::term::{Cond, Term};

/// Wherever the premises and the conditions hold, so does the conclusion. Without one, they
/// never all hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clause {
    pub premises: Vec<Application>,
    pub conditions: Vec<Cond>,
    pub conclusion: Option<Application>,
}

/// An unknown relation, named by a number, said of some values.
#[derive(Clone, Debug)]
pub(crate) struct Application {
    pub relation: usize,
    pub arguments: Vec<Term>,
}

/// A clause as SMT-LIB. What Z3 cannot interpret is any value that its lemmas allow.
struct Written<'a> {
    encoder: Encoder<'a>,
    conclusion: String,
}

impl Solver {
    /// Whether relations were found, and checked, that make every clause true.
    pub fn finds_invariants(&self, clauses: &[Clause], deadline: &Deadline) -> bool {
        let written = clauses.iter().map(|clause| Written::new(clause, deadline));
        let Ok(written) = written.collect::<Result<Vec<_>, _>>() else {
            return false;
        };
        let Some(definitions) = guess(relations(clauses), &written, deadline) else {
            return false;
        };
        written.iter().all(|clause| {
            let script = format!("{definitions}{}", clause.violation());
            matches!(self.ask(script, Vec::new(), deadline), Reply::Unsat)
        })
    }
}

/// Spacer's definitions of the relations.
fn guess(
    relations: Vec<(String, usize)>,
    clauses: &[Written],
    deadline: &Deadline,
) -> Option<String> {
    let declarations = relations.iter().map(|(name, arity)| {
        format!(
            "(declare-fun {name} ({}) Bool)\n",
            vec!["Int"; *arity].join(" ")
        )
    });
    let script = declarations
        .chain(clauses.iter().map(Written::rule))
        .collect();
    let wanted = Wanted::Relations(relations.clone());
    let Reply::Sat(bodies) = ask(Query { script, wanted }, deadline) else {
        return None;
    };
    let definitions = relations.iter().zip(bodies).map(|((name, arity), body)| {
        let parameters: Vec<_> = (0..*arity).map(|i| format!("(a{i} Int)")).collect();
        format!(
            "(define-fun {name} ({}) Bool {body})\n",
            parameters.join(" ")
        )
    });
    Some(definitions.collect())
}

fn relations(clauses: &[Clause]) -> Vec<(String, usize)> {
    let applications = clauses
        .iter()
        .flat_map(|c| c.premises.iter().chain(&c.conclusion));
    let arities: BTreeMap<_, _> = applications
        .map(|a| (a.name(), a.arguments.len()))
        .collect();
    arities.into_iter().collect()
}

impl Application {
    fn name(&self) -> String {
        format!("invariant{}", self.relation)
    }

    fn write(&self, encoder: &mut Encoder<'_>) -> Result<String, Limit> {
        let arguments = self
            .arguments
            .iter()
            .map(|argument| encoder.named(argument));
        Ok(call(
            &self.name(),
            &arguments.collect::<Result<Vec<_>, _>>()?,
        ))
    }
}

impl<'a> Written<'a> {
    fn new(clause: &Clause, deadline: &'a Deadline) -> Result<Self, Limit> {
        let mut encoder = Encoder::new(deadline);
        for premise in &clause.premises {
            let premise = premise.write(&mut encoder)?;
            encoder.formulas.push(premise);
        }
        let conclusion = match &clause.conclusion {
            Some(conclusion) => conclusion.write(&mut encoder)?,
            None => "false".to_owned(),
        };
        encoder.assert_all(&clause.conditions)?;
        Ok(Self {
            encoder,
            conclusion,
        })
    }

    fn rule(&self) -> String {
        let body = combine("and", self.encoder.formulas.clone(), "true");
        let rule = format!("(=> {body} {})", self.conclusion);
        let constants = self.encoder.constants.iter();
        let bound: String = constants
            .map(|(name, sort)| format!("({name} {sort})"))
            .collect();
        match bound.as_str() {
            "" => format!("(assert {rule})\n"),
            _ => format!("(assert (forall ({bound}) {rule}))\n"),
        }
    }

    /// A script that is unsatisfiable if the clause is true.
    fn violation(&self) -> String {
        format!(
            "{}(assert (not {}))\n",
            self.encoder.script(),
            self.conclusion
        )
    }
}
