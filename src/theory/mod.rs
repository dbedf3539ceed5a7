//! What programs compute, their numberings, and the constructions built on those.

mod explain;
mod guess;

pub(crate) use explain::{Explanation, Table, Totality, explain};
