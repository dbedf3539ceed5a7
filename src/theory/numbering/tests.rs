use num_bigint::BigUint;

use super::{Change, Listing, ProgramNumber, compact};
use crate::error::Error;
use crate::testing::random::{inputs, seeded, strict_s};
use crate::testing::{graph, program};
use crate::theory::testing::{ample, stepped};

fn listing(text: &str) -> (Listing, Change) {
    Listing::of(&program(text), &ample()).unwrap()
}

fn encoded(text: &str) -> ProgramNumber {
    ProgramNumber::of(&listing(text).0).unwrap()
}

fn read(text: &str) -> ProgramNumber {
    ProgramNumber::read(text, &ample()).unwrap()
}

fn decimal(number: &ProgramNumber) -> Option<String> {
    number.decimal(10_000, &ample()).unwrap()
}

#[test]
fn the_book_s_examples() {
    let number = encoded("[A] X <- X + 1\nIF X != 0 GOTO A");
    let expected = BigUint::from(2u8).pow(21) * BigUint::from(3u8).pow(46) - 1u8;
    assert_eq!(decimal(&number), Some(expected.to_string()));
    assert_eq!(
        read("99").listing().to_string(),
        "Y <- Y + 1\nY <- Y\nY <- Y + 1\n"
    );
    assert_eq!(read("0").listing().to_string(), "");
    assert_eq!(read("16383").listing().to_string(), "IF Y != 0 GOTO A1\n");
}

#[test]
fn every_written_form_is_read() {
    let number = encoded("[A] X <- X + 1\nIF X != 0 GOTO A");
    let printed = [
        number.factored(&ample()).unwrap(),
        number.powers(&ample()).unwrap(),
        decimal(&number).unwrap(),
    ];
    assert_eq!(printed[..2], ["[21, 46] - 1", "2^21 * 3^46 - 1"]);
    let typed = ["[21,46,0]-1", " 2^21 · 3^46 − 1\n", "6^21*3^25-1"];
    for text in printed.iter().map(String::as_str).chain(typed) {
        assert_eq!(read(text), number, "{text}");
    }
    assert_eq!(read("[] - 1"), read("1 - 1"));
}

#[test]
fn anything_else_is_refused() {
    for text in [
        "",
        "-1",
        "x",
        "1.5",
        "1_0",
        "+1",
        "[1, 2]",
        "[1,, 2] - 1",
        "[1] - 2",
        "0 - 1",
        "2^ - 1",
        "2^3^4 - 1",
    ] {
        assert!(
            matches!(ProgramNumber::read(text, &ample()), Err(Error::BadInput(_))),
            "{text}"
        );
    }
}

#[test]
fn decoding_and_encoding_give_back_the_number() {
    for n in 0..=20_000 {
        let listing = read(&n.to_string()).listing();
        // A prime gives a long program, and a sample of those is enough to read back.
        let is_read_back = listing.0.len() < 30 || n % 100 == 0;
        let number = if is_read_back {
            encoded(&listing.to_string())
        } else {
            ProgramNumber::of(&listing).unwrap()
        };
        assert_eq!(decimal(&number), Some(n.to_string()));
    }
}

#[test]
fn encoding_and_decoding_give_back_the_program() {
    let g = &mut seeded(7);
    let mut with_jumps = 0;
    for _ in 0..300 {
        let text = strict_s(g) + "\nY <- Y + 1";
        let (listing, change) = listing(&text);
        assert_eq!(change, Change::Renamed(Vec::new()), "{text}");
        let number = ProgramNumber::of(&listing).unwrap();
        let written = decimal(&number).unwrap_or_else(|| number.factored(&ample()).unwrap());
        let decoded = read(&written).listing();
        assert_eq!(decoded, listing);
        let inputs = inputs(g, 3);
        assert_eq!(
            stepped(&graph(&decoded.to_string()), &inputs),
            stepped(&graph(&text), &inputs),
            "{text}"
        );
        with_jumps += usize::from(text.contains("GOTO"));
    }
    assert!(with_jumps > 200, "{with_jumps}");
}

#[test]
fn only_an_unlabelled_y_gets_y_at_the_end_is_lost() {
    assert_eq!(encoded("Y <- Y + 1\nY <- Y\nSKIP"), encoded("Y <- Y + 1"));
    for text in [
        "Y <- Y + 1\n[A] Y <- Y",
        "Y <- Y + 1\nX <- X",
        "Y <- Y\nY <- Y + 1",
    ] {
        assert_eq!(encoded(text).instructions(), 2, "{text}");
    }
}

#[test]
fn other_names_become_unused_ones_of_the_book() {
    let (listing, change) = listing(
        "[top] n <- n + 1\n[A] Z <- Z + 1\nIF n != 0 GOTO done\nIF Z != 0 GOTO top\n[done]",
    );
    let expected =
        "[B1] Z2 <- Z2 + 1\n[A1] Z1 <- Z1 + 1\n     IF Z2 != 0 GOTO C1\n     IF Z1 != 0 GOTO B1\n";
    assert_eq!(listing.to_string(), expected);
    assert!(matches!(change, Change::Renamed(names) if names.len() == 3));
}

#[test]
fn macros_and_other_languages_are_translated() {
    for text in [
        "Y <- X1 * X2",
        "LOOP X1\nLOOP X2\nY <- Y + 1\nEND\nEND",
        "f(x, y) = x * y",
    ] {
        let (listing, change) = listing(text);
        assert_eq!(change, Change::Translated);
        let run = stepped(&graph(&listing.to_string()), &[3u8.into(), 4u8.into()]);
        assert_eq!(run.outcome.to_string(), "12");
    }
    assert!(matches!(
        Listing::of(&program("ORACLE g(1)\nY <- g(X)"), &ample()),
        Err(Error::BadInput(_))
    ));
}

#[test]
fn decimal_ends_at_the_number_of_digits_given() {
    let at_most = |text: &str, digits| read(text).decimal(digits, &ample()).unwrap();
    assert_eq!(at_most("10^50 - 1", 50), Some("9".repeat(50)));
    assert_eq!(at_most("2 * 10^50 - 1", 50), None);
    assert_eq!(at_most(&format!("[{}] - 1", "9".repeat(400)), 50), None);
}

#[test]
fn what_is_too_large_is_a_limit() {
    let huge_prime_factor = ProgramNumber::read("2305843009213693950", &ample());
    assert!(matches!(huge_prime_factor, Err(Error::TooLarge(_))));
    assert_eq!(read("15485862").instructions(), 1_000_000);
    let far_label = ProgramNumber::of(&listing("[A4000000000] Y <- Y + 1").0);
    assert!(matches!(far_label, Err(Error::TooLarge(_))));
}

#[test]
fn compact_numbers_are_the_bytes_of_the_text() {
    assert_eq!(compact::encode("Y++").unwrap(), 0x59_2b_2b_0au32.into());
    let number = compact::encode("Y ← X\r\nY++\r\n").unwrap();
    assert_eq!(
        compact::decode(&number.to_string()).unwrap(),
        "Y ← X\nY++\n"
    );
    assert_eq!(compact::decode("0").unwrap(), "");
    for no_program in ["255", "22794", "5843755", "x"] {
        assert!(compact::decode(no_program).is_err(), "{no_program}");
    }
    assert!(compact::encode("Y <- elsewhere(X)").is_err());
}
