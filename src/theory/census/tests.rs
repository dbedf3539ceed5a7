use std::collections::{HashMap, HashSet};
use std::time::Duration;

use super::form::{Core, graph};
use super::{Budget, Census, Family, Record, Scope, Shard, Survey, grammar};
use crate::ir::Language;
use crate::run::{Limits, Stepper};
use crate::syntax::is_strict;
use crate::theory::testing::ample;

fn programs(language: Family, size: usize, arity: usize) -> Vec<String> {
    let mut texts = Vec::new();
    let mut keep = |text: &dyn Fn() -> String| {
        texts.push(text());
        Ok(())
    };
    grammar::each_program(
        Scope {
            language,
            size,
            arity,
        },
        size,
        &mut keep,
    )
    .unwrap();
    texts
}

fn census(scope: Scope, shards: &[&str]) -> Vec<Record> {
    let budget = Budget {
        patience: Duration::from_secs(120),
        deadline: ample(),
    };
    let survey = |shard: &&str| Survey::new(scope, shard.parse::<Shard>().unwrap(), budget.clone());
    let surveys: Vec<_> = shards.iter().map(survey).collect();
    let mut census = Census::new(scope, budget.clone());
    let mut records = Vec::new();
    for size in 0..=scope.size {
        let tallies = surveys
            .iter()
            .flat_map(|survey| survey.tallies(size, &|_| ()).unwrap());
        records.extend(census.take(size, tallies.collect()).unwrap());
    }
    records.push(census.summary());
    records
}

/// The results on 0 to 9 by the reference stepper. None of these programs halts later than this.
fn stepped_values(text: &str) -> Vec<String> {
    let (cfg, limits) = (
        graph(text).unwrap(),
        Limits::until(ample()).with_max_work(500),
    );
    let value = |x: u8| {
        Stepper::new(&cfg, &[x.into()], &limits)
            .run()
            .outcome
            .value()
            .cloned()
    };
    (0..10)
        .map(|x| value(x).map_or("undefined".to_owned(), |value| value.to_string()))
        .collect()
}

/// Y and X1 with any number of locals can be put in 1, 3, 10, 37 and 151 ways into 0 to 4 places.
#[test]
fn the_programs_are_as_many_as_counting_gives() {
    let count = |language, size| programs(language, size, 1).len();
    assert_eq!(
        [0, 1, 2, 3].map(|size| count(Family::S, size)),
        [1, 3 * 5, 10 * 36, 37 * 343]
    );
    // Two lines: one after the other, or the second inside the first.
    assert_eq!(count(Family::Loop, 1), 3 * 3 + 10);
    assert_eq!(
        count(Family::Loop, 2),
        (9 * 10 + 6 * 37 + 151) + (3 * 10 + 37)
    );
    assert_eq!(
        count(Family::While, 2),
        (16 * 10 + 8 * 37 + 151) + (4 * 10 + 37)
    );
    assert_eq!(
        [0, 1, 2, 3].map(|size| count(Family::Pr, size)),
        [0, 3, 0, 9 + 2]
    );
    assert_eq!(count(Family::Mu, 2), 2);
}

#[test]
fn the_programs_are_strict_and_all_different() {
    let cases = [
        (Family::S, Language::S, 2),
        (Family::Loop, Language::Loop, 2),
        (Family::While, Language::While, 2),
        (Family::Pr, Language::Pr, 6),
        (Family::Mu, Language::Mu, 5),
    ];
    for (family, language, size) in cases {
        let texts = programs(family, size, 2);
        assert_eq!(texts.iter().collect::<HashSet<_>>().len(), texts.len());
        assert_eq!(texts.iter().find(|text| !is_strict(text, language)), None);
    }
}

#[test]
fn programs_with_one_core_have_the_same_values() {
    for language in [Family::S, Family::Loop, Family::While] {
        let mut values_of = HashMap::new();
        let texts = programs(language, 3, 1);
        for text in texts.iter().step_by(7) {
            let (core, values) = (
                Core::of(&graph(text).unwrap().simplified()).unwrap(),
                stepped_values(text),
            );
            assert_eq!(
                *values_of.entry(core).or_insert_with(|| values.clone()),
                values,
                "{text}"
            );
        }
        assert!(values_of.len() * 14 < texts.len(), "{}", values_of.len());
    }
}

#[test]
fn a_census_finds_what_running_every_program_does() {
    for (language, size) in [
        (Family::S, 2),
        (Family::Loop, 2),
        (Family::While, 2),
        (Family::Mu, 4),
    ] {
        let mut expected: Vec<(String, Vec<String>, u64)> = Vec::new();
        for text in (0..=size).flat_map(|size| programs(language, size, 1)) {
            let values = stepped_values(&text);
            match expected.iter_mut().find(|(_, known, _)| *known == values) {
                Some((.., count)) => *count += 1,
                None => expected.push((text, values, 1)),
            }
        }
        let records = census(
            Scope {
                language,
                size,
                arity: 1,
            },
            &["1/1"],
        );
        let Some(Record::Summary {
            counts,
            programs_by_function,
            ..
        }) = records.last()
        else {
            panic!("{records:?}");
        };
        let functions = records.iter().filter_map(|record| match record {
            Record::Function(function) => Some(function),
            _ => None,
        });
        let found = functions
            .zip(programs_by_function)
            .map(|(it, &count)| (it.program.clone(), it.values.clone(), count));
        assert_eq!(found.collect::<Vec<_>>(), expected);
        let partial = expected
            .iter()
            .filter(|(_, values, _)| values.contains(&"undefined".to_owned()));
        assert_eq!(
            (counts.partial, counts.undecided, counts.unproved),
            (partial.map(|it| it.2).sum(), 0, 0)
        );
    }
}

#[test]
fn shards_add_up_to_the_whole() {
    let scope = Scope {
        language: Family::S,
        size: 2,
        arity: 2,
    };
    assert_eq!(
        census(scope, &["2/3", "0/3", "1/3"]),
        census(scope, &["1/1"])
    );
}
