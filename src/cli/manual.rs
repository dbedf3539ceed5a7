//! `simeq completions` and `simeq man`.

use std::fs;
use std::path::PathBuf;

use clap_complete::Shell;

use super::{Error, Result, Status, output};

/// Print a shell's completion script
#[derive(Debug, clap::Args)]
pub(super) struct CompletionsArgs {
    /// The shell that will read the script
    shell: Shell,
}

/// Print the man page
#[derive(Debug, clap::Args)]
pub(super) struct ManArgs {
    /// Write a page for every command into this folder instead
    #[arg(long, value_name = "DIR")]
    into: Option<PathBuf>,
}

impl CompletionsArgs {
    pub fn run(self, mut command: clap::Command) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "simeq", &mut script);
        output::print(String::from_utf8_lossy(&script))?;
        Ok(Status::Success)
    }
}

impl ManArgs {
    pub fn run(self, mut command: clap::Command) -> Result<Status> {
        command = command.disable_help_subcommand(true);
        match self.into {
            Some(folder) => fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(command, &folder))
                .map_err(|error| Error::file("write to", &folder, &error))?,
            None => {
                let mut page = Vec::new();
                clap_mangen::Man::new(command).render(&mut page)?;
                output::print(String::from_utf8_lossy(&page))?;
            }
        }
        Ok(Status::Success)
    }
}
