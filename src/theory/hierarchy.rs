//! The classes of a program: what its text shows, and what is proved of its function.

use petgraph::visit::EdgeRef;

use super::Totality;
use crate::formula::Formula;
use crate::ir::{
    Cfg, Expr, FunctionId, Language, LoopForest, NodeId, Op, Operator, Origin, Routine,
};
use crate::limit::Deadline;
use crate::summary::{Analysis, Steps};

const MAX_BOUNDS_SHOWN: usize = 8;

pub(crate) struct Classes {
    /// Of the main function, as it is written.
    pub shape: Shape,
    /// Whether the text has calls or arithmetic, which stand for further loops.
    pub hides_loops: bool,
    /// The smallest class that the function is proved to be in.
    pub function: Class,
    pub evidence: String,
    /// What is proved about each loop whose bound the text does not give.
    pub bounds: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    StraightLine,
    ForwardBranching,
    /// Its only loops are `LOOP`s.
    Counted,
    /// A derivation without μ.
    Derivation,
    /// It has a `WHILE`, a backward jump or a μ.
    Unbounded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Ln: some strict LOOP program of depth n computes it.
    Level(usize),
    PrimitiveRecursive,
    Total,
    Partial,
    Unknown,
}

/// What is already known of a program.
pub(super) struct Known<'a> {
    pub formula: Option<&'a Formula>,
    pub totality: &'a Totality,
    pub loop_depth: Option<usize>,
}

pub(super) fn classes(cfg: &Cfg, known: &Known<'_>, deadline: &Deadline) -> Classes {
    let (function, evidence) = match known.totality {
        Totality::Total(reason) => class_of_total(cfg, known, reason),
        Totality::Partial { inputs, .. } => {
            (Class::Partial, format!("it is undefined on input {inputs}"))
        }
        Totality::Unknown(_) => (
            Class::Unknown,
            "it is computable, but was proved neither total nor partial".to_owned(),
        ),
    };
    let mut expressions = cfg
        .main()
        .graph
        .node_weights()
        .filter_map(|node| node.op.expr());
    let is_total = matches!(known.totality, Totality::Total(_));
    Classes {
        shape: shape(cfg),
        hides_loops: cfg.language.is_imperative() && expressions.any(is_compound),
        function,
        evidence,
        bounds: if is_total {
            bounds(&cfg.simplified(), deadline)
        } else {
            Vec::new()
        },
    }
}

fn shape(cfg: &Cfg) -> Shape {
    let graph = &cfg.main().graph;
    let mut backward = graph
        .edge_references()
        .filter(|edge| edge.target() <= edge.source())
        .peekable();
    let is_jump = |node: NodeId| {
        matches!(graph[node].op, Op::Branch(_))
            || graph
                .neighbors(node)
                .any(|next| next.index() != node.index() + 1)
    };
    match cfg.language {
        Language::Pr => Shape::Derivation,
        Language::Mu => Shape::Unbounded,
        _ if !graph.node_indices().any(is_jump) => Shape::StraightLine,
        _ if backward.peek().is_none() => Shape::ForwardBranching,
        _ if backward.all(|edge| matches!(graph[edge.target()].op, Op::LoopTest { .. })) => {
            Shape::Counted
        }
        _ => Shape::Unbounded,
    }
}

/// Whether it does more than copy, count by a constant, or compare with a constant.
fn is_compound(expr: &Expr) -> bool {
    match expr {
        Expr::Number(_) | Expr::Var(_) => false,
        Expr::Binary(Operator::Add | Operator::Sub | Operator::Eq | Operator::Ne, left, right) => {
            !matches!((&**left, &**right), (Expr::Var(_), Expr::Number(_)))
        }
        _ => true,
    }
}

fn class_of_total(cfg: &Cfg, known: &Known<'_>, why_total: &str) -> (Class, String) {
    let has_oracles = cfg.routines.iter().any(|routine| routine.is_oracle);
    let formula = known.formula.filter(|_| !has_oracles);
    let by_formula = formula.and_then(Formula::loop_level);
    let (class, mut evidence) = match (by_formula, known.loop_depth) {
        (Some(level), depth) if depth.is_none_or(|depth| level < depth) => (
            Class::Level(level),
            format!("depth {level} is enough for its formula"),
        ),
        (_, Some(depth)) => (
            Class::Level(depth),
            format!("its strict LOOP form has depth {depth}"),
        ),
        _ if matches!(cfg.language, Language::Loop | Language::Pr) => (
            Class::PrimitiveRecursive,
            format!("it is written in {}", cfg.language),
        ),
        _ => (
            Class::Total,
            format!("{why_total}, but no LOOP program was found for it"),
        ),
    };
    if formula.is_some_and(Formula::is_superlinear) {
        evidence.push_str("; it outgrows every linear function, so it is not in L1");
    }
    if has_oracles {
        evidence.push_str("; this is relative to its oracles");
    }
    (class, evidence)
}

fn bounds(simplified: &Cfg, deadline: &Deadline) -> Vec<String> {
    let routines = (0..).map(FunctionId).zip(&simplified.routines);
    let written = routines.filter(|(_, routine)| routine.signature.origin != Origin::Prelude);
    let loops = written.flat_map(|(function, routine)| {
        open_loops(routine)
            .into_iter()
            .map(move |header| (function, header))
    });
    let mut analysis = Analysis::new(simplified, Steps::Ignore, deadline);
    let described = loops
        .take(MAX_BOUNDS_SHOWN)
        .filter_map(|(function, header)| {
            let bound = analysis.pass_bound(function, header)?;
            let (place, bound) = (
                simplified.describe_loop(function, header),
                bound.display(&simplified[function].signature, |callee| {
                    &simplified[callee].signature.name
                }),
            );
            Some(format!("{place} repeats at most {bound} times"))
        });
    described.collect()
}

fn open_loops(routine: &Routine) -> Vec<NodeId> {
    let forest = LoopForest::new(routine);
    let headers = forest.headers();
    headers
        .filter(|&header| !matches!(routine.graph[header].op, Op::LoopTest { .. }))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::{Analysis, Class, Classes, Formula, Shape, Steps};
    use crate::testing::graph;
    use crate::theory::construct::hyper;
    use crate::theory::explain;
    use crate::theory::testing::ample;

    fn classes(text: &str) -> Classes {
        explain(&graph(text), &ample()).unwrap().classes
    }

    #[track_caller]
    fn expect(text: &str, shape: Shape, function: Class) {
        let found = classes(text);
        assert_eq!(
            (found.shape, found.function),
            (shape, function),
            "{}",
            found.evidence
        );
    }

    #[test]
    fn the_text_and_the_function_are_classed_apart() {
        expect(
            "Y <- Y + 1\nY <- Y + 1",
            Shape::StraightLine,
            Class::Level(0),
        );
        expect(
            "IF X != 0 GOTO E\nY <- Y + 1",
            Shape::ForwardBranching,
            Class::Level(1),
        );
        expect("Y <- X1 * X2", Shape::StraightLine, Class::Level(2));
        expect("Y <- psub(X1, X2)", Shape::StraightLine, Class::Partial);
        expect(
            "f(x, 0) = x\nf(x, y + 1) = f(x, y) + 1",
            Shape::Derivation,
            Class::Level(1),
        );
        expect(
            "WHILE X != 0 DO\nX--\nY++\nEND",
            Shape::Unbounded,
            Class::Level(0),
        );
        expect("[A] IF X != 0 GOTO A", Shape::Unbounded, Class::Partial);
    }

    #[test]
    fn a_deep_program_may_compute_a_shallow_function() {
        let sum = "Y <- X1\nZ <- Z + 1\nLOOP X2\nLOOP Z\nLOOP Z\nY <- Y + 1\nEND\nEND\nEND";
        expect(sum, Shape::Counted, Class::Level(1));
        expect(&hyper(3), Shape::Counted, Class::Level(2));
        assert!(matches!(classes(&hyper(4)).function, Class::Level(3 | 4)));
    }

    #[test]
    fn a_recurrence_is_elementary_only_if_its_step_is_polynomial() {
        let level = |step: &str| {
            let cfg = graph(&format!("LOOP X\nY <- {step}\nEND")).simplified();
            let summary = Analysis::new(&cfg, Steps::Ignore, &ample())
                .function(cfg.main)
                .unwrap();
            let formula = Formula::of_function(&summary, &[], &ample());
            formula.unwrap().loop_level()
        };
        assert_eq!(
            ["Y * Y * Y + 1", "2 ^ Y", "fact(Y + 3)"].map(level),
            [Some(2), None, None]
        );
    }

    #[test]
    fn l1_cannot_relate_two_inputs() {
        for formula in [
            "X1 - X2",
            "X1 = X2",
            "min(X1, X2)",
            "X1 / X2",
            "X * X",
            "2 ^ X",
        ] {
            assert_eq!(
                classes(&format!("Y <- {formula}")).function,
                Class::Level(2),
                "{formula}"
            );
        }
        for formula in ["3 * X1 + X2 % 5", "(X1 + X2) / 3 - 2", "X - X / 3"] {
            assert_eq!(
                classes(&format!("Y <- {formula}")).function,
                Class::Level(1),
                "{formula}"
            );
        }
    }

    #[test]
    fn only_fast_growth_rules_out_l1() {
        let is_ruled_out = |formula: &str| {
            classes(&format!("Y <- {formula}"))
                .evidence
                .contains("not in L1")
        };
        assert_eq!(
            ["X1 * X2", "2 ^ X", "X * (X + 1) / 2"].map(is_ruled_out),
            [true; 3]
        );
        assert_eq!(
            ["X1 - X2", "1 ^ X", "X * X % 3"].map(is_ruled_out),
            [false; 3]
        );
    }

    #[test]
    fn a_bound_is_given_as_evidence() {
        let found = classes("WHILE X != 0 DO\nX <- X - 1\nY <- Y + 2\nEND");
        assert_eq!(
            found.bounds,
            ["the loop at line 1 repeats at most X1 times"]
        );
    }

    #[test]
    fn an_oracle_is_not_taken_for_the_function_of_its_name() {
        let found = classes("ORACLE gcd(1)\nLOOP X\nLOOP X\nLOOP X\nY <- gcd(Y)\nEND\nEND\nEND");
        assert_eq!(found.function, Class::Level(3));
        assert!(found.evidence.contains("relative to its oracles"));
    }
}
