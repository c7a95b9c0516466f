//! Each kind of damage gets its cause, the right repair or none, and a verdict that real servers bear out.

use durascope::inspect::{Code, Label, Remedy, Report, samples::Sample};

use super::{aof, folder, invariants, oracle};

fn base() -> Vec<u8> {
    aof(&["SELECT 0", "SET a 1", "SET b 2"])
}

fn snapshot() -> Vec<u8> {
    Sample::Ziplists.files().remove(0).1
}

fn replaced(bytes: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    match bytes.windows(from.len()).position(|part| part == from) {
        Some(at) => [&bytes[..at], to, &replaced(&bytes[at + from.len()..], from, to)].concat(),
        None => bytes.to_vec(),
    }
}

fn as_latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn as_utf16(text: &str) -> Vec<u8> {
    [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[track_caller]
fn assert_diagnosis(bytes: &[u8], code: Code, repaired: Option<&[u8]>) {
    invariants::check(bytes);
    let folder = folder(&[("damaged", bytes.to_vec())]);
    let report = &folder.files[0].report;
    assert_eq!(report.problems.first().map(|problem| problem.code), Some(code));
    assert_eq!(report.remedy.and_then(|remedy| remedy.apply(bytes)).as_deref(), repaired);
    oracle::judge(&folder);
}

#[test]
fn a_damaged_tail_is_cut_off() {
    let base = base();
    assert_diagnosis(&base[..74], Code::CutCommand, Some(&base[..50]));
    assert_diagnosis(&[&base[..], &[0; 512]].concat(), Code::ZeroTail, Some(&base));
    assert_diagnosis(&[&base[..70], &[0; 512]].concat(), Code::ZeroTail, Some(&base[..50]));
    assert_diagnosis(&[&base[..], b"hello\n"].concat(), Code::GarbageTail, Some(&base));
    let open = [base.clone(), aof(&["MULTI", "INCR a"])].concat();
    assert_diagnosis(&open, Code::UnfinishedTransaction, Some(&base));
    assert_diagnosis(&open[..open.len() - 3], Code::CutCommand, Some(&base));
    assert_diagnosis(b"#note\r\n*0\r\n", Code::GarbageTail, None);
    let hybrid = Sample::Hybrid.files().remove(0).1;
    assert_diagnosis(&[&hybrid[..], &[0; 3]].concat(), Code::ZeroTail, Some(&hybrid));
}

#[test]
fn damage_in_the_middle_gets_no_repair() {
    let base = base();
    assert_diagnosis(&replaced(&base, b"$1\r\na", b"$900\r\na"), Code::LengthPastEnd, None);
    assert_diagnosis(&[&base[..50], &[0; 64], &base[50..]].concat(), Code::Damaged, None);
    assert_diagnosis(&replaced(&base, b"\n2\r\n", b"\n2xx"), Code::Damaged, None);
    assert_diagnosis(&aof(&["MULTI", "SET a 1", "MULTI", "EXEC"]), Code::TangledTransaction, None);
}

#[test]
fn what_an_editor_did_to_commands_is_undone() {
    let base = base();
    for line_end in [&b"\n"[..], b"\r\r\n"] {
        assert_diagnosis(&replaced(&base, b"\r\n", line_end), Code::LineEndings, Some(&base));
    }
    let with_feed = aof(&["SET a x\ny"]);
    assert_diagnosis(&replaced(&with_feed, b"\n", b"\r\n"), Code::LineEndings, Some(&with_feed));
    assert_diagnosis(&replaced(&with_feed, b"\r\n", b"\n"), Code::LineEndings, Some(&with_feed));
    assert_diagnosis(&replaced(&aof(&["SET a x\r\ny", "SET b 1"]), b"\r\n", b"\n"), Code::LineEndings, None);
    assert_diagnosis(&[b"\xEF\xBB\xBF", &base[..]].concat(), Code::ByteOrderMark, Some(&base));
    assert_diagnosis(&as_utf16(&as_latin1(&base)), Code::TextEncoding, Some(&base));
}

#[test]
fn lengths_in_characters_are_counted_again() {
    for (value, bytes, characters) in [("café", "$5", "$4"), ("北京", "$6", "$2"), ("😀", "$4", "$2")] {
        let right = [base(), aof(&[&format!("SET c {value}")])].concat();
        let wrong =
            replaced(&right, format!("{bytes}\r\n{value}").as_bytes(), format!("{characters}\r\n{value}").as_bytes());
        assert_diagnosis(&wrong, Code::CharacterLengths, Some(&right));
        assert_eq!(Report::of(wrong, 0).outline.whole, 77);
        assert_diagnosis(as_latin1(&right).as_bytes(), Code::TextEncoding, Some(&right));
    }
    assert_diagnosis("*2\r\n$3\r\nDEL\r\n$2\r\n\u{FFFD}x\r\n".as_bytes(), Code::TextEncoding, None);
}

#[test]
fn a_snapshot_is_repaired_only_when_its_checksum_confirms_it() {
    let good = snapshot();
    assert_diagnosis(&good[..good.len() - 20], Code::CutShort, None);
    assert_diagnosis(&[&good[..150], &[0; 4096]].concat(), Code::ZeroTail, None);
    assert_diagnosis(&replaced(&good, b"signed", b"Signed"), Code::BadChecksum, None);
    assert_diagnosis(&replaced(&good, b"\n", b"\r\n"), Code::LineEndings, Some(&good));
    assert_diagnosis(&replaced(&replaced(&good, b"signed", b"Signed"), b"\n", b"\r\n"), Code::LineEndings, None);
    assert_diagnosis(as_latin1(&good).as_bytes(), Code::TextEncoding, Some(&good));
    assert_diagnosis(&as_utf16(&as_latin1(&good)), Code::TextEncoding, Some(&good));
    assert_diagnosis(String::from_utf8_lossy(&good).as_bytes(), Code::TextEncoding, None);
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut gzip, &snapshot()).unwrap();
    assert_diagnosis(&gzip.finish().unwrap(), Code::Gzip, Some(&snapshot()));
    assert_diagnosis(b"PK\x03\x04 and so on", Code::Archive, None);
    assert_diagnosis(&[0; 100], Code::ZeroTail, None);
    for text in ["# Redis configuration\nport 6379\n", "REDIS is a data store", "<!doctype html>", "* a list\n"] {
        assert_diagnosis(text.as_bytes(), Code::NotRedis, None);
    }
}

#[test]
fn every_cut_of_a_snapshot_says_so_and_keeps_the_keys_before_it() {
    for sample in [Sample::Ziplists, Sample::Valkey] {
        let whole = Report::of(sample.files().remove(0).1, 0).outline;
        for size in 1..whole.bytes.len() {
            let report = Report::of(whole.bytes[..size].to_vec(), 0);
            assert_eq!(report.problems[0].code, Code::CutShort, "at {size}");
            let before =
                (0..whole.records()).filter(|&record| whole.key(record).is_some() && whole.range(record).end <= size);
            assert_eq!(report.census.keys, before.count());
        }
    }
    let stop = Report::of(b"REDIS0009\0\x01k\x05ab".to_vec(), 0).problems.remove(0).stop.unwrap();
    assert_eq!((stop.offset, stop.expected), (13, Some(Label::Value)));
}

#[test]
fn no_claimed_size_is_believed() {
    let most = b"\x81\x7F\xFF\xFF\xFF\xFF\xFF\xFF\xFF";
    let records = [&b"\0\x01k"[..], b"\x02\x01k", b"\x0E\x01k", b"\x0F\x01k", b"\0\x01k\xC3\x02"]
        .map(|head| [b"REDIS0009", head, most, b"\0a"].concat());
    for bytes in records.into_iter().chain([b"*99999999999999999999\r\n$99999999999999999999\r\n".to_vec()]) {
        assert_ne!(invariants::check(&bytes).0["problems"][0]["code"], serde_json::Value::Null);
    }
}

#[test]
fn the_parts_of_a_multi_part_aof_are_judged_together() {
    let manifest = "file a.1.incr.aof seq 1 type i\nfile a.2.incr.aof seq 2 type i\n";
    let judged = |manifest: &str, first: &[u8], second: &[u8]| {
        let files =
            [("appendonly.aof.manifest", manifest.as_bytes()), ("a.1.incr.aof", first), ("a.2.incr.aof", second)];
        let folder = folder(&files.map(|(name, bytes)| (format!("appendonlydir/{name}"), bytes.to_vec())));
        oracle::judge(&folder);
        folder
            .files
            .into_iter()
            .map(|file| (file.report.problems.first().map(|problem| problem.code), file.report.remedy))
            .collect::<Vec<_>>()
    };
    let (base, fine) = (base(), (None, None));
    assert_eq!(judged(manifest, &base, b""), [fine; 3]);
    assert_eq!(judged(manifest, &base, &base[..70]), [fine, (Some(Code::CutCommand), Some(Remedy::Cut(50))), fine]);
    assert_eq!(judged(manifest, &base[..70], &base), [(Some(Code::CutCommand), None), fine, fine]);
    assert_eq!(judged(&manifest.replace("a.2", "a.3"), &base, &base)[2], (Some(Code::MissingPart), None));
    assert_eq!(
        folder(&[("manifest", b"file x seq 0 type b\n".to_vec())]).files[0].report.problems[0].code,
        Code::BadManifest
    );
}

#[test]
fn unknown_commands_and_annotations_are_notes_that_decide_who_loads() {
    for bytes in
        [aof(&["FROB a"]), aof(&["JSON.SET a $ 1"]), aof(&["LMPOP 1 a LEFT"]), [b"#TS:1\r\n", &base()[..]].concat()]
    {
        let folder = folder(&[("log", bytes)]);
        assert!(folder.is_sound());
        oracle::judge(&folder);
    }
    assert!(Report::of(aof(&["FROB a"]), 0).has(Code::UnknownCommand));
}
