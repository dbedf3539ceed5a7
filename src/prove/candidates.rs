//! Guesses at a loop's invariants. Each is true of the sample states, and few will be needed.

use super::forms::LoopForms;
use super::table::{Quantity, Table, linear_equations, polynomial_equations};
use super::tidy::{Linear, comparisons, contains, is_binder, is_function, negation, plus, tidy};
use super::traces::State;
use crate::ir::Operator::{self, *};
use crate::ir::Var;
use crate::kernel::{Binder, Function, Head, Math, Symbol};

const MAX_POLYNOMIALS: usize = 5;
/// Of one kind of guess, such as one sum with different bounds.
const MAX_OF_A_KIND: usize = 2;

/// What is known of a loop before anything is guessed.
pub(super) struct Setting<'s> {
    pub forms: &'s LoopForms,
    pub live: Vec<Var>,
    /// The hidden counters of `LOOP`s, which make poor reading.
    pub counters: Vec<Var>,
    pub arguments: usize,
    pub is_outermost: bool,
    /// What the program is thought to compute, from the loop's own symbols for the inputs.
    pub goal: Option<Goal>,
    /// Numbers whose powers may matter.
    pub bases: &'s [u64],
}

pub(super) struct Goal {
    pub formula: Math,
    pub inputs: Vec<Math>,
}

pub(super) struct Guesser<'g, 't, 'e> {
    setting: &'g Setting<'g>,
    table: &'g mut Table<'t, 'e>,
    rows: Vec<usize>,
    /// What no pass changes, and what passes do change, each with no linear equation among them.
    pub fixed: Vec<Quantity>,
    moving: Vec<Quantity>,
    /// The live variables that change.
    variables: Vec<Quantity>,
    /// The goal's value, and those of its sums, searches and calls.
    pub targets: Vec<Quantity>,
    pub transfers: Vec<Math>,
    pub invariants: Vec<Math>,
}

impl<'g, 't, 'e> Guesser<'g, 't, 'e> {
    pub fn guess(setting: &'g Setting<'g>, table: &'g mut Table<'t, 'e>) -> Self {
        let rows = table.rows();
        let mut this = Self {
            setting,
            table,
            rows,
            fixed: Vec::new(),
            moving: Vec::new(),
            variables: Vec::new(),
            targets: Vec::new(),
            transfers: Vec::new(),
            invariants: Vec::new(),
        };
        this.linear();
        this.transfers = this.transfers();
        let forms = setting.live.iter().filter_map(|var| {
            Some((
                Math::from(Symbol::Now(*var)),
                setting.forms.values.get(var)?,
            ))
        });
        let (with_binders, plain): (Vec<_>, _) =
            forms.partition(|(_, form)| form.parts().any(is_binder));
        for (variable, form) in plain {
            if this.moving.iter().any(|it| it.math == variable) {
                this.propose(variable.with(Eq, form));
            }
        }
        this.by_powers();
        this.polynomial();
        this.by_the_goal();
        this.by_divisors();
        for (variable, form) in with_binders {
            if this.is_open(&variable) {
                this.propose(variable.with(Eq, form));
            }
        }
        setting
            .forms
            .telling_history
            .iter()
            .for_each(|history| _ = this.propose(history.clone()));
        this.bounds();
        this.by_cases();
        this
    }

    fn propose(&mut self, statement: Math) -> bool {
        let is_new = statement.as_number().is_none()
            && !self.invariants.contains(&statement)
            && self.table.holds(&statement);
        self.invariants.extend(is_new.then_some(statement));
        is_new
    }

    fn quantities(&mut self, maths: impl IntoIterator<Item = Math>) -> Vec<Quantity> {
        let all = maths.into_iter().map(|math| self.table.quantity(math));
        all.filter(|it| 4 * it.values.iter().flatten().count() > it.values.len())
            .collect()
    }

    fn is_counter(&self, math: &Math) -> bool {
        matches!(math.as_symbol(), Some(Symbol::Now(var)) if self.setting.counters.contains(var))
    }

    fn is_formed(&self, math: &Math) -> bool {
        matches!(math.as_symbol(), Some(Symbol::Now(var)) if self.setting.forms.values.contains_key(var))
    }

    /// Sums such as `X + 2 * Z` that some passes keep, as when a loop moves `X` into `Z` in pairs
    /// and another loop with the same header moves it back.
    fn transfers(&mut self) -> Vec<Math> {
        let open: Vec<_> = self
            .variables
            .iter()
            .filter(|it| !self.is_formed(&it.math))
            .map(|it| &it.math)
            .collect();
        let steps: Vec<_> = self
            .table
            .arrivals
            .iter()
            .filter_map(|it| Some((it.state(), it.next.as_deref()?)))
            .collect();
        let mut found = Vec::new();
        for (source, target) in open
            .iter()
            .flat_map(|&source| open.iter().map(move |&target| (source, target)))
        {
            let value = |state: &State, math: &Math| {
                math.as_symbol()
                    .and_then(|it| state.value(it))
                    .map_or(0, i128::from)
            };
            let moves = steps.iter().filter(|(before, after)| {
                value(after, target) == value(before, target) + 1
                    && value(after, source) < value(before, source)
            });
            let falls: Vec<_> = moves
                .map(|(before, after)| (before, value(before, source) - value(after, source)))
                .collect();
            let is_usual = |rate: &dyn Fn(&State) -> i128| {
                falls.len() > 10
                    && 10
                        * falls
                            .iter()
                            .filter(|(state, fall)| rate(state) == *fall)
                            .count()
                        > 7 * falls.len()
            };
            let number = (1..=16u8)
                .find(|&rate| is_usual(&|_| rate.into()))
                .map(Math::number);
            let rate = number.or_else(|| {
                self.fixed
                    .iter()
                    .map(|it| it.math.clone())
                    .find(|it| is_usual(&|state| value(state, it)))
            });
            found.extend(rate.map(|rate| tidy(&source.with(Add, &target.with(Mul, &rate)))));
        }
        found.retain(|it| !self.table.holds(&it.with(Eq, &at_entry(it))));
        found
    }

    /// Whether no equation so far gives the variable by `pass` or by functions.
    fn is_open(&self, variable: &Math) -> bool {
        let is_other = |it: &&Quantity| {
            it.math != *variable && it.math != Symbol::Pass.into() && !self.is_counter(&it.math)
        };
        let gives = |equation: &Math| {
            let sides = equation
                .as_operation()
                .into_iter()
                .flat_map(|(_, a, b)| [a, b]);
            let has_function = equation.parts().any(is_function);
            is_solved_for(equation, variable)
                && sides.into_iter().all(|side| {
                    has_function
                        || !self
                            .variables
                            .iter()
                            .filter(is_other)
                            .any(|it| contains(side, &it.math))
                })
        };
        !self.invariants.iter().any(gives)
    }

    fn linear(&mut self) {
        let Setting {
            forms,
            live,
            counters,
            arguments,
            is_outermost,
            goal,
            ..
        } = self.setting;
        let (mut changed, kept): (Vec<_>, Vec<_>) = live
            .iter()
            .copied()
            .partition(|var| forms.changed.contains(var));
        changed.sort_by_key(|var| counters.contains(var));
        let kept = kept
            .into_iter()
            .filter(|var| !counters.contains(var))
            .map(Symbol::Now);
        let (entries, inputs) = (
            changed.iter().copied().map(Symbol::Entry),
            (0..*arguments).map(Symbol::Argument),
        );
        let fixed: Vec<_> = match is_outermost {
            true => kept.chain(inputs).chain(entries).collect(),
            false => kept.chain(entries).chain(inputs).collect(),
        };
        let fixed = self.quantities(fixed.into_iter().map(Math::from));
        let parts = goal
            .iter()
            .flat_map(|goal| goal.parts().map(|part| part.on(&goal.inputs)));
        self.targets = self.quantities(parts);
        self.targets.retain(|it| it.distinct_values() > 1);
        self.variables = self.quantities(changed.into_iter().map(|var| Symbol::Now(var).into()));
        let pass = self.table.quantity(Symbol::Pass.into());
        let moving = [vec![pass], self.variables.clone()].concat();
        let all: Vec<_> = fixed.iter().chain(&moving).collect();
        for (place, (quantity, equation)) in all
            .iter()
            .zip(linear_equations(&all, &self.rows))
            .enumerate()
        {
            let is_moving = place >= fixed.len();
            // An equation between fixed values is known from the way to the loop, if it is true.
            if !equation.is_some_and(|equation| !is_moving || self.propose(equation)) {
                if is_moving {
                    &mut self.moving
                } else {
                    &mut self.fixed
                }
                .push((*quantity).clone());
            }
        }
    }

    /// The expressions that may count something: each variable and `pass`, give or take a little.
    fn counts(&mut self) -> Vec<Math> {
        let variables: Vec<_> = self
            .variables
            .iter()
            .filter(|it| !self.is_counter(&it.math) && it.distinct_values() > 2)
            .map(|it| it.math.clone())
            .collect();
        let fallen = variables.iter().map(|it| at_entry(it).with(Sub, it));
        let plain: Vec<_> = self
            .transfers
            .iter()
            .chain(&variables)
            .cloned()
            .chain([Symbol::Pass.into()])
            .chain(fallen)
            .collect();
        let near = [0, 1, -1, 2]
            .into_iter()
            .flat_map(|offset| plain.iter().map(move |it| plus(it, offset)));
        let mut counts = Vec::<Quantity>::new();
        for count in self.quantities(near) {
            if count.distinct_values() > 2
                && counts.iter().all(|known| known.values != count.values)
            {
                counts.push(count);
            }
        }
        counts.into_iter().map(|it| it.math).collect()
    }

    /// Proposes the first few of these that are a linear combination of the state and the targets.
    fn relate(&mut self, guesses: impl IntoIterator<Item = Math>) -> bool {
        let mut found = 0;
        for guess in guesses {
            let Some(quantity) = self
                .quantities([tidy(&guess)])
                .pop()
                .filter(|it| it.distinct_values() > 1)
            else {
                continue;
            };
            // Over a small range, a function may look linear by chance.
            let own: Vec<_> = self
                .variables
                .iter()
                .chain(&self.moving)
                .filter(|it| contains(&guess, &it.math))
                .collect();
            if linear_equations(&[&own[..], &[&quantity]].concat(), &self.rows)
                .pop()
                .flatten()
                .is_some()
            {
                continue;
            }
            let at_entry = if self.setting.is_outermost {
                Vec::new()
            } else {
                self.quantities([tidy(&at_entry(&guess))])
            };
            let known = self
                .fixed
                .iter()
                .chain(&self.targets)
                .chain(&at_entry)
                .chain(&self.moving);
            let equation =
                linear_equations(&known.chain([&quantity]).collect::<Vec<_>>(), &self.rows)
                    .pop()
                    .flatten();
            let is_news = |equation: &Math| {
                let tells_of =
                    |it: &Quantity| contains(equation, &it.math) && self.is_open(&it.math);
                let keeps_a_call = !guess.parts().any(is_binder)
                    && self
                        .targets
                        .iter()
                        .chain(&at_entry)
                        .any(|it| contains(equation, &it.math));
                keeps_a_call || self.variables.iter().any(tells_of)
            };
            found += usize::from(
                equation
                    .filter(is_news)
                    .is_some_and(|equation| self.propose(equation)),
            );
            if found == MAX_OF_A_KIND {
                break;
            }
        }
        found > 0
    }

    /// The goal with a count for its bound, or with the state for its inputs.
    fn by_the_goal(&mut self) {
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

    fn by_powers(&mut self) {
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

    /// Greatest common divisors that are kept, and variables that wrap round.
    fn by_divisors(&mut self) {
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

    fn polynomial(&mut self) {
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
        let factors: Vec<_> = moving
            .iter()
            .chain(&self.fixed)
            .chain(&powers)
            .filter(|it| it.distinct_values() > 3)
            .collect();
        let mut found = 0;
        for equation in polynomial_equations(&factors, &self.rows) {
            let tells = moving
                .iter()
                .any(|it| it.math != Symbol::Pass.into() && contains(&equation, &it.math));
            found += usize::from(tells && found < MAX_POLYNOMIALS && self.propose(equation));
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

    fn bounds(&mut self) {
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
            let is_covered = a.as_symbol().is_some() && (b.as_symbol().is_some() || b.is_zero());
            let weaker = [Eq, Lt, Gt, Le, Ge, Ne]
                .into_iter()
                .filter(|&it| !(it == Ge && b.is_zero()) && !is_covered);
            _ = weaker
                .into_iter()
                .any(|operator| self.propose(a.with(operator, &b)));
        }
    }

    /// Bounds between the variables and the goal's calls, where they are often met.
    fn bounds_by(&mut self, calls: Vec<Math>) {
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
    fn comparisons(&self) -> Vec<(Operator, Math, Math)> {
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
    fn enough_passes(&mut self, test: &Math, rows: &[usize]) {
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

    /// Equations that hold on one side of a test, or once a count has passed a target.
    fn by_cases(&mut self) {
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

impl Goal {
    /// The formula's sums, searches and calls, and the formula itself.
    fn parts(&self) -> impl Iterator<Item = &Math> {
        let mut parts = Vec::new();
        let functions = self
            .formula
            .parts()
            .filter(|part| part.is_closed() && is_function(part));
        for part in functions.chain([&self.formula]) {
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        parts.into_iter().take(5)
    }
}

/// Whether it is an equation in which the variable is a summand.
fn is_solved_for(equation: &Math, variable: &Math) -> bool {
    let sides = equation
        .as_operation()
        .filter(|(operator, ..)| *operator == Eq);
    sides.is_some_and(|(_, left, right)| {
        Linear::exact(left)
            .minus(&Linear::exact(right))
            .remove(variable)
            != 0
    })
}

fn at_entry(math: &Math) -> Math {
    math.substitute(|symbol| match symbol {
        Symbol::Now(var) => Some(Symbol::Entry(*var).into()),
        Symbol::Pass => Some(Math::zero()),
        _ => None,
    })
}
