//! What goes down with each question: its clock, the work done, and the source of fresh symbols.
//!
//! Terms are built by operators, which take no further argument, so a context is entered on a
//! thread instead of being passed along. Each question starts a new one, and so its answer does
//! not depend on other threads or on earlier questions. A term with a fresh symbol in it must stay
//! within the context that made it.

use std::cell::{Cell, RefCell};

use crate::limit::Deadline;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
    static SYMBOLS: Cell<u64> = const { Cell::new(0) };
    static CLOCK: RefCell<Option<Deadline>> = const { RefCell::new(None) };
}

/// A context that no thread is in. The default has no clock.
#[derive(Debug, Default)]
pub(crate) struct Context {
    clock: Option<Deadline>,
    work: u64,
    symbols: u64,
}

/// An allowance of symbolic work, which unlike time is the same on every machine and under any
/// load. A unit is one summand built or one inequality derived.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    until: u64,
}

impl Context {
    /// Works on one question, in a context of its own.
    pub fn ask<T>(deadline: &Deadline, work: impl FnOnce() -> T) -> T {
        let clock = Some(deadline.clone());
        Self {
            clock,
            ..Self::default()
        }
        .enter(work)
    }

    /// Goes on where this context was left, on whichever thread.
    pub fn enter<T>(&mut self, work: impl FnOnce() -> T) -> T {
        struct Entered<'a>(&'a mut Context);
        impl Drop for Entered<'_> {
            fn drop(&mut self) {
                self.0.swap_with_current();
            }
        }
        self.swap_with_current();
        let _entered = Entered(self);
        work()
    }

    fn swap_with_current(&mut self) {
        self.clock = CLOCK.replace(self.clock.take());
        self.work = WORK.replace(self.work);
        self.symbols = SYMBOLS.replace(self.symbols);
    }
}

impl Effort {
    pub fn of(units: u64) -> Self {
        Self {
            until: WORK.get().saturating_add(units),
        }
    }

    /// An allowance of half of what is left of this one.
    pub fn half(self) -> Self {
        Self::of(self.until.saturating_sub(WORK.get()) / 2)
    }

    /// No allowance outlasts the question's clock.
    pub fn is_spent(self) -> bool {
        WORK.get() >= self.until || is_out_of_time()
    }
}

/// Does part of a question's work, for which the clock runs out at `deadline`.
pub(crate) fn until<T>(deadline: &Deadline, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Deadline>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CLOCK.set(self.0.take());
        }
    }
    if is_out_of_time() {
        return work();
    }
    let _restore = Restore(CLOCK.replace(Some(deadline.clone())));
    work()
}

pub(crate) fn is_out_of_time() -> bool {
    CLOCK.with_borrow(|clock| clock.as_ref().is_some_and(Deadline::passed))
}

pub(crate) fn spend(units: usize) {
    WORK.set(WORK.get() + units as u64);
}

/// A number that this context has not given before.
pub(crate) fn fresh_number() -> u64 {
    SYMBOLS.replace(SYMBOLS.get() + 1)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_question_is_untouched_by_those_before_it_and_inside_it() {
        let deadline = Deadline::after(Duration::MAX);
        let question = || {
            let (effort, first) = (Effort::of(10), fresh_number());
            Context::ask(&deadline, || (spend(100), fresh_number(), fresh_number()));
            (first, fresh_number(), effort.is_spent())
        };
        for _ in 0..2 {
            assert_eq!(Context::ask(&deadline, question), (0, 1, false));
        }
    }

    #[test]
    fn a_context_goes_on_where_it_was_left() {
        let mut context = Context::default();
        assert_eq!(context.enter(fresh_number), 0);
        let elsewhere = std::thread::spawn(move || context.enter(fresh_number));
        assert_eq!(elsewhere.join().unwrap(), 1);
    }

    #[test]
    fn a_part_of_a_question_has_its_own_clock() {
        let [now, never] = [Duration::ZERO, Duration::MAX].map(Deadline::after);
        let part = |deadline| (until(deadline, is_out_of_time), is_out_of_time());
        assert_eq!(Context::ask(&never, || part(&now)), (true, false));
        assert_eq!(Context::ask(&now, || part(&never)), (true, true));
    }

    #[test]
    fn effort_ends_with_the_clock() {
        let is_spent = || Effort::of(10).is_spent();
        assert!(Context::ask(&Deadline::after(Duration::ZERO), is_spent));
        assert!(!is_spent());
    }
}
