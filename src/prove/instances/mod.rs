//! Picks the instances of lemmas and rules that may help with a duty, by the expressions in it.

mod binders;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::Evaluator;
use super::tidy::{Linear, contains, is_binder, is_function, plus, spelled_out, tidy, undoing};
use crate::ir::Operator::*;
use crate::kernel::lemmas::{LEMMAS, WILDCARDS};
use crate::kernel::{Binder, Definition, Function, Head, Instance, Math, Symbol};

/// In one round, of one lemma, and at one search.
const MAX_OF_A_LEMMA: usize = 14;
const MAX_INDICES: usize = 8;
const MAX_FUNCTIONS: usize = 24;
const MAX_TERM_WEIGHT: u32 = 90;

/// The values of a duty's symbols in one real run.
pub(super) type Sample = FxHashMap<Symbol, u64>;

pub(super) struct Pool<'p, 'e> {
    definitions: &'p [Definition],
    samples: Vec<Sample>,
    evaluator: &'p mut Evaluator<'e>,
    /// The symbols that a fact gives by others, so that patterns can see through them.
    solved: FxHashMap<Symbol, Math>,
    /// The closed expressions so far, oldest first.
    terms: Vec<Math>,
    seen: FxHashSet<Math>,
    signatures: FxHashMap<Math, Vec<Option<u64>>>,
    cited: FxHashSet<Instance>,
    /// The searches that are known to find nothing, so that their witnesses are of no interest.
    fruitless: FxHashSet<Math>,
    round: usize,
    /// Each with what it says.
    pub instances: Vec<(Instance, Math)>,
}

type Bindings = Vec<Option<Math>>;

impl<'p, 'e> Pool<'p, 'e> {
    pub fn new(
        goal: &Math,
        facts: &[&Math],
        definitions: &'p [Definition],
        samples: Vec<Sample>,
        evaluator: &'p mut Evaluator<'e>,
    ) -> Self {
        let mut pool = Self {
            definitions,
            samples,
            evaluator,
            solved: FxHashMap::default(),
            terms: Vec::new(),
            seen: FxHashSet::default(),
            signatures: FxHashMap::default(),
            cited: FxHashSet::default(),
            fruitless: FxHashSet::default(),
            round: 0,
            instances: Vec::new(),
        };
        facts.iter().for_each(|fact| pool.solve(fact));
        for (_, search, _) in facts
            .iter()
            .filter_map(|it| it.as_operation())
            .filter(|(it, _, zero)| *it == Eq && zero.is_zero())
        {
            if *search.head() == Head::Binder(Binder::Exists) && !contains(goal, search) {
                pool.fruitless
                    .insert(hopefully(&spelled_out(&pool.resolved(search))));
            }
        }
        for statement in [goal].into_iter().chain(facts.iter().rev().copied()) {
            pool.add_terms(&pool.resolved(statement));
        }
        pool
    }

    pub fn resolved(&self, math: &Math) -> Math {
        math.substitute(|symbol| self.solved.get(symbol).cloned())
    }

    fn solve(&mut self, fact: &Math) {
        let Some((Eq, left, right)) = fact.as_operation() else {
            return;
        };
        let (left, right) = (self.resolved(left), self.resolved(right));
        for (one, value) in [(&left, &right), (&right, &left)] {
            let is_plain = !value.is_zero()
                && value.size() < 30
                && !value
                    .parts()
                    .any(|it| is_function(it) || *it.head() == Head::If);
            if let Some(symbol @ Symbol::Visit(_, visit, _)) = one.as_symbol()
                && is_plain
                && value
                    .symbols()
                    .all(|it| !matches!(it, Symbol::Visit(_, later, _) if later > visit))
                && !contains(value, one)
            {
                let by_value =
                    |math: &Math| math.substitute(|it| (it == symbol).then(|| value.clone()));
                self.solved
                    .values_mut()
                    .for_each(|known| *known = by_value(known));
                self.solved.insert(symbol.clone(), value.clone());
                return;
            }
        }
    }

    fn add_terms(&mut self, statement: &Math) {
        for part in hopefully(&spelled_out(statement)).parts() {
            let is_connective = matches!(
                part.head(),
                Head::If | Head::Number(_) | Head::Operator(And | Or)
            );
            if part.is_closed()
                && !is_connective
                && weight(part) <= MAX_TERM_WEIGHT
                && self.seen.insert(part.clone())
            {
                self.terms.push(part.clone());
            }
        }
    }

    /// Cites what the expressions so far suggest, which brings in new ones. False if nothing is new.
    pub fn grow(&mut self) -> bool {
        let before = self.instances.len();
        self.round += 1;
        self.name_quotients();
        self.opening(|pool, terms| {
            for term in terms
                .iter()
                .filter(|it| is_function(it))
                .take(MAX_FUNCTIONS)
            {
                match term.head() {
                    Head::Call(Function::Defined(_)) | Head::Binder(Binder::Product) => {
                        _ = pool.cite("unfold", vec![term.clone()])
                    }
                    Head::Binder(Binder::Sum) => pool.sum_rules(term, terms),
                    _ => {}
                }
            }
        });
        self.opening(|pool, terms| {
            for search in searches(terms) {
                _ = !pool.fruitless.contains(&search) && pool.cite("witness", vec![search]);
            }
        });
        self.opening(|pool, terms| pool.cite_lemmas(terms, true));
        self.opening(|pool, terms| {
            searches(terms)
                .iter()
                .for_each(|search| pool.try_indices(search, terms))
        });
        self.cite_lemmas(&self.terms.clone(), false);
        self.instances.len() > before
    }

    /// The equations that the expressions so far suggest, and that hold in the real runs.
    pub fn equations(&mut self) -> Vec<(Math, Math)> {
        let operations = self.terms.iter().filter_map(Math::as_operation);
        let equations = operations.filter(|(it, a, _)| matches!(it, Eq | Ne) && !a.is_statement());
        let mut sides: Vec<_> = equations.map(|(_, a, b)| (a.clone(), b.clone())).collect();
        sides.retain(|(a, b)| !self.signature(&a.with(Eq, b)).contains(&Some(0)));
        let remainders = self
            .terms
            .iter()
            .filter(|it| *it.head() == Head::Operator(Rem));
        sides.extend(remainders.flat_map(undoing));
        sides
    }

    /// Where a variable is a quotient in the real runs, takes in the equation that says so.
    fn name_quotients(&mut self) {
        let terms = self.terms.clone();
        let is_quotient = |it: &&Math| matches!(it.as_operation(), Some((Div, _, divisor)) if divisor.as_number().is_none());
        for quotient in terms.iter().filter(is_quotient).take(3) {
            if let Some(variable) = terms
                .iter()
                .find(|it| it.as_symbol().is_some() && self.look_equal(it, quotient))
            {
                self.add_terms(&quotient.with(Eq, variable));
            }
        }
    }

    /// Cites some instances, and takes in the expressions that they bring.
    fn opening(&mut self, cite: impl FnOnce(&mut Self, &[Math])) {
        let (terms, before) = (self.terms.clone(), self.instances.len());
        cite(self, &terms);
        for place in before..self.instances.len() {
            let (instance, statement) = self.instances[place].clone();
            match (instance.name, &instance.arguments[..]) {
                ("least", [search, index]) if self.fruitless.contains(search) => {
                    let body = hopefully(&spelled_out(&search.body_at(index)));
                    let last = body
                        .as_operation()
                        .filter(|(it, ..)| *it == And)
                        .map_or(&body, |(_, _, last)| last);
                    self.fruitless.insert(last.clone());
                    self.add_terms(&body);
                }
                _ => self.add_terms(&statement),
            }
        }
    }

    fn cite_lemmas(&mut self, terms: &[Math], leading_on: bool) {
        for lemma in LEMMAS.iter().filter(|lemma| lemma.leads_on == leading_on) {
            let mut room = MAX_OF_A_LEMMA;
            for patterns in &lemma.triggers {
                let mut found = vec![vec![None; lemma.arity + WILDCARDS.len()]];
                for pattern in patterns {
                    if *pattern.head() == Head::Operator(And) {
                        found.retain(|bindings| self.is_true_in_runs(pattern, bindings));
                        continue;
                    }
                    let fitting = || terms.iter().filter(|term| term.head() == pattern.head());
                    let pairs = found
                        .iter()
                        .flat_map(|bindings| fitting().map(move |term| (bindings, term)));
                    found = pairs
                        .flat_map(|(bindings, term)| self.matches(pattern, term, bindings))
                        .take(200)
                        .collect();
                }
                for bindings in found {
                    let arguments: Option<Vec<_>> =
                        bindings.into_iter().take(lemma.arity).collect();
                    if let Some(arguments) =
                        arguments.filter(|it| room > 0 && is_worth_citing(lemma.name, it))
                    {
                        room -= usize::from(self.cite(lemma.name, arguments));
                    }
                }
            }
        }
    }

    fn cite(&mut self, name: &'static str, arguments: Vec<Math>) -> bool {
        let instance = Instance { name, arguments };
        let is_new = self.cited.insert(instance.clone());
        if is_new && let Some(statement) = instance.statement(self.definitions) {
            self.instances.push((instance, statement));
        }
        is_new
    }

    fn matches(&mut self, pattern: &Math, term: &Math, bindings: &Bindings) -> Vec<Bindings> {
        if let Some(&Symbol::Argument(position)) = pattern.as_symbol() {
            if !term.is_closed() {
                return Vec::new();
            }
            let mut bindings = bindings.clone();
            let known = bindings[position]
                .get_or_insert_with(|| term.clone())
                .clone();
            return Vec::from_iter(self.look_equal(&known, term).then_some(bindings));
        }
        if let Some((Add, inner, one)) = pattern.as_operation()
            && *one == Math::one()
            && inner.as_symbol().is_some()
            && term.is_closed()
        {
            let mut linear = Linear::hopeful(term);
            linear.constant -= 1;
            let is_bound = matches!(inner.as_symbol(), Some(&Symbol::Argument(position)) if bindings[position].is_some());
            return if linear.constant >= 0 || is_bound {
                self.matches(inner, &linear.natural(), bindings)
            } else {
                Vec::new()
            };
        }
        if pattern.head() != term.head() {
            return Vec::new();
        }
        let mut orders = vec![term.operands().to_vec()];
        if let Some((Mul | Add | Eq, a, b)) = term.as_operation()
            && a != b
        {
            orders.push(vec![b.clone(), a.clone()]);
        }
        let mut all = Vec::new();
        for operands in orders {
            let mut found = vec![bindings.clone()];
            for (pattern, operand) in pattern.operands().iter().zip(&operands) {
                found = found
                    .iter()
                    .flat_map(|bindings| self.matches(pattern, operand, bindings))
                    .collect();
            }
            all.extend(found);
        }
        all
    }

    fn is_true_in_runs(&mut self, statement: &Math, bindings: &Bindings) -> bool {
        let arguments: Vec<_> = bindings
            .iter()
            .map(|it| it.clone().unwrap_or_else(Math::zero))
            .collect();
        !self.signature(&statement.on(&arguments)).contains(&Some(0))
    }

    fn look_equal(&mut self, a: &Math, b: &Math) -> bool {
        a == b || {
            let values = self.signature(a);
            values
                .iter()
                .flatten()
                .any(|value| Some(*value) != values[0])
                && values == self.signature(b)
        }
    }

    fn signature(&mut self, term: &Math) -> Vec<Option<u64>> {
        let values = || {
            self.samples
                .iter()
                .map(|sample| {
                    self.evaluator
                        .value(term, &|symbol| sample.get(symbol).copied())
                })
                .collect()
        };
        self.signatures
            .entry(term.clone())
            .or_insert_with(values)
            .clone()
    }
}

/// The solver is told all about division by a number, and a comparison of a thing with itself is idle.
fn is_worth_citing(lemma: &str, arguments: &[Math]) -> bool {
    match (lemma, arguments) {
        (
            "division" | "division_cases" | "quotient" | "quotient_order" | "divide_next"
            | "divide_less" | "divide_more" | "multiple" | "cofactor",
            [_, rest @ ..],
        ) => rest.iter().all(|it| it.as_number().is_none()),
        ("product_order", [a, b, c]) => {
            a != b && arguments.iter().all(|it| it.as_number().is_none()) && a != c && b != c
        }
        ("square_between", [a, b]) => a != b && a.as_number().is_none() && b.as_number().is_none(),
        (
            "power_order" | "square_order" | "pronic_order" | "prime_order" | "fibonacci_order"
            | "factorial_order" | "power_divides",
            [.., a, b],
        ) => a != b,
        ("multiples_apart", [a, b, divisor]) => a != b && divisor.as_number().is_none(),
        _ => true,
    }
}

/// Each once, as the statement that it has a witness.
fn searches(terms: &[Math]) -> Vec<Math> {
    let mut seen = FxHashSet::default();
    let searches = terms.iter().filter(|it| {
        matches!(it.head(), Head::Binder(Binder::Exists | Binder::Least))
            && seen.insert(it.operands())
    });
    searches
        .map(|it| it.rebound(Binder::Exists, &it.operands()[0]))
        .take(MAX_FUNCTIONS / 2)
        .collect()
}

/// With each sum in order, as if no difference stopped at 0. Where that is so, the solver sees that
/// the two are equal.
fn hopefully(math: &Math) -> Math {
    if math.operands().is_empty() {
        return math.clone();
    }
    let math = Math::new(
        math.head().clone(),
        math.operands().iter().map(hopefully).collect(),
    );
    match math.as_operation() {
        Some((Add | Sub, ..)) if math.is_closed() => Linear::hopeful(&math).natural(),
        Some((Mul, a, b)) if math.is_closed() && (*a == Math::one() || *b == Math::one()) => {
            tidy(&math)
        }
        Some((Pow, base, exponent)) if math.is_closed() && *exponent == Math::number(2u8) => {
            base.with(Mul, base)
        }
        _ => math,
    }
}

/// Like the size, but the solver sees only the closed parts of a binder's body, each once.
fn weight(term: &Math) -> u32 {
    match is_binder(term) {
        true => {
            4 + FxHashSet::from_iter(term.pattern().1)
                .iter()
                .chain(&term.operands()[..1])
                .map(weight)
                .sum::<u32>()
        }
        false => 1 + term.operands().iter().map(weight).sum::<u32>(),
    }
}
