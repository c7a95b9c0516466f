//! The event loop's figure.

use durascope::{
    Profile,
    figure::{Paper, event_loop::EventLoop},
    view::{HoldUp, Phase},
};

use crate::{
    scenes::{Data, moment, moments, opening, play},
    support::{draw_at_any_size, proofread, stages, text_of},
};

const STRIP: Paper = Paper::new(440.0, 26.0).with_corner(30.0);

#[test]
fn it_fits_in_every_scene() {
    let papers = [stages(), vec![STRIP, Paper::new(250.0, 26.0)]].concat();
    proofread("event-loop", &Data::SMALL, &papers, EventLoop::of);
    draw_at_any_size(&EventLoop::of(moment(Data::Sample, "always", "reply-waits")));
}

#[test]
fn a_write_goes_round_the_loop_in_order() {
    let of_scene = moments(Data::Sample).iter().filter(|moment| moment.scene == "everysec");
    let mut phases: Vec<Phase> = of_scene.filter_map(|moment| moment.lab.event_loop().phase).collect();
    phases.dedup();
    assert_eq!(phases[..4], [Phase::Sleep, Phase::Commands, Phase::Flush, Phase::Reply]);
    assert_eq!(phases.last(), Some(&Phase::Sleep));
}

#[test]
fn under_always_the_reply_waits_in_the_flush() {
    let lab = moment(Data::Sample, "always", "reply-waits");
    let view = lab.event_loop();
    assert_eq!((view.phase, view.hold_up, view.replies_to_send), (Some(Phase::Flush), Some(HoldUp::Fsync), 1));
    assert!(text_of(&EventLoop::of(lab), STRIP).contains("flush AOF: 5 ms to go"));
    assert!(text_of(&EventLoop::of(lab), stages()[2]).contains("1 command waits | SET name grace"));
}

#[test]
fn each_thing_that_holds_the_loop_up_is_named() {
    let hold_ups = |lines: &str| {
        let played = play("held", opening(Profile::V7_0, Data::Sample), lines);
        played.iter().filter_map(|moment| moment.lab.event_loop().hold_up).collect::<Vec<HoldUp>>()
    };
    assert_eq!(moment(Data::Sample, "stall", "write-stall").event_loop().hold_up, Some(HoldUp::Write));
    assert!(hold_ups(".memory dataset 16gb\nBGSAVE").contains(&HoldUp::Fork));
    assert!(hold_ups(".send SAVE\n.wait 1ms").iter().all(|hold_up| [HoldUp::Save, HoldUp::Fsync].contains(hold_up)));
    assert!(hold_ups(".send DEBUG SLEEP 1\n.wait 10ms").contains(&HoldUp::Work));
    assert_eq!(hold_ups("GET name\nSET name grace\nBGSAVE"), []);
}
