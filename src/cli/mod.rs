//! The command line. No Redis rules live here.

mod inspect;
mod machine;
mod run;
mod serve;

use std::process::ExitCode;

use clap::Parser;

/// A Redis made of glass.
#[derive(Parser)]
#[command(name = "durascope", version)]
enum Command {
    /// Play a scenario and print its replies
    Run(run::Args),
    /// Speak RESP2 on loopback, for redis-cli and client libraries
    Serve(serve::Args),
    Inspect(inspect::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    match Command::parse() {
        Command::Run(args) => run::run(&args),
        Command::Serve(args) => serve::run(&args),
        Command::Inspect(args) => inspect::run(args),
    }
}
