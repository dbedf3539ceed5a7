//! What the process tells its caller.

/// An exit status. Scripts rely on the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// A value, `equivalent` or `agree`, or the thing asked for.
    Success = 0,
    /// A proved no: `different`, `undefined`, or no such translation exists.
    No = 1,
    /// Bad usage or bad input.
    BadInput = 2,
    /// A limit was reached before there was an answer.
    Unknown = 3,
}

/// Ends the process from any thread. Whoever writes output has flushed it.
///
/// `process::exit` would run Z3's static destructors under a solver thread that overran its
/// deadline and was abandoned, which can crash or block.
pub(super) fn exit_at_once(status: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status) }
}
