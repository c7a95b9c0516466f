//! Persistence, judged by Redis 6.2.14 and 7.0.15.

mod control;
mod damage;
mod exchange;
mod faults;
mod replication;
mod signals;
mod syscalls;

use std::{fs, os::unix::fs::PermissionsExt, path::Path, thread, time::Duration};

use durascope::{Lab, Options, Profile, Reply};
use nix::sys::signal::Signal;

use crate::support::{
    client::{Client, bulk, encode},
    data::{Redis, files_of},
    faults::Faults,
    real::{PAIRS, RealServer, Release, Setup, wait_until},
};

type Files = Vec<(String, Vec<u8>)>;

/// A lab and a real server that were started alike.
struct Pair {
    lab: Lab,
    real: RealServer,
    client: Option<Client>,
}

fn now() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap()
}

fn read_files(directory: &Path, prefix: &str) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(directory).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        match fs::read(entry.path()) {
            Ok(bytes) => files.push((name, bytes)),
            Err(_) => files.extend(read_files(&entry.path(), &format!("{name}/"))),
        }
    }
    files.sort();
    files
}

fn without_numbers(text: &str) -> String {
    let mut characters: Vec<char> = text.chars().map(|c| if c.is_ascii_digit() { 'N' } else { c }).collect();
    characters.dedup_by(|a, b| *a == 'N' && *b == 'N');
    characters.into_iter().collect()
}

/// The real server's directory is a temporary one.
fn without_directory(text: &str) -> String {
    let Some((before, rest)) = text.split_once("(in server root dir ") else { return text.to_owned() };
    format!("{before}{}", rest.split_once(')').unwrap().1)
}

/// A log with the child's lines last, as a real child races with its parent.
fn by_writer(log: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines = Vec::from_iter(log);
    lines.sort_by_key(|line| line.starts_with('C'));
    lines
}

/// Each line's role, level and text, less what is about the host or differs from run to run.
fn comparable(log: impl Iterator<Item = String>) -> Vec<String> {
    let lines = log.filter_map(|line| {
        if let Some((_, rest)) = line.split_once(":signal-handler ") {
            return Some(format!("handler {}", rest.split_once(' ')?.1));
        }
        let [process, _, _, _, _, text] = line.splitn(6, ' ').collect::<Vec<&str>>()[..] else { return None };
        let (pid, role) = process.split_once(':')?;
        pid.parse::<u32>().ok()?;
        let text = &without_directory(text);
        let varies =
            ["pid", "child", "seconds", "memory", "temp-", "CoW", "rdb.c"].iter().any(|word| text.contains(word));
        Some(format!("{role} {}", if varies { without_numbers(text).replace("rdb.c:N", "rdb.c") } else { text.into() }))
    });
    let about_host = ["WARNING", "eady to accept connections", "unix socket"];
    let after_banner = lines.skip_while(|line| !line.ends_with("Server initialized"));
    after_banner.filter(|line| !about_host.iter().any(|word| line.contains(word))).collect()
}

/// A started lab has had its first serverCron, which may expire keys, but a real server can answer before its own.
/// That one is due 1 ms after start-up, and a turn of the event loop runs due timers before it replies.
fn connect_after_first_cron(real: &RealServer) -> Client {
    thread::sleep(Duration::from_millis(2));
    let mut client = real.connect();
    assert_eq!(client.run("PING").to_string(), "PONG");
    client
}

impl Pair {
    fn launch(profile: Profile, mut setup: Setup, settings: &[(&str, &str)], files: &Files) -> Pair {
        let mut lab = Lab::new(Options::new().profile(profile).start_time_ms(now().as_millis() as u64));
        for (name, value) in settings {
            lab.run(&format!(".conf {name} \"{value}\"")).unwrap();
            setup = setup.option(name, value);
        }
        for (name, bytes) in files {
            lab.put_file(name, bytes.clone()).unwrap();
            setup = setup.file(name, bytes);
        }
        let (started, mut real) = (lab.run(".start"), setup.launch());
        assert_eq!(started.is_ok(), real.is_running(), "{started:?}\n{}", real.log());
        Pair { lab, client: real.is_running().then(|| connect_after_first_cron(&real)), real }
    }

    fn start((profile, release): (Profile, Release), settings: &[(&str, &str)], files: &Files) -> Option<Pair> {
        Some(Pair::launch(profile, release.setup()?, settings, files))
    }

    fn client(&mut self) -> &mut Client {
        self.client.as_mut().expect("the server started")
    }

    /// Our reply and the real one. `''` is an empty argument, and `_` a space within one.
    fn replies(&mut self, line: &str) -> [Reply; 2] {
        let words: Vec<String> = line.split_whitespace().map(|word| word.replace("''", "").replace('_', " ")).collect();
        [self.lab.command(&words).unwrap(), self.client().command(&words)]
    }

    /// Runs the lines that `;` separates. `settle` waits until no child or fsync is left or due, and a SHUTDOWN must succeed.
    fn agree(&mut self, lines: &str) {
        for line in lines.split(';').map(str::trim) {
            match line {
                "settle" => self.settle(),
                "SHUTDOWN" | "SHUTDOWN NOSAVE" => self.shut_down(line),
                _ => {
                    let [ours, real] = self.replies(line);
                    assert_eq!(ours.to_string(), real.to_string(), "{line}");
                }
            }
        }
    }

    fn shut_down(&mut self, line: &str) {
        assert_eq!(self.lab.run(line), Ok(None));
        self.client().send(format!("{line}\r\n").as_bytes());
        self.wait_for_exit();
    }

    /// Sends both SIGTERM, with no SIGKILL in sight.
    fn terminate(&mut self) {
        self.lab.run(".term 1h &").unwrap();
        self.real.signal(Signal::SIGTERM);
    }

    fn forbid_writing(&mut self) {
        self.lab.run(".disk writable no").unwrap();
        fs::set_permissions(self.real.dir(), fs::Permissions::from_mode(0o555)).unwrap();
    }

    /// Lets time pass in the lab, for at most a minute, until `done` says so.
    fn run_lab_until(&mut self, what: &str, done: impl Fn(&Lab) -> bool) {
        let deadline = self.lab.elapsed() + Duration::from_secs(60);
        while !done(&self.lab) {
            assert!(self.lab.elapsed() < deadline, "the lab never saw that {what}");
            self.lab.wait(Duration::from_millis(10)).unwrap();
        }
    }

    fn wait_for_exit(&mut self) {
        self.run_lab_until("the server has exited", |lab| !lab.is_running());
        wait_until("the server has exited", || !self.real.is_running());
    }

    fn wait_for_log(&mut self, text: &str) {
        self.run_lab_until(text, |lab| lab.log().any(|line| line.contains(text)));
        wait_until(text, || self.real.log().contains(text));
    }

    fn wait_for_file(&mut self, prefix: &str) {
        self.run_lab_until(prefix, |lab| lab.file_names().iter().any(|name| name.starts_with(prefix)));
        wait_until(prefix, || read_files(&self.real.dir(), "").iter().any(|(name, _)| name.starts_with(prefix)));
    }

    fn settle(&mut self) {
        self.lab.wait(Duration::from_millis(500)).unwrap();
        wait_until("the child has been reaped", || {
            let info = self.client().text(&["INFO", "persistence"]);
            !["in_progress:1", "scheduled:1", "bio_fsync:1"].iter().any(|busy| info.contains(busy))
        });
    }

    fn files(&self) -> [Files; 2] {
        [files_of(&self.lab), read_files(&self.real.dir(), "")]
    }

    fn logs(&self) -> [Vec<String>; 2] {
        [comparable(self.lab.log()), comparable(self.real.log().replace("# \n", "# ").lines().map(str::to_owned))]
    }

    fn assert_same_log_and_names(&self, context: &str) {
        assert_same(self.logs().map(by_writer), context);
        assert_same(self.files().map(|files| files.iter().map(|(name, _)| without_numbers(name)).collect()), context);
    }

    /// Every field's name, and the values that depend on neither the clock nor the allocator.
    fn assert_same_info(&mut self, context: &str) {
        self.assert_same_info_but_for(&[], context);
    }

    fn assert_same_info_but_for(&mut self, others: &[&str], context: &str) {
        let usual = ["time", "cow", "t_size", "base_size", "current_fork", "current_save", "bio_fsync", "aof_buffer"];
        let varies = [&usual, others].concat();
        let stable = |line: &str| match line.split_once(':') {
            Some((name, value)) if value != "-1" && varies.iter().any(|word| name.contains(word)) => name.to_owned(),
            _ => line.to_owned(),
        };
        let infos = self.replies("INFO persistence").map(|reply| String::from_utf8(bulk(reply)).unwrap());
        assert_same(infos.map(|info| info.lines().map(stable).collect()), context);
    }
}

fn each_pair(settings: &[(&str, &str)], test: impl Fn(Profile, Pair)) {
    for pair in PAIRS {
        if let Some(both) = Pair::start(pair, settings, &Files::new()) {
            test(pair.0, both);
        }
    }
}

/// As [`each_pair`], on a machine that the test can make fail.
fn each_pair_with_faults(settings: &[(&str, &str)], test: impl Fn(Profile, Pair, &Faults)) {
    for (profile, release) in PAIRS {
        let Some(setup) = release.setup() else { continue };
        let faults = Faults::none();
        test(profile, Pair::launch(profile, faults.drive(setup), settings, &Files::new()), &faults);
    }
}

/// A lab and a real server that have begun to load a long AOF.
fn loading_pair((profile, release): (Profile, Release)) -> Option<Pair> {
    let aof = encode(&["INCR", "n"]).repeat(500_000);
    let setup = release.setup()?.option("appendonly", "yes").option("key-load-delay", "20");
    let mut lab = Lab::new(Options::new().profile(profile));
    lab.put_file("appendonly.aof", aof.clone()).unwrap();
    lab.run_scenario(".conf appendonly yes\n.boot").unwrap();
    let real = setup.file("appendonly.aof", &aof).spawn();
    wait_until("the server is loading", || real.log().contains("Server initialized"));
    Some(Pair { lab, client: Some(real.connect()), real })
}

/// Shows both sides of the lines that differ.
fn assert_same([ours, real]: [Vec<String>; 2], context: &str) {
    let only = |these: &[String], those: &[String]| -> Vec<String> {
        these.iter().filter(|line| !those.contains(line)).cloned().collect()
    };
    let (extra, missing) = (only(&ours, &real), only(&real, &ours));
    assert!(extra.is_empty() && missing.is_empty(), "{context}\nonly ours: {extra:#?}\nonly real: {missing:#?}");
    assert_eq!(ours, real, "{context}");
}
