//! `simeq encode` and `simeq decode`.

use crate::support::{Folder, simeq};

const ENDLESS: &str = "[A] X <- X + 1\nIF X != 0 GOTO A\n";
const DECODED: &str = "[A1] X1 <- X1 + 1\n     IF X1 != 0 GOTO A1";

#[test]
fn a_number_is_read_in_every_form_that_is_printed() {
    let folder = Folder::with(&[("a.s", ENDLESS)]);
    let number = (2u128.pow(21) * 3u128.pow(46) - 1).to_string();
    folder.simeq("encode a.s").exits(0).prints(&number);
    folder.simeq("encode a.s --factored").prints("[21, 46] - 1");
    assert_eq!(
        folder.simeq("encode a.s --json").json()["number"],
        number.as_str()
    );
    for form in [&number, "[21, 46] - 1", "2^21*3^46 -1"] {
        simeq(&format!("decode {form}")).exits(0).prints(DECODED);
        folder.pipe(form, "decode -").exits(0).prints(DECODED);
    }
}

#[test]
fn a_long_number_is_factored() {
    let folder = Folder::with(&[("a.s", "[A4] Y <- Y + 1\n"), ("b.s", "[A9] Y <- Y + 1\n")]);
    folder.simeq("encode a.s").exits(0).prints("[196607] - 1");
    assert_eq!(
        folder.simeq("encode a.s --decimal").stdout.trim().len(),
        59_185
    );
    assert!(folder.simeq("encode a.s --json").json()["number"].is_null());
    folder
        .simeq("encode b.s --decimal")
        .exits(3)
        .stderr_has("1000000 digits");
}

#[test]
fn the_working_of_decode_is_still_a_program() {
    let working = simeq("decode 99 --working").stdout_has("2^2 * 3^0 * 5^2 - 1");
    Folder::with(&[])
        .pipe(&working.stdout, "encode -")
        .prints("99");
}

#[test]
fn whatever_changes_the_program_is_noted() {
    let folder = Folder::with(&[]);
    let notes = [
        ("Y++\nY <- Y", "`Y <- Y` has the number 0"),
        ("n++\nY++", "n is Z1"),
        ("Y <- 2", "is not strict S"),
    ];
    for (text, note) in notes {
        folder.pipe(text, "encode -").exits(0).stderr_has(note);
    }
    assert_eq!(folder.pipe("Y++", "encode -").prints("3").stderr, "");
    simeq("decode 0")
        .exits(0)
        .prints("")
        .stderr_has("empty program");
}

#[test]
fn bad_numbers_and_limits_have_their_statuses() {
    simeq("decode -5")
        .exits(2)
        .stderr_has("not the number of a program");
    simeq("decode [21,46]").exits(2).stderr_has("one less");
    simeq("decode 2305843009213693950 --timeout 300")
        .exits(3)
        .prints("")
        .stderr_has("prime factor");
    simeq("decode 255 --numbering compact").exits(2);
    Folder::with(&[])
        .pipe("ORACLE g(1)\nY <- g(X)", "encode -")
        .exits(2)
        .stderr_has("oracle");
}
