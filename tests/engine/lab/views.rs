//! The public views, used as a program outside the crate would use them.

use std::time::Duration;

use durascope::{
    Buffers, EventData, EventKind, Job, Lab, Lane, Options,
    view::{AofBufState, AtRestart, HandOff, Handshake, Layout, Stage, Status, TimerKind, Why},
};

const SET: &[u8] = b"*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$5\r\nlater\r\n";

fn play(scenario: &str) -> Lab {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(scenario).unwrap();
    lab
}

fn step_to(lab: &mut Lab, kind: EventKind) -> EventData {
    for _ in 0..1000 {
        if let Some(event) = lab.step().iter().find(|event| event.kind() == kind) {
            return event.data().clone();
        }
    }
    panic!("no {kind} came");
}

fn rewriting(profile: &str) -> Lab {
    play(&format!(
        ".profile {profile}\n.conf appendonly yes\nSET k early\n.child hold\nBGREWRITEAOF\n.send SET k later"
    ))
}

#[test]
fn a_write_is_in_aof_buf_from_its_feed_until_its_write() {
    let mut lab = play(".conf appendonly yes\nSET k early\n.send SET k later");
    let fed = step_to(&mut lab, EventKind::Feed);
    assert!(matches!(fed, EventData::Feed { write: 2, bytes, to: Buffers::AofBuf, .. } if bytes == SET.len()));
    let view = lab.aof_buf();
    assert_eq!((view.state, &view.buffer.tail[..], &view.buffer.held.writes[..]), (AofBufState::Normal, SET, &[2][..]));

    step_to(&mut lab, EventKind::Write);
    assert_eq!(lab.aof_buf().buffer.held.bytes, 0);
    let [file] = &lab.files()[..] else { panic!() };
    assert_eq!((&file.cached.writes[..], file.at_restart), (&[1, 2][..], AtRestart::Loaded));
    let bytes = lab.bytes_of_write(&file.name, 2).unwrap();
    assert_eq!(lab.write_at(&file.name, bytes.start), Some(2));
    assert_eq!(&lab.file(&file.name).unwrap()[bytes], SET);
}

#[test]
fn each_profile_shows_where_the_writes_of_a_rewrite_go() {
    let mut lab = rewriting("textbook");
    step_to(&mut lab, EventKind::Reply);
    let view = lab.rewrite();
    assert_eq!((view.hand_off, view.is_rewriting, view.pipe, view.manifest), (HandOff::Buffer, true, None, None));
    assert!(view.buffer.tail.ends_with(SET));

    let mut lab = rewriting("6.2");
    step_to(&mut lab, EventKind::PipeWrite);
    let view = lab.rewrite();
    let pipe = view.pipe.unwrap();
    assert_eq!((view.buffer.held.bytes, pipe.in_pipe.writes, pipe.handshake), (0, vec![2], Handshake::Sending));

    let mut lab = rewriting("7.0");
    step_to(&mut lab, EventKind::Reply);
    let view = lab.rewrite();
    assert_eq!((view.buffer.held.bytes, view.pipe), (0, None));
    assert_eq!(view.manifest.unwrap().matches("type i").count(), 2);
}

#[test]
fn a_copied_page_has_the_old_value_in_the_child_and_the_new_one_in_the_parent() {
    let mut lab = rewriting("textbook");
    assert_eq!(lab.pages().filter(|page| page.is_copied()).count(), 0);
    step_to(&mut lab, EventKind::Reply);
    let copied: Vec<_> = lab.pages().filter(|page| page.is_copied()).collect();
    assert_eq!(copied.len() as u64, lab.page_counts().copied);
    assert!(copied.iter().all(|page| page.copied_by == Some(2)));
    let holds = |page: Option<&[u8]>, text: &[u8]| page.unwrap().windows(text.len()).any(|window| window == text);
    assert!(copied.iter().any(|page| holds(lab.page_in_child(page.number), b"early")));
    assert!(copied.iter().any(|page| holds(lab.page_in_parent(page.number), b"later")));
    assert!(!copied.iter().any(|page| holds(lab.page_in_child(page.number), b"later")));
    let child = lab.child().unwrap();
    assert_eq!((child.job, child.stage, child.progress.total), (Job::Aof, Stage::Create, 1));
}

#[test]
fn a_page_that_does_not_exist_is_none() {
    let lab = rewriting("6.2");
    for number in [1 << 20, usize::MAX] {
        assert_eq!((lab.page(number), lab.page_in_parent(number), lab.page_in_child(number)), (None, None, None));
    }
}

#[test]
fn a_save_point_counts_down_to_its_snapshot() {
    let mut lab = play(".conf save 10 2\nSET a 1");
    let save = |lab: &Lab| lab.timers().into_iter().find(|timer| matches!(timer.kind, TimerKind::Save(_))).unwrap().why;
    assert!(matches!(save(&lab), Why::NeedsChanges { dirty: 1, changes: 2, .. }));
    assert_eq!(lab.until_next_save_point(), None);
    lab.run("SET b 2").unwrap();
    assert!(matches!(save(&lab), Why::NeedsTime { left: 11, .. }));
    let due = lab.elapsed() + lab.until_next_save_point().unwrap();
    step_to(&mut lab, EventKind::SavePoint);
    assert_eq!((lab.elapsed(), lab.tick_period()), (due, Duration::from_millis(100)));
}

#[test]
fn the_engine_says_which_step_comes_next() {
    let mut lab = play(".profile 7.0\n.conf save \"\"\nSET a 1\n.wait 1s\n.send SAVE");
    let mut names = Vec::new();
    while let Some(next) = lab.next_step().filter(|_| names.len() < 40) {
        assert!(next.time >= lab.elapsed());
        if next.lane == Lane::Main && names.last() != Some(&next.name) {
            names.push(next.name);
        }
        if lab.step().iter().any(|event| event.kind() == EventKind::Reply) {
            break;
        }
    }
    let expected = "readQueryFromClient createTempFile rdbSaveRio flushTempFile fsyncTempFile renameTempFile \
        fsyncFileDir finishSave";
    assert_eq!(names.join(" "), expected);
    lab.run_scenario(".kill\n.wait 1m").unwrap();
    assert_eq!((lab.next_step(), lab.process().status, lab.process().pid), (None, Status::Down, 0));
}

#[test]
fn conditions_are_what_the_fault_lines_set() {
    let lab = play(".disk fsync-latency 2s\n.disk free 5000\n.memory limit 1mb\n.child hold\n.workload 7 1 1");
    let conditions = lab.conditions();
    assert_eq!((conditions.fsync_latency, conditions.disk_free), (Duration::from_secs(2), 5000));
    assert_eq!((conditions.memory_limit, conditions.is_child_held), (Some(1 << 20), true));
    assert_eq!((conditions.workload_rate, conditions.replica_lag), (Some(7), None));
}

#[test]
fn a_dump_has_a_record_for_each_key() {
    let layout = Layout::of(play("SET k v\nSAVE").file("dump.rdb").unwrap());
    let keys: Vec<_> = layout.records().filter_map(|record| record.key()).collect();
    assert_eq!((keys, layout.rdb_version()), (vec![b"k"[..].into()], Some(9)));
    assert!(layout.problem().is_none());
}
