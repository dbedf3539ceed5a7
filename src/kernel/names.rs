//! The names by which a certificate speaks of routines, loops and variables.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::certificate::{LoopId, RoutineId, Theorem};
use super::math::Side;
use crate::ir::{FunctionId, LoopForest, Routine};
use crate::syntax::is_reserved;

pub(crate) const PASS: &str = "pass";

/// Each variable's own name where that can be read back, and never the same name twice or [`PASS`].
pub(crate) fn variable_names(routine: &Routine) -> Vec<Arc<str>> {
    let mut taken = FxHashSet::from_iter([PASS.to_owned()]);
    let names = routine
        .signature
        .variables
        .iter()
        .enumerate()
        .map(|(index, name)| {
            let is_word = name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || c == '_');
            let mut name = if is_word {
                name.clone()
            } else {
                "v".to_owned()
            };
            while is_reserved(&name) || !taken.insert(name.clone()) {
                name += &format!("_{index}");
            }
            name.into()
        });
    names.collect()
}

/// Such as `left main` and `right function f`.
pub(super) fn routine_names(theorem: Theorem<'_>) -> Vec<(RoutineId, String)> {
    let routines = Side::BOTH.into_iter().flat_map(|side| {
        (0..)
            .zip(&theorem.program(side).routines)
            .map(move |(index, it)| (RoutineId(side, FunctionId(index)), it))
    });
    numbered(routines.map(|(id, routine)| {
        let side = if id.0 == Side::Left { "left" } else { "right" };
        let name = routine
            .signature
            .name
            .replace(|c: char| c.is_whitespace() || c.is_control(), "_");
        (
            id,
            if id == theorem.main(id.0) {
                format!("{side} main")
            } else {
                format!("{side} function {name}")
            },
        )
    }))
}

/// Such as `loop at line 4`.
pub(super) fn loop_names(theorem: Theorem<'_>, id: RoutineId) -> Vec<(LoopId, String)> {
    let routine = theorem.routine(id);
    let mut headers: Vec<_> = LoopForest::new(routine).headers().collect();
    headers.sort();
    numbered(headers.into_iter().map(|header| {
        (
            LoopId(id, header),
            format!("loop at line {}", routine.graph[header].span.line),
        )
    }))
}

/// Tells a name's later bearers from its first.
fn numbered<T>(names: impl Iterator<Item = (T, String)>) -> Vec<(T, String)> {
    let mut counts = FxHashMap::<String, usize>::default();
    let numbered = names.map(|(thing, name)| {
        match *counts
            .entry(name.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1)
        {
            1 => (thing, name),
            number => (thing, format!("{name}, number {number}")),
        }
    });
    numbered.collect()
}
