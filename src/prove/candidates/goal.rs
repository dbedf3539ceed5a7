//! Guesses that tie a loop's state to what the program is thought to compute.

use super::Guesser;
use crate::ir::Operator::*;
use crate::kernel::{Binder, Function, Head, Math, Symbol};
use crate::prove::tidy::{Linear, contains, is_binder, plus};

impl Guesser<'_, '_, '_> {
    /// The goal with a count for its bound, or with the state for its inputs.
    pub(super) fn by_the_goal(&mut self) {
        let Some(goal) = &self.setting.goal else {
            return;
        };
        let counts = self.counts();
        for part in goal.parts() {
            let whole = part.on(&goal.inputs);
            let is_under_way = match whole.head() {
                Head::Binder(Binder::Exists | Binder::Least) => {
                    self.no_witness_so_far(&whole, &counts)
                }
                Head::Binder(binder) => {
                    self.relate(counts.iter().map(|count| whole.rebound(*binder, count)))
                        || self.by_horner(&whole, &counts)
                        || self.by_factors_left(
                            &whole,
                            counts.iter().map(|count| whole.rebound(*binder, count)),
                        )
                }
                _ => false,
            };
            if is_binder(&whole) {
                let index = Symbol::Local(0);
                let body = whole.body_at(&index.clone().into());
                let calls = body
                    .parts()
                    .filter(|it| it.is_closed() && matches!(it.head(), Head::Call(_)));
                for call in calls.filter(|it| it.symbols().any(|symbol| *symbol == index)) {
                    self.relate(
                        counts.iter().map(|count| {
                            call.substitute(|it| (*it == index).then(|| count.clone()))
                        }),
                    );
                }
            }
            let is_powered = self.invariants.iter().any(|it| {
                self.transfers.iter().any(|moved| contains(it, moved))
                    && it.parts().any(|it| *it.head() == Head::Operator(Pow))
            });
            if is_under_way
                || (is_powered && is_binder(&whole))
                || self
                    .invariants
                    .iter()
                    .any(|it| it.parts().any(|it| *it.head() == Head::Binder(Binder::Sum)))
            {
                break;
            }
            let mut argument_lists = Vec::new();
            let with = |list: &[Math], position: usize, value: &Math| {
                [
                    &list[..position],
                    std::slice::from_ref(value),
                    &list[position + 1..],
                ]
                .concat()
            };
            for position in
                (0..goal.inputs.len()).filter(|&it| contains(part, &Symbol::Argument(it).into()))
            {
                for (earlier, one) in (0..position)
                    .flat_map(|earlier| self.variables.iter().map(move |it| (earlier, it)))
                {
                    let others = self.variables.iter().filter(|other| other.math != one.math);
                    argument_lists.extend(others.map(|other| {
                        with(
                            &with(&goal.inputs, earlier, &one.math),
                            position,
                            &other.math,
                        )
                    }));
                }
                argument_lists.extend(
                    counts
                        .iter()
                        .map(|count| with(&goal.inputs, position, count)),
                );
            }
            let instances: Vec<_> = argument_lists.iter().map(|list| part.on(list)).collect();
            _ = self.relate(instances.iter().cloned())
                || (matches!(part.head(), Head::Call(_))
                    && self.by_factors_left(&whole, instances.iter().cloned()));
            if matches!(part.head(), Head::Call(_)) && goal.inputs.len() == 1 {
                self.bounds_by(instances);
            }
        }
        self.by_powers_left(&goal.formula.on(&goal.inputs));
        self.by_a_quotient(&goal.formula.on(&goal.inputs), &counts);
        for target in self
            .targets
            .clone()
            .iter()
            .filter(|it| it.distinct_values() > 2)
        {
            let min = |count: &Math| {
                Math::call(
                    Function::Prelude("min"),
                    vec![count.clone(), target.math.clone()],
                )
            };
            let crossing = counts.iter().filter(|count| {
                let count = self.table.quantity((*count).clone());
                [
                    count.most_above(target, &self.rows),
                    target.most_above(&count, &self.rows),
                ]
                .iter()
                .all(|&most| most > Some(2))
            });
            let guesses: Vec<_> = crossing.map(min).collect();
            self.relate(guesses);
        }
    }

    /// A quotient in the goal, with a count for one factor of its dividend.
    fn by_a_quotient(&mut self, goal: &Math, counts: &[Math]) {
        let quotients = goal
            .parts()
            .filter(|it| it.is_closed())
            .filter_map(Math::as_operation);
        for (_, dividend, divisor) in quotients
            .filter(|(operator, _, divisor)| *operator == Div && divisor.as_number().is_none())
            .take(2)
        {
            let products = dividend
                .parts()
                .filter_map(Math::as_operation)
                .filter(|(it, ..)| *it == Mul);
            let factors = products
                .flat_map(|(_, a, b)| [a, b])
                .filter(|it| it.is_closed() && it.as_number().is_none());
            for factor in factors.take(4) {
                let with = |count: &Math| {
                    dividend.replace(0, &mut |part, _| (part == factor).then(|| count.clone()))
                };
                self.relate(
                    counts
                        .iter()
                        .take(3)
                        .map(|count| with(count).with(Div, divisor)),
                );
            }
        }
    }

    /// A product so far, times one of these for what is left, is the whole.
    fn by_factors_left(&mut self, whole: &Math, rests: impl Iterator<Item = Math>) -> bool {
        let open: Vec<_> = self
            .variables
            .iter()
            .filter(|it| self.is_open(&it.math) && it.distinct_values() > 3)
            .map(|it| it.math.clone())
            .collect();
        let guesses = rests.flat_map(|rest| {
            open.iter()
                .map(move |product| product.with(Mul, &rest).with(Eq, whole))
        });
        guesses
            .take(40)
            .collect::<Vec<_>>()
            .into_iter()
            .any(|guess| self.propose(guess))
    }

    /// The goal with one of its powers as the product so far times the power that is left.
    fn by_powers_left(&mut self, goal: &Math) {
        let variables: Vec<_> = self
            .variables
            .iter()
            .map(|it| it.math.clone())
            .filter(|it| !self.is_counter(it))
            .take(5)
            .collect();
        let others = |one: &Math| {
            variables
                .iter()
                .filter(|it| *it != one)
                .cloned()
                .collect::<Vec<_>>()
        };
        for power in goal
            .parts()
            .filter(|it| it.is_closed() && *it.head() == Head::Operator(Pow))
            .take(2)
        {
            for product in variables
                .iter()
                .filter(|it| self.is_open(it))
                .collect::<Vec<_>>()
            {
                for (base, exponent) in others(product)
                    .iter()
                    .flat_map(|base| others(base).into_iter().map(move |it| (base, it)))
                {
                    let left = product.with(Mul, &base.with(Pow, &exponent));
                    let guess =
                        goal.replace(0, &mut |part, _| (part == power).then(|| left.clone()));
                    _ = self.table.quantity(guess.clone()).distinct_values() > 4
                        && self.propose(guess.with(Eq, goal));
                }
            }
        }
    }

    fn no_witness_so_far(&mut self, search: &Math, counts: &[Math]) -> bool {
        let index = Symbol::Local(0);
        let (bound, body) = (&search.operands()[0], search.body_at(&index.clone().into()));
        let below = |count: &Math| search.rebound(Binder::Exists, count);
        let above = |count: &Math| {
            Math::bind(
                Binder::Exists,
                bound,
                &index,
                &count.with(Le, &index.clone().into()).with(And, &body),
            )
        };
        if self.variables.iter().any(|it| it.distinct_values() == 2)
            && self.relate(counts.iter().map(below))
        {
            return true;
        }
        // A variable may hold the least witness so far, whichever way the loop counts.
        if *search.head() == Head::Binder(Binder::Least) {
            let least = |exists: Math| exists.rebound(Binder::Least, &exists.operands()[0]);
            let open: Vec<_> = self
                .variables
                .iter()
                .filter(|it| !self.is_counter(&it.math) && self.is_open(&it.math))
                .map(|it| it.math.clone())
                .collect();
            let so_far: Vec<_> = counts
                .iter()
                .flat_map(|count| [below(count), above(count)])
                .map(least)
                .collect();
            if open
                .iter()
                .any(|variable| so_far.iter().any(|it| self.propose(variable.with(Eq, it))))
            {
                return true;
            }
        }
        if self.setting.forms.is_whole {
            return false;
        }
        // Of the counts that have no witness below or above them, the best is next to one.
        for (searched, onwards) in [(&below as &dyn Fn(&Math) -> Math, 1), (&above, -1)] {
            let is_tight = |count: &&Math| {
                self.table.holds(&searched(count).not())
                    && !self.table.holds(&searched(&plus(count, onwards)).not())
            };
            let tight: Vec<_> = counts.iter().filter(is_tight).take(1).collect();
            tight
                .into_iter()
                .for_each(|count| _ = self.propose(searched(count).not()));
        }
        false
    }

    /// A sum that is built by Horner's rule lacks the power that its latest summand has.
    fn by_horner(&mut self, sum: &Math, counts: &[Math]) -> bool {
        let open: Vec<_> = self
            .variables
            .iter()
            .map(|it| it.math.clone())
            .filter(|it| self.is_open(it))
            .collect();
        let mut guesses = Vec::new();
        for (count, variable) in counts
            .iter()
            .take(4)
            .flat_map(|count| open.iter().map(move |it| (count, it)))
        {
            let summand = sum.body_at(count);
            let Some((Mul, a, b)) = summand.as_operation() else {
                break;
            };
            for (_, base, exponent) in [a, b]
                .into_iter()
                .filter_map(Math::as_operation)
                .filter(|(it, ..)| *it == Pow)
            {
                let mut exponent = Linear::hopeful(exponent);
                exponent.constant += 1;
                guesses.push(sum.rebound(Binder::Sum, count).with(
                    Eq,
                    &variable.with(Mul, &base.with(Pow, &exponent.natural())),
                ));
            }
        }
        guesses.into_iter().any(|guess| self.propose(guess))
    }
}
