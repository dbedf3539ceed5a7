//! Each native function against its definition, and against known values where that is too slow.

use std::time::Duration;

use num_bigint::BigUint;

use super::{NATIVES, native};
use crate::limit::{Deadline, Limit};
use crate::run::{Engine, Limits, Outcome, Stepper};
use crate::testing::graph;

fn limits() -> Limits {
    Limits::until(Deadline::after(Duration::from_secs(600)))
}

fn outcome(expression: &str) -> Outcome {
    let cfg = graph(&format!("claim(x) = ({expression})"));
    Engine::new(&cfg).run(&[], &limits()).outcome
}

#[track_caller]
fn hold(claims: &[&str]) {
    for claim in claims {
        assert_eq!(outcome(claim).to_string(), "1", "{claim}");
    }
}

fn samples(name: &str) -> Vec<Vec<u32>> {
    let square = |xs: &[u32], ys: &[u32]| {
        let row = |&x| ys.iter().map(move |&y| vec![x, y]);
        xs.iter().flat_map(row).collect()
    };
    let up_to = |most: u32| (0..=most).collect::<Vec<_>>();
    let line = |xs: &[u32]| xs.iter().map(|&x| vec![x]).collect();
    match name {
        "gcd" => square(&up_to(24), &up_to(24)),
        "elem" => square(&up_to(100), &up_to(5)),
        "concat" => square(&[0, 1, 2, 3, 5, 6, 12, 50], &[0, 1, 2, 3, 4, 10, 18, 35]),
        "fact" | "nthprime" | "Lt" => line(&up_to(40)),
        _ => line(&up_to(400)),
    }
}

/// The reference stepper knows no native function.
#[test]
fn each_gives_what_its_definition_does() {
    for (name, implementation) in NATIVES {
        let samples = samples(name);
        let parameters = ["X1", "X2"][..samples[0].len()].join(", ");
        let cfg = graph(&format!("Y <- {name}({parameters})"));
        for sample in samples {
            let inputs: Vec<BigUint> = sample.iter().map(|&x| x.into()).collect();
            let defined = Stepper::new(&cfg, &inputs, &limits()).run().outcome;
            let value = implementation(&inputs, &limits().deadline)
                .unwrap()
                .unwrap();
            assert_eq!(defined, Outcome::Halted(value), "{name}{sample:?}");
        }
    }
}

#[test]
fn arithmetic_on_large_numbers() {
    hold(&[
        "fact(3000) = prod i = 1..3000 [i]",
        "forall k = 60..400 [sqrt((3 ^ k) ^ 2) = 3 ^ k and sqrt((3 ^ k) ^ 2 - 1) = 3 ^ k - 1]",
        "perfsq(7 ^ 2000) and not perfsq(7 ^ 2000 + 1)",
        "gcd(2 ^ 600 - 1, 2 ^ 450 - 1) = 2 ^ 150 - 1",
        "gcd(0, 10 ^ 30) = 10 ^ 30 and lcm(6 ^ 50, 10 ^ 50) = 30 ^ 50",
        "ones(2 ^ 1000 - 1) = 1000",
    ]);
}

#[test]
fn large_primes() {
    hold(&[
        "nthprime(10000) = 104729 and nthprime(1000000) = 15485863",
        "nthprime(10 ^ 7) = 179424673",
        "(sum n < 100000 [prime(n)]) = 9592",
        "forall n = 2 ^ 32 - 16..2 ^ 32 + 16 [prime(n) = (n = 2 ^ 32 - 5 or n = 2 ^ 32 + 15)]",
        "prime(10 ^ 18 + 3) and prime(2 ^ 64 + 13) and not prime(2 ^ 64 + 1)",
        "prime(2 ^ 61 - 1) and prime(2 ^ 521 - 1) and not prime(2 ^ 67 - 1)",
        "not prime(399165290221 * 798330580441)",
        "not prime((2 ^ 89 - 1) * (2 ^ 107 - 1))",
    ]);
}

#[test]
fn passing_every_test_is_not_taken_for_a_proof() {
    let composite = BigUint::from(1_287_836_182_261u64) * 2_575_672_364_521u64;
    assert_eq!(
        native("prime").unwrap()(&[composite], &limits().deadline),
        Ok(None)
    );
}

#[test]
fn large_codes() {
    hold(&[
        "l(<5000, 3 ^ 900>) = 5000 and r(<5000, 3 ^ 900>) = 3 ^ 900",
        "forall e = 0..300 [elem([7, e, 1000], 2) = e]",
        "Lt([45, 0, 9000, 0]) = 3 and Lt(3 ^ 5000 * 104729) = 10000",
        "elem([1, 2, 3], 10 ^ 30) = 0 and elem(6 ^ 100, 10 ^ 30) = 0",
        "elem(nthprime(1100000) ^ 3, 1100000) = 3",
        "concat([900, 0, 800], [0, 700]) = [900, 0, 800, 0, 700]",
    ]);
}

#[test]
fn a_result_that_is_too_large_is_a_limit() {
    for call in [
        "fact(10 ^ 7)",
        "fact(10 ^ 30)",
        "concat(104729, 2 ^ 2000000)",
    ] {
        assert_eq!(outcome(call), Outcome::Unknown(Limit::NumberSize), "{call}");
    }
}

#[test]
fn long_work_ends_with_the_deadline() {
    let deadline = Deadline::after(Duration::ZERO);
    let large = BigUint::from(43u8).pow(1000);
    for name in ["sqrt", "gcd", "prime", "nthprime", "elem", "Lt", "concat"] {
        let result = native(name).unwrap()(&[&large * 47u8, large.clone()], &deadline);
        assert_eq!(result, Err(Limit::Time), "{name}");
    }
}

#[test]
fn a_function_of_the_user_s_own_is_never_replaced() {
    let cfg = graph("DEF sqrt(a)\nLOOP a\nY <- Y + 2\nEND\nEND\nY <- sqrt(9)");
    assert_eq!(
        Engine::new(&cfg).run(&[], &limits()).outcome.to_string(),
        "18"
    );
}
