use std::time::Duration;

use super::*;
use crate::summary::{Analysis, Steps};
use crate::testing::graph;

fn attempt_within(left: &str, right: &str, deadline: &Deadline) -> Attempt {
    let summary = |text| {
        let cfg = graph(text).simplified();
        Analysis::new(&cfg, Steps::Ignore, deadline).function(cfg.main)
    };
    let (Some(left), Some(right)) = (summary(left), summary(right)) else {
        return Attempt::Stuck;
    };
    prove(
        &left,
        &right,
        &Cond::always(),
        &smt::Solver::new(),
        deadline,
    )
}

#[test]
#[ignore]
fn batch() {
    let seconds: f64 = std::env::var("SECS").map_or(1.0, |s| s.parse().unwrap());
    let (mut proved, mut all) = (0, 0);
    for line in std::fs::read_to_string(std::env::var("LIST").unwrap())
        .unwrap()
        .lines()
    {
        let (left, right) = line.split_once(' ').unwrap();
        let start = std::time::Instant::now();
        let [l, r] = [left, right].map(|p| std::fs::read_to_string(p).unwrap());
        let attempt = attempt_within(&l, &r, &Deadline::after(Duration::from_secs_f64(seconds)));
        all += 1;
        proved += usize::from(matches!(attempt, Attempt::Proved(_)));
        let text = match &attempt {
            Attempt::Proved(m) => format!("Proved {m}"),
            other => format!("{other:?}"),
        };
        println!(
            "{} {} {:.0?} {text}",
            left.rsplit('/').next().unwrap(),
            right.rsplit('/').next().unwrap(),
            start.elapsed()
        );
    }
    println!("{proved} of {all}");
}
