//! Keeps the manual's pages on the languages true.

use super::{all_give, read};
use crate::syntax::{Convention, Macro, NoFiles, ReadOptions, parse, prelude};

const PAGE: &str = concat!(
    include_str!("../../../docs/languages.md"),
    include_str!("../../../docs/languages/davis.md"),
    include_str!("../../../docs/languages/schoening.md"),
    include_str!("../../../docs/languages/recursive.md"),
    include_str!("../../../docs/languages/machines.md"),
    include_str!("../../../docs/languages/macros.md"),
    include_str!("../../../docs/languages/prelude.md"),
    include_str!("../../../docs/languages/spellings.md"),
    include_str!("../../../docs/languages/conventions.md"),
    include_str!("../../../docs/languages/s-emulator.md"),
);

/// Each example starts with its values, as in `# 3 4 => 12, 0 0 => 0`.
#[test]
fn the_examples_give_their_values() {
    let examples: Vec<_> = PAGE
        .split("```simeq\n")
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .collect();
    assert!(examples.len() > 10);
    for example in examples {
        assert_eq!(read(example).unwrap().warnings.to_string(), "");
        for case in example
            .lines()
            .next()
            .unwrap()
            .trim_start_matches("# ")
            .split(", ")
        {
            let (inputs, expected) = case.split_once(" => ").unwrap();
            let inputs: Vec<_> = inputs
                .split(' ')
                .map(|input| input.parse().unwrap())
                .collect();
            all_give(&inputs, expected, &[example]);
        }
    }
}

#[test]
fn the_error_is_a_real_one() {
    let errors = parse(
        "example.s",
        "Y <- gdc(X1, X2)",
        &ReadOptions::default(),
        &NoFiles,
    )
    .unwrap_err();
    assert!(PAGE.contains(&errors.to_string()), "{errors}");
}

#[test]
fn every_macro_and_prelude_function_is_listed() {
    let names = prelude::names()
        .map(|name| format!("`{name}("))
        .chain(Convention::all().map(|it| format!("`{it}`")))
        .chain(Macro::ALL.map(|kind| format!("`{kind}`")));
    assert_eq!(
        names
            .filter(|name| !PAGE.contains(name))
            .collect::<Vec<_>>(),
        [""; 0]
    );
}
