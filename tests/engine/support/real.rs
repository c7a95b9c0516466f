//! Starts a real server on a unix socket in a directory of its own.
//!
//! ```ignore
//! let Some(setup) = Release::V6_2.setup() else { return };
//! let server = setup.option("appendonly", "yes").file("appendonly.aof", bytes).start().unwrap();
//! server.connect().run("GET k");
//! ```

use std::{
    env,
    ffi::OsStr,
    fs::{self, File},
    os::unix::{fs::PermissionsExt, net::UnixStream},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use durascope::Profile;
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use tempfile::TempDir;

use super::{client::Client, skip};

/// Only a server that hangs takes this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    V6_2,
    V7_0,
    /// Only the benchmarks measure against it.
    #[allow(dead_code)]
    V8_8,
    Valkey,
}

/// Each profile that claims to be a real release, with that release.
pub const PAIRS: [(Profile, Release); 2] = [(Profile::V6_2, Release::V6_2), (Profile::V7_0, Release::V7_0)];

/// A program that scripts/test installs. If it is missing, the test fails in CI and is skipped elsewhere.
pub fn program(name: &str) -> Option<PathBuf> {
    let default = || env::home_dir().unwrap_or_default().join(".cache/durascope/servers");
    let path = env::var_os("DURASCOPE_SERVERS").map_or_else(default, PathBuf::from).join(name);
    if path.exists() {
        return Some(path);
    }
    skip::unless_in_ci(&format!("{} is missing; scripts/test installs it", path.display()));
    None
}

/// Polls until `done` says so.
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(2));
    }
}

impl Release {
    pub fn program(self) -> Option<PathBuf> {
        program(match self {
            Release::V6_2 => "redis-6.2/redis-server",
            Release::V7_0 => "redis-7.0/redis-server",
            Release::V8_8 => "redis-8.8/redis-server",
            Release::Valkey => "valkey/valkey-server",
        })
    }

    /// `None` if the test has to be skipped.
    pub fn setup(self) -> Option<Setup> {
        Some(self.setup_with(Command::new(self.program()?)))
    }

    /// As [`Release::setup`], for a command line that ends in [`Release::program`].
    pub fn setup_with(self, command: Command) -> Setup {
        let home = TempDir::new().unwrap();
        let (data, socket) = (home.path().join("data"), home.path().join("socket"));
        fs::create_dir(&data).unwrap();
        let setup = Setup { command, home }.option("port", "0").option("unixsocket", socket).option("dir", data);
        if self == Release::V6_2 { setup } else { setup.option("enable-debug-command", "yes") }
    }
}

pub struct Setup {
    command: Command,
    home: TempDir,
}

impl Setup {
    pub fn option(mut self, name: &str, value: impl AsRef<OsStr>) -> Setup {
        self.command.arg(format!("--{name}")).arg(value);
        self
    }

    /// A further word for the last option.
    pub fn argument(mut self, value: &str) -> Setup {
        self.command.arg(value);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Setup {
        self.command.env(name, value);
        self
    }

    /// Puts a file in the server's directory. The name may include a folder.
    pub fn file(self, name: &str, bytes: &[u8]) -> Setup {
        let path = self.home.path().join("data").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    /// Waits until loading has ended. If the server exits instead, the error is its log.
    pub fn start(self) -> Result<RealServer, String> {
        let mut server = self.launch();
        if server.is_running() { Ok(server) } else { Err(server.log()) }
    }

    /// Waits until the server has loaded or has exited.
    pub fn launch(self) -> RealServer {
        let mut server = self.spawn();
        wait_until("the server is ready", || !server.is_running() || server.has_loaded());
        server
    }

    /// Does not wait.
    pub fn spawn(mut self) -> RealServer {
        let log = File::create(self.home.path().join("log")).unwrap();
        self.command.stdin(Stdio::null()).stdout(log.try_clone().unwrap()).stderr(log);
        let child = self.command.spawn().expect("the server can be run");
        RealServer { child, home: self.home }
    }
}

/// Killed when dropped.
#[derive(Debug)]
pub struct RealServer {
    child: Child,
    home: TempDir,
}

impl RealServer {
    fn has_loaded(&self) -> bool {
        self.log().to_lowercase().contains("ready to accept connections")
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    pub fn connect(&self) -> Client {
        let stream = UnixStream::connect(self.home.path().join("socket"));
        let stream = stream.unwrap_or_else(|_| panic!("the server is gone:\n{}", self.log()));
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Client::new(stream)
    }

    /// Where its data files are.
    pub fn dir(&self) -> PathBuf {
        self.home.path().join("data")
    }

    pub fn file(&self, name: impl AsRef<Path>) -> Option<Vec<u8>> {
        fs::read(self.dir().join(name)).ok()
    }

    pub fn log(&self) -> String {
        let log = fs::read(self.home.path().join("log")).unwrap();
        untangled(&String::from_utf8_lossy(&log), self.child.id())
    }
}

/// A child's signal handler logs in several writes, and a line of the server's may land between two of them.
fn untangled(log: &str, pid: u32) -> String {
    let start = format!("{pid}:M ");
    let line_by_line = log.split_inclusive('\n').map(|line| match line.find(&start) {
        Some(at @ 1..) => format!("{}\n{}", &line[..at], &line[at..]),
        _ => line.to_owned(),
    });
    line_by_line.collect()
}

impl Drop for RealServer {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        // A test may have made the directory read-only, and its files could then not be removed.
        let _ = fs::set_permissions(self.dir(), fs::Permissions::from_mode(0o755));
    }
}

#[test]
fn a_real_server_starts_or_says_why_not() {
    for release in [Release::V6_2, Release::V7_0, Release::Valkey] {
        let Some(setup) = release.setup() else { continue };
        assert_eq!(setup.start().unwrap().connect().run("PING").to_string(), "PONG");
        let log = release.setup().unwrap().file("dump.rdb", b"not a snapshot").start().unwrap_err();
        assert!(log.contains("Wrong signature"), "{log}");
    }
}

#[test]
fn a_log_line_inside_a_childs_is_set_apart() {
    let (server, child) = ("12:M 1 Jan 2026 00:00:00.000 * Bye\n", "15:signal-handler (99) Received SIGUSR1");
    for at in 1..=child.len() {
        let (before, after) = child.split_at(at);
        let log = untangled(&format!("{server}{before}{server}{after}\n"), 12);
        assert_eq!(log, format!("{server}{before}\n{server}{after}\n"));
    }
}
