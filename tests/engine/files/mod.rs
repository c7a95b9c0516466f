//! Opening real files: the readers, the diagnosis and `durascope inspect`.

mod browsing;
mod command_line;
mod corpus;
mod diagnosis;
mod fresh;
mod handover;
mod invariants;
mod made;
mod mutation;
mod oracle;
mod parts;
mod wording;

use durascope::inspect::{File, Folder, Report};

use crate::support::client::encode;

/// November 2023: after the deadlines in old files, and before those that tests set.
const NOW_MS: i64 = 1_700_000_000_000;

fn folder(files: &[(impl AsRef<str>, Vec<u8>)]) -> Folder {
    let file = |(name, bytes): &(_, Vec<u8>)| File {
        name: AsRef::<str>::as_ref(name).to_owned(),
        report: Report::of(bytes.clone(), NOW_MS),
    };
    Folder::new(files.iter().map(file).collect())
}

/// Commands whose words need no quotes.
fn aof(lines: &[&str]) -> Vec<u8> {
    lines.iter().flat_map(|line| encode(&line.split(' ').collect::<Vec<_>>())).collect()
}

/// A file around these records, with a checksum of zero.
fn rdb(header: &str, records: &[&[u8]]) -> Vec<u8> {
    [header.as_bytes(), &records.concat(), b"\xFF\0\0\0\0\0\0\0\0"].concat()
}
