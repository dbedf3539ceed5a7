//! The command line: arguments, files and reports. No other module does I/O.

mod command;
mod corpus;
mod disk;
mod error;
mod flags;
mod load;
mod output;
mod process;
mod save;
mod status;

mod check;
mod demo;
mod explain;
mod manual;
mod translate;

mod run;
mod trace;

pub use process::run_command_line;

use error::{Error, Result};
use flags::{ReadFlags, TimeoutFlag};
use status::Status;
