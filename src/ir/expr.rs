//! Expressions over the naturals, with names already resolved.

use num_bigint::BigUint;

/// A variable of one function: an index into its `variables`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub u32);

/// A function of one program: an index into its `functions`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FunctionId(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Comparisons and connectives give 1 or 0, and take any value but 0 as true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Operator {
    Add,
    /// Truncated at 0.
    Sub,
    Mul,
    /// Rounds down; `x / 0 = 0`.
    Div,
    /// `x % 0 = x`.
    Rem,
    /// `0 ^ 0 = 1`.
    Pow,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

/// How tightly something binds, from loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Operand,
}

impl Operator {
    pub fn precedence(self) -> Precedence {
        match self {
            Self::Or => Precedence::Or,
            Self::And => Precedence::And,
            Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge => {
                Precedence::Comparison
            }
            Self::Add | Self::Sub => Precedence::Sum,
            Self::Mul | Self::Div | Self::Rem => Precedence::Product,
            Self::Pow => Precedence::Power,
        }
    }

    /// The comparison that holds just where this one fails.
    pub fn opposite(self) -> Option<Self> {
        use Operator::*;
        let pairs = [(Eq, Ne), (Lt, Ge), (Gt, Le)].into_iter();
        pairs
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .find_map(|(from, to)| (from == self).then_some(to))
    }

    /// How tightly its left and right operands must bind to need no brackets.
    pub fn operand_precedences(self) -> (Precedence, Precedence) {
        use Precedence::*;
        match self.precedence() {
            Or => (Or, And),
            And | Not => (And, Not),
            Comparison => (Sum, Sum),
            Sum => (Sum, Product),
            Product => (Product, Power),
            Power | Operand => (Operand, Power),
        }
    }
}

/// Every operand and argument is evaluated, so one that does not halt makes the whole undefined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Number(BigUint),
    Var(Var),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// Missing arguments are 0; extra ones are evaluated and ignored.
    Call(FunctionId, Vec<Expr>),
}

impl Expr {
    pub fn number(value: impl Into<BigUint>) -> Self {
        Self::Number(value.into())
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    /// This expression and all those inside it, parents first.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = Vec::new();
        let mut next = Some(self);
        std::iter::from_fn(move || {
            let part = next.take().or_else(|| pending.pop())?;
            match part {
                Self::Number(_) | Self::Var(_) => {}
                Self::Not(operand) => next = Some(operand),
                Self::Binary(_, left, right) => {
                    next = Some(left);
                    pending.push(&**right);
                }
                Self::Call(_, arguments) => pending.extend(arguments.iter().rev()),
            }
            Some(part)
        })
    }

    /// Visits this expression and all those inside it, parents first.
    pub fn for_each_mut(&mut self, mut visit: impl FnMut(&mut Self)) {
        let mut pending = vec![self];
        while let Some(part) = pending.pop() {
            visit(part);
            match part {
                Self::Number(_) | Self::Var(_) => {}
                Self::Not(operand) => pending.push(operand),
                Self::Binary(_, left, right) => pending.extend([&mut **right, &mut **left]),
                Self::Call(_, arguments) => pending.extend(arguments.iter_mut().rev()),
            }
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.parts().filter_map(|part| match part {
            Self::Var(var) => Some(*var),
            _ => None,
        })
    }

    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.parts().filter_map(|part| match part {
            Self::Call(callee, _) => Some(*callee),
            _ => None,
        })
    }
}
