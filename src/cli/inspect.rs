//! `durascope inspect`: checks files and says what is in them.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
    time::{SystemTime, UNIX_EPOCH},
};

use fluent_bundle::{FluentArgs, FluentBundle, FluentResource, FluentValue};

use super::{
    out::{self, real_file::Staged},
    terminal::Terminal,
};
use durascope::{
    inspect::{Arg, Code, File, Folder, Kind, MAX_FILE_SIZE, Report, Words, export, name},
    internal::words,
};

const MESSAGES: [&str; 2] =
    [include_str!("../../www/locales/en/open.ftl"), include_str!("../../www/locales/en/bytes.ftl")];
const ROWS: usize = 5;
/// A data directory and its `appendonlydir`.
const DEPTH: usize = 2;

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

/// Why nothing could be said, and the exit status for it.
struct Failure(u8, String);

fn unusable(path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure(2, format!("{}: {error}", path.display()))
}

/// Returns the exit status.
pub fn run(args: &Args, terminal: &mut Terminal) -> u8 {
    let status = inspect(args, terminal).unwrap_or_else(|Failure(status, reason)| {
        terminal.remark(format_args!("durascope: {reason}"));
        status
    });
    // 1 would say that the file is damaged.
    if terminal.has_lost_output() { 2 } else { status }
}

fn inspect(args: &Args, terminal: &mut Terminal) -> Result<u8, Failure> {
    let (files, chosen) = gather(&args.path)?;
    let folder = Folder::new(files);
    let shown: Vec<&File> =
        folder.files.iter().filter(|file| chosen.as_ref().is_none_or(|name| *name == file.name)).collect();
    let bundle = bundle();
    let words: Words = &|key, args| word(&bundle, key, args);
    terminal.print_with(|out| match args {
        Args { json: true, .. } => export::write_report(out, &folder, &shown, words),
        Args { values: true, .. } => export::write_values(out, &folder.files.iter().collect::<Vec<_>>()),
        _ => (0..folder.files.len()).try_for_each(|index| summarise(out, &folder, index, words)),
    });
    if let Some(copy) = &args.repair {
        repair(&folder, copy, words, terminal)?;
    }
    Ok(u8::from(!folder.is_sound()))
}

/// The files to look at, and the name of the one that was asked for unless that is a directory.
fn gather(path: &Path) -> Result<(Vec<File>, Option<String>), Failure> {
    let mut files = Vec::new();
    if path.is_dir() {
        walk(path, "", DEPTH, &mut files)?;
        return if files.is_empty() {
            Err(Failure(1, format!("{} holds no files", path.display())))
        } else {
            Ok((files, None))
        };
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let file = read(path, name.clone())?;
    if file.report.outline.kind == Kind::Manifest {
        for part in file.listed().unwrap_or_default() {
            let beside = path.with_file_name(&part);
            if beside.is_file() && part != name {
                files.push(read(&beside, part)?);
            }
        }
    }
    files.push(file);
    Ok((files, Some(name)))
}

fn walk(directory: &Path, prefix: &str, depth: usize, files: &mut Vec<File>) -> Result<(), Failure> {
    for entry in fs::read_dir(directory).map_err(unusable(directory))? {
        let entry = entry.map_err(unusable(directory))?;
        if out::is_housekeeping(&entry.file_name()) {
            continue;
        }
        let path = entry.path();
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if path.is_file() {
            files.push(read(&path, name)?);
        } else if path.is_dir() && depth > 1 {
            walk(&path, &format!("{name}/"), depth - 1, files)?;
        }
    }
    Ok(())
}

fn read(path: &Path, name: String) -> Result<File, Failure> {
    let too_large = || Failure(1, format!("{} is larger than the limit of 1 GiB a file", path.display()));
    let file = fs::File::open(path).map_err(unusable(path))?;
    let size = file.metadata().map_err(unusable(path))?.len();
    let mut bytes =
        Vec::with_capacity(usize::try_from(size).ok().filter(|&size| size <= MAX_FILE_SIZE).ok_or_else(too_large)?);
    // A pipe has no size to go by.
    io::Read::read_to_end(&mut io::Read::take(file, MAX_FILE_SIZE as u64 + 1), &mut bytes).map_err(unusable(path))?;
    if bytes.len() > MAX_FILE_SIZE {
        return Err(too_large());
    }
    let now_ms = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64);
    Ok(File { name, report: Report::of(bytes, now_ms) })
}

fn repair(folder: &Folder, copy: &Path, words: Words, terminal: &mut Terminal) -> Result<(), Failure> {
    let mut repairable = folder.files.iter().filter_map(|file| Some((file, file.report.remedy?)));
    let (file, remedy) = match (repairable.next(), repairable.next()) {
        (Some(only), None) => only,
        (Some(_), Some(_)) => return Err(Failure(2, "several files can be repaired; name one".to_owned())),
        (None, _) => return Err(Failure(u8::from(!folder.is_sound()), "there is no repair to make".to_owned())),
    };
    let bytes = remedy.apply(&file.report.outline.bytes).ok_or_else(|| Failure(1, words("open-repair-failed", &[])))?;
    Staged::write(copy, copy, |new| new.write_all(&bytes)).and_then(Staged::create).map_err(unusable(copy))?;
    terminal.remark(format_args!("wrote a repaired copy of {} to {}", file.name, copy.display()));
    Ok(())
}

fn summarise(out: &mut impl Write, folder: &Folder, index: usize, words: Words) -> io::Result<()> {
    let File { name: path, report } = &folder.files[index];
    let Report { outline, census, .. } = report;
    let count = |key, count: usize| words(key, &[("count", count.into())]);
    let facts = [
        Some(words(&format!("kind-{}", name(outline.kind)), &[])),
        (outline.version > 0).then(|| format!("version {}", outline.version)),
        Some(format!("{} bytes", outline.bytes.len())),
        (outline.version > 0).then(|| count("bytes-keys", census.keys)),
        (census.commands > 0).then(|| count("bytes-commands", census.commands)),
        census.written_by().map(|server| format!("written by {server}")),
    ];
    let facts: Vec<String> = facts.into_iter().flatten().collect();
    let gap = if index > 0 { "\n" } else { "" };
    let state = match report.is_sound() {
        true if report.has(Code::Skipped) => "skipped",
        true => "sound",
        false => "NOT SOUND",
    };
    writeln!(out, "{gap}{}: {state}\n  {}", words::readable(path.as_bytes(), 200), facts.join(", "))?;
    for (sort, findings) in [("Problem", &report.problems), ("Note", &report.notes)] {
        for worded in findings.iter().map(|finding| finding.word(words)) {
            writeln!(out, "\n  {sort}: {}", worded.title)?;
            worded.stop.iter().chain([&worded.detail]).try_for_each(|line| writeln!(out, "    {line}"))?;
        }
    }
    if let Some(remedy) = report.remedy {
        let offer = remedy.word(words);
        writeln!(out, "\n  Repair: {offer}\n    --repair COPY writes it; the original is never changed.")?;
    }
    let shares = census.by_type().into_iter().map(|(sort, share)| (share.bytes, format!("{sort} ({})", share.count)));
    table(out, "Where the bytes go", shares.take(2 * ROWS))?;
    let largest = census.largest().into_iter().filter_map(|record| {
        let key = outline.key(record).map(|(db, key)| format!("{} (db {db})", words::word(&key, 60)));
        Some((outline.range(record).len(), key.or_else(|| Some(words::summary(&outline.command(record)?)))?))
    });
    table(out, "Largest", largest.take(ROWS))?;
    // The parts of an AOF share their manifest's verdicts.
    let verdicts = if folder.unit(index)[0].name == *path { folder.verdicts(index) } else { Vec::new() };
    let verdicts = verdicts
        .into_iter()
        .map(|(release, verdict)| (release.to_string(), words(&format!("verdict-{}", name(verdict)), &[])));
    table(out, "Who can load it", verdicts)
}

fn table(
    out: &mut impl Write,
    title: &str,
    rows: impl Iterator<Item = (impl std::fmt::Display, String)>,
) -> io::Result<()> {
    for (index, (left, right)) in rows.enumerate() {
        if index == 0 {
            writeln!(out, "\n  {title}")?;
        }
        writeln!(out, "    {left:10}  {right}")?;
    }
    Ok(())
}

fn bundle() -> FluentBundle<FluentResource> {
    let mut bundle = FluentBundle::new("en".parse().into_iter().collect());
    bundle.set_use_isolating(false);
    // Ungrouped digits can be pasted into another command.
    _ = bundle.add_function("COUNT", |arguments, _| arguments.first().cloned().unwrap_or(FluentValue::Error));
    MESSAGES
        .iter()
        .flat_map(|source| FluentResource::try_new(source.to_string()))
        .for_each(|resource| bundle.add_resource_overriding(resource));
    bundle
}

fn word(bundle: &FluentBundle<FluentResource>, key: &str, args: &[(&str, Arg)]) -> String {
    let (id, attribute) = key.split_once('.').map_or((key, None), |(id, attribute)| (id, Some(attribute)));
    let message = bundle.get_message(id);
    let pattern = message
        .and_then(|message| attribute.map_or(message.value(), |name| Some(message.get_attribute(name)?.value())));
    let args: FluentArgs = args.iter().map(|(name, arg)| (*name, FluentValue::from(arg))).collect();
    pattern.map_or(key.to_owned(), |pattern| bundle.format_pattern(pattern, Some(&args), &mut Vec::new()).into_owned())
}
