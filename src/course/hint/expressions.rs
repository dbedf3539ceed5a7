//! The changes within one line. None brings in a function that the text does not call.

use std::ops::Range;

use super::edit::{Cost, Edit};
use super::text::{Line, Role, Text};
use crate::ir::Operator::{self, *};
use crate::ir::{Precedence, variable_key};
use crate::syntax::LexemeKind;

const COMPARISONS: [Operator; 6] = [Le, Lt, Ge, Gt, Ne, Eq];
const ARITHMETIC: [Operator; 6] = [Add, Sub, Mul, Div, Rem, Pow];
const CONFUSED_WORDS: [[&str; 2]; 5] = [
    ["sum", "prod"],
    ["exists", "forall"],
    ["∃", "∀"],
    ["Σ", "Π"],
    ["∑", "∏"],
];
const QUANTIFIERS: [&str; 4] = ["exists", "forall", "∃", "∀"];
const MAX_OPERANDS: usize = 12;

struct Editor<'a> {
    text: &'a Text<'a>,
    line: &'a Line<'a>,
    variables: Vec<String>,
    edits: &'a mut Vec<Edit>,
}

/// Some neighbouring operands of a chain such as `a + b * c`, with the operators between them.
struct Stretch<'a> {
    range: Range<usize>,
    text: &'a str,
    /// That of its loosest operator.
    binding: Precedence,
    /// Those of the operators on its left and its right.
    before: Option<Precedence>,
    after: Option<Precedence>,
}

pub(super) fn add_edits(text: &Text<'_>, edits: &mut Vec<Edit>) {
    for line in &text.lines {
        let mut editor = Editor {
            text,
            line,
            variables: text.variables_for(line),
            edits,
        };
        for place in 0..line.symbols.len() {
            editor.replace_symbol(place);
            editor.rework_chain(place);
        }
    }
}

impl Editor<'_> {
    fn add(&mut self, cost: Cost, range: &Range<usize>, text: impl Into<String>) {
        let (text, whole) = (text.into(), self.text.whole);
        if whole[range.clone()] != text {
            // A word must not run into its neighbours.
            let is_word = char::is_alphanumeric;
            let gap = |is_needed| if is_needed { " " } else { "" };
            let before = gap(whole[..range.start].ends_with(is_word) && text.starts_with(is_word));
            let after = gap(whole[range.end..].starts_with(is_word) && text.ends_with(is_word));
            self.edits.push(Edit::new(
                cost,
                [self
                    .line
                    .change(range.clone(), format!("{before}{text}{after}"))],
            ));
        }
    }

    fn offer<T: ToString>(
        &mut self,
        cost: Cost,
        range: &Range<usize>,
        texts: impl IntoIterator<Item = T>,
    ) {
        texts
            .into_iter()
            .for_each(|text| self.add(cost, range, text.to_string()));
    }

    fn replace_symbol(&mut self, place: usize) {
        let (text, symbol) = (self.text, &self.line.symbols[place]);
        let range = &symbol.range;
        let is_assigned = self
            .line
            .symbols
            .get(place + 1)
            .is_some_and(|it| it.role == Role::Arrow);
        match symbol.role {
            Role::Operator(And | Or) => {
                self.offer(10, range, [And, Or].map(|it| text.operator(it)))
            }
            Role::Operator(operator) if COMPARISONS.contains(&operator) => {
                // Whether equality counts is the commonest slip of all.
                let twin = COMPARISONS[COMPARISONS
                    .iter()
                    .position(|it| *it == operator)
                    .unwrap_or(0)
                    ^ 1];
                self.add(8, range, text.operator(twin));
                self.offer(11, range, COMPARISONS.map(|it| text.operator(it)));
            }
            Role::Operator(_) => self.offer(12, range, ARITHMETIC.map(|it| text.operator(it))),
            Role::Number => {
                if let Ok(value) = symbol.text.parse::<u32>().map(u64::from) {
                    self.offer(10, range, [value + 1, value.saturating_sub(1)]);
                    self.offer(
                        14,
                        range,
                        [
                            value + 2,
                            value.saturating_sub(2),
                            value * 10,
                            value / 10,
                            value * 2,
                            value / 2,
                        ],
                    );
                }
                self.offer(
                    12,
                    range,
                    0..=if text.language.is_machine() {
                        text.lines.len() + 1
                    } else {
                        2
                    },
                );
                self.offer(13, range, text.spellings(Role::Number));
                self.offer(14, range, self.variables.clone());
            }
            Role::Variable => {
                self.offer(
                    if is_assigned { 13 } else { 11 },
                    range,
                    self.variables.clone(),
                );
                if !is_assigned {
                    self.offer(16, range, 0..=2);
                }
                self.rename(place);
                // In a derivation it may be a function that a scheme is given.
                self.offer(17, range, text.spellings(Role::Variable));
            }
            Role::Target => self.offer(10, range, &text.targets),
            Role::Function | Role::Plain(LexemeKind::Quoted) => {
                self.offer(14, range, text.spellings(symbol.role))
            }
            Role::Plain(LexemeKind::Not) => self.add(13, range, ""),
            Role::Plain(LexemeKind::Test) => self.exchange_if_and_while(place),
            Role::Arrow | Role::Plain(_) => {}
        }
        if symbol.role == Role::Function || QUANTIFIERS.contains(&symbol.text) {
            self.add(19, range, format!("not {}", symbol.text));
        }
        for pair in CONFUSED_WORDS
            .iter()
            .filter(|pair| pair.contains(&symbol.text))
        {
            self.offer(12, range, pair);
        }
        // The indices of a projection, as in `U_2^3`.
        if !text.language.is_imperative() && matches!(symbol.role, Role::Variable | Role::Function)
        {
            for (at, _) in symbol.text.match_indices(|c: char| c.is_ascii_digit()) {
                self.offer(
                    14,
                    range,
                    (1..=5).map(|digit| {
                        format!("{}{digit}{}", &symbol.text[..at], &symbol.text[at + 1..])
                    }),
                );
            }
        }
    }

    fn exchange_if_and_while(&mut self, place: usize) {
        const OPPOSITES: [[&str; 2]; 4] = [
            ["if", "while"],
            ["while", "if"],
            ["then", "do"],
            ["do", "then"],
        ];
        let changes = self.line.symbols[place..].iter().filter_map(|symbol| {
            let [_, other] = OPPOSITES
                .iter()
                .find(|it| it[0].eq_ignore_ascii_case(symbol.text))?;
            let is_lower = symbol.text.contains(char::is_lowercase);
            Some(self.line.change(
                symbol.range.clone(),
                if is_lower {
                    (*other).to_owned()
                } else {
                    other.to_uppercase()
                },
            ))
        });
        let edit = Edit::new(11, changes.take(2));
        self.edits
            .extend((!edit.splices.is_empty()).then_some(edit));
    }

    /// Another variable in each place of the line where this one stands, as in `Z <- Z + 1`.
    fn rename(&mut self, place: usize) {
        let (line, key) = (self.line, variable_key(self.line.symbols[place].text));
        let places: Vec<_> = (0..line.symbols.len())
            .filter(|&it| variable_key(line.symbols[it].text) == key)
            .collect();
        for name in self
            .variables
            .iter()
            .filter(|it| places.len() > 1 && places[0] == place && variable_key(it) != key)
        {
            self.edits.push(Edit::new(
                12,
                places
                    .iter()
                    .map(|&it| line.change(line.symbols[it].range.clone(), name)),
            ));
        }
    }

    /// Where the operand that starts here ends.
    fn operand_end(&self, start: usize) -> Option<usize> {
        let symbols = &self.line.symbols;
        match symbols.get(start)?.role {
            Role::Number | Role::Variable => Some(start + 1),
            Role::Function => self.operand_end(start + 1),
            Role::Plain(LexemeKind::Open('(')) => {
                let mut depth = 0;
                let closes = |place: &usize| {
                    depth += match symbols[*place].role {
                        Role::Plain(LexemeKind::Open(_)) => 1,
                        Role::Plain(LexemeKind::Close) => -1,
                        _ => 0,
                    };
                    depth == 0
                };
                (start..symbols.len()).find(closes).map(|it| it + 1)
            }
            _ => None,
        }
    }

    /// Changes the chain of operands and operators that starts here, if one does.
    fn rework_chain(&mut self, start: usize) {
        let (line, whole) = (self.line, self.text.whole);
        let previous = line.symbols[..start].last().map(|it| it.role);
        let is_defined_here = line.symbols[start..]
            .iter()
            .any(|it| it.role == Role::Arrow)
            && !self.text.language.is_imperative();
        if matches!(previous, Some(Role::Operator(_) | Role::Function))
            || is_defined_here
            || self.text.language.is_machine()
        {
            return;
        }
        let (mut operands, mut operators, mut next) = (Vec::new(), Vec::new(), start);
        while let Some(end) = self
            .operand_end(next)
            .filter(|_| operands.len() < MAX_OPERANDS)
        {
            operands.push(line.span(next..end));
            match line.symbols.get(end).map(|it| it.role) {
                Some(Role::Operator(operator)) => operators.push(operator),
                Some(Role::Arrow) => return,
                _ => break,
            }
            next = end + 1;
        }
        let stretch = |first: usize, last: usize| {
            let range = operands[first].start..operands[last].end;
            Stretch {
                text: &whole[range.clone()],
                range,
                binding: operators[first..last]
                    .iter()
                    .map(|it| it.precedence())
                    .min()
                    .unwrap_or(Precedence::Operand),
                before: operators[..first].last().map(|it| it.precedence()),
                after: operators.get(last).map(|it| it.precedence()),
            }
        };
        let is_test = previous == Some(Role::Plain(LexemeKind::Test));
        for (first, last) in (0..operands.len())
            .flat_map(|first| (first..operands.len()).map(move |last| (first, last)))
        {
            let part = stretch(first, last);
            if !part.is_one_value() {
                self.add(14, &part.range, format!("({})", part.text));
                continue;
            }
            let is_whole = part.before.is_none() && part.after.is_none();
            if part.binding <= Precedence::Comparison || is_test && is_whole {
                self.rework_condition(&part, is_whole);
            } else {
                self.rework_number(&part, is_whole);
            }
            // Its loosest operator is the last one that binds no more tightly than the whole.
            if let Some(top) = (first..last).rfind(|&it| operators[it].precedence() == part.binding)
            {
                let (left, right) = (stretch(first, top), stretch(top + 1, last));
                self.offer(15, &part.range, [left.text, right.text]);
                let between = &whole[left.range.end..right.range.start];
                self.add(
                    12,
                    &part.range,
                    format!(
                        "{}{between}{}",
                        right.text,
                        left.as_operand(operators[top].operand_precedences().1)
                    ),
                );
            }
            if let Some(inner) = part
                .text
                .strip_prefix('(')
                .and_then(|it| it.strip_suffix(')'))
                .filter(|_| first == last)
            {
                self.add(14, &part.range, inner);
            }
        }
    }

    fn rework_number(&mut self, part: &Stretch<'_>, is_whole: bool) {
        let text = self.text;
        for operator in [Add, Sub] {
            self.add(
                if is_whole { 14 } else { 15 },
                &part.range,
                part.followed_by(operator, text, "1"),
            );
        }
        if part.binding != Precedence::Operand {
            self.offer(20, &part.range, self.variables.clone());
        }
        for operand in self
            .variables
            .clone()
            .iter()
            .map(String::as_str)
            .chain(["2"])
        {
            for operator in [Add, Sub, Mul, Div, Rem] {
                self.add(
                    if is_whole { 23 } else { 26 },
                    &part.range,
                    part.followed_by(operator, text, operand),
                );
            }
            self.add(27, &part.range, part.preceded_by(Sub, text, operand));
        }
    }

    fn rework_condition(&mut self, part: &Stretch<'_>, is_whole: bool) {
        let text = self.text;
        self.add(18, &part.range, format!("not ({})", part.text));
        let [eq, ne, gt, ge] = [Eq, Ne, Gt, Ge].map(|it| text.operator(it));
        for name in self.variables.clone().iter().filter(|_| is_whole) {
            self.add(
                21,
                &part.range,
                part.preceded_by(And, text, &format!("{name} {ne} 0")),
            );
            self.add(
                22,
                &part.range,
                part.preceded_by(And, text, &format!("{name} {gt} 1")),
            );
            self.add(
                23,
                &part.range,
                part.preceded_by(Or, text, &format!("{name} {eq} 0")),
            );
            self.add(
                25,
                &part.range,
                part.preceded_by(And, text, &format!("{name} {eq} 0")),
            );
            self.add(
                25,
                &part.range,
                part.preceded_by(Or, text, &format!("{name} {ne} 0")),
            );
            self.add(
                25,
                &part.range,
                part.preceded_by(Or, text, &format!("{name} {eq} 1")),
            );
            for other in self.variables.clone().iter().filter(|it| *it != name) {
                for comparison in [gt, ge, ne] {
                    self.add(
                        28,
                        &part.range,
                        part.preceded_by(And, text, &format!("{name} {comparison} {other}")),
                    );
                }
            }
        }
    }
}

impl Stretch<'_> {
    fn is_one_value(&self) -> bool {
        self.stands_bare(self.binding)
    }

    /// Whether something that binds like this needs no brackets in its place.
    fn stands_bare(&self, binding: Precedence) -> bool {
        self.before.is_none_or(|it| it < binding) && self.after.is_none_or(|it| it <= binding)
    }

    fn as_operand(&self, needed: Precedence) -> String {
        bracketed(self.text.to_owned(), self.binding < needed)
    }

    fn followed_by(&self, operator: Operator, text: &Text<'_>, operand: &str) -> String {
        let joined = format!(
            "{} {} {operand}",
            self.as_operand(operator.operand_precedences().0),
            text.operator(operator)
        );
        bracketed(joined, !self.stands_bare(operator.precedence()))
    }

    fn preceded_by(&self, operator: Operator, text: &Text<'_>, operand: &str) -> String {
        let needed = if matches!(operator, And | Or) {
            operator.precedence()
        } else {
            operator.operand_precedences().1
        };
        let joined = format!(
            "{operand} {} {}",
            text.operator(operator),
            self.as_operand(needed)
        );
        bracketed(joined, !self.stands_bare(operator.precedence()))
    }
}

fn bracketed(text: String, is_needed: bool) -> String {
    if is_needed { format!("({text})") } else { text }
}
