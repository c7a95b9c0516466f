//! The report as JSON: a summary of each file, the findings, and last the spans, which are by far the most.

use std::io::{self, Write};

use serde_json::{Map, Value as Json, json};

use super::{FORMAT, json::begin_object, spans::write_spans};
use crate::inspect::{File, Finding, Folder, Report, Words, name};

/// Writes the findings of the whole folder, and the spans of the files `shown`.
pub fn write_report(out: &mut impl Write, folder: &Folder, shown: &[&File], words: Words) -> io::Result<()> {
    let mut files = Vec::new();
    let mut keys = 0;
    let mut problems = Vec::new();
    let mut notes = Vec::new();
    for (index, file) in folder.files.iter().enumerate() {
        files.push(describe_file(folder, index));
        keys += file.report.census.keys;
        for problem in &file.report.problems {
            problems.push(describe_finding(file, problem, words));
        }
        for note in &file.report.notes {
            notes.push(describe_finding(file, note, words));
        }
    }
    let summary = json!({ "format": FORMAT, "files": files, "keys": keys, "problems": problems, "notes": notes });
    begin_object(out, &summary, "spans")?;
    write_spans(out, shown)?;
    out.write_all(b"}\n")
}

fn describe_file(folder: &Folder, index: usize) -> Json {
    let file = &folder.files[index];
    let Report { outline, census, remedy, .. } = &file.report;
    let version = if outline.version > 0 { Some(outline.version) } else { None };
    let mut releases = Map::new();
    for (release, verdict) in folder.verdicts(index) {
        releases.insert(release.to_string(), Json::from(name(verdict)));
    }
    json!({
        "name": file.name,
        "size": outline.bytes.len(),
        "kind": name(outline.kind),
        "version": version,
        "keys": census.keys,
        "commands": census.commands,
        "releases": releases,
        "repair": remedy.map(name),
    })
}

fn describe_finding(file: &File, finding: &Finding, words: Words) -> Json {
    let worded = finding.word(words);
    let message = match worded.stop {
        Some(stop) => format!("{} {stop} {}", worded.title, worded.detail),
        None => format!("{} {}", worded.title, worded.detail),
    };
    let expected = finding.stop.as_ref().and_then(|stop| stop.expected);
    json!({
        "file": file.name,
        "code": name(finding.code),
        "offset": finding.offset,
        "expected": expected.map(name),
        "message": message,
    })
}
