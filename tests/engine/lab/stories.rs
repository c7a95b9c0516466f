//! Short scenarios with what they show, in stories/. `UPDATE_GOLDENFILES=1` rewrites the outputs.
//!
//! A line that starts with `>` is a scenario line. The others look at the lab:
//! `new PROFILE`, `log` (what is new in it), `events KIND…` (those that are new), `files`, `risk` and `info FIELD…`.

use std::{error::Error, fs, path::Path};

use durascope::{Crash, Lab, Options};
use goldenscript::{Command, Runner};

use crate::support::{
    client::info_field,
    data::{Redis, files_of},
};

struct Reader {
    lab: Lab,
    log_lines: usize,
    events: usize,
}

impl Reader {
    fn new(options: Options) -> Reader {
        Reader { lab: Lab::new(options), log_lines: 0, events: 0 }
    }

    fn risk(&self, crash: Crash) -> String {
        let loss = self.lab.if_it_crashed(crash);
        format!("{crash:?} loses {:?}, {} acknowledged", loss.writes().collect::<Vec<u64>>(), loss.acknowledged())
    }
}

impl Runner for Reader {
    fn run(&mut self, command: &Command) -> Result<String, Box<dyn Error>> {
        let args: Vec<&str> = command.args.iter().map(|arg| arg.value.as_str()).collect();
        let lab = &mut self.lab;
        let lines: Vec<String> = match command.name.as_str() {
            "new" => {
                *self = Reader::new(Options::new().profile(args[0].parse()?));
                Vec::new()
            }
            "log" => {
                let routine = [
                    "oO0Oo",
                    "Redis version",
                    "Server initialized",
                    "RDB age",
                    "RDB memory",
                    "produced by",
                    "Ready to",
                ];
                let new = lab.log().skip(self.log_lines).filter(|line| !routine.iter().any(|text| line.contains(text)));
                let shortened = |line: String| match line.split_once(":signal-handler ") {
                    Some((_, rest)) => format!("handler {}", rest.split_once(' ').unwrap().1),
                    None => line.splitn(5, ' ').last().unwrap()[3..].to_owned(),
                };
                new.map(shortened).collect()
            }
            "events" => {
                let new = lab.events().skip(self.events).filter(|event| args.contains(&event.kind().into()));
                new.map(|event| event.to_string().trim_start().to_owned()).collect()
            }
            "files" => files_of(lab).iter().map(|(name, bytes)| format!("{name}: {} bytes", bytes.len())).collect(),
            "risk" => vec![self.risk(Crash::Kill), self.risk(Crash::PowerCut)],
            "info" => args.iter().map(|name| format!("{name}:{}", info_field(lab.ask(&["INFO"]), name))).collect(),
            line => match lab.run(line) {
                Ok(reply) => reply.iter().map(|reply| format!("{line} → {:.90}", reply.to_string())).collect(),
                Err(error) => vec![format!("{line} → {error}")],
            },
        };
        Ok(lines.join("\n"))
    }

    /// Each block sees only its own log lines and events.
    fn start_block(&mut self) -> Result<String, Box<dyn Error>> {
        (self.log_lines, self.events) = (self.lab.log().count(), self.lab.events().count());
        Ok(String::new())
    }
}

#[test]
fn each_story_unfolds_as_it_is_written() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/engine/lab/stories")).unwrap() {
        goldenscript::run(&mut Reader::new(Options::new()), entry.unwrap().path()).unwrap();
    }
}
