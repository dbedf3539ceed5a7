//! How the process starts and ends.

use std::io::{self, Write};
use std::{panic, thread};

use clap::Parser;
use clap::error::ContextKind;
use tracing_subscriber::fmt::time::Uptime;

use super::command::CommandLine;
use super::status::exit_at_once;
use super::{Error, Result, Status, backstop, memory, output};

/// Rust's own status for a panic, which no script can mistake for an answer.
const PANICKED: i32 = 101;

/// Does what the process's arguments ask for, and exits.
pub fn run_command_line() -> ! {
    memory::prepare();
    let thread = thread::Builder::new().stack_size(memory::main_stack_bytes());
    match thread.spawn(run_and_exit) {
        Ok(_) => backstop::keep_watch(),
        // With no thread to spare, only the library's own deadlines hold.
        Err(_) => run_and_exit(),
    }
}

fn run_and_exit() -> ! {
    let status = panic::catch_unwind(|| {
        let result = run();
        backstop::stop();
        result.unwrap_or_else(output::failure) as i32
    });
    exit_at_once(status.unwrap_or_else(|_| {
        output::error("this is a bug in simeq; please report it with the files you used");
        PANICKED
    }))
}

fn run() -> Result<Status> {
    let CommandLine { command, verbose } = match CommandLine::try_parse() {
        Ok(line) => line,
        Err(usage) if usage.use_stderr() => match meant_instead(&usage) {
            Some(pointer) => return Err(Error::bad_input(pointer)),
            None => usage.exit(),
        },
        Err(help) => {
            let printed = help.print().and_then(|()| io::stdout().flush());
            return printed.map(|()| Status::Success).map_err(Error::from);
        }
    };
    if verbose {
        let log = tracing_subscriber::fmt().with_writer(io::stderr);
        log.with_timer(Uptime::default())
            .with_level(false)
            .with_target(false)
            .init();
    }
    memory::start_pool();
    command.run()
}

/// Words that people try as commands, and what does the job.
fn meant_instead(usage: &clap::Error) -> Option<String> {
    const POINTERS: [(&[&str], &str); 4] = [
        (&["trace", "step", "debug"], "simeq run FILE INPUTS --trace"),
        (&["unfold"], "simeq run FILE INPUTS --unfold"),
        (&["compare", "diff", "equiv"], "simeq check A B"),
        (&["expand", "convert"], "simeq translate FILE --to LANGUAGE"),
    ];
    let word = usage.get(ContextKind::InvalidSubcommand)?.to_string();
    let (_, command) = POINTERS.iter().find(|row| row.0.contains(&&*word))?;
    Some(format!("there is no command `{word}`; use `{command}`"))
}
