//! The lines that a learner has run in a step, whether they typed them or pressed a button.

use std::sync::Arc;

use super::probe::Since;
use crate::{Lab, Position, lab::text};

/// Commands and dot lines whose second word says what they do.
const WITH_SUBCOMMANDS: [&str; 7] = ["config", "debug", ".child", ".disk", ".file", ".memory", ".replica"];

/// A line that the learner has run. Waiting is not one.
#[derive(Clone, Debug, PartialEq)]
pub struct TypedLine {
    /// As the console shows it.
    pub text: Arc<str>,
    /// The position just before it.
    pub before: Position,
    /// Whether it changed data.
    pub(super) has_written: bool,
}

/// The learner's lines since the step began, oldest first, as far as the console keeps them. A trial's are not theirs.
pub(super) fn typed_lines(lab: &Lab, since: Since) -> Vec<TypedLine> {
    // Each action has one exchange. The others are published messages, which have no input.
    let exchanges = lab.exchanges_since(since.exchanges).rev().filter(|exchange| !exchange.input.is_empty());
    let actions = (0..lab.position().actions()).rev();
    let mut lines = Vec::new();
    for (exchange, action) in exchanges.zip(actions) {
        if since.trial.is_some_and(|trial| action >= trial.actions()) {
            continue;
        }
        let before = lab.history().and_then(|history| history.position_of_action(action)).unwrap_or_default();
        lines.push(TypedLine { text: exchange.input.clone(), before, has_written: !exchange.writes.is_empty() });
    }
    lines.reverse();
    lines
}

/// The lines of a scenario, each as it is written.
pub fn lines_of(scenario: &str) -> Vec<String> {
    text::read(scenario).map(|entry| entry.source.into_owned()).filter(|line| !line.is_empty()).collect()
}

/// What a line does, without its arguments and in lower case: `set`, `config set`, `.file copy`.
pub fn kind_of_line(line: &str) -> String {
    let line = line.to_ascii_lowercase();
    let mut words = line.split_whitespace();
    let first = words.next().unwrap_or_default();
    match words.next() {
        Some(second) if WITH_SUBCOMMANDS.contains(&first) => format!("{first} {second}"),
        _ => first.to_owned(),
    }
}
