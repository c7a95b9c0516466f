//! `durascope run`: plays a scenario and prints its replies as redis-cli would.

use std::path::PathBuf;

use super::{
    FAILURE, SUCCESS,
    machine::{Machine, real_time_ms},
    terminal::Terminal,
    text_file,
};
use durascope::{
    Options,
    internal::{Playback, Told},
};

/// The options of `durascope run`.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: Machine,
    /// The time at the start, in Unix milliseconds [default: now]
    #[arg(long, value_name = "MS")]
    clock: Option<u64>,
    /// Print every step and log line on standard error
    #[arg(long)]
    trace: bool,
    /// Print a checksum of the final state on standard error
    #[arg(long)]
    fingerprint: bool,
    /// A text file, or - for standard input
    scenario: PathBuf,
}

/// Returns the exit status. It is 1 if any line failed, after running the others and writing the files.
pub fn run(args: &Args, terminal: &mut Terminal) -> Result<u8, String> {
    let scenario = text_file::read(&args.scenario, terminal)?;
    let mut playback = Playback::parse(&scenario).map_err(|error| error.to_string())?;
    let options = options(args, &mut playback);
    let mut lab = args.machine.lab(options, terminal)?;
    let out = args.machine.out_folder(&lab)?;

    let mut status = SUCCESS;
    playback.play(&mut lab, args.trace, |told| match told {
        Told::Reply(reply) => terminal.print(reply),
        Told::Trace(line) | Told::Advice(line) => terminal.remark(line),
        Told::Error(error) => {
            terminal.remark(format_args!("error: {error}"));
            status = FAILURE;
        }
    });
    if args.fingerprint {
        terminal.remark(format_args!("fingerprint: {:016x}", lab.fingerprint()));
    }
    if let Some(mut out) = out {
        if lab.child().is_some() {
            terminal.remark("note: a child is still at work; end the scenario with a .wait to get its file");
        }
        out.finish(&lab, terminal)?;
    }
    Ok(status)
}

/// The lab's options: the real time, unless the scenario's header or `--clock` gives another.
fn options(args: &Args, playback: &mut Playback) -> Options {
    let defaults = if args.machine.has_real_files() {
        // A real file's deadlines are judged to the millisecond.
        Options::new().start_time_ms(real_time_ms())
    } else {
        Options::new().start_about(real_time_ms())
    };
    let options = playback.take_header(defaults);
    match args.clock {
        Some(clock) => options.start_time_ms(clock),
        None => options,
    }
}
