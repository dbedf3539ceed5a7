//! Repeats in one jump a cycle that is seen at run time.
//!
//! 1. [`watch`] runs a hot loop slowly, until its [`history`] shows the same stretch twice.
//! 2. [`trace`] executes that stretch once more, on symbols. It gives a path: guards under which
//!    the code goes the same way, and what it then does to the variables.
//! 3. [`solve`] turns the path into a [`rule`], which says for any state how many times in a row
//!    the path is taken, and what the state is after that.
//!
//! A stretch may itself hold jumps, so rules nest as deep as loops do, whatever the shape of the
//! graph. The values of the run only choose among sound derivations: a rule is true in every
//! state, and its guards are checked at every use.

mod calls;
mod flatten;
mod growth;
mod guard;
mod history;
mod linear;
mod rule;
mod series;
mod shortcut;
mod solve;
mod state;
mod trace;
mod watch;

pub(super) use rule::Rules;
pub(super) use shortcut::Shortcuts;
pub(super) use state::State;
