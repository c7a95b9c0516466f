//! The views say what happened, and not something like it.

use super::{
    activity::Kind,
    buffers::AofBufState,
    memory::PageCounts,
    timers::{TimerKind, Why},
};
use crate::{
    EventKind, Lab, Obstacle, Options,
    lab::{clock_jump::ClockJump, console::State, script::Script},
    os::SECOND,
    server::event::EventData,
};

fn play(scenario: &str) -> Lab {
    let mut lab = Lab::new(Options::new().keep_history());
    lab.run_scenario(scenario).unwrap();
    lab
}

fn has_bar(lab: &Lab, kind: Kind) -> bool {
    lab.activity().newest(kind).is_some()
}

fn typed(lab: &Lab) -> Vec<(String, State)> {
    lab.world.console.exchanges.iter().map(|exchange| (exchange.input.to_string(), exchange.state)).collect()
}

#[test]
fn a_save_tells_the_keys_that_it_left_out_from_those_that_it_saved() {
    let keys = "DEBUG SET-ACTIVE-EXPIRE 0\nSET kept 1\nSET gone 2 PX 1\n.wait 10ms\n.child duration 1s";
    for (profile, skipped) in [("textbook", 1), ("7.0", 0)] {
        for command in ["SAVE", "BGSAVE", "BGREWRITEAOF"] {
            let lab = play(&format!(".profile {profile}\n{keys}\n{command}\n.wait 700ms"));
            let last = lab.events().filter(|event| matches!(event.data, EventData::SaveKeys { .. })).last().unwrap();
            assert_eq!(last.data, EventData::SaveKeys { done: 2, skipped, total: 2 }, "{profile} {command}");
            assert_eq!(lab.child().map(|child| child.progress.skipped), (command != "SAVE").then_some(skipped));
        }
    }
}

#[test]
fn only_a_rewrite_that_the_cron_started_is_shown_as_automatic() {
    let gauge = |lab: &Lab| {
        let gauge = lab.timers().into_iter().find(|gauge| gauge.kind == TimerKind::Rewrite).unwrap();
        (gauge.why, gauge.percent)
    };
    for profile in ["textbook", "6.2", "7.0"] {
        let mut lab = play(&format!(".profile {profile}\n.child duration 1s\nCONFIG SET appendonly yes"));
        assert_eq!(gauge(&lab), (Why::FirstRewrite, 0));
        lab.run_scenario(".wait 2s\nCONFIG SET auto-aof-rewrite-min-size 1\n.sample\n.wait 300ms").unwrap();
        assert_eq!(gauge(&lab), (Why::Rewriting, 100));
        lab.run_scenario(".wait 2s\nBGREWRITEAOF").unwrap();
        assert_eq!(gauge(&lab), (Why::ManualRewrite, 0));
        lab.run_scenario(".wait 2s\nBGSAVE\nBGREWRITEAOF").unwrap();
        assert_eq!(gauge(&lab), (Why::Scheduled, 0));
        lab.run(".wait 1500ms").unwrap();
        assert_eq!(gauge(&lab), (Why::ManualRewrite, 0));
    }
}

#[test]
fn a_shutdown_is_not_shown_as_a_crash() {
    let lab = play("SET a 1\n.send SHUTDOWN\n.send GET a\n.wait 1s");
    assert!(has_bar(&lab, Kind::ShutDown) && !has_bar(&lab, Kind::Down));
    assert_eq!(typed(&lab)[2..], [("SHUTDOWN".into(), State::ShutDown), ("GET a".into(), State::Cut)]);

    let lab = play(".send SHUTDOWN\n.kill");
    assert!(has_bar(&lab, Kind::Down) && !has_bar(&lab, Kind::ShutDown));
    assert_eq!(typed(&lab)[1], ("SHUTDOWN".into(), State::Cut));

    let lab = play(".replica start\n.wait 1s\n.client replica\nSHUTDOWN");
    assert_eq!(typed(&lab).last(), Some(&("SHUTDOWN".into(), State::ShutDown)));
}

#[test]
fn boot_and_start_are_shown_as_they_were_typed() {
    let mut lab = play(".boot\n.wait 1s\n.kill\n.start");
    let expected = [".boot", ".kill", ".start"].map(|line| (line.to_owned(), State::Done));
    assert_eq!(typed(&lab), expected);
    assert_eq!(typed(&play(&lab.scenario().unwrap())), expected);
    let end = lab.position();
    lab.seek(Default::default());
    lab.seek(end);
    assert_eq!(typed(&lab), expected);
}

#[test]
fn pages_are_counted_in_the_size_in_which_they_are_copied() {
    let setup = ".profile textbook\nDEBUG POPULATE 12000 key 300\n.child hold";
    let mut lab = play(&format!("{setup}\n.memory huge-pages yes"));
    assert!(matches!(lab.page_counts(), PageCounts { is_forked: false, are_huge: true, resident: 3, .. }));
    lab.run_scenario("BGSAVE\n.memory huge-pages no\nSET key:7 x").unwrap();
    let PageCounts { is_forked: true, are_huge: true, shared, copied, copied_bytes, .. } = lab.page_counts() else {
        panic!()
    };
    assert_eq!((shared, copied, copied_bytes), (1, 2, 4 << 20));
    assert!(has_bar(&lab, Kind::HugePageCopy) && !has_bar(&lab, Kind::PageCopy));

    let lab = play(&format!("{setup}\nBGSAVE\nSET key:7 x"));
    let PageCounts { is_forked: true, are_huge: false, copied: copied @ 1.., copied_bytes: bytes, .. } =
        lab.page_counts()
    else {
        panic!()
    };
    assert_eq!(bytes, copied * 4096);
    assert!(has_bar(&lab, Kind::PageCopy) && !has_bar(&lab, Kind::HugePageCopy));
}

#[test]
fn a_step_that_moves_the_clock_far_says_so() {
    let jumps = |scenario: &str| {
        let (mut lab, mut script) = (Lab::new(Options::new()), Script::parse(scenario).unwrap());
        let mut jumps: Vec<ClockJump> = Vec::new();
        while !script.is_done() {
            lab.step_script(&mut script).unwrap();
            jumps.extend(script.clock_jump.take());
        }
        jumps
    };
    assert_eq!(jumps(".send SET a 1\n.step 2\n.wait 1h"), []);
    let far = jumps(".conf save \"\"\nSET a 1 EX 100000000\n.step");
    assert_eq!(far.len(), 1);
    assert_eq!((far[0].line, far[0].length / SECOND), (Some(3), 100_000_000));
    assert_eq!(far[0].to_string(), "line 3: .step moved the clock by 1157d 9h 46m 40s");
}

#[test]
fn a_value_that_moves_while_a_child_lives_is_shown_at_its_full_cost() {
    let size = 16 << 20;
    let lab = play(&format!("DEBUG POPULATE 1 big {size}\n.child hold\nBGSAVE\nAPPEND big:0 z"));
    let counts = lab.page_counts();
    assert!(counts.added_bytes >= size && counts.copied_bytes < size / 100, "{counts:?}");
    let cells = lab.heat_map().cells;
    assert_eq!(cells.iter().map(|cell| u64::from(cell.added) * 4096).sum::<u64>(), counts.added_bytes);

    let last = |kind| lab.events().filter(|event| event.kind() == kind).last().unwrap();
    assert_eq!(lab.activity().newest(Kind::Grow).unwrap().cost, last(EventKind::Grow).duration);
    assert_eq!(last(EventKind::Grow).wording(), "");
}

#[test]
fn a_new_value_is_not_said_to_have_moved() {
    let lab = play(&format!("SET a 1\nSET big {}\n.child hold\nBGSAVE\nSET a 2", "x".repeat(100_000)));
    let last = |kind| lab.events().filter(|event| event.kind() == kind).last().unwrap();
    assert_eq!(last(EventKind::Grow).wording(), ".unmoved");
}

#[test]
fn a_stuck_write_says_who_waits_for_what() {
    for (policy, wait, behind) in [("everysec", "4s", Obstacle::Fsync), ("no", "32s", Obstacle::Writeback)] {
        let setup = format!(".conf appendonly yes\n.conf appendfsync {policy}\n.start\n.disk fsync-latency 10s");
        let mut lab = play(&format!("{setup}\n.workload 10 5 8\n.wait {wait}"));
        let before = lab.write_stall().unwrap();
        assert_eq!((before.behind, lab.aof_buf().state), (behind, AofBufState::Stalled));
        lab.run(".wait 1s").unwrap();
        let after = lab.write_stall().unwrap();
        assert_eq!(before.time_left - after.time_left, SECOND);
        assert_eq!(after.waiting_commands - before.waiting_commands, 10);
        lab.run(".kill").unwrap();
        assert_eq!(lab.write_stall(), None);
    }
}

#[test]
fn a_save_with_ballast_shows_progress_all_the_way_even_with_one_key() {
    for profile in ["textbook", "6.2", "7.0"] {
        let machine = ".memory dataset 1gb\n.disk bandwidth 100mb";
        let mut lab = play(&format!(".profile {profile}\nSET a 1\n{machine}\nBGSAVE\n.wait 100ms"));
        let mut shares = Vec::new();
        while let Some(ballast) = lab.child_ballast() {
            let temp = lab.files().into_iter().find(|file| file.filling.is_some()).unwrap();
            assert_eq!(lab.ballast_in(&temp.name), Some(ballast));
            shares.push(ballast.share_done());
            lab.run(".wait 1s").unwrap();
        }
        assert!(shares.len() >= 10 && shares.is_sorted_by(|earlier, later| earlier < later), "{profile} {shares:?}");
        assert!(shares[0] < 0.1 && shares[shares.len() - 1] > 0.9, "{profile} {shares:?}");
    }
}
