//! Guesses a term as a linear combination of others from their values.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::prove::span::{Column, Span};
use crate::term::Term;

pub(super) fn column<'a>(values: impl IntoIterator<Item = &'a BigInt>) -> Column {
    let modulus = BigInt::from(Column::MODULUS);
    Column::new(
        values
            .into_iter()
            .map(|value| value.mod_floor(&modulus).to_u64().unwrap_or(0)),
    )
}

/// The combination that has these values, if there is one with small weights.
pub(super) fn combination(span: &Span<Term>, column: &Column) -> Option<Term> {
    let parts = span.express(column)?.into_iter();
    Some(Term::sum(parts.map(|(term, (numerator, denominator))| {
        term.scaled(&numerator.into(), &denominator.into())
    })))
}
