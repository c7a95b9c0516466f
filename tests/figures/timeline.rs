//! The timeline.

use durascope::{
    Crash, Lab, Profile,
    figure::{
        Drawing, Element, Paper,
        timeline::{SCRUBBER, Timeline, Window, Zoom},
    },
    internal::{BarKind, Micros, SECOND, Script},
    view::Status,
};
use strum::IntoEnumIterator;

use crate::{
    scenes::{Data, moment, opening},
    support::{LANGUAGES, draw_at_any_size, leave_sheet, proofread, stages, text_of, words},
};

const BAR: Paper = Paper::new(640.0, 50.0);
const STAGE: Paper = Paper::new(788.0, 370.0);

fn papers() -> Vec<Paper> {
    let essay = [Paper::new(340.0, 200.0), Paper::new(950.0, 200.0), Paper::new(500.0, 130.0)];
    [vec![BAR, Paper::new(420.0, 50.0), Paper::new(760.0, 70.0)], essay.to_vec(), stages()].concat()
}

fn after(lines: &str) -> Lab {
    let mut lab = opening(Profile::Textbook, Data::Sample);
    lab.run_scenario(lines).unwrap();
    lab
}

fn said(lab: &Lab, paper: Paper) -> String {
    text_of(&Timeline::of(lab), paper)
}

fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text:?}");
    }
}

fn find<'a>(element: &'a Element, hook: &str, value: &str) -> Option<&'a Element> {
    if element.attribute(hook) == Some(value) {
        return Some(element);
    }
    element.children.iter().find_map(|child| find(child, hook, value))
}

/// The left and right edges of the first rectangle in the group with this hook.
fn edges(timeline: &Timeline, hook: &str, value: &str) -> std::ops::Range<f64> {
    let drawing = Drawing::of(timeline, BAR, &words("en"));
    let mut element = find(drawing.svg(), hook, value).unwrap_or_else(|| panic!("no {value}"));
    while element.tag != "rect" {
        element = element.children.last().unwrap();
    }
    let number = |name| element.attribute(name).unwrap().parse::<f64>().unwrap();
    number("x")..number("x") + number("width")
}

#[test]
fn every_scene_fits() {
    proofread("timeline", &[Data::Sample, Data::Empty], &papers(), Timeline::of);
    draw_at_any_size(&Timeline::of(moment(Data::Sample, "stall", "write-stall")));
    draw_at_any_size(&Timeline::of(&Lab::new(durascope::Options::new())));
}

#[test]
fn a_million_keys_fit() {
    proofread("timeline", &[Data::Million], &[BAR, STAGE], Timeline::of);
}

#[test]
fn busy_and_long_histories_fit() {
    let scenarios = [
        ".workload 5 20 8\n.wait 6500ms",
        ".workload 500 20 8\n.wait 3s\nBGSAVE\n.wait 4300ms",
        ".workload 20 20 8\nCONFIG SET appendfsync always\n.wait 3s",
        ".disk fsync-latency 5s\n.workload 10 5 8\n.wait 4500ms",
        ".workload 4 20 8\n.wait 1s\n.send DEBUG SLEEP 2.1\n.wait 4s",
        ".memory dataset 24gb\nBGSAVE",
        ".memory dataset 24gb\nBGSAVE\n.wait 3s",
        ".child duration 1s\n.replica start\n.wait 2s\nSET a 1\n.client 2\nSET b 2\n.wait 1200ms",
        "SET a 1\n.wait 300ms\n.power-cut\n.wait 2s\n.start\n.wait 1s\nSHUTDOWN\n.wait 2s",
        ".wait 22s\nBGSAVE\nSET name bob\n.wait 15s",
        "SET a 1\n.wait 20d",
        ".wait 2s\nBGREWRITEAOF\n.wait 700ms\nSET a 1",
    ];
    let mut figures: Vec<_> = scenarios.iter().map(|lines| (*lines, Timeline::of(&after(lines)))).collect();
    let old = after(scenarios[10]);
    figures.push(("all", Timeline::in_window(&old, Window::following(&old, Zoom::All, None), None)));
    figures.push(("rewound", rewound(scenarios[0], 4 * SECOND)));
    for language in LANGUAGES {
        let words = words(language);
        for paper in papers() {
            let sheet: Vec<_> =
                figures.iter().map(|(lines, figure)| (lines.to_string(), Drawing::of(figure, paper, &words))).collect();
            leave_sheet(&format!("timeline-busy-{language}-{}x{}", paper.width, paper.height), &sheet);
            for (lines, drawing) in sheet {
                assert_eq!(drawing.faults(), [""; 0], "{lines} {paper:?}");
            }
        }
    }
}

#[test]
fn everysec_shows_a_write_at_risk_and_always_a_client_that_waits() {
    let lab = moment(Data::Sample, "everysec", "answered-in-cache");
    assert_says(&said(lab, BAR), &["writes at risk", "2 at risk"]);
    assert_says(&said(lab, STAGE), &["2 writes have their OK, but a power cut now would lose them."]);

    let always = said(&after("CONFIG SET appendfsync always\nSET a 1"), BAR);
    assert_says(&always, &["client waited 5 ms", "fsync 5 ms", "zoomed to 10 ms"]);
    assert!(!always.contains("1 at risk"));
}

#[test]
fn a_write_at_risk_is_named_even_just_after_a_fork() {
    assert_says(&said(&after(".wait 2s\nBGREWRITEAOF\n.wait 700ms\nSET a 1"), BAR), &["1 at risk", "fork 100 µs"]);
}

#[test]
fn a_long_fork_looks_longer_than_a_short_one() {
    for wait in ["", "\n.wait 3s"] {
        let width = |setup: &str| {
            let edges = edges(&Timeline::of(&after(&format!("{setup}\nBGSAVE{wait}"))), "data-bars", "fork");
            edges.end - edges.start
        };
        assert!(width(".memory dataset 24gb") > 3.0 * width(""), "{wait}");
    }
    assert_says(&said(&after("BGSAVE"), BAR), &["fork 100 µs", "zoomed to 2 ms"]);
}

#[test]
fn a_crash_says_what_it_lost() {
    assert_says(&said(&after("SET a 1\n.power-cut\n.wait 2s"), STAGE), &["power cut: 1 lost", "Redis is not running."]);
    // The page cache outlives the process, so the write is not lost, but it is still at risk.
    let killed = said(&after("SET a 1\n.kill\n.wait 2s"), BAR);
    assert_says(&killed, &["killed |", "1 at risk", "down 2 s"]);
}

#[test]
fn other_clients_and_the_replica_have_lanes() {
    let stuck = said(&after(".disk fsync-latency 10s\n.workload 10 5 8\n.wait 5s"), STAGE);
    assert_says(&stuck, &["other clients", "write is stuck", "commands wait, up to", "no client gets a reply"]);
    let lab = after(".child duration 1s\n.replica start\n.wait 2s\nSET a 1\n.wait 1s");
    assert_says(&said(&lab, STAGE), &["replica", "gets a snapshot"]);
    assert!(lab.activity().newest(BarKind::ReplicaCommand).is_some());
}

#[test]
fn bars_move_with_the_window() {
    let mut lab = after(".wait 22s\nBGSAVE\nSET name bob");
    let mut window = None;
    for _ in 0..15 {
        lab.run(".wait 1s").unwrap();
        window = Some(Window::following(&lab, Zoom::Auto, window));
        let timeline = Timeline::in_window(&lab, window.unwrap(), None);
        assert!(edges(&timeline, "data-bars", "rdb-child").end <= edges(&timeline, "class", "knob").end);
        assert_says(&text_of(&timeline, BAR), &["fork 100 µs"]);
    }
}

/// The timeline after `lines`, from the time to which the lab is then taken back.
fn rewound(lines: &str, time: Micros) -> Timeline {
    let mut lab = after(lines);
    let window = Window::of(&lab);
    let future = lab.activity().clone();
    lab.seek(lab.history().unwrap().position_at(time));
    assert_eq!(Window::following(&lab, Zoom::Auto, Some(window)), window);
    Timeline::in_window(&lab, window, Some(&future))
}

#[test]
fn a_rewound_lab_keeps_its_axis_and_shows_its_future() {
    let timeline = rewound(".wait 1s\nBGSAVE\n.wait 3s", 2 * SECOND);
    let fork = edges(&timeline, "data-bars", "fork");
    assert!(edges(&timeline, "class", "knob").end < fork.start + 6.0);

    // A pointer that is a pixel off still means the fork.
    let axis = Drawing::of(&timeline, BAR, &words("en")).anchor(SCRUBBER).unwrap();
    let time_at = |x: f64| timeline.time_at((x - axis.x) / axis.width);
    assert_eq!(time_at(fork.start + 1.0), time_at(fork.start - 1.0));
    assert_eq!(timeline.time_at(-5.0), 0);
}

#[test]
fn the_steps_are_what_a_power_cut_would_lose() {
    let lines = "SET a 1\nINCR n\n.wait 1500ms\nBGREWRITEAOF\n.workload 7 5 8\n.wait 10s\nCONFIG SET appendfsync always\n\
        .wait 1s\nCONFIG SET appendfsync no\n.wait 2s\n.kill\n.start\n.wait 1s\nCONFIG SET appendonly no\nCONFIG REWRITE\n\
        .wait 1s\nSAVE\n.wait 6s\n.conf appendonly yes\n.wait 1s\n.power-cut\n.start\nFLUSHALL\n.wait 2s";
    for profile in Profile::iter() {
        let mut lab = opening(profile, Data::Sample);
        let mut script = Script::parse(lines).unwrap();
        let mut most = 0;
        while !script.is_done() {
            lab.step_script(&mut script).unwrap();
            if lab.process().status == Status::Ready {
                let expected = lab.if_it_crashed(Crash::PowerCut).acknowledged();
                assert_eq!(lab.activity().risk().count(), expected, "{profile:?} {:?}", lab.events().last());
                most = most.max(expected);
            }
        }
        assert!(most > 10);
    }
}

#[test]
fn the_record_stays_small_and_reaches_back_to_the_beginning() {
    let lab = after(".workload 1000 20 8\n.wait 30s");
    let commands = lab.activity().bars(BarKind::Command);
    assert!(commands.len() < 1500 && lab.activity().risk().steps().len() < 1500);
    assert!(commands.iter().map(|bar| bar.count).sum::<u64>() >= 30_000);

    let mut plain = Lab::new(durascope::Options::new());
    plain.run_scenario(".workload 1000 20 8\n.wait 1s").unwrap();
    assert_eq!(plain.activity().bars(BarKind::Command).len(), 1);
    assert!(plain.activity().risk().steps().is_empty());
}
