//! From a routine's graph to register code.

use num_bigint::BigUint;

use super::registers::as_word;
use super::{Code, Header, Instruction, Link, Operand, Operation, Pc};
use crate::ir::{Cfg, Edge, Expr, FunctionId, LoopForest, NodeId, Op, Operator, Routine, Var};
use crate::limit::deeper;

/// The most parts that the expressions of an inlined routine may have, its own calls included.
const MAX_INLINED_SIZE: usize = 64;

const ZERO: Operand = Operand::Word(0);

struct Compiler<'a> {
    cfg: &'a Cfg,
    inlined: &'a [Option<usize>],
    code: Code,
    next_temporary: usize,
}

/// What the variables of an expression stand for.
#[derive(Clone, Copy)]
enum Scope<'a> {
    Own,
    Inlined(&'a [Operand]),
}

/// The size of each routine that is short and straight enough to be compiled into its callers.
/// Most steps of a derivation are.
pub(in crate::run) fn inlined_sizes(
    cfg: &Cfg,
    is_native: impl Fn(usize) -> bool,
) -> Vec<Option<usize>> {
    let mut sizes: Vec<Option<usize>> = Vec::with_capacity(cfg.routines.len());
    for routine in &cfg.routines {
        let size = straight_line(routine).map(|assignments| {
            let parts = assignments.iter().flat_map(|(_, expr)| expr.parts());
            let size = |part: &Expr| match part {
                Expr::Call(callee, _) => 1 + sizes[callee.index()].unwrap_or(0),
                _ => 1,
            };
            parts.map(size).sum()
        });
        sizes.push(size.filter(|&size| size <= MAX_INLINED_SIZE && !is_native(sizes.len())));
    }
    sizes
}

pub(in crate::run) fn compile(cfg: &Cfg, function: FunctionId, inlined: &[Option<usize>]) -> Code {
    let routine = &cfg[function];
    let variables = routine.signature.variables.len();
    let mut compiler = Compiler {
        cfg,
        inlined,
        next_temporary: variables,
        code: Code {
            instructions: Vec::with_capacity(routine.graph.node_count()),
            entry: Link::default(),
            headers: Vec::new(),
            constants: Vec::new(),
            variables,
            registers: variables,
        },
    };
    compiler.routine(routine);
    compiler.code
}

/// The assignments of a short routine that has no tests, in the order that they run.
fn straight_line(routine: &Routine) -> Option<Vec<(Var, &Expr)>> {
    if routine.is_oracle || routine.signature.variables.len() > MAX_INLINED_SIZE {
        return None;
    }
    let (mut node, mut assignments) = (routine.entry, Vec::new());
    for _ in 0..MAX_INLINED_SIZE {
        match &routine.graph[node].op {
            Op::Assign(var, expr) => assignments.push((*var, expr)),
            Op::Skip => {}
            Op::Exit => return Some(assignments),
            Op::Branch(_) | Op::LoopStart { .. } | Op::LoopTest { .. } => break,
        }
        node = routine.successor(node, Edge::Next);
    }
    None
}

impl Compiler<'_> {
    fn routine(&mut self, routine: &Routine) {
        let forest = LoopForest::new(routine);
        let nodes = routine.graph.node_indices();
        let headers: Vec<_> = nodes.clone().filter(|&n| forest.is_header(n)).collect();
        let mut arrivals = vec![None; routine.graph.node_count()];
        let mut departures = Vec::new();
        for node in nodes.filter(|&node| forest.rank(node).is_some()) {
            let to = self.pc();
            if forest.is_header(node) {
                self.head(&forest, node, &headers);
            }
            self.node(&routine.graph[node].op);
            if self.pc() > to {
                arrivals[node.index()] = Some(Link { to, steps: 0 });
                departures.push((node, self.pc() - 1));
            }
        }
        self.mark_open_loops(routine);
        let leaving = |arrivals: &[Option<Link>], node: NodeId, edge| {
            let target = routine.successor(node, edge);
            let mut link = arrivals[target.index()].expect("only edges to headers go backwards");
            link.steps += routine.graph[node].op.steps();
            link
        };
        for &node in forest.order().iter().rev() {
            if arrivals[node.index()].is_none() {
                arrivals[node.index()] = Some(leaving(&arrivals, node, Edge::Next));
            }
        }
        for (node, last) in departures {
            self.connect(&routine.graph[node].op, last, |edge| {
                leaving(&arrivals, node, edge)
            });
        }
        self.code.entry = arrivals[routine.entry.index()].expect("the entry is reachable");
    }

    fn head(&mut self, forest: &LoopForest, node: NodeId, headers: &[NodeId]) {
        let (index, next) = (self.code.headers.len(), self.onward());
        self.code.headers.push(Header {
            node,
            pc: self.pc(),
            parent: forest
                .parent(node)
                .and_then(|outer| headers.binary_search(&outer).ok()),
            rank: forest.rank(node).unwrap_or_default(),
            outermost_open: None,
        });
        self.emit(Instruction::Head { index, next });
    }

    fn mark_open_loops(&mut self, routine: &Routine) {
        let headers = &mut self.code.headers;
        let mut outer_first: Vec<_> = (0..headers.len()).collect();
        outer_first.sort_by_key(|&index| headers[index].rank);
        for index in outer_first {
            let Header { node, parent, .. } = headers[index];
            let is_open = !matches!(routine.graph[node].op, Op::LoopTest { .. });
            let around = parent.and_then(|parent| headers[parent].outermost_open);
            headers[index].outermost_open = around.or(is_open.then_some(index));
        }
    }

    /// Points the ways out of a node, whose code ends at `last`, to the nodes that follow it.
    fn connect(&mut self, op: &Op, last: Pc, link: impl Fn(Edge) -> Link) {
        match &mut self.code.instructions[..=last as usize] {
            [
                ..,
                Instruction::Branch { no, .. },
                Instruction::Set { next, .. },
            ] if matches!(op, Op::LoopTest { .. }) => {
                (*next, *no) = (link(Edge::True), link(Edge::False));
            }
            [.., Instruction::Branch { yes, no, .. }] => {
                (*yes, *no) = (link(Edge::True), link(Edge::False));
            }
            [.., Instruction::Set { next, .. }]
            | [.., Instruction::Call { next, .. }]
            | [.., Instruction::Head { next, .. }] => *next = link(Edge::Next),
            [.., Instruction::Return] | [] => {}
        }
    }

    fn node(&mut self, op: &Op) {
        self.next_temporary = self.code.variables;
        match op {
            Op::Assign(target, expr)
            | Op::LoopStart {
                counter: target,
                count: expr,
            } => self.assign(*target, expr),
            Op::Branch(condition) => {
                let value = self.value(condition, Scope::Own);
                let test = self.take_comparison(value);
                self.branch(test.unwrap_or(operation(Operator::Ne, value, ZERO)));
            }
            Op::LoopTest { counter } => {
                let left = Operand::Register(*counter);
                self.branch(operation(Operator::Ne, left, ZERO));
                self.set(*counter, operation(Operator::Sub, left, Operand::Word(1)));
            }
            Op::Skip => {}
            Op::Exit => self.emit(Instruction::Return),
        }
    }

    fn assign(&mut self, variable: Var, expr: &Expr) {
        let value = self.value(expr, Scope::Own);
        match self.producer(value) {
            Some(Instruction::Set { target, .. } | Instruction::Call { target, .. }) => {
                *target = variable;
            }
            _ => self.set(variable, operation(Operator::Add, value, ZERO)),
        }
    }

    /// Takes back the last instruction, if it is the comparison that gives `value`.
    fn take_comparison(&mut self, value: Operand) -> Option<Operation> {
        use Operator::{Eq, Ge, Gt, Le, Lt, Ne};
        let &mut Instruction::Set { value: test, .. } = self.producer(value)? else {
            return None;
        };
        matches!(test.operator, Eq | Ne | Lt | Le | Gt | Ge).then(|| {
            self.code.instructions.pop();
            test
        })
    }

    /// The last instruction, if `value` is the temporary that it sets.
    fn producer(&mut self, value: Operand) -> Option<&mut Instruction> {
        let variables = self.code.variables;
        self.code
            .instructions
            .last_mut()
            .filter(|last| match **last {
                Instruction::Set { target, .. } | Instruction::Call { target, .. } => {
                    target.index() >= variables && value == Operand::Register(target)
                }
                _ => false,
            })
    }

    fn value(&mut self, expr: &Expr, scope: Scope) -> Operand {
        deeper(|| match expr {
            Expr::Number(number) => self.constant(number),
            Expr::Var(var) => match scope {
                Scope::Own => Operand::Register(*var),
                Scope::Inlined(values) => values[var.index()],
            },
            Expr::Not(operand) => {
                let operand = self.value(operand, scope);
                self.compute(operation(Operator::Eq, operand, ZERO))
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.value(left, scope), self.value(right, scope));
                self.compute(operation(*operator, left, right))
            }
            Expr::Call(callee, arguments) => {
                let arguments = arguments.iter().map(|a| self.value(a, scope)).collect();
                self.call(*callee, arguments)
            }
        })
    }

    fn call(&mut self, callee: FunctionId, mut arguments: Vec<Operand>) -> Operand {
        let routine = &self.cfg[callee];
        let signature = &routine.signature;
        arguments.resize(signature.inputs.len(), ZERO);
        let Some(assignments) = self.inlined[callee.index()].and_then(|_| straight_line(routine))
        else {
            let (target, next) = (self.temporary(), self.onward());
            self.emit(Instruction::Call {
                target,
                callee,
                arguments: arguments.into(),
                next,
            });
            return Operand::Register(target);
        };
        let mut values = vec![ZERO; signature.variables.len()];
        for (input, argument) in signature.inputs.iter().zip(arguments) {
            if let Some(var) = input {
                values[var.index()] = argument;
            }
        }
        for (var, expr) in assignments {
            values[var.index()] = self.value(expr, Scope::Inlined(&values));
        }
        values[signature.output.index()]
    }

    fn constant(&mut self, number: &BigUint) -> Operand {
        as_word(number).map(Operand::Word).unwrap_or_else(|| {
            self.code.constants.push(number.clone());
            Operand::Large(self.code.constants.len() - 1)
        })
    }

    fn compute(&mut self, value: Operation) -> Operand {
        let target = self.temporary();
        self.set(target, value);
        Operand::Register(target)
    }

    fn temporary(&mut self) -> Var {
        self.next_temporary += 1;
        self.code.registers = self.code.registers.max(self.next_temporary);
        Var(self.next_temporary as u32 - 1)
    }

    fn set(&mut self, target: Var, value: Operation) {
        let next = self.onward();
        self.emit(Instruction::Set {
            target,
            value,
            next,
        });
    }

    fn branch(&mut self, test: Operation) {
        let (yes, no) = (self.onward(), self.onward());
        self.emit(Instruction::Branch { test, yes, no });
    }

    fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn pc(&self) -> Pc {
        self.code.instructions.len() as Pc
    }

    /// The link from the next instruction to the one after it.
    fn onward(&self) -> Link {
        Link {
            to: self.pc() + 1,
            steps: 0,
        }
    }
}

fn operation(operator: Operator, left: Operand, right: Operand) -> Operation {
    Operation {
        operator,
        left,
        right,
    }
}
