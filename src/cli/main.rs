//! The command line, which uses the engine from outside. No Redis rules live here.
#![deny(clippy::print_stdout, clippy::print_stderr, reason = "the print macros panic on a closed pipe; use `Terminal`")]

mod inspect;
mod machine;
mod out;
mod run;
mod serve;
mod terminal;
mod text_file;

use std::process::ExitCode;

use clap::Parser;

use self::terminal::Terminal;

/// The exit statuses of every command but `inspect`, which has its own.
const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;

/// A Redis made of glass.
#[derive(Parser)]
#[command(name = "durascope", version)]
enum Command {
    /// Play a scenario and print its replies
    Run(run::Args),
    /// Speak RESP2 on loopback, for redis-cli and client libraries
    Serve(serve::Args),
    // Its help is the doc comment of its arguments.
    Inspect(inspect::Args),
}

/// Runs the command that the process's arguments name.
fn main() -> ExitCode {
    let mut terminal = Terminal::new();
    let status = match Command::try_parse() {
        Ok(Command::Run(args)) => exit_status(run::run(&args, &mut terminal), &mut terminal),
        Ok(Command::Serve(args)) => exit_status(serve::run(&args, &mut terminal), &mut terminal),
        Ok(Command::Inspect(args)) => inspect::run(&args, &mut terminal),
        Err(wrong_usage) if wrong_usage.use_stderr() => wrong_usage.exit(),
        // Left to itself, clap would exit with 0 even if the help or the version could not be written.
        Err(help) => {
            terminal.print_with(|_| help.print());
            exit_status(Ok(SUCCESS), &mut terminal)
        }
    };
    ExitCode::from(status)
}

/// The status that a command asked for, or [`FAILURE`] if it failed or its output was lost.
fn exit_status(outcome: Result<u8, String>, terminal: &mut Terminal) -> u8 {
    match outcome {
        Ok(_) if terminal.has_lost_output() => FAILURE,
        Ok(status) => status,
        Err(message) => {
            terminal.remark(format_args!("error: {message}"));
            FAILURE
        }
    }
}
