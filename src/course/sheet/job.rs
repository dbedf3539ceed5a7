//! One text to hold against one exercise.

use rustc_hash::FxHashMap;

use super::pieces::Piece;
use super::reading::Work;
use crate::course::{Depth, Mark};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Job<'a> {
    pub exercise: usize,
    pub work: &'a Work,
    pub depth: Depth,
}

pub(super) type Marks<'a> = FxHashMap<Job<'a>, Mark>;

pub(super) fn job<'a>(piece: &'a Piece<'_>, exercise: usize, depth: Depth) -> Option<Job<'a>> {
    Some(Job {
        exercise,
        work: piece.work.as_ref().ok()?,
        depth,
    })
}
