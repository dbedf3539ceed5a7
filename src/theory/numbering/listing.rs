//! A program of strict S with the book's names, made from any program.

use std::fmt;

use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Instruction, Label, Variable};
use crate::error::{Error, Result};
use crate::ir::{
    Body, Expr, Language, Operator, Program, Signature, Statement, StatementKind, label_key, lower,
    variable_key,
};
use crate::limit::Deadline;
use crate::theory::rewritten;
use crate::translate::Style;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Listing(pub Vec<Instruction>);

/// What it took to make a program into a listing.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Names that are not the book's, each with the one that it was given. There may be none.
    Renamed(Vec<(String, String)>),
    Translated,
}

/// The book's names for the variables and labels of one function.
struct Names<'a> {
    variables: Vec<Variable>,
    labels: FxHashMap<&'a str, Label>,
    renamed: Vec<(String, String)>,
}

impl Listing {
    /// A strict program is taken instruction for instruction, and any other is translated.
    pub fn of(program: &Program, deadline: &Deadline) -> Result<(Self, Change)> {
        if let Some((listing, renamed)) = Self::of_strict(program) {
            return Ok((listing, Change::Renamed(renamed)));
        }
        let strict = rewritten(&lower(program), Language::S, Style::Strict, deadline)?;
        let (listing, _) = Self::of_strict(&strict).ok_or_else(|| {
            Error::bad_input("the program calls an oracle, for which S has no numbered instruction")
        })?;
        Ok((listing, Change::Translated))
    }

    /// One line for each instruction, with room for the labels.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let label = |it: &Instruction| {
            it.label
                .map(|label| format!("[{label}] "))
                .unwrap_or_default()
        };
        let width = self.0.iter().map(|it| label(it).len()).max().unwrap_or(0);
        self.0
            .iter()
            .map(move |it| format!("{:width$}{}", label(it), it.statement()))
    }

    fn of_strict(program: &Program) -> Option<(Self, Vec<(String, String)>)> {
        let main = &program.functions[program.main.index()];
        let Body::Block(block) = &main.body else {
            return None;
        };
        let names = Names::new(&main.signature, block)?;
        // A jump to a label at the very end halts, and so does one to a missing label.
        let block = match &block[..] {
            [
                before @ ..,
                Statement {
                    kind: StatementKind::Mark,
                    ..
                },
            ] => before,
            all => all,
        };
        let instructions = block.iter().map(|statement| names.instruction(statement));
        Some((Self(instructions.collect::<Option<_>>()?), names.renamed))
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl<'a> Names<'a> {
    /// `None` if the output is also an input, which S cannot say.
    fn new(signature: &Signature, block: &'a [Statement]) -> Option<Self> {
        if signature.inputs.contains(&Some(signature.output)) {
            return None;
        }
        let mut names = Self {
            variables: Vec::new(),
            labels: FxHashMap::default(),
            renamed: Vec::new(),
        };
        names.name_variables(signature);
        names.name_labels(block);
        Some(names)
    }

    fn name_variables(&mut self, signature: &Signature) {
        let keys: Vec<_> = signature
            .variables
            .iter()
            .map(|name| variable_key(name))
            .collect();
        let mut known: Vec<_> = keys.iter().map(|key| Variable::local_named(key)).collect();
        known[signature.output.index()] = Some(Variable::OUTPUT);
        for (position, input) in signature.inputs.iter().enumerate() {
            if let Some(input) = input {
                known[input.index()] = Some(Variable::input(position));
            }
        }
        let taken: FxHashSet<_> = known.iter().flatten().cloned().collect();
        let mut unused = (0u64..)
            .map(Variable::local)
            .filter(|local| !taken.contains(local));
        self.variables = known
            .into_iter()
            .filter_map(|known| known.or_else(|| unused.next()))
            .collect();
        for ((name, key), variable) in signature.variables.iter().zip(keys).zip(&self.variables) {
            if key != variable.to_string() {
                self.renamed.push((name.clone(), variable.to_string()));
            }
        }
    }

    fn name_labels(&mut self, block: &'a [Statement]) {
        let mentioned = || {
            block.iter().flat_map(|statement| {
                let target = match &statement.kind {
                    StatementKind::IfGoto(_, target) => Some(target),
                    _ => None,
                };
                statement.labels.iter().chain(target)
            })
        };
        let own = |name: &'a String| Some((name.as_str(), Label::named(&label_key(name))?));
        self.labels = mentioned().filter_map(own).collect();
        let taken: FxHashSet<_> = self.labels.values().copied().collect();
        let mut unused = Label::all().filter(|label| !taken.contains(label));
        for name in mentioned() {
            if !self.labels.contains_key(name.as_str())
                && let Some(label) = unused.next()
            {
                self.labels.insert(name, label);
                self.renamed.push((name.clone(), label.to_string()));
            }
        }
    }

    fn instruction(&self, statement: &Statement) -> Option<Instruction> {
        let label = match &statement.labels[..] {
            [] => None,
            [only] => Some(self.labels[only.as_str()]),
            _ => return None,
        };
        let (action, var) = match &statement.kind {
            StatementKind::Skip => {
                return Some(Instruction {
                    label,
                    ..Instruction::IDLE
                });
            }
            StatementKind::Assign(var, Expr::Var(same)) if var == same => (Action::Keep, var),
            StatementKind::Assign(var, Expr::Binary(operator, left, right)) => {
                let action = match operator {
                    Operator::Add => Action::Increment,
                    Operator::Sub => Action::Decrement,
                    _ => return None,
                };
                let is_one = matches!(&**right, Expr::Number(number) if number.is_one());
                (is_one && **left == Expr::Var(*var)).then_some((action, var))?
            }
            StatementKind::IfGoto(Expr::Binary(Operator::Ne, left, right), target) => {
                match (&**left, &**right) {
                    (Expr::Var(var), Expr::Number(number)) if number.is_zero() => {
                        (Action::JumpUnlessZero(self.labels[target.as_str()]), var)
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        let variable = self.variables[var.index()].clone();
        Some(Instruction {
            label,
            action,
            variable,
        })
    }
}
