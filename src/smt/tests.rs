//! The encoding is held against evaluation, and the solver against its deadline.

use std::time::Duration;

use num_bigint::BigInt;

use super::version::Version;
use super::*;
use crate::term::tests::{random_term, value_at, x};
use crate::term::{AtomKind, Symbol, Term};
use crate::testing::random::{below, seeded};

fn patient() -> Deadline {
    Deadline::after(Duration::from_secs(120))
}

fn is(term: &Term, value: impl Into<Term>) -> Cond {
    Cond::equal(term, &value.into())
}

#[test]
fn an_encoded_term_has_its_value_and_no_other() {
    let (solver, g) = (Solver::new(), &mut seeded(1));
    for _ in 0..300 {
        let (term, inputs) = (random_term(g), [(); 3].map(|()| below(g, 6) as i32));
        let has_power = term
            .all_atoms()
            .iter()
            .any(|atom| matches!(atom.kind(), AtomKind::Pow(..)));
        let Some(value) = value_at(&term, &inputs).filter(|_| !has_power) else {
            continue;
        };
        let result = Symbol::fresh_signed();
        let mut given: Vec<_> = (0..3).map(|i| is(&x(i), inputs[i])).collect();
        given.push(is(&term, result));
        let Answer::Sat(model) = solver.satisfy(&given, &patient()) else {
            panic!("no model of {term:?} at {inputs:?}");
        };
        assert_eq!(model.value(result), value, "{term:?} at {inputs:?}");
        assert!(
            solver.proves(&given, &is(&result.into(), value), &patient()),
            "{term:?}"
        );
    }
}

#[test]
fn a_model_holds_numbers_of_any_size() {
    let huge = BigInt::from(10).pow(40);
    let Answer::Sat(model) = Solver::new().satisfy(&[is(&(x(0) - 1), huge.clone())], &patient())
    else {
        panic!("no model");
    };
    assert_eq!(BigInt::from(model.input(0)), huge + 1);
}

#[test]
fn powers_obey_their_lemmas_and_nothing_false_is_proved() {
    let (solver, power) = (Solver::new(), Term::from(2).pow(&x(0)));
    assert!(solver.proves(&[], &Cond::less(&x(0), &power), &patient()));
    assert!(!solver.proves(&[], &Cond::less(&(x(0) * 2), &power), &patient()));
}

#[test]
fn an_oracle_is_a_function_whose_name_stays_out_of_the_script() {
    let name = "g) (assert false";
    let (solver, oracle) = (Solver::recording(), |term| Term::oracle(name, vec![term]));
    let alike = is(&oracle(x(0)), oracle(x(1)));
    assert!(solver.proves(&[is(&x(0), x(1))], &alike, &patient()));
    assert!(!solver.obligations()[0].0.contains("assert false"));
    let Answer::Sat(model) = solver.satisfy(&[is(&x(0), 3), is(&oracle(x(0)), 7)], &patient())
    else {
        panic!("no model");
    };
    assert_eq!(
        model.oracles[&(name.to_owned(), vec![3u8.into()])],
        7u8.into()
    );
}

#[test]
fn an_obligation_stands_alone() {
    let solver = Solver::recording();
    assert!(solver.proves(&[], &Cond::at_most(&x(0).div(&x(1)), &x(0)), &patient()));
    assert!(!solver.proves(&[], &Cond::at_most(&x(1), &x(0)), &patient()));
    let [Obligation(script)] = &solver.obligations()[..] else {
        panic!("only what is proved is recorded");
    };
    let other = z3::Solver::new();
    other.from_string(script.as_str());
    assert_eq!(other.check(), z3::SatResult::Unsat);
}

#[test]
fn a_cancelled_query_is_abandoned_and_the_next_is_answered() {
    let (solver, deadline) = (Solver::new(), Deadline::after(Duration::MAX));
    let positive = (0..3).map(|position| Cond::positive(&x(position)));
    let fermat: Vec<_> = positive
        .chain([is(&(x(0).powi(3) + x(1).powi(3)), x(2).powi(3))])
        .collect();
    std::thread::scope(|scope| {
        let asking = scope.spawn(|| solver.satisfy(&fermat, &deadline));
        std::thread::sleep(Duration::from_millis(100));
        deadline.cancel();
        assert!(matches!(asking.join().unwrap(), Answer::Unknown));
    });
    assert!(solver.proves(&[is(&x(0), 2)], &is(&(x(0) * x(0)), 4), &patient()));
}

#[test]
fn spacer_finds_an_invariant_only_where_there_is_one() {
    let at = |a: Term, b: Term| Application {
        relation: 0,
        arguments: vec![a, b],
    };
    let reached = vec![at(x(0), x(1))];
    let never = |condition| {
        let clauses = [
            Clause {
                conclusion: Some(at(0.into(), 0.into())),
                ..Clause::default()
            },
            Clause {
                premises: reached.clone(),
                conclusion: Some(at(x(0) + 1, x(1) + 2)),
                ..Clause::default()
            },
            Clause {
                premises: reached.clone(),
                conditions: vec![condition],
                conclusion: None,
            },
        ];
        Solver::new().finds_invariants(&clauses, &patient())
    };
    assert!(never(Cond::less(&x(1), &x(0))));
    assert!(!never(is(&x(1), 6)));
}

#[test]
fn an_old_z3_is_named() {
    let complaint = Version::parse("Z3 4.8.12.0").complaint().unwrap();
    assert!(complaint.starts_with("Z3 4.8.12 is older than the supported Z3 4.13.3"));
    assert_eq!(Version::parse("4.13.3.0").complaint(), None);
    assert_eq!(Version::parse("Z3 5.4.0.0 abc123").complaint(), None);
}
