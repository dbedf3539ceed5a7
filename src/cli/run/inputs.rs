//! The inputs on the command line: `3 4`, `3,4`, `x1=3` and `10^30`.

use num_bigint::BigUint;

use crate::cli::{Error, Result, flags};
use crate::ir::arithmetic::apply;
use crate::ir::{Cfg, Operator, names};
use crate::syntax::MAX_INPUT_INDEX;

/// The values in one word, each with the variable that it is for, if that is given.
#[derive(Clone, Debug)]
pub(super) struct Word(Vec<(Option<String>, BigUint)>);

pub(super) fn word(text: &str) -> std::result::Result<Word, String> {
    let list = text.trim_start_matches('(').trim_end_matches([')', ',']);
    let parts: Vec<_> = list.split(',').map(str::trim).collect();
    if parts
        .iter()
        .skip(1)
        .any(|part| part.len() == 3 && part.starts_with('0'))
    {
        return Err("a comma separates inputs, and does not group digits".to_owned());
    }
    let input = |part: &str| match part.split_once('=') {
        Some((name, text)) => Ok((Some(name.trim().to_owned()), value(text.trim())?)),
        None => Ok((None, value(part)?)),
    };
    parts
        .into_iter()
        .map(input)
        .collect::<std::result::Result<_, String>>()
        .map(Word)
}

fn value(text: &str) -> std::result::Result<BigUint, String> {
    let Some((base, exponent)) = text.split_once('^') else {
        return Ok(flags::natural(text)?);
    };
    let (base, exponent) = (flags::natural(base)?, flags::natural(exponent)?);
    apply(Operator::Pow, &base, &exponent).map_err(|limit| limit.to_string())
}

/// The inputs in order, and a note if they are too few or too many.
pub(super) fn arrange(words: &[Word], cfg: &Cfg) -> Result<(Vec<BigUint>, Option<String>)> {
    let mut values: Vec<Option<BigUint>> = Vec::new();
    let mut next = 0;
    for (name, value) in words.iter().flat_map(|word| &word.0) {
        let place = name
            .as_deref()
            .map_or(Ok(next), |name| place_of(name, cfg))?;
        values.resize(values.len().max(place + 1), None);
        if values[place].replace(value.clone()).is_some() {
            return Err(Error::bad_input(format!(
                "input {} is given twice",
                place + 1
            )));
        }
        next = place + 1;
    }
    let inputs = &cfg.main().signature.inputs;
    let is_missing =
        |place: &usize| inputs[*place].is_some() && values.get(*place).is_none_or(Option::is_none);
    let note = match (0..inputs.len()).find(is_missing) {
        Some(place) if place < cfg.arity() => Some(format!(
            "input {} is not given, and is taken as 0",
            place + 1
        )),
        _ if values.len() > inputs.len().max(1) => Some(format!(
            "the program has no input {}, so that is ignored{}",
            values.len(),
            if cfg.counts_steps() {
                "; `--inputs` names the variables that are inputs"
            } else {
                ""
            }
        )),
        _ => None,
    };
    Ok((
        values.into_iter().map(Option::unwrap_or_default).collect(),
        note,
    ))
}

/// An input's own name comes before `x1`, `x2` and so on.
fn place_of(name: &str, cfg: &Cfg) -> Result<usize> {
    let (signature, key) = (&cfg.main().signature, names::variable_key(name));
    // Only in an instruction is `x` another way to write `x1`.
    let is_named = |var: crate::ir::Var| match &signature.variables[var.index()] {
        own if cfg.counts_steps() => names::variable_key(own) == key,
        own => own.eq_ignore_ascii_case(name),
    };
    let own = signature
        .inputs
        .iter()
        .position(|input| input.is_some_and(is_named));
    let numbered = || {
        names::input_index(&key)
            .filter(|&n| n <= MAX_INPUT_INDEX)?
            .checked_sub(1)
    };
    own.or_else(numbered).ok_or_else(|| {
        Error::bad_input(format!(
            "`{name}` is not an input of this program; `--inputs` names those that are"
        ))
    })
}
