//! A student's text as lines of symbols, and its own spelling of whatever a repair adds to it.

use std::ops::Range;

use super::edit::{Splice, SpliceKind};
use crate::ir::{Cfg, Language, Operator, label_key, variable_key};
use crate::syntax::{Lexeme, LexemeKind, is_reserved, lexemes};

/// With more than these, a repair draws on the first.
const MAX_NAMES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Number,
    Variable,
    /// Where a jump leads.
    Target,
    Function,
    /// What assigns or defines.
    Arrow,
    Operator(Operator),
    /// A role that its kind says all about.
    Plain(LexemeKind),
}

pub(super) struct Symbol<'a> {
    pub role: Role,
    pub text: &'a str,
    pub range: Range<usize>,
}

pub(super) struct Line<'a> {
    pub number: usize,
    /// With its line break.
    pub range: Range<usize>,
    /// Such as `A1`, with the place of `[A1]`.
    pub label: Option<(&'a str, Range<usize>)>,
    /// Those after the label.
    pub symbols: Vec<Symbol<'a>>,
}

pub(super) struct Text<'a> {
    pub whole: &'a str,
    pub language: Language,
    pub lines: Vec<Line<'a>>,
    /// The main function's, also those that the text never mentions.
    pub inputs: Vec<String>,
    pub variables: Vec<String>,
    /// Each label, and one that leads to the end.
    pub targets: Vec<&'a str>,
}

impl<'a> Text<'a> {
    pub fn new(cfg: &'a Cfg, arity: usize) -> Self {
        let (whole, language) = (&*cfg.sources[0].text, cfg.language);
        let (all, mut lines, mut start) = (lexemes(whole), Vec::new(), 0);
        let mut rest = &all[..];
        for (number, line) in (1..).zip(whole.split_inclusive('\n')) {
            let range = start..start + line.len();
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|it| it.range.start < range.end));
            start = range.end;
            lines.push(Line::new(whole, language, number, range, own));
        }
        let mut text = Self {
            whole,
            language,
            lines,
            inputs: Vec::new(),
            variables: Vec::new(),
            targets: Vec::new(),
        };
        text.find_targets();
        text.find_variables(cfg, arity);
        text
    }

    fn find_targets(&mut self) {
        let labels: Vec<_> = self
            .lines
            .iter()
            .filter_map(|it| Some(it.label.as_ref()?.0))
            .collect();
        let is_label = |name: &str| labels.iter().any(|it| label_key(it) == label_key(name));
        for symbol in self.lines.iter_mut().flat_map(|it| &mut it.symbols) {
            if self.language == Language::Rm
                && symbol.role == Role::Variable
                && is_label(symbol.text)
            {
                symbol.role = Role::Target;
            }
        }
        let jumps = self.spellings(Role::Target);
        let end = jumps.iter().copied().chain(["E"]).find(|it| !is_label(it));
        self.targets = labels
            .iter()
            .copied()
            .chain(end.filter(|_| !jumps.is_empty()))
            .collect();
    }

    fn find_variables(&mut self, cfg: &Cfg, arity: usize) {
        let (signature, written) = (&cfg.main().signature, self.spellings(Role::Variable));
        let spelled = |name: &str| {
            let own = written
                .iter()
                .find(|it| variable_key(it) == variable_key(name));
            own.map_or(name, |it| *it).to_owned()
        };
        let input = |place: usize| match signature.inputs.get(place).copied().flatten() {
            Some(var) => spelled(&signature.variables[var.index()]),
            None if written.iter().all(|it| it.starts_with(char::is_lowercase)) => {
                format!("x{}", place + 1)
            }
            None => format!("X{}", place + 1),
        };
        self.inputs = (0..arity.min(MAX_NAMES)).map(input).collect();
        let output = spelled(&signature.variables[signature.output.index()]);
        let all = written
            .iter()
            .map(|it| (*it).to_owned())
            .chain(self.inputs.clone())
            .chain([output]);
        self.variables = distinct(all);
    }

    /// The variables that may stand in a line.
    pub fn variables_for(&self, line: &Line<'_>) -> Vec<String> {
        match self.language.is_imperative() {
            true => self.variables.clone(),
            false => distinct(
                line.symbols
                    .iter()
                    .filter(|it| it.role == Role::Variable)
                    .map(|it| it.text.to_owned()),
            ),
        }
    }

    /// Each way in which a symbol with this role is written, in order of first use.
    pub fn spellings(&self, role: Role) -> Vec<&'a str> {
        let mut spellings = Vec::new();
        for symbol in self.lines.iter().flat_map(|it| &it.symbols) {
            if symbol.role == role && !spellings.contains(&symbol.text) {
                spellings.push(symbol.text);
            }
        }
        spellings
    }

    pub fn spelling(&self, role: Role, usual: &'a str) -> &'a str {
        self.spellings(role).first().copied().unwrap_or(usual)
    }

    pub fn operator(&self, operator: Operator) -> &'a str {
        use Operator::*;
        let usual = match operator {
            Add => "+",
            Sub => "-",
            Mul => "*",
            Div => "/",
            Rem => "%",
            Pow => "^",
            Eq => "=",
            Ne => "!=",
            Lt => "<",
            Le => "<=",
            Gt => ">",
            Ge => ">=",
            And => "and",
            Or => "or",
        };
        self.spelling(Role::Operator(operator), usual)
    }
}

fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept: Vec<String> = Vec::new();
    for name in names {
        if kept.len() < MAX_NAMES
            && kept
                .iter()
                .all(|it| variable_key(it) != variable_key(&name))
        {
            kept.push(name);
        }
    }
    kept
}

impl<'a> Line<'a> {
    fn new(
        whole: &'a str,
        language: Language,
        number: usize,
        range: Range<usize>,
        lexemes: &[Lexeme],
    ) -> Self {
        use LexemeKind::*;
        let kinds: Vec<_> = lexemes.iter().map(|it| it.kind).collect();
        let (name, length) = match kinds[..] {
            _ if !language.is_imperative() => (0, 0),
            [Open('[' | '('), Name | Number, Close, ..] => (1, 3),
            [Name | Number, Colon, ..] => (0, 2),
            _ => (0, 0),
        };
        let label = (length > 0).then(|| {
            (
                &whole[lexemes[name].range.clone()],
                lexemes[0].range.start..lexemes[length - 1].range.end,
            )
        });
        let (lexemes, kinds) = (&lexemes[length..], &kinds[length..]);
        let defining = match language.is_imperative() {
            true => kinds.starts_with(&[Name, Equals]).then_some(1),
            false => kinds.iter().position(|it| matches!(it, Equals | Arrow)),
        };
        let symbol = |(place, lexeme): (usize, &Lexeme)| {
            let text = &whole[lexeme.range.clone()];
            let role = match lexeme.kind {
                Name | Number if kinds[..place].last() == Some(&Goto) => Role::Target,
                Number => Role::Number,
                Name if kinds.get(place + 1) == Some(&Open('(')) => Role::Function,
                Name if language.is_imperative() || !is_reserved(text) => Role::Variable,
                Arrow => Role::Arrow,
                Equals if defining == Some(place) => Role::Arrow,
                Equals => Role::Operator(crate::ir::Operator::Eq),
                Operator(operator) => Role::Operator(operator),
                kind => Role::Plain(kind),
            };
            Symbol {
                role,
                text,
                range: lexeme.range.clone(),
            }
        };
        Self {
            number,
            range,
            label,
            symbols: lexemes.iter().enumerate().map(symbol).collect(),
        }
    }

    /// The place of these symbols, with what lies between them.
    pub fn span(&self, symbols: Range<usize>) -> Range<usize> {
        self.symbols[symbols.start].range.start..self.symbols[symbols.end - 1].range.end
    }

    pub fn change(&self, range: Range<usize>, text: impl Into<String>) -> Splice {
        Splice {
            line: self.number,
            range,
            text: text.into(),
            kind: SpliceKind::Change,
        }
    }

    pub fn mentions(&self, variable: &str) -> bool {
        let mut variables = self.symbols.iter().filter(|it| it.role == Role::Variable);
        variables.any(|it| variable_key(it.text) == variable_key(variable))
    }
}
