//! Whatever is made from a multi-part AOF keeps all its parts, or says which it lacks.

use std::io::Write;

use durascope::inspect::{
    Code, Folder,
    handover::{self, Plan, Target, Why},
    samples::Sample,
};
use flate2::{Compression, write::GzEncoder};

use super::{NOW_MS, folder, handover::assert_loads};
use crate::support::real::Release;

const MANIFEST: &str = "appendonlydir/appendonly.aof.manifest";
const BASE: &str = "appendonlydir/appendonly.aof.2.base.rdb";
const INCR: &str = "appendonlydir/appendonly.aof.2.incr.aof";

fn bytes_of(name: &str) -> Vec<u8> {
    Sample::MultiPart.files().into_iter().find(|file| file.0 == name).unwrap().1
}

fn only(names: &[&'static str]) -> Vec<(&'static str, Vec<u8>)> {
    names.iter().map(|&name| (name, bytes_of(name))).collect()
}

fn index_of(folder: &Folder, name: &str) -> usize {
    folder.files.iter().position(|file| file.name == name).unwrap()
}

fn plan(folder: &Folder, name: &str, release: Release) -> Plan {
    let multi_part = release == Release::V7_0;
    let target = Target { rdb_version: 9 + u32::from(multi_part), multi_part, knows: &|_| true, now_ms: NOW_MS };
    handover::plan_from(folder, index_of(folder, name), &target)
}

#[track_caller]
fn assert_left_out(files: &[(&str, Vec<u8>)], chosen: &str, expected: &[(Why, &str)]) {
    for release in [Release::V6_2, Release::V7_0] {
        let plan = plan(&folder(files), chosen, release);
        let left_out: Vec<_> = plan.left_out.iter().map(|item| (item.why, &item.name[..])).collect();
        assert_eq!(left_out, expected);
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_repaired_copy_has_every_part_whichever_was_damaged() {
    let incr = String::from_utf8(bytes_of(INCR)).unwrap();
    let (annotation, commands) = incr.split_at(incr.find('*').unwrap());
    let without_returns = format!("{annotation}{}", commands.replace('\r', "")).into_bytes();
    let damages = [
        (INCR, "", [bytes_of(INCR), vec![0; 512]].concat()),
        (INCR, "", [&bytes_of(INCR)[..], b"*3\r\n$3\r\nSE"].concat()),
        (INCR, "", without_returns),
        (INCR, ".gz", gzip(&bytes_of(INCR))),
        (BASE, "", gzip(&bytes_of(BASE))),
        (MANIFEST, ".gz", gzip(&bytes_of(MANIFEST))),
    ];
    for (part, ending, damaged) in damages {
        let name = format!("{part}{ending}");
        let mut files = Sample::MultiPart.files();
        files.retain(|file| file.0 != part);
        files.push((&name, damaged));
        let opened = folder(&files);
        let index = index_of(&opened, &name);
        assert!(opened.needs_other_files(index), "{name}");

        let copy = opened.repaired_copy(index).unwrap();
        let mut files = vec![(&copy.name[..], copy.bytes)];
        files.extend(copy.others.iter().map(|file| (&file.name[..], file.report.outline.bytes.clone())));
        for (name, bytes) in &files {
            assert_eq!(*bytes, bytes_of(name), "{name}");
        }
        assert_left_out(&files, part, &[]);
        // The base file has 300 visits, and the incr file adds one.
        assert_loads(&plan(&folder(&files), part, Release::V7_0), Release::V7_0, "GET visits", "\"301\"");
    }
}

#[test]
fn a_decompressed_copy_does_not_displace_another_file() {
    let opened = folder(&[("dump.rdb", bytes_of(BASE)), ("dump.rdb.gz", gzip(&bytes_of(BASE)))]);
    let copy = opened.repaired_copy(1).unwrap();
    assert_eq!((&copy.name[..], &copy.others[0].name[..]), ("dump.rdb.gz", "dump.rdb"));
}

#[test]
fn a_part_is_not_cut_if_a_later_one_is_listed_but_missing() {
    let manifest = [&bytes_of(MANIFEST)[..], b"file appendonly.aof.3.incr.aof seq 3 type i\n"].concat();
    let incr = [bytes_of(INCR), vec![0; 512]].concat();
    let opened = folder(&[(MANIFEST, manifest), (BASE, bytes_of(BASE)), (INCR, incr)]);
    assert!(opened.repaired_copy(index_of(&opened, INCR)).is_none());
}

#[test]
fn a_part_without_its_manifest_says_so() {
    let no_manifest = (Why::NoManifest, "appendonly.aof.manifest");
    for part in [BASE, INCR] {
        assert!(folder(&only(&[part])).files[0].report.has(Code::LonePart));
        assert_left_out(&only(&[part]), part, &[no_manifest]);
    }
    assert_left_out(&only(&[BASE, INCR]), INCR, &[no_manifest, (Why::OtherFile, BASE)]);
    assert_left_out(&[("renamed", bytes_of(BASE))], "renamed", &[(Why::NoManifest, "*.manifest")]);

    let damaged = folder(&[(INCR, [bytes_of(INCR), vec![0; 512]].concat())]);
    let copy = damaged.repaired_copy(0).unwrap();
    assert_left_out(&[(&copy.name, copy.bytes)], &copy.name, &[(Why::NoManifest, "repaired-appendonly.aof.manifest")]);

    for sample in [Sample::Listpacks, Sample::Hybrid, Sample::MultiPart] {
        assert!(folder(&sample.files()).files.iter().all(|file| !file.report.has(Code::LonePart)));
    }
}

#[test]
fn a_missing_part_is_named() {
    assert_left_out(&only(&[MANIFEST, INCR]), INCR, &[(Why::MissingPart, BASE)]);
    assert_left_out(&only(&[MANIFEST]), MANIFEST, &[(Why::MissingPart, BASE), (Why::MissingPart, INCR)]);
}

#[test]
fn data_that_was_opened_but_is_not_loaded_is_named() {
    let mut files = Sample::MultiPart.files();
    files.extend(Sample::Ziplists.files());
    files.push(("notes.txt", b"not data".to_vec()));
    assert_left_out(&files, INCR, &[(Why::OtherFile, "dump.rdb")]);
    assert_left_out(&files, "dump.rdb", &[BASE, INCR, MANIFEST].map(|name| (Why::OtherFile, name)));

    let mut files = only(&[BASE, INCR]);
    files.push((MANIFEST, b"file appendonly.aof.2.base.rdb seq x type b\n".to_vec()));
    assert_left_out(&files, MANIFEST, &[(Why::Damaged, MANIFEST), (Why::OtherFile, BASE), (Why::OtherFile, INCR)]);
    assert!(folder(&files).files.iter().all(|file| !file.report.has(Code::Unlisted)));
}
