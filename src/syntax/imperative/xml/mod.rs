//! The XML files of the S-Emulator.

mod instruction;
mod places;

use roxmltree::Node;

use self::instruction::Instruction;
use self::places::{Places, is};
use super::labels::Missing;
use super::scope::Scope;
use super::unit::Unit;
use crate::ir::{FunctionId, Statement};
use crate::syntax::ReadOptions;
use crate::syntax::link::Linker;

/// Adds the file's functions to the linker, and returns its main one.
pub(in crate::syntax) fn read(
    text: &str,
    source: u32,
    options: &ReadOptions,
    linker: &mut Linker<'_>,
) -> Option<FunctionId> {
    let places = Places::new(text, source);
    let document = places
        .document()
        .map_err(|problem| linker.problems.add(problem))
        .ok()?;
    let mut reader = Reader {
        places,
        unit: Unit::default(),
    };
    let root = document.root_element();
    if !is(root, "S-Program") {
        linker
            .problems
            .add(reader.places.unexpected(root, &["S-Program"]));
        return None;
    }
    let mut scope = Scope::of_file(source, options);
    let body = reader.body(root, &["S-Instructions", "S-Functions"], &mut scope);
    let function = options.output.as_deref().filter(|name| !scope.knows(name));
    for list in root.children().filter(|&child| is(child, "S-Functions")) {
        for function in reader.children(list, &["S-Function"]) {
            reader.function(function);
        }
    }
    if let Some(name) = function.filter(|name| reader.unit.defines(name)) {
        return reader.unit.link_only(name, linker);
    }
    reader
        .unit
        .finish_main(scope, body, options, Missing::IsError);
    reader.unit.link(linker)
}

/// The names of a file's functions, or none if it cannot be read.
pub(in crate::syntax) fn functions(text: &str) -> Vec<String> {
    let Ok(document) = Places::new(text, 0).document() else {
        return Vec::new();
    };
    let functions = document
        .descendants()
        .filter(|&node| is(node, "S-Function"));
    let names = functions.filter_map(|node| node.attribute("name"));
    names.map(|name| name.trim().to_owned()).collect()
}

struct Reader<'a> {
    places: Places<'a>,
    unit: Unit<'a>,
}

impl<'a> Reader<'a> {
    fn function(&mut self, node: Node<'a, 'a>) {
        match self.places.attribute(node, "name") {
            Ok(name) => {
                self.unit.announce(name);
                let mut scope = Scope::named(name);
                let body = self.body(node, &["S-Instructions"], &mut scope);
                self.unit.finish_def(scope, body, Missing::IsError);
            }
            Err(problem) => self.unit.problems.add(problem),
        }
    }

    fn body(
        &mut self,
        owner: Node<'a, 'a>,
        allowed: &[&str],
        scope: &mut Scope<'a>,
    ) -> Vec<Statement> {
        self.children(owner, allowed);
        let list = match self.places.required(owner, "S-Instructions") {
            Ok(list) => self.children(list, &["S-Instruction"]),
            Err(problem) => {
                self.unit.problems.add(problem);
                Vec::new()
            }
        };
        let mut body = Vec::new();
        for node in list {
            self.children(node, &["S-Variable", "S-Label", "S-Instruction-Arguments"]);
            match (Instruction {
                node,
                places: &self.places,
                scope,
            })
            .statement()
            {
                Ok(statement) => body.push(statement),
                Err(problem) => self.unit.problems.add(problem),
            }
        }
        body
    }

    /// The child elements. Passing over a misspelt one would change the program, so it is an error.
    fn children(&mut self, parent: Node<'a, 'a>, allowed: &[&str]) -> Vec<Node<'a, 'a>> {
        let elements = parent.children().filter(Node::is_element);
        let (known, unknown): (Vec<_>, Vec<_>) =
            elements.partition(|&child| allowed.iter().any(|name| is(child, name)));
        for child in unknown {
            self.unit
                .problems
                .add(self.places.unexpected(child, allowed));
        }
        known
    }
}
