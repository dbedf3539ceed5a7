//! The table of languages.

use std::fmt;
use std::path::Path;

/// A language that simeq reads and writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Davis's S: increments, decrements and conditional jumps.
    S,
    /// LOOP: every loop has its count fixed on entry.
    Loop,
    /// WHILE.
    While,
    /// Schöning's GOTO.
    Goto,
    /// Primitive-recursive derivations.
    Pr,
    /// Derivations that may also use unbounded search.
    Mu,
    /// Cutland's unlimited register machine.
    Urm,
    /// Minsky's register machine.
    Rm,
}

/// How a language is named.
struct Row {
    language: Language,
    /// In prose.
    title: &'static str,
    /// After `--from` and `--to`.
    keyword: &'static str,
    extension: &'static str,
    kind: Kind,
}

#[derive(PartialEq)]
enum Kind {
    Statements,
    Functions,
    Machine,
}

/// Where two languages share an extension, it hints at the first.
#[rustfmt::skip]
const TABLE: [Row; 8] = [
    Row { language: Language::S, title: "S", keyword: "s", extension: "s", kind: Kind::Statements },
    Row { language: Language::Loop, title: "LOOP", keyword: "loop", extension: "loop", kind: Kind::Statements },
    Row { language: Language::While, title: "WHILE", keyword: "while", extension: "while", kind: Kind::Statements },
    Row { language: Language::Goto, title: "GOTO", keyword: "goto", extension: "goto", kind: Kind::Statements },
    Row { language: Language::Pr, title: "PR", keyword: "pr", extension: "pr", kind: Kind::Functions },
    Row { language: Language::Mu, title: "μPR", keyword: "mu", extension: "pr", kind: Kind::Functions },
    Row { language: Language::Urm, title: "URM", keyword: "urm", extension: "urm", kind: Kind::Machine },
    Row { language: Language::Rm, title: "RM", keyword: "rm", extension: "rm", kind: Kind::Machine },
];

impl Language {
    /// Every language. Later versions may add some.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|row| row.language)
    }

    /// The language that a file's extension hints at.
    pub fn of_file_name(name: &str) -> Option<Self> {
        let extension = Path::new(name).extension()?.to_str()?;
        Self::all().find(|language| language.row().extension.eq_ignore_ascii_case(extension))
    }

    /// The word that names it on the command line, such as `loop`.
    pub fn keyword(self) -> &'static str {
        self.row().keyword
    }

    pub(crate) fn of_keyword(word: &str) -> Option<Self> {
        Self::all().find(|language| language.keyword().eq_ignore_ascii_case(word))
    }

    pub(crate) fn is_imperative(self) -> bool {
        self.row().kind != Kind::Functions
    }

    /// Whether it has numbered registers, and no macros.
    pub(crate) fn is_machine(self) -> bool {
        self.row().kind == Kind::Machine
    }

    fn row(self) -> &'static Row {
        let row = TABLE.iter().find(|row| row.language == self);
        row.expect("every language has a row")
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.row().title)
    }
}
