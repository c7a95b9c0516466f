//! `durascope run`: plays a scenario and prints its replies as redis-cli would.

use std::{
    borrow::Cow,
    cell::Cell,
    fs,
    io::{self, Read},
    path::PathBuf,
};

use super::{
    machine::{Machine, real_time_ms},
    terminal::Terminal,
};
use durascope::{
    Options,
    internal::{Playback, Told, text},
};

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
    let scenario = read(args, terminal)?;
    let mut playback = Playback::parse(&scenario).map_err(|error| error.to_string())?;

    // A real file's deadlines are judged to the millisecond.
    let start = if args.machine.from.is_some() { Options::start_time_ms } else { Options::start_about };
    let mut options = playback.take_header(start(Options::new(), real_time_ms()));
    if let Some(clock) = args.clock {
        options = options.start_time_ms(clock);
    }
    let mut lab = args.machine.lab(options)?;
    let out = args.machine.out_folder(&lab)?;

    let mut status = 0;
    playback.play(&mut lab, args.trace, |told| match told {
        Told::Reply(reply) => terminal.print(reply),
        Told::Trace(line) | Told::Advice(line) => terminal.remark(line),
        Told::Error(error) => {
            terminal.remark(format_args!("error: {error}"));
            status = 1;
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

fn read(args: &Args, terminal: &mut Terminal) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = match args.scenario.as_os_str() == "-" {
        true => io::stdin().read_to_end(&mut bytes),
        false => fs::File::open(&args.scenario).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|error| format!("cannot read {}: {error}", args.scenario.display()))?;
    if let [b'R', b'E', b'D', b'I', b'S', b'0', ..] | [b'*', b'1'..=b'9', b'\r', b'\n', b'$', ..] = bytes[..] {
        return Err("this is an RDB or an AOF, not a scenario; load its directory with --from, or use inspect".into());
    }
    let is_gbk = Cell::new(false);
    let gbk = |bytes: &[u8]| {
        is_gbk.set(true);
        encoding_rs::GBK.decode_without_bom_handling_and_without_replacement(bytes).map(Cow::into_owned)
    };
    let scenario = text::decode(&bytes, gbk).map_err(|error| error.to_string())?;
    if is_gbk.get() {
        terminal.remark("note: the scenario is not UTF-8, so it is read as GBK and its text is stored as UTF-8");
    }
    Ok(scenario)
}
