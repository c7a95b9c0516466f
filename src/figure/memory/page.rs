//! One page as the figure tells of it: what it is called, whose it is, and which of its bytes are lit.

use std::ops::Range;

use crate::{
    Lab,
    lab::view::{keys::Key, memory::PageView, page_contents::PageContents, touch::Touch},
    os::memory::{PAGE_SIZE, PageNumber},
    store::keyspace::Part,
    wording::{Words, say},
};

/// A slot of up to this size holds a number, or a string of up to 44 bytes.
const MAX_SMALL_SLOT: usize = 64;

/// What a page is named for. Pages that a write has not touched stand in this order, which is that of a lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    Table,
    Entries,
    Keys,
    SmallValues,
    Values,
    LargeValue,
    Deadlines,
    Databases,
    /// It is in use, by keys that have not been looked at.
    Data,
    Unused,
}

impl Kind {
    fn of(part: Part, slot_size: Option<usize>) -> Kind {
        match part {
            Part::Databases => Kind::Databases,
            Part::Buckets => Kind::Table,
            Part::Entry => Kind::Entries,
            Part::Name => Kind::Keys,
            Part::Deadline => Kind::Deadlines,
            Part::Value => match slot_size {
                Some(..=MAX_SMALL_SLOT) => Kind::SmallValues,
                Some(PAGE_SIZE..) => Kind::LargeValue,
                _ => Kind::Values,
            },
        }
    }

    pub fn name(self, words: &Words) -> String {
        say!(words, "page-kind", kind = <&str>::from(self))
    }

    pub fn short_name(self, words: &Words) -> String {
        say!(words, "page-kind.short", kind = <&str>::from(self))
    }
}

/// Who has a page's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum State {
    /// The parent alone: there is no child, or the page is newer than the fork.
    Own,
    Shared,
    /// Each process has a frame for it.
    Copied,
}

/// A page of the figure.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    pub view: PageView,
    pub contents: PageContents,
    /// The write that had it copied.
    pub copier: Option<u64>,
    /// The bytes that the figure's write stored to.
    pub lit: Vec<Range<usize>>,
}

impl Page {
    pub fn all_of(lab: &Lab, numbers: &[PageNumber], keys: &[Key], touch: Option<&Touch>) -> Vec<Page> {
        let touch = touch.filter(|touch| !touch.is_before_fork);
        let page = |(number, contents)| {
            let lit = touch.and_then(|touch| touch.bytes.get(&number)).cloned().unwrap_or_default();
            Some(Page { view: lab.page(number)?, contents, copier: lab.copier_of(number), lit })
        };
        lab.page_contents(numbers, keys).into_iter().filter_map(page).collect()
    }

    pub fn number(&self) -> PageNumber {
        self.view.number
    }

    pub fn is_lit(&self) -> bool {
        !self.lit.is_empty()
    }

    pub fn state(&self) -> State {
        if self.view.is_copied() {
            State::Copied
        } else if self.view.child_frame.is_some() {
            State::Shared
        } else {
            State::Own
        }
    }

    /// What takes most of it.
    pub fn kind(&self) -> Kind {
        match (self.contents.parts.first(), self.contents.key_count) {
            (Some(&part), _) => Kind::of(part, self.contents.slot_size),
            (None, None) if self.contents.slot_size.is_some() => Kind::Data,
            (None, _) => Kind::Unused,
        }
    }

    /// What it may be called, the fullest name first. Blocks of one size share a page whatever they are for, so where
    /// `key` has put another kind of block on it, that is named too.
    pub fn names(&self, words: &Words, key: Option<&Key>) -> Vec<String> {
        let kind = self.kind();
        let neighbour = self.contents.neighbours.iter().find(|neighbour| Some(&neighbour.key) == key);
        let part_of_key = neighbour.and_then(|neighbour| neighbour.in_parent.or(neighbour.in_child));
        let kind_of_key = part_of_key.map(|part| Kind::of(part, self.contents.slot_size));
        match kind_of_key.filter(|&other| other != kind) {
            Some(other) => {
                let both = format!("{} + {}", kind.short_name(words), other.short_name(words));
                vec![both, other.short_name(words), kind.short_name(words)]
            }
            None => vec![kind.name(words), kind.short_name(words)],
        }
    }
}
