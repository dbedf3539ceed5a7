//! Writes terms as SMT-LIB. Each atom gets one name, so a shared part is written once. Every name
//! is generated, so nothing that a user wrote reaches the solver as text.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use crate::limit::{Deadline, Limit, deeper};
use crate::term::{Atom, AtomKind, Cond, Monomial, Relation, Symbol, Term, Test};

/// Z3 would run out of memory on more.
const MAX_CONSTANTS: usize = 200_000;
/// Leaving out a lemma can lose a proof, but never make a false one.
const MAX_ATOMS_WITH_LEMMAS: usize = 256;

pub(super) struct Encoder<'a> {
    deadline: &'a Deadline,
    /// Each constant's name and sort.
    pub constants: Vec<(String, &'static str)>,
    /// What was asserted, and what the constants stand for.
    pub formulas: Vec<String>,
    pub symbols: BTreeMap<Symbol, String>,
    pub oracle_calls: Vec<OracleCall>,
    /// Equations between constants and applications of the uninterpreted `functions`.
    applications: Vec<String>,
    functions: BTreeMap<(Function, usize), String>,
    atoms: FxHashMap<Atom, String>,
    conditions: FxHashMap<Cond, String>,
    uninterpreted: Vec<Atom>,
}

/// The constants that hold a call's arguments and its result.
pub(super) struct OracleCall {
    pub name: Arc<str>,
    pub arguments: Vec<String>,
    pub value: String,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Function {
    Power,
    Oracle(Arc<str>),
    Loop(u128),
    Halts(u128),
}

impl<'a> Encoder<'a> {
    pub fn new(deadline: &'a Deadline) -> Self {
        Self {
            deadline,
            constants: Vec::new(),
            formulas: Vec::new(),
            symbols: BTreeMap::new(),
            oracle_calls: Vec::new(),
            applications: Vec::new(),
            functions: BTreeMap::new(),
            atoms: FxHashMap::default(),
            conditions: FxHashMap::default(),
            uninterpreted: Vec::new(),
        }
    }

    /// Asserts the conditions, and the lemmas of all that has been encoded.
    pub fn assert_all(&mut self, conditions: &[Cond]) -> Result<(), Limit> {
        conditions
            .iter()
            .try_for_each(|condition| self.assert(condition))?;
        for index in 0..MAX_ATOMS_WITH_LEMMAS {
            let Some(atom) = self.uninterpreted.get(index) else {
                break;
            };
            atom.lemmas()
                .iter()
                .try_for_each(|lemma| self.assert(lemma))?;
        }
        Ok(())
    }

    pub fn script(&self) -> String {
        let mut script = String::new();
        for ((_, arity), name) in &self.functions {
            let _ = writeln!(
                script,
                "(declare-fun {name} ({}) Int)",
                vec!["Int"; *arity].join(" ")
            );
        }
        for (name, sort) in &self.constants {
            let _ = writeln!(script, "(declare-const {name} {sort})");
        }
        for formula in self.applications.iter().chain(&self.formulas) {
            let _ = writeln!(script, "(assert {formula})");
        }
        script
    }

    /// The term's value, rounded down.
    pub fn term(&mut self, term: &Term) -> Result<String, Limit> {
        let summands = term.summands().iter().map(|(m, c)| self.summand(m, c));
        let sum = combine("+", summands.collect::<Result<_, _>>()?, "0");
        Ok(match term.denominator() {
            denominator if denominator.is_one() => sum,
            denominator => format!("(div {sum} {denominator})"),
        })
    }

    /// A constant that equals the term.
    pub fn named(&mut self, term: &Term) -> Result<String, Limit> {
        let value = self.term(term)?;
        self.define("Int", &value)
    }

    fn assert(&mut self, condition: &Cond) -> Result<(), Limit> {
        let formula = self.formula(condition)?;
        self.formulas.push(formula);
        Ok(())
    }

    fn formula(&mut self, condition: &Cond) -> Result<String, Limit> {
        let Some((test, then, otherwise)) = condition.as_if() else {
            return Ok(condition.is_true().to_string());
        };
        let test = self.test(&test)?;
        let (then, otherwise) = (self.branch(&then)?, self.branch(&otherwise)?);
        Ok(match (then.as_str(), otherwise.as_str()) {
            ("true", "false") => test,
            ("false", "true") => format!("(not {test})"),
            (_, "false") => format!("(and {test} {then})"),
            ("true", _) => format!("(or {test} {otherwise})"),
            _ => format!("(ite {test} {then} {otherwise})"),
        })
    }

    fn branch(&mut self, condition: &Cond) -> Result<String, Limit> {
        if condition.term().is_constant() {
            return self.formula(condition);
        }
        if !self.conditions.contains_key(condition) {
            let formula = deeper(|| self.formula(condition))?;
            let name = self.define("Bool", &formula)?;
            self.conditions.insert(condition.clone(), name);
        }
        Ok(self.conditions[condition].clone())
    }

    fn test(&mut self, test: &Test) -> Result<String, Limit> {
        let value = self.term(&test.value)?;
        Ok(match test.relation {
            Relation::AtLeastZero => format!("(>= {value} 0)"),
            Relation::Zero => format!("(= {value} 0)"),
        })
    }

    fn summand(&mut self, monomial: &Monomial, coefficient: &BigInt) -> Result<String, Limit> {
        let mut factors = Vec::new();
        if coefficient.is_negative() {
            factors.push(format!("(- {})", coefficient.magnitude()));
        } else if !coefficient.is_one() {
            factors.push(coefficient.to_string());
        }
        for (atom, power) in monomial.factors() {
            factors.extend(std::iter::repeat_n(self.atom(atom)?, *power as usize));
        }
        Ok(combine("*", factors, "1"))
    }

    fn atom(&mut self, atom: &Atom) -> Result<String, Limit> {
        if let Some(name) = self.atoms.get(atom) {
            return Ok(name.clone());
        }
        let name = deeper(|| self.new_atom(atom))?;
        if atom.is_natural() {
            self.formulas.push(format!("(>= {name} 0)"));
        }
        self.atoms.insert(atom.clone(), name.clone());
        Ok(name)
    }

    fn new_atom(&mut self, atom: &Atom) -> Result<String, Limit> {
        let value = match atom.kind() {
            AtomKind::Symbol(symbol) => return self.symbol(*symbol),
            AtomKind::If(test, then, otherwise) => {
                format!(
                    "(ite {} {} {})",
                    self.test(test)?,
                    self.term(then)?,
                    self.term(otherwise)?
                )
            }
            AtomKind::Div(dividend, by)
                if by.is_constant() && by.constant_summand().is_positive() =>
            {
                format!("(div {} {})", self.term(dividend)?, self.term(by)?)
            }
            AtomKind::Div(dividend, divisor) => return self.quotient(dividend, divisor),
            AtomKind::Product(left, right) => {
                format!("(* {} {})", self.term(left)?, self.term(right)?)
            }
            AtomKind::Pow(..) => return self.application(Function::Power, atom),
            AtomKind::Oracle(name, _) => {
                return self.application(Function::Oracle(name.clone()), atom);
            }
            AtomKind::Loop(looped) => {
                return self.application(Function::Loop(looped.body_id()), atom);
            }
            AtomKind::Halts(looped) => {
                return self.application(Function::Halts(looped.body_id()), atom);
            }
        };
        self.define("Int", &value)
    }

    fn symbol(&mut self, symbol: Symbol) -> Result<String, Limit> {
        let name = match symbol {
            Symbol::Input(position) => self.declare(format!("x{}", position + 1), "Int")?,
            _ => self.fresh("Int")?,
        };
        self.symbols.insert(symbol, name.clone());
        Ok(name)
    }

    /// Solvers do better with the inequalities than with their own division by an unknown.
    fn quotient(&mut self, dividend: &Term, divisor: &Term) -> Result<String, Limit> {
        let (n, d, q) = (
            self.term(dividend)?,
            self.term(divisor)?,
            self.fresh("Int")?,
        );
        let rounds_down = format!("(and (<= (* {d} {q}) {n}) (< {n} (+ (* {d} {q}) {d})))");
        self.formulas
            .push(format!("(ite (> {d} 0) {rounds_down} (= {q} 0))"));
        self.formulas
            .push(format!("(=> (>= {n} 0) (<= 0 {q} {n}))"));
        Ok(q)
    }

    fn application(&mut self, function: Function, atom: &Atom) -> Result<String, Limit> {
        let operands = atom.kind().operands().into_iter();
        let arguments = operands
            .map(|term| self.named(term))
            .collect::<Result<Vec<_>, _>>()?;
        let value = self.fresh("Int")?;
        if let Function::Oracle(name) = &function {
            let (name, arguments, value) = (name.clone(), arguments.clone(), value.clone());
            self.oracle_calls.push(OracleCall {
                name,
                arguments,
                value,
            });
        }
        let unused = format!("{}{}", function.stem(), self.functions.len());
        let name = self
            .functions
            .entry((function, arguments.len()))
            .or_insert(unused);
        self.applications
            .push(format!("(= {value} {})", call(name, &arguments)));
        self.uninterpreted.push(atom.clone());
        Ok(value)
    }

    fn define(&mut self, sort: &'static str, value: &str) -> Result<String, Limit> {
        let name = self.fresh(sort)?;
        self.formulas.push(format!("(= {name} {value})"));
        Ok(name)
    }

    fn fresh(&mut self, sort: &'static str) -> Result<String, Limit> {
        self.declare(format!("t{}", self.constants.len()), sort)
    }

    fn declare(&mut self, name: String, sort: &'static str) -> Result<String, Limit> {
        self.deadline.check()?;
        if self.constants.len() >= MAX_CONSTANTS {
            return Err(Limit::Size);
        }
        self.constants.push((name.clone(), sort));
        Ok(name)
    }
}

impl Function {
    fn stem(&self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Oracle(_) => "oracle",
            Self::Loop(_) => "loop",
            Self::Halts(_) => "halts",
        }
    }
}

pub(super) fn call(function: &str, arguments: &[String]) -> String {
    match arguments {
        [] => function.to_owned(),
        _ => format!("({function} {})", arguments.join(" ")),
    }
}

/// An associative operator over any number of operands.
pub(super) fn combine(operator: &str, mut operands: Vec<String>, unit: &str) -> String {
    match operands.len() {
        0 => unit.to_owned(),
        1 => operands.swap_remove(0),
        _ => call(operator, &operands),
    }
}
