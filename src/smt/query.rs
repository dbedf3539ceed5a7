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
    /// No model, but the assertions that a refutation needs.
    Core(Attempt),
}

pub(super) enum Reply {
    /// What was wanted, as SMT-LIB.
    Sat(Vec<String>),
    Unsat,
    /// Unsatisfiable, by the assertions at these places.
    Core(Vec<usize>),
    Unknown,
}

/// One way of going at a script. Where products are concerned, Z3 mostly succeeds soon or never,
/// so several short attempts do better than a long one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    /// Whether the script has products of unknowns.
    pub multiplies: bool,
    /// In Z3's own units of work, which are the same on every machine.
    pub effort: u32,
    pub seed: u32,
}

impl Attempt {
    /// Ever longer attempts.
    pub fn in_order(first_effort: u32) -> impl Iterator<Item = Self> {
        (0..32).map(move |seed| {
            let multiplies = seed % 3 > 0;
            // Without products, a unit of effort takes much less time.
            let factor = (if multiplies { 1 } else { 8 }) << (seed / 3);
            Self {
                multiplies,
                effort: first_effort.saturating_mul(factor),
                seed,
            }
        })
    }
}
