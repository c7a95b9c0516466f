//! `durascope run`, as a user runs it.

use std::{fs, process::Command};

use tempfile::TempDir;

/// The exit status, standard output and standard error. The scenario is also the file `scenario.txt`.
pub fn run(home: &TempDir, args: &str, scenario: impl AsRef<[u8]>) -> (i32, String, String) {
    let path = home.path().join("scenario.txt");
    fs::write(&path, scenario).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_durascope"));
    command.arg("run").args(args.split(' ')).current_dir(home).stdin(fs::File::open(path).unwrap());
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

#[test]
fn standard_output_holds_the_replies_and_nothing_else() {
    let home = TempDir::new().unwrap();
    let scenario =
        "# note\nSET a 1\nGET a\nGET b\n.wait 1s\nRPUSH l x y\nLRANGE l 0 -1\nINCR l\nSHUTDOWN\n.start\nDBSIZE";
    let replies = "OK\n\"1\"\n(nil)\n(integer) 2\n1) \"x\"\n2) \"y\"\n\
        (error) WRONGTYPE Operation against a key holding the wrong kind of value\n(integer) 2\n";
    for source in ["-", "scenario.txt"] {
        assert_eq!(run(&home, source, scenario), (0, replies.to_owned(), String::new()));
    }
    let (status, stdout, trace) = run(&home, "--trace -", scenario);
    assert_eq!((status, stdout.as_str()), (0, replies));
    assert!(trace.contains("main    rename") && trace.contains("* DB saved on disk"), "{trace}");
}

#[test]
fn the_outcome_does_not_depend_on_when_it_is_run() {
    let (_, time, _) = run(&TempDir::new().unwrap(), "-", "TIME");
    let micros: u32 = time.split('"').nth(3).unwrap().parse().unwrap();
    assert!(micros < 1000, "{time}");
}

#[test]
fn files_go_out_and_come_back_in() {
    for profile in ["textbook", "6.2", "7.0"] {
        let home = TempDir::new().unwrap();
        run(&home, &format!("--profile {profile} --out a/b -"), ".conf appendonly yes\nSET a 1\nSAVE\nINCR a");
        let args = format!("--profile {profile} --from a/b -");
        assert_eq!(run(&home, &args, "GET a").1, "\"1\"\n");
        assert_eq!(run(&home, &args, ".conf appendonly yes\nGET a").1, "\"2\"\n");
        assert!(run(&home, "--out c -", "BGSAVE").2.contains("a child is still at work"));
    }
}

#[test]
fn a_failure_is_named_and_sets_the_exit_status() {
    let home = TempDir::new().unwrap();
    fs::create_dir(home.path().join("bad")).unwrap();
    fs::write(home.path().join("bad/dump.rdb"), "not a snapshot").unwrap();
    for (args, scenario, status, stdout, cause) in [
        ("-", "SET a 1\nSET a \"2\nGET a", 1, "OK\n\"1\"\n", "line 2: the quote at column 7 is never closed"),
        ("-", ".kill\nGET a\n.start\nGET a", 1, "(nil)\n", "line 2: the server is not running"),
        ("-", ".version 3\nPING", 1, "", "newer Durascope"),
        ("-", "REDIS0009", 1, "", "not a scenario"),
        ("-", "*1\r\n$4\r\nPING\r\n", 1, "", "not a scenario"),
        ("--from bad -", "PING", 1, "", "Wrong signature"),
        ("--from missing -", "PING", 1, "", "cannot read the directory missing"),
        ("--out scenario.txt -", "PING", 1, "", "cannot create scenario.txt"),
        ("missing.txt", "", 1, "", "cannot read missing.txt"),
        ("--profile 5 -", "PING", 2, "", "the profiles are textbook, 6.2 and 7.0"),
    ] {
        let outcome = run(&home, args, scenario);
        assert!((outcome.0, outcome.1.as_str()) == (status, stdout) && outcome.2.contains(cause), "{outcome:?}");
    }
}

#[test]
fn the_clock_is_the_real_one_unless_it_is_given() {
    let home = TempDir::new().unwrap();
    assert_eq!(run(&home, "--clock 5000 -", ".clock 9000\nLASTSAVE").1, "(integer) 5\n");
    assert_eq!(run(&home, "-", ".clock 9000\nLASTSAVE").1, "(integer) 9\n");
    let now_s = || std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
    let (before, lastsave) = (now_s(), run(&home, "-", "LASTSAVE").1);
    assert!((before..=now_s()).any(|second| lastsave == format!("(integer) {second}\n")));
}

#[test]
fn text_is_read_as_people_bring_it() {
    let home = TempDir::new().unwrap();
    let plain = "SET 名字 \"杭 州\"\nSTRLEN 名字\n";
    let windows = format!("\u{feff}{}", plain.replace('\n', "\r\n"));
    let pasted = "127.0.0.1:6379> SET 名字 \"杭 州\"\nOK\n[::1]:6379[2]> STRLEN 名字\n(integer) 7\nredis> ";
    let texts: [Vec<u8>; 6] = [
        windows.clone().into(),
        plain.replace('\n', "\r").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        plain.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::GBK.encode(plain).0.into(),
        pasted.into(),
    ];
    for text in texts {
        let (status, stdout, _) = run(&home, "-", &text);
        assert_eq!((status, stdout.as_str()), (0, "OK\n(integer) 7\n"), "{}", text.escape_ascii());
    }
    assert!(run(&home, "-", "SET k “a b”").2.contains("line 1: curly quotes"));
    assert!(run(&home, "-", b"PING\nSET k caf\xe9\n").2.contains("line 2: the text is not UTF-8"));
}

#[test]
fn a_step_that_moves_the_clock_far_says_so() {
    let home = TempDir::new().unwrap();
    let (status, _, stderr) = run(&home, "-", ".conf save \"\"\nSET k v EX 90000\n.step");
    assert_eq!((status, stderr.as_str()), (0, "note: line 3: .step moved the clock by 1d 1h\n"));
    assert_eq!(run(&home, "-", ".send SET k v\n.step").2, "");
}

#[test]
fn errors_and_hints_come_in_the_order_of_their_lines() {
    let scenario = ".bogus\n.profile 7.0\n.child kill\nSET k “a”\nSET a \"2\n.kill\nGET a\nECHO “b” \"\n.seed 1";
    let (status, _, stderr) = run(&TempDir::new().unwrap(), "-", scenario);
    let heads: Vec<String> = stderr.lines().map(|line| line.split(':').take(2).collect()).collect();
    let expected = "error line 1, error line 3, hint line 4, error line 5, error line 7, hint line 8, error line 8, \
        error line 9";
    assert_eq!((status, heads.join(", ").as_str()), (1, expected), "{stderr}");
}
