//! Which macros a program uses, as seen from one of the strict languages.

use std::fmt;
use std::str::FromStr;

use num_traits::{One, Zero};

use super::classify::{own_functions, own_statements, unbounded};
use super::diagnostic::quoted;
use crate::ir::{
    Body, Expr, FunctionId, Language, Obstacle, Operator, Origin, Program, Span, StatementKind,
};

/// How far a program is from a strict language. Spelling and the choice of names do not count.
#[derive(Clone, Debug)]
pub(crate) struct Strictness {
    /// What keeps it out of the language even with macros, such as "a backward jump".
    pub foreign: Option<Obstacle>,
    /// In the order of the text, each kind once for each statement.
    pub macros: Vec<(Macro, Span)>,
}

/// Something that a strict language lacks. It prints and parses as its name after `--allow`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Macro {
    /// `GOTO L`, and any jump in a language that has none.
    Goto,
    /// `V <- 0`.
    Zero,
    /// `V <- W`.
    Copy,
    /// `V <- 5`.
    Constant,
    /// `V <- V - 1` in LOOP.
    Decrement,
    /// `+`, beyond adding 1.
    Add,
    /// `-`, beyond taking 1.
    Subtract,
    /// `*`.
    Multiply,
    /// `/` and `%`.
    Divide,
    /// `^`.
    Power,
    /// Any comparison or test but the language's own.
    Compare,
    /// `and`, `or` and `not`.
    Logic,
    /// A call of a function.
    Call,
    /// An `IF` with a block.
    If,
    /// `LOOP`, in a language that has none.
    Loop,
    /// `WHILE`, in a language that has none.
    While,
    /// `HALT`, in a language that has none.
    Halt,
    /// A recursive function that is not given by one step of a derivation.
    Equation,
}

/// Looks at the program's own file, and not at those that it calls.
pub(crate) fn strictness(program: &Program, language: Language) -> Strictness {
    let start = Span {
        line: 1,
        ..Span::default()
    };
    if language.is_machine() {
        let foreign = (program.language != language).then_some((start, "another language's text"));
        return Strictness {
            foreign,
            macros: Vec::new(),
        };
    }
    let foreign = match (program.language.is_imperative(), language) {
        (true, Language::Pr | Language::Mu) => Some((start, "instructions")),
        (false, _) if language.is_imperative() => Some((start, "recursive definitions")),
        (true, Language::Loop) => unbounded(program),
        (false, Language::Pr) => unbounded(program)
            .map(|(span, _)| (span, "an unbounded search or a call that may not halt")),
        _ => None,
    };
    let mut macros = Vec::new();
    if program.language.is_imperative() {
        for statement in own_statements(program) {
            let kinds = of_statement(&statement.kind, language, program);
            macros.extend(kinds.into_iter().map(|kind| (kind, statement.span)));
        }
    } else {
        for function in own_functions(program) {
            macros.extend(
                of_definition(&function.body, program).map(|kind| (kind, function.signature.span)),
            );
        }
    }
    macros.sort_by_key(|&(kind, span)| (span.start, kind));
    macros.dedup();
    Strictness { foreign, macros }
}

/// Whether a statement, leaving aside its blocks, is one of the language's own.
pub(super) fn is_primitive(statement: &StatementKind, language: Language) -> bool {
    use Language::{Goto, Loop, S, While};
    match statement {
        StatementKind::Assign(target, value) => match (value, language) {
            (Expr::Number(value), Loop | While) => value.is_zero(),
            (Expr::Var(source), _) => source == target || language != S,
            _ => offset(value).is_some_and(|(operator, source, is_one)| {
                let is_step = is_one && *source == Expr::Var(*target);
                language == Goto || (is_step && (operator == Operator::Add || language != Loop))
            }),
        },
        StatementKind::IfGoto(test, _) => {
            matches!(language, S | Goto) && is_own_test(test, language)
        }
        StatementKind::While { condition, .. } => {
            language == While && is_own_test(condition, language)
        }
        StatementKind::Loop { count, .. } => language == Loop && matches!(count, Expr::Var(_)),
        StatementKind::Goto(_) | StatementKind::Halt => language == Goto,
        StatementKind::If { .. } => false,
        StatementKind::Skip | StatementKind::Mark => true,
    }
}

fn of_statement(statement: &StatementKind, language: Language, program: &Program) -> Vec<Macro> {
    if is_primitive(statement, language) {
        return Vec::new();
    }
    let (own, operands) = match statement {
        StatementKind::Assign(target, value) => match value {
            Expr::Number(value) => (
                Some(if value.is_zero() {
                    Macro::Zero
                } else {
                    Macro::Constant
                }),
                None,
            ),
            Expr::Var(_) => (Some(Macro::Copy), None),
            _ if offset(value) == Some((Operator::Sub, &Expr::Var(*target), true)) => {
                (Some(Macro::Decrement), None)
            }
            _ => (None, Some(value)),
        },
        StatementKind::Goto(_) => (Some(Macro::Goto), None),
        StatementKind::Halt => (Some(Macro::Halt), None),
        StatementKind::IfGoto(test, _) => (
            (!matches!(language, Language::S | Language::Goto)).then_some(Macro::Goto),
            Some(test),
        ),
        StatementKind::If { condition, .. } => (Some(Macro::If), Some(condition)),
        StatementKind::While { condition, .. } => (
            (language != Language::While).then_some(Macro::While),
            Some(condition),
        ),
        StatementKind::Loop { count, .. } => (
            (language != Language::Loop).then_some(Macro::Loop),
            Some(count),
        ),
        StatementKind::Skip | StatementKind::Mark => (None, None),
    };
    let is_test = !matches!(
        statement,
        StatementKind::Assign(..) | StatementKind::Loop { .. }
    );
    let operands = operands.filter(|test| !(is_test && is_own_test(test, language)));
    let mut kinds: Vec<_> = own.into_iter().collect();
    if let Some(expr) = operands {
        kinds.extend(expr.parts().filter_map(|part| macro_of(part, program)));
        let has_numbers = || expr.parts().any(|part| matches!(part, Expr::Number(_)));
        if kinds.is_empty() && (is_test || has_numbers()) {
            kinds.push(if is_test {
                Macro::Compare
            } else {
                Macro::Constant
            });
        }
    }
    kinds
}

/// The macro that the top of an expression is, if it is one.
pub(crate) fn macro_of(part: &Expr, program: &Program) -> Option<Macro> {
    use Operator::*;
    Some(match part {
        Expr::Number(_) | Expr::Var(_) => return None,
        Expr::Call(callee, _) if matches!(program.functions[callee.index()].body, Body::Oracle) => {
            return None;
        }
        Expr::Call(..) => Macro::Call,
        Expr::Not(_) | Expr::Binary(And | Or, ..) => Macro::Logic,
        Expr::Binary(Add, ..) => Macro::Add,
        Expr::Binary(Sub, ..) => Macro::Subtract,
        Expr::Binary(Mul, ..) => Macro::Multiply,
        Expr::Binary(Div | Rem, ..) => Macro::Divide,
        Expr::Binary(Pow, ..) => Macro::Power,
        Expr::Binary(Eq | Ne | Lt | Le | Gt | Ge, ..) => Macro::Compare,
    })
}

/// An equation also counts for its operators and for what it takes from outside its file.
fn of_definition(body: &Body, program: &Program) -> impl Iterator<Item = Macro> {
    let is_outside = |callee: &FunctionId| {
        matches!(
            program.functions[callee.index()].signature.origin,
            Origin::Imported | Origin::Prelude
        )
    };
    let (callees, exprs): (Vec<_>, Vec<_>) = match body {
        Body::Derived(derivation) => (derivation.parts(), vec![]),
        Body::Oracle => (vec![], vec![]),
        Body::Explicit(value) => (vec![], vec![value]),
        Body::Shorthand(form) => (vec![], form.exprs()),
        Body::Recursive { base, step, .. } => (vec![], vec![base, step]),
        Body::Block(block) => (
            vec![],
            crate::ir::Statement::all_in(block)
                .filter_map(|statement| statement.kind.expr())
                .collect(),
        ),
    };
    let is_equation = !matches!(body, Body::Derived(_) | Body::Oracle);
    let calls_outside = callees.iter().any(is_outside);
    let operations = exprs
        .into_iter()
        .flat_map(Expr::parts)
        .filter_map(move |part| match part {
            Expr::Call(callee, _) if !is_outside(callee) => None,
            Expr::Binary(Operator::Add, _, right) if **right == Expr::number(1u32) => None,
            _ => macro_of(part, program),
        });
    (is_equation.then_some(Macro::Equation).into_iter())
        .chain(calls_outside.then_some(Macro::Call))
        .chain(operations)
}

/// `V + c` or `V - c`, and whether `c` is 1.
fn offset(value: &Expr) -> Option<(Operator, &Expr, bool)> {
    match value {
        Expr::Binary(operator @ (Operator::Add | Operator::Sub), source, amount) => {
            match (&**source, &**amount) {
                (Expr::Var(_), Expr::Number(amount)) => Some((*operator, source, amount.is_one())),
                _ => None,
            }
        }
        _ => None,
    }
}

/// `V = c` in GOTO, and elsewhere `V != 0` or just `V`.
fn is_own_test(test: &Expr, language: Language) -> bool {
    match test {
        Expr::Var(_) => language != Language::Goto,
        Expr::Binary(operator, left, right) => match (operator, &**left, &**right) {
            (Operator::Eq, Expr::Var(_), Expr::Number(_)) => language == Language::Goto,
            (Operator::Ne, Expr::Var(_), Expr::Number(value)) => {
                language != Language::Goto && value.is_zero()
            }
            _ => false,
        },
        _ => false,
    }
}

impl Macro {
    /// Every macro. Later versions may add some.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter()
    }

    pub(crate) const ALL: [Self; 18] = [
        Self::Goto,
        Self::Zero,
        Self::Copy,
        Self::Constant,
        Self::Decrement,
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Power,
        Self::Compare,
        Self::Logic,
        Self::Call,
        Self::If,
        Self::Loop,
        Self::While,
        Self::Halt,
        Self::Equation,
    ];
}

impl fmt::Display for Macro {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Macro {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let names = Self::ALL.map(|kind| kind.to_string());
        match names
            .iter()
            .position(|known| known.eq_ignore_ascii_case(name.trim()))
        {
            Some(index) => Ok(Self::ALL[index]),
            None => Err(format!(
                "{} is not a macro; these are: {}",
                quoted(name),
                names.join(", ")
            )),
        }
    }
}
