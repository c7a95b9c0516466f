//! The command line. No Redis rules live here.

mod inspect;

use std::process::ExitCode;

use clap::Parser;

/// A Redis made of glass.
#[derive(Parser)]
#[command(name = "durascope", version)]
enum Command {
    Inspect(inspect::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    match Command::parse() {
        Command::Inspect(args) => inspect::run(args),
    }
}
