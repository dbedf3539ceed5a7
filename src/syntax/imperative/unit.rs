//! The functions of one imperative file, and the linking of their calls.

use super::labels::Missing;
use super::scope::Scope;
use crate::ir::{Body, Expr, Function, FunctionId, Span, Statement};
use crate::limit::deeper;
use crate::syntax::ReadOptions;
use crate::syntax::convention::Rules;
use crate::syntax::diagnostic::{Problem, Problems, quoted};
use crate::syntax::link::{Linker, Namespace};
use crate::syntax::standard::Shorthand;
use crate::syntax::text::{Callee, Declaration, Name};

#[derive(Default)]
pub(super) struct Unit<'a> {
    pub problems: Problems,
    names: Namespace<'a>,
    entries: Vec<Entry<'a>>,
    /// The entries of the `DEF`s that are being read.
    announced: Vec<usize>,
    main: Option<Draft<'a>>,
}

/// A function whose calls still name their sites, not their callees.
pub(super) struct Draft<'a> {
    pub function: Function,
    pub calls: Vec<CallSite<'a>>,
    pub has_fixed_arity: bool,
}

pub(super) struct CallSite<'a> {
    pub callee: Callee<'a>,
    pub arguments: usize,
    /// Whether the arguments suit the shorthand that the name may be.
    pub fits_shorthand: bool,
    pub span: Span,
}

/// What a call comes to.
#[derive(Clone, Copy)]
enum Target {
    Function(FunctionId),
    Shorthand(Shorthand),
}

enum Entry<'a> {
    Declared(Declaration<'a>),
    Drafted(Box<Draft<'a>>),
    /// Being read or being linked.
    Open,
    /// `None` if that failed, which has been reported.
    Linked(Option<FunctionId>),
}

impl<'a> Unit<'a> {
    pub fn defines(&self, name: &str) -> bool {
        self.names.get(name).is_some()
    }

    pub fn declare(&mut self, declaration: Declaration<'a>) {
        self.add(declaration.name(), Entry::Declared(declaration));
    }

    /// Starts a function, which [`Self::finish_def`] ends.
    pub fn announce(&mut self, name: Name<'a>) {
        self.announced.push(self.entries.len());
        self.add(name, Entry::Open);
    }

    pub fn finish_def(&mut self, scope: Scope<'a>, body: Vec<Statement>, missing: Missing) {
        let draft = scope.finish(body, None, missing, &mut self.problems);
        if let Some(index) = self.announced.pop() {
            self.entries[index] = Entry::Drafted(Box::new(draft));
        }
    }

    pub fn finish_main(
        &mut self,
        mut scope: Scope<'a>,
        body: Vec<Statement>,
        options: &'a ReadOptions,
        missing: Missing,
    ) {
        scope.usual_result = Rules::of(&options.conventions).result;
        self.main =
            Some(scope.finish(body, options.output.as_deref(), missing, &mut self.problems));
    }

    /// Adds every function to the linker, callees first, and returns the main one.
    pub fn link(mut self, linker: &mut Linker<'_>) -> Option<FunctionId> {
        linker.problems.append(std::mem::take(&mut self.problems));
        for index in 0..self.entries.len() {
            self.link_entry(index, linker);
        }
        let mut main = self.main.take()?;
        main.function.signature.name = linker.stem(main.function.signature.span.source);
        self.link_draft(main, linker)
    }

    /// Adds only the function of this name, and those that it calls.
    pub fn link_only(mut self, name: &str, linker: &mut Linker<'_>) -> Option<FunctionId> {
        linker.problems.append(std::mem::take(&mut self.problems));
        self.link_entry(self.names.get(name)?, linker)
    }

    fn add(&mut self, name: Name<'a>, entry: Entry<'a>) {
        if self.names.insert(name.text, self.entries.len()).is_some() {
            self.problems.add(Problem::error(
                name.span,
                format!("the function {} is defined twice", quoted(name.text)),
            ));
        }
        self.entries.push(entry);
    }

    fn link_entry(&mut self, index: usize, linker: &mut Linker<'_>) -> Option<FunctionId> {
        let linked = match std::mem::replace(&mut self.entries[index], Entry::Open) {
            Entry::Declared(declaration) => linker.declare(declaration),
            Entry::Drafted(draft) => deeper(|| self.link_draft(*draft, linker)),
            Entry::Linked(linked) => linked,
            Entry::Open => None,
        };
        self.entries[index] = Entry::Linked(linked);
        linked
    }

    fn link_draft(&mut self, mut draft: Draft<'a>, linker: &mut Linker<'_>) -> Option<FunctionId> {
        // Every site is tried, so that all of their errors are reported.
        let callees: Vec<_> = draft
            .calls
            .iter()
            .map(|site| self.callee(site, linker))
            .collect();
        let callees: Vec<_> = callees.into_iter().collect::<Option<_>>()?;
        if let Body::Block(body) = &mut draft.function.body
            && !callees.is_empty()
        {
            redirect_calls(body, &callees);
        }
        linker.add(draft.function, draft.has_fixed_arity)
    }

    fn callee(&mut self, site: &CallSite<'a>, linker: &mut Linker<'_>) -> Option<Target> {
        let callee = match site.callee {
            Callee::Named(name) => match self.names.get(name.text) {
                Some(index) if matches!(self.entries[index], Entry::Open) => {
                    linker.problems.add(Linker::recursion(name));
                    None
                }
                Some(index) => self.link_entry(index, linker),
                None => match linker.shorthand(name) {
                    Some(it) if site.fits_shorthand => return Some(Target::Shorthand(it)),
                    Some(it) => linker.refuse(it.misfit(name)),
                    None => linker.outside(name, &self.names),
                },
            },
            Callee::Prelude(name) => linker.prelude(name),
            Callee::Indexed(_) => unreachable!("only equations have these"),
        }?;
        linker
            .check_call(callee, site.arguments, site.span)
            .then_some(Target::Function(callee))
    }
}

fn redirect_calls(block: &mut [Statement], callees: &[Target]) {
    for statement in block {
        if let Some(expr) = statement.kind.expr_mut() {
            expr.for_each_mut(|part| {
                // What a shorthand leaves in its place may be a further call.
                while let Expr::Call(site, arguments) = part {
                    match callees[site.index()] {
                        Target::Function(callee) => return *site = callee,
                        Target::Shorthand(it) => *part = it.expand(arguments.remove(0)),
                    }
                }
            });
        }
        for inner in statement.kind.blocks_mut() {
            deeper(|| redirect_calls(inner, callees));
        }
    }
}
