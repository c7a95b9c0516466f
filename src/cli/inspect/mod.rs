//! `durascope inspect`: checks files and says what is in them, as `redis-check-rdb` and `redis-check-aof` do.
//!
//! The library does the judging. Here the files are read, and the findings are worded and printed. Unlike
//! `redis-check-aof --fix`, a repair never changes the original.

mod gather;
mod messages;
mod summary;

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use self::{gather::Gathered, messages::Messages};
use super::{out::real_file::Staged, terminal::Terminal};
use durascope::inspect::{File, Folder, Words, export};

/// The exit statuses: all is sound; something is not; we could not do what was asked.
const SOUND: u8 = 0;
const NOT_SOUND: u8 = 1;
const TROUBLE: u8 = 2;

/// Check an RDB, an AOF or a data directory, and say what is in it.
///
/// Exits 0 if it is sound, 1 if it is not, and 2 on wrong usage or if something cannot be read or written.
#[derive(clap::Args)]
pub struct Args {
    /// Print the findings and every field as JSON
    #[arg(long)]
    json: bool,
    /// Print the keys, their values and the commands as JSON
    #[arg(long, conflicts_with = "json")]
    values: bool,
    /// Write a repaired copy to this new file, if a repair is right
    #[arg(long, value_name = "COPY")]
    repair: Option<PathBuf>,
    /// A file, a manifest or a directory
    #[arg(value_name = "FILE|DIR")]
    path: PathBuf,
}

/// Why nothing could be said or repaired, and the exit status for it.
struct Failure {
    status: u8,
    reason: String,
}

/// Words a failure of the real file system at `path`.
fn unusable(path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure { status: TROUBLE, reason: format!("{}: {error}", path.display()) }
}

/// Returns the exit status.
pub fn run(args: &Args, terminal: &mut Terminal) -> u8 {
    let status = match inspect(args, terminal) {
        Ok(status) => status,
        Err(Failure { status, reason }) => {
            terminal.remark(format_args!("durascope: {reason}"));
            status
        }
    };
    // The other commands exit with 1 for this, which here would say that the file is damaged.
    if terminal.has_lost_output() { TROUBLE } else { status }
}

fn inspect(args: &Args, terminal: &mut Terminal) -> Result<u8, Failure> {
    let Gathered { files, asked_for } = gather::gather(&args.path)?;
    let folder = Folder::new(files);
    let messages = Messages::english();
    let words: Words = &|key, arguments| messages.word(key, arguments);

    if args.json {
        let is_shown = |file: &&File| asked_for.as_ref().is_none_or(|name| *name == file.name);
        let shown: Vec<&File> = folder.files.iter().filter(is_shown).collect();
        terminal.print_with(|out| export::write_report(out, &folder, &shown, words));
    } else if args.values {
        let files: Vec<&File> = folder.files.iter().collect();
        terminal.print_with(|out| export::write_values(out, &files));
    } else {
        terminal.print_with(|out| summary::write(out, &folder, words));
    }
    if let Some(copy) = &args.repair {
        repair(&folder, copy, words, terminal)?;
    }
    Ok(status_of(&folder))
}

fn status_of(folder: &Folder) -> u8 {
    if folder.is_sound() { SOUND } else { NOT_SOUND }
}

/// Writes a repaired copy of the one file that can be repaired. The name `copy` must be free.
fn repair(folder: &Folder, copy: &Path, words: Words, terminal: &mut Terminal) -> Result<(), Failure> {
    let repairable: Vec<&File> = folder.files.iter().filter(|file| file.report.remedy.is_some()).collect();
    let file = match repairable[..] {
        [only] => only,
        [] => return Err(Failure { status: status_of(folder), reason: "there is no repair to make".to_owned() }),
        _ => return Err(Failure { status: TROUBLE, reason: "several files can be repaired; name one".to_owned() }),
    };
    let remedy = file.report.remedy.expect("the file was chosen for having a remedy");
    let Some(repaired) = remedy.apply(&file.report.outline.bytes) else {
        return Err(Failure { status: NOT_SOUND, reason: words("open-repair-failed", &[]) });
    };
    let staged = Staged::write(copy, copy, |new| new.write_all(&repaired)).map_err(unusable(copy))?;
    staged.create().map_err(unusable(copy))?;
    terminal.remark(format_args!("wrote a repaired copy of {} to {}", file.name, copy.display()));
    Ok(())
}
