//! Names that most books use without defining them. They count only where nothing else has the name.

use super::diagnostic::{Problem, quoted};
use super::text::Name;
use crate::ir::names::subscript_digit;
use crate::ir::{Expr, Operator};

/// A function that a name may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standard {
    Prelude(&'static str),
    /// Of one argument.
    Constant(usize),
}

/// A call that is another spelling of some arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shorthand {
    /// Adds or takes 1.
    Step(Operator),
    Floor,
    Ceiling,
}

/// The other names of the prelude's functions. `sub`, `div` and `rm` are left out, since books
/// disagree on the order of their arguments.
const SYNONYMS: [(&str, &[&str]); 7] = [
    ("pd", &["pred", "predecessor"]),
    ("pos", &["sg", "sgn", "sign", "signum"]),
    ("zero", &["nsg", "sgbar", "iszero"]),
    ("sum", &["add", "plus"]),
    ("prod", &["mult", "mul", "times"]),
    ("exp", &["pow", "power"]),
    ("fact", &["fac", "factorial"]),
];

const SHORTHANDS: [(Shorthand, &[&str]); 4] = [
    (Shorthand::Step(Operator::Add), &["succ", "suc"]),
    (Shorthand::Step(Operator::Sub), &["pred"]),
    (Shorthand::Floor, &["floor"]),
    (Shorthand::Ceiling, &["ceil", "ceiling", "⌈"]),
];

fn look_up<T: Copy>(table: &[(T, &[&str])], name: &str) -> Option<T> {
    let fits = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    table.iter().find(|row| fits(row.1)).map(|row| row.0)
}

/// The letters and the number of `const_3`, `P_{2}` or `π₂`.
fn subscripted(name: &str) -> Option<(&str, usize)> {
    let (letters, index) = name.split_at(name.find(|c: char| !c.is_alphabetic())?);
    let digits = index.trim_matches(['_', '{', '}']).chars();
    let digits: String = digits.map(|c| subscript_digit(c).unwrap_or(c)).collect();
    Some((letters, digits.parse().ok()?))
}

/// The index of a projection that leaves its arity to the call, as in `P_2(a, b)`. A name such as
/// `p2` has no subscript, and is more likely a function that was never defined.
pub(super) fn short_projection(name: &str) -> Option<usize> {
    let (letters, index) = subscripted(name)?;
    let is_subscript = !name[letters.len()..].starts_with(|c: char| c.is_ascii_digit());
    (is_subscript && super::text::Indexed::names_projection(letters)).then_some(index)
}

impl Standard {
    pub fn of(name: &str) -> Option<Self> {
        match subscripted(name) {
            Some((letters, value)) if letters.eq_ignore_ascii_case("const") => {
                Some(Self::Constant(value))
            }
            _ => look_up(&SYNONYMS, name).map(Self::Prelude),
        }
    }
}

impl Shorthand {
    pub fn of(name: &str) -> Option<Self> {
        look_up(&SHORTHANDS, name)
    }

    /// Every `/` rounds down by itself, so only one at the top can be rounded another way.
    pub fn fits(self, arguments: &[Expr]) -> bool {
        let is_whole = |expr: &Expr| {
            (expr.parts()).all(|part| !matches!(part, Expr::Binary(Operator::Div, ..)))
        };
        match (self, arguments) {
            (Self::Step(_), [_]) => true,
            (_, [Expr::Binary(Operator::Div, a, b)]) => {
                let is_exact = |expr: &Expr| self == Self::Floor || expr.callees().next().is_none();
                is_whole(a) && is_whole(b) && is_exact(a) && is_exact(b)
            }
            (Self::Floor, [call @ Expr::Call(..)]) => is_whole(call),
            _ => false,
        }
    }

    pub fn misfit(self, name: Name<'_>) -> Problem {
        let what = match self {
            Self::Step(_) => "takes 1 argument",
            _ => "is read only around one quotient, as in `ceil(a / b)`",
        };
        Problem::error(name.span, format!("{} {what}", quoted(name.text)))
    }

    /// The arithmetic, for an argument that [fits](Self::fits).
    pub fn expand(self, argument: Expr) -> Expr {
        let one = Expr::number(1u32);
        match (self, argument) {
            (Self::Step(operator), value) => Expr::binary(operator, value, one),
            (Self::Ceiling, Expr::Binary(Operator::Div, a, b)) => {
                let sum = Expr::Binary(Operator::Add, a, b.clone());
                Expr::binary(Operator::Div, Expr::binary(Operator::Sub, sum, one), *b)
            }
            (_, value) => value,
        }
    }
}
