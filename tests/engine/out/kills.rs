//! `run` and `serve` are killed as they write. A real server starts from what is left, and no original is missing.

use std::{
    env, fs,
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use durascope::{Profile, Reply};

use super::{Home, files_of};
use crate::support::{
    client::{Client, bulk, encode, items},
    data::Dice,
    program::{ORIGINALS, Tree, read_tree},
    real::{PAIRS, Release},
};

/// One way to use `--out` on a folder that already holds data.
#[derive(Clone, Copy, Debug)]
struct Case {
    profile: Profile,
    release: Release,
    appendonly: &'static str,
    /// Whether the folder is also `--from`. If not, what it holds is unrelated to the run, under the same names.
    carries_on: bool,
}

/// Those for which the real server is installed.
fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for (profile, release) in PAIRS.into_iter().filter(|(_, release)| release.program().is_some()) {
        for appendonly in ["yes", "no"] {
            cases.extend([true, false].map(|carries_on| Case { profile, release, appendonly, carries_on }));
        }
    }
    cases
}

impl Case {
    /// Puts the key `AGE-1` before a rewrite and `AGE-2` after it, so that a mix of two AOFs would show.
    fn scenario(self, age: &str) -> String {
        let Case { profile, appendonly, .. } = self;
        let rewrite = if appendonly == "yes" { "BGREWRITEAOF" } else { "BGSAVE" };
        format!(
            ".profile {profile}\n.conf appendonly {appendonly}\nSET {age}-1 v\n{rewrite}\n.wait 1s\nSET {age}-2 v\nSAVE"
        )
    }

    fn originals(self) -> Tree {
        files_of(&self.scenario("old"))
    }

    fn options(self) -> String {
        format!("--profile {} --out data {}", self.profile, if self.carries_on { "--from data" } else { "" })
    }

    /// Checks that each original is in its place or kept, and asks a real server that starts from the folder.
    fn ask_real_server<T>(self, home: &Home, originals: &Tree, ask: impl FnOnce(&mut Client) -> T) -> T {
        let left = read_tree(&home.path("data"));
        for (name, bytes) in originals {
            let is_at = |place: &String| left.get(place) == Some(bytes);
            assert!(is_at(name) || is_at(&format!("{ORIGINALS}/1/{name}")), "{self:?} lost {name}: {:?}", left.keys());
        }
        let mut setup = self.release.setup().unwrap().option("appendonly", self.appendonly);
        for (name, bytes) in &left {
            setup = setup.file(name, bytes);
        }
        let server = setup.start().unwrap_or_else(|log| panic!("{self:?} left {:?}\n{log}", left.keys()));
        ask(&mut server.connect())
    }

    /// Checks that the folder holds all the old data or all the new, and tells whether it is the new.
    fn has_the_runs_data(self, home: &Home, originals: &Tree) -> bool {
        let keys = self.ask_real_server(home, originals, keys);
        let new = if self.carries_on { "new-1 new-2 old-1 old-2" } else { "new-1 new-2" };
        assert!(keys == new || keys == "old-1 old-2", "{self:?} left the keys {keys}");
        keys == new
    }
}

fn keys(client: &mut Client) -> String {
    let names = items(client.run("KEYS *")).into_iter().map(|key| String::from_utf8(bulk(key)).unwrap());
    let mut names: Vec<String> = names.collect();
    names.sort();
    names.join(" ")
}

/// The seeds for each case. DURASCOPE_EFFORT multiplies their number.
fn seeds(case: usize) -> impl Iterator<Item = u64> {
    let effort: u64 = env::var("DURASCOPE_EFFORT").map_or(1, |times| times.parse().expect("a whole number"));
    (0..3 * effort).map(move |round| round * 100 + case as u64)
}

/// Where the kill lands depends on the machine too. What is asserted holds wherever it lands.
fn pause(dice: &mut Dice) {
    let micros = dice.pick(&[300, 3_000, 20_000]);
    thread::sleep(Duration::from_micros(dice.below(micros) as u64));
}

#[test]
fn run_is_killed_at_random_moments() {
    for (number, case) in cases().into_iter().enumerate() {
        for seed in seeds(number) {
            let originals = case.originals();
            let home = Home::with(&originals);
            fs::write(home.path("scenario.txt"), case.scenario("new")).unwrap();
            let mut command = home.command(&format!("durascope run {} --fingerprint scenario.txt", case.options()));
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
            // The fingerprint is the last thing before the files.
            BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
            pause(&mut Dice::new(seed));
            child.kill().unwrap();
            child.wait().unwrap();
            case.has_the_runs_data(&home, &originals);
        }
    }
}

#[test]
fn serve_is_killed_at_random_moments() {
    for (number, case) in cases().into_iter().enumerate() {
        for seed in seeds(number) {
            let mut dice = Dice::new(seed);
            let originals = case.originals();
            let home = Home::with(&originals);
            let appendonly = format!("appendonly {}", case.appendonly);
            let appendfsync = format!("appendfsync {}", dice.one_of("always|everysec|no"));
            let served = home.serve(&format!("durascope serve {}", case.options()), &[&appendonly, &appendfsync]);

            // The counter must end between the value that Redis would have in a file and the last that was asked for.
            let mut client = served.connect();
            let mut sent = 0;
            let mut safe = 0;
            for _ in 0..=dice.below(40) {
                let line = dice.one_of("INCR n|INCR n|INCR n|INCR n|SAVE|BGSAVE|BGREWRITEAOF|DEBUG SLEEP 0.02");
                let reply = client.run(line);
                sent += u64::from(line == "INCR n");
                if case.appendonly == "yes" || (line == "SAVE" && reply == Reply::Status("OK".into())) {
                    safe = sent;
                }
            }
            for _ in 0..dice.below(10) {
                let line = dice.one_of("INCR n|INCR n|SAVE|BGREWRITEAOF|SETRANGE big 100000 x");
                client.send(&encode(&line.split(' ').collect::<Vec<_>>()));
                sent += u64::from(line == "INCR n");
            }
            pause(&mut dice);
            drop(served);

            let (counter, old_keys) = case
                .ask_real_server(&home, &originals, |real| (real.run("INCRBY n 0"), real.run("EXISTS old-1 old-2")));
            let Reply::Integer(counter) = counter else { panic!("{counter}") };
            assert!((safe..=sent).contains(&(counter as u64)), "{case:?}, seed {seed}: {counter} of {safe} to {sent}");
            if case.carries_on || counter > 0 {
                assert_eq!(old_keys, Reply::Integer(if case.carries_on { 2 } else { 0 }), "{case:?}, seed {seed}");
            }
        }
    }
}

/// A missing or forbidden `strace` fails in CI, and skips the test elsewhere.
fn can_trace() -> bool {
    let works = Command::new("strace").args(["-o", "/dev/null", "true"]).status().is_ok_and(|status| status.success());
    if !works {
        crate::support::skip::unless_in_ci("strace is missing or cannot trace");
    }
    works
}

/// Each change to the folder is followed by an fsync, so dying at every one of those visits every state.
#[test]
fn run_is_killed_at_each_of_its_fsyncs() {
    for case in cases().into_iter().filter(|_| can_trace()) {
        let originals = case.originals();
        for nth in 1.. {
            let home = Home::with(&originals);
            fs::write(home.path("scenario.txt"), case.scenario("new")).unwrap();
            let strace = format!("strace -o trace -e trace=fsync -e inject=fsync:signal=KILL:when={nth}");
            let output = home.command(&format!("{strace} durascope run {} scenario.txt", case.options())).output();
            let is_new = case.has_the_runs_data(&home, &originals);
            if output.unwrap().status.success() {
                assert!(is_new && nth > 2, "{case:?}");
                break;
            }
            assert!(nth < 100, "{case:?} never ends well");
        }
    }
}

/// The calls that `serve` made for `lines`, each as a word, from the reply to a PING before them.
fn calls_for(appendfsync: &str, lines: &[&str]) -> String {
    let home = Home::with(&Tree::new());
    // With -D the server itself is our child, so that it is the one to be killed if the test fails.
    let strace = "strace -D -f -y -o trace -e trace=write,sendto,fsync,fdatasync,/^rename";
    let conf = ["appendonly yes", &format!("appendfsync {appendfsync}"), "save \"\""];
    let mut served = home.serve(&format!("{strace} durascope serve --out data"), &conf);
    let mut client = served.connect();
    for line in ["PING"].iter().chain(lines) {
        client.run(line);
    }
    client.send(&encode(&["SHUTDOWN"]));
    assert_eq!(served.finish().0, Some(0));

    let word = |call: &str| match call {
        _ if call.contains("sendto(") => Some("reply"),
        _ if call.contains("rename") && call.contains('(') => Some("rename"),
        _ if call.contains("sync(") && call.contains("/data>") => Some("sync-folder"),
        _ if call.contains("sync(") => Some("sync"),
        _ if call.contains("write(") && call.contains("/data/") => Some("write"),
        _ => None,
    };
    let trace = fs::read_to_string(home.path("trace")).unwrap();
    trace.lines().filter_map(word).skip_while(|word| *word != "reply").skip(1).collect::<Vec<_>>().join(" ")
}

#[test]
fn serve_writes_before_it_replies_and_syncs_when_the_simulated_server_does() {
    if can_trace() {
        assert_eq!(calls_for("always", &["INCR n", "INCR n"]), "write sync reply write sync reply");
        assert_eq!(calls_for("no", &["INCR n", "GET n", "INCR n"]), "write reply reply write reply sync");
        assert_eq!(calls_for("no", &["SAVE"]), "write sync rename sync-folder reply");
    }
}
