//! The write path.

use durascope::{
    Crash, Lab, Place, Profile,
    figure::{
        Drawing, Element, Paper,
        write_path::{Part, WritePath},
    },
};

use crate::{
    scenes::{Data, moment, moments, opening, play},
    support::{LANGUAGES, draw_at_any_size, leave_sheet, proofread, said_by, stages, text_of, words},
};

const AOF_BUF: Paper = Paper::new(180.0, 102.0).with_corner(30.0);
const STORAGE: Paper = Paper::new(704.0, 146.0);

/// Each part, on each paper that the page or an essay gives it.
fn papers(part: Part) -> Vec<Paper> {
    match part {
        Part::AofBuf => {
            vec![AOF_BUF, Paper::new(220.0, 130.0).with_corner(30.0), Paper::new(150.0, 102.0).with_corner(30.0)]
        }
        Part::Storage => vec![STORAGE, Paper::new(770.0, 190.0), Paper::new(520.0, 146.0)],
        Part::Whole => [stages(), vec![Paper::new(340.0, 200.0), Paper::new(950.0, 200.0)]].concat(),
    }
}

fn proofread_all(data: &[Data]) {
    for (name, part) in [("aof-buf", Part::AofBuf), ("storage", Part::Storage), ("write-path", Part::Whole)] {
        proofread(name, data, &papers(part), |lab| WritePath::of(lab, part, None));
    }
}

/// The elements that have `hook`, in the order of drawing.
pub fn hooked<'a>(element: &'a Element, hook: &str) -> Vec<&'a Element> {
    let own = element.attribute(hook).map(|_| element);
    own.into_iter().chain(element.children.iter().flat_map(|child| hooked(child, hook))).collect()
}

/// The values that `hook` has in a drawing.
pub fn hooks(drawing: &Drawing, hook: &str) -> Vec<String> {
    hooked(drawing.svg(), hook).iter().map(|element| element.attribute(hook).unwrap().to_owned()).collect()
}

fn drawn(lab: &Lab, part: Part, paper: Paper) -> Drawing {
    Drawing::of(&WritePath::of(lab, part, None), paper, &words("en"))
}

/// What one band of the whole figure says on a phone.
fn band(lab: &Lab, name: &str) -> String {
    let drawing = drawn(lab, Part::Whole, stages()[0]);
    let bands = hooked(drawing.svg(), "data-band");
    said_by(bands.iter().find(|band| band.attribute("data-band") == Some(name)).unwrap())
}

pub fn after(profile: Profile, lines: &str) -> Lab {
    play("", opening(profile, Data::Sample), lines).pop().unwrap().lab
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    let squeezed = text.split_whitespace().collect::<Vec<&str>>().join(" ");
    for part in parts {
        assert!(squeezed.contains(part), "no {part:?} in {squeezed:?}");
    }
}

#[test]
fn it_fits_in_every_scene() {
    proofread_all(&Data::SMALL);
}

#[test]
fn it_fits_with_a_million_keys() {
    proofread_all(&[Data::Million]);
}

#[test]
fn each_decisive_moment_is_said_at_every_size() {
    let decisive = [
        ("everysec", "answered-in-cache", Part::Storage, "not-on-disk"),
        ("bgsave", "answered-in-cache", Part::Storage, "not-on-disk"),
        ("rewrite-7.0", "answered-in-cache", Part::Storage, "not-on-disk"),
        ("always", "reply-waits", Part::Storage, "reply-waits"),
        ("power-cut", "power-cut", Part::Storage, "lost"),
        ("stall", "answered-in-memory", Part::AofBuf, "only-in-memory"),
        ("stall", "write-stall", Part::AofBuf, "stuck"),
        ("no-aof", "answered-in-memory", Part::AofBuf, "only-in-memory"),
    ];
    for (scene, step, own_part, verdict) in decisive {
        for part in [own_part, Part::Whole] {
            let figure = WritePath::of(moment(Data::Sample, scene, step), part, None);
            for (language, paper) in
                LANGUAGES.iter().flat_map(|language| papers(part).into_iter().map(move |paper| (language, paper)))
            {
                let said = hooks(&Drawing::of(&figure, paper, &words(language)), "data-verdict");
                assert!(said.contains(&verdict.to_owned()), "{scene} {step} {language} {paper:?}: {said:?}");
            }
            draw_at_any_size(&figure);
        }
    }
}

#[test]
fn what_is_called_at_risk_is_what_a_crash_would_lose() {
    let with_aof = moments(Data::Sample).iter().filter(|moment| moment.lab.process().is_aof_on);
    for moment in with_aof.filter(|moment| moment.lab.process().loading.is_none() && moment.lab.is_running()) {
        let lab = &moment.lab;
        let in_memory = lab.standings().in_memory();
        let in_page_cache = lab.standings().in_page_cache();
        let label = format!("{} {}", moment.scene, moment.name);
        assert!(in_memory.newest.iter().all(|&write| lab.place_of(write) == Place::Memory), "{label}");
        assert!(in_page_cache.newest.iter().all(|&write| lab.place_of(write) == Place::PageCache), "{label}");
        assert_eq!(in_memory.answered, lab.if_it_crashed(Crash::Kill).acknowledged(), "{label}");
        assert_eq!(
            in_memory.answered + in_page_cache.answered,
            lab.if_it_crashed(Crash::PowerCut).acknowledged(),
            "{label}"
        );
    }
}

#[test]
fn everysec_answers_before_the_disk_and_always_after_it() {
    let answered = moment(Data::Sample, "everysec", "answered-in-cache");
    assert_says(
        &band(answered, "page-cache"),
        &["#12 SET name grace", "has its OK. A power cut would lose #12 and 1 more."],
    );
    assert_says(&band(answered, "memory"), &["#12 has just left"]);
    assert!(!band(answered, "disk").contains("#12 SET"));
    assert_eq!(hooks(&drawn(answered, Part::Storage, STORAGE), "data-lit-band"), ["page-cache"]);

    let waiting = moment(Data::Sample, "always", "reply-waits");
    assert_says(&band(waiting, "page-cache"), &["#11 SET name grace", "has no OK yet"]);
    let released = moment(Data::Sample, "always", "answered-on-disk");
    assert_says(&band(released, "disk"), &["#11 SET name grace", "Safe, and only then the OK"]);
}

#[test]
fn the_arrow_to_the_disk_says_when_the_next_write_will_take_it() {
    let on_laptop =
        |scene, step| text_of(&WritePath::of(moment(Data::Sample, scene, step), Part::Storage, None), STORAGE);
    assert_says(&on_laptop("everysec", "answered-in-cache"), &["fsync() in 0."]);
    assert_says(&on_laptop("no", "answered-in-cache"), &["writeback in 30 s"]);
    assert_says(&on_laptop("stall", "write-stall"), &["write() is stuck", "fsync() runs", "fsync takes 5 s"]);
}

#[test]
fn an_older_chip_stays_beside_a_new_one() {
    let lab = moment(Data::Sample, "everysec", "after .wait");
    assert_says(
        &text_of(&WritePath::of(lab, Part::Storage, None), STORAGE),
        &["#11 | #12 SET name grace", "lacks #11 and #12"],
    );
}

#[test]
fn the_dump_and_the_aof_can_be_downloaded_on_a_laptop_and_a_phone() {
    for (scene, aof) in [("rewrite", "appendonly.aof"), ("rewrite-7.0", "appendonly.aof.2.incr.aof")] {
        let lab = moment(Data::Sample, scene, "answered-in-cache");
        for (part, paper) in [(Part::Storage, STORAGE), (Part::Whole, stages()[0]), (Part::Whole, stages()[2])] {
            let downloads = hooks(&drawn(lab, part, paper), "data-download");
            for name in ["dump.rdb", aof, "redis-data.zip"] {
                assert_eq!(downloads.iter().filter(|own| *own == name).count(), 1, "{name} {paper:?}: {downloads:?}");
            }
        }
    }
}

#[test]
fn a_lost_write_is_shown_until_there_is_a_newer_one() {
    let restarted = after(Profile::Textbook, "INCR visits\nSET name grace\n.power-cut\n.start");
    assert_says(&band(&restarted, "page-cache"), &["#12 SET name grace", "The power cut lost", "#12"]);
    let moved_on = after(Profile::Textbook, "INCR visits\nSET name grace\n.power-cut\n.start\nSET a 1\n.wait 2s");
    assert_says(&band(&moved_on, "page-cache"), &["Nothing is waiting"]);
}

#[test]
fn it_fits_when_things_go_wrong() {
    let troubles = [
        (Profile::Textbook, ".disk free 0\nSET a 1"),
        (Profile::Textbook, ".workload 500 100 8\n.wait 1700ms"),
        (Profile::Textbook, ".disk fsync-latency 9s\n.workload 500 100 8\n.wait 2500ms\n.power-cut"),
        (Profile::Textbook, "CONFIG SET appendonly no\nSET a 1\nSET b 2\nCONFIG SET appendonly yes\nSET c 3"),
        (Profile::Textbook, ".memory dataset 1gb\n.disk bandwidth 100mb\nBGSAVE\n.wait 3s"),
        (Profile::V6_2, "SET a 1\n.wait 6s\nSAVE"),
        (Profile::V7_0, &"BGREWRITEAOF\n.wait 1s\n.child kill\n.wait 1s\n".repeat(9)),
        (Profile::V7_0, ".disk free 1kb\n.disk writable no\n.disk fsync-errors yes\n.disk write-stalls no"),
    ];
    let labs = troubles.map(|(profile, lines)| (lines, after(profile, lines)));
    for language in LANGUAGES {
        let mut sheet = Vec::new();
        for part in [Part::AofBuf, Part::Storage, Part::Whole] {
            for paper in papers(part) {
                for (lines, lab) in &labs {
                    sheet.push((
                        lines.to_string(),
                        Drawing::of(&WritePath::of(lab, part, Some(11)), paper, &words(language)),
                    ));
                }
            }
        }
        leave_sheet(&format!("write-path-troubles-{language}"), &sheet);
        for (lines, drawing) in sheet {
            assert_eq!(drawing.faults(), [""; 0], "{language} {lines} {:?}", drawing.svg().attribute("viewBox"));
        }
    }
}
