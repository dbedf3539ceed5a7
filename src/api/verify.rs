//! The verdict on a certificate that is handed in, and its conditions in words.

use std::collections::BTreeSet;

use super::CheckOptions;
use crate::check::{self, Admitted};
use crate::error::{Error, Result};
use crate::ir::{Program, lower};
use crate::kernel::lemmas::{LEMMAS, Lemma};
use crate::kernel::{
    self, Certificate, Claim, Condition, Duty, DutyKind, LoopId, Rejection, RoutineId, Theorem,
    Unread,
};
use crate::limit::Deadline;

/// The share of the time left that goes to finding an input which the premise admits.
const ADMISSION_SHARE: f64 = 0.5;

/// A certificate with its programs, and what to call them.
pub(super) struct Named<'a> {
    pub theorem: Theorem<'a>,
    pub certificate: &'a Certificate,
    pub names: [&'a str; 2],
}

/// What became of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verification {
    /// The programs compute the same partial function.
    #[non_exhaustive]
    Accepted {
        /// How many conditions the solver confirmed.
        conditions: usize,
        /// The names of the lemmas that it cites.
        lemmas: Vec<&'static str>,
    },
    /// The certificate does not prove that, for this reason.
    Refused(String),
    /// This limit was reached first, or no input is known to meet the assumption.
    Unknown(String),
}

/// Checks a certificate that two programs are equivalent, and searches for nothing. Of the options,
/// only the arity, the timeout, `assume` and `where_defined` matter.
///
/// # Errors
///
/// If the text is not a certificate.
///
/// ```
/// use simeq::{CheckOptions, Program, Verification};
///
/// let looped: Program = "LOOP X1\n Y <- Y + X2\n END".parse()?;
/// let product: Program = "Y <- X1 * X2".parse()?;
/// let mut options = CheckOptions::default();
/// options.certificate = true;
/// # options.timeout *= 60;
/// if let Some(text) = simeq::check(&looped, &product, &options).certificate {
///     let verification = simeq::verify(&looped, &product, &text, &options)?;
///     assert!(matches!(verification, Verification::Accepted { .. }));
/// }
/// # Ok::<(), simeq::Error>(())
/// ```
pub fn verify(
    left: &Program,
    right: &Program,
    certificate: &str,
    options: &CheckOptions,
) -> Result<Verification> {
    let (left, right) = (lower(left), lower(right));
    let asked = options.between([&left, &right]);
    let theorem = Theorem::new([&left, &right], asked.arity, &asked.premise);
    let names = ["the first program", "the second program"];
    verify_graphs(
        theorem,
        names,
        certificate,
        None,
        &Deadline::after(options.timeout),
    )
}

/// Checks the text of a certificate. Each condition is also given to `emit`, as a whole script.
pub(crate) fn verify_graphs(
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
    let words = Named {
        theorem,
        certificate: &certificate,
        names,
    };
    let confirmed =
        kernel::conditions(theorem, &certificate, deadline).and_then(|mut conditions| {
            let confirmed = kernel::confirm(&mut conditions, deadline);
            if let Some(scripts) = emit {
                scripts.extend(conditions.iter().map(|it| words.script(it)));
            }
            confirmed.map(|()| conditions.len())
        });
    Ok(match confirmed {
        Ok(conditions) => {
            let admitted = Admitted::find(
                theorem,
                &check::CheckOptions::default(),
                &deadline.share(ADMISSION_SHARE),
            );
            let lemmas = words.lemmas().map(|it| it.name).collect();
            let objection = admitted.objection(theorem.premise, None);
            objection.map_or(
                Verification::Accepted { conditions, lemmas },
                Verification::Unknown,
            )
        }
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

impl Named<'_> {
    fn script(&self, condition: &Condition) -> String {
        let comment = self.duty(&condition.duty).replace(char::is_control, " ");
        format!("; Unsatisfiable if {comment}\n{}", condition.smtlib())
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

    pub fn routine(&self, id: RoutineId) -> String {
        match self.names[id.0 as usize] {
            name if id == self.theorem.main(id.0) => name.to_owned(),
            name => format!("{} in {name}", self.theorem.routine(id).signature.name),
        }
    }

    pub fn lemmas(&self) -> impl Iterator<Item = &'static Lemma> {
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
}
