//! The resources that work may use, and what is returned when one runs out.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) use std::time::Instant;

#[cfg(target_arch = "wasm32")]
pub(crate) use hosted::Instant;

/// The largest number that simeq computes with, in bits: about five million decimal digits.
pub(crate) const MAX_NUMBER_BITS: u64 = 1 << 24;

/// The resource that ran out before there was an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The deadline passed.
    Time,
    /// The run took as many steps as it was allowed.
    Steps,
    /// A value outgrew the largest number that simeq holds.
    NumberSize,
    /// A formula or a generated program grew too large.
    Size,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time => f.write_str("the time limit was reached (raise it with --timeout)"),
            Self::Steps => f.write_str("the step limit was reached (raise it with --max-steps)"),
            Self::NumberSize => {
                write!(
                    f,
                    "a number outgrew the size limit of {MAX_NUMBER_BITS} bits"
                )
            }
            Self::Size => f.write_str("the expansion outgrew the size limit"),
        }
    }
}

/// When work has to stop: at a point in time, or earlier if it is cancelled.
#[derive(Clone, Debug)]
pub(crate) struct Deadline {
    at: Instant,
    /// One flag for this deadline and one for each that it was made from.
    cancelled: Vec<Arc<AtomicBool>>,
}

impl Deadline {
    pub fn after(time: Duration) -> Self {
        // `Instant` overflows on absurd timeouts.
        const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);
        Self {
            at: Instant::now() + time.min(CENTURY),
            cancelled: vec![Arc::default()],
        }
    }

    /// A deadline `time` from now that also ends with this one. Cancelling it leaves this one be.
    pub fn within(&self, time: Duration) -> Self {
        let mut inner = Self::after(time);
        inner.at = inner.at.min(self.at);
        inner.cancelled.extend(self.cancelled.iter().cloned());
        inner
    }

    /// A deadline after `fraction` of the time that is left.
    pub fn share(&self, fraction: f64) -> Self {
        self.within(self.remaining().mul_f64(fraction))
    }

    pub fn cancel(&self) {
        self.cancelled[0].store(true, Ordering::Relaxed);
    }

    pub fn remaining(&self) -> Duration {
        if self
            .cancelled
            .iter()
            .any(|flag| flag.load(Ordering::Relaxed))
        {
            return Duration::ZERO;
        }
        self.at.saturating_duration_since(Instant::now())
    }

    pub fn passed(&self) -> bool {
        self.remaining().is_zero()
    }

    /// Runs one strategy until this deadline, and logs the time that it had and why it stopped.
    /// `answer` says what it found, if it found anything.
    pub fn attempt<T>(
        &self,
        strategy: &str,
        work: impl FnOnce(&Self) -> T,
        answer: impl FnOnce(&T) -> Option<&'static str>,
    ) -> T {
        let (start, given) = (Instant::now(), self.remaining());
        let result = work(self);
        tracing::info!(
            "{strategy}: {} after {:.3} s of {:.3} s",
            answer(&result).unwrap_or_else(|| self.reason_to_stop()),
            start.elapsed().as_secs_f64(),
            given.as_secs_f64(),
        );
        result
    }

    fn reason_to_stop(&self) -> &'static str {
        match (Instant::now() >= self.at, self.passed()) {
            (true, _) => "ran out of time",
            (false, true) => "was no longer needed",
            (false, false) => "had nothing more to try",
        }
    }

    pub fn check(&self) -> Result<(), Limit> {
        if self.passed() {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }
}

/// Runs one level of a recursion whose depth follows the input, growing the stack if need be.
#[cfg(not(target_arch = "wasm32"))]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 8 * 1024 * 1024, work)
}

/// WebAssembly's stack cannot grow. Where it runs out, the host starts the module again.
#[cfg(target_arch = "wasm32")]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// WebAssembly has no clock but its host's.
#[cfg(target_arch = "wasm32")]
mod hosted {
    use std::time::Duration;

    #[link(wasm_import_module = "simeq")]
    unsafe extern "C" {
        safe fn milliseconds() -> f64;
    }

    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Instant(Duration);

    impl Instant {
        pub fn now() -> Self {
            Self(Duration::from_nanos((milliseconds() * 1e6) as u64))
        }

        pub fn elapsed(self) -> Duration {
            Self::now().saturating_duration_since(self)
        }

        pub fn saturating_duration_since(self, earlier: Self) -> Duration {
            self.0.saturating_sub(earlier.0)
        }
    }

    impl std::ops::Add<Duration> for Instant {
        type Output = Self;

        fn add(self, time: Duration) -> Self {
            Self(self.0 + time)
        }
    }
}
