//! Instances of the rules about sums and searches, and the indices to try in them.

use super::*;

impl Pool<'_, '_> {
    pub(super) fn sum_rules(&mut self, sum: &Math, terms: &[Math]) {
        let bound = &sum.operands()[0];
        let sums = terms
            .iter()
            .filter(|it| it.head() == sum.head() && *it != sum);
        let (relatives, strangers): (Vec<_>, Vec<_>) =
            sums.partition(|it| it.operands()[1] == sum.operands()[1]);
        let gap =
            |other: &Math| Linear::hopeful(bound).minus(&Linear::hopeful(&other.operands()[0]));
        let (near, far): (Vec<_>, Vec<_>) = relatives
            .into_iter()
            .partition(|it| gap(it).terms.is_empty());
        let is_lowest = near.iter().all(|it| gap(it).constant < 0);
        if self.round == 1
            || !is_lowest
            || near.is_empty()
            || self.signature(bound).iter().all(|&it| it < Some(3))
        {
            self.cite("unfold", vec![sum.clone()]);
        }
        if bound.as_number().is_some() {
            return;
        }
        let mut starts: Vec<_> = far
            .iter()
            .map(|it| it.operands()[0].clone())
            .filter(|it| it.as_number().is_none())
            .take(2)
            .collect();
        let is_longest = near.iter().all(|it| gap(it).constant > 0);
        if self.round == 2 {
            starts.extend(
                starts
                    .first()
                    .filter(|_| is_longest)
                    .map(|start| plus(start, 1)),
            );
            // A count that is known may rest on its first and last summands alone.
            starts.extend((starts.is_empty() && is_lowest && !is_longest).then(Math::one));
        }
        if self.round <= 2 && (is_longest || near.len() < 2 || starts.contains(&Math::one())) {
            starts
                .into_iter()
                .for_each(|start| _ = self.cite("stretch", vec![sum.clone(), start]));
        }
        let is_first = self.round == 1;
        for (other, skipped) in strangers
            .into_iter()
            .filter(|_| is_first)
            .flat_map(|it| [(it, 0u8), (it, 1)])
        {
            let mut agree = |at: u8| {
                self.signature(&sum.body_at(&Math::number(at + skipped)))
                    == self.signature(&other.body_at(&Math::number(at)))
            };
            let twin = Instance {
                name: "shift",
                arguments: vec![other.clone(), sum.clone(), Math::zero()],
            };
            if (0..6).all(&mut agree) && !self.samples.is_empty() && !self.cited.contains(&twin) {
                let is_as_long = Linear::hopeful(bound)
                    .minus(&Linear::hopeful(&other.operands()[0]))
                    .terms
                    .is_empty();
                let other = if is_as_long {
                    other.rebound(Binder::Sum, &plus(bound, -i64::from(skipped)))
                } else {
                    other.clone()
                };
                self.cite("shift", vec![sum.clone(), other, Math::number(skipped)]);
            }
        }
    }

    pub(super) fn try_indices(&mut self, exists: &Math, terms: &[Math]) {
        let bound = &exists.operands()[0];
        let least = exists.rebound(Binder::Least, bound);
        let pattern = exists.pattern().0;
        let relatives = terms.iter().filter(|it| {
            matches!(it.head(), Head::Binder(Binder::Exists | Binder::Least))
                && it.operands() != exists.operands()
                && it.pattern().0 == pattern
        });
        let mut indices: Vec<_> = relatives
            .filter(|it| !self.fruitless.contains(it))
            .map(|it| it.rebound(Binder::Least, &it.operands()[0]))
            .take(3)
            .collect();
        indices.extend(self.like_the_witness(exists, terms));
        // Where one search is for what is left, its witness is next to the other's.
        let is_of_the_rest =
            |it: &&Math| self.round == 1 && is_binder(it) && it.pattern().1 != least.pattern().1;
        let shifted = indices.iter().take(2).filter(is_of_the_rest);
        indices.extend(
            shifted
                .flat_map(|it| [plus(it, 1), plus(it, -1)])
                .collect::<Vec<_>>(),
        );
        indices.push(plus(bound, -1));
        indices.extend(self.matching_the_body(exists, terms));
        indices
            .extend((self.round > 1 && !self.fruitless.contains(exists)).then(|| plus(&least, -1)));
        let mut room = MAX_INDICES;
        for index in indices.into_iter().filter(|index| *index != least) {
            room -= usize::from(
                room > 0
                    && self.cite(
                        "least",
                        vec![exists.clone(), Linear::hopeful(&index).natural()],
                    ),
            );
        }
    }

    /// The indices at which a part of the body is one of the terms.
    fn matching_the_body(&mut self, exists: &Math, terms: &[Math]) -> Vec<Math> {
        let index = Math::from(Symbol::Local(0));
        let has_index = |math: &Math| contains(math, &index);
        let least = exists.rebound(Binder::Least, &exists.operands()[0]);
        let (body, mut found) = (hopefully(&spelled_out(&exists.body_at(&index))), Vec::new());
        let patterns = body.parts().filter(|it| {
            it.is_closed()
                && has_index(it)
                && matches!(
                    it.head(),
                    Head::Call(_) | Head::Operator(Mul | Div | Rem | Pow)
                )
        });
        let patterns: Vec<_> = patterns.collect();
        for (term, pattern) in terms
            .iter()
            .flat_map(|term| patterns.iter().map(move |it| (term, it)))
            .filter(|(term, it)| it.head() == term.head())
        {
            let (open, closed): (Vec<_>, Vec<_>) = pattern
                .operands()
                .iter()
                .zip(term.operands())
                .partition(|(it, _)| has_index(it));
            let (operand, value) = open[0];
            let mut rest = Linear::hopeful(operand);
            let weight = rest.remove(&index);
            let is_linear = weight.abs() == 1 && !rest.terms.iter().any(|(it, _)| has_index(it));
            if is_linear
                && value.as_number().is_none()
                && closed.into_iter().all(|(a, b)| self.look_equal(a, b))
            {
                let value = Linear::hopeful(value);
                let solution = if weight == 1 {
                    value.minus(&rest)
                } else {
                    rest.minus(&value)
                };
                // Its own neighbours would lead on to theirs for ever.
                found.extend(
                    solution
                        .terms
                        .iter()
                        .all(|(it, _)| *it != least)
                        .then(|| solution.natural()),
                );
            }
        }
        found
    }

    /// The terms, and differences of two, that in real runs are the search's witness or next to it.
    fn like_the_witness(&mut self, exists: &Math, terms: &[Math]) -> Vec<Math> {
        let holds = self.signature(exists);
        let witnesses = self.signature(&exists.rebound(Binder::Least, &exists.operands()[0]));
        let rows: Vec<_> = (0..holds.len())
            .filter(|&row| holds[row] == Some(1))
            .collect();
        let column = |values: &[Option<u64>]| {
            rows.iter()
                .map(|&row| values[row].map(i128::from))
                .collect::<Option<Vec<_>>>()
        };
        let Some(witnesses) =
            column(&witnesses).filter(|it| it.iter().any(|witness| *witness != it[0]))
        else {
            return Vec::new();
        };
        let is_other = |term: &&Math| {
            !term
                .parts()
                .any(|it| is_binder(it) && it.operands()[1] == exists.operands()[1])
        };
        let quotients: Vec<_> = terms
            .iter()
            .filter_map(Math::as_operation)
            .filter(|(it, ..)| *it == Rem)
            .map(|(_, a, b)| a.with(Div, b))
            .take(4)
            .collect();
        let atoms = quotients
            .iter()
            .chain(terms)
            .filter(|it| !it.is_statement() && *it.head() != Head::Operator(Sub))
            .filter(is_other)
            .take(40);
        let atoms: Vec<_> = atoms
            .filter_map(|atom| Some((atom, column(&self.signature(atom))?)))
            .collect();
        let offset = |value: &dyn Fn(usize) -> i128| {
            let offset = witnesses[0] - value(0);
            (offset.abs() <= 3 && (0..rows.len()).all(|row| witnesses[row] - value(row) == offset))
                .then_some(offset as i64)
        };
        let mut seen = FxHashSet::default();
        let near = atoms
            .iter()
            .filter_map(|(atom, values)| Some(plus(atom, offset(&|row| values[row])?)));
        let mut found: Vec<_> = near.filter(|it| seen.insert(it.clone())).take(3).collect();
        if found.is_empty() {
            let pairs = atoms
                .iter()
                .flat_map(|one| atoms.iter().map(move |other| (one, other)));
            let differences = pairs.filter_map(|((a, above), (b, below))| {
                Some(plus(a, offset(&|row| above[row] - below[row])?).with(Sub, b))
            });
            found.extend(differences.take(2));
        }
        found
    }
}
