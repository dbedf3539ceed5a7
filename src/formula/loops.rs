//! Writes an unsolved loop as a sum, a product, a search or a recurrence.

use super::describe::{Describer, plus, times};
use super::{Formula, Op};
use crate::ir::Operator;
use crate::term::{AtomKind, Cond, End, Facts, Loop, Recurrence, Substitution, Symbol, Term};

const BOUND_NAMES: [&str; 4] = ["t", "u", "v", "w"];
const FUNCTION_NAMES: [&str; 4] = ["f", "g", "h", "k"];

/// A counted recurrence whose counters are all written in terms of the number of the pass.
struct Sequence {
    pass: Symbol,
    state: Vec<Symbol>,
    starts: Vec<Term>,
    steps: Vec<Term>,
    count: Term,
}

impl Describer<'_> {
    /// Writes `term`, which is the value of this loop.
    pub fn looped(&mut self, term: &Term, looped: &Loop, facts: &Facts) -> Option<Formula> {
        let recurrence = looped.open(facts);
        let End::After(count) = &recurrence.end else {
            return self.named_function(&recurrence, facts).or_else(|| {
                let (start, search) = self.search(Op::Least, &recurrence, facts)?;
                Some(plus(start, search))
            });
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

    pub fn halting(&mut self, looped: &Loop, facts: &Facts) -> Option<Formula> {
        Some(self.search(Op::Exists, &looped.open(facts), facts)?.1)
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
            return Some(Formula::call("gcd", operands));
        }
        let [room] = guard.as_literal()?.bounds()?.try_into().ok()?;
        let square = room + (&first + 1).powi(2);
        (*steps == [first + 1] && starts[0].is_zero() && !square.mentions(state[0]))
            .then_some(())?;
        Some(Formula::call("sqrt", [self.natural(&square, facts)?]))
    }

    /// Where the search starts, and the search for how far it goes from there.
    fn search(
        &mut self,
        op: Op,
        recurrence: &Recurrence,
        facts: &Facts,
    ) -> Option<(Formula, Formula)> {
        let (&[counter], [start], [step]) = (
            &recurrence.state[..],
            &recurrence.starts[..],
            &recurrence.steps[..],
        ) else {
            return None;
        };
        // A search that finds nothing is undefined, while its term is 0.
        (!self.is_exact && *step == Term::from(counter) + 1).then_some(())?;
        let distance = Symbol::fresh();
        let found = !recurrence
            .guard()?
            .map(|guard| guard.with(counter, start + distance));
        let [name, found] =
            self.binding(distance, |describer| describer.condition(&found, facts))?;
        Some((
            self.nonnegative(start, facts)?,
            Formula::new(op, [name, found]),
        ))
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

    fn binding(
        &mut self,
        variable: Symbol,
        body: impl FnOnce(&mut Self) -> Option<Formula>,
    ) -> Option<[Formula; 2]> {
        let name = Formula::name((*BOUND_NAMES.get(self.binders)?).to_owned());
        self.stand_ins.insert(variable, name.clone());
        self.binders += 1;
        let body = body(self);
        self.binders -= 1;
        Some([name, body?])
    }

    /// Defines a function of the pass for each value, and calls the first.
    fn recursion(&mut self, term: &Term, sequence: &Sequence, facts: &Facts) -> Option<Formula> {
        // The equations stand outside every sum and every other recurrence.
        let mut used = sequence
            .starts
            .iter()
            .chain(&sequence.steps)
            .flat_map(Term::symbols);
        let is_own = |symbol: &Symbol| *symbol == sequence.pass || sequence.state.contains(symbol);
        if self.is_exact
            || used.any(|symbol| !is_own(symbol) && self.stand_ins.contains_key(symbol))
        {
            return None;
        }
        if let Some(call) = self.recurrences.get(term) {
            return Some(call.clone());
        }
        let count = self.natural(&sequence.count, facts)?;
        let inside = facts.assume(&sequence.is_running());
        self.stand_ins.insert(sequence.pass, pass_plus(0));
        sequence
            .steps
            .iter()
            .for_each(|step| self.reserve_oracle_names(step));
        let name = match sequence.second_order() {
            Some((next, step)) => self.define_second_order(sequence, next, &step, &inside),
            None => self.define_together(sequence, &inside),
        }?;
        let call = Formula::call(name, [count]);
        Some(self.recurrences.entry(term.clone()).or_insert(call).clone())
    }

    fn define_together(&mut self, sequence: &Sequence, facts: &Facts) -> Option<&'static str> {
        let names = self.function_names(sequence.state.len())?;
        for (&symbol, name) in sequence.state.iter().zip(&names) {
            self.stand_ins
                .insert(symbol, Formula::call(name, [pass_plus(0)]));
        }
        let mut equations = Vec::new();
        for ((name, start), step) in names.iter().zip(&sequence.starts).zip(&sequence.steps) {
            equations.push(equation(
                name,
                Formula::number(0u8),
                self.natural(start, facts)?,
            ));
            equations.push(equation(name, pass_plus(1), self.value(step, facts)?));
        }
        self.equations.extend(equations);
        Some(names[0])
    }

    fn define_second_order(
        &mut self,
        sequence: &Sequence,
        next: Symbol,
        step: &Term,
        facts: &Facts,
    ) -> Option<&'static str> {
        let name = self.function_names(1)?[0];
        self.stand_ins
            .insert(sequence.state[0], Formula::call(name, [pass_plus(0)]));
        self.stand_ins
            .insert(next, Formula::call(name, [pass_plus(1)]));
        let at_start =
            Substitution::zip(&sequence.state, &sequence.starts).apply(&sequence.steps[0]);
        let equations = [
            equation(
                name,
                Formula::number(0u8),
                self.natural(&sequence.starts[0], facts)?,
            ),
            equation(
                name,
                Formula::number(1u8),
                self.natural(&at_start.with(sequence.pass, 0), facts)?,
            ),
            equation(name, pass_plus(2), self.value(step, facts)?),
        ];
        self.equations.extend(equations);
        Some(name)
    }

    fn function_names(&mut self, count: usize) -> Option<Vec<&'static str>> {
        let mut unused = FUNCTION_NAMES
            .into_iter()
            .filter(|&name| self.functions.insert(name.into()));
        (0..count).map(|_| unused.next()).collect()
    }

    /// Keeps a recurrence from being called what one of the term's oracles is.
    pub fn reserve_oracle_names(&mut self, term: &Term) {
        for atom in term.all_atoms() {
            if let AtomKind::Oracle(name, _) = atom.kind() {
                self.functions.insert(name.clone());
            }
        }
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

    fn is_running(&self) -> Cond {
        Cond::less(&self.pass.into(), &self.count)
    }

    /// For two values of which the second can be recovered from the first and its successor: a
    /// symbol for that successor, and the value after it.
    fn second_order(&self) -> Option<(Symbol, Term)> {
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

fn pass_plus(offset: u8) -> Formula {
    plus(Formula::name("n".to_owned()), Formula::number(offset))
}

fn equation(function: &str, argument: Formula, value: Formula) -> Formula {
    Formula::binary(Operator::Eq, Formula::call(function, [argument]), value)
}
