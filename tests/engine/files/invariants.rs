//! What must hold for any bytes at all. The fuzz targets use this file too.

use std::collections::BTreeSet;

use durascope::inspect::{
    File, Folder, Kind, Remedy, Report,
    browse::{self, Node},
    export,
    handover::{self, Target, Why},
    rows::Rows,
};
use serde_json::Value as Json;

/// Returns the report and the values, as `inspect --json` and `inspect --values` print them.
pub fn check(bytes: &[u8]) -> (Json, Json) {
    let folder = Folder::new(vec![File { name: "file".to_owned(), report: Report::of(bytes.to_vec(), 0) }]);
    let file = &folder.files[0];
    let (mut report, mut values) = (Vec::new(), Vec::new());
    export::write_report(&mut report, &folder, &[file], &|key, _| key.to_owned()).unwrap();
    export::write_values(&mut values, &[file]).unwrap();
    let report: Json = serde_json::from_slice(&report).unwrap();
    assert_tiled(&report["spans"], bytes.len(), file.report.is_sound());
    browse_through(&file.report);
    if let Some(remedy @ (Remedy::Cut(_) | Remedy::Undo)) = file.report.remedy {
        let repaired = Report::of(remedy.apply(bytes).expect("an offered repair can be made"), 0);
        assert!(
            repaired.outline.problem.is_none() && repaired.outline.wrong_checksum().is_none(),
            "{:?}",
            repaired.problems
        );
    }
    convert(file);
    (report, serde_json::from_slice(&values).unwrap())
}

/// Every byte is in exactly one labelled span and, in a sound file, so is every decompressed byte.
pub fn assert_tiled(spans: &Json, size: usize, is_sound: bool) {
    let mut at = 0;
    for span in spans.as_array().unwrap() {
        assert!(span["start"] == at && span["end"].as_u64() > Some(at), "{span} does not follow {at}");
        assert!(span["label"].as_str().is_some_and(|label| !label.is_empty()) && span.get("value").is_some());
        at = span["end"].as_u64().unwrap();
        if let Some(inner) = span.get("inner").filter(|_| is_sound) {
            let hex_size = || span["value"]["hex"].as_str().unwrap().len() / 2;
            assert_tiled(inner, span["value"].as_str().map_or_else(hex_size, str::len), is_sound);
        }
    }
    assert_eq!(at, size as u64);
}

/// What the page does: colours every byte, selects some, and opens the compressed strings on the way.
fn browse_through(Report { outline, .. }: &Report) {
    let size = outline.bytes.len();
    let end = browse::patches(outline, 0..size).iter().fold(0, |at, patch| {
        assert_eq!(patch.range.start, at);
        patch.range.end
    });
    assert_eq!(end, size);
    for offset in (0..size).step_by(size / 24 + 1) {
        let path = browse::path_to(outline, offset..offset + 1).unwrap();
        let node = Node::at(outline, &path).unwrap();
        assert!(node.is_leaf() && node.range(outline).contains(&offset), "{offset} led to {node:?}");
        let open: BTreeSet<_> = (1..path.len()).map(|length| path[..length].to_vec()).collect();
        let rows = Rows::new(outline, &open);
        let row = rows.row(&path).unwrap();
        assert_eq!(rows.path(row), Some(path));
        for mut near in (row..row + 3).filter_map(|row| rows.path(row)) {
            while let Some(node) = Node::at(outline, &near) {
                assert!(node.range(outline).end <= size);
                assert!(node.unpacked(outline).is_none_or(|unpacked| unpacked.marked.end <= unpacked.bytes.len()));
                near.push(node.children(outline).end.saturating_sub(2));
            }
        }
    }
}

/// A converted copy reads to its end, and each key is either in it or listed.
fn convert(file: &File) {
    let plan = handover::plan(&[file], &Target { rdb_version: 9, multi_part: false, knows: &|_| true, now_ms: 0 });
    if plan.converted && file.report.outline.kind != Kind::Manifest {
        let copy = Report::of(plan.files[0].1.clone(), 0);
        assert_eq!(copy.outline.problem, None);
        let listed = plan.left_out.iter().filter(|item| item.db.is_some() && item.why < Why::Expired).count();
        assert_eq!(
            copy.census.keys + copy.census.commands + listed,
            file.report.census.keys + file.report.census.commands
        );
    }
}
