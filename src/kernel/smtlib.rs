//! Writes statements as SMT-LIB with no quantifier.
//!
//! All but sums and comparisons reach the solver as functions of which it is told some truths or
//! nothing. So whatever it proves holds of the real ones too.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use super::lemmas::written_out;
use super::math::{Binder, Function, Head, Math, Symbol};
use crate::ir::Operator;
use crate::limit::{Limit, deeper};

const MAX_BYTES: usize = 4 << 20;
/// A product that would have more factors or more monomials is not multiplied out.
const MAX_FACTORS: usize = 12;
const MAX_MONOMIALS: usize = 64;

/// Each monomial's weight, and the texts of its factors.
type Polynomial = Vec<(BigUint, Vec<String>)>;

/// What the solver knows by a name alone.
#[derive(PartialEq, Eq, Hash)]
enum Opaque {
    Symbol(Symbol),
    Operator(Operator),
    Function(Function),
    Binder(Binder, Math),
}

#[derive(Default)]
struct Writer {
    /// By the number of arguments too, since two programs may give one oracle's name two arities.
    names: FxHashMap<(Opaque, usize), String>,
    values: FxHashMap<Math, String>,
    declarations: String,
    /// What is true of the applications that have been written.
    axioms: BTreeSet<String>,
    bytes: usize,
}

/// What a script needs above it. Unless the solver `multiplies`, it is not told what `times` is.
pub(crate) fn preamble(multiplies: bool) -> &'static str {
    match multiplies {
        true => {
            "(declare-fun monus (Int Int) Int)\n(define-fun times ((a Int) (b Int)) Int (* a b))\n"
        }
        false => "(declare-fun monus (Int Int) Int)\n(declare-fun times (Int Int) Int)\n",
    }
}

/// Declarations, one assertion for each statement in order, and one more for what always holds.
pub(crate) fn script<'m>(statements: impl IntoIterator<Item = &'m Math>) -> Result<String, Limit> {
    let (mut writer, mut assertions) = (Writer::default(), String::new());
    for statement in statements {
        _ = writeln!(assertions, "(assert {})", writer.truth(statement)?);
    }
    let axioms: Vec<_> = writer.axioms.into_iter().collect();
    Ok(format!(
        "{}{assertions}(assert (and true true {}))\n",
        writer.declarations,
        axioms.join("\n  ")
    ))
}

impl Writer {
    fn truth(&mut self, math: &Math) -> Result<String, Limit> {
        use Operator::*;
        let text = deeper(|| {
            Ok::<_, Limit>(match (math.head(), math.operands()) {
                (Head::Operator(Eq), [a, b]) if a.is_statement() && b.is_zero() => {
                    format!("(not {})", self.truth(a)?)
                }
                (Head::Operator(And), [a, b]) => {
                    format!("(and {} {})", self.truth(a)?, self.truth(b)?)
                }
                (Head::Operator(Or), [a, b]) => {
                    format!("(or {} {})", self.truth(a)?, self.truth(b)?)
                }
                (Head::Operator(Eq), [a, b]) => self.applied("=", [a, b])?,
                (Head::Operator(Ne), [a, b]) => self.applied("distinct", [a, b])?,
                (Head::Operator(Lt), [a, b]) => self.applied("<", [a, b])?,
                (Head::Operator(Le), [a, b]) => self.applied("<=", [a, b])?,
                (Head::Operator(Gt), [a, b]) => self.applied(">", [a, b])?,
                (Head::Operator(Ge), [a, b]) => self.applied(">=", [a, b])?,
                (Head::If, [test, a, b]) => format!(
                    "(ite {} {} {})",
                    self.truth(test)?,
                    self.truth(a)?,
                    self.truth(b)?
                ),
                (Head::Binder(Binder::Exists), _) => {
                    format!("(> {} 0)", self.binder(Binder::Exists, math)?)
                }
                _ => format!("(> {} 0)", self.value(math)?),
            })
        })?;
        self.counted(text)
    }

    fn value(&mut self, math: &Math) -> Result<String, Limit> {
        use Operator::*;
        if let Some(text) = self.values.get(math) {
            return self.counted(text.clone());
        }
        let text = deeper(|| match (math.head(), math.operands()) {
            _ if math.is_statement() => Ok(format!("(ite {} 1 0)", self.truth(math)?)),
            (Head::Number(value), _) => Ok(value.to_string()),
            (Head::Symbol(symbol), _) => self.opaque(Opaque::Symbol(symbol.clone()), &[]),
            (Head::Operator(Add), [a, b]) => self.applied("+", [a, b]),
            (Head::Operator(Sub), [a, b]) => self.difference(a, b),
            (Head::Operator(Mul), [test, a] | [a, test]) if test.is_statement() => {
                self.value(&test.choose(a, &Math::zero()))
            }
            (Head::Operator(Pow), operands) if small(&operands[1]).is_none() => {
                self.opaque(Opaque::Operator(Pow), operands)
            }
            (Head::Operator(Mul | Pow), _) => self.polynomial(math).and_then(|it| self.sum(&it)),
            (Head::Operator(operator), operands) => self.division(*operator, operands),
            (Head::If, [test, a, b]) => Ok(format!(
                "(ite {} {} {})",
                self.truth(test)?,
                self.value(a)?,
                self.value(b)?
            )),
            (Head::Call(function), arguments) => match written_out(math) {
                Some(value) => self.value(&value),
                None => self.opaque(Opaque::Function(function.clone()), arguments),
            },
            (Head::Binder(binder), _) => self.binder(*binder, math),
            (Head::Index(_) | Head::If, _) => {
                unreachable!("a body is written only at a value of its index")
            }
        })?;
        self.values.insert(math.clone(), text.clone());
        self.counted(text)
    }

    /// It has a name, so that a product of it is still a plain product.
    fn difference(&mut self, a: &Math, b: &Math) -> Result<String, Limit> {
        let (a, b) = (self.value(a)?, self.value(b)?);
        let text = format!("(monus {a} {b})");
        self.axioms
            .insert(format!("(= {text} (ite (>= {a} {b}) (- {a} {b}) 0))"));
        Ok(text)
    }

    /// Multiplies out, so that the solver need know nothing of products to see most identities.
    fn polynomial(&mut self, math: &Math) -> Result<Polynomial, Limit> {
        use Operator::*;
        deeper(|| {
            Ok(match (math.as_number(), math.as_operation()) {
                (Some(value), _) => vec![(value.clone(), Vec::new())],
                (_, Some((Add, a, b))) => [self.polynomial(a)?, self.polynomial(b)?].concat(),
                (_, Some((Mul, a, b))) if !a.is_statement() && !b.is_statement() => {
                    let (a, b) = (self.polynomial(a)?, self.polynomial(b)?);
                    self.product(&a, &b)?
                }
                (_, Some((Pow, base, exponent))) if small(exponent).is_some() => {
                    let (base, one) = (self.polynomial(base)?, vec![(BigUint::one(), Vec::new())]);
                    (0..small(exponent).unwrap_or(0))
                        .try_fold(one, |power, _| self.product(&power, &base))?
                }
                _ => vec![(BigUint::one(), vec![self.value(math)?])],
            })
        })
    }

    /// The product as a whole is named too, so that those of equal factors are equal.
    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Limit> {
        let degree = |it: &Polynomial| {
            it.iter()
                .map(|(_, factors)| factors.len())
                .max()
                .unwrap_or(0)
        };
        let mut whole = None;
        if degree(a) > 0 && degree(b) > 0 {
            let (left, right) = (self.sum(a)?, self.sum(b)?);
            let text = self.times(&left, &right)?;
            if a.len() * b.len() > MAX_MONOMIALS || degree(a) + degree(b) > MAX_FACTORS {
                return Ok(vec![(BigUint::one(), vec![text])]);
            }
            whole = Some(text);
        }
        let mut weights = BTreeMap::<Vec<String>, BigUint>::new();
        for ((weight, factors), (other, more)) in
            a.iter().flat_map(|a| b.iter().map(move |b| (a, b)))
        {
            let mut factors = [&factors[..], more].concat();
            factors.sort();
            *weights.entry(factors).or_default() += weight * other;
        }
        let product: Polynomial = weights
            .into_iter()
            .map(|(factors, weight)| (weight, factors))
            .collect();
        let text = self.sum(&product)?;
        self.axioms
            .extend(whole.map(|whole| format!("(= {whole} {text})")));
        Ok(product)
    }

    fn sum(&mut self, polynomial: &Polynomial) -> Result<String, Limit> {
        let mut summands = Vec::new();
        for (weight, factors) in polynomial {
            summands.push(match factors.split_first() {
                None => weight.to_string(),
                Some((first, rest)) => match rest
                    .iter()
                    .try_fold(first.clone(), |all, it| self.times(&all, it))?
                {
                    product if weight.is_one() => product,
                    product => format!("(* {weight} {product})"),
                },
            });
        }
        self.counted(if summands.len() == 1 {
            summands.concat()
        } else {
            format!("(+ {})", summands.join(" "))
        })
    }

    fn times(&mut self, a: &str, b: &str) -> Result<String, Limit> {
        let text = format!("(times {a} {b})");
        self.axioms
            .insert(format!("(= {text} (times {b} {a})) (>= {text} 0)"));
        self.counted(text)
    }

    /// The solver is told what division by a number is. Any other needs a lemma.
    fn division(&mut self, operator: Operator, operands: &[Math]) -> Result<String, Limit> {
        if let Some(divisor) = operands[1].as_number().filter(|_| !operands[1].is_zero()) {
            let quotient = self.opaque(Opaque::Operator(Operator::Div), operands)?;
            let remainder = self.opaque(Opaque::Operator(Operator::Rem), operands)?;
            let whole = self.value(&operands[0])?;
            self.axioms.insert(format!(
                "(= {whole} (+ (* {divisor} {quotient}) {remainder})) (< {remainder} {divisor})"
            ));
            return Ok(if operator == Operator::Div {
                quotient
            } else {
                remainder
            });
        }
        self.opaque(Opaque::Operator(operator), operands)
    }

    fn binder(&mut self, binder: Binder, math: &Math) -> Result<String, Limit> {
        let (pattern, mut arguments) = math.pattern();
        arguments.push(math.operands()[0].clone());
        let text = self.opaque(Opaque::Binder(binder, pattern), &arguments)?;
        let (bound, empty) = (
            self.value(&math.operands()[0])?,
            u8::from(binder == Binder::Product),
        );
        self.axioms
            .insert(format!("(or (> {bound} 0) (= {text} {empty}))"));
        Ok(text)
    }

    fn opaque(&mut self, what: Opaque, arguments: &[Math]) -> Result<String, Limit> {
        let serial = self.names.len();
        let name = self
            .names
            .entry((what, arguments.len()))
            .or_insert_with_key(|(what, arity)| {
                // The serial number keeps names apart, and only letters and digits of a user's get in.
                let stem: String = what
                    .stem()
                    .chars()
                    .filter(char::is_ascii_alphanumeric)
                    .collect();
                let name = format!(
                    "{}.{serial}",
                    stem.trim_start_matches(|c: char| c.is_ascii_digit())
                );
                let name = if name.starts_with('.') {
                    format!("v{name}")
                } else {
                    name
                };
                _ = writeln!(
                    self.declarations,
                    "(declare-fun {name} ({}) Int)",
                    vec!["Int"; *arity].join(" ")
                );
                name
            });
        let name = name.clone();
        let text = if arguments.is_empty() {
            name
        } else {
            self.applied(&name, arguments)?
        };
        self.axioms.insert(format!("(>= {text} 0)"));
        Ok(text)
    }

    fn applied<'m>(
        &mut self,
        name: &str,
        operands: impl IntoIterator<Item = &'m Math>,
    ) -> Result<String, Limit> {
        let operands = operands.into_iter().map(|operand| self.value(operand));
        Ok(format!(
            "({name} {})",
            operands.collect::<Result<Vec<_>, _>>()?.join(" ")
        ))
    }

    fn counted(&mut self, text: String) -> Result<String, Limit> {
        self.bytes += text.len();
        if self.bytes > MAX_BYTES {
            Err(Limit::Size)
        } else {
            Ok(text)
        }
    }
}

impl Opaque {
    fn stem(&self) -> String {
        match self {
            Self::Symbol(Symbol::Argument(position)) => format!("x{}", position + 1),
            Self::Symbol(Symbol::Visit(.., name)) | Self::Function(Function::Oracle(name)) => {
                name.to_string()
            }
            Self::Symbol(_) => String::new(),
            Self::Operator(operator) => format!("{operator:?}").to_lowercase(),
            Self::Binder(binder, _) => format!("{binder:?}").to_lowercase(),
            Self::Function(Function::Prelude(name)) => (*name).to_owned(),
            Self::Function(Function::Defined(_)) => "defined".to_owned(),
        }
    }
}

fn small(exponent: &Math) -> Option<usize> {
    exponent
        .as_number()?
        .to_usize()
        .filter(|&it| it <= MAX_FACTORS)
}
