//! The graph as a program with macros, whose loops are of the kinds that the target has.

use super::bounds::Bounds;
use super::build::{assign, decrement, function, is_positive, new_variable, number, set};
use super::counting::{Bound, bound_loops};
use super::recursive::PassLimit;
use super::structure::{Structured, structure};
use super::{Refusal, Style, TranslateOptions, graph, jumps};
use crate::ir::{
    Body, Cfg, Expr, Function, FunctionId, Language, NodeId, Origin, Program, Routine, Signature,
    Span, Statement, StatementKind,
};
use crate::limit::{Deadline, deeper};

/// For the normal form of μPR, also returns how the main function cuts its loops off.
pub(super) fn outline(
    mut cfg: Cfg,
    options: &TranslateOptions,
    deadline: &Deadline,
) -> Result<(Program, Option<PassLimit>), Refusal> {
    if options.normal_form {
        let halts = graph::always_halts(&cfg);
        graph::inline_calls(&mut cfg, &halts)?;
    }
    if !matches!(options.to, Language::S | Language::Goto) {
        reshape(&mut cfg, options, deadline)?;
    }
    let signature = &mut cfg.routines[cfg.main.index()].signature;
    let pass_limit = (options.normal_form && options.to == Language::Mu).then(|| PassLimit {
        passes: new_variable(signature, "limit"),
        cut_off: new_variable(signature, "cut_off"),
    });
    let mut outliner = Outliner {
        cfg: &cfg,
        options,
        deadline,
        halts: graph::always_halts(&cfg),
        bounds: Bounds::new(&cfg, deadline),
        pass_limit,
    };
    let functions = (0..=cfg.main.0).map(|index| outliner.function(FunctionId(index)));
    let program = Program {
        language: cfg.language,
        functions: functions.collect::<Result<_, _>>()?,
        main: cfg.main,
        sources: cfg.sources.clone(),
    };
    Ok((program, pass_limit))
}

/// A program that needs no `WHILE` gets one that runs once.
pub(super) fn ensure_a_while(program: &mut Program) {
    let main = &mut program.functions[program.main.index()];
    let Body::Block(block) = &mut main.body else {
        return;
    };
    if !Statement::all_in(block).any(|s| matches!(s.kind, StatementKind::While { .. })) {
        let again = new_variable(&mut main.signature, "again");
        let (condition, mut body) = (is_positive(again), std::mem::take(block));
        body.insert(0, set(again, false));
        let kinds = [
            StatementKind::increment(again),
            StatementKind::While { condition, body },
        ];
        block.extend(kinds.map(|kind| Statement::at(Span::default(), kind)));
    }
}

fn reshape(cfg: &mut Cfg, options: &TranslateOptions, deadline: &Deadline) -> Result<(), Refusal> {
    for routine in &mut cfg.routines {
        if options.style == Style::Readable {
            graph::join_tests(routine);
        }
        graph::untangle(routine, deadline)?;
    }
    if options.normal_form && options.to == Language::While {
        graph::merge_unbounded_loops(&mut cfg.routines[cfg.main.index()]);
    }
    Ok(())
}

struct Outliner<'a> {
    cfg: &'a Cfg,
    options: &'a TranslateOptions,
    deadline: &'a Deadline,
    halts: Vec<bool>,
    bounds: Bounds<'a>,
    pass_limit: Option<PassLimit>,
}

impl Outliner<'_> {
    fn function(&mut self, id: FunctionId) -> Result<Function, Refusal> {
        let routine = &self.cfg[id];
        if routine.is_oracle {
            return Ok(function(routine.signature.clone(), Body::Oracle));
        }
        let (mut signature, mut body) = match self.options.to {
            Language::S | Language::Goto => self.with_jumps(id, routine)?,
            _ => self.with_blocks(id, routine)?,
        };
        let is_bounded = matches!(self.options.to, Language::Loop | Language::Pr);
        if signature.origin == Origin::Prelude && is_bounded && !self.halts[id.index()] {
            // The prelude's own definition would bring its unbounded loop back.
            signature.origin = Origin::Imported;
        }
        if id == self.cfg.main && self.cfg.language.is_imperative() {
            (signature.origin, signature.span) = (Origin::Generated, Span::default());
        }
        if self.options.to.is_imperative() {
            drop_first_reset(&signature, &mut body);
            separate_output(&mut signature, &mut body);
        }
        Ok(function(signature, Body::Block(body)))
    }

    fn with_jumps(
        &self,
        id: FunctionId,
        routine: &Routine,
    ) -> Result<(Signature, Vec<Statement>), Refusal> {
        // Real loops expand more tightly than jumps do, but the author's own jumps should stay.
        let has_own_jumps = matches!(self.cfg.language, Language::S | Language::Goto);
        if self.options.style == Style::Strict && !(has_own_jumps && id == self.cfg.main) {
            let mut routine = routine.clone();
            graph::untangle(&mut routine, self.deadline)?;
            let structured = structure(&routine, &self.halts, self.deadline)?;
            if !structured.is_contrived {
                return Ok((structured.signature, structured.body));
            }
        }
        Ok((routine.signature.clone(), jumps::lay_out(routine)))
    }

    fn with_blocks(
        &mut self,
        id: FunctionId,
        routine: &Routine,
    ) -> Result<(Signature, Vec<Statement>), Refusal> {
        let mut structured = structure(routine, &self.halts, self.deadline)?;
        if self.options.to != Language::While {
            let cfg = self.cfg;
            let show = |expr: &Expr, signature: &Signature| {
                (expr.display(signature, |callee| &cfg[callee].signature.name)).to_string()
            };
            bound_loops(&mut structured, &mut |header| self.bound(id, header), &show)?;
        }
        let Structured {
            mut signature,
            mut body,
            ..
        } = structured;
        let options = self.options;
        if options.to == Language::While && options.style == Style::Readable && !options.normal_form
        {
            count_down(&mut body, &mut signature);
        }
        Ok((signature, body))
    }

    fn bound(&mut self, function: FunctionId, header: NodeId) -> Result<Bound, Refusal> {
        Ok(match (self.options.to, self.pass_limit) {
            (_, Some(PassLimit { passes, cut_off })) => Bound::PassLimit { passes, cut_off },
            (Language::Mu, None) => Bound::None,
            _ => Bound::Proved(self.bounds.prove(function, header)?),
        })
    }
}

/// Turns each `LOOP` into a `WHILE` over a counter of its own.
fn count_down(block: &mut Vec<Statement>, signature: &mut Signature) {
    for mut statement in std::mem::take(block) {
        if let StatementKind::Loop { count, mut body } = statement.kind {
            let counter = new_variable(signature, "passes");
            block.push(assign(counter, count));
            body.insert(0, decrement(counter));
            let condition = is_positive(counter);
            statement.kind = StatementKind::While { condition, body };
        }
        for inner in statement.kind.blocks_mut() {
            deeper(|| count_down(inner, signature));
        }
        block.push(statement);
    }
}

/// Every recursion starts by assigning its base, which often is the 0 that is there already.
fn drop_first_reset(signature: &Signature, body: &mut Vec<Statement>) {
    if let [first, _, ..] = &body[..]
        && let StatementKind::Assign(var, value) = &first.kind
        && *value == number(0)
        && first.labels.is_empty()
        && !signature.inputs.contains(&Some(*var))
    {
        body.remove(0);
    }
}

/// `Y` cannot be an input, so an output that is one starts as a copy.
fn separate_output(signature: &mut Signature, body: &mut Vec<Statement>) {
    let output = signature.output;
    if let Some(place) = signature.inputs.iter().position(|&i| i == Some(output)) {
        let name = signature.variables[output.index()].clone();
        let input = new_variable(signature, &name);
        signature.inputs[place] = Some(input);
        body.insert(0, assign(output, Expr::Var(input)));
    }
}
