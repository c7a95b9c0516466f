//! The engine and a real server, side by side on one clock.

use std::{collections::VecDeque, fs::File, io::Read, time::Duration};

use durascope::{Lab, Options, Profile, Reply};

use super::Args;
use crate::support::{
    client::{Client, info_field},
    clock::FrozenClock,
    real::{RealServer, Release},
};

pub const START_MS: i64 = 1_800_000_000_000;

/// A difference, described.
pub type Verdict<T = ()> = Result<T, String>;

pub fn shown(bytes: &[u8], most: usize) -> String {
    let more = if bytes.len() > most { format!("…({})", bytes.len()) } else { String::new() };
    format!("\"{}\"{more}", bytes[..bytes.len().min(most)].escape_ascii())
}

pub fn agree<T: PartialEq + ToString>(what: &str, [ours, theirs]: [T; 2]) -> Verdict<T> {
    if ours == theirs {
        return Ok(ours);
    }
    let [ours, theirs] = [ours, theirs].map(|side| side.to_string());
    let common = ours.chars().zip(theirs.chars()).take_while(|(a, b)| a == b).count();
    let excerpt = |text: &str| text.chars().skip(common.saturating_sub(150)).take(400).collect::<String>();
    Err(format!("{what} differs\n  ours: {}\n  real: {}", excerpt(&ours), excerpt(&theirs)))
}

pub struct Twins {
    pub lab: Lab,
    pub server: RealServer,
    client: Client,
    clock: FrozenClock,
    pub now_ms: i64,
    aof_name: &'static str,
    real_aof: File,
    aof_read: usize,
    /// The latest commands, for the report of a difference.
    pub history: VecDeque<String>,
}

impl Twins {
    /// Nothing happens in the background: no save, no rewrite, no active expiry.
    pub fn start(profile: Profile, release: Release, seed: u64) -> Option<Twins> {
        let clock = FrozenClock::at(START_MS);
        let mut setup = clock.drive(release.setup()?);
        let mut lab = Lab::new(Options::new().profile(profile).seed(seed).start_time_ms(START_MS as u64).instant());
        for (name, value) in
            [("appendonly", "yes"), ("appendfsync", "no"), ("auto-aof-rewrite-percentage", "0"), ("save", "")]
        {
            setup = setup.option(name, value);
            lab.run(&format!(".conf {name} \"{value}\"")).unwrap();
        }
        let server = setup.start().unwrap();
        let aof_name =
            if profile == Profile::V7_0 { "appendonlydir/appendonly.aof.1.incr.aof" } else { "appendonly.aof" };
        let (client, real_aof) = (server.connect(), File::open(server.dir().join(aof_name)).unwrap());
        let history = VecDeque::new();
        let mut twins =
            Twins { lab, server, client, clock, now_ms: START_MS, aof_name, real_aof, aof_read: 0, history };
        assert_eq!(twins.same(&["DEBUG", "SET-ACTIVE-EXPIRE", "0"]).unwrap().to_string(), "OK");
        Some(twins)
    }

    pub fn remember(&mut self, line: String) {
        if self.history.len() == 8 {
            self.history.pop_front();
        }
        self.history.push_back(line);
    }

    pub fn wait(&mut self, ms: u64) {
        self.now_ms += ms as i64;
        self.clock.set(self.now_ms);
        self.lab.wait(Duration::from_millis(ms)).unwrap();
        self.remember(format!(".wait {ms}ms"));
    }

    /// Our reply, then the real one.
    pub fn both(&mut self, args: &[impl AsRef<[u8]>]) -> [Reply; 2] {
        let args: Args = args.iter().map(|arg| arg.as_ref().to_vec()).collect();
        [self.lab.command(&args).unwrap(), self.client.command(&args)]
    }

    /// The reply that both must give.
    pub fn same(&mut self, args: &[impl AsRef<[u8]>]) -> Verdict<Reply> {
        let replies = self.both(args);
        agree("the reply", replies).map_err(|text| format!("{text}\n  to {}", line(args)))
    }

    pub fn check_dirty(&mut self) -> Verdict {
        let counts = self.both(&["INFO", "persistence"]).map(|info| info_field(info, "rdb_changes_since_last_save"));
        agree("dirty", counts).map(drop)
    }

    /// What each has logged since the last call.
    pub fn logged(&mut self) -> [Vec<u8>; 2] {
        let (ours, mut theirs) = (self.lab.file_from(self.aof_name, self.aof_read).unwrap(), Vec::new());
        self.aof_read += ours.len();
        self.real_aof.read_to_end(&mut theirs).unwrap();
        [ours, theirs]
    }

    pub fn check_aof(&mut self) -> Verdict {
        let logged = self.logged();
        if logged[0] == logged[1] {
            Ok(())
        } else {
            agree("the AOF", logged.map(|bytes| shown(&bytes, usize::MAX))).map(drop)
        }
    }
}

pub fn line(args: &[impl AsRef<[u8]>]) -> String {
    let words: Vec<String> = args.iter().take(16).map(|arg| shown(arg.as_ref(), 40)).collect();
    format!("{} [{}]", words.join(" "), args.len())
}
