//! Crashes random scenarios at every step, both ways, and checks what a restart brings back.
//! The judge is a list of the commands that ran and a few lines of Rust that apply them.

use std::collections::BTreeSet;

use durascope::{Crash, Event, EventKind, Lab, Options, Profile};

use super::{PROFILES, play, seeds};
use crate::support::data::{Data, Dice, Redis};

const MOVES: usize = 45;

struct Write {
    words: Vec<String>,
    acknowledged: bool,
    /// A crash of the scenario's own took it.
    gone: bool,
}

/// Keys that start with `b` are only ever written in database 1.
fn apply(data: &mut Data, words: &[String]) {
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let Some(key) = words.get(1) else { return data.clear() };
    let key = (u8::from(key.starts_with('b')), key.to_string());
    let new = |items: &[&str]| items.iter().map(|item| item.to_string()).collect::<Vec<String>>();
    match words[..] {
        ["SET", _, value] => _ = data.insert(key, new(&["string", value])),
        ["DEL", _] => _ = data.remove(&key),
        ["APPEND", _, more] => data.entry(key).or_insert(new(&["string", ""]))[1].push_str(more),
        ["RPUSH", _, item] => data.entry(key).or_insert(new(&["list"])).push(item.to_owned()),
        _ => panic!("{words:?}"),
    }
}

struct Sweep {
    lab: Lab,
    dice: Dice,
    /// Write number 1 comes first.
    writes: Vec<Write>,
    /// Those before this were answered, or never will be.
    settled: usize,
    appendonly: bool,
    promises_all: bool,
    points: u64,
    seen: BTreeSet<String>,
}

fn line_for(crash: Crash) -> &'static str {
    if crash == Crash::Kill { ".kill" } else { ".power-cut" }
}

impl Sweep {
    fn new(profile: Profile, policy: &str, seed: u64) -> Sweep {
        let mut dice = Dice::new(seed);
        let (appendonly, suspends) = (dice.below(5) > 0, dice.below(4) == 0);
        let yes_no = |flag: bool| if flag { "yes" } else { "no" };
        let conf = format!(
            ".conf appendonly {}\n.conf appendfsync {policy}\n.conf no-appendfsync-on-rewrite {}\n\
             .conf aof-use-rdb-preamble {}\n.conf auto-aof-rewrite-min-size {}\n.conf save {}\n.boot",
            yes_no(appendonly),
            yes_no(suspends),
            dice.one_of("yes|no"),
            dice.one_of("300|1mb"),
            dice.one_of("\"\"|1 3"),
        );
        let lab = play(Options::new().profile(profile).seed(seed).keep_history(), &conf);
        let promises_all = policy == "always" && appendonly && !suspends;
        Sweep { lab, dice, writes: Vec::new(), settled: 0, appendonly, promises_all, points: 0, seen: BTreeSet::new() }
    }

    fn check(&mut self) {
        for crash in [Crash::Kill, Crash::PowerCut] {
            let loss = self.lab.if_it_crashed(crash);
            let lost: BTreeSet<u64> = loss.writes().collect();
            let mut expected = Data::new();
            let kept = (1..).zip(&self.writes).filter(|(number, write)| !write.gone && !lost.contains(number));
            kept.for_each(|(_, write)| apply(&mut expected, &write.words));
            let acknowledged = lost.iter().filter(|&&number| self.writes[number as usize - 1].acknowledged).count();

            let mut copy = self.lab.clone();
            if copy.is_running() || crash == Crash::PowerCut {
                copy.run(line_for(crash)).unwrap();
            }
            let story = || format!("{}{}", self.lab.scenario().unwrap(), line_for(crash));
            let restart = ".workload off\n.disk free all\n.disk fsync-latency 0s\n.start";
            copy.run_scenario(restart).unwrap_or_else(|error| panic!("{error}\n{}", story()));
            assert_eq!(copy.data(), expected, "{}", story());
            assert_eq!(loss.acknowledged(), acknowledged as u64, "{}", story());
            assert!(!self.promises_all || acknowledged == 0, "{}", story());
            self.points += 1;
        }
    }

    fn note(&mut self, event: &Event) {
        let line = event.to_string();
        match event.kind() {
            EventKind::Execute if !line.ends_with("write=0") => {
                let words = line.split('"').nth(1).unwrap().split(' ').map(str::to_owned).collect();
                self.writes.push(Write { words, acknowledged: false, gone: false });
            }
            EventKind::Reply => {
                self.writes[self.settled..].iter_mut().for_each(|write| write.acknowledged = true);
                self.settled = self.writes.len();
            }
            _ => {}
        }
        self.seen.insert(event.kind().to_string());
    }

    fn step(&mut self) {
        self.lab.step().iter().for_each(|event| self.note(event));
        assert_eq!(self.lab.last_write(), self.writes.len() as u64);
        self.check();
    }

    fn restart(&mut self, crash: Crash) {
        self.lab.if_it_crashed(crash).writes().for_each(|number| self.writes[number as usize - 1].gone = true);
        self.settled = self.writes.len();
        if self.lab.is_running() || crash == Crash::PowerCut {
            self.lab.run(line_for(crash)).unwrap();
        }
        self.lab.run_scenario(".disk free all\n.boot").unwrap();
    }

    fn write(&mut self) -> String {
        let template = self.dice.one_of("RPUSH al #|APPEND as #|SET ak #|DEL ak|SELECT 1;RPUSH bl #;SELECT 0");
        template.replace('#', &self.dice.below(1000).to_string())
    }

    /// Nothing here waits, so that no step goes by unseen.
    fn make_a_move(&mut self) {
        let lines = match self.dice.below(40) {
            _ if !self.lab.is_running() => return self.restart(Crash::Kill),
            0 => return self.restart(Crash::Kill),
            1 => return self.restart(Crash::PowerCut),
            2..7 if self.appendonly => "BGREWRITEAOF".to_owned(),
            2..4 => "CONFIG SET appendonly yes;CONFIG REWRITE".to_owned(),
            7..9 => self.dice.one_of("BGSAVE|BGSAVE SCHEDULE|SAVE").to_owned(),
            9 => self.dice.one_of("FLUSHALL|SHUTDOWN|.child kill|.disk free 40").to_owned(),
            10..12 => format!(".disk fsync-latency {};.disk free all", self.dice.one_of("1ms|300ms|3s")),
            12 => format!(".child duration {}", self.dice.one_of("0s|200ms|2s")),
            13..15 => format!(".workload {}", self.dice.one_of("off|3 4 6|40 4 6")),
            15..19 => format!("MULTI;{};{};EXEC", self.write(), self.write()),
            19..24 => format!("{};{};{}", self.write(), self.write(), self.write()),
            _ => self.write(),
        };
        for line in lines.split(';') {
            let outcome = self.lab.run(&if line.starts_with('.') { line.to_owned() } else { format!(".send {line}") });
            assert!(outcome.is_ok() || line == ".child kill");
        }
    }
}

#[test]
fn a_restart_brings_back_what_was_predicted() {
    let (mut points, mut seen) = (0, BTreeSet::new());
    let settings =
        PROFILES.into_iter().flat_map(|profile| ["always", "everysec", "no"].map(|policy| (profile, policy)));
    for (index, (profile, policy)) in (0..).zip(settings) {
        for seed in seeds(2) {
            let mut sweep = Sweep::new(profile, policy, 9 * seed + index);
            for _ in 0..MOVES {
                (0..sweep.dice.pick(&[1, 3, 6, 12, 20])).for_each(|_| sweep.step());
                sweep.make_a_move();
            }
            points += sweep.points;
            seen.append(&mut sweep.seen);
        }
    }
    println!("{points} crash points");
    let wanted = "postpone skip-fsync hand-off pipe-write agree-stop fsync-directory unlink writeback replay load-keys";
    wanted.split(' ').for_each(|kind| assert!(seen.contains(kind), "no scenario got to {kind}"));
}
