//! Which of a student's texts answers each exercise.

use super::Sheet;
use super::job::{Marks, job};
use super::pieces::Piece;
use crate::course::Depth;

/// A text is taken for an answer to an exercise if it is right on this percentage of the samples.
const ALIKE: usize = 50;

/// The piece that answers an exercise.
#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub piece: &'a Piece<'a>,
    pub is_guess: bool,
}

pub(super) fn has_text_for(pieces: &[Piece<'_>], exercise: usize) -> bool {
    pieces
        .iter()
        .any(|it| it.exercise == Some(exercise) && it.work.is_ok())
}

fn likeness(piece: &Piece<'_>, exercise: usize, glances: &Marks<'_>) -> Option<usize> {
    Some(
        glances
            .get(&job(piece, exercise, Depth::Glance)?)?
            .glance
            .as_ref()?
            .likeness(),
    )
}

/// An exercise with no answer that a piece seems right for, while it is not for the one it names.
pub(super) fn other_fit(
    piece: &Piece<'_>,
    all: &[Piece<'_>],
    sheet: &Sheet,
    glances: &Marks<'_>,
) -> Option<usize> {
    let fits = |exercise| likeness(piece, exercise, glances) == Some(100);
    (!fits(piece.exercise?)).then_some(())?;
    (0..sheet.exercises.len()).find(|&it| !has_text_for(all, it) && fits(it))
}

/// For each exercise, the latest program that is named for it, or else the text most like it.
pub(super) fn choose<'a>(
    pieces: &'a [Piece<'a>],
    sheet: &Sheet,
    glances: &Marks<'a>,
) -> Vec<Option<Choice<'a>>> {
    let likeness = |piece, exercise| likeness(piece, exercise, glances);
    // Of several that are named for one exercise, some may answer others.
    let is_misnamed = |piece: &'a Piece<'a>| {
        let mut rivals = pieces
            .iter()
            .filter(|it| it.exercise == piece.exercise && it.work.is_ok());
        other_fit(piece, pieces, sheet, glances).is_some()
            && rivals.any(|it| other_fit(it, pieces, sheet, glances).is_none())
    };
    let named = |exercise| {
        let candidates = pieces
            .iter()
            .filter(|it| it.exercise == Some(exercise) && !is_misnamed(it));
        let best = candidates.max_by_key(|it| {
            (
                it.work.is_ok(),
                likeness(it, exercise).is_some(),
                it.file.time(),
                likeness(it, exercise),
            )
        });
        best.map(|piece| Choice {
            piece,
            is_guess: false,
        })
    };
    let mut choices: Vec<_> = (0..sheet.exercises.len()).map(named).collect();
    let is_helper = |piece: &Piece<'_>| {
        let callers = pieces.iter().flat_map(|caller| {
            (0..sheet.exercises.len())
                .filter_map(|it| glances.get(&job(caller, it, Depth::Glance)?))
        });
        callers
            .flat_map(|it| &it.glance)
            .any(|it| it.uses.iter().any(|it| it == piece.file.program_name()))
    };
    let mut free: Vec<_> = pieces
        .iter()
        .filter(|it| (it.exercise.is_none() || is_misnamed(it)) && !it.is_blank())
        .collect();
    loop {
        let open: Vec<_> = (0..choices.len())
            .filter(|&it| choices[it].is_none_or(|it| it.piece.work.is_err()))
            .collect();
        let pairs = free.iter().flat_map(|&piece| {
            open.iter()
                .filter_map(move |&it| Some((likeness(piece, it)?, piece, it)))
        });
        let pairs: Vec<_> = pairs
            .filter(|&(likeness, piece, _)| likeness == 100 || !is_helper(piece))
            .collect();
        let best = pairs
            .iter()
            .rev()
            .max_by_key(|(likeness, piece, _)| (*likeness, piece.file.time()));
        // With one exercise and one file left, each is taken for the other.
        let last = match (&open[..], &free[..]) {
            _ if open.len() == 1 && pairs.len() == 1 => {
                best.map(|&(_, piece, exercise)| (piece, exercise))
            }
            (&[exercise], &[piece]) if choices.len() == 1 && choices[0].is_none() => {
                Some((piece, exercise))
            }
            _ => None,
        };
        let Some((piece, exercise)) = best
            .filter(|it| it.0 >= ALIKE)
            .map(|&(_, piece, exercise)| (piece, exercise))
            .or(last)
        else {
            return choices;
        };
        choices[exercise] = Some(Choice {
            piece,
            is_guess: choices.len() > 1 || pieces.len() > 1,
        });
        free.retain(|it| !std::ptr::eq(*it, piece));
    }
}
