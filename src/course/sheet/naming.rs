//! Which exercise a file's name or a heading speaks of.

use wildmatch::WildMatch;

use super::Sheet;
use crate::syntax::lexemes;

/// Words that the number of an exercise follows.
const EXERCISE_WORDS: &str = "exercise ex exo exercice ejercicio ej esercizio es exercicio exercício \
    aufgabe aufg übung ubung uebung opgave oppgave uppgift zadanie problem prob question task part";
/// The same in a file's name only, since in a text they are labels.
const EXERCISE_LETTERS: [&str; 4] = ["a", "e", "p", "q"];
/// Words that some other number follows.
const OTHER_WORDS: &str = "sheet blatt übungsblatt uebungsblatt serie series set hw homework hausaufgabe \
    assignment abgabe submission week lab td v version try attempt copy kopie group gruppe team student user";

/// A file's name without what a second upload adds to it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Upload {
    pub original: String,
    /// 0 for the first.
    pub copy: u64,
}

pub(super) struct Heading {
    /// `None` for one that the sheet does not have.
    pub exercise: Option<usize>,
    /// Such as 1 and 2 for `Exercise 1.2`.
    pub numbers: Vec<String>,
    /// Otherwise it may be a comment on a step of a program, as `# Part 2` is.
    pub is_sure: bool,
}

/// Runs of letters and runs of digits, in lower case and without leading zeros.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut kind) = (Vec::<String>::new(), None);
    let is_accent = |c: &char| ('\u{300}'..='\u{36F}').contains(c);
    for c in text.to_lowercase().chars().filter(|c| !is_accent(c)) {
        let own = c.is_alphanumeric().then_some(c.is_ascii_digit());
        match words.last_mut() {
            _ if own.is_none() => {}
            Some(word) if own == kind && word == "0" => *word = c.to_string(),
            Some(word) if own == kind => word.push(c),
            _ => words.push(c.to_string()),
        }
        kind = own;
    }
    words
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|it| it.is_ascii_digit())
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|it| it == word)
}

fn leads_to_a_number(word: &str) -> bool {
    is_in(EXERCISE_WORDS, word) || EXERCISE_LETTERS.contains(&word)
}

/// A name and its extensions, such as `ex1.2` and `.loop.txt`.
fn split_extensions(name: &str) -> (&str, &str) {
    let is_extension =
        |it: &str| (1..=5).contains(&it.len()) && it.bytes().all(|it| it.is_ascii_alphabetic());
    let mut stem = name;
    for _ in 0..2 {
        stem = stem
            .rsplit_once('.')
            .filter(|(rest, last)| !rest.is_empty() && is_extension(last))
            .map_or(stem, |it| it.0);
    }
    name.split_at(stem.len())
}

/// A component of a path, whose `-1`, ` (1)` or `_v2` may stand before any of its extensions.
fn without_copy(name: &str, with_hyphens: bool) -> (String, u64) {
    let stem_end = split_extensions(name).0.len();
    let ends = [stem_end].into_iter().chain(name.rfind('.'));
    let found = ends.filter_map(|end| {
        let (front, extensions) = name.split_at(end);
        let (front, is_bracketed) = front
            .strip_suffix(')')
            .map_or((front, false), |it| (it, true));
        let rest = front.trim_end_matches(|c: char| c.is_ascii_digit());
        let marks: &[&str] = if is_bracketed {
            &[" (", "("]
        } else {
            &["_v", "-v", " v", "-"]
        };
        let (original, mark) = marks
            .iter()
            .find_map(|mark| Some((rest.strip_suffix(mark)?, *mark)))?;
        let is_own_number = mark == "-"
            && (!with_hyphens
                || words(original)
                    .last()
                    .is_some_and(|it| leads_to_a_number(it)));
        (!is_own_number && !original.is_empty()).then_some(())?;
        Some((
            format!("{original}{extensions}"),
            front[rest.len()..].parse().ok()?,
        ))
    });
    found
        .into_iter()
        .next()
        .unwrap_or_else(|| (name.to_owned(), 0))
}

impl Upload {
    pub fn of(path: &str) -> Self {
        let (names, copies): (Vec<_>, Vec<_>) =
            path.split('/').map(|it| without_copy(it, true)).unzip();
        Self {
            original: names.join("/").to_lowercase(),
            copy: copies.into_iter().max().unwrap_or(0),
        }
    }
}

impl Sheet {
    /// The one exercise with the highest score above 0.
    fn best(&self, score: impl Fn(usize) -> usize) -> Option<usize> {
        let scores: Vec<_> = (0..self.exercises.len()).map(score).collect();
        let top = *scores.iter().max().filter(|&&it| it > 0)?;
        let mut winners = (0..scores.len()).filter(|&it| scores[it] == top);
        winners.next().filter(|_| winners.next().is_none())
    }

    /// What follows "Exercise" for one of them, such as `2` and `b`. Without digits in its name, it
    /// is its place on the sheet.
    fn number(&self, exercise: usize) -> Vec<String> {
        let from_digits =
            |name: &str| Vec::from_iter(words(name).into_iter().skip_while(|it| !is_number(it)));
        let name = words(&self.exercises[exercise].name);
        // `log2` and `median3` are names of functions.
        let is_numbered = name.first().is_some_and(|it| {
            is_number(it) || leads_to_a_number(it) || is_in(OTHER_WORDS, it) || it.len() == 1
        });
        match from_digits(&self.exercises[exercise].name) {
            number if is_numbered && !number.is_empty() => number,
            _ => vec![(exercise + 1).to_string()],
        }
    }

    fn numbered(&self, words: &[String]) -> Option<usize> {
        self.best(|it| {
            Some(self.number(it))
                .filter(|number| words.starts_with(number))
                .map_or(0, |it| it.len())
        })
    }

    /// By `files`, and else by the name or the number in the file's name or in that of a folder
    /// around it. `renames` says that a last `-1` may come from the system, and not from the student.
    pub(super) fn exercise_of_file(&self, path: &str, renames: bool) -> Option<usize> {
        let (path, original) = (path.to_lowercase(), Upload::of(path).original);
        let fits = |pattern: &String| {
            let pattern = WildMatch::new(&pattern.to_lowercase());
            let forms = [&*path, &*original]
                .into_iter()
                .flat_map(|it| [it, it.rsplit('/').next().unwrap_or(it)]);
            forms
                .flat_map(|it| [it, it.trim_end_matches(".txt")])
                .any(|it| pattern.matches(it))
        };
        let by_pattern = self.best(|it| {
            self.exercises[it]
                .files
                .iter()
                .flat_map(|it| it.to_vec())
                .any(|it| fits(&it))
                .into()
        });
        by_pattern.or_else(|| {
            path.rsplit('/')
                .enumerate()
                .find_map(|(depth, name)| self.exercise_of_name(name, renames, depth > 0))
        })
    }

    pub(super) fn exercise_of_name(
        &self,
        name: &str,
        renames: bool,
        is_folder: bool,
    ) -> Option<usize> {
        let all = words(split_extensions(&without_copy(name, false).0).0);
        let names: Vec<_> = self.exercises.iter().map(|it| words(&it.name)).collect();
        let has = |name: &Vec<String>| {
            name.first().is_some_and(|it| !is_number(it))
                && all.windows(name.len()).any(|it| it == name)
        };
        let named: Vec<_> = names.iter().filter(|it| has(it)).collect();
        if let Some(longest) = named.iter().max_by_key(|it| it.len()) {
            // A file that names two exercises is not known to answer either.
            let is_part = |it: &&Vec<String>| longest.windows(it.len()).any(|part| part == *it);
            return named
                .iter()
                .all(is_part)
                .then(|| names.iter().position(|it| it == *longest))?;
        }
        let numbers =
            |words: &[String]| Vec::from_iter((0..words.len()).filter(|&it| is_number(&words[it])));
        let led: Vec<_> = numbers(&all)
            .into_iter()
            .filter(|&it| it > 0 && leads_to_a_number(&all[it - 1]))
            .collect();
        if !led.is_empty() {
            return self.numbered(&all[led[0]..]).filter(|_| led.len() == 1);
        }
        let joined = all.concat();
        let is_inside =
            |name: &[String]| matches!(name, [word] if word.len() > 2 && joined.contains(word));
        self.best(|it| {
            if is_inside(&names[it]) {
                names[it][0].len()
            } else {
                0
            }
        })
        .or_else(|| {
            let rest = words(split_extensions(&without_copy(name, renames).0).0);
            let is_free = |&it: &usize| it == 0 || !is_folder && !is_in(OTHER_WORDS, &rest[it - 1]);
            numbers(&rest)
                .into_iter()
                .filter(is_free)
                .find_map(|it| self.numbered(&rest[it..]))
        })
    }

    /// The owner in `anna_ex1`.
    pub(super) fn owner_in<'a>(&self, stem: &'a str) -> Option<&'a str> {
        let (owner, rest) = stem.rsplit_once(['_', '-', ' '])?;
        let is_exercise = matches!(&words(rest)[..], [word, number] if leads_to_a_number(word) && is_number(number));
        (is_exercise && self.exercise_of_name(rest, false, false).is_some()).then_some(owner)
    }

    /// What a line is the heading of, as `Exercise 2`, `# ex2: division` and `2)` are.
    pub(super) fn heading(&self, line: &str) -> Option<Heading> {
        let (mut all, line) = (words(line), line.trim());
        let is_comment = lexemes(line).is_empty();
        let is_label = line.starts_with('[') && all.first().is_some_and(|it| it.len() == 1);
        let is_definition =
            !is_comment && line.split(' ').next().is_some_and(|it| it.contains('('));
        let named = self.best(|it| {
            let name = words(&self.exercises[it].name);
            let is_distinct = name
                .first()
                .is_some_and(|it| it.len() > 1 && !is_number(it));
            // A function's name also starts its definition, and a comment on it.
            let stands_alone = all.len() == name.len()
                || name.iter().any(|it| is_number(it)) && !line.contains('(');
            if is_distinct && stands_alone && all.starts_with(&name) {
                name.len()
            } else {
                0
            }
        });
        // `1. Aufgabe` and `2nd exercise`.
        if let [number, .., word] = &all[..]
            && all.len() <= 3
            && is_number(number)
            && is_in(EXERCISE_WORDS, word)
        {
            all = vec![word.clone(), number.clone()];
        }
        let (word, rest) = all.split_first()?;
        let is_led = is_in(EXERCISE_WORDS, word) || is_comment && word == "q";
        let numbers = Vec::from_iter(
            all.iter()
                .skip(usize::from(is_led))
                .take_while(|it| is_number(it))
                .cloned(),
        );
        let exercise = match named {
            _ if is_label || is_definition && line.contains('=') => return None,
            Some(_) => named,
            None if is_led && !numbers.is_empty() => self.numbered(rest),
            None if is_led => {
                Some(self.best(|it| usize::from(rest == words(&self.exercises[it].name)))?)
            }
            None if line.ends_with(['.', ')']) && !line.starts_with('(') => {
                Some(self.numbered(&all).filter(|&it| self.number(it) == all)?)
            }
            None => return None,
        };
        let is_sure = !is_comment || is_led && word != "part";
        (is_sure || exercise.is_some()).then_some(Heading {
            exercise,
            numbers,
            is_sure,
        })
    }
}
