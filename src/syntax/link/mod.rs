//! Finds the function that a name stands for, and gathers all of a program's functions.

mod outside;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::convention::Rules;
use super::diagnostic::{Problem, Problems, arguments, quoted};
use super::encoding::with_plain_line_ends;
use super::family::Family;
use super::limits::{MAX_ARITY, MAX_EXPANSION, MAX_FILE_BYTES, MAX_IMPORT_DEPTH};
use super::recursive::Library;
use super::text::{Cursor, Declaration, Name};
use super::{
    Convention, DecodeError, Files, ReadOptions, flag_comment, foreign, imperative, machine,
    prelude, recursive,
};
use crate::ir::{
    Body, Derivation, Function, FunctionId, Language, Origin, Signature, Source, Span, Var,
};
use crate::limit::deeper;

/// Its methods return `None` for a failure that is among its `problems`.
pub(super) struct Linker<'f> {
    pub problems: Problems,
    /// The language that the program's own file is said to be in.
    pub from: Option<Language>,
    /// The flags that its comments supplied.
    pub own_flags: Vec<String>,
    conventions: FxHashMap<u32, Vec<Convention>>,
    /// For each S-Emulator file, once it needs them, the files beside it by their functions.
    libraries: FxHashMap<u32, Option<FxHashMap<String, Vec<String>>>>,
    weighed_homonyms: Vec<FunctionId>,
    files: &'f dyn Files,
    sources: Vec<Arc<Source>>,
    functions: Vec<Function>,
    surely_halts: Vec<bool>,
    /// A program takes any number of inputs, but a definition only its own.
    has_fixed_arity: Vec<bool>,
    /// The files that have been read, and the names of those that are being read.
    loaded: FxHashMap<String, Option<FunctionId>>,
    loading: Vec<String>,
    /// For each source that needed them, the files beside it by their stems in lower case.
    siblings: FxHashMap<u32, FxHashMap<String, Vec<String>>>,
    found: FxHashMap<(u32, String), Option<FunctionId>>,
    oracles: FxHashMap<String, FunctionId>,
    prelude: Option<Library<'static>>,
    expansion: usize,
}

/// Function names. One in another letter case is accepted if only one name fits it.
#[derive(Default)]
pub(super) struct Namespace<'a> {
    exact: FxHashMap<&'a str, usize>,
    folded: FxHashMap<String, Option<&'a str>>,
}

impl<'f> Linker<'f> {
    pub fn new(files: &'f dyn Files) -> Self {
        Self {
            problems: Problems::default(),
            from: None,
            own_flags: Vec::new(),
            conventions: FxHashMap::default(),
            libraries: FxHashMap::default(),
            weighed_homonyms: Vec::new(),
            files,
            sources: Vec::new(),
            functions: Vec::new(),
            surely_halts: Vec::new(),
            has_fixed_arity: Vec::new(),
            loaded: FxHashMap::default(),
            loading: Vec::new(),
            siblings: FxHashMap::default(),
            found: FxHashMap::default(),
            oracles: FxHashMap::default(),
            prelude: None,
            expansion: 0,
        }
    }

    /// Reads a file, and returns its main function.
    pub fn load(
        &mut self,
        name: &str,
        text: &str,
        options: &ReadOptions,
    ) -> Option<(FunctionId, Family)> {
        self.load_as(name, name, text, options, &[])
    }

    /// `key` tells this reading of the file from others. It follows the conventions of its
    /// `caller`, unless it names its own.
    fn load_as(
        &mut self,
        key: &str,
        name: &str,
        text: &str,
        options: &ReadOptions,
        caller: &[Convention],
    ) -> Option<(FunctionId, Family)> {
        self.load_with(key, name, text, |this, text, id| {
            let (mut options, own_flags) = flag_comment::apply(text, id, options)
                .map_err(|problem| this.problems.add(problem))
                .ok()?;
            if options.conventions.is_empty() {
                options.conventions = caller.to_vec();
            }
            if id == 0 {
                (this.from, this.own_flags) = (options.from, own_flags);
            }
            this.conventions.insert(id, options.conventions.clone());
            let (options, mut cursor) = (&options, Cursor::new(text, id));
            cursor.shows_working = this.rules(id).shows_working;
            let family = Family::of(name, cursor, options);
            let earlier = std::mem::take(&mut this.problems);
            let main = match family {
                Family::Imperative => imperative::read(cursor, options, this),
                Family::Recursive => recursive::read(cursor, options.output.as_deref(), this),
                Family::Xml => {
                    this.libraries.insert(id, None);
                    imperative::read_xml(text, id, options, this)
                }
                Family::Machine(language) => machine::read(text, id, language, options, this),
            };
            let problems = std::mem::replace(&mut this.problems, earlier);
            if let Some(notation) = foreign::recognise(text, id, &problems) {
                return this.refuse(notation);
            }
            if problems.error_count() > 0
                && !matches!(family, Family::Machine(_))
                && !recursive::starts_with_equation(cursor)
            {
                let known = this.problems.error_count();
                // A call that has failed once is not reported again, so then the first errors stay.
                if let Ok(main) = recursive::read_formula(cursor, this)
                    && (main.is_some() || this.problems.error_count() > known)
                {
                    if let Some(output) = options.output.as_ref().filter(|it| *it != "formula") {
                        let message = format!("a formula has no output {}", quoted(output));
                        return this.refuse(Problem::error(cursor.span, message).about_output());
                    }
                    return Some((main?, Family::Recursive));
                }
            }
            this.problems.append(problems);
            Some((main?, family))
        })
    }

    /// Like [`Self::load`], for a text that must be an expression.
    pub fn load_formula(&mut self, name: &str, text: &str) -> Option<(FunctionId, Family)> {
        self.load_with(name, name, text, |this, text, id| {
            let main = recursive::read_formula(Cursor::new(text, id), this);
            Some((
                main.unwrap_or_else(|problem| this.refuse(problem))?,
                Family::Recursive,
            ))
        })
    }

    fn load_with(
        &mut self,
        key: &str,
        name: &str,
        text: &str,
        read: impl FnOnce(&mut Self, &str, u32) -> Option<(FunctionId, Family)>,
    ) -> Option<(FunctionId, Family)> {
        let is_too_large = text.len() > MAX_FILE_BYTES;
        let id = self.add_source(name, if is_too_large { "" } else { text });
        if is_too_large {
            let span = Span {
                source: id,
                ..Span::default()
            };
            return self.refuse(Problem::error(span, DecodeError::TooLarge.to_string()));
        }
        let source = Arc::clone(&self.sources[id as usize]);
        self.loading.push(key.to_owned());
        let loaded = read(self, &source.text, id);
        self.loading.pop();
        self.loaded
            .insert(key.to_owned(), loaded.map(|(main, _)| main));
        loaded
    }

    pub fn rules(&self, source: u32) -> Rules {
        Rules::of(self.conventions.get(&source).map_or(&[], Vec::as_slice))
    }

    pub fn finish(self) -> (Vec<Function>, Vec<Arc<Source>>, Problems) {
        (self.functions, self.sources, self.problems)
    }

    /// Adds a function whose callees have all been added.
    pub fn add(&mut self, mut function: Function, has_fixed_arity: bool) -> Option<FunctionId> {
        let signature = &mut function.signature;
        self.expand(signature.inputs.len(), signature.span)?;
        if signature.origin == Origin::Own && signature.span.source != 0 {
            signature.origin = Origin::Imported;
        }
        self.surely_halts
            .push(crate::ir::may_not_halt(&function, &self.surely_halts).is_none());
        self.has_fixed_arity.push(has_fixed_arity);
        self.functions.push(function);
        Some(FunctionId(self.functions.len() as u32 - 1))
    }

    /// Accounts for text that stands for `size` more parts.
    pub fn expand(&mut self, size: usize, span: Span) -> Option<()> {
        let was_within = self.expansion <= MAX_EXPANSION;
        self.expansion = self.expansion.saturating_add(size);
        if was_within && self.expansion > MAX_EXPANSION {
            let message = format!(
                "the program is past the expansion limit of {MAX_EXPANSION} arguments and operands"
            );
            self.problems.add(Problem::error(span, message));
        }
        (self.expansion <= MAX_EXPANSION).then_some(())
    }

    pub fn check_arity_limit(&mut self, arity: usize, span: Span) -> Option<()> {
        if arity > MAX_ARITY {
            return self.refuse(Problem::error(
                span,
                format!("this is past the limit of {MAX_ARITY} arguments"),
            ));
        }
        Some(())
    }

    pub fn declare(&mut self, declaration: Declaration<'_>) -> Option<FunctionId> {
        match declaration {
            Declaration::Use { path, span, .. } => self.import(path, None, span),
            Declaration::Oracle { name, arity } => self.oracle(name, arity),
        }
    }

    /// One of the prelude's functions, which is read and linked only now.
    pub fn prelude(&mut self, name: &str) -> Option<FunctionId> {
        let mut library = self.prelude.take().unwrap_or_else(|| {
            let source = self.add_source(prelude::NAME, prelude::TEXT);
            prelude::library(source)
        });
        let function = library.link(name, self);
        self.prelude = Some(library);
        function
    }

    /// Whether the function takes this many arguments.
    pub fn accepts(&self, function: FunctionId, count: usize) -> bool {
        self.fixed_arity(function)
            .is_none_or(|arity| arity == count)
    }

    /// Reports a call with the wrong number of arguments, and says whether this one is right.
    pub fn check_call(&mut self, callee: FunctionId, given: usize, span: Span) -> bool {
        let is_right = self.accepts(callee, given);
        if !is_right {
            let Signature {
                name,
                inputs,
                origin,
                span: place,
                ..
            } = self.signature(callee);
            let message = format!(
                "{} takes {}, but is given {given}",
                quoted(name),
                arguments(inputs.len())
            );
            let help = match origin {
                Origin::Prelude => "it is the prelude's".to_owned(),
                _ => format!(
                    "it is defined at {}:{}",
                    self.sources[place.source as usize].name, place.line
                ),
            };
            self.problems.add(Problem::error(span, message).help(help));
        }
        is_right
    }

    pub fn signature(&self, function: FunctionId) -> &Signature {
        &self.functions[function.index()].signature
    }

    pub fn fixed_arity(&self, function: FunctionId) -> Option<usize> {
        self.has_fixed_arity[function.index()].then(|| self.signature(function).inputs.len())
    }

    pub fn is_projection(&self, function: FunctionId) -> bool {
        matches!(
            self.functions[function.index()].body,
            Body::Derived(Derivation::Projection(_))
        )
    }

    pub fn surely_halts(&self, function: FunctionId) -> bool {
        self.surely_halts[function.index()]
    }

    /// A source's file name without its folder and extension.
    pub fn stem(&self, source: u32) -> String {
        stem(&self.sources[source as usize].name).to_owned()
    }

    pub fn refuse<T>(&mut self, problem: Problem) -> Option<T> {
        self.problems.add(problem);
        None
    }

    pub fn recursion(name: Name<'_>) -> Problem {
        Problem::error(
            name.span,
            format!("this call of {} is recursive", quoted(name.text)),
        )
        .help("a function may not call itself, directly or through others: use a loop")
    }

    fn add_source(&mut self, name: &str, text: &str) -> u32 {
        self.sources.push(Arc::new(Source {
            name: name.to_owned(),
            text: with_plain_line_ends(text),
        }));
        self.sources.len() as u32 - 1
    }

    /// The main function of a file, or the one that is named.
    fn import(&mut self, path: &str, function: Option<&str>, span: Span) -> Option<FunctionId> {
        let file = match self
            .files
            .open(&self.sources[span.source as usize].name, path)
        {
            Ok(file) => file,
            Err(reason) => {
                return self.refuse(Problem::error(
                    span,
                    format!("cannot use {}: {reason}", quoted(path)),
                ));
            }
        };
        let key = function.map_or(file.name.clone(), |it| {
            format!("{}\n{}", file.name, it.to_lowercase())
        });
        if let Some(&main) = self.loaded.get(&key) {
            main
        } else if self.loading.contains(&key) {
            self.refuse(Self::recursion(Name { text: path, span }))
        } else if self.loading.len() > MAX_IMPORT_DEPTH {
            self.refuse(Problem::error(span, format!("this is past the limit of {MAX_IMPORT_DEPTH} files that call one another in a chain")))
        } else {
            let options = ReadOptions {
                output: function.map(str::to_owned),
                ..ReadOptions::default()
            };
            let caller = self
                .conventions
                .get(&span.source)
                .cloned()
                .unwrap_or_default();
            deeper(|| self.load_as(&key, &file.name, &file.text, &options, &caller))
                .map(|(main, _)| main)
        }
    }

    /// Files that declare the same oracle mean the same function.
    fn oracle(&mut self, name: Name<'_>, arity: usize) -> Option<FunctionId> {
        self.check_arity_limit(arity, name.span)?;
        if let Some(&known) = self.oracles.get(name.text) {
            return self.check_call(known, arity, name.span).then_some(known);
        }
        let signature = numbered_signature(name.text.to_owned(), Origin::Own, name.span, arity);
        let oracle = self.add(
            Function {
                signature,
                body: Body::Oracle,
                comment: None,
            },
            true,
        )?;
        self.oracles.insert(name.text.to_owned(), oracle);
        Some(oracle)
    }
}

impl<'a> Namespace<'a> {
    /// Returns what the name stood for until now.
    pub fn insert(&mut self, name: &'a str, index: usize) -> Option<usize> {
        let only = self.folded.entry(name.to_lowercase()).or_insert(Some(name));
        *only = only.filter(|&other| other == name);
        self.exact.insert(name, index)
    }

    pub fn exactly(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied()
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.exactly(name)
            .or_else(|| self.exactly((*self.folded.get(&name.to_lowercase())?)?))
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.exact.keys().copied()
    }
}

/// A function of `X1` to `Xn` whose result is `Y`.
pub(super) fn numbered_signature(
    name: String,
    origin: Origin,
    span: Span,
    arity: usize,
) -> Signature {
    Signature {
        name,
        origin,
        span,
        variables: (1..=arity)
            .map(|index| format!("X{index}"))
            .chain(["Y".to_owned()])
            .collect(),
        inputs: (0..arity as u32).map(|index| Some(Var(index))).collect(),
        output: Var(arity as u32),
    }
}

fn stem(file: &str) -> &str {
    Path::new(file)
        .file_stem()
        .and_then(|stem| stem.to_str())
        .unwrap_or(file)
}
