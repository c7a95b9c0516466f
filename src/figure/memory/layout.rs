//! Decides which pages get a column of their own, and how wide each column is.
//!
//! From the left come pages that only give the setting, the rest folded up, and then the pages of the story. The lead
//! is last, so that its copy has somewhere to go.

use super::{
    Memory,
    page::{Kind, Page, State},
};
use crate::{
    figure::{Rect, Text},
    wording::{Words, say},
};

/// Between two frames.
pub const GAP: f64 = 6.0;
/// More would be more to look at and to click on, and say nothing new.
const MAX_SETTING: usize = 3;
const MAX_NAMED: usize = 5;
const MAX_WIDE: usize = 3;
/// A second page is wide only if this many columns are left for the setting.
const MIN_SETTING: usize = 1;

/// The least that a column is given, and the most that it can use.
#[derive(Clone, Copy)]
struct Width {
    least: f64,
    most: f64,
}

const NARROW: Width = Width { least: 52.0, most: 92.0 };
/// For each frame of a wide column.
const WIDE: Width = Width { least: 140.0, most: 230.0 };
const HEAT_MAP: Width = Width { least: 84.0, most: 1600.0 };
/// A heat map that is left less than this has only the lead beside it.
const ROOMY_HEAT_MAP: f64 = 200.0;
/// On both sides of a narrow column's name, together.
const NAME_PADDING: f64 = 10.0;

/// What a column shows.
pub enum Subject<'a> {
    /// One page, with its keys and values.
    Wide(&'a Page),
    /// One page, in a word or two.
    Narrow(&'a Page),
    /// Several pages, of which all or none have been copied.
    Fold(Vec<&'a Page>),
    HeatMap,
}

/// A subject, and its place.
pub struct Column<'a> {
    pub subject: Subject<'a>,
    pub x: f64,
    pub width: f64,
}

/// Why a page might be worth a column. The best reason comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Interest {
    Lead,
    Lit,
    OfSelectedKey,
    FirstOfItsKind,
    None,
}

impl Subject<'_> {
    fn width(&self, words: &Words) -> Width {
        let name = match self {
            Subject::HeatMap => return HEAT_MAP,
            Subject::Wide(page) if page.state() == State::Copied => {
                return Width { least: 2.0 * WIDE.least + GAP, most: 2.0 * WIDE.most + GAP };
            }
            Subject::Wide(_) => return WIDE,
            Subject::Narrow(page) => page.kind().short_name(words),
            Subject::Fold(pages) => say!(words, "memory-more", count = pages.len()),
        };
        Width { least: NARROW.least.max(Text::new(name).width() + NAME_PADDING), ..NARROW }
    }
}

/// The columns, from left to right across `room`.
pub fn arrange<'a>(memory: &'a Memory, words: &Words, room: Rect) -> Vec<Column<'a>> {
    let subjects = choose(memory, words, room.width);
    let widths = share_out(&subjects, words, room.width);
    let mut x = room.x;
    let mut columns = Vec::new();
    for (subject, width) in subjects.into_iter().zip(widths) {
        columns.push(Column { subject, x, width });
        x += width + GAP;
    }
    columns
}

/// The pages, most interesting first.
fn ranked(memory: &Memory) -> Vec<(Interest, &Page)> {
    let is_in_story = |page: &Page| page.is_lit() || memory.lead == Some(page.number());
    let is_quiet = |page: &Page| !is_in_story(page) && page.state() != State::Copied;
    let is_first_of_kind = |page: &Page| {
        let first = memory.pages.iter().find(|other| other.kind() == page.kind() && is_quiet(other));
        // A page of the story stands for its own kind.
        let stands_for_it = |other: &Page| is_in_story(other) && other.kind() == page.kind();
        let is_worth_naming = page.kind() != Kind::Unused && !memory.pages.iter().any(stands_for_it);
        is_worth_naming && first.is_some_and(|first| first.number() == page.number())
    };
    let interest = |page: &Page| match page {
        _ if memory.lead == Some(page.number()) => Interest::Lead,
        _ if page.is_lit() => Interest::Lit,
        _ if memory.pages_of_key.contains(&page.number()) => Interest::OfSelectedKey,
        _ if is_first_of_kind(page) => Interest::FirstOfItsKind,
        _ => Interest::None,
    };
    let mut pages: Vec<(Interest, &Page)> = memory.pages.iter().map(|page| (interest(page), page)).collect();
    pages.sort_by_key(|&(interest, page)| (interest, !shows_key(memory, page), page.kind()));
    pages
}

fn shows_key(memory: &Memory, page: &Page) -> bool {
    page.is_lit() && page.contents.neighbours.iter().any(|neighbour| Some(&neighbour.key) == memory.key())
}

/// As many wide pages, and then as many named ones, as fit in `room`.
fn choose<'a>(memory: &'a Memory, words: &Words, room: f64) -> Vec<Subject<'a>> {
    let pages = ranked(memory);
    let count = |is_counted: &dyn Fn(Interest, &Page) -> bool| {
        pages.iter().filter(|&&(interest, page)| is_counted(interest, page)).count()
    };
    let leads = count(&|interest, _| interest == Interest::Lead);
    let worth_width = count(&|interest, page| interest == Interest::Lead || shows_key(memory, page));
    let in_story = count(&|interest, _| interest <= Interest::Lit);
    let max_named = if leads == 0 { MAX_NAMED } else { MAX_NAMED.min(in_story + MAX_SETTING) };
    let worth_name = count(&|interest, _| interest < Interest::None).min(max_named);
    let heat_map_extra = if memory.heat_map.is_some() { ROOMY_HEAT_MAP - HEAT_MAP.least } else { 0.0 };

    for wide in (leads..=worth_width.min(MAX_WIDE)).rev() {
        let least_named = if wide > leads { (in_story + MIN_SETTING).min(worth_name) } else { leads };
        for named in (least_named.max(wide)..=worth_name).rev() {
            let subjects = subjects(memory, &pages, wide, named);
            if least_width(&subjects, words) + heat_map_extra <= room {
                return subjects;
            }
        }
    }
    subjects(memory, &pages, leads, leads)
}

/// The columns that come of naming the first `named` of the ranked pages, and widening the first `wide`.
fn subjects<'a>(memory: &Memory, pages: &[(Interest, &'a Page)], wide: usize, named: usize) -> Vec<Subject<'a>> {
    let mut setting = Vec::new();
    let mut story = Vec::new();
    for (rank, &(interest, page)) in pages[..named].iter().enumerate() {
        if rank < wide {
            story.push(Subject::Wide(page));
        } else if interest <= Interest::Lit {
            story.push(Subject::Narrow(page));
        } else {
            setting.push(page);
        }
    }
    setting.sort_by_key(|page| page.kind());

    let mut subjects: Vec<Subject> = setting.into_iter().map(Subject::Narrow).collect();
    if memory.heat_map.is_some() {
        subjects.push(Subject::HeatMap);
    } else {
        let rest = || pages[named..].iter().map(|&(_, page)| page);
        subjects.extend(fold(rest().filter(|page| page.state() != State::Copied).collect()));
        subjects.extend(fold(rest().filter(|page| page.state() == State::Copied).collect()));
    }
    subjects.extend(story.into_iter().rev());
    subjects
}

fn fold(mut pages: Vec<&Page>) -> Option<Subject<'_>> {
    pages.sort_by_key(|page| page.number());
    match pages[..] {
        [] => None,
        [page] => Some(Subject::Narrow(page)),
        _ => Some(Subject::Fold(pages)),
    }
}

fn least_width(subjects: &[Subject], words: &Words) -> f64 {
    subjects.iter().map(|subject| subject.width(words).least + GAP).sum::<f64>() - GAP
}

/// Spare room goes to each column by how much more it can use. If room is lacking, the wide ones give it up.
fn share_out(subjects: &[Subject], words: &Words, room: f64) -> Vec<f64> {
    let spare = room - least_width(subjects, words);
    let give = |subject: &Subject| match subject {
        Subject::Wide(_) if spare < 0.0 => subject.width(words).least,
        _ if spare < 0.0 => 0.0,
        _ => (subject.width(words).most - subject.width(words).least).max(0.0),
    };
    let all_give: f64 = subjects.iter().map(give).sum();
    let share = if all_give > 0.0 { (spare / all_give).clamp(-1.0, 1.0) } else { 0.0 };
    subjects.iter().map(|subject| subject.width(words).least + share * give(subject)).collect()
}
