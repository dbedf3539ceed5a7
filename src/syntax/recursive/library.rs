//! The definitions of one file, and which of them each name means.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::clause::{Clause, Equation, clauses};
use super::combinator::Combinator;
use super::{formula, working};
use crate::ir::{FunctionId, Origin, Span};
use crate::limit::deeper;
use crate::syntax::convention::Rules;
use crate::syntax::diagnostic::{Problem, Problems, quoted};
use crate::syntax::link::{Linker, Namespace};
use crate::syntax::text::{Callee, Cursor, Declaration, Form, Name, Parse, Shape};

/// Adds the file's functions to the linker, and returns the `output` one, or that of its last line.
pub(in crate::syntax) fn read(
    cursor: Cursor<'_>,
    output: Option<&str>,
    linker: &mut Linker<'_>,
) -> Option<FunctionId> {
    let library = Library::read(cursor, Origin::Own, &mut linker.problems);
    link_all(library, cursor, output, linker)
}

/// Like [`read`], for a text that is only an expression. `Err` if it is not one.
pub(in crate::syntax) fn read_formula(
    cursor: Cursor<'_>,
    linker: &mut Linker<'_>,
) -> Parse<Option<FunctionId>> {
    let inputs = formula::inputs(cursor);
    let inputs: Vec<_> = inputs.iter().map(String::as_str).collect();
    let clauses = formula::clauses(cursor, &inputs)?;
    let library = Library::of_clauses(clauses, Origin::Own, &mut linker.problems);
    Ok(link_all(library, cursor, None, linker))
}

fn link_all(
    mut library: Library<'_>,
    cursor: Cursor<'_>,
    output: Option<&str>,
    linker: &mut Linker<'_>,
) -> Option<FunctionId> {
    let file = &mut library.file;
    file.rules = linker.rules(cursor.span.source);
    if let Some(span) = file
        .projection_from_zero()
        .filter(|_| !file.rules.counts_from_zero)
    {
        file.rules.counts_from_zero = true;
        let message = "this projection has the index 0, so all those of the file count from 0";
        linker.problems.add(Problem::note(span, message));
    }
    working::warn(file, file.rules, &mut linker.problems);
    for group in file.groups.clone() {
        file.split_cases(&group);
    }
    let mut builder = library.builder(linker);
    for index in 0..builder.file.definitions.len() {
        builder.define(index);
    }
    let (file, start) = (
        builder.file,
        Span {
            line: 1,
            start: 0,
            end: 0,
            ..cursor.span
        },
    );
    let main = match (output, file.last) {
        (_, None) => Err(Problem::error(start, "this file defines no function")),
        (Some(name), _) => file.names.get(name.trim()).ok_or_else(|| {
            let message = format!("the output {} is not a function of this file", quoted(name));
            Problem::error(start, message)
                .suggest(name, file.names.names())
                .about_output()
        }),
        (None, Some(last)) => {
            if let Some(warning) = file.helper_warning(last) {
                builder.linker.problems.add(warning);
            }
            Ok(last)
        }
    };
    match main {
        Ok(main) => builder.define(main),
        Err(problem) => linker.refuse(problem),
    }
}

pub(in crate::syntax) struct Library<'a> {
    file: File<'a>,
    /// For each definition that has been tried, its function, or `None` if it has an error.
    linked: Vec<Option<Option<FunctionId>>>,
}

pub(super) struct File<'a> {
    pub origin: Origin,
    pub rules: Rules,
    pub definitions: Vec<Definition<'a>>,
    names: Namespace<'a>,
    /// The definitions that depend on one another.
    groups: Vec<Vec<usize>>,
    last: Option<usize>,
}

pub(super) struct Definition<'a> {
    pub name: Name<'a>,
    pub kind: DefinitionKind<'a>,
    /// The earlier step of the same name, which this one replaces from here on.
    replaces: Option<usize>,
    group: usize,
}

pub(super) enum DefinitionKind<'a> {
    Declared(Declaration<'a>),
    /// Each name in the term has what it meant at that line, by where the name starts.
    Step(Combinator<'a>, Vec<(u32, Meaning)>),
    Equations(Vec<Equation<'a>>),
    Broken,
}

/// What a function's name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Defined(usize),
    Zero,
    Successor,
    Identity,
    Outside,
}

/// Builds the functions of a file. Its methods return `None` for an error that has been reported.
pub(super) struct Builder<'b, 'a, 'f> {
    pub file: &'b File<'a>,
    pub linker: &'b mut Linker<'f>,
    linked: &'b mut [Option<Option<FunctionId>>],
}

impl<'a> Library<'a> {
    pub fn read(cursor: Cursor<'a>, origin: Origin, problems: &mut Problems) -> Self {
        Self::of_clauses(clauses(cursor, problems), origin, problems)
    }

    fn of_clauses(clauses: Vec<Clause<'a>>, origin: Origin, problems: &mut Problems) -> Self {
        let mut file = File {
            origin,
            rules: Rules::default(),
            definitions: Vec::new(),
            names: Namespace::default(),
            groups: Vec::new(),
            last: None,
        };
        for clause in clauses {
            file.add(clause, problems);
        }
        file.check_replacements(problems);
        file.find_groups();
        Self {
            linked: vec![None; file.definitions.len()],
            file,
        }
    }

    /// Adds one function, and only those others that it needs.
    pub fn link(&mut self, name: &str, linker: &mut Linker<'_>) -> Option<FunctionId> {
        let index = self.file.names.get(name)?;
        self.builder(linker).define(index)
    }

    fn builder<'b, 'f>(&'b mut self, linker: &'b mut Linker<'f>) -> Builder<'b, 'a, 'f> {
        Builder {
            file: &self.file,
            linker,
            linked: &mut self.linked,
        }
    }
}

impl<'a> File<'a> {
    /// What a name means in the definition `user`.
    pub fn meaning(&self, name: &str, user: usize) -> Meaning {
        match (self.names.exactly(name), name) {
            (Some(index), _) => Meaning::Defined(index),
            (None, "Z" | "z") => Meaning::Zero,
            (None, "S" | "s" | "succ") => Meaning::Successor,
            (None, "id") => Meaning::Identity,
            // `Min(x, y) = min(x, y)` is no recursion.
            _ => self
                .names
                .get(name)
                .filter(|&index| index != user)
                .map_or(Meaning::Outside, Meaning::Defined),
        }
    }

    /// The definition with no arguments that a bare name in an expression stands for.
    pub fn constant(&self, name: &str) -> Option<usize> {
        self.names
            .exactly(name)
            .filter(|&index| match &self.definitions[index].kind {
                DefinitionKind::Equations(equations) => equations[0].patterns.is_empty(),
                _ => true,
            })
    }

    pub fn group(&self, index: usize) -> &[usize] {
        &self.groups[self.definitions[index].group]
    }

    pub fn are_in_one_group(&self, one: usize, other: usize) -> bool {
        self.definitions[one].group == self.definitions[other].group
    }

    /// The definition that a form in the definition `user` calls, if it is a call of one.
    pub fn callee(&self, form: &Form<'_>, user: usize) -> Option<usize> {
        match &form.shape {
            Shape::Call(Callee::Named(name), _) => match self.meaning(name.text, user) {
                Meaning::Defined(index) => Some(index),
                _ => None,
            },
            _ => None,
        }
    }

    fn add(&mut self, clause: Clause<'a>, problems: &mut Problems) {
        let index = self.definitions.len();
        let (names, kind) = match clause {
            Clause::Declaration(declaration) => (
                vec![declaration.name()],
                DefinitionKind::Declared(declaration),
            ),
            Clause::Step(names, term) => {
                let mut meanings: Vec<_> = term
                    .names()
                    .map(|name| (name.span.start, self.meaning(name.text, index)))
                    .collect();
                meanings.sort_by_key(|&(start, _)| start);
                (names, DefinitionKind::Step(term, meanings))
            }
            Clause::Equations(equations) => {
                for equation in equations {
                    self.add_equation(equation, problems);
                }
                return;
            }
            Clause::Broken(name) => (vec![name], DefinitionKind::Broken),
        };
        self.add_definition(&names, kind, problems);
    }

    fn add_equation(&mut self, equation: Equation<'a>, problems: &mut Problems) {
        let name = equation.name;
        match self.earlier(name) {
            Some(DefinitionKind::Equations(equations)) => equations.push(equation),
            _ => self.add_definition(&[name], DefinitionKind::Equations(vec![equation]), problems),
        }
    }

    fn add_definition(
        &mut self,
        names: &[Name<'a>],
        kind: DefinitionKind<'a>,
        problems: &mut Problems,
    ) {
        let index = self.definitions.len();
        // One broken equation spoils its function, which is then no news.
        if let Some(earlier) = self.earlier(names[0])
            && (matches!(earlier, DefinitionKind::Broken) || matches!(kind, DefinitionKind::Broken))
        {
            *earlier = DefinitionKind::Broken;
            return;
        }
        let mut replaces = None;
        for name in names {
            if let Some(earlier) = self
                .names
                .insert(name.text, index)
                .filter(|&earlier| earlier != index)
            {
                replaces = Some(earlier);
                let message = format!(
                    "{} is already defined on line {}",
                    quoted(name.text),
                    self.definitions[earlier].name.span.line
                );
                problems.add(
                    Problem::warning(name.span, message)
                        .help("from here on, the name means the new function"),
                );
            }
        }
        if self.last.is_none() || !matches!(kind, DefinitionKind::Declared(_)) {
            self.last = Some(index);
        }
        self.definitions.push(Definition {
            name: names[0],
            kind,
            replaces,
            group: 0,
        });
    }

    /// The definition so far of a name that a clause goes on with, which makes it the last.
    fn earlier(&mut self, name: Name<'_>) -> Option<&mut DefinitionKind<'a>> {
        let index = self.names.exactly(name.text)?;
        self.last = Some(index);
        Some(&mut self.definitions[index].kind)
    }

    /// Equations may come in any order, so among them a name must have one meaning.
    fn check_replacements(&self, problems: &mut Problems) {
        if self
            .definitions
            .iter()
            .any(|definition| matches!(definition.kind, DefinitionKind::Equations(_)))
        {
            for Definition { name, .. } in self
                .definitions
                .iter()
                .filter(|definition| definition.replaces.is_some())
            {
                problems.add(Problem::error(
                    name.span,
                    format!("the function {} is defined twice", quoted(name.text)),
                ));
            }
        }
    }

    fn find_groups(&mut self) {
        let mut uses = DiGraph::<(), ()>::new();
        self.definitions.iter().for_each(|_| _ = uses.add_node(()));
        for user in 0..self.definitions.len() {
            for used in self.dependencies(user) {
                uses.add_edge(NodeIndex::new(user), NodeIndex::new(used), ());
            }
        }
        for (group, members) in kosaraju_scc(&uses).into_iter().enumerate() {
            let mut members: Vec<_> = members.into_iter().map(NodeIndex::index).collect();
            members.sort_unstable();
            members
                .iter()
                .for_each(|&member| self.definitions[member].group = group);
            self.groups.push(members);
        }
    }

    pub fn dependencies(&self, user: usize) -> Vec<usize> {
        match &self.definitions[user].kind {
            DefinitionKind::Step(_, meanings) => (meanings.iter())
                .filter_map(|&(_, meaning)| {
                    if let Meaning::Defined(index) = meaning {
                        Some(index)
                    } else {
                        None
                    }
                })
                .collect(),
            DefinitionKind::Equations(equations) => equations
                .iter()
                .flat_map(|equation| self.used_by(equation, user))
                .collect(),
            DefinitionKind::Declared(_) | DefinitionKind::Broken => Vec::new(),
        }
    }

    fn used_by(&self, equation: &Equation<'a>, user: usize) -> impl Iterator<Item = usize> {
        let variables: FxHashSet<_> = (equation
            .patterns
            .iter()
            .flat_map(Form::parts)
            .chain(equation.value.parts()))
        .filter_map(|part| match &part.shape {
            Shape::Name(name) if part.span.end <= equation.head.span.end => Some(*name),
            Shape::Binder(binder) => Some(binder.variable.text),
            _ => None,
        })
        .collect();
        equation
            .value
            .parts()
            .filter_map(move |part| match part.shape {
                Shape::Name(name) if !variables.contains(name) => self.constant(name),
                _ => self.callee(part, user),
            })
    }
}

impl Builder<'_, '_, '_> {
    pub fn define(&mut self, index: usize) -> Option<FunctionId> {
        if let Some(known) = self.linked[index] {
            return known;
        }
        let group = self.file.group(index);
        group
            .iter()
            .for_each(|&member| self.linked[member] = Some(None));
        let functions = deeper(|| self.build(group))?;
        for (&member, function) in group.iter().zip(functions) {
            self.linked[member] = Some(Some(function));
        }
        self.linked[index]?
    }

    pub fn outside(&mut self, name: Name<'_>) -> Option<FunctionId> {
        match self
            .file
            .names
            .exactly(name.text)
            .map(|index| &self.file.definitions[index])
        {
            Some(later) => {
                let message = format!(
                    "{} is not defined until line {}",
                    quoted(name.text),
                    later.name.span.line
                );
                self.linker.refuse(
                    Problem::error(name.span, message)
                        .help("a step of a derivation uses only earlier steps"),
                )
            }
            None => self.linker.outside(name, &self.file.names),
        }
    }

    pub fn prelude(&mut self, name: &str) -> Option<FunctionId> {
        match self.file.origin {
            Origin::Prelude => self.define(self.file.names.exactly(name)?),
            _ => self.linker.prelude(name),
        }
    }

    fn build(&mut self, group: &[usize]) -> Option<Vec<FunctionId>> {
        let mut members = Vec::new();
        for &index in group {
            let Definition { name, kind, .. } = &self.file.definitions[index];
            match kind {
                DefinitionKind::Equations(equations) => members.push((index, &equations[..])),
                DefinitionKind::Step(..) if group.len() > 1 => {
                    let message = format!(
                        "{} depends on itself, which only equations may",
                        quoted(name.text)
                    );
                    return self.linker.refuse(Problem::error(name.span, message));
                }
                DefinitionKind::Step(term, meanings) => {
                    return Some(vec![self.step(*name, term, meanings)?]);
                }
                DefinitionKind::Declared(declaration) => {
                    return Some(vec![self.linker.declare(*declaration)?]);
                }
                DefinitionKind::Broken => return None,
            }
        }
        self.equations(&members)
    }
}
