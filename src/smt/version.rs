//! Which Z3 is linked in, and whether its answers may be used.

use std::fmt;

const OLDEST_SUPPORTED: [u32; 3] = [4, 13, 3];
const ABSENT: Version = Version([0; 3]);

/// The Z3 library that this process loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Version([u32; 3]);

#[cfg(feature = "z3")]
pub(crate) fn version() -> Version {
    Version::parse(z3::full_version())
}

#[cfg(target_arch = "wasm32")]
pub(crate) fn version() -> Version {
    Version([0, 1, 2].map(|place| super::host::solver_version(place)))
}

#[cfg(not(any(feature = "z3", target_arch = "wasm32")))]
pub(crate) fn version() -> Version {
    ABSENT
}

impl Version {
    /// An unsupported Z3 is never asked anything, so every question for it is answered `Unknown`.
    pub fn is_supported(self) -> bool {
        self.0 >= OLDEST_SUPPORTED
    }

    /// What to tell the user about an unsupported Z3.
    pub fn complaint(self) -> Option<String> {
        if self == ABSENT {
            return Some("there is no Z3 to ask, so fewer things can be proved".to_owned());
        }
        let oldest = Self(OLDEST_SUPPORTED);
        (!self.is_supported()).then(|| {
            format!(
                "{self} is older than the supported {oldest} and is not used, so fewer things \
                 can be proved"
            )
        })
    }

    pub(super) fn parse(text: &str) -> Self {
        let dotted = text.split_whitespace().find(|word| word.contains('.'));
        let mut numbers = dotted.unwrap_or_default().split('.');
        Self([(); 3].map(|()| numbers.next().and_then(|n| n.parse().ok()).unwrap_or(0)))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch] = self.0;
        write!(f, "Z3 {major}.{minor}.{patch}")
    }
}
