//! Any text is read as a certificate or refused, and none proves two different programs equivalent.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use simeq::{CheckOptions, Program, Verification};

/// The seeds prove these equivalent if the last line is `Y <- X1`.
static PROGRAMS: LazyLock<[Program; 2]> = LazyLock::new(|| {
    let euclid = "WHILE X2 != 0 DO\nZ <- X1 % X2\nX1 <- X2\nX2 <- Z\nEND\nY <- X1 + (X1 = 777)";
    ["f(x, y) = gcd(x, y)", euclid].map(|text| text.parse().unwrap())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = CheckOptions::default();
    options.timeout = Duration::from_millis(30);
    let verification = simeq::verify(&PROGRAMS[0], &PROGRAMS[1], text, &options);
    assert!(!matches!(verification, Ok(Verification::Accepted { .. })));
});
