//! JSON, written as it is worked out so that no file needs to fit in memory twice.

mod spans;
mod values;

use std::io::{self, Write};

use serde_json::{Value as Json, json};
pub use values::write_values;

use super::{File, Finding, Folder, Words, name};

/// Goes up when a field changes its meaning or is removed.
const FORMAT: u32 = 1;

/// A string if the bytes are UTF-8, otherwise `{"hex": "…"}`.
fn text(bytes: &[u8]) -> Json {
    let digits = |byte: &u8| [byte >> 4, byte & 15].map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)]));
    str::from_utf8(bytes)
        .map_or_else(|_| json!({ "hex": bytes.iter().flat_map(digits).collect::<String>() }), Json::from)
}

/// JSON has no infinities, so those are strings.
fn double(number: f64) -> Json {
    if number.is_finite() { number.into() } else { number.to_string().to_ascii_lowercase().into() }
}

fn integer(number: i128) -> Json {
    u64::try_from(number).map_or(Json::from(number as i64), Json::from)
}

/// Writes `[…]`, an item a line.
fn array<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        write(out, item)?;
    }
    out.write_all(b"]")
}

/// Writes an object that has at least one field, and begins another, `last`. The caller ends both.
fn open_object(out: &mut impl Write, object: Json, last: &str) -> io::Result<()> {
    let object = object.to_string();
    write!(out, "{},\"{last}\":", &object[..object.len() - 1])
}

/// The findings of the whole folder, and the spans of the files `shown`.
pub fn write_report(out: &mut impl Write, folder: &Folder, shown: &[&File], words: Words) -> io::Result<()> {
    let findings = |of: fn(&File) -> &[Finding]| -> Vec<Json> {
        let all = folder.files.iter().flat_map(|file| of(file).iter().map(move |finding| (file, finding)));
        all.map(|(file, finding)| {
            let worded = finding.word(words);
            let message =
                [Some(worded.title), worded.stop, Some(worded.detail)].into_iter().flatten().collect::<Vec<_>>();
            let expected = finding.stop.as_ref().and_then(|stop| stop.expected).map(name);
            json!({
                "file": file.name, "code": name(finding.code), "offset": finding.offset, "expected": expected,
                "message": message.join(" "),
            })
        })
        .collect()
    };
    let files = folder.files.iter().enumerate().map(|(index, File { name: path, report })| {
        let verdicts =
            folder.verdicts(index).into_iter().map(|(release, verdict)| (release.to_string(), name(verdict)));
        json!({
            "name": path, "size": report.outline.bytes.len(), "kind": name(report.outline.kind),
            "version": Some(report.outline.version).filter(|&version| version > 0),
            "keys": report.census.keys, "commands": report.census.commands,
            "releases": Json::from_iter(verdicts), "repair": report.remedy.map(name),
        })
    });
    let summary = json!({
        "format": FORMAT,
        "files": Json::from_iter(files),
        "keys": folder.files.iter().map(|file| file.report.census.keys).sum::<usize>(),
        "problems": findings(|file| &file.report.problems),
        "notes": findings(|file| &file.report.notes),
    });
    open_object(out, summary, "spans")?;
    spans::write(out, shown)?;
    out.write_all(b"}\n")
}
