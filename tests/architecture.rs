//! Imports run one way: down the layers, and without a circle among the files of `run` and `cli`.
//!
//! A file imports another if it names something that the other defines, wherever that is
//! re-exported. Declaring a module or re-exporting from it is no import. Test code is exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Lowest first. A module may import only from those before it.
const LAYERS: [&str; 21] = [
    "limit",
    "context",
    "ir",
    "syntax",
    "error",
    "term",
    "smt",
    "summary",
    "formula",
    "run",
    "self_check",
    "kernel",
    "prove",
    "check",
    "translate",
    "draw",
    "theory",
    "course",
    "api",
    "cli",
    "wasm",
];

/// A path from the root of the crate.
type Name = Vec<String>;

#[derive(Default)]
struct File {
    /// Each path that it mentions, as written.
    paths: Vec<Name>,
    /// The path behind each name that a `use` brings in.
    uses: Vec<(String, Name)>,
}

/// Each file, by the name of its module.
struct Sources(BTreeMap<Name, File>);

type Imports = BTreeMap<Name, BTreeSet<Name>>;

impl Sources {
    fn of(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let module = |path: &str| -> Name {
            let parts = path.trim_end_matches(".rs").split('/');
            let parts = parts.filter(|part| !["mod", "lib", "main"].contains(part));
            parts.map(str::to_owned).collect()
        };
        let is_test = |name: &Name| name.iter().any(|part| part == "tests" || part == "testing");
        let files = files.into_iter().filter(|(path, _)| path != "main.rs");
        let files = files.map(|(path, text)| (module(&path), File::read(&text)));
        Self(files.filter(|(name, _)| !is_test(name)).collect())
    }

    fn imports(&self) -> Imports {
        let imports = |(name, file): (&Name, &File)| {
            let paths = file.paths.iter();
            let found = paths.filter_map(|path| self.resolve(name, path));
            (name.clone(), found.filter(|other| other != name).collect())
        };
        self.0.iter().map(imports).collect()
    }

    /// The file that defines what `path` means in the module `from`, unless another crate does.
    fn resolve(&self, from: &Name, path: &[String]) -> Option<Name> {
        let mut at = from.clone();
        for (place, part) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(part)].concat();
            match part.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => at = child,
                _ => {
                    let mut uses = self.0[&at].uses.iter();
                    return match uses.find(|(name, used)| name == part && used[0] != *part) {
                        Some((_, used)) => self.resolve(&at, &[used, &path[place + 1..]].concat()),
                        None => (place > 0).then_some(at),
                    };
                }
            }
        }
        Some(at)
    }
}

impl File {
    fn read(text: &str) -> Self {
        let tokens = tokens(text);
        let (mut file, mut rest) = (Self::default(), &tokens[..]);
        let mut is_public = false;
        while let [first, after @ ..] = rest {
            rest = match rest {
                ["#", "[", "cfg", "(", "test", ")", "]", item @ ..] => past_item(item),
                ["pub", "(", ..] => &rest[rest.iter().position(|&t| t == ")").unwrap() + 1..],
                ["use", "<", ..] => after,
                ["use", ..] => {
                    let before = file.uses.len();
                    let rest = file.tree(Vec::new(), after);
                    let used = file.uses[before..].iter().map(|(_, path)| path.clone());
                    let is_import =
                        |path: &Name| !is_public || path[0] == "crate" || path[0] == "super";
                    file.paths.extend(used.filter(is_import));
                    rest
                }
                [_, "::", ..] if is_word(first) => {
                    let (path, rest) = path(rest);
                    file.paths.push(path);
                    rest
                }
                _ => after,
            };
            is_public = *first == "pub";
        }
        file
    }

    /// Reads a `use` tree, and gives the tokens after it.
    fn tree<'a>(&mut self, mut prefix: Name, tokens: &'a [&'a str]) -> &'a [&'a str] {
        let (more, mut rest) = path(tokens);
        prefix.extend(more.into_iter().filter(|part| part != "self"));
        if let ["{", inner @ ..] = rest {
            rest = inner;
            while rest[0] != "}" {
                rest = self.tree(prefix.clone(), rest);
                rest = rest.strip_prefix(&[","]).unwrap_or(rest);
            }
            return &rest[1..];
        }
        let (name, rest) = match rest {
            ["as", name, rest @ ..] | [name @ "*", rest @ ..] => ((*name).to_owned(), rest),
            _ => (prefix.last().unwrap().clone(), rest),
        };
        self.uses.push((name, prefix));
        rest
    }
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn path<'a>(mut tokens: &'a [&'a str]) -> (Name, &'a [&'a str]) {
    let mut path = Vec::new();
    while is_word(tokens[0]) {
        path.push(tokens[0].to_owned());
        match &tokens[1..] {
            ["::", rest @ ..] => tokens = rest,
            rest => return (path, rest),
        }
    }
    (path, tokens)
}

fn past_item<'a>(tokens: &'a [&'a str]) -> &'a [&'a str] {
    let mut depth = 0;
    let end = tokens.iter().position(|&token| {
        depth += i32::from("([{".contains(token)) - i32::from(")]}".contains(token));
        depth < 0 || depth == 0 && (token == ";" || token == "}")
    });
    &tokens[end.unwrap() + 1..]
}

/// Words, `::` and single characters, without comments and literals.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let through = |end: &str, from: usize| from + text[from..].find(end).unwrap() + end.len();
        let quoted = || {
            let mut skips_next = true;
            let is_end = |c| {
                let is_skipped = skips_next;
                skips_next = !is_skipped && c == '\\';
                !is_skipped && c == first
            };
            text.find(is_end).unwrap() + 1
        };
        let hashes = text
            .bytes()
            .skip(1)
            .take_while(|&byte| byte == b'#')
            .count();
        let is_char = text.starts_with("'\\") || first == '\'' && text.chars().nth(2) == Some('\'');
        let (length, is_token) = match first {
            _ if text.starts_with("//") => (through("\n", 0), false),
            'r' if text[1 + hashes..].starts_with('"') => {
                let end = format!("\"{}", "#".repeat(hashes));
                (through(&end, 2 + hashes), false)
            }
            _ if first == '"' || is_char => (quoted(), false),
            _ if text.starts_with("::") => (2, true),
            _ if is_word(text) => {
                let end = text.find(|c: char| !c.is_alphanumeric() && c != '_');
                (end.unwrap_or(text.len()), true)
            }
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_token.then(|| &text[..length]));
        text = &text[length..];
    }
    tokens
}

/// The files that lie on a circle, or between two.
fn circles(mut imports: Imports) -> Vec<String> {
    loop {
        let before = imports.clone();
        imports.retain(|name, others| {
            others.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(name))
        });
        if imports.len() == before.len() {
            return imports.keys().map(|name| name.join("::")).collect();
        }
    }
}

fn upward(imports: &Imports) -> Vec<String> {
    let layer = |name: &Name| {
        let top = name.first().map_or("", String::as_str);
        let place = LAYERS.iter().position(|&layer| layer == top);
        assert!(place.is_some() || top.is_empty(), "`{top}` has no layer");
        place.unwrap_or(LAYERS.len())
    };
    let pairs = imports.iter();
    let pairs = pairs.flat_map(|(name, others)| others.iter().map(move |other| (name, other)));
    pairs
        .filter(|(name, other)| layer(other) > layer(name))
        .map(|(name, other)| format!("{} imports {}", name.join("::"), other.join("::")))
        .collect()
}

fn simeq() -> Imports {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut files) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.strip_prefix(&root).unwrap().display().to_string();
            files.push((name, fs::read_to_string(path).unwrap()));
        }
    }
    Sources::of(files).imports()
}

#[test]
fn no_module_imports_from_a_higher_layer() {
    assert_eq!(upward(&simeq()), [""; 0]);
}

#[test]
fn what_proves_uses_formulas_only_to_word_a_finished_proof() {
    let proving = ["check", "kernel", "prove", "run", "translate"];
    let mut imports = simeq();
    imports.retain(|name, others| {
        let is_in = |name: &Name, folder: &str| name.first().is_some_and(|top| top == folder);
        proving.iter().any(|folder| is_in(name, folder))
            && others.iter().any(|other| is_in(other, "formula"))
    });
    let users: Vec<_> = imports.keys().map(|name| name.join("::")).collect();
    assert_eq!(users, ["check::symbolic::wording", "run::wording"]);
}

#[test]
fn the_kernel_imports_nothing_that_searches_or_simplifies() {
    let imports = simeq();
    let kernel = imports
        .iter()
        .filter(|(name, _)| name.first().is_some_and(|top| top == "kernel"));
    let used = kernel
        .flat_map(|(_, others)| others)
        .map(|other| other.join("::"));
    let is_plain = |name: &String| {
        ["kernel", "limit", "syntax", "ir"]
            .iter()
            .any(|top| name.starts_with(top))
    };
    let others: BTreeSet<_> = used.filter(|name| !is_plain(name)).collect();
    assert_eq!(Vec::from_iter(others), ["smt::query", "smt::refute"]);
}

#[test]
fn the_files_of_run_and_cli_import_no_circle() {
    let mut imports = simeq();
    imports.retain(|name, _| name.first().is_some_and(|top| top == "run" || top == "cli"));
    assert!(imports.len() > 50);
    assert_eq!(circles(imports), [""; 0]);
}

#[test]
fn faults_are_seen_through_re_exports_and_not_in_tests_or_comments() {
    let files = [
        ("lib.rs", "mod cli; mod run; pub use cli::Flag;"),
        ("cli/mod.rs", "pub struct Flag;"),
        ("run/mod.rs", "mod a; mod b; mod c; pub(crate) use a::A;"),
        ("run/a.rs", "use super::{b::{self, B}, c}; struct A;"),
        (
            "run/b.rs",
            "fn f() { crate::run::A::new('\"', crate::Flag); }",
        ),
        (
            "run/c.rs",
            "// super::A\n#[cfg(test)] mod tests { use crate::run::A; }",
        ),
    ];
    let imports = Sources::of(files.map(|(path, text)| (path.into(), text.into()))).imports();
    assert_eq!(upward(&imports), ["run::b imports cli"]);
    assert_eq!(circles(imports), ["run::a", "run::b"]);
}
