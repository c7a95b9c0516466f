//! What a lesson can measure in a lab, without disturbing it. docs/lessons.md lists the probes.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Crash, Event, EventKind, Lab, Reply,
    format::{Bytes, glob, rdb::Value as Stored, words},
    lab::console::Connection,
    server::{Server, Status, config, control::info::info_command, profile::Release},
    store::{keyspace::Db, transfer::export},
};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reading {
    Nothing,
    Count(u64),
    Bytes(u64),
    Micros(u64),
    Text(String),
}

impl Reading {
    pub fn number(&self) -> Option<u64> {
        match *self {
            Reading::Count(number) | Reading::Bytes(number) | Reading::Micros(number) => Some(number),
            Reading::Nothing | Reading::Text(_) => None,
        }
    }

    /// The name of a field tells its unit.
    fn of_field(name: &str, text: &str) -> Reading {
        match text.parse() {
            Ok(number) if name == "bytes" || name.ends_with("size") => Reading::Bytes(number),
            Ok(number) if name == "duration" || name == "wait" || name.ends_with("usec") => Reading::Micros(number),
            Ok(number) => Reading::Count(number),
            Err(_) => Reading::Text(text.to_owned()),
        }
    }
}

/// How many events and console lines came before the step. Probes look only at later ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Since {
    moments: u64,
    exchanges: u64,
}

impl Since {
    pub fn now(lab: &Lab) -> Since {
        Since { moments: lab.moment_count(), exchanges: lab.exchange_count() }
    }

    /// For a lab that may have gone back to before the step.
    pub fn or_earlier(self, lab: &Lab) -> Since {
        let now = Since::now(lab);
        Since { moments: self.moments.min(now.moments), exchanges: self.exchanges.min(now.exchanges) }
    }
}

/// `fork job=rdb then execute write!=0`: events like the last part, once those before it have happened in order.
#[derive(Debug)]
pub struct Events(Vec<Pattern>);

#[derive(Debug)]
struct Pattern {
    kind: EventKind,
    /// A field, whether it must match or must not, and a glob.
    fields: Vec<(String, bool, String)>,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub enum Probe {
    Count(Events),
    Last(String, Events),
    Most(String, Events),
    Total(String, Events),
    Age(Events),
    Reply { on_replica: bool, command: String },
    Keys { on_replica: bool },
    Value(Bytes),
    Info(String),
    Setting { in_file: bool, name: String },
    Size(String),
    Holds(String, Bytes),
    AtRisk(Crash),
    Lost,
    Status,
}

pub(super) fn split(text: &str) -> Result<Vec<Bytes>, String> {
    words::split(text.as_bytes()).map_err(|_| format!("the quotes do not pair up in: {text}"))
}

impl FromStr for Probe {
    type Err = String;

    fn from_str(text: &str) -> Result<Probe, String> {
        Probe::parse(&split(text)?)
    }
}

impl TryFrom<String> for Probe {
    type Error = String;

    fn try_from(text: String) -> Result<Probe, String> {
        text.parse()
    }
}

impl Probe {
    pub(super) fn parse(args: &[Bytes]) -> Result<Probe, String> {
        let texts: Vec<String> = args.iter().map(|arg| String::from_utf8_lossy(arg).into_owned()).collect();
        let words: Vec<&str> = texts.iter().map(String::as_str).collect();
        Ok(match words[..] {
            ["events", ref events @ ..] => Probe::Count(Events::parse(events)?),
            ["last", field, "of", ref events @ ..] => Probe::Last(field.to_owned(), Events::parse(events)?),
            ["most", field, "of", ref events @ ..] => Probe::Most(field.to_owned(), Events::parse(events)?),
            ["total", field, "of", ref events @ ..] => Probe::Total(field.to_owned(), Events::parse(events)?),
            ["time-since", ref events @ ..] => Probe::Age(Events::parse(events)?),
            [name @ ("reply" | "replica-reply"), command] => {
                Probe::Reply { on_replica: name != "reply", command: command.to_owned() }
            }
            [name @ ("keys" | "replica-keys")] => Probe::Keys { on_replica: name != "keys" },
            ["value", _] => Probe::Value(args[1].clone()),
            ["info", field] => Probe::Info(field.to_owned()),
            [name @ ("setting" | "conf"), setting] => {
                let row = config::find(setting, Release::NEWEST).map_err(|error| error.to_string())?;
                Probe::Setting { in_file: name == "conf", name: row.name.to_owned() }
            }
            ["size", files] => Probe::Size(files.to_owned()),
            ["holds", files, text] if !text.is_empty() => Probe::Holds(files.to_owned(), args[2].clone()),
            ["at-risk", "kill"] => Probe::AtRisk(Crash::Kill),
            ["at-risk", "power-cut"] => Probe::AtRisk(Crash::PowerCut),
            ["lost"] => Probe::Lost,
            ["status"] => Probe::Status,
            _ => return Err(format!("'{}' is not a probe; docs/lessons.md lists them", words.join(" "))),
        })
    }

    pub fn read(&self, lab: &Lab, since: Since) -> Reading {
        self.try_read(lab, since).unwrap_or(Reading::Nothing)
    }

    fn try_read(&self, lab: &Lab, since: Since) -> Option<Reading> {
        let master = lab.master();
        let ready = |server: &&Server| server.status() == Status::Ready;
        let files = |pattern: &str| {
            let names = lab.file_names().into_iter().filter(|name| glob::matches(pattern.as_bytes(), name.as_bytes()));
            names.filter_map(|name| lab.file(&name)).collect::<Vec<Bytes>>()
        };
        Some(match self {
            Probe::Count(events) => Reading::Count(events.find(lab, since).count() as u64),
            Probe::Last(name, events) => Reading::of_field(name, &field(events.find(lab, since).last()?, name)?),
            Probe::Most(name, events) => Reading::of_field(name, &events.numbers(name, lab, since).max()?.to_string()),
            Probe::Total(name, events) => {
                Reading::of_field(name, &events.numbers(name, lab, since).sum::<u64>().to_string())
            }
            Probe::Age(events) => {
                Reading::Micros(lab.elapsed().saturating_sub(events.find(lab, since).last()?.time()).as_micros() as u64)
            }
            Probe::Reply { on_replica, command } => {
                let exchanges = lab.exchanges_since(since.exchanges).rev();
                let mut asked = exchanges.filter(|exchange| {
                    (exchange.connection == Connection::Replica) == *on_replica && like(command, &exchange.input)
                });
                Reading::Text(asked.find_map(|exchange| exchange.replies.first())?.to_string())
            }
            Probe::Keys { on_replica } => {
                let server = if *on_replica { lab.replica()? } else { master };
                Reading::Count(if ready(&server) { Db::total_keys(server.store()) as u64 } else { 0 })
            }
            Probe::Value(key) => {
                let store = Some(master).filter(ready)?.store();
                let Stored::String(bytes) = export(store, Db::numbered(0)?.get(store, key)?) else { return None };
                Reading::Text(String::from_utf8_lossy(&bytes).into_owned())
            }
            Probe::Info(name) => {
                let Ok(Reply::Bulk(info)) = info_command(Some(master).filter(ready)?, &[]) else { return None };
                let info = String::from_utf8_lossy(&info);
                Reading::of_field(name, info.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?)
            }
            Probe::Setting { in_file, name } => {
                let row = config::find(name, master.spec().release).ok()?;
                let text = if *in_file { master.host.read_conf().get(row) } else { master.config().get(row) };
                Reading::of_field(row.name, &text)
            }
            Probe::Size(pattern) => Reading::Bytes(files(pattern).iter().map(|file| file.len() as u64).sum()),
            Probe::Holds(pattern, text) => {
                let times = |file: &Bytes| file.windows(text.len()).filter(|window| window == text).count() as u64;
                Reading::Count(files(pattern).iter().map(times).sum())
            }
            Probe::AtRisk(crash) => {
                Reading::Count(Some(master).filter(ready).map(|_| lab.if_it_crashed(*crash).acknowledged())?)
            }
            Probe::Lost => Reading::Count(lab.crash_report()?.loss().acknowledged()),
            Probe::Status => Reading::Text(<&str>::from(master.status()).to_owned()),
        })
    }
}

/// Commands are typed in either case.
fn like(pattern: &str, text: &str) -> bool {
    glob::matches(pattern.to_ascii_lowercase().as_bytes(), text.to_ascii_lowercase().as_bytes())
}

fn field(event: &Event, name: &str) -> Option<String> {
    Some(match name {
        "lane" => event.lane().to_string(),
        "duration" => event.duration().as_micros().to_string(),
        _ => match event.details().remove(name)? {
            Value::String(text) => text,
            other => other.to_string(),
        },
    })
}

impl Events {
    fn parse(words: &[&str]) -> Result<Events, String> {
        words.split(|word| *word == "then").map(Pattern::parse).collect::<Result<_, _>>().map(Events)
    }

    fn find<'a>(&'a self, lab: &'a Lab, since: Since) -> impl Iterator<Item = &'a Event> {
        let mut awaited = &self.0[..];
        lab.moments_since(since.moments).map(|moment| &moment.event).filter(move |event| match awaited {
            [last] => last.matches(event),
            [first, rest @ ..] if first.matches(event) => {
                awaited = rest;
                false
            }
            _ => false,
        })
    }

    fn numbers(&self, name: &str, lab: &Lab, since: Since) -> impl Iterator<Item = u64> {
        self.find(lab, since).filter_map(|event| field(event, name)?.parse().ok()).collect::<Vec<u64>>().into_iter()
    }
}

impl Pattern {
    fn parse(words: &[&str]) -> Result<Pattern, String> {
        let (kind, fields) = words.split_first().ok_or("an event's kind is missing")?;
        let kind = kind.parse().map_err(|_| format!("there is no event called {kind}"))?;
        let condition = |word: &&str| {
            let (name, pattern) = word.split_once('=').ok_or(format!("expected FIELD=VALUE, not {word}"))?;
            Ok((name.trim_end_matches('!').to_owned(), !name.ends_with('!'), pattern.to_owned()))
        };
        Ok(Pattern { kind, fields: fields.iter().map(condition).collect::<Result<_, String>>()? })
    }

    fn matches(&self, event: &Event) -> bool {
        let holds = |(name, wanted, pattern): &(String, bool, String)| {
            field(event, name).is_some_and(|value| like(pattern, &value) == *wanted)
        };
        event.kind() == self.kind && self.fields.iter().all(holds)
    }
}
