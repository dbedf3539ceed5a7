//! Finds a short formula that fits a program's values, and keeps it only if it is proved.

use super::explain::compare;
use crate::check::Verdict;
use crate::formula::{Bounded, Formula};
use crate::ir::Cfg;
use crate::kernel::{Binder, Function, Head, Math, Symbol};
use crate::limit::Deadline;
use crate::prove::Conjecture;

const INDICES: [&str; 3] = ["t", "u", "v"];

/// The formula, and what it is called. It is not looked at further unless it reads better than
/// `known`.
pub(super) fn guess(
    cfg: &Cfg,
    known: Option<&Formula>,
    deadline: &Deadline,
) -> Option<(Formula, Option<String>)> {
    let conjecture = Conjecture::about(cfg, cfg.arity(), &deadline.share(0.3))?;
    let formula = readable(&conjecture.formula, 0)?.spelled_out();
    let length = |formula: &Formula| formula.to_string().len();
    let is_better = |known: &Formula| {
        let is_as_plain = formula.is_closed() >= known.is_closed();
        (is_as_plain && conjecture.words.is_some()) || length(&formula) <= length(known)
    };
    known.is_none_or(is_better).then_some(())?;
    // It is the text that is proved, so the proof does not rest on how it was made.
    let is_proved = || {
        compare(cfg, &formula.program(cfg, cfg.arity()), deadline).verdict == Verdict::Equivalent
    };
    (known == Some(&formula) || is_proved()).then_some((formula, conjecture.words))
}

/// `depth` is the number of binders around it.
fn readable(math: &Math, depth: usize) -> Option<Formula> {
    let operand = |place: usize| readable(&math.operands()[place], depth);
    Some(match math.head() {
        Head::Number(value) => Formula::number(value.clone()),
        Head::Symbol(Symbol::Argument(position)) => Formula::input(*position),
        Head::Index(index) => Formula::name(INDICES[depth - 1 - *index as usize].to_owned()),
        Head::Operator(operator) => Formula::binary(*operator, operand(0)?, operand(1)?),
        Head::If => Formula::choice(operand(0)?, operand(1)?, operand(2)?),
        Head::Call(Function::Prelude("fact")) => operand(0)?.factorial(),
        Head::Call(Function::Prelude(name)) => Formula::call(
            name,
            (0..math.operands().len())
                .map(operand)
                .collect::<Option<Vec<_>>>()?,
        ),
        Head::Binder(binder) => {
            let kind = match binder {
                Binder::Sum => Bounded::Sum,
                Binder::Product => return None,
                Binder::Exists => Bounded::Exists,
                Binder::Least => Bounded::Least,
            };
            Formula::bounded(
                kind,
                INDICES.get(depth)?,
                operand(0)?,
                readable(&math.operands()[1], depth + 1)?,
            )
        }
        Head::Symbol(_) | Head::Call(_) => return None,
    })
}
