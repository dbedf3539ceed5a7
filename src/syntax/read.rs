//! From a text to a linked [`Program`].

use super::link::Linker;
use super::{Diagnostics, Files, classify};
use crate::ir::{Language, Program};

/// What the user says about a file, over and above its text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The language, instead of the one that the text and the extension suggest.
    pub from: Option<Language>,
    /// The input variables, instead of `X1`, `X2` and so on.
    pub inputs: Option<Vec<String>>,
    /// The output variable, instead of `X0` or `Y`.
    pub output: Option<String>,
}

/// A program that could be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The program, with all that it calls.
    pub program: Program,
    /// What is legal in it, but probably a slip.
    pub warnings: Diagnostics,
}

/// Reads a program in any of the languages. `name` is its file's, for messages and as a hint.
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
    program.language = classify::language(&program, family, options.from, &mut problems);
    let is_sound = problems.error_count() == 0;
    let diagnostics = problems.into_diagnostics(&program.sources);
    if is_sound {
        Ok(Parsed {
            program,
            warnings: diagnostics,
        })
    } else {
        Err(diagnostics)
    }
}
