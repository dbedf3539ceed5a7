//! Random programs of every language, as text. They read at most `X1` and `X2`.
//!
//! Wholly random code mostly halts at once or spins on the spot, so most of what is generated is
//! built from the loops that people write, with random operands.

use num_bigint::BigUint;
use quickcheck::{Arbitrary, Gen};

/// Makes one program.
pub(crate) type Generator = fn(&mut Gen) -> String;

/// Every generator, with a name for it.
pub(crate) const GENERATORS: [(&str, Generator); 7] = [
    ("S", strict_s),
    ("LOOP", strict_loop),
    ("WHILE", strict_while),
    ("PR", pr),
    ("μPR", mu_pr),
    ("macro", macros),
    ("LOOP macro", loop_macros),
];

const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

const VARIABLES: [&str; 6] = ["X1", "X2", "Y", "Y", "Z1", "Z2"];

pub(crate) fn seeded(seed: u64) -> Gen {
    Gen::from_size_and_seed(100, seed)
}

/// A number in `0..bound`.
pub(crate) fn below(g: &mut Gen, bound: usize) -> usize {
    // `Arbitrary` favours extreme numbers, so the choice is made from a list.
    let choices: Vec<_> = (0..bound).collect();
    pick(g, &choices)
}

/// Two inputs, each at most `most`.
pub(crate) fn inputs(g: &mut Gen, most: usize) -> Vec<BigUint> {
    (0..2).map(|_| below(g, most + 1).into()).collect()
}

/// A program from any of the generators.
pub(crate) fn any(g: &mut Gen) -> String {
    pick(g, &GENERATORS).1(g)
}

/// Strict S, with jumps to anywhere: into loops, to repeated labels and to missing ones.
pub(crate) fn strict_s(g: &mut Gen) -> String {
    let mut lines = Vec::new();
    let mut loops = 0;
    for _ in 0..=below(g, 3) {
        s_part(g, 2, &mut loops, &mut lines);
    }
    for line in &mut lines {
        if !line.starts_with('[') && below(g, 4) == 0 {
            *line = format!("[A{}] {line}", 1 + below(g, 3));
        }
    }
    text(&lines)
}

pub(crate) fn strict_loop(g: &mut Gen) -> String {
    text(&strict_block(g, 3, false))
}

pub(crate) fn strict_while(g: &mut Gen) -> String {
    text(&strict_block(g, 3, true))
}

/// A strict derivation without μ.
pub(crate) fn pr(g: &mut Gen) -> String {
    Derivation::generate(g, false)
}

/// A strict derivation that is likely to use μ.
pub(crate) fn mu_pr(g: &mut Gen) -> String {
    Derivation::generate(g, true)
}

/// Expressions, conditionals, both kinds of loop, jumps and `DEF`.
pub(crate) fn macros(g: &mut Gen) -> String {
    Macros::generate(g, true)
}

/// Like [`macros`], but within LOOP.
pub(crate) fn loop_macros(g: &mut Gen) -> String {
    Macros::generate(g, false)
}

fn pick<T: Copy>(g: &mut Gen, choices: &[T]) -> T {
    *g.choose(choices).expect("there is a choice")
}

fn variable(g: &mut Gen) -> &'static str {
    pick(g, &VARIABLES)
}

fn text(lines: &[String]) -> String {
    lines.join("\n") + "\n"
}

fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

fn block(head: String, body: Vec<String>) -> Vec<String> {
    let lines = [head].into_iter().chain(indented(body));
    lines.chain(["END".to_owned()]).collect()
}

fn increment(v: &str) -> String {
    format!("{v} <- {v} + 1")
}

fn decrement(v: &str) -> String {
    format!("{v} <- {v} - 1")
}

fn s_part(g: &mut Gen, depth: usize, loops: &mut usize, lines: &mut Vec<String>) {
    let v = variable(g);
    let goto = |label: String| [increment("Z3"), format!("IF Z3 != 0 GOTO {label}")];
    match below(g, if depth == 0 { 7 } else { 13 }) {
        0..=2 => lines.push(increment(v)),
        3 => lines.push(decrement(v)),
        4 if bool::arbitrary(g) => lines.push(decrement(v)),
        4 => lines.push(format!("{v} <- {v}")),
        5 | 6 => {
            let label = pick(g, &["A1", "A2", "A3", "E1"]);
            lines.push(format!("IF {v} != 0 GOTO {label}"));
        }
        shape => {
            *loops += 1;
            let n = *loops;
            let tested_first = shape > 8;
            if tested_first {
                lines.push(format!("[B{n}] IF {v} != 0 GOTO C{n}"));
                lines.extend(goto(format!("D{n}")));
            }
            lines.push(format!("[C{n}] {}", decrement(v)));
            for _ in 0..=below(g, 3) {
                s_part(g, depth - 1, loops, lines);
            }
            if tested_first {
                lines.extend(goto(format!("B{n}")));
                lines.push(format!("[D{n}] {v} <- {v}"));
            } else {
                lines.push(format!("IF {v} != 0 GOTO C{n}"));
            }
        }
    }
}

fn strict_block(g: &mut Gen, depth: usize, is_while: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for _ in 0..=below(g, 3) {
        let (v, w) = (variable(g), variable(g));
        match below(g, 7 + 2 * depth) {
            0 => lines.push(format!("{v} <- 0")),
            1 | 2 => lines.push(format!("{v} <- {w}")),
            3 if is_while => lines.push(decrement(v)),
            3..=6 => lines.push(increment(v)),
            _ if is_while => {
                let own = format!("Z{}", 2 + depth);
                let counter = if bool::arbitrary(g) { &own } else { v };
                if counter != v {
                    lines.push(format!("{counter} <- {v}"));
                }
                let mut body = strict_block(g, depth - 1, true);
                match below(g, 8) {
                    0 => {}
                    1..=3 => body.insert(0, decrement(counter)),
                    _ => body.push(decrement(counter)),
                }
                lines.extend(block(format!("WHILE {counter} != 0 DO"), body));
            }
            _ => lines.extend(block(
                format!("LOOP {v}"),
                strict_block(g, depth - 1, false),
            )),
        }
    }
    lines
}

struct Derivation<'a> {
    g: &'a mut Gen,
    searches: bool,
    lines: Vec<String>,
}

impl Derivation<'_> {
    fn generate(g: &mut Gen, searches: bool) -> String {
        let arity = 1 + below(g, 2);
        let lines = Vec::new();
        let mut derivation = Derivation { g, searches, lines };
        derivation.function(arity, 4);
        text(&derivation.lines)
    }

    /// Derives a function of this arity, and gives its name.
    fn function(&mut self, arity: usize, depth: usize) -> String {
        let kind = match depth {
            0 => below(self.g, 3),
            1 | 2 => below(self.g, 10),
            _ => 4 + below(self.g, 6),
        };
        let definition = match kind {
            0 if arity == 1 => pick(self.g, &["Z", "S", "S"]).to_owned(),
            0 | 1 => format!("U^{arity}_{}", 1 + below(self.g, arity)),
            2 | 3 => {
                let outer = self.define("S".to_owned());
                let inner = self.define(format!("U^{arity}_{arity}"));
                format!("{outer}, {inner} (compos: 1, {arity})")
            }
            4 | 5 => {
                let count = 1 + below(self.g, 2);
                let mut parts = vec![self.function(count, depth - 1)];
                parts.extend((0..count).map(|_| self.function(arity, depth / 2)));
                format!("{} (compos: {count}, {arity})", parts.join(", "))
            }
            6 | 7 if self.searches => format!("{} (mu)", self.function(arity + 1, depth - 1)),
            _ => {
                let base = match arity {
                    1 => below(self.g, 4).to_string(),
                    _ => self.function(arity - 1, depth / 2),
                };
                let step = self.function(arity + 1, depth - 1);
                format!("{base}, {step} (rec: {})", arity - 1)
            }
        };
        self.define(definition)
    }

    fn define(&mut self, definition: String) -> String {
        let name = format!("f{}", self.lines.len() + 1);
        self.lines.push(format!("{name} <- {definition}"));
        name
    }
}

struct Macros<'a> {
    g: &'a mut Gen,
    may_diverge: bool,
    /// How many functions have been defined so far.
    functions: usize,
    labels: usize,
}

impl Macros<'_> {
    fn generate(g: &mut Gen, may_diverge: bool) -> String {
        let mut macros = Macros {
            g,
            may_diverge,
            functions: 0,
            labels: 0,
        };
        let mut lines = Vec::new();
        for _ in 0..pick(macros.g, &[0, 0, 1, 2]) {
            let head = format!("DEF f{}(X1, X2)", macros.functions);
            lines.extend(block(head, macros.block(1)));
            macros.functions += 1;
        }
        lines.extend(macros.block(2));
        let result = variable(macros.g);
        lines.push(format!("Y <- Y + {result}"));
        text(&lines)
    }

    fn block(&mut self, depth: usize) -> Vec<String> {
        let count = 1 + below(self.g, 3);
        (0..count).flat_map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: usize) -> Vec<String> {
        let v = variable(self.g);
        match below(self.g, 6 + 5 * depth) {
            0 | 1 => vec![format!("{v} <- {}", self.expression(2))],
            2 | 3 => vec![format!("{v} <- {v} + {}", self.expression(1))],
            4 => vec![format!("{v} <- {v} - {}", self.expression(0))],
            5 if below(self.g, 4) == 0 => vec![format!("IF {} GOTO E", self.condition())],
            5 => vec![format!("{v}++")],
            _ => self.compound(v, depth - 1),
        }
    }

    fn compound(&mut self, v: &str, depth: usize) -> Vec<String> {
        let mut body = self.block(depth);
        let (by, bound) = (1 + below(self.g, 3), self.expression(0));
        match below(self.g, if self.may_diverge { 10 } else { 5 }) {
            0 => block(format!("IF {} THEN", self.condition()), body),
            1 => {
                let mut lines = vec![format!("IF {} THEN", self.condition())];
                lines.extend(indented(body));
                lines.extend(block("ELSE".to_owned(), self.block(depth)));
                lines
            }
            2..=4 => block(format!("LOOP {}", self.expression(1)), body),
            5 => block(format!("WHILE {} DO", self.condition()), body),
            6 | 7 => {
                body.push(format!("{v} <- {v} + {by}"));
                let test = pick(self.g, &["<", "<=", "!="]);
                block(format!("WHILE {v} {test} {bound} DO"), body)
            }
            8 => {
                body.push(format!("{v} <- {v} - {by}"));
                block(format!("WHILE {v} > {bound} DO"), body)
            }
            _ => {
                self.labels += 1;
                body.insert(0, format!("[A{}] {}", self.labels, decrement(v)));
                body.push(format!("IF {v} > {bound} GOTO A{}", self.labels));
                body
            }
        }
    }

    fn condition(&mut self) -> String {
        let (left, right) = (self.expression(1), self.expression(0));
        let test = pick(self.g, &COMPARISONS);
        match below(self.g, 12) {
            0 => format!("{left} {test} {right} and {}", self.condition()),
            1 => format!("{left} {test} {right} or {}", self.condition()),
            2 => format!("not {left} {test} {right}"),
            3 => self.constant_condition(),
            4 => left,
            _ => format!("{left} {test} {right}"),
        }
    }

    /// Always 0 or always 1. Only some passes see that, and they leave a number in an odd place.
    fn constant_condition(&mut self) -> String {
        let (v, test) = (variable(self.g), pick(self.g, &COMPARISONS));
        match below(self.g, 6) {
            0..=2 => format!("({v} {test} {v})"),
            3 => format!("({v} + 1 {test} 0)"),
            4 => format!("({} {test} {})", below(self.g, 2), below(self.g, 2)),
            _ => format!("({v} {})", pick(self.g, &["and 0", "or 1", "< 0", ">= 0"])),
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        match below(self.g, if depth == 0 { 3 } else { 12 }) {
            0 if below(self.g, 5) == 0 => self.constant_condition(),
            0 => pick(self.g, &[0, 0, 1, 1, 2, 3, 4, 5]).to_string(),
            1..=4 => variable(self.g).to_owned(),
            5 if self.functions > 0 => {
                let (a, b) = (self.expression(depth - 1), self.expression(0));
                format!("f{}({a}, {b})", below(self.g, self.functions))
            }
            6 if below(self.g, 3) == 0 => format!("({} ^ {})", variable(self.g), below(self.g, 3)),
            7 if below(self.g, 6) == 0 => {
                format!("({} ^ {})", below(self.g, 3), self.expression(0))
            }
            8 if below(self.g, 3) == 0 => format!("(not {})", self.expression(depth - 1)),
            _ => {
                let operator = match below(self.g, 12) {
                    0 | 1 => pick(self.g, &COMPARISONS),
                    2 => pick(self.g, &["and", "or"]),
                    _ => pick(self.g, &["+", "+", "+", "-", "-", "-", "*", "*", "/", "%"]),
                };
                let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
                format!("({a} {operator} {b})")
            }
        }
    }
}
