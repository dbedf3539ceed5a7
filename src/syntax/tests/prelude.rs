//! The prelude against its functions written directly.

use num_integer::{Integer, Roots};

use super::value;
use crate::ir::{Origin, surely_halting};
use crate::syntax::prelude;
use crate::testing::program;

const PRIMES: [u64; 10] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29];

fn exponents(mut code: u64) -> Vec<u32> {
    let mut exponents = Vec::new();
    for prime in PRIMES {
        if code > 1 {
            let exponent = (0..)
                .find(|&e| !code.is_multiple_of(prime.pow(e + 1)))
                .unwrap();
            exponents.push(exponent);
            code /= prime.pow(exponent);
        }
    }
    exponents
}

fn expected(name: &str, x: u64, y: u64) -> Option<u64> {
    Some(match name {
        "sum" => x + y,
        "prod" => x * y,
        "exp" => x.pow(y as u32),
        "fact" => (1..=x).product(),
        "fib" => (0..x).fold((0, 1), |(a, b), _| (b, a + b)).0,
        "pd" => x.saturating_sub(1),
        "monus" => x.saturating_sub(y),
        "absdiff" => x.abs_diff(y),
        "min" => x.min(y),
        "max" => x.max(y),
        "quot" => x.checked_div(y).unwrap_or(0),
        "rem" => x.checked_rem(y).unwrap_or(x),
        "sqrt" => x.sqrt(),
        "psub" => x.checked_sub(y)?,
        "zero" => (x == 0).into(),
        "pos" => (x > 0).into(),
        "eq" => (x == y).into(),
        "leq" => (x <= y).into(),
        "less" => (x < y).into(),
        "even" => x.is_even().into(),
        "odd" => x.is_odd().into(),
        "perfsq" => (x.sqrt().pow(2) == x).into(),
        "divides" => y.is_multiple_of(x).into(),
        "gcd" => x.gcd(&y),
        "lcm" => x.lcm(&y),
        "ones" => x.count_ones().into(),
        "prime" => PRIMES.contains(&x).into(),
        "nthprime" | "p" => x.checked_sub(1).map_or(0, |index| PRIMES[index as usize]),
        "pair" => ((2 * y + 1) << x) - 1,
        "l" => (x + 1).trailing_zeros().into(),
        "r" => (x + 1) >> ((x + 1).trailing_zeros() + 1),
        "elem" => (*exponents(x).get((y as usize).wrapping_sub(1)).unwrap_or(&0)).into(),
        "Lt" => exponents(x).len() as u64,
        "concat" => {
            let primes = PRIMES[exponents(x).len()..].iter();
            x * primes
                .zip(exponents(y))
                .map(|(prime, exponent)| prime.pow(exponent))
                .product::<u64>()
        }
        _ => panic!("`{name}` has no test"),
    })
}

#[test]
fn every_function_has_its_values() {
    for name in prelude::names() {
        let program = program(&format!("f <- {name}\ng <- U^1_1\nh <- f"));
        assert_eq!(
            surely_halting(&program)[program.main.index()],
            name != "psub",
            "{name}"
        );
        let is_unary = program.functions[program.main.index()]
            .signature
            .inputs
            .len()
            == 1;
        for (x, y) in (0..=10).flat_map(|x| (0..=if is_unary { 0 } else { 9 }).map(move |y| (x, y)))
        {
            let expected =
                expected(name, x, y).map_or("undefined".into(), |value| value.to_string());
            assert_eq!(value(&program, &[x, y]), expected, "{name}({x}, {y})");
        }
    }
}

#[test]
fn only_what_is_called_is_linked() {
    let program = program("Y <- r(X) + R(X)");
    let linked = program
        .functions
        .iter()
        .filter(|function| function.signature.origin == Origin::Prelude);
    assert_eq!(
        linked
            .map(|function| &*function.signature.name)
            .collect::<Vec<_>>(),
        ["divides", "l", "r"]
    );
}
