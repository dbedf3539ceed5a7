//! The grammar of a derivation's steps and of Boolos-Burgess-Jeffrey terms.

use num_bigint::BigUint;

use crate::ir::Span;
use crate::limit::deeper;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::limits::MAX_NESTING;
use crate::syntax::text::{Cursor, Indexed, Name, Parse, Token};

/// A function made from other functions, with no variables.
#[derive(Debug)]
pub(super) struct Combinator<'a> {
    pub kind: CombinatorKind<'a>,
    pub written: Name<'a>,
}

#[derive(Debug)]
pub(super) enum CombinatorKind<'a> {
    Name,
    Number(BigUint),
    Indexed(Indexed),
    /// The numbers are those that a step states, as in `(compos: 2, 3)`.
    Applied(Scheme, Vec<Combinator<'a>>, Vec<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
    Composition,
    Recursion,
    Minimisation,
    /// `ρ(g, h)`, on whose argument the books disagree.
    Rho,
}

impl<'a> Combinator<'a> {
    /// `g, h (rec: 1)`, or a single term.
    pub fn step(cursor: &mut Cursor<'a>) -> Parse<Self> {
        let start = cursor.span;
        let mut operands = Self::list(cursor, 0)?;
        if cursor.token != Token::Open('(') || cursor.next().token == Token::Number {
            return match (operands.pop(), operands.is_empty()) {
                (Some(only), true) => Ok(only),
                _ => Err(cursor.expected("`(compos: l, m)` or `(rec: m)` after these functions")),
            };
        }
        let opening = cursor.open();
        let word = cursor.name("`compos`, `rec` or `mu`")?;
        let scheme = Scheme::of(word.text).ok_or_else(|| {
            Problem::error(
                word.span,
                format!(
                    "expected `compos`, `rec` or `mu`, found {}",
                    quoted(word.text)
                ),
            )
            .suggest(word.text, ["compos", "rec", "mu"])
        })?;
        let mut stated = Vec::new();
        cursor.eat(Token::Colon);
        while cursor.token == Token::Number {
            stated.push(cursor.count()?);
            cursor.eat(Token::Comma);
        }
        cursor.close(opening)?;
        Ok(Self::ending_at(
            cursor,
            start,
            CombinatorKind::Applied(scheme, operands, stated),
        ))
    }

    /// Whether a line number follows this term at the cursor, and not an argument.
    pub fn is_numbered_at(&self, cursor: &Cursor<'_>) -> bool {
        let is_callable =
            matches!(self.kind, CombinatorKind::Name) && !matches!(self.written.text, "Z" | "S");
        cursor.at_line_number() && !cursor.gap().is_empty() && !is_callable
    }

    /// The names in this term.
    pub fn names(&self) -> impl Iterator<Item = Name<'a>> {
        let names = self
            .parts()
            .filter(|part| matches!(part.kind, CombinatorKind::Name));
        names.map(|part| part.written)
    }

    /// This term and all those inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            if let CombinatorKind::Applied(_, operands, _) = &term.kind {
                pending.extend(operands);
            }
            Some(term)
        })
    }

    fn list(cursor: &mut Cursor<'a>, depth: usize) -> Parse<Vec<Self>> {
        let mut terms = vec![Self::single(cursor, depth)?];
        while cursor.eat(Token::Comma) {
            cursor.continue_line();
            terms.push(Self::single(cursor, depth)?);
        }
        Ok(terms)
    }

    fn bracketed(cursor: &mut Cursor<'a>, depth: usize) -> Parse<Vec<Self>> {
        let opening = cursor.open();
        let terms = deeper(|| Self::list(cursor, depth + 1))?;
        cursor.close(opening).map(|()| terms)
    }

    /// A term, which may be `g ∘ h` or `g ∘ (h1, h2)`.
    fn single(cursor: &mut Cursor<'a>, depth: usize) -> Parse<Self> {
        let start = cursor.span;
        if depth > MAX_NESTING {
            let message = format!("this term is past the nesting limit of {MAX_NESTING} levels");
            return Err(Problem::error(start, message));
        }
        let mut term = Self::operand(cursor, depth)?;
        for depth in depth.. {
            if !cursor.eat(Token::Compose) {
                break;
            }
            cursor.continue_line();
            let mut operands = vec![term];
            match cursor.token {
                Token::Open(_) => operands.extend(Self::bracketed(cursor, depth)?),
                _ => operands.push(deeper(|| Self::single(cursor, depth + 1))?),
            }
            let kind = CombinatorKind::Applied(Scheme::Composition, operands, Vec::new());
            term = Self::ending_at(cursor, start, kind);
        }
        Ok(term)
    }

    fn operand(cursor: &mut Cursor<'a>, depth: usize) -> Parse<Self> {
        let start = cursor.span;
        if cursor.token == Token::Open('(') {
            // `(a)` and `(3)` are expressions.
            let not_a_term = cursor.expected("a function");
            return match <[_; 1]>::try_from(Self::bracketed(cursor, depth)?) {
                Ok([only]) if matches!(only.kind, CombinatorKind::Applied(..)) => Ok(only),
                _ => Err(not_a_term),
            };
        }
        let kind = if cursor.token == Token::Number {
            CombinatorKind::Number(cursor.number()?)
        } else if let Some(indexed) = Indexed::read(cursor) {
            CombinatorKind::Indexed(indexed)
        } else {
            cursor.join_primes();
            let mut name = cursor.name("a function")?;
            if let Some(stem) = past_arities(name.text, cursor) {
                name.text = stem;
            }
            let is_step = cursor.token == Token::Open('(') && !cursor.gap().is_empty();
            match Scheme::of(name.text)
                .filter(|_| matches!(cursor.token, Token::Open('[' | '(')) && !is_step)
            {
                Some(scheme) => {
                    let operands = Self::bracketed(cursor, depth)?;
                    let is_number = |it: &Self| matches!(it.kind, CombinatorKind::Number(_));
                    if scheme == Scheme::Rho && operands.last().is_some_and(is_number) {
                        return Err(Problem::error(
                            cursor.since(start),
                            "the step of a recursion must be a function",
                        ));
                    }
                    CombinatorKind::Applied(scheme, operands, Vec::new())
                }
                None if cursor.spelling() == "^" => {
                    return Err(Problem::error(
                        name.span,
                        "a projection needs both its arity and its index",
                    )
                    .help("`U^3_1` picks the first of three arguments"));
                }
                None => CombinatorKind::Name,
            }
        };
        Ok(Self::ending_at(cursor, start, kind))
    }

    fn ending_at(cursor: &Cursor<'a>, start: Span, kind: CombinatorKind<'a>) -> Self {
        let span = cursor.since(start);
        Self {
            kind,
            written: Name {
                text: cursor.slice(span),
                span,
            },
        }
    }
}

/// Moves past the arities of `Rec_1[` or `Comp_{1,3}[`, which the operands show anyway, and gives
/// the operator's name without them.
fn past_arities<'a>(word: &'a str, cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let stem = word.trim_end_matches(|c: char| c.is_numeric() || "_{}".contains(c));
    Scheme::of(stem)?;
    let mut ahead = *cursor;
    if ahead.eat(Token::Underscore) && ahead.eat(Token::Open('{')) {
        while ahead.eat(Token::Number) || ahead.eat(Token::Comma) {}
        ahead.eat(Token::Close('{')).then_some(())?;
    }
    (ahead.token == Token::Open('[')).then(|| {
        *cursor = ahead;
        stem
    })
}

impl Scheme {
    pub fn of(word: &str) -> Option<Self> {
        Some(match word.to_ascii_lowercase().as_str() {
            "compos" | "comp" | "composition" | "cn" => Self::Composition,
            "rec" | "recursion" | "pr" => Self::Recursion,
            "mu" | "μ" | "µ" | "\\mu" | "mn" => Self::Minimisation,
            "ρ" | "rho" => Self::Rho,
            _ => return None,
        })
    }
}
