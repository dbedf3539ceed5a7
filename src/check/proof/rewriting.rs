//! Proofs by the laws that the normal form lacks, such as those of remainders of remainders.
//!
//! The laws are about naturals, and a term may be negative. So a polynomial becomes two
//! expressions, what is added and what is taken away, and is 0 if those are equal.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use crate::ir::Operator::{self, Add, Div, Eq, Ge, Mul, Pow, Rem, Sub};
use crate::limit::Deadline;
use crate::term::laws::{Expression, Operation, Unknowns};
use crate::term::{Atom, AtomKind, Facts, Loop, Relation, Symbol, Term};

/// An expression shares none of its parts, so it may be far larger than its term.
const MAX_ATOMS: usize = 300;
const MAX_SUMMANDS: usize = 48;
const MAX_DEPTH: u32 = 24;

/// What the laws know nothing of. Each is 0 where its value would be negative.
#[derive(PartialEq)]
enum Unknown {
    Oracle(Arc<str>, usize),
    /// A loop's value as a function of its operands, by the identity of its body.
    Loop(u128),
    Atom(Atom),
}

struct Encoder {
    unknowns: Unknowns<Unknown>,
    /// The symbols that stand for remainders.
    remainders: FxHashMap<Symbol, Expression>,
    atoms: usize,
}

/// Whether the laws show that the term is 0 wherever the facts hold.
pub(super) fn vanishes(term: &Term, facts: &Facts, deadline: &Deadline) -> bool {
    let mut encoder = Encoder {
        unknowns: Unknowns::new(),
        remainders: FxHashMap::default(),
        atoms: 0,
    };
    let sides = (term.depth() <= MAX_DEPTH).then(|| encoder.sides(&term.numerator(), facts));
    sides
        .flatten()
        .is_some_and(|[added, taken]| added.equals(&taken, deadline))
}

impl Encoder {
    /// The term rounded down, or 0 where that is negative.
    fn natural(&mut self, term: &Term, facts: &Facts) -> Option<Expression> {
        if let Some(choice) = self.choice(term, facts) {
            return Some(choice);
        }
        let [added, taken] = self.sides(&term.numerator(), facts)?;
        let denominator = number(term.denominator().magnitude().clone());
        Some(binary(Div, binary(Sub, added, taken), denominator))
    }

    /// The terms rounded down, if none can be negative.
    fn all(&mut self, terms: &[&Term], facts: &Facts) -> Option<Vec<Expression>> {
        let each = |&term: &&Term| {
            facts
                .is_nonnegative(term)
                .then(|| self.natural(term, facts))?
        };
        terms.iter().map(each).collect()
    }

    /// A term with integer coefficients as what is added and what is taken away.
    fn sides(&mut self, term: &Term, facts: &Facts) -> Option<[Expression; 2]> {
        (term.summands().len() <= MAX_SUMMANDS).then_some(())?;
        let mut sides = [number(0u8), number(0u8)];
        for (monomial, coefficient) in self.with_remainders(term, facts).summands() {
            let mut product = number(coefficient.magnitude().clone());
            for (atom, exponent) in monomial.factors() {
                let power = binary(Pow, self.atom(atom, facts)?, number(*exponent));
                product = binary(Mul, product, power);
            }
            let side = &mut sides[usize::from(coefficient.is_negative())];
            *side = binary(Add, side.clone(), product);
        }
        Some(sides)
    }

    fn with_remainders(&mut self, term: &Term, facts: &Facts) -> Term {
        let mut atoms: Vec<_> = term.atoms().cloned().collect();
        atoms.sort();
        atoms.dedup();
        let mut term = term.clone();
        for quotient in atoms.iter().rev() {
            let symbol = Symbol::fresh();
            if let Some(rewritten) = term.with_remainder(quotient, &symbol.into())
                && let Some(operands) = self.all(&quotient.kind().operands(), facts)
            {
                let remainder = Expression::new(Operation::Binary(Rem), operands);
                self.remainders.insert(symbol, remainder);
                term = rewritten;
            }
        }
        term
    }

    /// `None` unless the atom is known not to be negative.
    fn atom(&mut self, atom: &Atom, facts: &Facts) -> Option<Expression> {
        self.atoms += 1;
        let term = Term::from(atom.clone());
        (self.atoms <= MAX_ATOMS && facts.is_nonnegative(&term)).then_some(())?;
        let mut applied = |operation| {
            let operands = self.all(&atom.kind().operands(), facts)?;
            Some(Expression::new(operation, operands))
        };
        let known = match atom.kind() {
            AtomKind::Div(..) => applied(Operation::Binary(Div)),
            AtomKind::Pow(..) => applied(Operation::Binary(Pow)),
            AtomKind::Product(..) => applied(Operation::Binary(Mul)),
            AtomKind::Symbol(symbol) => self.remainders.get(symbol).cloned(),
            AtomKind::If(..) => self.choice(&term, facts),
            AtomKind::Oracle(name, arguments) => {
                self.unknown(Unknown::Oracle(name.clone(), arguments.len()), atom, facts)
            }
            AtomKind::Loop(looped) => self
                .factorial(looped, facts)
                .or_else(|| self.unknown(Unknown::Loop(looped.body_id()), atom, facts)),
            AtomKind::Halts(_) => None,
        };
        let whole = || Expression::new(self.unknowns.operation(Unknown::Atom(atom.clone())), []);
        Some(known.unwrap_or_else(whole))
    }

    fn unknown(&mut self, function: Unknown, atom: &Atom, facts: &Facts) -> Option<Expression> {
        let operands = self.all(&atom.kind().operands(), facts)?;
        Some(Expression::new(self.unknowns.operation(function), operands))
    }

    /// Like [`Self::natural`], if the term is a choice: as the operator that it amounts to, if any.
    fn choice(&mut self, term: &Term, facts: &Facts) -> Option<Expression> {
        let (test, then, otherwise) = term.as_if()?;
        for (branch, other) in [(&then, &otherwise), (&otherwise, &then)] {
            if other.is_zero() && facts.are_equal(term, &branch.monus(other)) {
                return self.natural(branch, facts);
            }
        }
        for (operation, meaning) in [
            (Operation::Min, then.min(&otherwise)),
            (Operation::Max, then.max(&otherwise)),
        ] {
            if !then.has_cases() && !otherwise.has_cases() && facts.are_equal(term, &meaning) {
                let operands = [
                    self.natural(&then, facts)?,
                    self.natural(&otherwise, facts)?,
                ];
                return Some(Expression::new(operation, operands));
            }
        }
        let comparison = match test.relation {
            Relation::Zero => Eq,
            Relation::AtLeastZero => Ge,
        };
        let operands = [
            Expression::new(
                Operation::Binary(comparison),
                self.sides(&test.value.numerator(), facts)?,
            ),
            self.natural(&then, &facts.with(test.outcome(true)))?,
            self.natural(&otherwise, &facts.with(test.outcome(false)))?,
        ];
        Some(Expression::new(Operation::If, operands))
    }

    /// The loop's value, if it multiplies its start by 1, 2, 3 and so on.
    fn factorial(&mut self, looped: &Loop, facts: &Facts) -> Option<Expression> {
        let (count, opened) = (looped.count()?, looped.open(facts));
        let &[product, counter] = &opened.state[..] else {
            return None;
        };
        let next = Term::from(counter) + 1;
        (opened.steps == [(&next - &opened.starts[1]) * product, next]).then_some(())?;
        let start = self.all(&[&opened.starts[0]], facts)?.pop()?;
        let factorial = Expression::new(Operation::Factorial, [self.natural(count, facts)?]);
        Some(binary(Mul, start, factorial))
    }
}

fn number(value: impl Into<BigUint>) -> Expression {
    Expression::new(Operation::Number(value.into()), [])
}

/// Leaves out neutral operands, which would use up the few rounds of rewriting.
fn binary(operator: Operator, left: Expression, right: Expression) -> Expression {
    let neutral = number(!matches!(operator, Add | Sub));
    if right == neutral {
        left
    } else if left == neutral && matches!(operator, Add | Mul) {
        right
    } else {
        Expression::new(Operation::Binary(operator), [left, right])
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use num_bigint::BigInt;

    use super::*;
    use crate::term::tests::{random_term, rounds, value_at, x};
    use crate::term::{End, Recurrence};
    use crate::testing::random::{below, seeded};

    fn are_equal(left: &Term, right: &Term) -> bool {
        assert!(left != right, "the normal form is enough for {left:?}");
        let deadline = Deadline::after(Duration::MAX);
        vanishes(&(left - right), &Facts::new(), &deadline)
    }

    fn factorial(count: Term) -> Term {
        let (product, counter) = (Symbol::fresh(), Symbol::fresh());
        let mut recurrence = Recurrence::new(End::After(count));
        recurrence.push(product, 1.into(), Term::from(product) * counter);
        recurrence.push(counter, 1.into(), Term::from(counter) + 1);
        recurrence.value(0)
    }

    #[test]
    fn the_laws_prove_what_the_normal_form_cannot() {
        let (twice, once) = (x(0).div(&x(1)).div(&x(2)), x(0).div(&(x(1) * x(2))));
        assert!(are_equal(&twice, &once));
        let [twice, once] = [twice, once].map(|term| Term::oracle("g", vec![term]));
        assert!(are_equal(&twice, &once));
        assert!(are_equal(
            &factorial(x(0) + 1),
            &(factorial(x(0)) * (x(0) + 1))
        ));
        assert!(!are_equal(&(x(0).div(&x(1)) * x(1)), &x(0)));
        assert!(!are_equal(&x(0).monus(&x(1)), &(x(0) - x(1))));
    }

    #[test]
    fn an_oracle_is_nothing_but_itself() {
        let call = |name, count| Term::oracle(name, (0..count).map(x).collect());
        assert!(!are_equal(&call("min", 2), &x(0).min(&x(1))));
        assert!(!are_equal(&call("fact", 1), &factorial(x(0))));
        assert!(!are_equal(&call("x1", 0), &x(0)));
        assert!(!are_equal(&call("g", 1), &call("g", 2)));
    }

    /// `None` where an unknown function other than an atom would be needed.
    fn value(expression: &Expression, encoder: &Encoder, at: &[i32]) -> Option<BigUint> {
        let operand = |index: usize| value(&expression.operands[index], encoder, at);
        Some(match &expression.operation {
            Operation::Number(number) => number.clone(),
            Operation::Binary(op) => {
                crate::ir::arithmetic::apply(*op, &operand(0)?, &operand(1)?).ok()?
            }
            Operation::Min => operand(0)?.min(operand(1)?),
            Operation::Max => operand(0)?.max(operand(1)?),
            Operation::Factorial => (1..=u8::try_from(operand(0)?).ok()?).product(),
            Operation::If => operand(if operand(0)?.bits() == 0 { 2 } else { 1 })?,
            Operation::Unknown(number) => match encoder.unknowns.meaning(*number) {
                Unknown::Atom(atom) => value_at(&atom.clone().into(), at)?.to_biguint().unwrap(),
                Unknown::Oracle(..) | Unknown::Loop(_) => return None,
            },
        })
    }

    #[test]
    fn the_two_sides_differ_by_the_term() {
        let (g, mut compared) = (&mut seeded(3), 0);
        for _ in 0..rounds(400) {
            let term = random_term(g).numerator();
            let mut encoder = Encoder {
                unknowns: Unknowns::new(),
                remainders: FxHashMap::default(),
                atoms: 0,
            };
            let Some(sides) = encoder.sides(&term, &Facts::new()) else {
                continue;
            };
            for _ in 0..8 {
                let at = [(); 3].map(|()| below(g, 6) as i32);
                if let Some(expected) = value_at(&term, &at)
                    && let [Some(added), Some(taken)] =
                        sides.each_ref().map(|side| value(side, &encoder, &at))
                {
                    let found = BigInt::from(added) - BigInt::from(taken);
                    assert_eq!(found, expected, "{term:?} at {at:?}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 2000, "only {compared} values were compared");
    }
}
