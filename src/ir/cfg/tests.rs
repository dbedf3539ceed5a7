use std::time::Duration;

use petgraph::algo::tarjan_scc;
use petgraph::visit::NodeFiltered;

use super::*;
use crate::limit::Deadline;
use crate::run::{Limits, Outcome, Stepper};
use crate::testing::{graph, random};

/// Holds the loops among `nodes` against their definition as strongly connected parts.
fn assert_loops(routine: &Routine, forest: &LoopForest, header: Option<NodeId>, nodes: &[NodeId]) {
    let inside =
        NodeFiltered::from_fn(&*routine.graph, |n| nodes.contains(&n) && Some(n) != header);
    let parts = tarjan_scc(&inside);
    assert_eq!(parts.len(), forest.members(header).len());
    for mut part in parts {
        let first = *part.iter().min_by_key(|&&node| forest.rank(node)).unwrap();
        let is_cycle = part.len() > 1 || routine.graph.contains_edge(first, first);
        assert_eq!(
            (forest.is_header(first), forest.parent(first)),
            (is_cycle, header)
        );
        if is_cycle {
            let mut found = forest.nodes(first);
            found.sort();
            part.sort();
            assert_eq!(found, part);
            assert_loops(routine, forest, Some(first), &part);
        }
    }
}

#[test]
fn loops_are_the_nested_strongly_connected_parts() {
    let mut g = random::seeded(1);
    for _ in 0..400 {
        let cfg = graph(&random::strict_s(&mut g));
        let forest = LoopForest::new(cfg.main());
        assert_loops(cfg.main(), &forest, None, forest.order());
    }
}

#[test]
fn simplifying_keeps_values_and_steps() {
    let mut g = random::seeded(2);
    let limits = Limits::until(Deadline::after(Duration::from_secs(600))).with_max_work(1000);
    for _ in 0..500 {
        let (text, inputs) = (random::any(&mut g), random::inputs(&mut g, 3));
        let cfg = graph(&text);
        let [before, after] =
            [&cfg, &cfg.simplified()].map(|cfg| Stepper::new(cfg, &inputs, &limits).run());
        match before.outcome {
            Outcome::Halted(_) => assert_eq!(before, after, "{text}"),
            Outcome::Undefined(_) => {
                assert!(!matches!(after.outcome, Outcome::Halted(_)), "{text}")
            }
            Outcome::Unknown(_) => {}
        }
    }
}

#[test]
fn the_goto_idiom_makes_no_false_loop() {
    let cfg = graph("[A] Z <- Z + 1\nIF Z != 0 GOTO E\nIF X != 0 GOTO A").simplified();
    assert_eq!(LoopForest::new(cfg.main()).headers().count(), 0);
}

#[test]
fn arity_is_the_highest_input_that_may_be_read() {
    assert_eq!(graph("X3 <- 0\nY <- X3 + X2").arity(), 2);
    assert_eq!(graph("IF X1 != 0 GOTO A\nX3 <- 0\n[A] Y <- X3").arity(), 3);
    assert_eq!(graph("Y <- 1").arity(), 1);
}

#[test]
fn moving_the_expressions_gives_the_same_graph_as_copying_them() {
    for seed in 0..200 {
        let text = random::any(&mut random::seeded(seed));
        let program: crate::ir::Program = text.parse().unwrap();
        let copied = format!("{:?}", super::lower(&program));
        assert_eq!(format!("{:?}", super::lower_owned(program)), copied);
    }
}

#[test]
fn deep_nesting_is_analysed_within_the_allowed_work() {
    let nest = "LOOP X\n".repeat(1990) + "Y++\nZ2++\n" + &"END\n".repeat(1990);
    let cfg = graph(&(nest + "IF Z != 0 GOTO E")).simplified();
    let ops = || cfg.main().graph.node_weights().map(|node| &node.op);
    assert_eq!(ops().filter(|op| **op == super::Op::Skip).count(), 2);
}
