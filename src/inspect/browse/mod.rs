//! A file as a tree: sections, their records, and the spans inside those.
//!
//! The tree is never built. A [`Path`] names a place in it, and [`Node::at`] reads just the record that the path goes
//! through, so browsing costs the same in a file of any size. This module finds paths.

mod node;
mod tint;

use std::{collections::BTreeSet, ops::Range};

pub use node::{Node, Unpacked};
pub use tint::{Patch, Tint, patches};

use super::{Label, Outline, Part, Span};
use crate::format::glob;

/// With more sections of data than this, all of them start closed.
const MAX_OPEN_AT_FIRST: usize = 3;
/// A search looks at a command's name and its first argument, which is usually its key.
const SEARCHED_ARGUMENTS: usize = 2;

/// The way to a node: the number of a section, then of a record in it, then each span's place among its siblings.
///
/// A section that can only have one record stands for that record, and the record's number is left out.
pub type Path = Vec<usize>;

/// Whether a section of this sort never has a second record.
fn has_single_record(part: Part) -> bool {
    !matches!(part, Part::Metadata | Part::Database(_) | Part::Commands | Part::Lines)
}

/// The path of the record with this number.
pub fn path_of_record(outline: &Outline, record: usize) -> Path {
    let section = outline.section_of(record);
    if has_single_record(outline.sections[section].part) { vec![section] } else { vec![section, record] }
}

/// The sections that hold keys or commands, if there are few enough to have them all open.
pub fn open_at_first(outline: &Outline) -> BTreeSet<Path> {
    let mut open = BTreeSet::new();
    for (index, section) in outline.sections.iter().enumerate() {
        if matches!(section.part, Part::Database(_) | Part::Commands | Part::Lines | Part::Payload) {
            open.insert(vec![index]);
        }
        if open.len() > MAX_OPEN_AT_FIRST {
            return BTreeSet::new();
        }
    }
    open
}

/// The path of the smallest node that holds all of `range`, or else of the record in which it starts.
///
/// A range that is a whole node gives that node, not a child of the same size. A single byte always gives a leaf.
pub fn path_to(outline: &Outline, range: Range<usize>) -> Option<Path> {
    let record = outline.record_at(range.start)?;
    let mut path = path_of_record(outline, record);
    let mut span = outline.explain(record);
    while span.range != range || range.len() == 1 {
        let children = outline.children(&span);
        let Some(place) = children.iter().position(|child| holds(child, &range)) else { break };
        path.push(place);
        span = children[place].clone();
    }
    Some(path)
}

/// Whether `range` of the file lies within `span`. An expansion never counts: its fields are not in the file.
fn holds(span: &Span, range: &Range<usize>) -> bool {
    span.label != Label::Expanded && span.range.contains(&range.start) && range.end <= span.range.end
}

/// The path in a changed file that stands for the same thing: the same key, or else the same place.
pub fn carry_over(old: &Outline, new: &Outline, path: &[usize]) -> Option<Path> {
    let mut path = path.to_vec();
    if let Some(old_record) = Node::at(old, &path)?.record()
        && let Some((db, key)) = old.key(old_record)
    {
        // Looking in the old place first spares a search through the whole database.
        let has_stayed = old_record < new.records() && new.key(old_record) == Some((db, key.clone()));
        let new_record = if has_stayed { old_record } else { new.find_key(db, &key)? };
        let within_record = path.split_off(path_of_record(old, old_record).len());
        path = path_of_record(new, new_record);
        path.extend(within_record);
    }
    // If the node itself is gone, its nearest ancestor stands in.
    while Node::at(new, &path).is_none() {
        path.pop()?;
    }
    Some(path)
}

/// Whether a record's key, or a command's name or first argument, contains `query` or matches it as a pattern.
pub fn matches(outline: &Outline, record: usize, query: &[u8]) -> bool {
    if let Some((_db, key)) = outline.key(record) {
        return text_matches(&key, query);
    }
    let Some(args) = outline.command(record) else { return false };
    args.iter().take(SEARCHED_ARGUMENTS).any(|arg| text_matches(arg, query))
}

/// Whether `text` matches `query` as a pattern of KEYS, or contains it in upper or lower case.
fn text_matches(text: &[u8], query: &[u8]) -> bool {
    if query.is_empty() {
        return false;
    }
    let is_pattern = query.iter().any(|byte| b"*?[".contains(byte));
    if is_pattern && glob::selects(query, text) {
        return true;
    }
    text.windows(query.len()).any(|window| window.eq_ignore_ascii_case(query))
}
