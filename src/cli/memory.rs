//! Fits the process into the address space that it may have, and notices when that runs out.

use std::alloc::{GlobalAlloc, Layout, System};
use std::num::NonZero;
use std::{env, panic, ptr, thread};

use super::backstop::out_of_memory;

/// Dropping a deeply nested program recurses as deep as it nests. Unused stack costs nothing but
/// address space.
const MAIN_STACK_BYTES: usize = 512 << 20;
const POOL_STACK_BYTES: usize = 64 << 20;
const SMALLEST_STACK_BYTES: usize = 8 << 20;

/// Under a limit on address space, the main stack, the pool's stacks and malloc's arenas may each
/// reserve one part in this many.
const RESERVED_PARTS: usize = 32;

/// What glibc reserves for each arena of malloc, of which it makes up to eight for each core.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
const ARENA_BYTES: usize = 64 << 20;

/// Memory has run out if not even this much is left, which is the largest stack of a helper thread.
const LAST_BYTES: usize = 64 << 20;

/// How the standard library, rayon and stacker say that they got no thread or stack.
const SHORTAGES: [&str; 4] = [
    "failed to spawn thread",
    "thread pool has not been initialized",
    "failed to allocate stack",
    "mprotect/mmap failed",
];

/// The system's allocator, except that the command exits with `unknown` where Rust would abort.
pub struct Allocator;

// SAFETY: every call is passed on to `System` as it is.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        out_of_memory();
    }
    block
}

/// To be called before there is a second thread.
pub(super) fn prepare() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Ok(arenas) = libc::c_int::try_from(reservable() / ARENA_BYTES) {
        // SAFETY: `mallopt` has no preconditions.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1 + arenas) };
    }
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let message = panic.to_string();
        if SHORTAGES.iter().any(|words| message.contains(words)) || is_exhausted() {
            out_of_memory();
        }
        usual(panic);
    }));
    // Z3 aborts when it gets no memory or no thread for its timer.
    extern "C" fn on_abort(_: libc::c_int) {
        if is_exhausted() {
            out_of_memory();
        }
    }
    // SAFETY: if the handler returns, `abort` goes on to end the process.
    unsafe { libc::signal(libc::SIGABRT, on_abort as *const () as libc::sighandler_t) };
}

pub(super) fn main_stack_bytes() -> usize {
    reservable().clamp(SMALLEST_STACK_BYTES, MAIN_STACK_BYTES)
}

/// Starts rayon's pool. Threads beyond the cores would only make each run miss its own deadline.
pub(super) fn start_pool() {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let asked = env::var("RAYON_NUM_THREADS").ok();
    let asked = asked.and_then(|text| text.parse::<NonZero<usize>>().ok());
    let threads = asked.map_or(cores, NonZero::get).min(cores);
    let threads = threads.min(reservable() / SMALLEST_STACK_BYTES).max(1);
    let stack = (reservable() / threads).clamp(SMALLEST_STACK_BYTES, POOL_STACK_BYTES);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    // A failure shows when the pool is first needed, and many commands never need it.
    let _ = pool.stack_size(stack).build_global();
}

fn reservable() -> usize {
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit {
            rlim_cur: libc::RLIM_INFINITY,
            rlim_max: libc::RLIM_INFINITY,
        };
        // SAFETY: `getrlimit` only fills in the structure.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
    });
    limits[0].min(limits[1]) / RESERVED_PARTS
}

fn is_exhausted() -> bool {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: this asks for a new mapping, and gives back only that.
    unsafe {
        let block = libc::mmap(ptr::null_mut(), LAST_BYTES, access, kind, -1, 0);
        if block != libc::MAP_FAILED {
            libc::munmap(block, LAST_BYTES);
        }
        block == libc::MAP_FAILED
    }
}
