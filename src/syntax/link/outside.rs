//! What a name means that its file does not define.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Linker, Namespace, numbered_signature, stem};
use crate::ir::{Body, Expr, Function, FunctionId, Origin};
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::homonyms::Homonym;
use crate::syntax::standard::{Shorthand, Standard};
use crate::syntax::text::Name;
use crate::syntax::{Convention, imperative, prelude};

impl Linker<'_> {
    /// Another file's function, or else a convention's, the prelude's or a standard one.
    pub fn outside(&mut self, name: Name<'_>, own: &Namespace<'_>) -> Option<FunctionId> {
        let key = (name.span.source, name.text.to_owned());
        let found = match self.found.get(&key) {
            Some(&found) => found,
            None => self.find(name, own),
        };
        self.found.insert(key, found);
        self.warn_of_homonym(name, found?);
        found
    }

    /// Whether no file has a claim to the name.
    pub fn is_unclaimed(&mut self, name: Name<'_>) -> bool {
        self.fitting_files(name).is_empty() && self.libraries_with(name).is_empty()
    }

    pub fn shorthand(&mut self, name: Name<'_>) -> Option<Shorthand> {
        Shorthand::of(name.text).filter(|_| self.is_unclaimed(name))
    }

    fn find(&mut self, name: Name<'_>, own: &Namespace<'_>) -> Option<FunctionId> {
        let mut files = self.fitting_files(name);
        let mut function = None;
        if files.is_empty() {
            if let Some(standard) = self.by_convention(name) {
                return self.standard(standard, name);
            }
            if prelude::defines(name.text) {
                if let Some(file) = self.libraries_with(name).first() {
                    let message = format!(
                        "{} is the prelude's function here, and not the one in {}",
                        quoted(name.text),
                        quoted(file)
                    );
                    self.problems.add(
                        Problem::warning(name.span, message)
                            .help("rename that one, or copy it into this file"),
                    );
                }
                return self.prelude(name.text);
            }
            (files, function) = (self.libraries_with(name), Some(name.text));
        }
        match (&files[..], Standard::of(name.text)) {
            ([], _) if self.stem(name.span.source) == name.text => {
                self.refuse(Self::recursion(name))
            }
            ([], Some(standard)) => self.standard(standard, name),
            ([], None) => {
                self.problems.add_error_with(|| unknown(name, own));
                None
            }
            ([file], _) => self.import(file, function, name.span),
            ([first, second, ..], _) => {
                let message = format!(
                    "{} fits two files, {} and {}",
                    quoted(name.text),
                    quoted(first),
                    quoted(second)
                );
                let help = match function {
                    Some(_) => "keep the function in only one of them".to_owned(),
                    None => format!("choose with `USE \"{first}\" AS {}`", name.text),
                };
                self.refuse(Problem::error(name.span, message).help(help))
            }
        }
    }

    fn by_convention(&self, name: Name<'_>) -> Option<Standard> {
        let mut conventions = self.conventions.get(&name.span.source)?.iter().rev();
        conventions.find_map(|convention| convention.meaning(name.text))
    }

    fn standard(&mut self, standard: Standard, name: Name<'_>) -> Option<FunctionId> {
        let body = match standard {
            Standard::Prelude(name) => return self.prelude(name),
            Standard::Constant(value) => Body::Explicit(Expr::number(value)),
        };
        let signature = numbered_signature(name.text.to_owned(), Origin::Generated, name.span, 1);
        self.add(
            Function {
                signature,
                body,
                comment: None,
            },
            true,
        )
    }

    /// Once for each name, at its first use that does not show which function is meant.
    fn warn_of_homonym(&mut self, name: Name<'_>, found: FunctionId) {
        let signature = self.signature(found);
        let is_the_preludes =
            signature.origin == Origin::Prelude && signature.name.eq_ignore_ascii_case(name.text);
        let text = &self.sources[name.span.source as usize].text;
        if let Some(homonym) = Homonym::of(name.text)
            && is_the_preludes
            && name.span.source == 0
            && !self.weighed_homonyms.contains(&found)
            && !homonym.is_clear_at(name, text)
        {
            self.weighed_homonyms.push(found);
            if !homonym.is_clear_in(text) {
                self.problems.add(homonym.warning(name));
            }
        }
    }

    /// For a call in an S-Emulator file, those beside it that have an `S-Function` of this name.
    fn libraries_with(&mut self, name: Name<'_>) -> Vec<String> {
        let Some(libraries) = self.libraries.get_mut(&name.span.source) else {
            return Vec::new();
        };
        let from = &self.sources[name.span.source as usize].name;
        let by_function = libraries.get_or_insert_with(|| {
            let mut by_function: FxHashMap<_, Vec<_>> = FxHashMap::default();
            let is_other = |file: &String| Path::new(from).file_name() != Some(file.as_ref());
            let files = self.files.libraries(from).into_iter().filter(is_other);
            for file in files.filter(|file| file.to_ascii_lowercase().ends_with(".xml")) {
                let text = self.files.open(from, &file).map(|it| it.text);
                for function in imperative::xml_functions(&text.unwrap_or_default()) {
                    by_function
                        .entry(function.to_lowercase())
                        .or_default()
                        .push(file.clone());
                }
            }
            by_function
        });
        by_function
            .get(&name.text.to_lowercase())
            .cloned()
            .unwrap_or_default()
    }

    fn fitting_files(&mut self, name: Name<'_>) -> Vec<String> {
        let from = &self.sources[name.span.source as usize].name;
        let by_stem = self.siblings.entry(name.span.source).or_insert_with(|| {
            let mut by_stem: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for file in self.files.siblings(from) {
                if Path::new(from).file_name() != Some(file.as_ref()) {
                    by_stem
                        .entry(stem(&file).to_lowercase())
                        .or_default()
                        .push(file);
                }
            }
            by_stem
        });
        let mut files = by_stem
            .get(&name.text.to_lowercase())
            .cloned()
            .unwrap_or_default();
        let is_exact = |file: &String| stem(file) == name.text;
        if files.iter().any(is_exact) || prelude::names().any(|known| known == name.text) {
            files.retain(is_exact);
        }
        files.sort();
        files
    }
}

fn unknown(name: Name<'_>, own: &Namespace<'_>) -> Problem {
    let problem = Problem::error(
        name.span,
        format!("there is no function {}", quoted(name.text)),
    );
    match Convention::all().find(|it| it.meaning(name.text).is_some()) {
        Some(convention) => problem.help(format!("`--convention {convention}` has it")),
        None => problem
            .help("it is not defined in this file, as a file in its folder, or in the prelude")
            .suggest(name.text, own.names().chain(prelude::names())),
    }
}
