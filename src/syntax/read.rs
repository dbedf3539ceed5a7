//! From a text to a linked [`Program`].

use super::diagnostic::{Problem, Problems};
use super::family::Family;
use super::link::Linker;
use super::{Convention, Diagnostics, Files, NoFiles, classify};
use crate::ir::{Body, FunctionId, Language, Program};

/// What the user says about a file, over and above its text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The language, instead of the one that the text and the extension suggest.
    pub from: Option<Language>,
    /// The input variables, instead of `X1`, `X2` and so on.
    pub inputs: Option<Vec<String>>,
    /// The output variable, instead of `X0` or `Y`, or the function of a PR or XML file.
    pub output: Option<String>,
    /// The books whose notation the file follows, where they disagree.
    pub conventions: Vec<Convention>,
}

/// A program that could be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The program, with all that it calls.
    pub program: Program,
    /// What is legal in it, but probably a slip.
    pub warnings: Diagnostics,
    /// The flags of its `simeq:` comments that were followed.
    pub(crate) own_flags: Vec<String>,
}

/// Reads a program in any of the languages. `name` is its file's, for messages and as a hint.
/// A text that is no program, but is an expression in `x1`, `x2`, …, is that function.
///
/// # Errors
///
/// All the errors in the text and in the files that it calls.
pub fn parse(
    name: &str,
    text: &str,
    options: &ReadOptions,
    files: &dyn Files,
) -> Result<Parsed, Diagnostics> {
    let mut linker = Linker::new(files);
    let loaded = linker.load(name, text, options);
    finish(linker, loaded)
}

/// Like [`parse`], for one of several files that share their options, so that the output may be
/// another's. Also gives the options that were used.
pub(crate) fn parse_among_others(
    name: &str,
    text: &str,
    options: &ReadOptions,
    files: &dyn Files,
) -> Result<(Parsed, ReadOptions), Diagnostics> {
    let mut options = options.clone();
    match parse(name, text, &options, files) {
        Err(errors) if errors.iter().any(|it| it.is_about_output) && options.output.is_some() => {
            options.output = None;
            parse(name, text, &options, files)
        }
        result => result,
    }
    .map(|parsed| (parsed, options))
}

/// Reads an expression in `x1`, `x2`, …, even one like `x1 = x2` that is also a program.
pub(crate) fn parse_formula(name: &str, text: &str) -> Result<Parsed, Diagnostics> {
    let mut linker = Linker::new(&NoFiles);
    let loaded = linker.load_formula(name, text);
    finish(linker, loaded)
}

/// Reads an expression that has a value on every input, and asks no oracle.
pub(crate) fn parse_condition(name: &str, text: &str) -> Result<Program, Diagnostics> {
    let program = parse_formula(name, text)?.program;
    let mut oracles = program
        .functions
        .iter()
        .filter(|it| matches!(it.body, Body::Oracle));
    let oracle = oracles
        .next()
        .map(|it| (it.signature.span, "ask an oracle"));
    let partial =
        classify::unbounded(&program).map(|(span, _)| (span, "be undefined on any input"));
    let Some((span, what)) = oracle.or(partial) else {
        return Ok(program);
    };
    let mut problems = Problems::default();
    problems.add(Problem::error(span, format!("a condition may not {what}")));
    Err(problems.into_diagnostics(&program.sources))
}

fn finish(
    mut linker: Linker<'_>,
    loaded: Option<(FunctionId, Family)>,
) -> Result<Parsed, Diagnostics> {
    let (from, own_flags) = (linker.from, std::mem::take(&mut linker.own_flags));
    let (functions, sources, mut problems) = linker.finish();
    let Some((main, family)) = loaded.filter(|_| problems.error_count() == 0) else {
        return Err(problems.into_diagnostics(&sources));
    };
    let mut program = Program {
        language: Language::S,
        functions,
        main,
        sources,
    };
    program.language = classify::language(&program, family, from, &mut problems);
    let is_sound = problems.error_count() == 0;
    let diagnostics = problems.into_diagnostics(&program.sources);
    if is_sound {
        Ok(Parsed {
            program,
            warnings: diagnostics,
            own_flags,
        })
    } else {
        Err(diagnostics)
    }
}
