//! From the graph into each language.
//!
//! 1. [`graph`] reshapes the graph: it gives each loop one entry, or adds a clock.
//! 2. [`structure`] recovers loops and conditionals, or [`jumps`] lays the graph out with labels.
//!    Where the target needs it, [`counting`] puts in the bounds that [`bounds`] proves.
//! 3. [`recursive`] turns that into equations or a derivation, or [`strict`] expands its macros.
//! 4. [`names`] and [`remarks`] make the result ready to print.
//! 5. The text is read back, and run beside the source.

mod bounds;
mod build;
mod counting;
mod graph;
mod jumps;
mod names;
mod options;
mod outline;
mod recursive;
mod remarks;
mod strict;
mod structure;
mod terms;
#[cfg(test)]
mod tests;

pub use options::{Refusal, Style, TranslateOptions};

use crate::context::Context;
use crate::ir::{self, Body, Cfg, Expr, Language, LoopForest, Program, Statement};
use crate::limit::{Deadline, Limit};
use crate::self_check::{self, Original};
use crate::syntax::{self, MAX_NESTING, NoFiles, ReadOptions};

/// Print the result in the notation of the options.
pub(crate) fn translate(source: &Cfg, options: &TranslateOptions) -> Result<Program, Refusal> {
    if options.normal_form && !matches!(options.to, Language::While | Language::Mu) {
        return Err(Refusal::NoNormalForm);
    }
    if options.style == Style::Terms && options.to.is_imperative() {
        return Err(Refusal::NoTerms);
    }
    let deadline = Deadline::after(options.timeout);
    Context::ask(&deadline, || translate_within(source, options, &deadline))
}

fn translate_within(
    source: &Cfg,
    options: &TranslateOptions,
    deadline: &Deadline,
) -> Result<Program, Refusal> {
    let arity = source.arity();
    let mut cfg = tidied(source, arity);
    let clock = options.clock.as_ref().map(ir::lower);
    if let Some(clock) = &clock {
        inline_unbounded_calls(&mut cfg, deadline)?;
        let steps = graph::add_clock(&mut cfg, clock.clone());
        add_step_counting(&mut cfg, steps);
    }
    let program = in_style(cfg, options, deadline)?;
    let original = Original::new(source, arity).with_clock(clock.as_ref());
    self_check::translation(program, options.notation, &original, deadline).map_err(Refusal::Fault)
}

/// The nesting of the strict LOOP form, if there is one. The loops of a LOOP program count as they
/// are written, even those that do nothing.
pub(crate) fn loop_depth(source: &Cfg, deadline: &Deadline) -> Option<usize> {
    let options = TranslateOptions::new(Language::Loop);
    let program = into_language(tidied(source, source.arity()), &options, deadline);
    let forest = LoopForest::new(source.main());
    let depths = forest
        .headers()
        .map(|header| forest.loops_around(header).count());
    let written = depths.max().filter(|_| source.language == Language::Loop);
    Some(nesting(&program.ok()?).max(written.unwrap_or(0)))
}

/// How deeply the blocks of a program's functions nest.
pub(crate) fn nesting(program: &Program) -> usize {
    let mut pending: Vec<(&[Statement], usize)> = Vec::new();
    for function in &program.functions {
        if let Body::Block(block) = &function.body {
            pending.push((block, 0));
        }
    }
    let mut deepest = 0;
    while let Some((block, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        let inner = block.iter().flat_map(|statement| statement.kind.blocks());
        pending.extend(inner.map(|block| (block, depth + 1)));
    }
    deepest
}

/// The same values and steps, with no dead code and exactly `arity` inputs.
fn tidied(source: &Cfg, arity: usize) -> Cfg {
    let mut cfg = source.simplified();
    if graph::inline_steps(&mut cfg) {
        cfg = cfg.simplified();
    }
    graph::drop_unused_routines(&mut cfg);
    (cfg.routines[cfg.main.index()].signature.inputs).resize(arity, None);
    cfg
}

/// A call can count as one step only if it can be written in LOOP.
fn inline_unbounded_calls(cfg: &mut Cfg, deadline: &Deadline) -> Result<(), Limit> {
    let mut stays = graph::always_halts(cfg);
    let deadline = deadline.share(0.5);
    for index in (0..cfg.main.index()).filter(|_| cfg.counts_steps()) {
        stays[index] = stays[index] || {
            let mut callee = cfg.clone();
            callee.main.0 = index as u32;
            loop_depth(&callee, &deadline.share(0.5)).is_some()
        };
    }
    graph::inline_calls(cfg, &stays)
}

fn add_step_counting(cfg: &mut Cfg, steps: Expr) {
    cfg.routines[cfg.main.index()] = graph::run_by_clock(cfg.main(), steps);
    cfg.language = Language::Loop;
    graph::inline_steps(cfg);
    graph::drop_unused_routines(cfg);
}

fn in_style(cfg: Cfg, options: &TranslateOptions, deadline: &Deadline) -> Result<Program, Refusal> {
    let styled = |style| TranslateOptions {
        style,
        ..options.clone()
    };
    if options.to.is_machine() {
        return into_machine(cfg, options.to, deadline);
    }
    if options.style == Style::Terms {
        let mut program = into_language(
            cfg,
            &TranslateOptions {
                allow: Vec::new(),
                ..styled(Style::Strict)
            },
            deadline,
        )?;
        terms::nest(&mut program);
        return Ok(program);
    }
    if options.style == Style::Strict && !options.allow.is_empty() {
        let readable = into_language(cfg.clone(), &styled(Style::Readable), deadline)?;
        if is_allowed(&readable, options) {
            return Ok(readable);
        }
    }
    into_language(cfg, options, deadline)
}

/// The text is judged, as an exercise would judge it.
fn is_allowed(program: &Program, options: &TranslateOptions) -> bool {
    let text = syntax::print(program, options.notation);
    syntax::parse("", &text, &ReadOptions::default(), &NoFiles).is_ok_and(|parsed| {
        let found = syntax::strictness(&parsed.program, options.to);
        found.foreign.is_none()
            && found
                .macros
                .iter()
                .all(|(kind, _)| options.allow.contains(kind))
    })
}

fn into_machine(cfg: Cfg, target: Language, deadline: &Deadline) -> Result<Program, Refusal> {
    let (outline, _) = outline::outline(cfg, &TranslateOptions::new(Language::S), deadline)?;
    let mut program = strict::machine(&outline, target, deadline)?;
    remarks::cite_lines(&mut program, Style::Strict, "");
    Ok(program)
}

fn into_language(
    mut cfg: Cfg,
    options: &TranslateOptions,
    deadline: &Deadline,
) -> Result<Program, Refusal> {
    names::write_out_shadowed_prelude(&mut cfg);
    let (outline, pass_limit) = outline::outline(cfg, options, deadline)?;
    let bounds = remarks::list_bounds(&outline);
    let mut program = match (options.to, options.style) {
        (Language::Pr | Language::Mu, style) => {
            recursive::translate(&outline, style, pass_limit, deadline)?
        }
        (_, Style::Readable) => outline,
        _ if options.normal_form => strict::expand(&outline, Language::Loop, &[], deadline)?,
        (target, _) => strict::expand(&outline, target, &options.allow, deadline)?,
    };
    program.language = options.to;
    if options.normal_form && options.to == Language::While {
        outline::ensure_a_while(&mut program);
    }
    if nesting(&program) > MAX_NESTING {
        return Err(Limit::Size.into());
    }
    remarks::cite_lines(&mut program, options.style, &bounds);
    names::finish(&mut program, options);
    Ok(program)
}
