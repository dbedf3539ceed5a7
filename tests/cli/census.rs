//! `simeq census`.

use crate::support::{Folder, simeq};

const CENSUS: &str = "census --language while --size 2 --patience 300";

fn shard(part: &str) -> String {
    simeq(&format!("{CENSUS} --shard {part}")).exits(0).stdout
}

#[test]
fn merged_shards_print_what_one_run_does() {
    let whole = simeq(CENSUS).exits(0).stdout;
    let lines: Vec<serde_json::Value> = whole
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(lines.last().unwrap()["programs"], 1 + 22 + 684);
    let folder = Folder::with(&[("a", &shard("3/3")), ("b", &(shard("1/3") + &shard("2/3")))]);
    folder
        .simeq("census --merge a b --patience 300")
        .exits(0)
        .prints(&whole);
}

#[test]
fn shards_that_are_not_the_whole_are_refused() {
    let (first, second) = (shard("1/2"), shard("0/2"));
    let without_line = |skipped: usize| {
        let lines = second.split_inclusive('\n').enumerate();
        lines
            .filter(|&(index, _)| index != skipped)
            .map(|(_, line)| line)
            .collect::<String>()
    };
    let faults = [
        (String::new(), "shard 2/2 is missing"),
        (first.clone(), "shard 1/2 is given twice"),
        (without_line(0), "first line"),
        (without_line(1), "do not add up"),
        (
            without_line(second.lines().count() - 1),
            "ends before its last line",
        ),
        (second.replace("while", "loop"), "another census"),
        ("Y <- X\n".to_owned(), "b:1: this is no line"),
    ];
    for (text, complaint) in faults {
        let folder = Folder::with(&[("a", &first), ("b", &text)]);
        folder
            .simeq("census --merge a b")
            .exits(2)
            .prints("")
            .stderr_has(complaint);
    }
}

#[test]
fn bad_usage_and_the_deadline_have_their_statuses() {
    for flags in [
        "--shard 3/2",
        "--shard 0/0",
        "--shard 1",
        "--arity 0",
        "--shard 1/2 --table",
    ] {
        simeq(&format!("{CENSUS} {flags}")).exits(2);
    }
    simeq("census --language s").exits(2);
    simeq("census --language s --size 30 --timeout 0.3")
        .exits(3)
        .stderr_has("--timeout");
}
