//! Leaves a `LOOP` once every pass that is left would change nothing but its index.
//!
//! A bounded sum such as `sum i <= x [x / 10 ^ i % 10]` has a generous bound. Once `10 ^ i > x`,
//! that stays so, and each summand is 0.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::ir::Operator::*;
use crate::ir::arithmetic::apply;
use crate::ir::{Cfg, Edge, Expr, Liveness, LoopForest, Node, NodeId, Op, Origin, Routine, Var};

/// Bodies and expressions that are larger are left alone.
const MAX_SIZE: usize = 40;
const MAX_CONSTANT_BITS: u64 = 64;
/// The prelude's functions that never fall as their argument grows.
const RISING: [&str; 3] = ["fact", "fib", "nthprime"];

/// One pass, followed on the assumption that the index has grown large.
struct Tail<'a> {
    cfg: &'a Cfg,
    index: Var,
    /// What has been assumed. Each stays true as the index grows.
    assumptions: Vec<Expr>,
}

/// Changes no routine whose steps are counted.
pub(super) fn cut_idle_tails(cfg: &mut Cfg) {
    for place in 0..cfg.routines.len() {
        let routine = &cfg.routines[place];
        let has_count = routine
            .graph
            .node_weights()
            .any(|it| matches!(it.op, Op::LoopTest { .. }));
        if !has_count || (place == cfg.main.index() && cfg.counts_steps()) {
            continue;
        }
        let mut cuts: Vec<_> = routine
            .graph
            .node_indices()
            .filter_map(|it| Some((it, idle_when(cfg, routine, it)?)))
            .collect();
        if !cuts.is_empty() {
            let (liveness, forest) = (Liveness::new(routine), LoopForest::new(routine));
            cuts.retain(|&(header, (index, _))| {
                forest.is_header(header)
                    && !liveness.is_live(routine.successor(header, Edge::False), index)
            });
        }
        for (header, (_, test)) in cuts {
            leave_if(&mut cfg.routines[place], header, test);
        }
    }
    cfg.verify_after("cutting idle tails");
}

/// The loop's index, and a test under which this pass and all later ones only raise it.
fn idle_when(cfg: &Cfg, routine: &Routine, header: NodeId) -> Option<(Var, Expr)> {
    matches!(routine.graph[header].op, Op::LoopTest { .. }).then_some(())?;
    let before = routine.graph.neighbors_directed(header, petgraph::Incoming);
    let index = before
        .filter_map(|node| raised(&routine.graph[node].op))
        .next()?;
    let mut tail = Tail {
        cfg,
        index,
        assumptions: Vec::new(),
    };
    let mut node = routine.successor(header, Edge::True);
    for _ in 0..MAX_SIZE {
        if node == header {
            let test = tail
                .assumptions
                .into_iter()
                .reduce(|all, next| Expr::binary(And, all, next))?;
            return Some((index, test));
        }
        let op = &routine.graph[node].op;
        op.expr()
            .is_none_or(|it| it.parts().nth(MAX_SIZE).is_none())
            .then_some(())?;
        let edge = match op {
            Op::Branch(test) if tail.constant(test)?.is_zero() => Edge::False,
            Op::Branch(_) => Edge::True,
            Op::Skip => Edge::Next,
            _ if raised(op) == Some(index) => Edge::Next,
            Op::Assign(var, Expr::Binary(operator @ (Add | Mul), own, operand))
                if **own == Expr::Var(*var) =>
            {
                (tail.constant(operand)? == u8::from(*operator == Mul).into())
                    .then_some(Edge::Next)?
            }
            _ => return None,
        };
        node = routine.successor(node, edge);
    }
    None
}

fn raised(op: &Op) -> Option<Var> {
    let Op::Assign(var, Expr::Binary(Add, own, one)) = op else {
        return None;
    };
    (**own == Expr::Var(*var) && **one == Expr::number(1u8)).then_some(*var)
}

fn leave_if(routine: &mut Routine, header: NodeId, test: Expr) {
    let [body, exit] = [Edge::True, Edge::False].map(|edge| routine.successor(header, edge));
    let check = Node {
        op: Op::Branch(test),
        ..routine.graph[header].clone()
    };
    let check = routine.graph.add_node(check);
    let entering = routine
        .graph
        .edges_connecting(header, body)
        .find(|it| *it.weight() == Edge::True);
    let entering = entering.map(|it| petgraph::visit::EdgeRef::id(&it));
    entering
        .into_iter()
        .for_each(|edge| _ = routine.graph.remove_edge(edge));
    for (from, to, edge) in [
        (header, check, Edge::True),
        (check, exit, Edge::True),
        (check, body, Edge::False),
    ] {
        routine.graph.add_edge(from, to, edge);
    }
}

impl Tail<'_> {
    /// The value in every later pass, under the assumptions that this adds.
    fn constant(&mut self, expr: &Expr) -> Option<BigUint> {
        let known = self.assumptions.len();
        let value = match expr {
            Expr::Number(value) => Some(value.clone()).filter(|it| it.bits() <= MAX_CONSTANT_BITS),
            Expr::Var(_) => None,
            Expr::Not(operand) => self.constant(operand).map(|it| it.is_zero().into()),
            Expr::Call(_, arguments) => match (self.prelude_name(expr), &arguments[..]) {
                (Some("divides"), [divisor, whole]) => self.no_divisor(divisor, whole),
                _ => None,
            },
            Expr::Binary(operator, left, right) => self.operation(*operator, left, right),
        };
        if value.is_none() {
            self.assumptions.truncate(known);
        }
        value
    }

    fn operation(
        &mut self,
        operator: crate::ir::Operator,
        left: &Expr,
        right: &Expr,
    ) -> Option<BigUint> {
        match (operator, left) {
            (Div | Sub | Eq | Gt | Ge, _) if self.outgrows(right, left) => {
                return Some(BigUint::ZERO);
            }
            (Ne | Lt | Le, _) if self.outgrows(right, left) => return Some(BigUint::one()),
            (Eq | Lt | Le, _) if self.outgrows(left, right) => return Some(BigUint::ZERO),
            (Ne | Gt | Ge, _) if self.outgrows(left, right) => return Some(BigUint::one()),
            (Eq, Expr::Binary(Rem, whole, divisor))
                if *right == Expr::number(0u8) && self.no_divisor(divisor, whole).is_some() =>
            {
                return Some(BigUint::ZERO);
            }
            _ => {}
        }
        // An operand that is skipped must be one that halts.
        let has_no_call = |expr: &Expr| expr.callees().next().is_none();
        match (operator, self.constant(left), self.constant(right)) {
            (Pow, ..) => None,
            (_, Some(left), Some(right)) => apply(operator, &left, &right).ok(),
            (Mul | Div | Rem | Sub | And, Some(zero), _)
                if zero.is_zero() && has_no_call(right) =>
            {
                Some(zero)
            }
            (Mul | And, _, Some(zero)) if zero.is_zero() && has_no_call(left) => Some(zero),
            _ => None,
        }
    }

    /// A number above 0 has no divisor that is larger than itself.
    fn no_divisor(&mut self, divisor: &Expr, whole: &Expr) -> Option<BigUint> {
        self.outgrows(divisor, whole).then(|| {
            self.assumptions
                .push(Expr::binary(Gt, whole.clone(), Expr::number(0u8)));
            BigUint::ZERO
        })
    }

    /// Assumes `growing > fixed`, if that would stay true. A polynomial is left to the jumps.
    fn outgrows(&mut self, growing: &Expr, fixed: &Expr) -> bool {
        let is_fast = |part: &Expr| match part {
            Expr::Binary(Pow, _, exponent) => self.moves(exponent),
            Expr::Call(..) => self.moves(part),
            _ => false,
        };
        let mut bases = Vec::new();
        let stays = self.is_fixed(fixed)
            && growing.parts().any(is_fast)
            && self.never_falls(growing, &mut bases);
        if stays {
            let positive = bases
                .into_iter()
                .map(|base| Expr::binary(Gt, base, Expr::number(0u8)));
            self.assumptions.extend(positive.chain([Expr::binary(
                Gt,
                growing.clone(),
                fixed.clone(),
            )]));
        }
        stays
    }

    /// Provided that each of `bases` is above 0.
    fn never_falls(&self, expr: &Expr, bases: &mut Vec<Expr>) -> bool {
        match expr {
            Expr::Var(_) => true,
            _ if self.is_fixed(expr) => true,
            Expr::Binary(Add | Mul, a, b) => {
                self.never_falls(a, bases) && self.never_falls(b, bases)
            }
            Expr::Binary(Sub | Div | Pow, a, b) if self.is_fixed(b) => self.never_falls(a, bases),
            Expr::Binary(Pow, base, exponent) if self.is_fixed(base) => {
                bases.push((**base).clone());
                self.never_falls(exponent, bases)
            }
            Expr::Call(_, arguments) => {
                self.prelude_name(expr)
                    .is_some_and(|name| RISING.contains(&name))
                    && arguments.iter().all(|it| self.never_falls(it, bases))
            }
            _ => false,
        }
    }

    fn moves(&self, expr: &Expr) -> bool {
        expr.variables().any(|var| var == self.index)
    }

    /// An idle pass changes only the index. A call may not halt, so it is never moved.
    fn is_fixed(&self, expr: &Expr) -> bool {
        !self.moves(expr) && expr.callees().next().is_none()
    }

    fn prelude_name(&self, call: &Expr) -> Option<&str> {
        let Expr::Call(callee, _) = call else {
            return None;
        };
        let signature = &self.cfg[*callee].signature;
        (signature.origin == Origin::Prelude).then_some(&signature.name)
    }
}

#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use super::*;
    use crate::run::{Engine, Limits, Stepper};
    use crate::testing::graph;

    const TERMS: [&str; 14] = [
        "x / 10 ^ t",
        "x / y ^ t % y",
        "x % 2 ^ t",
        "2 ^ t = x",
        "x >= 3 ^ (t + 1)",
        "y ^ t | x",
        "x % y ^ t = 0",
        "fact(t) = x",
        "fib(t) < x + y",
        "x - y ^ t",
        "2 ^ (5 - t) > x",
        "t",
        "1",
        "y ^ t != x",
    ];

    #[test]
    fn a_generous_bound_costs_nothing() {
        let limits = Limits::until(crate::limit::Deadline::after(std::time::Duration::MAX))
            .with_max_work(20_000);
        for (text, value) in [
            ("f(x) = sum i <= x [x / 10 ^ i % 10]", 135u8),
            ("f(x) = exists k <= x [2 ^ k = x]", 0),
            ("f(x) = sum k = 1..x [3 ^ k | x]", 3),
        ] {
            let run = Engine::new(&graph(text)).run(&[BigUint::from(10u8).pow(15) - 1u8], &limits);
            assert_eq!(run.outcome.value(), Some(&value.into()), "{text}");
        }
    }

    #[test]
    fn the_stepper_gives_the_same_values() {
        fn property(binder: u8, terms: (u8, u8), operator: u8, x: u8, y: u8) -> bool {
            let pick = |list: &[&'static str], place: u8| list[usize::from(place) % list.len()];
            let (first, second) = (pick(&TERMS, terms.0), pick(&TERMS, terms.1));
            let binder = pick(&["sum", "prod", "exists", "forall", "mu"], binder);
            let operator = pick(&["+", "*", "-", "/", "%", "=", "and", "or"], operator);
            let cfg = graph(&format!(
                "f(x, y) = {binder} t <= 9 [({first}) {operator} ({second})]"
            ));
            let (inputs, limits) = (
                [BigUint::from(x % 40), BigUint::from(y % 4)],
                Limits::until(crate::limit::Deadline::after(std::time::Duration::MAX)),
            );
            Engine::new(&cfg).run(&inputs, &limits).outcome
                == Stepper::new(&cfg, &inputs, &limits).run().outcome
        }
        let mut check = QuickCheck::new()
            .rng(Gen::from_size_and_seed(100, 1))
            .tests(1_500);
        check.quickcheck(property as fn(u8, (u8, u8), u8, u8, u8) -> bool);
    }
}
