//! The recurrence `v <- a * v + f(n)`, where `f` is a sum of polynomials times powers.

use crate::term::{AtomKind, Cond, Monomial, Symbol, Term};

const MAX_DEGREE: u32 = 40;

/// The value after `pass` passes, given only once its start and step are checked.
pub(super) fn first_order(
    start: &Term,
    factor: &Term,
    addend: &Term,
    pass: Symbol,
) -> Option<Term> {
    let count = Term::from(pass);
    if factor.is_zero() {
        return Some(Cond::positive(&count).select(&addend.with(pass, &count - 1), start));
    }
    if factor.mentions(pass) || !factor.is_integral() {
        return None;
    }
    let mut particular = Term::zero();
    for (powers, polynomial) in
        addend.collect(|atom| atom.mentions(pass) && atom.as_symbol().is_none())
    {
        let base = base_of(&powers, pass)?;
        particular = particular + particular_polynomial(factor, &base, polynomial, pass)? * powers;
    }
    let form = (start - particular.with(pass, 0)) * factor.pow(&count) + particular;
    let holds =
        form.with(pass, 0) == *start && form.with(pass, count + 1) == factor * &form + addend;
    holds.then_some(form)
}

/// The `b` for which a product of powers is `b ^ pass`.
fn base_of(powers: &Monomial, pass: Symbol) -> Option<Term> {
    powers
        .atoms()
        .all(|atom| matches!(atom.kind(), AtomKind::Pow(..)))
        .then_some(())?;
    let powers = Term::from(powers.clone());
    let base = powers
        .with(pass, Term::from(pass) + 1)
        .exact_quotient(&powers)?;
    (!base.mentions(pass)).then_some(base)
}

/// A polynomial `q` with `base * q(n + 1) - factor * q(n) = wanted(n)`, highest power first.
fn particular_polynomial(
    factor: &Term,
    base: &Term,
    mut wanted: Term,
    pass: Symbol,
) -> Option<Term> {
    let count = Term::from(pass);
    let mut found = Term::zero();
    for _ in 0..=MAX_DEGREE {
        let Some((leading, coefficient)) = wanted.collect(|atom| atom.mentions(pass)).pop_first()
        else {
            return Some(found);
        };
        let degree = leading.degree();
        let part = match base == factor {
            true => {
                coefficient.exact_quotient(&(base * (degree as usize + 1)))?
                    * count.powi(degree + 1)
            }
            false => coefficient.exact_quotient(&(base - factor))? * count.powi(degree),
        };
        wanted = wanted - base * part.with(pass, &count + 1) + factor * &part;
        found = found + part;
    }
    None
}
