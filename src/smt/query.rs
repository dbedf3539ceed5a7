//! What the solver is asked and what it answers, as SMT-LIB text.

/// SMT-LIB declarations and assertions, and what to read from their model.
pub(super) struct Query {
    pub script: String,
    pub wanted: Wanted,
}

pub(super) enum Wanted {
    /// The values of these integer constants.
    Values(Vec<String>),
    /// For Horn clauses: a formula over `a0`, `a1`, … for each relation, given with its arity.
    Relations(Vec<(String, usize)>),
}

pub(super) enum Reply {
    /// What was wanted, as SMT-LIB.
    Sat(Vec<String>),
    Unsat,
    Unknown,
}
