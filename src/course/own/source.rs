//! A TOML file as a tree in which every value knows its line, so that a mistake can be named by it.

use std::ops::Range;

use serde_json::{Map, Value as Json};
use toml::de::{DeTable, DeValue};

use super::{Flaw, Mistake};

/// What word processors and Chinese keyboards put in place of TOML's own marks.
const LOOKALIKES: &str = "“”‘’＝，［］【】｛｝＃\u{a0}\u{3000}";

/// A value of the file.
#[derive(Debug)]
pub struct Node {
    /// The line on which it begins, counted from 1.
    pub line: usize,
    pub value: Value,
}

/// The kinds of value that a lesson can have.
#[derive(Debug)]
pub enum Value {
    /// Without the white space around it. `lines` are those of the file that it lies on.
    Text {
        text: String,
        lines: Range<usize>,
    },
    Number(i64),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
    /// A date, or a number that is not whole.
    Other,
}

/// Reads TOML. Fails with its first syntax error: those after it are mostly the parser's confusion.
pub fn parse(text: &str) -> Result<Node, Mistake> {
    let file = File::new(text);
    match DeTable::parse(text) {
        Ok(table) => Ok(Node { line: 1, value: file.table(table.get_ref()) }),
        Err(error) => Err(file.syntax_mistake(&error)),
    }
}

/// The text, and where its lines begin.
struct File<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
}

impl File<'_> {
    fn new(text: &str) -> File<'_> {
        let after_breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        File { text, line_starts: std::iter::once(0).chain(after_breaks).collect() }
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    fn table(&self, table: &DeTable) -> Value {
        let mut fields = Vec::new();
        for (key, value) in table {
            let node = self.node(value.get_ref(), value.span());
            fields.push((key.get_ref().to_string(), Node { line: self.line_at(key.span().start), ..node }));
        }
        Value::Table(fields)
    }

    fn node(&self, value: &DeValue, span: Range<usize>) -> Node {
        let line = self.line_at(span.start);
        let value = match value {
            DeValue::String(text) => Value::Text { text: text.trim().to_owned(), lines: self.lines_of_text(span) },
            DeValue::Integer(number) => {
                i64::from_str_radix(number.as_str(), number.radix()).map_or(Value::Other, Value::Number)
            }
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| self.node(item.get_ref(), item.span())).collect())
            }
            DeValue::Table(table) => self.table(table),
            DeValue::Float(_) | DeValue::Datetime(_) => Value::Other,
        };
        Node { line, value }
    }

    /// The lines of the string at `span`, from its first word to its closing quotes.
    fn lines_of_text(&self, span: Range<usize>) -> Range<usize> {
        let written = &self.text[span.clone()];
        let from_first_word = written.trim_start_matches(['"', '\'']).trim_start();
        self.line_at(span.end - from_first_word.len())..self.line_at(span.end) + 1
    }

    fn syntax_mistake(&self, error: &toml::de::Error) -> Mistake {
        let offset = error.span().map_or(0, |span| span.start).min(self.text.len());
        let line = self.line_at(offset);
        let written = self.text.lines().nth(line - 1).unwrap_or_default();
        let message = error.message();
        // Inside quotes they are only words.
        let mut outside_quotes = written.split('"').step_by(2).flat_map(str::chars);
        let flaw = if let Some(mark) = outside_quotes.find(|&character| LOOKALIKES.contains(character)) {
            if mark.is_whitespace() { Flaw::OddSpace {} } else { Flaw::Lookalike { mark } }
        } else if message.contains("duplicate key") {
            Flaw::GivenTwice {}
        } else if message.contains("escape") || message.contains("unicode") {
            Flaw::Backslash {}
        } else if message.contains("multi-line") {
            return Flaw::Quotes {}.at(self.line_of_last_long_quotes(offset));
        } else if message.contains("string") || message.contains("quote") {
            Flaw::Quotes {}
        } else if message.contains("array") || message.contains("table") {
            Flaw::Brackets {}
        } else {
            Flaw::Syntax {}
        };
        flaw.at(line)
    }

    /// A long string that is never closed is found out at the end of the file, but the mistake is where it opens.
    fn line_of_last_long_quotes(&self, offset: usize) -> usize {
        let before = self.text.get(..offset).unwrap_or(self.text);
        let opening = before.rfind("\"\"\"").max(before.rfind("'''"));
        self.line_at(opening.unwrap_or(offset))
    }
}

impl Node {
    /// A field of a table, or an item of a list by its index. Chinese that stands alone answers to `en`.
    pub fn get(&self, key: &str) -> Option<&Node> {
        match &self.value {
            Value::Table(fields) => {
                let named = |key: &str| fields.iter().find(|(name, _)| name == key).map(|(_, node)| node);
                named(key).or_else(|| named("zh").filter(|_| key == "en"))
            }
            Value::List(items) => items.get(key.parse::<usize>().ok()?),
            _ => None,
        }
    }

    /// The value at a path such as `step.0.goals.1.run` or, if there is none, the last one on the way there.
    pub fn nearest(&self, path: &str) -> &Node {
        let mut node = self;
        for key in path.split('.') {
            let Some(inner) = node.get(key) else { break };
            node = inner;
        }
        node
    }

    /// The file's line for a line of this text, which is counted from 1.
    pub fn line_within(&self, number: usize) -> usize {
        match &self.value {
            // A `\n` begins a line of the text, but not one of the file.
            Value::Text { lines, .. } => (lines.start + number - 1).min(lines.end - 1),
            _ => self.line,
        }
    }

    /// The contents, as a lesson is read from them. The player needs `en`, so Chinese that stands alone is put there.
    pub fn to_json(&self) -> Json {
        match &self.value {
            Value::Text { text, .. } => text.as_str().into(),
            Value::Number(number) => (*number).into(),
            Value::Flag(flag) => (*flag).into(),
            Value::List(items) => items.iter().map(Node::to_json).collect(),
            Value::Table(fields) => {
                let mut object: Map<_, _> = fields.iter().map(|(name, node)| (name.clone(), node.to_json())).collect();
                if !object.contains_key("en")
                    && let Some(chinese) = object.remove("zh")
                {
                    object.insert("en".to_owned(), chinese);
                }
                Json::Object(object)
            }
            Value::Other => Json::Null,
        }
    }
}
