//! Properties over random programs.

use quickcheck::Gen;

use super::read;
use crate::ir::{Program, lower, verify};
use crate::testing::program;
use crate::testing::random::{self, below, seeded};

/// Each strict spelling, with others that mean the same.
const SPELLINGS: &[(&str, &[&str])] = &[
    (" <- ", &["<-", " ← ", ":=", " = ", r" \leftarrow "]),
    (" != ", &["≠", " <> ", "/=", " =/= ", r"\neq "]),
    (" - ", &["-", " − ", "∸", " -· "]),
    ("X1", &["x", "x_1", "X_{1}", "X₁"]),
    ("GOTO", &["goto", "THEN GOTO", "Go To"]),
    (" DO", &["", " do", "\nDO", " begin"]),
    ("END", &["end", "OD", "done", "END LOOP"]),
    (
        "\n",
        &[
            ";\n",
            "; ",
            " (7)\n",
            "\r",
            " -- a note\n",
            " ; the next one\n",
            " /*\n*/\n",
        ],
    ),
];

fn respelled(text: &str, g: &mut Gen) -> String {
    let (mut rest, mut spelled) = (text, String::new());
    while let Some(next) = rest.chars().next() {
        let (length, spelling) = match SPELLINGS
            .iter()
            .find(|(strict, _)| rest.starts_with(strict))
        {
            Some((strict, others)) => (strict.len(), others[below(g, others.len())]),
            None => (next.len_utf8(), &rest[..next.len_utf8()]),
        };
        spelled.push_str(spelling);
        rest = &rest[length..];
    }
    spelled
}

/// The graph without its places in the text.
fn shape(program: &Program) -> String {
    let cfg = lower(program);
    let main = cfg.main();
    let operations: Vec<_> = main.graph.node_weights().map(|node| &node.op).collect();
    format!(
        "{operations:?} {:?} {:?}",
        main.graph.raw_edges(),
        main.signature.variables
    )
}

#[test]
fn spelling_does_not_change_the_graph() {
    let g = &mut seeded(1);
    for generate in [random::strict_s, random::strict_loop, random::strict_while] {
        for _ in 0..300 {
            let text = generate(g);
            let other = respelled(&text, g);
            assert_eq!(shape(&program(&other)), shape(&program(&text)), "{other}");
        }
    }
}

#[test]
fn damaged_programs_give_errors_or_sound_graphs() {
    let g = &mut seeded(2);
    let (mut refused, mut accepted) = (0, 0);
    for _ in 0..3_000 {
        let mut letters: Vec<_> = random::any(g).chars().chain(['\n']).collect();
        let (from, to) = (below(g, letters.len()), below(g, letters.len()));
        letters[to] = letters[from];
        match read(&String::from_iter(letters)) {
            Ok(parsed) => {
                assert_eq!(verify(&lower(&parsed.program)), Ok(()));
                accepted += 1;
            }
            Err(errors) => {
                assert!(errors.to_string().starts_with("error"));
                refused += 1;
            }
        }
    }
    assert!(refused > 300 && accepted > 300, "{refused} and {accepted}");
}
