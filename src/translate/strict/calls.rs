//! Calls, written out in place with registers of their own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Op, Register};
use super::expand::{Expanded, Expander, Frame};
use crate::ir::{Body, Expr, Function, FunctionId, Statement, StatementKind, Var};
use crate::translate::build::{assigned, is_truth_value, read};

/// What a function does with its variables.
#[derive(Default)]
pub(super) struct Usage {
    written: FxHashSet<Var>,
    /// Those that may hold more than 1.
    counters: FxHashSet<Var>,
    /// Those whose starting value may be read.
    read_first: FxHashSet<Var>,
}

impl Usage {
    pub fn new(function: &Function) -> Self {
        let mut usage = Self::default();
        let Body::Block(block) = &function.body else {
            return usage;
        };
        let mut surely_set = FxHashSet::default();
        let mut has_jumped = false;
        for outer in block {
            for statement in Statement::all_in(std::slice::from_ref(outer)) {
                (usage.read_first).extend(read(statement).filter(|var| !surely_set.contains(var)));
                match &statement.kind {
                    StatementKind::Assign(var, value) => {
                        usage.written.insert(*var);
                        (usage.counters).extend((!is_truth_value(value)).then_some(*var));
                    }
                    StatementKind::Goto(_) | StatementKind::IfGoto(..) => has_jumped = true,
                    _ => {}
                }
            }
            surely_set.extend(assigned(outer).filter(|_| !has_jumped));
        }
        let signature = &function.signature;
        usage.counters.extend(signature.inputs.iter().flatten());
        if !surely_set.contains(&signature.output) {
            usage.read_first.insert(signature.output);
        }
        usage
    }

    /// Whether the variable is always 0 or 1.
    pub fn is_flag(&self, var: Var) -> bool {
        !self.counters.contains(&var)
    }
}

impl Expander<'_> {
    /// The arguments do not read `result`.
    pub fn call(&mut self, result: Register, callee: FunctionId, arguments: &[Expr]) -> Expanded {
        let function = &self.program.functions[callee.index()];
        let (signature, usage) = (&function.signature, &self.usages[callee.index()]);
        if matches!(function.body, Body::Oracle) {
            return self.ask_oracle(result, callee, arguments);
        }
        let mut registers = vec![None; signature.variables.len()];
        for (position, argument) in arguments.iter().enumerate() {
            let input = signature.inputs.get(position).copied().flatten();
            let register = match input {
                Some(var) if var == signature.output => {
                    self.compute(result, argument)?;
                    result
                }
                Some(var) if usage.written.contains(&var) => self.computed(argument)?,
                // The callee leaves it as it is, so it needs no copy.
                _ => self.operand(argument)?,
            };
            if let Some(var) = input {
                registers[var.index()] = Some(register);
            }
        }
        let locals = (0..).map(Var).zip(registers).map(|(var, argument)| {
            argument.unwrap_or_else(|| {
                let is_result = var == signature.output;
                let local = if is_result { result } else { self.temporary() };
                self.emit(usage.read_first.contains(&var).then_some(Op::Zero(local)));
                local
            })
        });
        let frame = Frame {
            registers: locals.collect(),
            usage,
            labels: FxHashMap::default(),
        };
        let caller = std::mem::replace(&mut self.frame, frame);
        self.body(&function.body)?;
        self.frame = caller;
        Ok(())
    }

    fn ask_oracle(&mut self, result: Register, oracle: FunctionId, arguments: &[Expr]) -> Expanded {
        let arity = self.program.functions[oracle.index()]
            .signature
            .inputs
            .len();
        let mut registers = Vec::new();
        for position in 0..arity.max(arguments.len()) {
            registers.push(self.operand(arguments.get(position).unwrap_or(&Expr::number(0u32)))?);
        }
        registers.truncate(arity);
        self.emit([Op::Oracle(result, Box::new((oracle, registers)))]);
        Ok(())
    }
}
