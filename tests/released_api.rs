//! A program written against the first release. It uses every documented item, so it must go on compiling and passing
//! without being edited. It leaves out only what was never promised: the wording of traces and the modelled timings.
#![cfg(not(target_arch = "wasm32"))]

use std::{
    fmt::{Debug, Display},
    panic::{RefUnwindSafe, UnwindSafe},
    str::FromStr,
    thread,
    time::Duration,
};

use durascope::{Crash, Error, Event, EventKind, Lab, Lane, Loss, Options, Place, Position, Profile, Reply};
use strum::IntoEnumIterator;

fn bulk(text: &str) -> Reply {
    Reply::Bulk(text.as_bytes().to_vec())
}

fn ok() -> Reply {
    Reply::Status(String::from("OK"))
}

/// Compiles only for a plain value that can go anywhere.
fn assert_is_value<T>(value: &T, other: &T)
where
    T: Clone + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
{
    assert_eq!(value.clone(), *value);
    assert_ne!(value, other);
    assert_ne!(format!("{value:?}"), format!("{other:?}"));
}

fn assert_is_eq_value<T>(value: &T, other: &T)
where
    T: Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
{
    assert_is_value(value, other);
}

fn assert_named<T>(variants: &[(T, &str)])
where
    T: Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Into<&'static str> + 'static,
    for<'a> &'a T: Into<&'static str>,
{
    assert_is_eq_value(&variants[0].0, &variants[1].0);
    for (variant, name) in variants {
        assert_eq!(<T as Into<&'static str>>::into(*variant), *name);
        assert_eq!(<&T as Into<&'static str>>::into(variant), *name);
    }
}

fn assert_listed<T: IntoEnumIterator + Debug + PartialEq>(variants: &[(T, &str)]) {
    for (variant, _) in variants {
        assert!(T::iter().any(|listed| listed == *variant), "{variant:?}");
    }
}

fn assert_displayed<T: Display>(variants: &[(T, &str)]) {
    for (variant, name) in variants {
        assert_eq!(variant.to_string(), *name);
    }
}

fn assert_parsed<T>(variants: &[(T, &str)])
where
    T: Debug + PartialEq + FromStr<Err = strum::ParseError> + for<'a> TryFrom<&'a str, Error = strum::ParseError>,
{
    for (variant, name) in variants {
        assert_eq!(name.parse::<T>().as_ref(), Ok(variant));
        assert_eq!(T::try_from(name).as_ref(), Ok(variant));
    }
    assert!("no such thing".parse::<T>().is_err());
}

#[test]
fn profiles() {
    let profiles = [(Profile::Textbook, "textbook"), (Profile::V6_2, "6.2"), (Profile::V7_0, "7.0")];
    assert_named(&profiles);
    assert_listed(&profiles);
    assert_displayed(&profiles);
    assert_parsed(&profiles);
    assert_eq!(Profile::default(), Profile::V6_2);
}

#[test]
fn lanes() {
    let lanes = [
        (Lane::Main, "main"),
        (Lane::Fsync, "fsync"),
        (Lane::Child, "child"),
        (Lane::Kernel, "kernel"),
        (Lane::Replica, "replica"),
    ];
    assert_named(&lanes);
    assert_listed(&lanes);
    assert_displayed(&lanes);
}

#[test]
fn crashes_and_places() {
    assert_named(&[(Crash::Kill, "kill"), (Crash::PowerCut, "power-cut")]);
    let places =
        [(Place::Lost, "lost"), (Place::Memory, "memory"), (Place::PageCache, "page-cache"), (Place::Disk, "disk")];
    assert_named(&places);
    assert_listed(&places);
    assert!(places.windows(2).all(|pair| pair[0].0 < pair[1].0));
    assert_eq!(Ord::max(Place::Disk, Place::Memory), Place::Disk);
}

#[test]
fn event_kinds() {
    let kinds = [
        (EventKind::Execute, "execute"),
        (EventKind::Reject, "reject"),
        (EventKind::Queue, "queue"),
        (EventKind::PageFault, "page-fault"),
        (EventKind::Feed, "feed"),
        (EventKind::Reply, "reply"),
        (EventKind::Busy, "busy"),
        (EventKind::Create, "create"),
        (EventKind::Write, "write"),
        (EventKind::IoError, "io-error"),
        (EventKind::Fsync, "fsync"),
        (EventKind::FsyncDirectory, "fsync-directory"),
        (EventKind::Synced, "synced"),
        (EventKind::Writeback, "writeback"),
        (EventKind::JournalCommit, "journal-commit"),
        (EventKind::Rename, "rename"),
        (EventKind::Unlink, "unlink"),
        (EventKind::Postpone, "postpone"),
        (EventKind::DelayedFsync, "delayed-fsync"),
        (EventKind::SkipFsync, "skip-fsync"),
        (EventKind::SavePoint, "save-point"),
        (EventKind::AutoRewrite, "auto-rewrite"),
        (EventKind::LazyExpire, "lazy-expire"),
        (EventKind::ActiveExpire, "active-expire"),
        (EventKind::Fork, "fork"),
        (EventKind::ForkRefused, "fork-refused"),
        (EventKind::SaveKeys, "save-keys"),
        (EventKind::ChildExit, "child-exit"),
        (EventKind::ChildKilled, "child-killed"),
        (EventKind::Reap, "reap"),
        (EventKind::PipeWrite, "pipe-write"),
        (EventKind::PipeRead, "pipe-read"),
        (EventKind::AskStop, "ask-stop"),
        (EventKind::AgreeStop, "agree-stop"),
        (EventKind::HandOff, "hand-off"),
        (EventKind::Start, "start"),
        (EventKind::Choose, "choose"),
        (EventKind::LoadKeys, "load-keys"),
        (EventKind::LoadTail, "load-tail"),
        (EventKind::Replay, "replay"),
        (EventKind::Truncate, "truncate"),
        (EventKind::Ready, "ready"),
        (EventKind::Exit, "exit"),
        (EventKind::Kill, "kill"),
        (EventKind::PowerCut, "power-cut"),
        (EventKind::FullSync, "full-sync"),
    ];
    assert_named(&kinds);
    assert_listed(&kinds);
    assert_displayed(&kinds);
    assert_parsed(&kinds);
}

#[test]
fn options() -> Result<(), Error> {
    assert_eq!(Options::new(), Options::default());
    assert_is_eq_value(&Options::new(), &Options::new().seed(1_u64));

    let mut lab = Lab::new(Options::new());
    assert_eq!(lab.run("LASTSAVE")?, Some(Reply::Integer(1_767_225_600)));
    assert_eq!(lab.run("SAVE")?, Some(ok()));
    assert!(lab.elapsed() > Duration::ZERO);
    assert!(lab.file("dump.rdb").unwrap().starts_with(b"REDIS0009"));

    let mut lab = Lab::new(Options::new().profile(Profile::V7_0).start_time_ms(5_000_u64).instant());
    assert_eq!(lab.run_scenario("SAVE\nLASTSAVE")?, [ok(), Reply::Integer(5)]);
    assert_eq!(lab.elapsed(), Duration::ZERO);
    assert!(lab.file("dump.rdb").unwrap().starts_with(b"REDIS0010"));

    let draw = |seed| Lab::new(Options::new().seed(seed)).run_scenario("SADD s a b c d e f g h\nSRANDMEMBER s -20");
    assert_eq!(draw(1)?, draw(1)?);
    assert_ne!(draw(1)?, draw(2)?);
    Ok(())
}

#[test]
fn replies() -> Result<(), Error> {
    let mut lab = Lab::new(Options::new());
    let replies: Vec<Reply> = lab.run_scenario("SET k v\nEXEC\nSTRLEN k\nGET k\nGET none\nMGET k none")?;
    let expected = [
        (ok(), "OK"),
        (Reply::Error(b"ERR EXEC without MULTI".to_vec()), "(error) ERR EXEC without MULTI"),
        (Reply::Integer(1_i64), "(integer) 1"),
        (bulk("v"), "\"v\""),
        (Reply::Nil, "(nil)"),
        (Reply::Array(vec![bulk("v"), Reply::Nil]), "1) \"v\"\n2) (nil)"),
    ];
    assert_displayed(&expected);
    assert_eq!(replies, expected.map(|(reply, _)| reply));
    assert_eq!(lab.run_scenario("WATCH k\nDEL k\nMULTI\nEXEC")?.pop(), Some(Reply::NilArray));
    assert_is_eq_value(&Reply::Nil, &Reply::NilArray);
    Ok(())
}

#[test]
fn commands_lines_and_time() -> Result<(), Error> {
    let mut lab = Lab::new(Options::new().instant());
    assert!(!lab.is_running());
    assert_eq!(lab.command(&["SET", "a b", "1", "EX", "10"])?, ok());
    assert_eq!(lab.command(&[b"GET".to_vec(), b"a b".to_vec()])?, bulk("1"));
    assert!(lab.is_running());
    assert!(lab.log().any(|line: String| line.ends_with("Ready to accept connections")));

    assert_eq!(lab.run(".wait 1s")?, None);
    lab.wait(Duration::from_secs(3))?;
    assert_eq!(lab.elapsed(), Duration::from_secs(4));
    assert_eq!(lab.run("TTL 'a b'")?, Some(Reply::Integer(6)));
    assert!(lab.wait(Duration::from_secs(31 * 86_400)).is_err());

    assert_eq!(lab.command(&["SHUTDOWN"])?, Reply::Nil);
    assert!(!lab.is_running());
    Ok(())
}

#[test]
fn errors() {
    let mut lab = Lab::new(Options::new());
    let error: Error = lab.run_scenario("SET a 1\nSET a \"2").unwrap_err();
    assert_eq!(error.line(), Some(2_usize));
    assert_eq!(lab.last_write(), 0, "nothing runs if a line cannot be read");

    let without_line = lab.run(".no-such-line").unwrap_err();
    assert_eq!(without_line.line(), None);
    assert_is_eq_value(&error, &without_line);

    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(boxed.to_string().starts_with("line 2: "), "{boxed}");
}

#[test]
fn steps_and_events() -> Result<(), Error> {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(".start\n.send SET k v")?;
    let step: Vec<Event> = lab.step();
    assert_eq!((step[0].kind(), step[0].lane(), step[0].file()), (EventKind::Execute, Lane::Main, None));

    lab.run("SAVE")?;
    let rename: &Event = lab.events().find(|event| event.kind() == EventKind::Rename).unwrap();
    assert_eq!(rename.file(), Some(String::from("dump.rdb")));
    assert!(step[0].time() < rename.time() && rename.time() <= lab.elapsed());
    assert!(rename.duration() > Duration::ZERO);
    assert_eq!(rename.to_string().lines().count(), 1);
    assert_is_value(rename, &step[0]);
    Ok(())
}

#[test]
fn what_a_crash_would_lose() -> Result<(), Error> {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(".conf appendonly yes\nSET old 1\n.wait 1500ms\nSET new 2")?;
    assert_eq!(lab.last_write(), 2_u64);
    assert_eq!([lab.place_of(1), lab.place_of(2)], [Place::Disk, Place::PageCache]);

    let loss: Loss = lab.if_it_crashed(Crash::PowerCut);
    assert_eq!(loss.writes().collect::<Vec<u64>>(), [2]);
    assert_eq!(loss.acknowledged(), 1_u64);
    assert_eq!(lab.if_it_crashed(Crash::Kill), Loss::default());
    assert_is_eq_value(&loss, &Loss::default());

    lab.run_scenario(".power-cut\n.start\nCONFIG SET appendonly no\nSET last 3")?;
    assert_eq!([lab.place_of(2), lab.place_of(3)], [Place::Lost, Place::Memory]);
    Ok(())
}

#[test]
fn files() -> Result<(), Error> {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario("SET k v\nSAVE")?;
    assert_eq!(lab.file_names(), vec![String::from("dump.rdb")]);
    let dump: Vec<u8> = lab.file("dump.rdb").unwrap();
    assert_eq!(lab.file_from("dump.rdb", 5_usize), Some(dump[5..].to_vec()));
    assert_eq!((lab.file("none"), lab.file_from("none", 0)), (None, None));

    let mut other = Lab::new(Options::new());
    other.put_file("dump.rdb", dump)?;
    other.put_file("folder/note", "any bytes")?;
    assert!(other.put_file("../outside", b"".as_slice()).is_err());
    assert_eq!(other.run("GET k")?, Some(bulk("v")));
    Ok(())
}

#[test]
fn history() -> Result<(), Error> {
    let mut lab = Lab::new(Options::new().keep_history());
    lab.run("SET k 1")?;
    let earlier: Position = lab.position();
    let fingerprint: u64 = lab.fingerprint();
    lab.run("SET k 2")?;
    let later = lab.position();
    assert!(Position::default() < earlier && earlier < later);
    assert_eq!(Ord::max(earlier, later), later);
    assert_is_eq_value(&earlier, &later);
    assert_ne!(lab.fingerprint(), fingerprint);

    let scenario: String = lab.scenario().unwrap();
    let mut replayed = Lab::new(Options::new());
    replayed.run_scenario(&scenario)?;
    assert_eq!(replayed.fingerprint(), lab.fingerprint());
    assert_eq!(replayed.scenario(), None);

    lab.seek(earlier);
    assert_eq!((lab.position(), lab.fingerprint()), (earlier, fingerprint));
    assert_eq!(lab.run("GET k")?, Some(bulk("1")));
    Ok(())
}

#[test]
fn a_lab_is_cloned_shared_and_sent_between_threads() -> Result<(), Error> {
    fn unpinned<T: Unpin + 'static>(value: T) -> T {
        value
    }
    let mut lab = unpinned(Lab::new(Options::new().keep_history()));
    lab.run("SET k original")?;
    let mut clone = thread::scope(|scope| scope.spawn(|| lab.clone()).join().unwrap());
    assert_eq!(thread::spawn(move || clone.run("GETSET k changed")).join().unwrap()?, Some(bulk("original")));
    assert_eq!(lab.run("GET k")?, Some(bulk("original")));
    Ok(())
}
