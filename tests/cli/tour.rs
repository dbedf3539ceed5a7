//! The manual's tour of the theory.

use crate::support::assert_examples;

#[test]
fn every_command_prints_what_is_shown() {
    assert_examples("docs/theory.md", 30);
}
