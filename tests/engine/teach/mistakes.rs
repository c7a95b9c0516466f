//! Each kind of mistake is named on its own line, in both languages, and only a safe lesson can be played.

use std::time::Duration;

use durascope::{
    Options,
    course::{
        fault::Fault,
        own::{self, Flaw},
    },
    wording::markup,
};
use proptest::{prelude::*, test_runner::RngSeed};
use strum::VariantNames;

use super::{EXAMPLE, examine, finish, is_term, words};

/// Marks the line on which a mistake must be named. It is taken out before the lesson is examined.
const HERE: char = '¶';

/// Each row changes the example, which must then have this one mistake.
#[track_caller]
fn assert_named(rows: &[(&str, &str, &str)], is_playable: bool) {
    let languages = [words("en"), words("zh-CN")];
    let mut problems = Vec::new();
    for &(old, new, name) in rows {
        assert!(EXAMPLE.contains(old), "{old}");
        let marked = EXAMPLE.replacen(old, new, 1);
        let line = marked.lines().position(|line| line.contains(HERE)).map(|index| index + 1);
        let report = examine(&marked.replace(HERE, ""));
        let found: Vec<_> = report.mistakes.iter().map(|mistake| (mistake.line, mistake.flaw.name())).collect();
        if found != [(line, name)] || report.lesson.is_some() != is_playable {
            problems.push(format!("{new}: expected {name} on {line:?}, found {:?}", report.mistakes));
            continue;
        }
        let [english, chinese] = languages.each_ref().map(|words| report.mistakes[0].say(words));
        assert!(english.starts_with("Line ") && chinese.starts_with('第'), "{english} {chinese}");
    }
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}

#[test]
fn broken_toml_is_named() {
    let rows = [
        ("topic = \"rdb\"", "¶topic = \"rdb", "quotes"),
        ("topic = \"rdb\"", "¶topic = rdb", "quotes"),
        ("topic = \"rdb\"", "¶topic = “rdb”", "lookalike"),
        ("[\"No\", \"Yes\"]", "¶[\"No\"，\"Yes\"]", "lookalike"),
        ("[\"No\", \"Yes\"]", "¶[\"No\" \"Yes\"]", "brackets"),
        ("topic = \"rdb\"", "¶topic: \"rdb\"", "syntax"),
        ("topic = ", "¶topic\u{a0}= ", "odd-space"),
        ("answer = 2", "answer = 2\n¶answer = 1", "given-twice"),
        ("Watch dump.rdb.", "¶C:\\data", "backslash"),
        ("en = \"The server is gone", "¶en = \"\"\"\nThe server is gone", "quotes"),
        ("version = 2", "¶version = 3\nnovelty = 1", "newer-version"),
    ];
    assert_named(&rows, false);
}

#[test]
fn a_value_that_does_not_fit_its_field_is_named() {
    let rows = [
        ("hint = \"Watch", "¶hnit = \"Watch", "misspelt-field"),
        ("answer = 2", "answer = 2\n¶colour = 1", "unknown-field"),
        ("[step.en]\ntext = \"The [[aof]]", "¶[step.en]\n#", "missing-field"),
        ("answer = 2", "¶answer = \"2\"", "wrong-shape"),
        ("answer = 2", "¶answer = -1", "wrong-shape"),
        ("run = [\"SET name ada\"]", "¶run = \"SET name ada\"", "wrong-shape"),
        ("[\"files\"]", "[\n\"files\",\n¶\"disk\"]", "unknown-word"),
        (".start\n", ".start\n\n¶.wiat 1s\n", "unknown-line"),
        ("\"value name\"", "¶\"valeu name\"", "no-such-probe"),
        ("exit then ready", "¶exit then raedy", "no-such-event"),
        ("\"keys = 0\"", "¶\"setting nothing = 0\"", "no-such-setting"),
        ("{size dump.rdb}", "¶{weight}", "no-such-probe"),
        ("\"Watch dump.rdb.\"", "'''\nOne.\n¶[[frok]]\n'''", "unknown-term"),
        ("answer = 2", "answer = 2\n¶evidence = \"latest ready\"", "bad-moment"),
    ];
    assert_named(&rows, false);

    let long = format!("¶{}", "[".repeat(5000));
    let many = format!("¶[{}]", "\"files\",".repeat(41));
    let probes = format!("¶{}", "{keys}".repeat(21));
    assert_named(
        &[
            ("Watch dump.rdb.", &long, "too-long"),
            ("[\"files\"]", &many, "too-many"),
            ("{keys}", &probes, "too-many-probes"),
        ],
        false,
    );
}

#[test]
fn an_unknown_panel_of_version_1_is_named() {
    let text = include_str!("../../released/lesson.toml").replacen("\"bytes\"", "\"ram\"", 1);
    let mistakes = examine(&text).mistakes;
    assert_eq!((mistakes.len(), mistakes[0].line, mistakes[0].flaw.name()), (1, Some(21), "unknown-word"));
}

#[test]
fn fields_that_disagree_are_named() {
    let rows = [
        ("answer = 2", "¶answer = 3", "answer-is-no-choice"),
        ("goals = [\"Store a name.\", ", "¶goals = [", "unworded-goals"),
        ("[\"keys = 0\", ", "¶[", "outcome-count"),
        ("setup = \"\"\"\n.profile 6.2", "¶setup = \"\"\"", "no-machine"),
        ("{keys}", "¶{keys @then}", "no-such-moment"),
        ("figures = [\"files\"]", "¶focus = [\"disk\"]", "only-version1"),
        ("run = [\"SHUTDOWN\"]", "¶goal = 2", "no-such-goal"),
    ];
    assert_named(&rows, false);
}

#[test]
fn a_lesson_that_does_not_go_as_it_says_is_named_and_can_still_be_played() {
    let rows = [
        ("\"value name\"", "¶\"value name = grace\"", "unreached"),
        ("\"value name\"", "¶\"status = ready\"", "holds-at-once"),
        ("answer = 2", "¶answer = 1", "other-outcome"),
        ("\"keys > 0\"", "¶\"keys > 7\"", "no-outcome"),
        ("answer = 2", "answer = 2\n¶moments.fork = \"first fork\"", "moment-missed"),
        ("[\"writes\"]", "¶[\"SAVE\"]", "solution-forbidden"),
        ("\"status = down and size dump.rdb = 0\"", "¶\"events exit\"", "solution-on-detour"),
        ("run = [\"SHUTDOWN\"]", "¶run = [\"PING\"]", "near-miss-strays"),
        ("run = [\"SHUTDOWN\"]", "¶run = [\"SHUTDOWN SAVE\", \".start\"]", "near-miss-passes"),
        ("Watch dump.rdb.", "¶Watch **dump.rdb.", "unclosed-mark"),
    ];
    assert_named(&rows, true);
}

#[test]
fn a_task_that_does_itself_is_named() {
    let text = EXAMPLE
        .replace(".conf save \"\"", ".conf save 2 1")
        .replace("events ready and value order:1 = tea", "size dump.rdb");
    let names: Vec<_> = examine(&text).mistakes.iter().map(|mistake| mistake.flaw.name()).collect();
    assert!(names.contains(&"holds-by-waiting"), "{names:?}");
}

#[test]
fn a_line_that_is_refused_or_costs_too_much_is_named_and_never_reaches_the_player() {
    let rows = [
        (".start\n", ".start\n¶.start\n", "already-running"),
        (".start\n", ".start\n.workload 50000 10 1\n¶.wait 100s\n", "too-much-work"),
        (".start\n", ".start\n.workload 50000 10 1\n¶.wait 30d\n", "too-much-work"),
        (".start\n", ".start\n¶SETRANGE big 500000000 x\n", "too-much-memory"),
        ("[\"SET name ada\"]", "[\n\"SET name ada\",\n¶\".child kill\"\n]", "no-child"),
    ];
    assert_named(&rows, false);
}

#[test]
fn a_device_that_is_too_slow_gives_up() {
    let mut worked = Duration::ZERO;
    let a_second_a_step = async || {
        worked += Duration::from_secs(1);
        worked
    };
    let report = finish(own::examine(EXAMPLE, &is_term, Options::new(), a_second_a_step));
    assert!(report.lesson.is_none());
    assert_eq!(report.mistakes[0].flaw, Flaw::TooSlow { seconds: 3 });
}

#[test]
fn several_mistakes_are_named_at_once_in_the_order_of_their_lines() {
    let text =
        EXAMPLE.replace("[[snapshot]]", "[[snapshoot]]").replace("tab =", "tabs =").replace(".start\n", ".strat\n");
    let names: Vec<_> = examine(&text).mistakes.iter().map(|mistake| mistake.flaw.name()).collect();
    assert_eq!(names, ["unknown-line", "misspelt-field", "unknown-term", "misspelt-field"]);
}

#[test]
fn an_unreached_goal_says_what_its_probes_read() {
    let report = examine(&EXAMPLE.replace("\"value name\"", "\"value name = grace and keys = 1\""));
    let said = markup::plain(&report.mistakes[0].flaw.say(&words("en")));
    assert!(said.ends_with("value name = grace reads ada\nkeys = 1 reads 1"), "{said}");
}

#[test]
fn every_flaw_and_fault_has_a_message() {
    let messages = include_str!("../../../www/locales/en/teach.ftl");
    let flaws = Flaw::VARIANTS.iter().filter(|name| !["invalid", "refused"].contains(name));
    let keys =
        flaws.map(|name| format!("flaw-{name}")).chain(Fault::VARIANTS.iter().map(|name| format!("fault-{name}")));
    let missing: Vec<String> = keys.filter(|key| !messages.contains(&format!("\n{key} ="))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_mangled_lesson_is_playable_or_has_a_mistake_within_it(
        from in 0..EXAMPLE.chars().count(),
        length in 0..40_usize,
        junk in r#"[\]\["'{}=@.\n\\#0名]{0,3}"#,
    ) {
        let text: String = EXAMPLE.chars().take(from).chain(junk.chars()).chain(EXAMPLE.chars().skip(from + length)).collect();
        let report = examine(&text);
        prop_assert!(report.lesson.is_some() || !report.mistakes.is_empty());
        for mistake in report.mistakes {
            let is_within = mistake.line.is_some_and(|line| (1..=text.lines().count() + 1).contains(&line));
            prop_assert!(is_within, "{mistake:?}");
        }
    }
}
