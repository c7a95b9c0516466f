//! The report for a person to read: for each file its state, its findings, and a few small tables.

use std::io::{self, Write};

use durascope::{
    inspect::{Code, File, Finding, Folder, Outline, Report, Words, name},
    internal::words::{readable, summary, word},
};

/// How many kinds of content, and how many of the largest records, are listed.
const MAX_SHARE_ROWS: usize = 10;
const MAX_LARGEST_ROWS: usize = 5;
/// Longer names of files and keys are cut short.
const MAX_NAME_CHARS: usize = 200;
const MAX_KEY_CHARS: usize = 60;

/// One line of a table.
struct Row {
    /// A size is kept to the right of its column, and a name to the left.
    label: String,
    text: String,
}

impl Row {
    const LABEL_WIDTH: usize = 10;

    fn sized(bytes: usize, text: String) -> Row {
        Row { label: format!("{bytes:>width$}", width = Row::LABEL_WIDTH), text }
    }

    fn named(name: &str, text: String) -> Row {
        Row { label: format!("{name:<width$}", width = Row::LABEL_WIDTH), text }
    }
}

/// Writes the report on every file, with an empty line between two.
pub fn write(out: &mut impl Write, folder: &Folder, words: Words) -> io::Result<()> {
    for (index, file) in folder.files.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_file(out, file, words)?;
        write_table(out, "Who can load it", &verdict_rows(folder, index, words))?;
    }
    Ok(())
}

/// Writes all that can be said of a file without the others.
fn write_file(out: &mut impl Write, file: &File, words: Words) -> io::Result<()> {
    let report = &file.report;
    writeln!(out, "{}: {}", readable(file.name.as_bytes(), MAX_NAME_CHARS), state(report))?;
    writeln!(out, "  {}", facts(report, words).join(", "))?;
    for problem in &report.problems {
        write_finding(out, "Problem", problem, words)?;
    }
    for note in &report.notes {
        write_finding(out, "Note", note, words)?;
    }
    if let Some(remedy) = report.remedy {
        writeln!(out, "\n  Repair: {}", remedy.word(words))?;
        writeln!(out, "    --repair COPY writes it; the original is never changed.")?;
    }
    write_table(out, "Where the bytes go", &share_rows(report))?;
    write_table(out, "Largest", &largest_rows(report))
}

fn state(report: &Report) -> &'static str {
    if !report.is_sound() {
        "NOT SOUND"
    } else if report.has(Code::Skipped) {
        "skipped"
    } else {
        "sound"
    }
}

/// What kind of file it is, how much it holds, and who wrote it.
fn facts(report: &Report, words: Words) -> Vec<String> {
    let Report { outline, census, .. } = report;
    // Only an RDB has a version, whether it stands alone or begins an AOF.
    let has_rdb = outline.version > 0;
    let mut facts = vec![words(&format!("kind-{}", name(outline.kind)), &[])];
    if has_rdb {
        facts.push(format!("version {}", outline.version));
    }
    facts.push(format!("{} bytes", outline.bytes.len()));
    if has_rdb {
        facts.push(words("bytes-keys", &[("count", census.keys.into())]));
    }
    if census.commands > 0 {
        facts.push(words("bytes-commands", &[("count", census.commands.into())]));
    }
    if let Some(server) = census.written_by() {
        facts.push(format!("written by {server}"));
    }
    facts
}

fn write_finding(out: &mut impl Write, heading: &str, finding: &Finding, words: Words) -> io::Result<()> {
    let worded = finding.word(words);
    writeln!(out, "\n  {heading}: {}", worded.title)?;
    if let Some(stop) = &worded.stop {
        writeln!(out, "    {stop}")?;
    }
    writeln!(out, "    {}", worded.detail)
}

/// The bytes that each kind of content takes.
fn share_rows(report: &Report) -> Vec<Row> {
    let shares = report.census.by_type().into_iter().take(MAX_SHARE_ROWS);
    shares.map(|(kind, share)| Row::sized(share.bytes, format!("{kind} ({})", share.count))).collect()
}

/// The largest keys and commands.
fn largest_rows(report: &Report) -> Vec<Row> {
    let records = report.census.largest().into_iter();
    records.filter_map(|record| record_row(&report.outline, record)).take(MAX_LARGEST_ROWS).collect()
}

/// `None` if the record is neither a key nor a command.
fn record_row(outline: &Outline, record: usize) -> Option<Row> {
    let text = match outline.key(record) {
        Some((db, key)) => format!("{} (db {db})", word(&key, MAX_KEY_CHARS)),
        None => summary(&outline.command(record)?),
    };
    Some(Row::sized(outline.range(record).len(), text))
}

/// What each release would make of the file. The parts of an AOF share their manifest's verdicts, so they have none.
fn verdict_rows(folder: &Folder, index: usize, words: Words) -> Vec<Row> {
    let mut rows = Vec::new();
    let leads_its_unit = folder.unit(index)[0].name == folder.files[index].name;
    if leads_its_unit {
        for (release, verdict) in folder.verdicts(index) {
            let text = words(&format!("verdict-{}", name(verdict)), &[]);
            rows.push(Row::named(&release.to_string(), text));
        }
    }
    rows
}

/// A table without rows is left out, title and all.
fn write_table(out: &mut impl Write, title: &str, rows: &[Row]) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n  {title}")?;
    for Row { label, text } in rows {
        writeln!(out, "    {label}  {text}")?;
    }
    Ok(())
}
