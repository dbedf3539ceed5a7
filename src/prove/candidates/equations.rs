//! Guesses at equations that are not linear, or that hold only in some states.

use super::{Guesser, at_entry, is_solved_for};
use crate::ir::Operator::*;
use crate::kernel::{Binder, Function, Head, Math, Symbol};
use crate::prove::table::{Quantity, linear_equations, polynomial_equations};
use crate::prove::tidy::{contains, is_binder, is_function, negation, plus, tidy};

const MAX_POLYNOMIALS: usize = 5;

impl Guesser<'_, '_, '_> {
    pub(super) fn by_powers(&mut self) {
        let pass = Math::from(Symbol::Pass);
        let moving: Vec<_> = self.moving.iter().map(|it| it.math.clone()).collect();
        let fixed = self.fixed.iter().map(|it| it.math.clone());
        let bases: Vec<_> = self
            .setting
            .bases
            .iter()
            .map(|&base| Math::number(base))
            .chain(fixed)
            .collect();
        for variable in [&self.transfers[..], &moving].concat() {
            let start = at_entry(&variable);
            if variable == pass || self.table.holds(&variable.with(Eq, &start)) {
                continue;
            }
            let exponents = moving.iter().filter(|it| !contains(&variable, it));
            let powers: Vec<_> = exponents
                .flat_map(|exponent| bases.iter().map(|base| base.with(Pow, exponent)))
                .collect();
            _ = powers
                .iter()
                .any(|power| self.propose(variable.with(Mul, power).with(Eq, &start)));
            let forms = powers.iter().flat_map(|power| {
                let divided =
                    |shift| plus(&variable, shift).with(Eq, &plus(&start, shift).with(Div, power));
                [
                    variable.with(Eq, &start.with(Mul, power)),
                    divided(0),
                    divided(-1),
                    divided(1),
                ]
            });
            _ = !self.is_formed(&variable) && forms.into_iter().any(|form| self.propose(form));
        }
    }

    /// A sum that adds a fixed amount in at most one pass is known by whether that pass has come.
    pub(super) fn by_a_single_summand(&mut self, variable: &Math, form: &Math) -> bool {
        let guess = form.replace(0, &mut |part, _| {
            let (Head::Binder(Binder::Sum), [bound, body]) = (part.head(), part.operands()) else {
                return None;
            };
            let (test, amount) = match (body.head(), body.operands()) {
                (Head::If, [test, amount, zero]) if zero.is_zero() && amount.is_closed() => {
                    (test, amount.clone())
                }
                _ if body.is_statement() => (body, Math::one()),
                _ => return None,
            };
            let found = Math::new(
                Head::Binder(Binder::Exists),
                vec![bound.clone(), test.clone()],
            );
            Some(found.choose(&amount, &Math::zero()))
        });
        guess != *form && self.propose(variable.with(Eq, &tidy(&guess)))
    }

    /// What the loop around this one keeps, this one may keep too.
    pub(super) fn as_outside(&mut self) {
        let equations = self
            .setting
            .outer
            .iter()
            .filter_map(Math::as_operation)
            .filter(|(it, ..)| *it == Eq);
        for side in equations.flat_map(|(_, a, b)| [a, b]) {
            let is_of_now = side.symbols().all(|it| matches!(it, Symbol::Now(_)));
            let bends = side.parts().any(|it| {
                matches!(it.as_operation(), Some((Mul, a, _)) if a.as_number().is_none())
                    || matches!(it.head(), Head::Call(_))
            });
            let moves = self.variables.iter().any(|it| contains(side, &it.math));
            if is_of_now && bends && moves && !self.invariants.iter().any(|it| contains(it, side)) {
                self.propose(side.with(Eq, &at_entry(side)));
            }
        }
    }

    /// Greatest common divisors that are kept, and variables that wrap round.
    pub(super) fn by_divisors(&mut self) {
        let pass = Math::from(Symbol::Pass);
        let open: Vec<_> = self
            .moving
            .iter()
            .map(|it| it.math.clone())
            .filter(|it| *it != pass && self.is_open(it))
            .collect();
        for (place, one) in open.iter().enumerate() {
            for other in &open[..place] {
                let gcd = Math::call(Function::Prelude("gcd"), vec![other.clone(), one.clone()]);
                let is_known = self.invariants.iter().any(|it| contains(it, &gcd));
                if !is_known && self.table.quantity(gcd.clone()).distinct_values() > 2 {
                    self.propose(gcd.with(Eq, &at_entry(&gcd)));
                }
            }
        }
        let fixed = self.fixed.iter().map(|it| it.math.clone());
        for divisor in fixed
            .chain(self.setting.bases.iter().map(|&base| Math::number(base)))
            .collect::<Vec<_>>()
        {
            for operator in [Rem, Div].into_iter().filter(|_| !open.is_empty()) {
                self.relate([pass.with(operator, &divisor)]);
            }
        }
    }

    pub(super) fn polynomial(&mut self) {
        let is_given = |it: &Quantity| matches!(it.math.as_symbol(), Some(Symbol::Now(var)) if self.setting.forms.values.get(var).is_some_and(|form| !form.parts().any(|it| is_binder(it) || *it.head() == Head::Operator(Pow))));
        let moving: Vec<_> = self
            .moving
            .iter()
            .filter(|it| !is_given(it))
            .cloned()
            .collect();
        let powers = self
            .setting
            .forms
            .factors
            .iter()
            .map(|base| base.with(Pow, &Symbol::Pass.into()))
            .collect::<Vec<_>>();
        let powers = self.quantities(powers);
        // A sign that alternates, as in the extended Euclidean algorithm.
        let parity = self.quantities([Math::from(Symbol::Pass).with(Rem, &Math::number(2u8))]);
        let varied = moving
            .iter()
            .chain(&self.fixed)
            .chain(&powers)
            .filter(|it| it.distinct_values() > 3);
        let factors: Vec<_> = parity.iter().chain(varied).collect();
        let mut found = 0;
        for equation in polynomial_equations(&factors, &self.rows) {
            let tells = moving
                .iter()
                .any(|it| it.math != Symbol::Pass.into() && contains(&equation, &it.math));
            found += usize::from(tells && found < MAX_POLYNOMIALS && self.propose(equation));
        }
    }

    /// Equations that hold on one side of a test, or once a count has passed a target.
    pub(super) fn by_cases(&mut self) {
        let mut tests: Vec<_> = self
            .comparisons()
            .into_iter()
            .map(|(operator, a, b)| a.with(operator, &b))
            .collect();
        let in_step = |it: &&Quantity| {
            !self.is_counter(&it.math)
                && it.distinct_values() > 2
                && self.moving.iter().all(|moving| moving.math != it.math)
        };
        let count = self
            .variables
            .iter()
            .find(in_step)
            .map_or(Symbol::Pass.into(), |it| it.math.clone());
        for target in self.targets.iter().filter(|it| it.distinct_values() > 2) {
            tests.extend([Ge, Gt].map(|operator| count.with(operator, &target.math)));
        }
        let known: Vec<_> = self
            .fixed
            .iter()
            .chain(&self.targets)
            .chain(&self.moving)
            .cloned()
            .collect();
        let known: Vec<_> = known.iter().collect();
        let always = linear_equations(&known, &self.rows);
        let first_moving = known.len() - self.moving.len();
        always[first_moving..]
            .iter()
            .flatten()
            .for_each(|equation| _ = self.propose(equation.clone()));
        let mut settled = Vec::new();
        for test in tests.iter().flat_map(|test| [test.clone(), negation(test)]) {
            let values = self.table.quantity(test.clone()).values;
            let rows: Vec<_> = self
                .rows
                .iter()
                .copied()
                .filter(|&row| values[row] == Some(1))
                .collect();
            // Where a test holds only as the loop is left, an equation is a consequence, not a cause.
            let goes_on = test.parts().any(is_function)
                || rows
                    .iter()
                    .any(|&row| self.table.arrivals[row].next.is_some());
            if rows.len() < 10 || rows.len() == self.rows.len() || !goes_on {
                continue;
            }
            self.enough_passes(&test, &rows);
            for (place, equation) in linear_equations(&known, &rows)
                .into_iter()
                .enumerate()
                .skip(first_moving)
            {
                let is_tested = is_solved_for(&test, &known[place].math)
                    || (test.parts().any(is_function) && !self.is_open(&known[place].math));
                let equation = equation
                    .filter(|it| always[place].is_none() && !is_tested && !settled.contains(it));
                if let Some(equation) = equation
                    && self.propose(negation(&test).with(Or, &equation))
                {
                    settled.push(equation);
                }
            }
        }
    }
}
