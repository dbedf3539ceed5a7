//! The command line: arguments, files and reports. No other module does I/O.

mod archive;
mod backstop;
mod child;
mod command;
mod corpus;
mod disk;
mod error;
mod flags;
mod load;
mod memory;
mod output;
mod process;
mod replay;
mod save;
mod sheet_file;
mod status;

mod census;
mod check;
mod classes;
mod construct;
mod demo;
mod encode;
mod explain;
mod grade;
mod graph;
mod link;
mod manual;
mod run;
mod serve;
mod test;
mod together;
mod translate;
mod verify;
mod worker;

pub use memory::Allocator;
pub use process::run_command_line;

use error::{Error, Result};
use flags::{ReadFlags, TimeoutFlag};
use status::Status;
