//! Persistence, judged by Redis 6.2.14 and 7.0.15.

mod control;
mod damage;
mod exchange;
mod syscalls;

use std::{fs, path::Path, thread, time::Duration};

use durascope::{Lab, Options, Profile, Reply};

use crate::support::{
    client::Client,
    data::{Redis, files_of},
    real::{RealServer, Release, Setup, wait_until},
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

/// Each line's role, level and text, less what is about the host or differs from run to run.
fn comparable(log: impl Iterator<Item = String>) -> Vec<String> {
    let lines = log.filter_map(|line| {
        let [process, _, _, _, _, text] = line.splitn(6, ' ').collect::<Vec<&str>>()[..] else { return None };
        let (pid, role) = process.split_once(':')?;
        pid.parse::<u32>().ok()?;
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

    /// Runs the lines that `;` separates. `settle` waits until no child is left or due, and a SHUTDOWN must succeed.
    fn agree(&mut self, lines: &str) {
        for line in lines.split(';').map(str::trim) {
            match line {
                "settle" => self.settle(),
                "SHUTDOWN" | "SHUTDOWN NOSAVE" => {
                    assert_eq!(self.lab.run(line), Ok(None));
                    self.client().send(format!("{line}\r\n").as_bytes());
                    wait_until("the server has exited", || !self.real.is_running());
                }
                _ => {
                    let [ours, real] = self.replies(line);
                    assert_eq!(ours.to_string(), real.to_string(), "{line}");
                }
            }
        }
    }

    fn settle(&mut self) {
        self.lab.wait(Duration::from_millis(500)).unwrap();
        wait_until("the child has been reaped", || {
            let info = self.client().text(&["INFO", "persistence"]);
            !info.contains("in_progress:1") && !info.contains("scheduled:1")
        });
    }

    fn files(&self) -> [Files; 2] {
        [files_of(&self.lab), read_files(&self.real.dir(), "")]
    }

    fn logs(&self) -> [Vec<String>; 2] {
        [comparable(self.lab.log()), comparable(self.real.log().replace("# \n", "# ").lines().map(str::to_owned))]
    }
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
