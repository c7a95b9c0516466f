//! However a lesson was saved or sent, it is read whole or refused.

use std::{fs, path::Path};

use durascope::{
    course::own::{self, Flaw, MAX_LESSON_BYTES, link, shelf},
    internal::{Cause, share},
};

use super::{CHINESE_EXAMPLE, EXAMPLE, assert_sound, examine, is_term, words};

#[test]
fn the_examples_and_a_released_lesson_are_sound() {
    for text in [EXAMPLE, CHINESE_EXAMPLE] {
        let report = assert_sound(text);
        assert_eq!(report.steps.iter().map(|step| step.goals.len()).collect::<Vec<_>>(), [2, 1]);
        assert_eq!(report.steps[1].near_misses, 1);
        assert!(report.steps[0].goals[1].events.iter().any(|event| event.starts_with("rename file=dump.rdb")));
    }
    assert_eq!(assert_sound(include_str!("../../released/lesson.toml")).lesson.unwrap().version, 1);
}

/// A teacher may well begin from one of ours.
#[test]
fn each_of_our_lessons_and_incidents_is_sound_as_a_teachers() {
    let mut problems = Vec::new();
    for (folder, heading) in [("lessons", ""), ("puzzles", "incident = true\n")] {
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("www/course").join(folder)).unwrap() {
            let path = entry.unwrap().path();
            let text = format!("{heading}{}", fs::read_to_string(&path).unwrap());
            assert!(own::looks_like_lesson(&text));
            problems.extend(examine(&text).mistakes.iter().map(|mistake| format!("{}: {mistake:?}", path.display())));
        }
    }
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}

#[test]
fn a_lesson_in_chinese_alone_shows_its_chinese_to_everyone() {
    let lesson = own::read(CHINESE_EXAMPLE, &is_term).unwrap();
    assert_eq!(lesson.en.title, "两种停机方式");
    assert_eq!(lesson.steps[1].detours[0].en, "服务器已经停了，却什么也没保存。");
}

#[test]
fn encodings_line_endings_and_fences_make_no_difference() {
    let windows = format!("\u{feff}{}", CHINESE_EXAMPLE.replace('\n', "\r\n"));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for bytes in [
        windows.clone().into_bytes(),
        CHINESE_EXAMPLE.replace('\n', "\r").into_bytes(),
        format!("```toml\n{CHINESE_EXAMPLE}```\n").into_bytes(),
        utf16(&windows, u16::to_le_bytes),
        utf16(CHINESE_EXAMPLE, u16::to_be_bytes),
    ] {
        assert_eq!(own::decode(&bytes, |_| None).unwrap(), CHINESE_EXAMPLE);
    }
    assert_eq!(own::decode(b"REDIS0009\xff", |_| None).unwrap_err().flaw, Flaw::DataFile {});
    assert_eq!(own::decode(b"a = 1\nb = '\xe9'", |_| None).unwrap_err().line, Some(2));
}

#[test]
fn a_scenario_is_not_taken_for_a_lesson() {
    for scenario in ["SET a [[step]]", "# [[step]]\nSAVE", "version = 2", include_str!("../../released/version-1.txt")]
    {
        assert!(!own::looks_like_lesson(scenario), "{scenario}");
    }
    assert!(own::looks_like_lesson("\u{feff}zh.title = “坏了"));
}

#[test]
fn a_link_opens_whole_or_not_at_all() {
    let payload = link::pack(CHINESE_EXAMPLE).unwrap();
    assert_eq!(link::unpack(&payload).unwrap(), CHINESE_EXAMPLE);
    for cut in 0..payload.len() {
        assert_eq!(link::unpack(&payload[..cut]), Err(Cause::BrokenLink {}.into()));
    }
    assert_eq!(link::unpack(&payload.replacen('1', "2", 1)), Err(Cause::NewerVersion { version: 2 }.into()));
}

#[test]
fn the_stated_size_is_the_limit_for_a_text_and_for_a_link() {
    let largest = format!("{EXAMPLE}#{}", " ".repeat(MAX_LESSON_BYTES - EXAMPLE.len() - 1));
    assert_sound(&link::unpack(&link::pack(&largest).unwrap()).unwrap());

    let larger = largest + " ";
    assert_eq!(examine(&larger).mistakes[0].flaw, Flaw::too_large());
    assert_eq!(link::pack(&larger), Err(Flaw::too_large()));
    let inflating = share::pack(&" ".repeat(20 * MAX_LESSON_BYTES)).unwrap();
    assert_eq!(link::unpack(&inflating), Err(Flaw::too_large()));
    assert!(Flaw::too_large().say(&words("en")).contains("100 KiB"));
}

#[test]
fn only_a_plain_name_is_a_file_beside_the_site() {
    assert_eq!(shelf::file_name("第二课").unwrap(), "第二课.toml");
    assert_eq!(shelf::file_name("My lesson.TOML").unwrap(), "My lesson.TOML");
    for name in ["", "..", "../a", "a/b", "/a", r"a\b", "%2e%2e", "data:a", ".hidden", "a?b", "a#b", "a\nb"] {
        assert_eq!(shelf::file_name(name), None, "{name}");
    }
}

#[test]
fn the_list_has_a_name_on_each_line() {
    assert_eq!(shelf::listed("\u{feff}# Week 1\r\n b.toml \r\n\r\n./a\rb.toml"), ["b.toml", "a"]);
    assert!(shelf::listed(include_str!("../../../www/lessons.txt")).is_empty());
    assert!(shelf::listed("<!doctype html>\n<title>Not found</title>").is_empty());
}
