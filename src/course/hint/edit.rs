//! A change to a few lines of a text.

use std::ops::Range;

/// How unlikely it is that a change undoes a student's slip. Only the order matters.
pub(super) type Cost = u32;

/// A repair changes no more lines than this.
const MAX_LINES: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Splice {
    /// The line that it is in, or in front of.
    pub line: usize,
    pub range: Range<usize>,
    pub text: String,
    pub kind: SpliceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum SpliceKind {
    Change,
    Insertion,
    Deletion,
}

#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub cost: Cost,
    /// In the order of the text, and apart from each other.
    pub splices: Vec<Splice>,
}

impl Edit {
    pub fn new(cost: Cost, splices: impl IntoIterator<Item = Splice>) -> Self {
        let mut splices: Vec<_> = splices.into_iter().collect();
        splices.sort_by_key(|it| (it.range.start, it.range.end));
        Self { cost, splices }
    }

    /// Both at once, unless they overlap or change too much.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let both = Self::new(
            self.cost + other.cost,
            self.splices.iter().chain(&other.splices).cloned(),
        );
        let are_apart = both
            .splices
            .windows(2)
            .all(|it| it[0].range.end <= it[1].range.start);
        let mut changed: Vec<_> = both
            .splices
            .iter()
            .filter(|it| it.kind != SpliceKind::Insertion)
            .map(|it| it.line)
            .collect();
        changed.dedup();
        (are_apart && changed.len() + both.count(SpliceKind::Insertion) <= MAX_LINES)
            .then_some(both)
    }

    pub fn count(&self, kind: SpliceKind) -> usize {
        self.splices.iter().filter(|it| it.kind == kind).count()
    }

    pub fn lines(&self) -> Vec<usize> {
        let mut lines: Vec<_> = self.splices.iter().map(|it| it.line).collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    pub fn applied_to(&self, text: &str) -> String {
        spliced(text, 0..text.len(), &self.splices)
    }
}

/// A part of a text, with these splices of that part made.
pub(super) fn spliced<'a>(
    text: &str,
    part: Range<usize>,
    splices: impl IntoIterator<Item = &'a Splice>,
) -> String {
    let (mut result, mut copied) = (String::with_capacity(part.len() + 32), part.start);
    for splice in splices {
        result += &text[copied..splice.range.start];
        result += &splice.text;
        copied = splice.range.end;
    }
    result + &text[copied..part.end]
}
