//! Checks that describe what has happened in a lab. Each is tried on the lab before it is offered.
//!
//! A learner is slower or quicker than the teacher was. So a goal's check has only what follows from its lines whenever
//! they are run, and a result that could turn on timing becomes the step's question.

use super::beats::{Beat, Row};
use crate::{
    Event, EventKind, Lab,
    course::{
        check::Check,
        probe::{Probe, Reading, Since},
    },
    format::words,
    lab::line::{Line, show_command},
};

/// A longer command or reply is not quoted in a check.
const MAX_QUOTED_BYTES: usize = 48;
/// The most clauses about events in one check.
const MAX_EVENT_CLAUSES: usize = 2;
/// The events that a line causes at once.
const OWN_DOINGS: [&str; 5] = ["fork ", "kill", "power-cut", "exit", "ready"];
/// What [`notable`] calls the start of a rewrite.
pub const REWRITE: &str = "fork job=aof";

/// The event as a check names it, if it is one that a lesson could be about.
pub fn notable(event: &Event) -> Option<String> {
    use EventKind::*;
    let kind = event.kind();
    let with_field = |field: &str| {
        let details = event.details();
        Some(format!("{kind} {field}={}", details.get(field)?.as_str()?))
    };
    match kind {
        Fork => with_field("job"),
        // The name of a temporary file has a process's number in it.
        Rename => with_field("file").filter(|pattern| !pattern.contains("temp")),
        Kill | PowerCut | Exit | Ready | Truncate | FullSync | SavePoint | AutoRewrite | ForkRefused | ChildKilled => {
            Some(kind.to_string())
        }
        _ => None,
    }
}

/// Whether a text is fit to be quoted in a check, and in a sentence.
pub fn is_short(text: &str) -> bool {
    let is_plain = |character: char| !character.is_control() && !"`{}@".contains(character);
    !text.is_empty() && text.len() <= MAX_QUOTED_BYTES && text.chars().all(is_plain)
}

/// A check that holds after a beat and did not before it.
pub fn check_for(beat: &Beat, before: &Lab, after: &Lab, since: Since) -> String {
    let holds = |text: &str, lab| Check::try_from(text.to_owned()).is_ok_and(|check| check.holds(lab, since));
    let is_new = |text: &String| holds(text, after) && !holds(text, before);
    let counted = |probe: String| match read(&probe, after, since) {
        Reading::Count(count) if count > 1 => format!("{probe} >= {count}"),
        _ => probe,
    };

    let mut of_events = Vec::new();
    for pattern in after.moments_since(before.moment_count()).filter_map(|moment| notable(&moment.event)) {
        let clause = counted(format!("events {pattern}"));
        if !of_events.contains(&clause) && is_new(&clause) {
            of_events.push(clause);
        }
    }
    of_events.truncate(MAX_EVENT_CLAUSES);

    let row = &beat.deed[0];
    let first_word = row.source.split(' ').next().filter(|word| is_short(word)).unwrap_or_default();
    let typed = |glob: String| counted(format!("typed {}", quoted(&glob)));
    let stored = stored_value(&row.line).filter(is_new);
    let of_line = stored.clone().or_else(|| {
        let whole = is_short(&row.source).then(|| typed(literal(&row.source)));
        whole.into_iter().chain([typed(format!("{}*", literal(first_word))), typed("*".to_owned())]).find(is_new)
    });
    // Events say more than that a line was typed. But those of a timer or of an earlier child would have come anyway.
    let is_own_doing = of_events.first().is_some_and(|clause| OWN_DOINGS.iter().any(|kind| clause.contains(kind)));
    let needs_line = stored.is_some() || beat.deed.len() > 1 || !is_own_doing;
    let clauses: Vec<String> = of_line.filter(|_| needs_line).into_iter().chain(of_events).collect();
    clauses.join(" and ")
}

/// `value KEY = VALUE`, for a SET.
fn stored_value(line: &Line) -> Option<String> {
    let Line::Command(args) = line else { return None };
    let [name, key, value] = &args[..] else { return None };
    let value = str::from_utf8(value).ok()?;
    let is_quotable = name.eq_ignore_ascii_case(b"set") && is_short(&show_command(args));
    is_quotable.then(|| format!("value {} = {}", words::word(key, usize::MAX), quoted(&literal(value))))
}

/// What a step's question asks for.
pub enum Subject {
    /// The reply to this command.
    Reply(String),
    /// The writes that a crash lost.
    Lost,
    /// The number of keys.
    Keys,
}

/// Something that the lab showed at the end of a step, which the learner is to predict.
pub struct Finding {
    pub subject: Subject,
    pub probe: String,
    /// What the probe read.
    pub value: String,
    /// A check for that, and one for anything else.
    pub outcomes: [String; 2],
}

impl Finding {
    /// The reply to the step's last command, if that ends the step and says more than OK; or else what a crash in the
    /// step lost; or else the number of keys.
    pub fn at_end_of(beats: &[Beat], lab: &Lab, since: Since) -> Finding {
        let last = beats.last().and_then(|beat| beat.deed.last());
        if let Some(row) = last.filter(|row| matches!(row.line, Line::Command(_)) && is_short(&row.source)) {
            let probe = format!("reply {}", quoted(&literal(&row.source)));
            if let Reading::Text(reply) = read(&probe, lab, since)
                && is_short(&reply)
                && reply != "OK"
            {
                return Finding::new(Subject::Reply(row.source.clone()), probe, reply);
            }
        }
        let has_crash = beats.iter().flat_map(|beat| &beat.deed).any(Row::is_crash);
        if has_crash && let Reading::Count(lost) = read("lost", lab, since) {
            return Finding::new(Subject::Lost, "lost".to_owned(), lost.to_string());
        }
        let keys = if let Reading::Count(keys) = read("keys", lab, since) { keys } else { 0 };
        Finding::new(Subject::Keys, "keys".to_owned(), keys.to_string())
    }

    fn new(subject: Subject, probe: String, value: String) -> Finding {
        let wanted = quoted(&literal(&value));
        let outcomes = [format!("{probe} = {wanted}"), format!("{probe} != {wanted}")];
        Finding { subject, probe, value, outcomes }
    }
}

fn read(probe: &str, lab: &Lab, since: Since) -> Reading {
    probe.parse::<Probe>().map_or(Reading::Nothing, |probe| probe.read(lab, since))
}

/// A glob that matches only this text.
fn literal(text: &str) -> String {
    let mut glob = String::new();
    for character in text.chars() {
        if r"*?[\".contains(character) {
            glob.push('\\');
        }
        glob.push(character);
    }
    glob
}

/// One word of a check.
fn quoted(text: &str) -> String {
    words::word(text.as_bytes(), usize::MAX)
}
