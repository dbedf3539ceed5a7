//! `simeq construct`. The tour in the manual runs each construction too.

use crate::support::{Folder, simeq};

#[test]
fn the_universal_program_is_not_upset_by_the_files_beside_it() {
    let neighbours = ["l.s", "r.s", "p.s", "elem.s", "lt.s"].map(|name| (name, "Y <- 7"));
    let folder = Folder::with(&neighbours);
    folder
        .simeq("construct universal --arity 2 -o u.s")
        .exits(0)
        .prints("");
    let number = folder
        .pipe("[A] X2--\nY++\nIF X2 != 0 GOTO A", "encode -")
        .stdout;
    folder
        .simeq(&format!("run u.s 9 4 {number} --timeout 300"))
        .exits(0)
        .prints("4");
}

#[test]
fn ackermann_agrees_with_each_level() {
    let folder = Folder::with(&[]);
    folder.simeq("construct ackermann -o a.while").exits(0);
    for n in 0..=4 {
        folder
            .simeq(&format!("construct hyper {n} -o f.loop"))
            .exits(0);
        folder.write("level.s", format!("Y <- a({n}, X1, X2)"));
        folder
            .simeq("check level.s f.loop --bound 2 --timeout 300")
            .exits(0)
            .stdout_has("agree");
    }
}

#[test]
fn smn_takes_in_the_files_that_are_called() {
    let folder = Folder::with(&[
        ("lib/f.s", "Y <- twice(a) + b"),
        ("lib/twice.pr", "f(x) = 2 * x"),
    ]);
    folder
        .simeq("construct smn lib/f.s 5 --inputs a,b -o g.s")
        .exits(0);
    folder.simeq("run g.s 10 999").prints("25");
    folder
        .simeq("construct smn lib/twice.pr 1 2")
        .exits(2)
        .stderr_has("arity is 1");
}

#[test]
fn a_fixed_point_keeps_its_number_with_other_line_endings() {
    let folder = Folder::with(&[]);
    folder.write(
        "q.while",
        simeq("construct quine").stdout.replace('\n', "\r\n"),
    );
    let number = folder
        .simeq("encode q.while --numbering compact")
        .exits(0)
        .stdout;
    folder.simeq("run q.while --timeout 300").prints(&number);
}

#[test]
fn the_largest_sizes_can_be_read_back() {
    let folder = Folder::with(&[]);
    folder.simeq("construct hyper 1999 -o f.loop").exits(0);
    folder.simeq("run f.loop 5 0 --timeout 300").prints("1");
    folder
        .simeq("construct stp --arity 10000 -o stp.loop")
        .exits(0);
    folder.simeq("run stp.loop --timeout 300").prints("1");
    simeq("construct hyper 2000").exits(2);
    simeq("construct universal --arity 10001").exits(2);
}
