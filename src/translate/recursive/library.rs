//! The textbook's recursions, defined as they are needed.
//!
//! An evaluator that knows only the definitions takes time in proportion to the last argument, and
//! always evaluates a recursion's base. The definitions are chosen with that in mind.

use super::term::{DefinitionId, Head, Node, Rule, TermId, Terms, Title};
use crate::ir::Operator::{self, *};
use crate::translate::Style;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Plus,
    Monus,
    Times,
    Power,
    Predecessor,
    IsZero,
    Sign,
    Distance,
    /// `choose(a, b, 0) = a`, and else `b`.
    Choose,
    /// Evaluates both arguments and gives the second.
    Second,
    /// These two take the divisor first.
    Remainder,
    Quotient,
    Triangle,
    Pair,
    /// The sum of the two numbers in a pair.
    Diagonal,
    Left,
    Right,
}

impl Helper {
    /// The helper that is the operator, with the operands in order.
    pub fn of(operator: Operator) -> Option<Self> {
        match operator {
            Add => Some(Self::Plus),
            Sub => Some(Self::Monus),
            Mul => Some(Self::Times),
            Pow => Some(Self::Power),
            _ => None,
        }
    }

    fn title(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Plus => ("plus", &["x", "y"]),
            Self::Monus => ("monus", &["x", "y"]),
            Self::Times => ("times", &["x", "y"]),
            Self::Power => ("power", &["x", "y"]),
            Self::Predecessor => ("pred", &["x"]),
            Self::IsZero => ("is_zero", &["x"]),
            Self::Sign => ("sign", &["x"]),
            Self::Distance => ("distance", &["x", "y"]),
            Self::Choose => ("choose", &["a", "b", "c"]),
            Self::Second => ("second", &["a", "b"]),
            Self::Remainder => ("remainder", &["d", "x"]),
            Self::Quotient => ("quotient", &["d", "x"]),
            Self::Triangle => ("triangle", &["n"]),
            Self::Pair => ("pack", &["a", "b"]),
            Self::Diagonal => ("diagonal", &["p"]),
            Self::Left => ("left", &["p"]),
            Self::Right => ("right", &["p"]),
        }
    }
}

impl Terms {
    pub fn helper(&mut self, helper: Helper) -> DefinitionId {
        if let Some(&id) = self.helpers.get(&helper) {
            return id;
        }
        let (name, parameters) = helper.title();
        let title = Title::generated(name, parameters.iter().map(|&p| p.to_owned()).collect());
        let rule = self.rule(helper);
        let id = self.define(rule, title);
        self.helpers.insert(helper, id);
        id
    }

    pub fn use_helper(&mut self, helper: Helper, arguments: &[TermId]) -> TermId {
        let callee = self.helper(helper);
        self.intern(Node::Apply(Head::Call(callee), arguments.to_vec()))
    }

    /// One number for several, by Cantor's pairing. A balanced tree keeps it smallest.
    pub fn pack(&mut self, values: &[TermId]) -> TermId {
        if let [value] = values {
            return *value;
        }
        let (left, right) = values.split_at(values.len() / 2);
        let (a, b) = (self.pack(left), self.pack(right));
        match (self.value(a), self.value(b)) {
            (Some(a), Some(b)) if (a + b).bits() < 16 => {
                self.number((a + b) * (a + b + 1u32) / 2u32 + a)
            }
            _ => self.use_helper(Helper::Pair, &[a, b]),
        }
    }

    pub fn unpack(&mut self, code: TermId, count: usize) -> Vec<TermId> {
        if count == 1 {
            return vec![code];
        }
        let (left, right) = match self.style {
            // In place, both halves share one search for the diagonal.
            Style::Strict | Style::Terms => self.halves(code),
            Style::Readable => (
                self.use_helper(Helper::Left, &[code]),
                self.use_helper(Helper::Right, &[code]),
            ),
        };
        let mut values = self.unpack(left, count / 2);
        values.extend(self.unpack(right, count - count / 2));
        values
    }

    /// The least `t` below `bound` with `test(arguments, t) = 0`, or else `bound`.
    /// No test is made after that one, and none at all where `guard` is 0.
    pub fn bounded_search(
        &mut self,
        guard: TermId,
        test: DefinitionId,
        mut arguments: Vec<TermId>,
        bound: TermId,
    ) -> TermId {
        if self.style == Style::Readable && !self.may_not_halt(test) {
            let mut title = Title {
                name: "passes".to_owned(),
                comment: Some(
                    "the least t at which the test gives 0, but at most the limit".into(),
                ),
                ..self.definition(test).title.clone()
            };
            title.parameters[arguments.len()] = "limit".to_owned();
            let search = self.define(Rule::BoundedSearch(test), title);
            arguments.push(bound);
            return self.call(guard, search, arguments);
        }
        let arity = arguments.len() + 1;
        let parameters: Vec<_> = (0..arity).map(|place| self.parameter(place)).collect();
        let (found, zero) = (self.parameter(arity), self.number(0u32));
        let next = self.successor(parameters[arity - 1]);
        let is_searching = self.not(found);
        let goes_on = self.call(is_searching, test, parameters);
        let here = self.choose(goes_on, zero, next);
        let step = self.choose(found, found, here);
        let tested = &self.definition(test).title;
        let title = Title {
            name: "found".to_owned(),
            comment: Some(
                "1 + the least place below t where the test gives 0, or 0 if none".into(),
            ),
            ..tested.clone()
        };
        let search = self.define(Rule::Recursion { base: zero, step }, title);
        arguments.push(bound);
        let found = self.call(guard, search, arguments);
        let place = self.predecessor(found);
        self.choose(found, place, bound)
    }

    fn halves(&mut self, code: TermId) -> (TermId, TermId) {
        let sum = self.use_helper(Helper::Diagonal, &[code]);
        let start = self.use_helper(Helper::Triangle, &[sum]);
        let left = self.binary(Sub, code, start);
        (left, self.binary(Sub, sum, left))
    }

    fn rule(&mut self, helper: Helper) -> Rule {
        let [x, y, z] = [0, 1, 2].map(|place| self.parameter(place));
        let (zero, one) = (self.number(0u32), self.number(1u32));
        let (base, step) = match helper {
            Helper::Plus => (x, self.successor(z)),
            Helper::Monus => (x, self.by_recursion(Sub, z, one)),
            Helper::Times => (zero, self.by_recursion(Add, z, x)),
            Helper::Power => (one, self.by_recursion(Mul, z, x)),
            Helper::Predecessor => (zero, x),
            Helper::IsZero => (one, zero),
            Helper::Sign => (zero, one),
            Helper::Choose => (x, y),
            Helper::Remainder => {
                let next = self.successor(z);
                let wraps = self.binary(Eq, next, x);
                (zero, self.choose(wraps, zero, next))
            }
            Helper::Quotient => {
                let remainder = self.use_helper(Helper::Remainder, &[x, y]);
                let next = self.successor(remainder);
                let wraps = self.binary(Eq, next, x);
                (zero, self.binary(Add, z, wraps))
            }
            Helper::Triangle => {
                let next = self.successor(x);
                (zero, self.binary(Add, y, next))
            }
            _ => return Rule::Explicit(self.formula(helper, x, y)),
        };
        Rule::Recursion { base, step }
    }

    fn formula(&mut self, helper: Helper, x: TermId, y: TermId) -> TermId {
        match helper {
            Helper::Distance => {
                let (over, under) = (self.binary(Sub, x, y), self.binary(Sub, y, x));
                self.binary(Add, over, under)
            }
            Helper::Pair => {
                let sum = self.binary(Add, x, y);
                let start = self.use_helper(Helper::Triangle, &[sum]);
                self.binary(Add, start, x)
            }
            Helper::Diagonal => {
                let next = self.successor(y);
                let start = self.use_helper(Helper::Triangle, &[next]);
                let fits = self.binary(Le, start, x);
                let title = Title::generated("fits", vec!["p".to_owned(), "t".to_owned()]);
                let (fits, always) = (self.define(Rule::Explicit(fits), title), self.number(1u32));
                self.bounded_search(always, fits, vec![x], x)
            }
            Helper::Left => self.halves(x).0,
            Helper::Right => {
                let sum = self.use_helper(Helper::Diagonal, &[x]);
                let left = self.use_helper(Helper::Left, &[x]);
                self.binary(Sub, sum, left)
            }
            _ => y,
        }
    }
}
