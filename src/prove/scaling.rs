//! Multiplies a duty's equations by the factors that its products suggest.
//!
//! The solver expands products and takes each monomial as an unknown. With the right multiples of
//! the equations, what looked nonlinear is linear.

use rustc_hash::FxHashSet;

use super::instances::Pool;
use super::tidy::undoing;
use crate::ir::Operator::*;
use crate::kernel::{Instance, Math};

const MAX_INSTANCES: usize = 60;
const MAX_MONOMIALS: usize = 40;
const MAX_DEGREE: usize = 4;

/// Its factors, without the numbers.
type Monomial = Vec<Math>;

/// Starts from the products in the goal, and goes on from those that each multiple brings in.
pub(super) fn scalings(goal: &Math, facts: &[&Math], pool: &mut Pool<'_, '_>) -> Vec<Instance> {
    let suggested = pool.equations();
    let rules = pool
        .instances
        .iter()
        .filter(|(it, _)| ["least", "unfold"].contains(&it.name))
        .map(|(_, it)| it);
    let statements: Vec<_> = [goal]
        .into_iter()
        .chain(facts.iter().copied())
        .chain(rules)
        .collect();
    let parts: Vec<_> = statements
        .iter()
        .flat_map(|it| it.parts())
        .filter(|it| it.is_closed())
        .collect();
    let atoms = parts
        .iter()
        .filter(|it| matches!(it.as_operation(), Some((Div | Rem | Pow, ..))));
    let resolved = atoms.map(|&atom| (atom.clone(), pool.resolved(atom)));
    let inverses = parts.iter().flat_map(|part| undoing(part));
    let given = facts
        .iter()
        .filter_map(|it| it.as_operation())
        .filter(|(it, a, _)| *it == Eq && !a.is_statement());
    let mut seen = FxHashSet::default();
    let equations = given
        .map(|(_, a, b)| (a.clone(), b.clone()))
        .chain(inverses)
        .chain(resolved)
        .chain(suggested);
    let equations: Vec<_> = equations
        .filter(|(a, b)| a != b && seen.insert((a.clone(), b.clone())))
        .map(|(a, b)| {
            let parts = [monomials(&a), monomials(&b)].concat();
            (a, b, parts)
        })
        .collect();

    let mut products: Vec<Monomial> = Vec::new();
    let note = |products: &mut Vec<Monomial>, new: Monomial| {
        if (2..=MAX_DEGREE).contains(&new.len())
            && !products
                .iter()
                .any(|it| quotient(it, &new).is_some_and(|rest| rest.is_empty()))
        {
            products.push(new);
        }
    };
    for statement in &statements {
        let outermost = statement
            .parts()
            .filter(|it| it.is_closed())
            .filter_map(Math::as_operation)
            .filter(|(it, ..)| !matches!(it, Add | Mul));
        outermost
            .flat_map(|(_, a, b)| [monomials(a), monomials(b)].concat())
            .for_each(|it| note(&mut products, it));
    }
    let (mut instances, mut next) = (Vec::new(), 0);
    while let Some(product) = products.get(next).cloned()
        && instances.len() < MAX_INSTANCES
    {
        next += 1;
        for (a, b, parts) in &equations {
            for cofactor in parts
                .iter()
                .filter(|it| !it.is_empty())
                .filter_map(|part| quotient(&product, part))
            {
                let Some(factor) = cofactor
                    .iter()
                    .cloned()
                    .reduce(|all, it| all.with(Mul, &it))
                else {
                    continue;
                };
                let instance = Instance {
                    name: "scale",
                    arguments: vec![a.clone(), b.clone(), factor],
                };
                if parts
                    .iter()
                    .all(|it| it.len() + cofactor.len() <= MAX_DEGREE)
                    && !instances.contains(&instance)
                {
                    instances.push(instance);
                    parts
                        .iter()
                        .for_each(|part| note(&mut products, [&part[..], &cofactor].concat()));
                }
            }
        }
    }
    instances
}

fn monomials(math: &Math) -> Vec<Monomial> {
    match math.as_operation() {
        _ if math.as_number().is_some() => vec![Vec::new()],
        Some((Add, a, b)) => [monomials(a), monomials(b)].concat(),
        Some((Mul, a, b)) => {
            let (left, right) = (monomials(a), monomials(b));
            let products = left
                .iter()
                .flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()));
            products.take(MAX_MONOMIALS).collect()
        }
        _ => vec![vec![math.clone()]],
    }
}

fn quotient(whole: &[Math], part: &[Math]) -> Option<Monomial> {
    let mut rest = whole.to_vec();
    for factor in part {
        rest.remove(rest.iter().position(|it| it == factor)?);
    }
    Some(rest)
}
