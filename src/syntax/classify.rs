//! Which language a program belongs to.

use super::diagnostic::{Problem, Problems};
use super::family::Family;
use crate::ir::{
    Body, Expr, Function, Language, Obstacle, Operator, Program, Statement, StatementKind,
    may_not_halt, surely_halting,
};

/// The first thing in the program's own file that keeps it out of LOOP or PR.
pub(super) fn unbounded(program: &Program) -> Option<Obstacle> {
    let halting = surely_halting(program);
    let obstacles = own_functions(program).filter_map(|function| may_not_halt(function, &halting));
    obstacles.min_by_key(|(span, _)| span.start)
}

pub(crate) fn own_functions(program: &Program) -> impl Iterator<Item = &Function> {
    program
        .functions
        .iter()
        .filter(|function| function.signature.span.source == 0)
}

pub(crate) fn own_statements(program: &Program) -> impl Iterator<Item = &Statement> {
    own_functions(program).flat_map(|function| match &function.body {
        Body::Block(block) => Statement::all_in(block),
        _ => Statement::all_in(&[]),
    })
}

/// The language that the text is written in, or the one that the user insists on.
pub(super) fn language(
    program: &Program,
    family: Family,
    from: Option<Language>,
    problems: &mut Problems,
) -> Language {
    let obstacle = unbounded(program);
    let language = match (family, from) {
        (Family::Recursive, Some(Language::Mu)) => Language::Mu,
        (Family::Recursive, _) if obstacle.is_some() => Language::Mu,
        (Family::Recursive, _) => Language::Pr,
        (Family::Xml, _) => Language::S,
        (Family::Machine(machine), _) => machine,
        (Family::Imperative, Some(language)) => language,
        (Family::Imperative, None) => imperative_language(program, obstacle.is_none()),
    };
    if let (Language::Loop, Some((span, what))) = (language, obstacle) {
        problems.add(
            Problem::error(span, format!("a LOOP program cannot have {what}"))
                .help("leave out `--from`"),
        );
    }
    if language == Language::S
        && let Some(statement) =
            own_statements(program).find(|statement| subtracts_variable(statement))
    {
        let message =
            "`-` stops at 0 here; Davis's subtraction, which is undefined below 0, is `psub(a, b)`";
        problems.add(Problem::note(statement.span, message));
    }
    language
}

fn imperative_language(program: &Program, is_bounded: bool) -> Language {
    let (mut jumps, mut loops, mut whiles) = (false, false, false);
    for statement in own_statements(program) {
        jumps |= matches!(
            statement.kind,
            StatementKind::Goto(_) | StatementKind::IfGoto(..)
        );
        loops |= matches!(statement.kind, StatementKind::Loop { .. });
        whiles |= matches!(statement.kind, StatementKind::While { .. });
    }
    let hint = Language::of_file_name(&program.sources[0].name);
    let signature = &program.functions[program.main.index()].signature;
    let is_schoenings = signature.variables[signature.output.index()] == "X0";
    let jumping = match hint {
        Some(Language::S) => Language::S,
        _ if is_schoenings => Language::Goto,
        Some(Language::Goto) if program.sources[0].text.contains(":=") => Language::Goto,
        _ => Language::S,
    };
    match hint {
        Some(Language::S | Language::Goto) if jumps || !(loops || whiles) => jumping,
        Some(Language::While) if !(jumps || loops) => Language::While,
        _ if whiles => Language::While,
        _ if is_bounded && (loops || hint == Some(Language::Loop)) => Language::Loop,
        _ if jumps => jumping,
        _ if !is_bounded => Language::While,
        _ if own_statements(program)
            .all(|statement| super::macros::is_primitive(&statement.kind, Language::S)) =>
        {
            jumping
        }
        _ => Language::Loop,
    }
}

fn subtracts_variable(statement: &Statement) -> bool {
    let mut parts = statement.kind.expr().into_iter().flat_map(Expr::parts);
    parts.any(|part| matches!(part, Expr::Binary(Operator::Sub, _, right) if right.variables().next().is_some()))
}
