//! Guesses at inequalities.

use super::{Guesser, at_entry};
use crate::ir::Operator::{self, *};
use crate::kernel::{Binder, Head, Math, Symbol};
use crate::prove::table::Quantity;
use crate::prove::tidy::{comparisons, contains, is_function, negation, plus};

impl Guesser<'_, '_, '_> {
    pub(super) fn bounds(&mut self) {
        let [zero, passes] = [Math::zero(), Symbol::Pass.into()].map(|it| self.table.quantity(it));
        let is_sum = |it: &Math| *it.head() == Head::Binder(Binder::Sum);
        let targets = self
            .targets
            .iter()
            .filter(|it| !it.math.parts().any(is_sum));
        let others: Vec<_> = self.fixed.iter().chain(targets).cloned().collect();
        let mut seen = Vec::<Quantity>::new();
        let transfers = self.quantities(self.transfers.clone());
        for one in [self.variables.clone(), self.moving.clone(), transfers].concat() {
            if seen
                .iter()
                .chain([&zero])
                .any(|other| one.is_shift_of(other, &self.rows))
            {
                continue;
            }
            let own_start = self.quantities([at_entry(&one.math)]);
            let own_start = own_start.iter().filter(|start| {
                start.distinct_values() > 1 && others.iter().all(|it| it.values != start.values)
            });
            for other in [&zero]
                .into_iter()
                .chain(&others)
                .chain(own_start)
                .chain(&seen)
            {
                let are_compared = self
                    .setting
                    .forms
                    .tests
                    .iter()
                    .any(|it| contains(it, &one.math) && contains(it, &other.math));
                let is_flag = |it: &Quantity| it.values.iter().flatten().all(|&value| value <= 1);
                let is_alike = is_flag(&one) == is_flag(other);
                let is_natural = other.math.is_zero()
                    || other.math == at_entry(&one.math)
                    || are_compared
                    || (is_alike && (is_flag(&one) || self.is_counter(&one.math)));
                for (a, b) in [(&one, other), (other, &one)] {
                    if (is_natural && !(is_flag(b) && self.is_counter(&a.math)))
                        || (is_alike && self.are_close(a, b))
                    {
                        let rises = other.math.is_zero() && one.is_shift_of(&passes, &self.rows);
                        let is_simple = (are_compared && !b.math.is_zero()) || a.math.is_zero();
                        if !contains(&b.math, &a.math) {
                            self.compare(a, b, is_simple && !rises && !self.is_counter(&one.math));
                        }
                    }
                }
            }
            seen.push(one);
        }
        for (_, a, b) in self.comparisons() {
            // A count that is tested against a number stops just past it.
            if let (Some(_), Some(_)) = (a.as_symbol(), b.as_number().filter(|_| !b.is_zero())) {
                _ = (0..=1).any(|slack| self.propose(a.with(Le, &plus(&b, slack))));
            }
            let is_covered = a.as_symbol().is_some() && (b.as_symbol().is_some() || b.is_zero());
            let weaker = [Eq, Lt, Gt, Le, Ge, Ne]
                .into_iter()
                .filter(|&it| !(is_covered || it == Ge && b.is_zero()));
            _ = weaker
                .into_iter()
                .any(|operator| self.propose(a.with(operator, &b)));
        }
    }

    /// Bounds between the variables and the goal's calls, where they are often met.
    pub(super) fn bounds_by(&mut self, calls: Vec<Math>) {
        for call in self
            .quantities(calls)
            .iter()
            .filter(|it| it.distinct_values() > 3)
        {
            for variable in self
                .variables
                .clone()
                .iter()
                .filter(|it| !contains(&call.math, &it.math))
            {
                for (a, b) in [(call, variable), (variable, call)] {
                    let most = a.most_above(b, &self.rows);
                    let meetings = self
                        .rows
                        .iter()
                        .filter(|&&row| a.most_above(b, &[row]) == most && a.values[row] > Some(4));
                    if most <= Some(0)
                        && meetings.count() > self.rows.len() / 20
                        && !a.is_shift_of(b, &self.rows)
                    {
                        self.compare(a, b, false);
                    }
                }
            }
        }
    }

    /// The comparisons of changing values that a pass makes.
    pub(super) fn comparisons(&self) -> Vec<(Operator, Math, Math)> {
        let moves = |side: &Math| {
            self.variables
                .iter()
                .any(|it| !self.is_counter(&it.math) && contains(side, &it.math))
        };
        let mut found = Vec::new();
        for (operator, a, b) in self.setting.forms.tests.iter().flat_map(comparisons) {
            let comparison = (operator, a.clone(), b.clone());
            if (moves(a) || moves(b)) && !found.contains(&comparison) {
                found.push(comparison);
            }
        }
        found
    }

    /// A `LOOP` whose body works only while a test holds has passes enough left to finish.
    pub(super) fn enough_passes(&mut self, test: &Math, rows: &[usize]) {
        let (counters, others): (Vec<_>, Vec<_>) = self
            .variables
            .iter()
            .cloned()
            .partition(|it| self.is_counter(&it.math));
        for (counter, variable) in counters
            .iter()
            .flat_map(|counter| others.iter().map(move |it| (counter, it)))
        {
            let (most, always) = (
                variable.most_above(counter, rows),
                variable.most_above(counter, &self.rows),
            );
            if most < always && contains(test, &variable.math) && self.is_open(&variable.math) {
                _ = (0..=2).any(|slack| {
                    self.propose(
                        negation(test)
                            .with(Or, &variable.math.with(Le, &plus(&counter.math, slack))),
                    )
                });
            }
        }
    }

    /// `a <= b + c` for the least small `c`, always or else after the first pass.
    fn compare(&mut self, a: &Quantity, b: &Quantity, even_after_a_pass: bool) {
        let later: Vec<_> = self
            .rows
            .iter()
            .copied()
            .filter(|&row| self.table.arrivals[row].state().pass > 0)
            .collect();
        let at_most = |offset: i128| match offset {
            0.. if a.math.is_zero() => None,
            -1 => Some(a.math.with(Lt, &b.math)),
            1.. if !b.math.is_zero()
                && (a.distinct_values() <= 2 || a.math.parts().any(is_function)) =>
            {
                None
            }
            0..=2 => Some(a.math.with(Le, &plus(&b.math, offset as i64))),
            -3..=-2 => Some(plus(&a.math, -offset as i64).with(Le, &b.math)),
            _ => None,
        };
        let (always, afterwards) = (a.most_above(b, &self.rows), a.most_above(b, &later));
        // A rare state may be among those that are only checked.
        if let Some(most) = always {
            _ = (most..most + 2)
                .filter_map(at_most)
                .any(|statement| self.propose(statement));
        }
        if let Some(statement) = afterwards
            .filter(|&it| even_after_a_pass && Some(it) < always && it < 1)
            .and_then(at_most)
        {
            self.propose(Math::from(Symbol::Pass).not().with(Or, &statement));
        }
    }

    /// Whether `a` comes as close to `b` at its larger values as anywhere, so that a bound is no
    /// accident of small numbers.
    fn are_close(&self, a: &Quantity, b: &Quantity) -> bool {
        let Some(most) = a.most_above(b, &self.rows) else {
            return false;
        };
        let mut values: Vec<_> = a.values.iter().flatten().collect();
        values.sort();
        let typical = values[values.len() / 2];
        self.rows.iter().any(|&row| {
            a.values[row] > Some(*typical.max(&2)) && a.most_above(b, &[row]) >= Some(most - 1)
        })
    }
}
