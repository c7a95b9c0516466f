//! Starts a real server from the files that a crash has left, and compares it with the lab's own restart.

use durascope::{Lab, Profile};

use super::{
    check::{Wrong, ensure},
    data_set::{Reader, difference, now_ms, read},
    tally::Tally,
};
use crate::support::{
    clock::FrozenClock,
    data::{Redis, files_of},
    real::Release,
};

/// The settings that decide what is loaded.
const SETTINGS: [&str; 2] = ["appendonly", "aof-load-truncated"];
/// The real server's disk has no faults, so the lab's must have none.
const MEND: &str = ".workload off\n.disk free all\n.disk writable yes\n.disk fsync-errors no";

pub struct RealServers {
    are_there: bool,
}

impl RealServers {
    pub fn find() -> RealServers {
        RealServers { are_there: [Release::V6_2, Release::V7_0].iter().all(|release| release.program().is_some()) }
    }

    pub fn are_there(&self) -> bool {
        self.are_there
    }

    /// `textbook` loads files as 6.2 does.
    pub fn compare(&self, crashed: &Lab, reader: &mut Reader, tally: &mut Tally) -> Result<(), Wrong> {
        if !self.are_there {
            return Ok(());
        }
        let mut lab = crashed.clone();
        lab.run_scenario(MEND).unwrap();
        let release = if lab.profile() == Profile::V7_0 { Release::V7_0 } else { Release::V6_2 };
        let mut setup = release.setup().unwrap().option("save", "");
        for (name, value) in settings_of(lab.clone()) {
            setup = setup.option(name, value);
        }
        for (name, bytes) in files_of(&lab) {
            setup = setup.file(&name, &bytes);
        }

        let started = lab.run(".start");
        let now_ms = now_ms(&lab);
        let clock = FrozenClock::at(now_ms);
        let real = clock.drive(setup).start();
        tally.note_real_start(release, real.is_ok());
        let details = || format!("the lab: {started:?}\nthe real server: {real:?}");
        ensure(started.is_ok() == real.is_ok(), "a real server differs in whether it starts", details)?;

        let Ok(real) = real else { return Ok(()) };
        let difference = difference(&read(&mut real.connect(), now_ms), &reader.memory_of(&lab), now_ms);
        ensure(difference.is_none(), "a real server finds other data", || difference.unwrap())
    }
}

/// What the lab's redis.conf says. Only a running server can be asked, and any starts on an empty disk.
fn settings_of(mut lab: Lab) -> [(&'static str, String); SETTINGS.len()] {
    for name in lab.file_names() {
        lab.run(&format!(".file delete {name}")).unwrap();
    }
    lab.run(".start").unwrap();
    SETTINGS.map(|name| (name, lab.texts(&["CONFIG", "GET", name]).remove(1)))
}
