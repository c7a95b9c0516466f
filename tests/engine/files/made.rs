//! Records that no server at hand writes, made from the format's definition.

use durascope::inspect::Code;
use serde_json::{Value as Json, json};

use super::{folder, invariants, oracle, rdb};

const DEADLINE: u64 = 4_102_444_800_000;

/// One file for each, by name.
pub fn files() -> Vec<(&'static str, Vec<u8>)> {
    let deadline = DEADLINE.to_le_bytes();
    // The name `test__rdb` and version 1.
    let module = b"\x81\xB5\xEB\x2D\xFF\xFA\xDD\x6C\x01";
    let listpack =
        [&b"\x1D\x1D\0\0\0\x06\0\x81a\x02\x01\x01\xF4"[..], &deadline, b"\x09\x81b\x02\x02\x01\0\x01\xFF"].concat();
    vec![
        ("version 1", b"REDIS0001\xFE\0\xFD\xFF\xFF\xFF\x7F\0\x01k\x01v\xFF".to_vec()),
        ("zipmap", b"REDIS0002\xFE\0\x09\x01k\x09\x01\x01f\x01\x02vxx\xFF\xFF".to_vec()),
        ("plain node", rdb("REDIS0010", &[b"\x12\x01k\x01\x01\x05large"])),
        ("field TTLs", rdb("REDIS0012", &[b"\x18\x01k", &deadline, b"\x03\x01\x01a\x011\0\x01b\x012\x06\x01c\x013"])),
        ("field TTLs in a listpack", rdb("REDIS0012", &[b"\x19\x01k", &deadline, &listpack])),
        ("pre-release function", rdb("REDIS0010", &[b"\xF6\x03lib\x03LUA\x01\x02hi\x04code"])),
        (
            "module",
            rdb(
                "REDIS0009",
                &[
                    b"\x07\x01k",
                    module,
                    b"\x01\x81\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x03\0\0\xC0\x3F\x04\0\0\0\0\0\0\x04\x40\x05\x01x\0",
                ],
            ),
        ),
        ("first module format", rdb("REDIS0008", &[b"\x06\x01k", module, b"opaque"])),
        ("slot import", rdb("VALKEY080", &[b"\xF3\x03job\x01\x05\x09\xF4\x05\x01\0\0\x01k\x01v"])),
        ("newer", rdb("REDIS0013", &[b"\0\x01k\x01v"])),
        ("much newer", rdb("REDIS0099", &[b"\0\x01k\x01v"])),
        ("newer Valkey", rdb("VALKEY081", &[b"\0\x01k\x01v"])),
        ("newer with a new type", rdb("REDIS0013", &[b"\0\x01k\x01v\x1A\x01s\0"])),
        ("database 20", rdb("REDIS0009", &[b"\xFE\x14\0\x01k\x01v"])),
        ("key twice", rdb("REDIS0009", &[b"\0\x01k\x01v\0\x01k\x01w"])),
        ("member twice", rdb("REDIS0009", &[b"\x02\x01k\x03\x01a\x015\xC0\x05"])),
    ]
}

fn file(name: &str) -> Vec<u8> {
    files().into_iter().find(|(its_name, _)| *its_name == name).unwrap().1
}

fn first_key(name: &str) -> Json {
    let (report, values) = invariants::check(&file(name));
    assert_eq!(report["problems"], json!([]), "{name}");
    values["files"][0]["keys"][0].clone()
}

#[test]
fn rare_records_are_decoded() {
    assert_eq!(first_key("version 1")["expires_at_ms"], i64::from(i32::MAX) * 1000);
    assert_eq!(first_key("zipmap")["value"], json!([["f", "v"]]));
    assert_eq!(first_key("plain node")["value"], json!(["large"]));
    assert_eq!(
        first_key("field TTLs")["value"],
        json!([["a", "1", DEADLINE], ["b", "2", null], ["c", "3", DEADLINE + 5]])
    );
    assert_eq!(first_key("field TTLs in a listpack")["value"], json!([["a", "1", DEADLINE], ["b", "2", null]]));
    assert_eq!(
        first_key("module")["value"],
        json!({ "module": "test__rdb", "version": 1, "items": [-1, 1.5, 2.5, "x"] })
    );
    assert_eq!(first_key("slot import")["value"], "v");
    assert_eq!(invariants::check(&file("pre-release function")).1["files"][0]["functions"], json!(["code"]));
}

#[test]
fn what_stands_in_the_way_is_named() {
    let cases = [
        ("newer", Code::NewerVersion, true, 1),
        ("much newer", Code::NewerVersion, true, 1),
        ("newer Valkey", Code::NewerVersion, true, 1),
        ("newer with a new type", Code::TooNew, false, 1),
        ("first module format", Code::OpaqueModule, false, 0),
        ("pre-release function", Code::PreReleaseFunction, true, 0),
        ("key twice", Code::DuplicateKey, false, 2),
        ("member twice", Code::Damaged, false, 0),
    ];
    for (name, code, is_sound, keys) in cases {
        let report = &folder(&[(name, file(name))]).files[0].report;
        assert_eq!((report.has(code), report.is_sound(), report.census.keys), (true, is_sound, keys), "{name}");
    }
}

#[test]
fn real_servers_agree_about_them() {
    // Only a cluster node that is importing slots loads that record.
    for (name, bytes) in files().into_iter().filter(|(name, _)| *name != "slot import") {
        let (_, values) = invariants::check(&bytes);
        oracle::judge(&folder(&[(name, bytes)]))
            .iter()
            .for_each(|server| oracle::assert_holds(server, &values["files"][0]["keys"]));
    }
}
