//! Comments, which the page shows as captions.
//!
//! Comment lines that follow one another are one comment, as a paragraph is wrapped over several lines. A blank line
//! ends it, and so does a comment that is empty or only a rule, such as `# -----`.

use super::{
    Entry,
    row::{Kind, Row},
};
use crate::lab::line::Line;

/// What rules are drawn with.
const RULE_CHARACTERS: [char; 6] = ['-', '=', '*', '#', '_', '~'];

/// The comments among these rows, in order.
pub(super) fn read<'a>(rows: &[Row]) -> Vec<Entry<'a>> {
    let has_words = |row: &Row| row.kind == Kind::Comment && !words_of(&row.text).is_empty();
    let paragraphs = rows.chunk_by(|row, next| has_words(row) && has_words(next));
    paragraphs.filter(|rows| has_words(&rows[0])).map(entry).collect()
}

fn entry<'a>(paragraph: &[Row]) -> Entry<'a> {
    let lines: Vec<String> = paragraph.iter().map(|row| words_of(&row.text)).collect();
    let source = format!("# {}", lines.join("\n# "));
    Entry::new(paragraph[0].number, source.into(), Ok(Line::Comment(lines.join("\n"))))
}

/// What a comment line says, without its mark. Empty if it is only a rule.
///
/// Control characters become spaces, so that no comment can be written back as more than a comment.
fn words_of(line: &str) -> String {
    let line = line.trim_start();
    let unmarked = line.strip_prefix("//").unwrap_or(line.trim_start_matches(['#', '＃']));
    let words = unmarked.replace(char::is_control, " ");
    let is_rule = words.chars().all(|character| RULE_CHARACTERS.contains(&character) || character.is_whitespace());
    if is_rule { String::new() } else { words.trim().to_owned() }
}
