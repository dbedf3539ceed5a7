//! The derivations of PR and of μPR, as terms in prefix order.
//!
//! The size counts the symbols of the term, with c + 1 for the constant c. It cannot count lines,
//! since one line may hold any constant and any number of functions.

use super::Grammar;

pub(super) struct Derivations {
    pub size: usize,
    pub arity: usize,
    pub has_search: bool,
}

/// A scheme, and the arity of the function that it makes.
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    scheme: Scheme,
    arity: usize,
}

#[derive(Clone, Copy)]
enum Scheme {
    Zero,
    Successor,
    /// Of this argument, counted from 1.
    Projection(usize),
    /// With this many inner functions.
    Composition(usize),
    Recursion,
    RecursionFrom(usize),
    Search,
}

impl Grammar for Derivations {
    type Symbol = Symbol;

    fn is_complete(&self, prefix: &[Symbol]) -> bool {
        self.holes(prefix).is_empty()
    }

    fn continuations(&self, prefix: &[Symbol]) -> Vec<Symbol> {
        let mut holes = self.holes(prefix);
        let Some(arity) = holes.pop() else {
            return Vec::new();
        };
        let left = self.size - prefix.iter().map(|symbol| symbol.size()).sum::<usize>();
        let mut schemes = if arity == 1 {
            vec![Scheme::Zero, Scheme::Successor]
        } else {
            Vec::new()
        };
        schemes.extend((1..=arity).map(Scheme::Projection));
        schemes.extend((1..left).map(Scheme::Composition));
        match arity {
            1 => schemes.extend((0..left).map(Scheme::RecursionFrom)),
            _ => schemes.push(Scheme::Recursion),
        }
        schemes.extend(self.has_search.then_some(Scheme::Search));
        // Every hole takes at least one symbol, and the last must take all that is left.
        let fits = |symbol: &Symbol| match holes.len() + symbol.operands().len() {
            0 => symbol.size() == left,
            holes => symbol.size() + holes <= left,
        };
        schemes
            .into_iter()
            .map(|scheme| Symbol { scheme, arity })
            .filter(fits)
            .collect()
    }

    fn text(&self, program: &[Symbol]) -> String {
        let mut steps = Vec::new();
        write_steps(&mut program.iter().copied(), &mut steps);
        let lines = steps.iter().zip(1..);
        lines
            .map(|(step, number)| format!("f{number} <- {step}\n"))
            .collect()
    }
}

impl Derivations {
    /// The arities of the functions that are still to come, the next one last.
    fn holes(&self, prefix: &[Symbol]) -> Vec<usize> {
        let mut holes = vec![self.arity];
        for symbol in prefix {
            holes.pop();
            holes.extend(symbol.operands().iter().rev());
        }
        holes
    }
}

impl Symbol {
    fn size(self) -> usize {
        match self.scheme {
            Scheme::RecursionFrom(constant) => constant + 2,
            _ => 1,
        }
    }

    /// The arities of the functions that it is made from.
    fn operands(self) -> Vec<usize> {
        let arity = self.arity;
        match self.scheme {
            Scheme::Zero | Scheme::Successor | Scheme::Projection(_) => Vec::new(),
            Scheme::Composition(inner) => [vec![inner], vec![arity; inner]].concat(),
            Scheme::Recursion => vec![arity - 1, arity + 1],
            Scheme::RecursionFrom(_) | Scheme::Search => vec![arity + 1],
        }
    }
}

/// Adds the steps of the next term that are not yet there, and gives the name of its last.
fn write_steps(
    symbols: &mut impl Iterator<Item = Symbol>,
    steps: &mut Vec<String>,
) -> Option<String> {
    let symbol = symbols.next()?;
    let operands = symbol
        .operands()
        .into_iter()
        .map(|_| write_steps(symbols, steps));
    let (operands, arity) = (
        operands.collect::<Option<Vec<_>>>()?.join(", "),
        symbol.arity,
    );
    let step = match symbol.scheme {
        Scheme::Zero => "Z".to_owned(),
        Scheme::Successor => "S".to_owned(),
        Scheme::Projection(index) => format!("U^{arity}_{index}"),
        Scheme::Composition(inner) => format!("{operands} (compos: {inner}, {arity})"),
        Scheme::Recursion => format!("{operands} (rec: {})", arity - 1),
        Scheme::RecursionFrom(constant) => format!("{constant}, {operands} (rec: 0)"),
        Scheme::Search => format!("{operands} (mu)"),
    };
    let position = steps
        .iter()
        .position(|known| *known == step)
        .unwrap_or_else(|| {
            steps.push(step);
            steps.len() - 1
        });
    Some(format!("f{}", position + 1))
}
