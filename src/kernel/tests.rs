//! The lemmas, the rules and the encoding against real runs, and certificates that try to cheat.

use std::time::Duration;

use num_bigint::BigUint;
use quickcheck::Gen;

use super::lemmas::{FUNCTIONS, LEMMAS, written_out};
use super::*;
use crate::ir::Operator;
use crate::limit::Deadline;
use crate::run::{Engine, Limits};
use crate::smt::{Attempt, Refutation, refute};
use crate::testing::graph;
use crate::testing::random::{below, seeded};

const PARAMETERS: [&str; 4] = ["a", "b", "c", "d"];

fn ample() -> Deadline {
    Deadline::after(Duration::from_secs(300))
}

/// An expression as a program, so that the real prelude says what it means.
struct Runnable(Engine);

impl Runnable {
    fn new(math: &Math) -> Self {
        let text = Scope::of_parameters(&PARAMETERS).write(math);
        Self(Engine::new(&graph(&format!(
            "statement(a, b, c, d) = ({text})"
        ))))
    }

    fn on(&self, arguments: &[BigUint]) -> Option<BigUint> {
        let limits = Limits {
            max_bits: 4_000,
            ..Limits::until(Deadline::after(Duration::from_millis(30))).with_max_work(20_000)
        };
        self.0.run(arguments, &limits).outcome.value().cloned()
    }
}

fn small_points(arity: usize) -> impl Iterator<Item = Vec<BigUint>> {
    let side: usize = [0, 70, 20, 9, 6][arity];
    (0..side.pow(arity as u32)).map(move |code| {
        (0..arity as u32)
            .map(|place| (code / side.pow(place) % side).into())
            .collect()
    })
}

/// Made of few primes, or next to such a number, so that one often divides another.
fn large(g: &mut Gen) -> BigUint {
    let factors = (0..[1, 2, 4, 30][below(g, 4)])
        .map(|_| BigUint::from([2u32, 2, 3, 5, 7, 1009][below(g, 6)]));
    factors.product::<BigUint>() + [0u32, 0, 1, 2][below(g, 4)] - 1u32
}

fn read(text: &str) -> Math {
    Scope::of_parameters(&PARAMETERS).read(text).unwrap()
}

#[test]
fn each_lemma_is_true_on_small_numbers_and_on_random_large_ones() {
    for lemma in LEMMAS.iter() {
        let (program, g) = (Runnable::new(&lemma.statement), &mut seeded(1));
        let mut holds_at = |point: Vec<BigUint>| {
            let value = program.on(&point);
            assert_ne!(value, Some(BigUint::ZERO), "{} at {point:?}", lemma.name);
            usize::from(value.is_some())
        };
        let small: usize = small_points(lemma.arity).map(&mut holds_at).sum();
        let random: usize = (0..200)
            .map(|_| holds_at((0..lemma.arity).map(|_| large(g)).collect()))
            .sum();
        assert!(
            small >= 20 && random >= 10,
            "{} was tried on {small} and {random}",
            lemma.name
        );
    }
}

#[test]
fn each_function_is_the_preludes_and_each_shorthand_has_its_value() {
    for function in FUNCTIONS.iter() {
        let arity = function.parameters.len();
        let call = Math::call(
            Function::Prelude(function.name),
            (0..arity).map(|it| Symbol::Argument(it).into()).collect(),
        );
        let program = Runnable::new(&call);
        let cfg = graph(&format!(
            "Y <- {}({})",
            function.name,
            vec!["X1"; arity].join(", ")
        ));
        let own = cfg
            .routines
            .iter()
            .find(|it| it.signature.name == function.name)
            .unwrap();
        assert_eq!(own.signature.inputs.len(), arity, "{}", function.name);
        if let Some(value) = written_out(&call).as_ref().map(Runnable::new) {
            let both = small_points(arity)
                .filter_map(|point| Some((program.on(&point)?, value.on(&point)?, point)));
            let compared = both.inspect(|(real, said, point)| {
                assert_eq!(real, said, "{} at {point:?}", function.name)
            });
            assert!(compared.count() >= 20);
        }
    }
}

#[test]
fn each_rule_is_true_of_each_binder() {
    let bodies = [
        "t % 3 = b",
        "t * b - 2",
        "exists u < t [u * u + b = t]",
        "t > b",
        "0",
    ];
    let mut tried = 0;
    for (body, binder) in bodies
        .iter()
        .flat_map(|body| ["sum", "prod", "exists", "mu"].map(|binder| (body, binder)))
    {
        let subject = read(&format!("{binder} t < a [{body}]"));
        let arguments = [
            ("unfold", vec![]),
            ("witness", vec![]),
            ("least", vec![read("c")]),
            ("stretch", vec![read("c")]),
            (
                "shift",
                vec![read("sum t < c [(t + 1) * b - 2]"), read("c % 3")],
            ),
        ];
        for (name, rest) in arguments {
            let instance = Instance {
                name,
                arguments: [vec![subject.clone()], rest].concat(),
            };
            if let Some(program) = instance.statement(&[]).as_ref().map(Runnable::new) {
                let values = small_points(3).filter_map(|point| Some((program.on(&point)?, point)));
                tried += values
                    .inspect(|(value, point)| {
                        assert_ne!(*value, BigUint::ZERO, "{name} {binder} {body} {point:?}")
                    })
                    .count();
            }
        }
    }
    assert!(tried > 25_000, "{tried}");
}

fn random_text(g: &mut Gen, depth: usize, names: &[&str]) -> String {
    let part = |g: &mut Gen| random_text(g, depth.saturating_sub(1), names);
    match if depth == 0 {
        below(g, 2)
    } else {
        below(g, 12)
    } {
        0 => below(g, 4).to_string(),
        1 => (*g.choose(names).unwrap()).to_owned(),
        2 => format!("({} if {}, else {})", part(g), part(g), part(g)),
        3 => format!(
            "{}({}, {})",
            g.choose(&["min", "gcd", "divides", "absdiff"]).unwrap(),
            part(g),
            part(g)
        ),
        4 => {
            let index = ["i", "j", "k", "m"][depth];
            let body = random_text(g, depth - 1, &[names, &[index]].concat());
            format!(
                "({} {index} < {} % 5 [{body}])",
                g.choose(&["sum", "prod", "exists", "forall", "mu"])
                    .unwrap(),
                part(g)
            )
        }
        5 => format!("(not {})", part(g)),
        _ => format!(
            "({} {} {})",
            part(g),
            g.choose(&[
                "+", "-", "*", "/", "%", "^", "=", "!=", "<", "<=", ">", ">=", "and", "or"
            ])
            .unwrap(),
            part(g)
        ),
    }
}

#[test]
fn an_expression_means_to_the_solver_and_in_print_what_it_does_in_a_program() {
    let mut refuted_when_false = 0;
    for seed in 0..300 {
        let g = &mut seeded(seed);
        let (text, point) = (
            random_text(g, 3, &["a", "b"]),
            [below(g, 5), below(g, 5)].map(BigUint::from),
        );
        let math = read(&text);
        let Some(value) = Runnable(Engine::new(&graph(&format!("f(a, b) = {text}")))).on(&point)
        else {
            continue;
        };
        assert_eq!(
            read(&Scope::of_parameters(&PARAMETERS).write(&math)),
            math,
            "{text}"
        );
        let is_refuted = |value: BigUint| {
            let pairs = [
                (read("a"), point[0].clone()),
                (read("b"), point[1].clone()),
                (math.clone(), value),
            ];
            let text =
                script(&pairs.map(|(math, value)| math.with(Operator::Eq, &Math::number(value))))
                    .unwrap();
            let attempts = Attempt::in_order(100_000).take(2);
            attempts
                .into_iter()
                .any(|attempt| matches!(refute(&text, attempt, &ample()), Refutation::Found(_)))
        };
        assert!(!is_refuted(value.clone()), "{text} at {point:?}");
        refuted_when_false += usize::from(is_refuted(value + 1u32));
    }
    assert!(refuted_when_false > 120, "{refuted_when_false}");
}

const EUCLID: &str = "WHILE X2 != 0 DO\nZ <- X1 % X2\nX1 <- X2\nX2 <- Z\nEND\nY <- X1";
const EUCLIDS_PROOF: &str = "
    right main
      loop at line 1
        invariant gcd(X1, X2) = gcd(old(X1), old(X2))
          use gcd_remainder(right(1, X1), right(1, X2))
        decreases X2
          use division_cases(right(1, X1), right(1, X2))
    conclusion
      use gcd_zero(right(1, X1))";

/// The kind of duty that fails, `Ok` if none does.
fn verdict(left: &str, right: &str, claims: &str) -> Result<(), String> {
    let (left, right) = (graph(left), graph(right));
    let theorem = Theorem::on_all_inputs([&left, &right], left.arity().max(right.arity()));
    let certificate = Certificate::read(&format!("simeq certificate 1\n{claims}"), theorem)
        .map_err(|(line, error)| format!("{line}: {error:?}"))?;
    let again = Certificate::read(&certificate.write(theorem), theorem).unwrap();
    assert_eq!(again.write(theorem), certificate.write(theorem));
    verify(theorem, &certificate, &ample())
        .map(drop)
        .map_err(|rejection| match rejection {
            Rejection::Fails(duty) => format!("{:?}", duty.kind),
            other => format!("{other:?}"),
        })
}

#[track_caller]
fn assert_fails(left: &str, right: &str, claims: &str, how: &str) {
    let error = verdict(left, right, claims).unwrap_err();
    assert!(error.contains(how), "{error}");
}

#[test]
fn a_certificate_needs_each_of_its_lines() {
    let gcd = "Y <- gcd(X1, X2)";
    assert_eq!(verdict(gcd, EUCLID, EUCLIDS_PROOF), Ok(()));
    for (words, how) in [
        ("gcd_remainder", "IsKept"),
        ("division_cases", "Falls"),
        ("gcd_zero", "SameResult"),
    ] {
        let lines: Vec<_> = EUCLIDS_PROOF
            .lines()
            .filter(|line| !line.contains(words))
            .collect();
        assert_fails(gcd, EUCLID, &lines.join("\n"), how);
    }
    assert_fails(
        gcd,
        EUCLID,
        &EUCLIDS_PROOF.replace("decreases X2", "decreases"),
        "Falls",
    );
    assert_fails(
        gcd,
        EUCLID,
        &EUCLIDS_PROOF.replace("invariant gcd", "invariant 1 or gcd"),
        "SameResult",
    );
    assert_fails(
        gcd,
        EUCLID,
        &EUCLIDS_PROOF.replace("invariant gcd", "invariant 0 and gcd"),
        "HoldsOnEntry",
    );
}

#[test]
fn a_lemma_speaks_of_the_prelude_alone() {
    let own = "DEF gcd(a, b)\nY <- a + b\nEND\nY <- gcd(X1, X2)";
    assert_fails(own, EUCLID, EUCLIDS_PROOF, "SameResult");
    assert_fails(
        "ORACLE gcd(2)\nY <- gcd(X1, X2)",
        EUCLID,
        EUCLIDS_PROOF,
        "SameResult",
    );
    assert_fails(
        "Y <- gcd(X1, X2)",
        EUCLID,
        &format!("define gcd(a, b) = 0\n{EUCLIDS_PROOF}"),
        "IsKept",
    );
    assert_fails(
        "ORACLE g(1)\nY <- g(X1)",
        "ORACLE g(2)\nY <- g(X1, 0)",
        "",
        "SameResult",
    );
    assert_eq!(
        verdict(
            "ORACLE g(1)\nY <- g(X1 + X1)",
            "ORACLE g(1)\nY <- g(2 * X1)",
            ""
        ),
        Ok(())
    );
}

#[test]
fn a_definition_must_be_total() {
    let with = |definitions: &str| {
        verdict(
            "Y <- 0",
            "Y <- 1",
            &format!("{definitions}\nconclusion\nuse unfold(f(input(1) + 1))\nuse unfold(f(1))"),
        )
    };
    for definitions in [
        "define f(n) = f(n) + 1",
        "define f(n) = f(n - 1) + 1",
        "define f(n) = 0 if n = 0, else f(n) + 1",
        "define f(n) = f(n - 1) + 1 if n = 0, else 0",
        "define f(n) = 0 if n = 0, else g(n - 1)\ndefine g(n) = f(n + 1) + 1",
    ] {
        assert!(
            with(definitions).unwrap_err().contains("Unfounded"),
            "{definitions}"
        );
    }
    assert_eq!(
        with("define f(n) = 0 if n = 0, else g(n - 1)\ndefine g(n) = 1 if n = 0, else f(n - 1)"),
        Err("SameResult".to_owned())
    );
}

#[test]
fn a_claim_cannot_name_the_values_of_a_duty() {
    let count = "LOOP X1\nY <- Y + 1\nEND";
    let ends = "loop at line 1\ndecreases count1";
    assert_fails(
        "Y <- 0",
        count,
        &format!("right main\n{ends}\ninvariant right(1, Y) = Y"),
        "IsKept",
    );
    assert_fails(
        count,
        "Y <- 7",
        &format!("left main\ncomputes left(1, Y)\n{ends}"),
        "Returns",
    );
}

#[test]
fn halting_is_part_of_the_theorem() {
    let (down, stuck) = (
        "WHILE X1 != X2 DO\nX2 <- X2 + 1\nY <- Y + 1\nEND",
        "WHILE X1 < X2 DO\nSKIP\nEND\nY <- X1 - X2",
    );
    let claims = |left: &str, right: &str| {
        format!(
            "left main\nhalts if {left}\nloop at line 1\ninvariant X2 = old(X2) + Y and (X2 <= X1 or old(X2) > X1)\ndecreases X1 - X2\n\
         right main\nhalts if {right}\nloop at line 1\ndecreases"
        )
    };
    let defined = "old(X1) >= old(X2)";
    assert_eq!(verdict(down, stuck, &claims(defined, defined)), Ok(()));
    assert_fails(down, stuck, &claims("1", "1"), "Falls");
    assert_fails(down, stuck, &claims("0", "0"), "Returns");
    assert_fails(
        down,
        "Y <- X1 - X2",
        claims(defined, "1").rsplit_once("\nloop").unwrap().0,
        "HaltTogether",
    );
    // A call that does not halt is not made to by its value being dropped.
    let calls = "DEF f(a)\nWHILE a = 5 DO\nSKIP\nEND\nEND\nZ <- f(X1)";
    assert_fails(
        "Y <- 0",
        calls,
        "right function f\ncomputes 0\nhalts if old(a) != 5",
        "CallHalts",
    );
    assert_fails("Y <- 0", calls, "right function f\ncomputes 0", "Falls");
    assert_fails("Y <- 0", calls, "", "Falls");
}

#[test]
fn damaged_text_is_read_or_refused_and_never_proves_a_falsehood() {
    let (left, right) = (graph("Y <- gcd(X1, X2) + (X1 = 100000)"), graph(EUCLID));
    let theorem = Theorem::on_all_inputs([&left, &right], 2);
    let whole: Vec<_> =
        format!("simeq certificate 1\ndefine f(n) = 0 if n = 0, else f(n - 1){EUCLIDS_PROOF}")
            .chars()
            .collect();
    let mut read = 0;
    for seed in 0..1_500 {
        let (g, mut text) = (&mut seeded(seed), whole.clone());
        for _ in 0..=below(g, 2) {
            let (at, from) = (below(g, text.len()), below(g, whole.len()));
            let copied = whole[from..]
                .iter()
                .take(below(g, 12))
                .copied()
                .collect::<Vec<_>>();
            text.splice(at..text.len().min(at + below(g, 6)), copied);
        }
        if let Ok(certificate) = Certificate::read(&String::from_iter(text), theorem) {
            read += 1;
            assert!(verify(theorem, &certificate, &ample()).is_err());
        }
    }
    assert!(read > 30, "{read}");
}
