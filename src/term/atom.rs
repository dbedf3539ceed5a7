//! The indivisible factors of a term. Each has an integer value.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use siphasher::sip128::{Hasher128, SipHasher13};

use super::{Loop, Relation, Symbol, Term, Test};

#[derive(Clone)]
pub(crate) struct Atom(Arc<(AtomKind, Outline)>);

/// The operands of `If`, `Div` and `Product` have integer coefficients. Any other operand stands
/// for its value rounded down.
#[derive(Clone, Hash)]
pub(crate) enum AtomKind {
    Symbol(Symbol),
    If(Test, Term, Term),
    /// Rounds down, and is 0 unless the divisor is positive.
    Div(Term, Term),
    /// Is 1 unless the exponent is positive.
    Pow(Term, Term),
    /// A product too large to multiply out.
    Product(Term, Term),
    /// Some function into the naturals, the same wherever the name is.
    Oracle(Arc<str>, Vec<Term>),
    /// The last value of a loop's first slot, or 0 if the loop never ends.
    Loop(Loop),
    /// 1 if the loop ends, and else 0.
    Halts(Loop),
}

/// What is remembered of a term or an atom, so that asking costs no traversal.
#[derive(Clone, Default)]
pub(super) struct Outline {
    /// A 128-bit hash of the structure. It stands for the structure in comparisons, which would
    /// otherwise take time exponential in the size of a term that shares its parts.
    pub id: u128,
    pub depth: u32,
    /// Sorted.
    pub symbols: Arc<[Symbol]>,
    pub has_if: bool,
    pub has_loop: bool,
    /// True only if the value is never negative.
    pub natural: bool,
    /// Whether an atom has the form of a [`super::Cond`].
    pub is_diagram: bool,
}

impl Outline {
    pub fn of<'a>(structure: impl Hash, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut outline = Self {
            id: fingerprint(structure),
            ..Self::default()
        };
        let mut further = Vec::new();
        for part in parts {
            outline.depth = outline.depth.max(part.depth);
            outline.has_if |= part.has_if;
            outline.has_loop |= part.has_loop;
            if outline.symbols.is_empty() {
                outline.symbols = part.symbols.clone();
            } else {
                let is_new = |symbol: &&Symbol| outline.symbols.binary_search(symbol).is_err();
                further.extend(part.symbols.iter().filter(is_new));
            }
        }
        if !further.is_empty() {
            further.extend_from_slice(&outline.symbols);
            further.sort();
            further.dedup();
            outline.symbols = further.into();
        }
        outline
    }
}

pub(super) fn fingerprint(structure: impl Hash) -> u128 {
    let mut hasher = SipHasher13::new();
    structure.hash(&mut hasher);
    hasher.finish128().as_u128()
}

impl Atom {
    pub(super) fn new(kind: AtomKind) -> Self {
        let mut outline = Outline::of(&kind, kind.operands().into_iter().map(Term::outline));
        outline.depth += 1;
        outline.natural = kind.is_natural();
        outline.is_diagram = kind.is_diagram();
        match &kind {
            AtomKind::Symbol(symbol) => outline.symbols = Arc::new([*symbol]),
            AtomKind::If(..) => outline.has_if = true,
            AtomKind::Loop(looped) | AtomKind::Halts(looped) => {
                outline.has_loop = true;
                outline.depth += looped.depth();
            }
            _ => {}
        }
        Self(Arc::new((kind, outline)))
    }

    pub fn kind(&self) -> &AtomKind {
        &self.0.0
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        match self.kind() {
            AtomKind::Symbol(symbol) => Some(*symbol),
            _ => None,
        }
    }

    /// The loop whose value or halting it is.
    pub fn as_loop(&self) -> Option<&Loop> {
        match self.kind() {
            AtomKind::Loop(looped) | AtomKind::Halts(looped) => Some(looped),
            _ => None,
        }
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.outline().symbols
    }

    pub fn mentions(&self, symbol: Symbol) -> bool {
        self.symbols().binary_search(&symbol).is_ok()
    }

    /// Whether its form alone shows that it is never negative.
    pub fn is_natural(&self) -> bool {
        self.outline().natural
    }

    pub(super) fn outline(&self) -> &Outline {
        &self.0.1
    }
}

impl AtomKind {
    /// The terms directly inside, without the body of a loop.
    pub fn operands(&self) -> Vec<&Term> {
        match self {
            Self::Symbol(_) => Vec::new(),
            Self::If(test, then, otherwise) => vec![&test.value, then, otherwise],
            Self::Div(left, right) | Self::Pow(left, right) | Self::Product(left, right) => {
                vec![left, right]
            }
            Self::Oracle(_, arguments) => arguments.iter().collect(),
            Self::Loop(looped) | Self::Halts(looped) => looped.operands().collect(),
        }
    }

    fn is_natural(&self) -> bool {
        match self {
            Self::Symbol(symbol) => symbol.is_natural(),
            Self::If(test, then, otherwise) => {
                let orders = test.relation == Relation::AtLeastZero;
                (then.is_natural() || orders && (then - &test.value).is_natural())
                    && (otherwise.is_natural()
                        || orders && (otherwise + &test.value + 1).is_natural())
            }
            Self::Div(operand, _) | Self::Pow(operand, _) => operand.is_natural(),
            Self::Product(left, right) => left == right || left.is_natural() && right.is_natural(),
            Self::Oracle(..) | Self::Halts(_) => true,
            Self::Loop(looped) => looped.is_natural(),
        }
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        self.outline().id == other.outline().id
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.outline().id);
    }
}

/// Symbols come first, in their own order, and every atom comes after those inside it.
impl Ord for Atom {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |atom: &Self| {
            let outline = atom.outline();
            (
                atom.as_symbol().is_none(),
                outline.depth,
                atom.as_symbol(),
                outline.id,
            )
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
