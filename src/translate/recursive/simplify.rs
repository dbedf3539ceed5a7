//! Builds terms in a simple form. Above all it undoes the moving to and fro of counter machines.

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::term::{DefinitionId, Head, Node, TermId, Terms};
use crate::ir::Operator::{self, *};

/// Larger products and powers of constants are left as they are written.
const MAX_FOLDED_BITS: u64 = 16;

impl Terms {
    pub fn apply(&mut self, head: Head, parts: Vec<TermId>) -> TermId {
        let simpler = match head {
            Head::Operator(operator) | Head::Recursion(operator) => {
                self.simplify_operator(head, operator, parts[0], parts[1])
            }
            Head::Not => return self.not(parts[0]),
            Head::If => return self.choose(parts[0], parts[1], parts[2]),
            Head::Call(_) => None,
            Head::Guarded(callee) => return self.call(parts[0], callee, parts[1..].to_vec()),
        };
        simpler.unwrap_or_else(|| self.intern(Node::Apply(head, parts)))
    }

    pub fn binary(&mut self, operator: Operator, left: TermId, right: TermId) -> TermId {
        self.apply(Head::Operator(operator), vec![left, right])
    }

    /// An operator that is shown as the recursion on its right operand.
    pub fn by_recursion(&mut self, operator: Operator, left: TermId, right: TermId) -> TermId {
        self.apply(Head::Recursion(operator), vec![left, right])
    }

    pub fn successor(&mut self, term: TermId) -> TermId {
        let one = self.number(1u32);
        self.binary(Add, term, one)
    }

    pub fn predecessor(&mut self, term: TermId) -> TermId {
        let one = self.number(1u32);
        self.binary(Sub, term, one)
    }

    /// A call that the source makes only where `guard` is not 0.
    pub fn call(
        &mut self,
        guard: TermId,
        callee: DefinitionId,
        mut arguments: Vec<TermId>,
    ) -> TermId {
        match self.truth(guard) {
            Some(false) => self.number(0u32),
            None if self.may_not_halt(callee) => {
                arguments.insert(0, guard);
                self.intern(Node::Apply(Head::Guarded(callee), arguments))
            }
            _ => self.intern(Node::Apply(Head::Call(callee), arguments)),
        }
    }

    pub fn not(&mut self, term: TermId) -> TermId {
        let (condition, positive) = self.condition(term);
        match self.truth(condition) {
            Some(truth) => self.number(u32::from(truth != positive)),
            None if positive => self.intern(Node::Apply(Head::Not, vec![condition])),
            None => self.sign(condition),
        }
    }

    /// 1 if the term is not 0.
    pub fn sign(&mut self, term: TermId) -> TermId {
        if let Some(truth) = self.truth(term) {
            return self.number(u32::from(truth));
        }
        if self.is_truth_value(term) {
            return term;
        }
        let not = self.intern(Node::Apply(Head::Not, vec![term]));
        self.intern(Node::Apply(Head::Not, vec![not]))
    }

    pub fn choose(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        let (condition, positive) = self.condition(condition);
        let (mut then, mut otherwise) = match positive {
            true => (then, otherwise),
            false => (otherwise, then),
        };
        if let Some(truth) = self.truth(condition) {
            return if truth { then } else { otherwise };
        }
        for (arm, place) in [(&mut then, 1), (&mut otherwise, 2)] {
            if self.head(*arm) == Some(Head::If) && self.parts(*arm)[0] == condition {
                *arm = self.parts(*arm)[place];
            }
        }
        if otherwise == condition {
            otherwise = self.number(0u32);
        }
        let minuend = self.operands(then, Sub).map_or(then, |(left, _)| left);
        if then == otherwise || (minuend == condition && self.is(otherwise, 0)) {
            then
        } else if self.is(then, 1) && self.is(otherwise, 0) {
            self.sign(condition)
        } else if self.is(then, 0) && self.is(otherwise, 1) {
            self.not(condition)
        } else {
            self.intern(Node::Apply(Head::If, vec![condition, then, otherwise]))
        }
    }

    /// Strips negations. The term is not 0 just when "the rest is not 0" equals the flag.
    pub fn condition(&self, mut term: TermId) -> (TermId, bool) {
        let mut positive = true;
        while self.head(term) == Some(Head::Not) {
            (term, positive) = (self.parts(term)[0], !positive);
        }
        (term, positive)
    }

    /// Whether the term is other than 0, if that is plain to see.
    pub fn truth(&self, term: TermId) -> Option<bool> {
        match self.operands(term, Add) {
            Some((_, right)) => (!self.value(right)?.is_zero()).then_some(true),
            None => self.value(term).map(|value| !value.is_zero()),
        }
    }

    pub fn is_truth_value(&self, term: TermId) -> bool {
        match self.head(term) {
            Some(Head::Operator(operator)) => {
                matches!(operator, Eq | Ne | Lt | Le | Gt | Ge | And | Or)
            }
            Some(Head::Not) => true,
            _ => self.is(term, 0) || self.is(term, 1),
        }
    }

    /// The roots where `fact` is not 0: the conditions that follow from it are decided.
    pub fn assuming(&mut self, fact: TermId, roots: &[TermId], oldest: TermId) -> Vec<TermId> {
        let known = self.consequences(fact);
        self.rebuild(
            roots,
            |term| term < oldest,
            |terms, term, mut parts| {
                let conditions = match terms.head(term) {
                    Some(Head::If | Head::Not | Head::Guarded(_)) => 1,
                    Some(Head::Operator(And | Or)) => 2,
                    _ => 0,
                };
                for (place, part) in parts.iter_mut().enumerate().take(conditions) {
                    if let Some(&truth) = known.get(&terms.parts(term)[place]) {
                        *part = terms.number(u32::from(truth));
                    }
                }
                terms.with_parts(term, parts)
            },
        )
    }

    fn consequences(&self, fact: TermId) -> FxHashMap<TermId, bool> {
        let mut known = FxHashMap::default();
        let mut pending = vec![(fact, true)];
        while let Some((term, truth)) = pending.pop() {
            if known.insert(term, truth).is_some() {
                continue;
            }
            let is_ruled_out = |arm| self.truth(arm) == Some(!truth);
            match (self.head(term), self.parts(term)) {
                (Some(Head::Not), &[inner]) => pending.push((inner, !truth)),
                (Some(Head::If), &[test, then, otherwise]) if is_ruled_out(otherwise) => {
                    pending.extend([(test, true), (then, truth)]);
                }
                (Some(Head::If), &[test, then, otherwise]) if is_ruled_out(then) => {
                    pending.extend([(test, false), (otherwise, truth)]);
                }
                (Some(Head::Operator(connective @ (And | Or))), &[a, b])
                    if truth == (connective == And) =>
                {
                    pending.extend([(a, truth), (b, truth)]);
                }
                _ => {}
            }
        }
        known
    }

    fn simplify_operator(
        &mut self,
        head: Head,
        operator: Operator,
        a: TermId,
        b: TermId,
    ) -> Option<TermId> {
        if let (Some(a), Some(b)) = (self.value(a), self.value(b)) {
            let is_small = a.bits().max(b.bits() * b.bits()) <= MAX_FOLDED_BITS;
            let folds = is_small || !matches!(operator, Mul | Pow);
            let value = folds.then(|| crate::ir::arithmetic::apply(operator, a, b).ok())??;
            return Some(self.number(value));
        }
        let is_constant = |term| self.value(term).is_some();
        Some(match operator {
            Add | Sub if self.is(b, 0) => a,
            Mul | Div | Pow if self.is(b, 1) => a,
            Sub | Mul | Div | Rem if self.is(a, 0) => a,
            Mul if self.is(b, 0) => b,
            Mul if self.is(a, 1) => b,
            Add if is_constant(a) => self.apply(head, vec![b, a]),
            Add | Sub if is_constant(b) => return self.shift(head, operator, a, b),
            Sub if a == b => self.number(0u32),
            Sub => match self.operands(a, Add)? {
                (rest, same) | (same, rest) if same == b => rest,
                _ => return None,
            },
            Eq | Le if self.is(b, 0) => self.not(a),
            Ne | Gt if self.is(b, 0) => self.sign(a),
            And | Or => {
                let (truth, other) = (self.truth(a).zip(Some(b))).or(self.truth(b).zip(Some(a)))?;
                match truth == (operator == And) {
                    true => self.sign(other),
                    false => self.number(u32::from(truth)),
                }
            }
            _ => return None,
        })
    }

    /// Merges two moves by a constant.
    fn shift(
        &mut self,
        head: Head,
        operator: Operator,
        term: TermId,
        by: TermId,
    ) -> Option<TermId> {
        let constant = |inner| {
            let (rest, amount) = self.operands(term, inner)?;
            Some((rest, self.value(amount)?))
        };
        let by = self.value(by)?;
        let (head, rest, amount): (_, _, BigUint) = match (constant(operator), constant(Add)) {
            (Some((rest, first)), _) => (head, rest, first + by),
            (_, Some((rest, up))) if up >= by => (Head::Operator(Add), rest, up - by),
            (_, Some((rest, up))) => (head, rest, by - up),
            _ => return None,
        };
        let amount = self.number(amount);
        Some(self.apply(head, vec![rest, amount]))
    }
}
