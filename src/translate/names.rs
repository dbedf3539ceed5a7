//! Gives every function and variable a name that reads back as itself and as nothing else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::{assign, assigned, new_variable, number, read};
use super::{Style, TranslateOptions, jumps};
use crate::ir::{
    self, Body, Cfg, Derivation, Expr, Function, FunctionId, Language, Liveness, Operator, Origin,
    Program, Routine, Shorthand, Signature, Statement, Var, variable_key,
};
use crate::syntax::{Notation, is_reserved};

/// Whether the name is only a number, like the `f3` of a derivation.
pub(super) fn is_step_name(name: &str) -> bool {
    name.strip_prefix(['f', 'g', 'h', 'F'])
        .is_some_and(|rest| is_digits(rest.trim_start_matches('_')))
}

/// `x!` calls the prelude's `fact` even beside an oracle of that name, but a printed call would not.
pub(super) fn write_out_shadowed_prelude(cfg: &mut Cfg) {
    let oracles = cfg.oracle_names().into_iter();
    let oracles: FxHashSet<_> = oracles.map(str::to_lowercase).collect();
    for Routine { signature, .. } in &mut cfg.routines {
        if signature.origin == Origin::Prelude && oracles.contains(&signature.name.to_lowercase()) {
            signature.origin = Origin::Imported;
        }
    }
}

pub(super) fn finish(program: &mut Program, options: &TranslateOptions) {
    let is_schoening = options.notation == Notation::Schoening || options.to == Language::Goto;
    hide_prelude_helpers(program);
    match_arities(program);
    let functions = name_functions(program);
    let main = program.main.index();
    for (index, function) in program.functions.iter_mut().enumerate() {
        let mut names = Names::new(variable_key);
        match &function.body {
            Body::Block(_) if index == main => {
                name_main(function, names, options.style, is_schoening)
            }
            Body::Block(_) => {
                names.claim("Y");
                names.claim("X0");
                let signature = &mut function.signature;
                rename(signature, |_, name| names.claim(name));
                signature.variables[signature.output.index()] = "Y".to_owned();
            }
            Body::Oracle => {}
            Body::Derived(_) if options.style == Style::Strict => {}
            Body::Derived(_) | Body::Explicit(_) | Body::Recursive { .. } | Body::Shorthand(_) => {
                let is_free = |name: &str| !functions.contains(name);
                rename(&mut function.signature, |_, name| {
                    names.claim_if(&name.to_lowercase(), is_free)
                });
            }
        }
    }
    if is_schoening && options.style == Style::Strict && options.to.is_imperative() {
        clear_scratch(program);
    }
    if options.to == Language::Goto {
        for function in &mut program.functions {
            if let Body::Block(body) = &mut function.body {
                jumps::number_lines(body);
            }
        }
    }
}

/// The names in use in one scope.
struct Names {
    /// What the spellings of one name have in common.
    key: fn(&str) -> String,
    taken: FxHashSet<String>,
    last_number: FxHashMap<String, usize>,
}

impl Names {
    fn new(key: fn(&str) -> String) -> Self {
        Self {
            key,
            taken: FxHashSet::default(),
            last_number: FxHashMap::default(),
        }
    }

    fn claim(&mut self, wish: &str) -> String {
        self.claim_if(wish, |_| true)
    }

    fn claim_if(&mut self, wish: &str, is_allowed: impl Fn(&str) -> bool) -> String {
        let mut name = wish.replace(|c: char| !c.is_alphanumeric(), "_");
        if !name.starts_with(char::is_alphabetic) {
            name.insert(0, 'v');
        }
        if !is_reserved(&name) && is_allowed(&name) && self.taken.insert((self.key)(&name)) {
            return name;
        }
        let ends_in_digit = name.ends_with(|c: char| c.is_numeric());
        self.numbered(
            &(name + if ends_in_digit { "v" } else { "" }),
            2,
            is_allowed,
        )
    }

    /// The stem with the least number from `first` on that is free.
    fn numbered(&mut self, stem: &str, first: usize, is_allowed: impl Fn(&str) -> bool) -> String {
        let last = self.last_number.entry(stem.to_owned()).or_insert(first - 1);
        loop {
            *last += 1;
            let name = format!("{stem}{last}");
            if is_allowed(&name) && self.taken.insert((self.key)(&name)) {
                return name;
            }
        }
    }
}

/// Returns the names. Those that come from outside go first, and then those of the author.
fn name_functions(program: &mut Program) -> FxHashSet<String> {
    let mut names = Names::new(str::to_owned);
    let mut functions: Vec<_> = program.functions.iter_mut().collect();
    let is_fixed =
        |f: &Function| f.signature.origin == Origin::Prelude || matches!(f.body, Body::Oracle);
    functions.sort_by_key(|f| (!is_fixed(f), f.signature.origin == Origin::Generated));
    // A file's own function hides the prelude's in any letter case.
    let mut prelude = FxHashSet::default();
    for function in functions {
        let (is_fixed, name) = (is_fixed(function), &mut function.signature.name);
        if is_fixed {
            if function.signature.origin == Origin::Prelude {
                prelude.insert(name.to_lowercase());
            }
            names.taken.insert(name.clone());
        } else if name.is_empty() {
            *name = names.numbered("f", 1, |_| true);
        } else {
            *name = names.claim_if(name, |name| !prelude.contains(&name.to_lowercase()));
        }
    }
    names.taken
}

fn name_main(main: &mut Function, mut names: Names, style: Style, is_schoening: bool) {
    let (signature, Body::Block(body)) = (&mut main.signature, &main.body) else {
        return;
    };
    let (letter, result) = if is_schoening {
        ("x", "x0")
    } else {
        ("X", "Y")
    };
    let mut chosen = FxHashMap::from_iter([(signature.output, result.to_owned())]);
    for (number, input) in (1..).zip(&signature.inputs) {
        chosen.extend(input.map(|var| (var, format!("{letter}{number}"))));
    }
    names.claim("Y");
    let mentions = Statement::all_in(body).flat_map(|s| assigned(s).into_iter().chain(read(s)));
    let mut seen: FxHashSet<Var> = chosen.keys().copied().collect();
    let mut locals: Vec<_> = mentions.filter(|&var| seen.insert(var)).collect();
    locals.retain(|&var| {
        let name = &signature.variables[var.index()];
        let key = variable_key(name);
        let has_index = |letter| key.strip_prefix(letter).is_some_and(is_digits);
        let kept = match style {
            Style::Strict if is_schoening || !has_index('Z') || key == "Z0" => None,
            Style::Strict | Style::Terms => names.taken.insert(key.clone()).then_some(key),
            Style::Readable if has_index('X') || key == "Y" => None,
            Style::Readable => Some(names.claim(name)),
        };
        kept.map(|name| chosen.insert(var, name)).is_none()
    });
    for var in locals {
        let name = match is_schoening && style == Style::Strict {
            true => names.numbered("x", signature.inputs.len() + 1, |_| true),
            false => names.numbered("Z", 1, |_| true),
        };
        chosen.insert(var, name);
    }
    rename(signature, |var, _| chosen.remove(&var).unwrap_or_default());
}

fn rename(signature: &mut Signature, mut new_name: impl FnMut(Var, &str) -> String) {
    for (var, name) in (0..).map(Var).zip(&mut signature.variables) {
        *name = new_name(var, name);
    }
}

/// In Schöning's names any variable could be an input, so scratch space has to be cleared.
fn clear_scratch(program: &mut Program) {
    let cfg = ir::lower(program);
    let liveness = Liveness::dropping(cfg.main(), |_| false);
    let main = &mut program.functions[program.main.index()];
    let (signature, Body::Block(body)) = (&main.signature, &mut main.body) else {
        return;
    };
    let zero = match program.language {
        Language::Goto => Expr::binary(Operator::Add, Expr::Var(signature.output), number(0)),
        _ => number(0),
    };
    let mut is_scratch: Vec<_> = signature
        .variables
        .iter()
        .map(|name| !name.is_empty())
        .collect();
    for var in signature.inputs.iter().flatten().chain([&signature.output]) {
        is_scratch[var.index()] = false;
    }
    let read_first = liveness.live_at(cfg.main().entry);
    let scratch = read_first.filter(|var| is_scratch.get(var.index()) == Some(&true));
    body.splice(..0, scratch.map(|var| assign(var, zero.clone())));
}

/// A function that only the prelude calls needs no printing, any more than its callers do.
fn hide_prelude_helpers(program: &mut Program) {
    let mut is_shown = vec![false; program.functions.len()];
    is_shown[program.main.index()] = true;
    for (index, function) in program.functions.iter_mut().enumerate().rev() {
        if function.signature.origin == Origin::Prelude || matches!(function.body, Body::Oracle) {
            continue;
        }
        // A simultaneous recursion needs all its strands, even one that nothing else calls.
        let is_strand = matches!(function.body, Body::Shorthand(Shorthand::Simultaneous(_)));
        if is_shown[index] || is_strand || function.signature.name.is_empty() {
            callees(&function.body)
                .into_iter()
                .for_each(|callee| is_shown[callee.index()] = true);
        } else {
            (function.signature.origin, function.signature.name) = (Origin::Prelude, String::new());
        }
    }
}

fn callees(body: &Body) -> Vec<FunctionId> {
    let exprs = match body {
        Body::Block(block) => Statement::all_in(block)
            .filter_map(|s| s.kind.expr())
            .collect(),
        Body::Explicit(value) => vec![value],
        Body::Shorthand(form) => form.exprs(),
        Body::Recursive { base, step, .. } => vec![base, step],
        Body::Derived(Derivation::Minimisation(test)) => return vec![*test],
        // The other steps occur only in strict derivations, which call no prelude.
        Body::Derived(_) | Body::Oracle => Vec::new(),
    };
    exprs.into_iter().flat_map(Expr::callees).collect()
}

/// A file can be called with any number of arguments, but a `DEF` only with its own.
fn match_arities(program: &mut Program) {
    let mut arities: Vec<_> = program
        .functions
        .iter()
        .map(|f| f.signature.inputs.len())
        .collect();
    for_each_call(program, |callee, arguments| {
        arities[callee] = arities[callee].max(arguments.len())
    });
    for_each_call(program, |callee, arguments| {
        arguments.resize(arities[callee], number(0))
    });
    let callees = &mut program.functions[..program.main.index()];
    for (function, arity) in callees.iter_mut().zip(arities) {
        let signature = &mut function.signature;
        signature.inputs.resize(arity, None);
        for place in 0..arity {
            if signature.inputs[place].is_none() {
                signature.inputs[place] = Some(new_variable(signature, "unused"));
            }
        }
    }
}

fn for_each_call(program: &mut Program, mut visit: impl FnMut(usize, &mut Vec<Expr>)) {
    let mut pending = Vec::new();
    for function in &mut program.functions {
        if let Body::Block(block) = &mut function.body {
            pending.extend(block);
        }
    }
    while let Some(statement) = pending.pop() {
        if let Some(expr) = statement.kind.expr_mut() {
            expr.for_each_mut(|part| {
                if let Expr::Call(callee, arguments) = part {
                    visit(callee.index(), arguments);
                }
            });
        }
        pending.extend(statement.kind.blocks_mut().flatten());
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
