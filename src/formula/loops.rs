//! Writes an unsolved loop as a function with a name, a sum or a product, if it is one.

use super::describe::{Describer, plus, times};
use super::{Formula, Op};
use crate::term::{Cond, End, Facts, Loop, Recurrence, Substitution, Symbol, Term};

/// A counted recurrence whose counters are all written in terms of the number of the pass.
pub(super) struct Sequence {
    pub pass: Symbol,
    pub state: Vec<Symbol>,
    pub starts: Vec<Term>,
    pub steps: Vec<Term>,
    pub count: Term,
}

impl Describer<'_> {
    /// Writes `term`, which is the value of this loop.
    pub fn looped(&mut self, term: &Term, looped: &Loop, facts: &Facts) -> Option<Formula> {
        let recurrence = looped.open(facts);
        let End::After(count) = &recurrence.end else {
            return self
                .named_function(&recurrence, facts)
                .or_else(|| self.least(&recurrence, facts));
        };
        let sequence = Sequence::new(&recurrence, count);
        // A counter's sign may be in doubt, but any other value is written as a natural.
        sequence
            .state
            .iter()
            .all(|symbol| symbol.is_natural())
            .then_some(())?;
        self.accumulation(&sequence, facts)
            .or_else(|| self.recursion(term, &sequence, facts))
    }

    /// The two loops that are better known by name: Euclid's, and the search for a square root.
    fn named_function(&mut self, recurrence: &Recurrence, facts: &Facts) -> Option<Formula> {
        let Recurrence {
            state,
            starts,
            steps,
            ..
        } = recurrence;
        let (guard, first) = (recurrence.guard()?, Term::from(state[0]));
        if let &[_, second] = &state[..] {
            let second = Term::from(second);
            (*guard == Cond::positive(&second) && *steps == [second.clone(), first.rem(&second)])
                .then_some(())?;
            let mut operands = [
                self.nonnegative(&starts[0], facts)?,
                self.nonnegative(&starts[1], facts)?,
            ];
            operands.sort();
            return self.prelude_call("gcd", operands.into());
        }
        let [room] = guard.as_literal()?.bounds()?.try_into().ok()?;
        let square = room + (&first + 1).powi(2);
        (*steps == [first + 1] && starts[0].is_zero() && !square.mentions(state[0]))
            .then_some(())?;
        let square = self.natural(&square, facts)?;
        self.prelude_call("sqrt", vec![square])
    }

    fn prelude_call(&self, name: &str, arguments: Vec<Formula>) -> Option<Formula> {
        self.names
            .is_free(name)
            .then(|| Formula::call(name, arguments))
    }

    fn accumulation(&mut self, sequence: &Sequence, facts: &Facts) -> Option<Formula> {
        let Sequence {
            pass,
            state,
            starts,
            steps,
            count,
        } = sequence;
        let (&[total], [start], [step]) = (&state[..], &starts[..], &steps[..]) else {
            return None;
        };
        let (first, bound) = (self.nonnegative(start, facts)?, self.natural(count, facts)?);
        let inside = facts.assume(&sequence.is_running());
        let mut over = |op, body: &Term| {
            let [name, body] = self.binding(*pass, |describer| {
                inside
                    .is_nonnegative(body)
                    .then(|| describer.value(body, &inside))?
            })?;
            Some(Formula::new(op, [name, bound.clone(), body]))
        };
        let summand = inside.simplify(&(step - total));
        if !summand.mentions(total) {
            return Some(plus(first, over(Op::Sum, &summand)?));
        }
        let factor = step
            .exact_quotient(&total.into())
            .filter(|factor| !factor.mentions(total))?;
        let is_factorial =
            factor == Term::from(*pass) + 1 || inside.are_equal(&factor, &(count - *pass));
        let product = match is_factorial {
            true => bound.clone().factorial(),
            false => factor.is_integral().then(|| over(Op::Product, &factor))??,
        };
        Some(times(first, product))
    }

    pub fn binding(
        &mut self,
        variable: Symbol,
        body: impl FnOnce(&mut Self) -> Option<Formula>,
    ) -> Option<[Formula; 2]> {
        let name = Formula::name(self.names.bound(self.binders)?.to_owned());
        self.stand_ins.insert(variable, name.clone());
        self.binders += 1;
        let body = body(self);
        self.binders -= 1;
        Some([name, body?])
    }
}

impl Sequence {
    fn new(recurrence: &Recurrence, count: &Term) -> Self {
        let Recurrence {
            state,
            starts,
            steps,
            ..
        } = recurrence;
        let pass = Symbol::fresh();
        let stride = |i: usize| {
            Some(&steps[i] - state[i]).filter(|stride| i > 0 && !stride.mentions_any(state))
        };
        let counters =
            (0..state.len()).filter_map(|i| Some((state[i], stride(i)? * pass + &starts[i])));
        let mut counted = Substitution::new(counters);
        let kept: Vec<_> = (0..state.len()).filter(|&i| stride(i).is_none()).collect();
        Self {
            pass,
            state: kept.iter().map(|&i| state[i]).collect(),
            starts: kept.iter().map(|&i| starts[i].clone()).collect(),
            steps: kept.iter().map(|&i| counted.apply(&steps[i])).collect(),
            count: count.clone(),
        }
    }

    pub fn is_running(&self) -> Cond {
        Cond::less(&self.pass.into(), &self.count)
    }

    /// For two values of which the second can be recovered from the first and its successor: a
    /// symbol for that successor, and the value after it.
    pub fn second_order(&self) -> Option<(Symbol, Term)> {
        let &[first, second] = &self.state[..] else {
            return None;
        };
        let (slope, offset) = self.steps[0].linear_in(second)?;
        slope.as_integer().filter(|_| !slope.is_zero())?;
        let next = Symbol::fresh();
        let later = [
            (first, next.into()),
            (second, self.steps[1].clone()),
            (self.pass, Term::from(self.pass) + 1),
        ];
        let after_next = Substitution::new(later).apply(&self.steps[0]);
        Some((
            next,
            after_next.with(second, (Term::from(next) - offset).over(&slope)),
        ))
    }
}
