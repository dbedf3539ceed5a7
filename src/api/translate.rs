//! Writing a program in another language.

use crate::ir::{Program, lower};
use crate::syntax;
use crate::translate::{self, Refusal, TranslateOptions};

/// The text of a program in another language, or in its own with the macros expanded.
///
/// # Errors
///
/// Why there is no translation, or none was found in time.
///
/// ```
/// use simeq::{Language, Program, TranslateOptions};
///
/// let double: Program = "Y <- 2 * X".parse()?;
/// let text = simeq::translate(&double, &TranslateOptions::new(Language::S))?;
/// assert_eq!(text.parse::<Program>()?.language(), Language::S);
///
/// let partial: Program = "[A] IF X != 0 GOTO A".parse()?;
/// assert!(simeq::translate(&partial, &TranslateOptions::new(Language::Loop)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn translate(program: &Program, options: &TranslateOptions) -> Result<String, Refusal> {
    let translation = translate::translate(&lower(program), options)?;
    Ok(syntax::print(&translation, options.notation))
}
