//! The fields of a lesson's file, as tables that `proofread` holds a teacher's file against.
//!
//! Serde reads the same fields into a [`Lesson`](crate::course::lesson::Lesson), but it stops at the first mistake, and
//! speaks only English. A test keeps the two in step.

/// What a value must be.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Any text.
    Text,
    /// Text in which marks and terms count.
    Marked,
    /// Such text, in which `{probe}` quotes the lab too.
    Quoting,
    /// Scenario lines.
    Lines,
    /// A check.
    Check,
    /// A check, or an empty text.
    Outcome,
    /// A moment.
    Moment,
    /// One of these words.
    OneOf(&'static [&'static str]),
    /// A whole number that is not negative.
    Number,
    /// `true` or `false`.
    Flag,
    /// A list of these.
    List(&'static Shape),
    /// A table of these, under names that the teacher chooses.
    Named(&'static Shape),
    /// A table with these fields.
    Table(&'static [Field]),
}

impl Shape {
    /// What TOML must have there. The message `shape-<name>` tells it to the teacher.
    pub fn name(self) -> &'static str {
        match self {
            Shape::Number => "number",
            Shape::Flag => "flag",
            Shape::List(Shape::Table(_)) => "tables",
            Shape::List(_) => "list",
            Shape::Named(_) | Shape::Table(_) => "table",
            _ => "text",
        }
    }
}

/// A field of a table.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    pub shape: Shape,
    /// `en` is required, but `zh` can stand in for it.
    pub is_required: bool,
}

const fn required(name: &'static str, shape: Shape) -> Field {
    Field { name, shape, is_required: true }
}

const fn optional(name: &'static str, shape: Shape) -> Field {
    Field { name, shape, is_required: false }
}

const TOPICS: &[&str] = &["aof", "rdb", "fork", "general"];
const FIGURES: &[&str] = &["write", "loop", "memory", "rewrite", "timers", "files", "timeline"];
const PANELS: &[&str] = &["console", "aof-buf", "rewrite-buf", "memory", "cron", "bytes", "disk", "timeline"];

/// The top of the file.
pub const LESSON: &[Field] = &[
    optional("version", Shape::Number),
    optional("earlier_editions", Shape::List(&Shape::Number)),
    required("en", Shape::Table(HEADING)),
    optional("zh", Shape::Table(HEADING)),
    optional("motif", Shape::Text),
    optional("topic", Shape::OneOf(TOPICS)),
    optional("compare", Shape::Flag),
    optional(super::INCIDENT_FIELD, Shape::Flag),
    required("step", Shape::List(&Shape::Table(STEP))),
];

const HEADING: &[Field] = &[required("title", Shape::Text), required("summary", Shape::Text)];

const STEP: &[Field] = &[
    optional("setup", Shape::Lines),
    optional("figures", Shape::List(&Shape::OneOf(FIGURES))),
    optional("focus", Shape::List(&Shape::OneOf(PANELS))),
    optional("tab", Shape::Text),
    optional("suggest", Shape::List(&Shape::Lines)),
    optional("answer", Shape::Number),
    optional("outcomes", Shape::List(&Shape::Outcome)),
    optional("goals", Shape::List(&Shape::Table(GOAL))),
    optional("trial", Shape::Lines),
    optional("evidence", Shape::Moment),
    optional("moments", Shape::Named(&Shape::Moment)),
    optional("forbid", Shape::List(&Shape::Text)),
    optional("allow", Shape::List(&Shape::Text)),
    optional("detour", Shape::List(&Shape::Table(DETOUR))),
    optional("dead_end", Shape::Check),
    required("en", Shape::Table(WORDS)),
    optional("zh", Shape::Table(WORDS)),
];

const GOAL: &[Field] =
    &[required("run", Shape::List(&Shape::Lines)), required("check", Shape::Check), optional("secret", Shape::Flag)];

const DETOUR: &[Field] = &[
    required("check", Shape::Check),
    optional("goal", Shape::Number),
    optional("run", Shape::List(&Shape::Lines)),
    required("en", Shape::Quoting),
    optional("zh", Shape::Quoting),
];

const WORDS: &[Field] = &[
    required("text", Shape::Marked),
    optional("question", Shape::Marked),
    optional("choices", Shape::List(&Shape::Marked)),
    optional("goals", Shape::List(&Shape::Marked)),
    required("hint", Shape::Marked),
    optional("saw", Shape::Quoting),
    required("explain", Shape::Quoting),
    optional("today", Shape::Marked),
];

#[cfg(test)]
mod tests {
    use serde::de::DeserializeOwned;
    use serde_json::json;

    use super::*;
    use crate::course::{
        detour::Detour,
        lesson::{Figure, Goal, Heading, Lesson, Step, Topic, Words},
        own::INCIDENT_FIELD,
    };

    /// The names that serde lists when it refuses this value, sorted.
    fn known_to_serde<T: DeserializeOwned>(refused: serde_json::Value) -> Vec<String> {
        let message = serde_json::from_value::<T>(refused).err().unwrap().to_string();
        // Every second piece is between backticks, and the first of those is the refused name.
        sorted(message.split('`').skip(3).step_by(2))
    }

    fn sorted<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
        let mut names: Vec<String> = names.map(str::to_owned).collect();
        names.sort();
        names
    }

    fn assert_same_fields<T: DeserializeOwned>(fields: &[Field]) {
        let names = fields.iter().map(|field| field.name).filter(|&name| name != INCIDENT_FIELD);
        assert_eq!(sorted(names), known_to_serde::<T>(json!({ "?": 0 })));
    }

    #[test]
    fn the_tables_have_the_names_that_a_lesson_is_read_by() {
        assert_same_fields::<Lesson>(LESSON);
        assert_same_fields::<Heading>(HEADING);
        assert_same_fields::<Step>(STEP);
        assert_same_fields::<Goal>(GOAL);
        assert_same_fields::<Detour>(DETOUR);
        assert_same_fields::<Words>(WORDS);
        assert_eq!(sorted(TOPICS.iter().copied()), known_to_serde::<Topic>(json!("?")));
        assert_eq!(sorted(FIGURES.iter().copied()), known_to_serde::<Figure>(json!("?")));
    }
}
