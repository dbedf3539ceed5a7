//! Steps that divide the pass number by a parameter, as in counting its multiples. The quotient
//! and remainder become variables, which makes a loop with a counter that wraps.

use crate::term::{AtomKind, Cond, Facts, Recurrence, Symbol, Term};

/// The block with variables in place of `pass`: a plain counter, or a quotient and a remainder.
pub(super) fn with_pass_as_state(block: &Recurrence, pass: Symbol, facts: &Facts) -> Recurrence {
    let mut whole = block.clone();
    let division = block
        .steps
        .iter()
        .flat_map(Term::all_atoms)
        .find_map(|atom| {
            let AtomKind::Div(dividend, divisor) = atom.kind() else {
                return None;
            };
            let offset = dividend - pass;
            let is_fixed = |term: &Term| !term.mentions(pass) && !term.mentions_any(&block.state);
            (is_fixed(&offset) && is_fixed(divisor) && facts.is_nonnegative(&offset))
                .then(|| (atom.clone(), offset, divisor.clone()))
        });
    let Some((atom, offset, divisor)) = division else {
        let counter = whole.push_counter();
        whole.steps = whole
            .steps
            .iter()
            .map(|step| step.with(pass, counter))
            .collect();
        return whole;
    };
    let (quotient, remainder) = (Symbol::fresh(), Symbol::fresh());
    // Like the quotient by a divisor that is not positive, this one then stays 0.
    let next = Term::from(remainder) + 1;
    let wraps = Cond::equal(&next, &divisor);
    let next_quotient = wraps.term() + quotient;
    // Counting from 1 is the next step of counting from 0, whose starts are simpler.
    let (offset, value) = match offset == Term::one() {
        true => (Term::zero(), next_quotient.clone()),
        false => (offset, quotient.into()),
    };
    let position = &divisor * quotient + remainder - &offset;
    let in_state = |step: &Term| facts.simplify(&step.replace(&atom, &value).with(pass, &position));
    whole.steps = block.steps.iter().map(in_state).collect();
    whole.push(
        quotient,
        facts.simplify(&offset.div(&divisor)),
        next_quotient,
    );
    whole.push(
        remainder,
        facts.simplify(&offset.rem(&divisor)),
        wraps.select(&Term::zero(), &next),
    );
    whole
}
