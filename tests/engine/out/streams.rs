//! Every subcommand, with output that nobody reads and output that cannot be written.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader},
    net::{Ipv4Addr, TcpStream},
    process::Stdio,
};

use super::{Home, bulk, files_of};
use crate::support::client::Client;

/// Each writes to both streams and makes the file `made/dump.rdb`. With it, its status if all goes well.
const RUN: (&str, i32) = ("durascope run --trace --fingerprint --out made scenario.txt", 0);
const REPAIR: (&str, i32) = ("durascope inspect --repair made/dump.rdb data/appendonly.aof", 1);
const REPAIR_AS_JSON: (&str, i32) = ("durascope inspect --json --repair made/dump.rdb data/appendonly.aof", 1);

fn home() -> Home {
    let home = Home::with(&files_of(".conf appendonly yes\nSET k v\nDEL k\n.kill\n.file cut appendonly.aof -2"));
    fs::create_dir(home.path("made")).unwrap();
    fs::write(home.path("scenario.txt"), ".help\nSET k “v”\nSAVE").unwrap();
    home
}

fn closed_pipe() -> Stdio {
    let (_reader, writer) = io::pipe().unwrap();
    writer.into()
}

/// Every write to it fails for want of room.
#[cfg(target_os = "linux")]
fn full_device() -> File {
    File::options().write(true).open("/dev/full").unwrap()
}

#[test]
fn a_closed_pipe_changes_neither_the_files_nor_the_status() {
    for (line, status) in [RUN, REPAIR, REPAIR_AS_JSON] {
        let home = home();
        let ended = home.command(line).stdout(closed_pipe()).stderr(closed_pipe()).status().unwrap();
        assert_eq!(ended.code(), Some(status), "{line}");
        assert!(home.path("made/dump.rdb").exists(), "{line}");
    }
    for (line, status) in [
        ("durascope --help", 0),
        ("durascope bogus", 2),
        ("durascope run missing", 1),
        ("durascope inspect missing", 2),
        ("durascope serve --port 0 --from missing", 1),
    ] {
        let ended = home().command(line).stdout(closed_pipe()).stderr(closed_pipe()).status().unwrap();
        assert_eq!(ended.code(), Some(status), "{line}");
    }
}

#[test]
fn serve_goes_on_when_nobody_reads_its_log() {
    let home = Home::with(&files_of("SAVE"));
    let mut command = home.command("durascope serve --port 0 --out data");
    let mut child = command.stdout(Stdio::piped()).stderr(closed_pipe()).spawn().unwrap();
    let first_line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let port: u16 = first_line.rsplit(':').next().unwrap().parse().unwrap();
    let mut client = Client::new(TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap());
    client.send(b"SET k v\r\nSHUTDOWN\r\n");
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(home.value("", "k"), bulk("v"));
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_a_failure_that_still_leaves_the_files() {
    for (line, failure) in [(RUN.0, 1), (REPAIR.0, 2), (REPAIR_AS_JSON.0, 2)] {
        let first = home();
        let output = first.command(line).stdout(full_device()).output().unwrap();
        assert_eq!(output.status.code(), Some(failure), "{line}");
        assert_eq!(String::from_utf8_lossy(&output.stderr).matches("cannot write to standard output").count(), 1);
        assert!(first.path("made/dump.rdb").exists(), "{line}");

        let second = home();
        let output = second.command(line).stderr(full_device()).output().unwrap();
        assert_eq!(output.status.code(), Some(failure), "{line}");
        assert!(second.path("made/dump.rdb").exists(), "{line}");
    }
    for line in ["durascope --help", "durascope --version", "durascope run --help", "durascope serve --port 0"] {
        let output = home().command(line).stdout(full_device()).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{line}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left on device"), "{output:?}");
    }
}
