//! Blocks that become simple when several passes are taken as one: rotations, flags, and sums of
//! quotients and remainders.

use num_integer::Integer;

use super::Solver;
use crate::term::{AtomKind, Cond, Facts, Recurrence, Substitution, Symbol, Term};

const MAX_PERIOD: usize = 64;

impl Solver {
    pub(super) fn periodic(
        &mut self,
        block: &Recurrence,
        pass: Symbol,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        let rotation = if is_rotation(block) {
            block.state.len()
        } else {
            1
        };
        let divisions = period_of_divisions(&block.steps, &[pass]);
        let period = if divisions <= MAX_PERIOD {
            rotation.lcm(&divisions)
        } else {
            rotation
        };
        if period == 1 {
            return None;
        }
        self.attempt(|solver| solver.in_rounds(block, period, pass, facts))
    }

    fn in_rounds(
        &mut self,
        block: &Recurrence,
        period: usize,
        pass: Symbol,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        let mut rounds = Recurrence::new(block.end.clone());
        let round = rounds.push_counter();
        let mut within = vec![
            block
                .state
                .iter()
                .map(|&symbol| symbol.into())
                .collect::<Vec<Term>>(),
        ];
        for made in 0..period {
            let mut at = Substitution::new([(pass, Term::from(round) * period + made)]);
            let steps = Recurrence {
                steps: at.all(&block.steps),
                ..block.clone()
            };
            within.push(self.pass_from(&steps, &within[made], facts));
            if !super::guarded::is_small(&within[made + 1]) || self.is_spent() {
                return None;
            }
        }
        for ((&symbol, start), step) in block.state.iter().zip(&block.starts).zip(within.pop()?) {
            rounds.push(symbol, start.clone(), step);
        }
        let whole_rounds = Symbol::fresh();
        let forms = self.closed_forms(&rounds, whole_rounds, facts);
        let mut at_round = Substitution::zip(
            &rounds.state,
            &forms.into_iter().collect::<Option<Vec<_>>>()?,
        );
        let by_residue = |index: usize| {
            let forms: Vec<_> = within
                .iter()
                .map(|values| at_round.apply(&values[index]))
                .collect();
            facts.simplify(&interleave(&forms, whole_rounds, &pass.into()))
        };
        Some((0..block.state.len()).map(by_residue).collect())
    }
}

/// The sequence whose value at `forms.len() * round + r` is `forms[r]`, at `pass`.
pub(super) fn interleave(forms: &[Term], round: Symbol, pass: &Term) -> Term {
    let period = Term::from(forms.len());
    let residue = pass.rem(&period);
    let slope = forms
        .get(1)
        .map_or_else(Term::zero, |second| second - &forms[0]);
    let mut at = Substitution::new([(round, pass.div(&period))]);
    // A varying slope times the residue would make linear forms nonlinear.
    let stays_as_simple = slope.is_constant() || !forms.iter().all(Term::is_linear);
    if stays_as_simple && forms.windows(2).all(|pair| &pair[1] - &pair[0] == slope) {
        return at.apply(&forms[0]) + at.apply(&slope) * residue;
    }
    let later = forms.iter().enumerate().skip(1);
    later.fold(at.apply(&forms[0]), |earlier, (r, form)| {
        match *form == forms[r - 1] {
            true => earlier,
            false => Cond::at_most(&r.into(), &residue).select(&at.apply(form), &earlier),
        }
    })
}

/// The least common multiple of the constants by which polynomials in `symbols` are divided.
pub(crate) fn period_of_divisions<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
    symbols: &[Symbol],
) -> usize {
    let atoms = terms.into_iter().flat_map(Term::all_atoms);
    let divisors = atoms.filter_map(|atom| match atom.kind() {
        AtomKind::Div(dividend, divisor) => {
            let direct =
                |atom: &crate::term::Atom| atom.as_symbol().is_some_and(|s| symbols.contains(&s));
            divisor.as_usize().filter(|_| dividend.atoms().any(direct))
        }
        _ => None,
    });
    divisors.fold(1, |period: usize, divisor| {
        (period / period.gcd(&divisor)).saturating_mul(divisor)
    })
}

/// Whether each variable takes its value from just one other.
fn is_rotation(block: &Recurrence) -> bool {
    let reads_one = |step: &Term| {
        let mut read = block.state.iter().filter(|&&symbol| step.mentions(symbol));
        read.next()
            .is_some_and(|&symbol| step.linear_in(symbol).is_some())
            && read.next().is_none()
    };
    block.steps.iter().all(reads_one)
}
