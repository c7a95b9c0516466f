//! The `durascope` program, run as a user runs it, and the real folders that it works on.

use std::{
    collections::BTreeMap,
    fs,
    io::{BufRead, BufReader, Read},
    net::{Ipv4Addr, Shutdown, TcpStream},
    path::Path,
    process::{Child, ChildStdout, Command, Stdio},
};

use super::{client::Client, real::PATIENCE};

/// The path of the program.
pub const DURASCOPE: &str = env!("CARGO_BIN_EXE_durascope");
/// Where `--out` keeps originals.
pub const ORIGINALS: &str = ".durascope-originals";

/// Contents by name. A name may include folders.
pub type Tree = BTreeMap<String, Vec<u8>>;

pub fn durascope() -> Command {
    Command::new(DURASCOPE)
}

/// Every file under `folder`, hidden ones too.
pub fn read_tree(folder: &Path) -> Tree {
    let mut tree = Tree::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            tree.extend(read_tree(&path).into_iter().map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)));
        } else {
            tree.insert(name.to_owned(), fs::read(&path).unwrap());
        }
    }
    tree
}

pub fn write_tree(folder: &Path, tree: &Tree) {
    for (name, bytes) in tree {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}

/// A running `durascope serve`. It is killed when dropped.
pub struct Served {
    pub child: Child,
    log: BufReader<ChildStdout>,
    pub port: u16,
}

impl Served {
    pub fn start(options: &[&str]) -> Served {
        Served::spawn(durascope().arg("serve").args(options))
    }

    /// Starts a command line that ends in `durascope serve` and its options, on a free port.
    pub fn spawn(command: &mut Command) -> Served {
        let mut child = command.args(["--port", "0"]).stdout(Stdio::piped()).spawn().unwrap();
        let (mut log, mut line) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        log.read_line(&mut line).unwrap();
        let port = line.trim().strip_prefix("Listening on 127.0.0.1:").unwrap().parse().unwrap();
        Served { child, log, port }
    }

    pub fn stream(&self) -> TcpStream {
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    }

    pub fn connect(&self) -> Client<TcpStream> {
        Client::new(self.stream())
    }

    /// All that the server answers to `bytes` before it hangs up.
    pub fn exchange(&self, bytes: &[u8]) -> String {
        let (mut stream, mut answer) = (self.stream(), String::new());
        Client::new(&stream).send(bytes);
        stream.shutdown(Shutdown::Write).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        answer
    }

    /// The exit status and the log.
    pub fn finish(&mut self) -> (Option<i32>, String) {
        let mut log = String::new();
        self.log.read_to_string(&mut log).unwrap();
        (self.child.wait().unwrap().code(), log)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
