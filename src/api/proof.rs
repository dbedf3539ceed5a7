//! Certificates in words: a proof for a reader, and the verdict on one that is handed in.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use crate::error::{Error, Result};
use crate::ir::Op;
use crate::kernel::lemmas::LEMMAS;
use crate::kernel::{
    self, Certificate, Claim, Condition, Duty, DutyKind, Function, Head, LoopId, Math, Rejection,
    RoutineId, Scope, Side, Symbol, Theorem, Unread,
};
use crate::limit::Deadline;

/// A certificate with its programs, and what to call them. It prints as a proof.
pub(crate) struct ProofText<'a> {
    pub theorem: Theorem<'a>,
    pub certificate: &'a Certificate,
    pub names: [&'a str; 2],
}

/// What became of a certificate that was handed in.
pub(crate) enum Verification {
    Accepted {
        conditions: usize,
        lemmas: Vec<&'static str>,
    },
    Refused(String),
    Unknown(String),
}

/// Checks the text of a certificate. Each condition is first given to `emit`, as a whole script.
pub(crate) fn verify(
    theorem: Theorem<'_>,
    names: [&str; 2],
    text: &str,
    emit: Option<&mut Vec<String>>,
    deadline: &Deadline,
) -> Result<Verification> {
    let certificate = match Certificate::read(text, theorem) {
        Ok(certificate) => certificate,
        Err((line, Unread::Misfit(why))) => {
            return Ok(Verification::Refused(format!("at its line {line}, {why}")));
        }
        Err((line, Unread::Malformed(why))) => {
            return Err(Error::bad_input(format!(
                "line {line} of the certificate: {why}"
            )));
        }
    };
    let words = ProofText {
        theorem,
        certificate: &certificate,
        names,
    };
    let confirmed = kernel::conditions(theorem, &certificate, deadline).and_then(|conditions| {
        emit.into_iter()
            .for_each(|scripts| scripts.extend(conditions.iter().map(|it| words.script(it))));
        kernel::confirm(&conditions, deadline).map(|()| conditions.len())
    });
    Ok(match confirmed {
        Ok(conditions) => Verification::Accepted {
            conditions,
            lemmas: words.lemmas().map(|it| it.name).collect(),
        },
        Err(Rejection::Unfounded(name)) => Verification::Refused(format!(
            "its function {name} is not a recursion on its last argument"
        )),
        Err(Rejection::Fails(duty)) => {
            Verification::Refused(format!("it does not follow that {}", words.duty(&duty)))
        }
        Err(Rejection::Limit(limit, Some(duty))) => {
            Verification::Unknown(format!("{limit} while proving that {}", words.duty(&duty)))
        }
        Err(Rejection::Limit(limit, None)) => Verification::Unknown(limit.to_string()),
    })
}

impl ProofText<'_> {
    fn script(&self, condition: &Condition) -> String {
        let comment = self.duty(&condition.duty).replace(char::is_control, " ");
        format!(
            "; Unsatisfiable if {comment}\n{}",
            kernel::complete(&condition.script)
        )
    }

    fn duty(&self, duty: &Duty) -> String {
        let scope = self.certificate.scope_of(self.theorem, duty.claim);
        match (duty.claim, duty.kind) {
            (Claim::Invariant(id, index), kind) => {
                let (invariant, place) = (
                    scope.write(&self.certificate.loops[&id].invariants[index]),
                    self.place(id),
                );
                match kind {
                    DutyKind::HoldsOnEntry => format!("{invariant} holds on entering {place}"),
                    _ => format!("{invariant} is kept by a pass of {place}"),
                }
            }
            (Claim::Decreases(id), _) => match self
                .certificate
                .loops
                .get(&id)
                .filter(|it| !it.decreases.is_empty())
            {
                Some(claims) => format!(
                    "{} falls in a pass of {}",
                    scope.write_list(&claims.decreases),
                    self.place(id)
                ),
                None => format!("{} ends", self.place(id)),
            },
            (Claim::Contract(id), DutyKind::CallHalts) => {
                format!("each call in {} halts", self.routine(id))
            }
            (Claim::Contract(id), _) => format!(
                "{} ends only where it is said to, and with the value said",
                self.routine(id)
            ),
            (Claim::Conclusion, DutyKind::HaltTogether) => {
                "both programs halt on the same inputs".to_owned()
            }
            (Claim::Conclusion, _) => "both programs end with the same value".to_owned(),
        }
    }

    fn place(&self, LoopId(RoutineId(side, function), header): LoopId) -> String {
        format!(
            "{} in {}",
            self.theorem.program(side).describe_loop(function, header),
            self.names[side as usize]
        )
    }

    fn routine(&self, id: RoutineId) -> String {
        match self.names[id.0 as usize] {
            name if id == self.theorem.main(id.0) => name.to_owned(),
            name => format!("{} in {name}", self.theorem.routine(id).signature.name),
        }
    }

    fn lemmas(&self) -> impl Iterator<Item = &'static kernel::lemmas::Lemma> {
        let cited: BTreeSet<_> = self
            .certificate
            .uses
            .values()
            .flatten()
            .map(|it| it.name)
            .collect();
        LEMMAS
            .iter()
            .filter(move |lemma| cited.contains(lemma.name))
    }

    fn write_loop(&self, f: &mut fmt::Formatter<'_>, id: LoopId) -> fmt::Result {
        let (claims, scope) = (
            &self.certificate.loops[&id],
            self.certificate
                .scope_of(self.theorem, Claim::Decreases(id)),
        );
        let place = self.theorem.program(id.0.0).describe_loop(id.0.1, id.1);
        if !claims.invariants.is_empty() {
            writeln!(f, "  Whenever {place} is reached:")?;
            claims
                .invariants
                .iter()
                .try_for_each(|it| writeln!(f, "    {}", scope.write(it)))?;
            writeln!(f, "  This holds on entry, and each pass keeps it.")?;
        }
        let subject = if claims.invariants.is_empty() {
            format!("T{}", place.trim_start_matches('t'))
        } else {
            "It".to_owned()
        };
        match (
            &self.theorem.routine(id.0).graph[id.1].op,
            &claims.decreases[..],
        ) {
            (Op::LoopTest { counter }, _) => {
                let counter = Math::from(Symbol::Now(*counter));
                let is_shown = claims
                    .invariants
                    .iter()
                    .flat_map(Math::parts)
                    .any(|it| *it == counter);
                let aside = if is_shown {
                    format!("; {} is the number of passes left", scope.write(&counter))
                } else {
                    String::new()
                };
                writeln!(
                    f,
                    "  {subject} ends, since its count is fixed on entry{aside}."
                )
            }
            (_, []) => writeln!(f, "  {subject} never comes round a second time."),
            (_, [rank]) => writeln!(
                f,
                "  {subject} ends, since {} falls in every pass.",
                scope.write(rank)
            ),
            (_, ranks) => writeln!(
                f,
                "  {subject} ends, since ({}) falls in every pass, in dictionary order.",
                scope.write_list(ranks)
            ),
        }
    }

    fn write_legend(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let loops = self
            .certificate
            .loops
            .values()
            .flat_map(|it| it.invariants.iter().chain(&it.decreases));
        let claims: Vec<_> = loops
            .chain(
                self.certificate
                    .contracts
                    .values()
                    .filter_map(|it| it.computes.as_ref()),
            )
            .collect();
        let has = |is_it: fn(&Symbol) -> bool| claims.iter().flat_map(|it| it.symbols()).any(is_it);
        let meanings = [
            (
                has(|it| matches!(it, Symbol::Argument(_))),
                "old(X) is the input X",
            ),
            (
                has(|it| matches!(it, Symbol::Entry(_))),
                "entry(V) is V when the loop was entered",
            ),
            (
                has(|it| *it == Symbol::Pass),
                "pass is the number of passes so far",
            ),
        ];
        let meanings: Vec<_> = meanings
            .iter()
            .filter(|(is_used, _)| *is_used)
            .map(|(_, meaning)| *meaning)
            .collect();
        if !meanings.is_empty() {
            writeln!(f, "Here {}.", meanings.join("; "))?;
        }
        let definitions = &self.certificate.definitions;
        for (index, definition) in definitions.iter().enumerate() {
            let mut parts = claims
                .iter()
                .copied()
                .chain(definitions[index + 1..].iter().map(|it| &it.value))
                .flat_map(Math::parts);
            if parts.any(|it| *it.head() == Head::Call(Function::Defined(index))) {
                let parameters = definition.parameters();
                let value = Scope::of_parameters(&parameters)
                    .knowing(definitions)
                    .write(&definition.value);
                writeln!(
                    f,
                    "Let {}({}) = {value}.",
                    definition.name,
                    parameters.join(", ")
                )?;
            }
        }
        Ok(())
    }
}

impl Display for ProofText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let certificate = self.certificate;
        self.write_legend(f)?;
        let routines: BTreeSet<_> = certificate
            .contracts
            .keys()
            .copied()
            .chain(certificate.loops.keys().map(|id| id.0))
            .collect();
        for &id in &routines {
            writeln!(f, "\n{}", self.routine(id))?;
            let loops: Vec<_> = certificate.loops.keys().filter(|it| it.0 == id).collect();
            loops.iter().try_for_each(|&&id| self.write_loop(f, id))?;
            if let Some(value) = certificate
                .contracts
                .get(&id)
                .and_then(|it| it.computes.as_ref())
            {
                let lead = if loops.is_empty() {
                    "By its text"
                } else {
                    "So"
                };
                writeln!(
                    f,
                    "  {lead} it computes {}.",
                    certificate
                        .scope_of(self.theorem, Claim::Contract(id))
                        .write(value)
                )?;
            }
        }
        let has_formula = |side| certificate.contracts.contains_key(&self.theorem.main(side));
        let ending = match Side::BOTH.map(has_formula) {
            _ if certificate.loops.is_empty() => {
                "On every path the two results are equal.".to_owned()
            }
            [true, false] => format!(
                "At the end of {}, what holds there gives that same value.",
                self.names[1]
            ),
            [false, true] => format!(
                "At the end of {}, what holds there gives that same value.",
                self.names[0]
            ),
            _ => "When both have ended, what holds there makes the two results equal.".to_owned(),
        };
        writeln!(f, "\n{ending}")?;
        for (place, lemma) in self.lemmas().enumerate() {
            let heading = if place == 0 {
                "The steps use these facts about all naturals:\n"
            } else {
                ""
            };
            writeln!(f, "{heading}  {}", lemma.text)?;
        }
        Ok(())
    }
}
