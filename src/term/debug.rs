//! Terms exactly as they are held, for test failures. Users see `formula`.

use std::fmt::{Debug, Formatter, Result};

use num_traits::One;

use super::{Atom, AtomKind, Cond, Literal, Loop, Relation, Symbol, Term, Test};

impl Debug for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let summands = self.summands().iter().map(|(monomial, coefficient)| {
            let number =
                (monomial.is_one() || !coefficient.is_one()).then(|| coefficient.to_string());
            let factors = monomial.factors().iter().map(|(atom, power)| match power {
                1 => format!("{atom:?}"),
                _ => format!("{atom:?}^{power}"),
            });
            number
                .into_iter()
                .chain(factors)
                .collect::<Vec<_>>()
                .join("*")
        });
        let sum = summands.collect::<Vec<_>>().join(" + ");
        match self.denominator() {
            _ if self.is_zero() => f.write_str("0"),
            denominator if denominator.is_one() => f.write_str(&sum),
            denominator => write!(f, "({sum})/{denominator}"),
        }
    }
}

impl Debug for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.kind() {
            AtomKind::Symbol(Symbol::Input(position)) => write!(f, "x{}", position + 1),
            AtomKind::Symbol(Symbol::Variable(var)) => write!(f, "v{}", var.index()),
            AtomKind::Symbol(Symbol::Fresh(id, _)) => write!(f, "n{id}"),
            AtomKind::Symbol(Symbol::Signed(id, _)) => write!(f, "z{id}"),
            AtomKind::Symbol(Symbol::Slot(slot)) => write!(f, "s{slot}"),
            AtomKind::If(test, then, otherwise) => {
                write!(f, "if({test:?}, {then:?}, {otherwise:?})")
            }
            AtomKind::Div(left, right) => write!(f, "div({left:?}, {right:?})"),
            AtomKind::Pow(left, right) => write!(f, "pow({left:?}, {right:?})"),
            AtomKind::Product(left, right) => write!(f, "mul({left:?}, {right:?})"),
            AtomKind::Oracle(name, arguments) => write!(f, "{name}{arguments:?}"),
            AtomKind::Loop(looped) => write!(f, "loop({looped:?})"),
            AtomKind::Halts(looped) => write!(f, "halts({looped:?})"),
        }
    }
}

impl Debug for Loop {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{:?} from {:?}", self.body.steps, self.starts)?;
        self.count
            .iter()
            .try_for_each(|count| write!(f, " times {count:?}"))?;
        self.body
            .guard
            .iter()
            .try_for_each(|guard| write!(f, " while {guard:?}"))
    }
}

impl Debug for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let relation = if self.relation == Relation::Zero {
            "="
        } else {
            ">="
        };
        write!(f, "{:?} {relation} 0", self.value)
    }
}

impl Debug for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}{:?}", if self.holds { "" } else { "not " }, self.test)
    }
}

impl Debug for Cond {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.as_literal() {
            Some(literal) => literal.fmt(f),
            None => self.term().fmt(f),
        }
    }
}
