//! What the command line does to real folders and real streams: it never loses what is the user's.

mod kills;
mod run;
mod serve;
mod streams;

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

use durascope::{Lab, Options, Reply};
use tempfile::TempDir;

use crate::support::program::{DURASCOPE, ORIGINALS, Served, Tree, read_tree, write_tree};

const BASE: &str = "appendonlydir/appendonly.aof.1.base.rdb";
const INCR: &str = "appendonlydir/appendonly.aof.1.incr.aof";
const MANIFEST: &str = "appendonlydir/appendonly.aof.manifest";

/// The files that a scenario leaves on the simulated disk.
fn files_of(scenario: &str) -> Tree {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(scenario).unwrap();
    lab.file_names().into_iter().map(|name| (name.clone(), lab.file(&name).unwrap())).collect()
}

/// A working directory with a folder `data` in it.
struct Home(TempDir);

impl Home {
    fn with(files: &Tree) -> Home {
        let home = Home(TempDir::new().unwrap());
        fs::create_dir(home.path("data")).unwrap();
        write_tree(&home.path("data"), files);
        home
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// A command line to run here, in which the word `durascope` stands for the program.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace().map(|word| if word == "durascope" { DURASCOPE } else { word });
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.0).stdin(Stdio::null());
        command
    }

    fn try_run(&self, options: &str, scenario: &str) -> Output {
        fs::write(self.path("scenario.txt"), scenario).unwrap();
        self.command(&format!("durascope run {options} scenario.txt")).output().unwrap()
    }

    /// Plays a scenario that must succeed, and returns its standard error.
    fn run(&self, options: &str, scenario: &str) -> String {
        let output = self.try_run(options, scenario);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Starts a command line that ends in `durascope serve` and its options. See [`Home::stderr`].
    fn serve(&self, line: &str, conf: &[&str]) -> Served {
        let mut command = self.command(line);
        command.args(conf.iter().flat_map(|line| ["--conf", line]));
        Served::spawn(command.stderr(fs::File::create(self.path("stderr")).unwrap()))
    }

    /// What the latest server has written to standard error.
    fn stderr(&self) -> String {
        fs::read_to_string(self.path("stderr")).unwrap()
    }

    /// The files in `data`, without the originals that are kept there.
    fn data(&self) -> Tree {
        let mut files = read_tree(&self.path("data"));
        files.retain(|name, _| !name.starts_with(ORIGINALS));
        files
    }

    /// The originals in the folder with this number.
    fn kept(&self, number: u32) -> Tree {
        read_tree(&self.path(format!("data/{ORIGINALS}/{number}")))
    }

    fn has_kept_any(&self) -> bool {
        self.path("data").join(ORIGINALS).exists()
    }

    /// The value of a key in a lab that starts from `data` after the lines `setup`.
    fn value(&self, setup: &str, key: &str) -> Reply {
        let mut lab = Lab::new(Options::new());
        lab.run_scenario(setup).unwrap();
        for (name, bytes) in self.data() {
            lab.put_file(&name, bytes).unwrap();
        }
        lab.command(&["GET", key]).unwrap()
    }
}

fn bulk(text: &str) -> Reply {
    Reply::Bulk(text.into())
}
