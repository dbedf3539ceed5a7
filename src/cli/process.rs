//! How the process starts and ends.

use std::io;
use std::thread;

use clap::Parser;
use tracing_subscriber::fmt::time::Uptime;

use super::command::CommandLine;
use super::output;
use super::status::exit_at_once;

/// Dropping a deeply nested program recurses as deep as it nests. Unused stack costs nothing.
const MAIN_STACK_BYTES: usize = 512 << 20;
const POOL_STACK_BYTES: usize = 64 << 20;

/// Rust's own status for a panic, which no script can mistake for an answer.
const PANICKED: i32 = 101;

/// Does what the process's arguments ask for, and exits.
pub fn run_command_line() -> ! {
    let thread = thread::Builder::new().stack_size(MAIN_STACK_BYTES);
    let status = match thread.spawn(run) {
        Ok(work) => work.join().unwrap_or_else(|_| {
            output::error("this is a bug in simeq; please report it with the files you used");
            PANICKED
        }),
        // A tight `ulimit -v` leaves no room for the large stack.
        Err(_) => run(),
    };
    exit_at_once(status)
}

fn run() -> i32 {
    let CommandLine { command, verbose } = CommandLine::parse();
    if verbose {
        let log = tracing_subscriber::fmt().with_writer(io::stderr);
        log.with_timer(Uptime::default())
            .with_level(false)
            .with_target(false)
            .init();
    }
    // If this fails, rayon makes its default pool when one is first needed.
    let _ = rayon::ThreadPoolBuilder::new()
        .stack_size(POOL_STACK_BYTES)
        .build_global();
    command.run().unwrap_or_else(output::failure) as i32
}
