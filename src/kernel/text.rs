//! A certificate as text, in the format that `docs/proofs.md` describes.

use std::fmt::Write;

use super::certificate::{Certificate, Claim, Definition, Instance, LoopId, RoutineId, Theorem};
use super::lemmas::citable;
use super::math::Math;
use super::names::{loop_names, routine_names};
use super::scope::{Read, Scope, Unread};

const HEADING: &str = "simeq certificate";
const VERSION: &str = "1";

/// What the next line of a certificate may add to.
struct Reader<'a> {
    theorem: Theorem<'a>,
    definitions: &'a [Definition],
    certificate: Certificate,
    routine: Option<RoutineId>,
    within: Option<LoopId>,
    claim: Option<Claim>,
}

impl Certificate {
    pub fn write(&self, theorem: Theorem<'_>) -> String {
        let mut text = format!("{HEADING} {VERSION}\n");
        for definition in &self.definitions {
            let parameters = definition.parameters();
            let value = Scope::of_parameters(&parameters)
                .knowing(&self.definitions)
                .write(&definition.value);
            _ = writeln!(
                text,
                "define {}({}) = {value}",
                definition.name,
                parameters.join(", ")
            );
        }
        let uses = |claim, indent: &str| {
            let scope = self.scope_of(theorem, claim);
            let lines = self.uses.get(&claim).into_iter().flatten().map(|it| {
                format!(
                    "{indent}use {}({})\n",
                    it.name,
                    scope.write_list(&it.arguments)
                )
            });
            lines.collect::<String>()
        };
        for (id, name) in routine_names(theorem) {
            let (contract, scope) = (
                self.contracts.get(&id).cloned().unwrap_or_default(),
                self.scope_of(theorem, Claim::Contract(id)),
            );
            let mut lines = String::new();
            for (word, math) in [
                ("computes", contract.computes),
                ("halts if", contract.halts_if),
            ] {
                lines.extend(math.map(|math| format!("  {word} {}\n", scope.write(&math))));
            }
            lines += &uses(Claim::Contract(id), "    ");
            for (id, name) in loop_names(theorem, id) {
                let Some(claims) = self.loops.get(&id) else {
                    continue;
                };
                let scope = self.scope_of(theorem, Claim::Decreases(id));
                _ = writeln!(lines, "  {name}");
                for (index, invariant) in claims.invariants.iter().enumerate() {
                    _ = write!(
                        lines,
                        "    invariant {}\n{}",
                        scope.write(invariant),
                        uses(Claim::Invariant(id, index), "      ")
                    );
                }
                _ = write!(
                    lines,
                    "    decreases {}\n{}",
                    scope.write_list(&claims.decreases),
                    uses(Claim::Decreases(id), "      ")
                );
            }
            text.extend((!lines.is_empty()).then(|| format!("\n{name}\n{lines}")));
        }
        text + "\nconclusion\n" + &uses(Claim::Conclusion, "  ")
    }

    /// An error comes with its line's number.
    pub fn read(text: &str, theorem: Theorem<'_>) -> Result<Self, (usize, Unread)> {
        let mut lines = (1..)
            .zip(text.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let (number, heading) = lines.next().unwrap_or((1, ""));
        match heading.strip_prefix(HEADING).map(str::trim) {
            Some(VERSION) => {}
            Some(other) => {
                return Err((
                    number,
                    format!("this simeq reads version {VERSION}, not `{other}`").into(),
                ));
            }
            None => {
                return Err((
                    number,
                    format!("a certificate starts with `{HEADING} {VERSION}`").into(),
                ));
            }
        }
        let (defining, claiming): (Vec<_>, Vec<_>) =
            lines.partition(|(_, line)| line.starts_with("define "));
        let definitions = read_definitions(&defining)?;
        let certificate = Self {
            definitions: definitions.clone(),
            ..Self::default()
        };
        let mut reader = Reader {
            theorem,
            definitions: &definitions,
            certificate,
            routine: None,
            within: None,
            claim: None,
        };
        for (number, line) in claiming {
            reader.line(line).map_err(|error| (number, error))?;
        }
        Ok(reader.certificate)
    }

    /// The names that a claim and its instances are written with.
    pub fn scope_of(&self, theorem: Theorem<'_>, claim: Claim) -> Scope<'_> {
        scope_of(theorem, claim).knowing(&self.definitions)
    }
}

impl Definition {
    pub fn parameters(&self) -> Vec<String> {
        (1..self.arity)
            .map(|position| format!("a{position}"))
            .chain(["n".to_owned()])
            .take(self.arity)
            .collect()
    }
}

fn scope_of<'a>(theorem: Theorem<'_>, claim: Claim) -> Scope<'a> {
    match claim {
        Claim::Invariant(id, _) | Claim::Decreases(id) => Scope::of_loop(theorem.routine(id.0)),
        Claim::Contract(id) => Scope::of_contract(theorem.routine(id)),
        Claim::Conclusion => Scope::default(),
    }
}

/// The names come first, since a definition may call a later one.
fn read_definitions(lines: &[(usize, &str)]) -> Result<Vec<Definition>, (usize, Unread)> {
    let (mut heads, mut bodies) = (Vec::new(), Vec::new());
    for &(number, line) in lines {
        let parts = line["define ".len()..]
            .split_once('(')
            .and_then(|(name, rest)| Some((name.trim(), rest.split_once(')')?)));
        let parts = parts.and_then(|(name, (parameters, rest))| {
            Some((name, parameters, rest.trim().strip_prefix('=')?))
        });
        let (name, parameters, value) =
            parts.ok_or((number, "expected `define f(a, n) = …`".into()))?;
        let parameters: Vec<_> = parameters.split(',').map(str::trim).collect();
        heads.push(Definition {
            name: name.to_owned(),
            arity: parameters.len(),
            value: Math::zero(),
        });
        bodies.push((number, parameters, value));
    }
    let read = heads
        .iter()
        .zip(bodies)
        .map(|(head, (number, parameters, value))| {
            let value = Scope::of_parameters(&parameters)
                .knowing(&heads)
                .read(value)
                .map_err(|error| (number, error))?;
            Ok(Definition {
                value,
                ..head.clone()
            })
        });
    read.collect()
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &str) -> Read<()> {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let missing = || Unread::Misfit(format!("the programs have no `{line}`"));
        let routine = self.routine.ok_or_else(|| {
            Unread::from(format!(
                "`{word}` belongs under a heading such as `left main`"
            ))
        });
        let within = self.within.ok_or_else(|| {
            Unread::from(format!(
                "`{word}` belongs under a heading such as `loop at line 3`"
            ))
        });
        match word {
            "left" | "right" => {
                let (id, _) = routine_names(self.theorem)
                    .into_iter()
                    .find(|(_, name)| name == line)
                    .ok_or_else(missing)?;
                (self.routine, self.within, self.claim) =
                    (Some(id), None, Some(Claim::Contract(id)));
            }
            "loop" => {
                let (id, _) = loop_names(self.theorem, routine?)
                    .into_iter()
                    .find(|(_, name)| name == line)
                    .ok_or_else(missing)?;
                (self.within, self.claim) = (Some(id), None);
            }
            "conclusion" => {
                (self.routine, self.within, self.claim) = (None, None, Some(Claim::Conclusion))
            }
            "computes" => {
                let id = routine?;
                self.certificate.contracts.entry(id).or_default().computes =
                    Some(self.begin(Claim::Contract(id)).read(rest)?);
            }
            "halts" => {
                let (id, condition) = (
                    routine?,
                    rest.strip_prefix("if ").ok_or("expected `halts if`")?,
                );
                self.certificate.contracts.entry(id).or_default().halts_if =
                    Some(self.begin(Claim::Contract(id)).read(condition)?);
            }
            "invariant" => {
                let id = within?;
                let index = self
                    .certificate
                    .loops
                    .entry(id)
                    .or_default()
                    .invariants
                    .len();
                let invariant = self.begin(Claim::Invariant(id, index)).read(rest)?;
                self.certificate
                    .loops
                    .entry(id)
                    .or_default()
                    .invariants
                    .push(invariant);
            }
            "decreases" => {
                let id = within?;
                let scope = self.begin(Claim::Decreases(id));
                self.certificate.loops.entry(id).or_default().decreases = if rest.is_empty() {
                    Vec::new()
                } else {
                    scope.read_list(rest)?
                };
            }
            "use" => {
                let claim = self
                    .claim
                    .ok_or("`use` belongs under the claim that needs it")?;
                let instance = self.instance(rest, claim)?;
                self.certificate
                    .uses
                    .entry(claim)
                    .or_default()
                    .push(instance);
            }
            _ => return Err(format!("no line of a certificate starts with `{word}`").into()),
        }
        Ok(())
    }

    fn begin(&mut self, claim: Claim) -> Scope<'a> {
        self.claim = Some(claim);
        scope_of(self.theorem, claim).knowing(self.definitions)
    }

    fn instance(&mut self, text: &str, claim: Claim) -> Read<Instance> {
        let call = text.strip_suffix(')').and_then(|call| call.split_once('('));
        let (name, arguments) = call.ok_or("expected a lemma's name and its arguments")?;
        let (name, arity) =
            citable(name.trim()).ok_or_else(|| format!("there is no lemma `{name}`"))?;
        let instance = Instance {
            name,
            arguments: self.begin(claim).read_list(arguments)?,
        };
        match instance.arguments.len() == arity && instance.statement(self.definitions).is_some() {
            true => Ok(instance),
            false => Err(format!("`{name}` does not apply to these arguments").into()),
        }
    }
}
