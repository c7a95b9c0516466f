//! What must hold for any bytes at all. The fuzz targets use this file too.

use durascope::inspect::{
    File, Folder, Kind, Remedy, Report,
    browse::{self, Children, Descent, Pick},
    export,
    handover::{self, Target, Why},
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
        let mut pick = Pick::of_byte(outline, offset).unwrap();
        let descent = Descent::to(outline, &pick).unwrap();
        assert!(descent.block.is_leaf() && descent.range_in_file.contains(&offset), "{offset} led to {descent:?}");
        // The last of the leaf's uncles may be an expansion.
        pick.path.truncate(pick.path.len().saturating_sub(2).max(1));
        while let Some(Descent { block, range, range_in_file, .. }) = Descent::to(outline, &pick) {
            assert!(range_in_file.end <= size && block.bytes(outline).len() == range.len());
            pick.path.push(Children::of(outline, &block).count().saturating_sub(1));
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
