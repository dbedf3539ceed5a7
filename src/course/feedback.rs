//! What a student is told of a mark. It never has the reference's text or formula in it.

use serde::{Deserialize, Serialize};

use super::Mark;
use super::mark::{Difference, ERROR, MISSING};
use crate::check::Verdict;

/// Each level has all that those before it have.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Feedback {
    Verdict,
    #[default]
    Counterexample,
    /// On which inputs it is wrong, and which lines to look at.
    Lines,
    /// The change to those lines.
    Fix,
}

impl Feedback {
    pub fn has_hints(self) -> bool {
        self >= Self::Lines
    }

    /// Whole lines.
    pub fn on(self, mark: &Mark) -> String {
        let row = &mark.row;
        let mut text = match (&row.counterexample, &row.bound) {
            _ if row.is(Verdict::Equivalent) => "Right, and that is proved.\n".to_owned(),
            (_, Some(bound)) if row.is(Verdict::Agree) => {
                format!("Right on all inputs up to {bound}.\n")
            }
            (Some(_), _) if self == Self::Verdict => "Wrong on at least one input.\n".to_owned(),
            (Some(difference), _) => format!("Wrong: {difference}.\n"),
            _ if row.verdict == MISSING => "Nothing was found for this exercise.\n".to_owned(),
            _ if row.verdict == ERROR => format!("Not checked: {}.\n", row.note),
            _ => "Undecided: it was shown neither to be right nor to be wrong.\n".to_owned(),
        };
        if self.has_hints() {
            text += &mark.hint.in_words(self == Self::Fix);
        }
        text.extend(
            mark.remarks
                .iter()
                .map(|remark| format!("Note: {remark}.\n")),
        );
        text
    }
}

/// Such as `on input (1, 1) it gives 2, and should give 1`.
impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const MOST_SHOWN: usize = 20;
        let shown = self
            .inputs
            .iter()
            .take(MOST_SHOWN)
            .map(|it| super::table::shortened(it));
        let inputs =
            Vec::from_iter(shown.chain((self.inputs.len() > MOST_SHOWN).then(|| "…".to_owned())));
        match &inputs[..] {
            [only] => write!(f, "on input {only}")?,
            all => write!(f, "on input ({})", all.join(", "))?,
        }
        let [expected, got] = [&self.left, &self.right].map(|it| super::table::shortened(it));
        match (&*got, &*expected) {
            ("undefined", _) => write!(f, " it never halts, and should give {expected}"),
            (_, "undefined") => write!(f, " it gives {got}, and should never halt"),
            _ => write!(f, " it gives {got}, and should give {expected}"),
        }
    }
}
