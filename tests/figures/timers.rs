//! The timers.

use durascope::{
    Lab, Profile,
    figure::{Drawing, Paper, timers::Timers},
};

use crate::{
    scenes::{Data, moment, opening},
    support::{LANGUAGES, draw_at_any_size, leave_sheet, proofread, said_by, stages, text_of, words},
};

const CARD: Paper = Paper::new(240.0, 102.0).with_corner(30.0);
const STAGE: Paper = Paper::new(788.0, 370.0);

fn papers() -> Vec<Paper> {
    let cards = [Paper::new(280.0, 130.0), Paper::new(200.0, 102.0)].map(|paper| paper.with_corner(30.0));
    [vec![CARD, Paper::new(340.0, 200.0), Paper::new(950.0, 200.0)], cards.to_vec(), stages()].concat()
}

fn after(lines: &str) -> Lab {
    let mut lab = opening(Profile::Textbook, Data::Sample);
    lab.run_scenario(lines).unwrap();
    lab
}

fn said(lab: &Lab, paper: Paper) -> String {
    text_of(&Timers::of(lab), paper)
}

#[test]
fn every_scene_fits() {
    proofread("timers", &[Data::Sample, Data::Empty], &papers(), Timers::of);
    draw_at_any_size(&Timers::of(moment(Data::Sample, "save-point", "save-point")));
    draw_at_any_size(&Timers::of(&after("SET a 1")));
}

#[test]
fn the_rarer_reasons_fit_and_no_main_timer_is_left_out() {
    let scenarios = [
        "SET a 1",
        "CONFIG SET save \"\"\nCONFIG SET auto-aof-rewrite-percentage 0",
        "CONFIG SET save \"60 10000\"\nCONFIG SET no-appendfsync-on-rewrite yes\nBGSAVE\nBGREWRITEAOF\nSET a 1",
        "CONFIG SET save \"1 1\"\nBGREWRITEAOF\nSET a 1\n.wait 3s",
        "CONFIG SET save \"1 1\"\nSET a 1\n.wait 3s",
        "CONFIG SET auto-aof-rewrite-min-size 1\n.wait 1s",
        "CONFIG SET auto-aof-rewrite-min-size 1\n.wait 10s\nSET a 1",
        "CONFIG SET save \"1 9 2 9 3 9 4 9 5 9 6 9 7 9 8 9 9 9\"",
    ];
    let labs = scenarios.map(after);
    for language in LANGUAGES {
        let words = words(language);
        for paper in papers() {
            let draw = |lab| Drawing::of(&Timers::of(lab).with_next_tick(lab), paper, &words);
            let sheet: Vec<_> = scenarios.iter().map(ToString::to_string).zip(labs.iter().map(draw)).collect();
            leave_sheet(&format!("timers-rare-{language}-{}x{}", paper.width, paper.height), &sheet);
            for (lines, drawing) in sheet {
                assert_eq!(drawing.faults(), [""; 0], "{lines} {paper:?}");
                let rows = drawing.svg().children.iter().filter(|row| row.tag == "g");
                let told = |row: &&durascope::figure::Element| match row.attribute("data-fired") {
                    Some(name) => said_by(row).contains(name),
                    None => said_by(row).contains(" | "),
                };
                assert!(
                    rows.clone().count() >= 3 && rows.clone().all(|row| told(&row)),
                    "{lines} {language} {paper:?}"
                );
            }
        }
    }
}

#[test]
fn the_card_has_the_save_point_that_is_nearest() {
    assert!(said(&after(""), CARD).contains("save 900 1 | 0 of 1 change | auto rewrite"));
    assert!(said(&after("SET a 1"), CARD).contains("save 900 1 | fires in "));
    assert!(said(&after(&"INCR n\n".repeat(10)), CARD).contains("save 300 10 | fires in "));
}

#[test]
fn the_stage_has_both_conditions_of_every_save_point() {
    let text = said(&after("SET a 1\nSET b 2"), STAGE);
    for part in ["✓ 2 changes", "2 of 10 changes", "2 of 10,000 changes", "1 s, needs over 300 s", "is too recent"] {
        assert!(text.contains(part), "no {part:?} in {text:?}");
    }
}

#[test]
fn a_save_point_that_fired_says_so_until_its_child_is_gone() {
    const NEWS: &str = "save 5 2 fired: 2 changes in 5 s → BGSAVE";
    let mut lab = moment(Data::Sample, "save-point", "save-point").clone();
    assert!(said(&lab, CARD).contains(NEWS));
    lab.run_scenario(".wait 7s\nGET name").unwrap();
    assert!(said(&lab, CARD).contains(NEWS) && said(&lab, STAGE).contains(NEWS));
    lab.run(".wait 2s").unwrap();
    assert!(said(&lab, CARD).contains("save 5 2 | 0 of 2 changes"));
}

#[test]
fn only_what_the_cron_started_is_said_to_have_fired() {
    assert!(said(&after("CONFIG SET auto-aof-rewrite-min-size 1\n.wait 1s"), CARD).contains("auto rewrite fired"));
    let due = "CONFIG SET save \"1 1\"\nSET a 1";
    let refused = ".memory dataset 3gb\n.memory limit 4gb\n.memory overcommit no";
    for lines in [
        "BGREWRITEAOF".to_owned(),
        format!("BGSAVE\n{due}\n.wait 3s"),
        format!("{due}\n.wait 3s\n.kill\n.start"),
        format!("{refused}\n{due}\n.wait 3s"),
    ] {
        assert!(!said(&after(&lines), STAGE).contains("fired"), "{lines}");
    }
}

#[test]
fn idle_timers_change_once_a_second() {
    let mut lab = after("");
    let before = Timers::of(&lab);
    lab.run(".wait 250ms").unwrap();
    assert_eq!(Timers::of(&lab), before);
}
