//! Where the values of a program's oracles come from.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;

use super::Stop;
use crate::limit::Deadline;

/// Supplies every oracle of a program. The same question must always get the same answer.
pub(crate) trait Oracles: Send + Sync {
    fn ask(&self, name: &str, arguments: &[BigUint], deadline: &Deadline) -> Result<BigUint, Stop>;
}

/// An oracle's name and a list of arguments.
pub(crate) type OraclePoint = (String, Vec<BigUint>);

/// Oracles given by a finite table and one value for all other points. It notes what it is asked.
#[derive(Debug, Default)]
pub(crate) struct OracleTable {
    values: BTreeMap<OraclePoint, BigUint>,
    default: BigUint,
    asked: Mutex<BTreeMap<OraclePoint, BigUint>>,
}

impl OracleTable {
    pub fn new(values: BTreeMap<OraclePoint, BigUint>, default: BigUint) -> Self {
        Self {
            values,
            default,
            asked: Mutex::default(),
        }
    }

    /// Every point asked so far, with the answer that it got.
    pub fn asked(&self) -> BTreeMap<OraclePoint, BigUint> {
        let asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        asked.clone()
    }
}

impl Oracles for OracleTable {
    fn ask(&self, name: &str, arguments: &[BigUint], _: &Deadline) -> Result<BigUint, Stop> {
        let point = (name.to_owned(), arguments.to_vec());
        let value = self.values.get(&point).unwrap_or(&self.default);
        let mut asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        asked.insert(point, value.clone());
        Ok(value.clone())
    }
}
