//! Expressions as counter code. No expression here reads the register that it is computed into.

use std::iter::repeat_n;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::code::{MAX_INSTRUCTIONS, Op, Register};
use super::expand::{Expanded, Expander};
use crate::ir::{Expr, Language, Operator};
use crate::limit::Limit;
use crate::translate::build::zero_test;

/// Constants up to this are written as that many increments.
const MAX_UNARY: usize = 10;

/// Larger constants are built from their digits in this base.
const BASE: u8 = 4;

impl Expander<'_> {
    /// A register that holds the value, and must not be changed.
    pub fn operand(&mut self, expr: &Expr) -> Expanded<Register> {
        match expr {
            Expr::Var(var) => Ok(self.register(*var)),
            _ => self.computed(expr),
        }
    }

    pub fn computed(&mut self, expr: &Expr) -> Expanded<Register> {
        let result = self.temporary();
        self.compute(result, expr)?;
        Ok(result)
    }

    pub fn compute(&mut self, result: Register, expr: &Expr) -> Expanded {
        self.scoped(|this| match expr {
            _ if this.may_keep(expr) => this.keep(result, expr, false),
            Expr::Var(var) => {
                this.emit([Op::Copy(result, this.register(*var))]);
                Ok(())
            }
            Expr::Number(value) => this.multiple(result, value, None),
            Expr::Call(callee, arguments) => this.call(result, *callee, arguments),
            Expr::Binary(operator, left, right) => match operator {
                Operator::Add => this.sum(result, left, right),
                Operator::Sub => this.difference(result, left, right),
                Operator::Mul => this.product(result, left, right),
                Operator::Div | Operator::Rem => this.divide(result, *operator, left, right),
                Operator::Pow => this.power(result, left, right),
                _ => this.truth_value(result, expr),
            },
            Expr::Not(_) => this.truth_value(result, expr),
        })
    }

    /// A register and a flag: the condition holds just when "the register is not 0" equals the flag.
    pub fn test(&mut self, condition: &Expr) -> Expanded<(Register, bool)> {
        let (rest, positive) = zero_test(condition);
        if let Expr::Var(var) = rest {
            return Ok((self.register(*var), positive));
        }
        if self.may_keep(condition) {
            return Ok((self.computed(condition)?, true));
        }
        let result = self.temporary();
        Ok((result, self.test_into(result, condition)?))
    }

    fn test_into(&mut self, result: Register, condition: &Expr) -> Expanded<bool> {
        use Operator::*;
        let (rest, _) = zero_test(condition);
        self.scoped(|this| match rest {
            Expr::Binary(Gt | Le, left, right) => this.difference(result, left, right),
            Expr::Binary(Lt | Ge, left, right) => this.difference(result, right, left),
            Expr::Binary(Eq | Ne, left, right) => this.distance(result, left, right),
            Expr::Binary(connective @ (And | Or), left, right) => {
                // One side that holds settles an `or`, and one that fails settles an `and`.
                let is_and = *connective == And;
                this.emit(set(result, is_and));
                for side in [left, right] {
                    this.scoped(|this| this.when(side, !is_and, set(result, !is_and)))?;
                }
                Ok(())
            }
            _ => this.compute(result, rest),
        })?;
        Ok(is_positive(condition))
    }

    fn truth_value(&mut self, result: Register, condition: &Expr) -> Expanded {
        let (tested, positive) = self.test(condition)?;
        self.emit(set(result, !positive));
        self.emit([Op::If(tested)]);
        self.emit(set(result, positive));
        self.emit([Op::End]);
        Ok(())
    }

    /// Runs `ops` if the condition's truth is `wanted`.
    fn when(&mut self, condition: &Expr, wanted: bool, ops: Vec<Op>) -> Expanded {
        let (tested, positive) = self.test(condition)?;
        self.emit([Op::If(tested)]);
        self.emit((positive != wanted).then_some(Op::Else));
        self.emit(ops);
        self.emit([Op::End]);
        Ok(())
    }

    fn sum(&mut self, result: Register, left: &Expr, right: &Expr) -> Expanded {
        if matches!(left, Expr::Var(_)) && left == right {
            self.compute(result, left)?;
            self.repeat(result, [Op::Increment(result)]);
            return Ok(());
        }
        // Starting from the destination saves a copy.
        let is_destination = |expr: &Expr| matches!(expr, Expr::Var(v) if Some(self.register(*v)) == self.destination);
        let swap = is_destination(right) || matches!(left, Expr::Number(_));
        let (first, second) = if swap { (right, left) } else { (left, right) };
        self.compute(result, first)?;
        self.add(result, second)
    }

    fn add(&mut self, total: Register, expr: &Expr) -> Expanded {
        self.scoped(|this| match expr {
            Expr::Binary(Operator::Add, left, right) => {
                this.add(total, left)?;
                this.add(total, right)
            }
            Expr::Binary(Operator::Mul, left, right) => this.add_product(total, left, right),
            _ => this.count(total, expr, Op::Increment, Op::Add),
        })
    }

    fn difference(&mut self, result: Register, left: &Expr, right: &Expr) -> Expanded {
        self.compute(result, left)?;
        self.count(result, right, Op::Decrement, Op::Subtract)
    }

    /// Moves `register` by `amount`, one `step` at a time unless the target can `leap`.
    fn count(
        &mut self,
        register: Register,
        amount: &Expr,
        step: fn(Register) -> Op,
        leap: fn(Register, Box<BigUint>) -> Op,
    ) -> Expanded {
        match (amount, unary(amount)) {
            (Expr::Number(value), _) if self.target == Language::Goto && !value.is_zero() => {
                self.emit([leap(register, Box::new(value.clone()))]);
            }
            (_, Some(times)) => self.emit(repeat_n(step(register), times)),
            _ => {
                let times = self.operand(amount)?;
                self.repeat(times, [step(register)]);
            }
        }
        Ok(())
    }

    fn distance(&mut self, result: Register, left: &Expr, right: &Expr) -> Expanded {
        let (a, b, other) = (self.operand(left)?, self.operand(right)?, self.temporary());
        self.emit([Op::Copy(result, a)]);
        self.repeat(b, [Op::Decrement(result)]);
        self.emit([Op::Copy(other, b)]);
        self.repeat(a, [Op::Decrement(other)]);
        self.repeat(other, [Op::Increment(result)]);
        Ok(())
    }

    fn product(&mut self, result: Register, left: &Expr, right: &Expr) -> Expanded {
        if let (Expr::Number(factor), other) | (other, Expr::Number(factor)) = (left, right) {
            let unit = self.operand(other)?;
            return self.multiple(result, factor, Some(unit));
        }
        let (a, b) = (self.operand(left)?, self.operand(right)?);
        self.emit([Op::Zero(result)]);
        self.repeat(a, [Op::Loop(b), Op::Increment(result), Op::End]);
        Ok(())
    }

    fn add_product(&mut self, total: Register, left: &Expr, right: &Expr) -> Expanded {
        let (times, each) = match left {
            Expr::Number(_) => (right, left),
            _ => (left, right),
        };
        if matches!(each, Expr::Number(_)) && unary(each).is_none() {
            let product = self.temporary();
            self.product(product, left, right)?;
            self.repeat(product, [Op::Increment(total)]);
        } else if let Some(each) = unary(each) {
            let times = self.operand(times)?;
            self.repeat(times, repeat_n(Op::Increment(total), each));
        } else {
            let (times, each) = (self.operand(times)?, self.operand(each)?);
            self.repeat(times, [Op::Loop(each), Op::Increment(total), Op::End]);
        }
        Ok(())
    }

    /// `factor` times `unit`, or times 1, by Horner's rule: the code is as long as the digits.
    fn multiple(&mut self, result: Register, factor: &BigUint, unit: Option<Register>) -> Expanded {
        if unit.is_none() && self.target == Language::Goto {
            self.emit([Op::Zero(result)]);
            return self.add(result, &Expr::Number(factor.clone()));
        }
        if factor.bits() > MAX_INSTRUCTIONS as u64 / 4 {
            return Err(Limit::Size);
        }
        let digits = match factor.to_u8() {
            Some(small) if usize::from(small) <= MAX_UNARY => vec![small],
            _ => factor.to_radix_be(BASE.into()),
        };
        // The number goes to and fro between two registers, and must end in `result`.
        let (mut old, mut new) = (self.temporary(), result);
        if digits.len() % 2 == 0 {
            std::mem::swap(&mut old, &mut new);
        }
        for (place, &digit) in digits.iter().enumerate() {
            self.emit([Op::Zero(new)]);
            if place > 0 {
                self.repeat(old, repeat_n(Op::Increment(new), BASE.into()));
            }
            let increments = repeat_n(Op::Increment(new), digit.into());
            match unit {
                Some(unit) => self.repeat(unit, increments),
                None => self.emit(increments),
            }
            std::mem::swap(&mut old, &mut new);
        }
        Ok(())
    }

    /// Counts up to the dividend, and starts the remainder again each time it reaches the divisor.
    fn divide(&mut self, result: Register, operator: Operator, a: &Expr, b: &Expr) -> Expanded {
        let (dividend, divisor) = (self.operand(a)?, self.operand(b)?);
        let (other, gap) = (self.temporary(), self.temporary());
        let (quotient, remainder) = match operator {
            Operator::Div => (result, other),
            _ => (other, result),
        };
        let may_be_zero = !matches!(b, Expr::Number(value) if !value.is_zero());
        self.emit([Op::Zero(quotient), Op::Zero(remainder)]);
        self.emit(may_be_zero.then_some(Op::If(divisor)));
        self.emit([Op::Loop(dividend), Op::Increment(remainder)]);
        self.emit([Op::Copy(gap, divisor)]);
        self.repeat(remainder, [Op::Decrement(gap)]);
        self.emit([Op::If(gap), Op::Else]);
        self.emit([Op::Zero(remainder), Op::Increment(quotient)]);
        self.emit([Op::End, Op::End]);
        if may_be_zero {
            self.emit([Op::Else, Op::Copy(remainder, dividend), Op::End]);
        }
        Ok(())
    }

    fn power(&mut self, result: Register, base: &Expr, exponent: &Expr) -> Expanded {
        let small_base = unary(base);
        let factor = small_base.map_or_else(|| self.operand(base), |_| Ok(result))?;
        let (exponent, next) = (self.operand(exponent)?, self.temporary());
        self.emit(set(result, true));
        self.emit([Op::Loop(exponent), Op::Zero(next)]);
        match small_base {
            Some(base) => self.repeat(result, repeat_n(Op::Increment(next), base)),
            None => self.repeat(result, [Op::Loop(factor), Op::Increment(next), Op::End]),
        }
        self.emit([Op::Copy(result, next), Op::End]);
        Ok(())
    }

    fn repeat(&mut self, times: Register, body: impl IntoIterator<Item = Op>) {
        self.emit([Op::Loop(times)]);
        self.emit(body);
        self.emit([Op::End]);
    }
}

/// Whether the register that [`Expander::test`] fills is other than 0 when the condition holds.
fn is_positive(condition: &Expr) -> bool {
    let (rest, positive) = zero_test(condition);
    positive
        != matches!(
            rest,
            Expr::Binary(Operator::Le | Operator::Ge | Operator::Eq, ..)
        )
}

pub(super) fn set(flag: Register, value: bool) -> Vec<Op> {
    let raise = value.then_some(Op::Increment(flag));
    [Op::Zero(flag)].into_iter().chain(raise).collect()
}

fn unary(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Number(value) => value.to_usize().filter(|&small| small <= MAX_UNARY),
        _ => None,
    }
}
