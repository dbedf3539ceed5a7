//! Guesses at a loop's invariants. Each is true of the sample states, and few will be needed.

mod bounds;
mod equations;
mod goal;

use super::forms::LoopForms;
use super::table::{Quantity, Table, linear_equations};
use super::tidy::{Linear, contains, is_binder, is_function, plus, tidy};
use super::traces::State;
use crate::ir::Operator::*;
use crate::ir::Var;
use crate::kernel::{Function, Head, Math, Symbol};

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
    /// The guesses for the loop around this one.
    pub outer: &'s [Math],
    /// Where the program is thought to halt, if not everywhere.
    pub halts_if: Option<Math>,
    pub is_for_reading: bool,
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
        this.as_outside();
        for (variable, form) in with_binders {
            if this.is_open(&variable) && !this.by_a_single_summand(&variable, form) {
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
        // A reader would rather have an equation that needs no count of the passes.
        if self.setting.is_for_reading {
            let shown = self
                .variables
                .iter()
                .filter(|it| !self.is_counter(&it.math));
            let equations =
                linear_equations(&Vec::from_iter(self.fixed.iter().chain(shown)), &self.rows);
            equations
                .into_iter()
                .skip(self.fixed.len())
                .flatten()
                .for_each(|it| _ = self.propose(it));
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
        let (mut found, mut tried) = (0, Vec::<Math>::new());
        for guess in guesses {
            let commutes = matches!(
                guess.head(),
                Head::Operator(Mul) | Head::Call(Function::Prelude("gcd" | "lcm"))
            );
            if commutes
                && tried.iter().any(|it| {
                    it.head() == guess.head() && it.operands().iter().rev().eq(guess.operands())
                })
            {
                continue;
            }
            tried.push(guess.clone());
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
        let mut sum = Linear::exact(left).minus(&Linear::exact(right));
        let is_a_factor = |(term, _): &(Math, i64)| {
            *term.head() == Head::Operator(Mul) && contains(term, variable)
        };
        sum.remove(variable) != 0 && !sum.terms.iter().any(is_a_factor)
    })
}

pub(super) fn at_entry(math: &Math) -> Math {
    math.substitute(|symbol| match symbol {
        Symbol::Now(var) => Some(Symbol::Entry(*var).into()),
        Symbol::Pass => Some(Math::zero()),
        _ => None,
    })
}
