//! Writes a draft as a lesson's file, laid out for a person to go on with.

use super::{
    Outline, TO_DO,
    clauses::Subject,
    take::{Goal, Step},
};
use crate::{
    course::own::{
        proofread::{MAX_TEXT_CHARACTERS, unclosed_mark},
        shortened,
    },
    wording::{Words, say},
};

/// A longer line is not quoted whole in a goal's sentence.
const MAX_SHOWN_CHARACTERS: usize = 60;

/// The file so far.
struct Writer<'a> {
    words: &'a Words,
    /// `en` or `zh`.
    language: &'a str,
    /// Whether the present step's right choice comes before its wrong one.
    is_answer_first: bool,
    lines: Vec<String>,
}

impl Outline {
    /// The lesson's file, with its texts and comments in `words`. `language` is that language's key, `en` or `zh`.
    pub fn write(&self, words: &Words, language: &str) -> String {
        let mut writer = Writer { words, language, is_answer_first: false, lines: Vec::new() };
        writer.heading();
        for (index, step) in self.take.steps.iter().enumerate() {
            let is_first = index == 0;
            let is_last = index + 1 == self.take.steps.len();
            let scene = if is_first { &self.plan.setup.comments[..] } else { &[] };
            let closing = if is_last { &self.plan.closing[..] } else { &[] };
            // Or the right choice would always be the first.
            writer.is_answer_first = index % 2 == 1;
            writer.step(step, is_first.then_some(&self.take.setup));
            writer.step_words(step, scene, closing);
        }
        writer.lines.push(String::new());
        writer.comment(&say!(words, "draft-task", language));
        writer.lines.join("\n") + "\n"
    }
}

impl Writer<'_> {
    fn heading(&mut self) {
        self.comment(&say!(self.words, "draft-about"));
        self.lines.push("version = 2".to_owned());
        self.text(&format!("{}.title", self.language), &self.to_do("draft-title"));
        self.text(&format!("{}.summary", self.language), &self.to_do("draft-summary"));
    }

    fn step(&mut self, step: &Step, setup: Option<&String>) {
        self.lines.push("\n[[step]]".to_owned());
        if let Some(setup) = setup {
            self.lines.push(format!("setup = {}", long_string(setup)));
        }
        self.list("figures", [step.figure]);
        self.comment(&say!(self.words, "draft-goals"));
        self.lines.push("goals = [".to_owned());
        for goal in &step.goals {
            self.lines.push(format!("  {{ run = {}, check = {} }},", list(&goal.run), string(&goal.check)));
        }
        self.lines.push("]".to_owned());
        self.comment(&say!(self.words, "draft-outcomes"));
        self.list("outcomes", self.in_order(step.finding.outcomes.clone()));
        self.lines.push(format!("answer = {}", if self.is_answer_first { 1 } else { 2 }));
    }

    fn step_words(&mut self, step: &Step, scene: &[String], closing: &[String]) {
        let finding = &step.finding;
        let probe = format!("{{{}}}", finding.probe);
        self.lines.push(format!("\n[step.{}]", self.language));
        self.text("text", &prose(scene).unwrap_or_else(|| self.to_do("draft-text")));
        let [question, saw] = match &finding.subject {
            Subject::Reply(command) => {
                [say!(self.words, "draft-ask-reply", command), say!(self.words, "draft-saw-reply", probe)]
            }
            Subject::Lost => [say!(self.words, "draft-ask-lost"), say!(self.words, "draft-saw-lost", probe)],
            Subject::Keys => [say!(self.words, "draft-ask-keys"), say!(self.words, "draft-saw-keys", probe)],
        };
        self.text("question", &question);
        self.list("choices", self.in_order([format!("`{}`", finding.value), self.to_do("draft-choice")]));
        self.lines.push("goals = [".to_owned());
        for goal in &step.goals {
            self.lines.push(format!("  {},", string(&self.sentence(goal))));
        }
        self.lines.push("]".to_owned());
        self.text("hint", &self.to_do("draft-hint"));
        self.text("saw", &saw);
        self.text("explain", &prose(closing).unwrap_or_else(|| self.to_do("draft-explain")));
    }

    /// What the card says of a goal: the lab's own comment, or else its lines.
    fn sentence(&self, goal: &Goal) -> String {
        prose(&goal.comments).unwrap_or_else(|| {
            let lines = goal.run[0].replace('\n', "; ").replace('`', "'");
            say!(self.words, "draft-goal", lines = shortened(&lines, MAX_SHOWN_CHARACTERS))
        })
    }

    fn in_order(&self, [right, wrong]: [String; 2]) -> [String; 2] {
        if self.is_answer_first { [right, wrong] } else { [wrong, right] }
    }

    fn to_do(&self, key: &str) -> String {
        format!("{TO_DO} {}", self.words.say(key, &[]))
    }

    fn comment(&mut self, text: &str) {
        self.lines.extend(text.lines().map(|line| format!("# {line}").trim_end().to_owned()));
    }

    fn text(&mut self, field: &str, text: &str) {
        self.lines.push(format!("{field} = {}", string(text)));
    }

    fn list(&mut self, field: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        self.lines.push(format!("{field} = {}", list(items)));
    }
}

/// A lab's comments as a lesson's text. They are plain, so what would be a term, a probe or half a mark is changed.
fn prose(comments: &[String]) -> Option<String> {
    let joined = comments.join(" ").replace('\n', " ").replace('{', "(").replace('}', ")");
    let mut text = shortened(&joined, MAX_TEXT_CHARACTERS / 2);
    while text.contains("[[") {
        text = text.replace("[[", "[ [");
    }
    if unclosed_mark(&text).is_some() {
        text = text.replace('`', "'").replace('*', "∗");
    }
    Some(text).filter(|text| !text.is_empty())
}

fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let strings: Vec<String> = items.into_iter().map(|item| string(item.as_ref())).collect();
    format!("[{}]", strings.join(", "))
}

/// A TOML string, in the quotes that need the fewest backslashes.
fn string(text: &str) -> String {
    let can_be_literal = !text.contains('\'') && !text.contains(char::is_control);
    if can_be_literal && text.contains(['"', '\\']) {
        return format!("'{text}'");
    }
    // JSON's escapes are TOML's too, but JSON leaves DEL as it is.
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

/// A TOML string with a line of the file for each of its own.
fn long_string(text: &str) -> String {
    let can_be_literal = !text.contains("'''") && !text.lines().any(|line| line.contains(char::is_control));
    if can_be_literal { format!("'''\n{text}\n'''") } else { string(text) }
}
