//! What a census is asked, and the lines of its answer.

use serde::{Deserialize, Serialize, Serializer};

/// The strict languages that can be enumerated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Family {
    S,
    Loop,
    While,
    Pr,
    Mu,
}

/// Which programs are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Scope {
    pub language: Family,
    /// The largest size.
    pub size: usize,
    pub arity: usize,
}

/// Programs of one size that are proved to compute one function.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub size: usize,
    /// The place of the first of them among all the programs of this size.
    pub index: u64,
    /// The text of that one.
    pub program: String,
    pub programs: u64,
}

/// One line of a census.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(crate) enum Record {
    Function(Function),
    Size {
        size: usize,
        #[serde(flatten)]
        counts: Counts,
    },
    Summary {
        #[serde(flatten)]
        scope: Scope,
        #[serde(flatten)]
        counts: Counts,
        programs_by_function: Vec<u64>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Function {
    /// Counted from 1.
    pub id: usize,
    /// That of its first program, which no shorter one is proved equivalent to.
    pub size: usize,
    pub program: String,
    #[serde(rename = "function")]
    pub formula: Option<String>,
    #[serde(rename = "total", serialize_with = "yes_no_or_unknown")]
    pub is_total: Option<bool>,
    pub undefined_at: Option<Vec<String>>,
    pub values: Vec<String>,
    /// An earlier function from which it was not told apart.
    pub perhaps_same_as: Option<usize>,
    pub agrees_up_to: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Counts {
    pub programs: u64,
    pub total: u64,
    pub partial: u64,
    pub undecided: u64,
    /// How many are proved to be different from one another.
    pub functions: usize,
    /// How many more there may be.
    pub unproved: usize,
}

impl Counts {
    pub(super) fn add_programs(&mut self, function: &Function, programs: u64) {
        self.programs += programs;
        *match function.is_total {
            Some(true) => &mut self.total,
            Some(false) => &mut self.partial,
            None => &mut self.undecided,
        } += programs;
    }

    pub(super) fn add_function(&mut self, function: &Function) {
        match function.perhaps_same_as {
            None => self.functions += 1,
            Some(_) => self.unproved += 1,
        }
    }
}

fn yes_no_or_unknown<S: Serializer>(
    answer: &Option<bool>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(answer.map_or("unknown", |yes| if yes { "yes" } else { "no" }))
}
