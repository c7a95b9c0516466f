//! `durascope run`: plays a scenario and prints its replies as redis-cli would.

use std::{
    fs,
    io::{self, BufWriter, Read, Write},
    path::PathBuf,
    process::ExitCode,
};

use super::machine::{Machine, real_time_ms};
use crate::{
    Error, Options,
    lab::{
        error::Cause,
        line::{HELP, Line},
        script::Script,
        text,
    },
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

/// Exits with 1 if any line failed, after running the others and writing the files.
pub fn run(args: &Args) -> ExitCode {
    match play(args) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn read(args: &Args) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = match args.scenario.as_os_str() == "-" {
        true => io::stdin().read_to_end(&mut bytes),
        false => fs::File::open(&args.scenario).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|error| format!("cannot read {}: {error}", args.scenario.display()))?;
    if let [b'R', b'E', b'D', b'I', b'S', b'0', ..] | [b'*', b'1'..=b'9', b'\r', b'\n', b'$', ..] = bytes[..] {
        return Err("this is an RDB or an AOF, not a scenario; load its directory with --from, or use inspect".into());
    }
    let gbk = |bytes: &[u8]| {
        let text = encoding_rs::GBK.decode_without_bom_handling_and_without_replacement(bytes)?;
        eprintln!("note: the scenario is not UTF-8, so it is read as GBK and its text is stored as UTF-8");
        Some(text.into_owned())
    };
    text::decode(&bytes, gbk).map_err(|error| error.to_string())
}

fn play(args: &Args) -> Result<bool, String> {
    let text = read(args)?;
    let (mut script, mut unreadable) = (Script::default(), Vec::<Error>::new());
    for (number, line) in text::lines(&text) {
        text::hint(line).into_iter().for_each(|hint| eprintln!("hint: line {number}: {hint}"));
        match Line::parse(line) {
            Ok(Some(Line::Help)) => HELP.iter().for_each(|(form, effect)| eprintln!("{form:<32} {effect}")),
            Ok(line) => line.into_iter().for_each(|line| script.push(Some(number), line)),
            Err(cause @ Cause::NewerVersion { .. }) => return Err(cause.at(Some(number)).to_string()),
            Err(cause) => unreadable.push(cause.at(Some(number))),
        }
    }
    let mut sound = unreadable.is_empty();
    unreadable.iter().for_each(|error| eprintln!("error: {error}"));

    // A real file's deadlines are judged to the millisecond.
    let start = if args.machine.from.is_some() { Options::start_time_ms } else { Options::start_about };
    let options = script.take_header(start(Options::new(), real_time_ms()));
    let start_time_ms = args.clock.unwrap_or(options.start_time_ms);
    let mut lab = args.machine.lab(options.start_time_ms(start_time_ms))?;
    // A reader that has gone away is no reason to lose the files, so failures to print are ignored.
    let mut stdout = BufWriter::new(io::stdout().lock());
    while !script.is_done() {
        let (events, log) = (lab.world.moments.total, lab.world.master.host.log.total);
        let result = lab.work(&mut script);
        if args.trace {
            let _ = stdout.flush();
            lab.world.moments.since(events).for_each(|moment| eprintln!("{}", moment.event));
            lab.world.master.host.log.since(log).for_each(|line| eprintln!("{line}"));
        }
        for (tag, reply) in script.replies.drain(..) {
            let exchange = tag.and_then(|tag| lab.world.console.exchanges.get(tag - 1));
            let _ = writeln!(
                stdout,
                "{}",
                exchange.and_then(|exchange| exchange.as_text(&reply)).unwrap_or_else(|| reply.to_string())
            );
        }
        if let Err(error) = result {
            let _ = stdout.flush();
            eprintln!("error: {error}");
            sound = false;
        }
    }
    if args.fingerprint {
        eprintln!("fingerprint: {:016x}", lab.fingerprint());
    }
    if args.machine.out.is_some() && lab.world.master.child.is_some() {
        eprintln!("note: a child is still at work; end the scenario with a .wait to get its file");
    }
    args.machine.copy_out(&lab)?;
    Ok(sound)
}
