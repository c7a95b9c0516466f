//! The tree of spans inside a record, built only where someone looks. A record with too many fields
//! is divided into pieces, and the contents of a compressed string wait until they are opened.

use std::{
    ops::Range,
    sync::{Arc, Mutex},
};

use super::Outline;
use crate::format::{
    field::{Form, Label},
    span::{Bookmark, Decoded, Sink},
};

/// A stretch this short is always listed whole.
const PIECE_SIZE: usize = 4096;
/// A longer one is divided if it has more spans than this.
const MAX_SPANS: usize = 2048;
const MAX_PIECES: usize = 256;
/// Enough for every row on a screen.
const CACHED: usize = 160;

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub range: Range<usize>,
    pub label: Label,
    pub form: Form,
    pub value: Decoded,
    /// Ask [`Outline::children`], which can fetch them.
    pub children: Children,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Children {
    Listed(Arc<[Span]>),
    Later(Focus),
}

/// A stretch of one record or, with `inner`, of the compressed string that is at `outer`.
#[derive(Clone, Debug, PartialEq)]
pub struct Focus {
    record: usize,
    outer: Range<usize>,
    inner: Option<Range<usize>>,
}

impl Focus {
    fn area(&self) -> Range<usize> {
        self.inner.clone().unwrap_or(self.outer.clone())
    }

    fn pieces(&self) -> Arc<[Span]> {
        let (area, mut size) = (self.area(), PIECE_SIZE);
        while area.len().div_ceil(size) > MAX_PIECES {
            size *= 16;
        }
        let piece = |start: usize| {
            let (range, mut focus) = (start..area.end.min(start + size), self.clone());
            *focus.inner.as_mut().unwrap_or(&mut focus.outer) = range.clone();
            Span {
                range,
                label: Label::Piece,
                form: Form::Group,
                value: Decoded::Nothing,
                children: Children::Later(focus),
            }
        };
        area.clone().step_by(size).map(piece).collect()
    }
}

impl Span {
    pub fn is_leaf(&self) -> bool {
        matches!(&self.children, Children::Listed(children) if children.is_empty())
    }

    /// The children that are at hand. For a divided record, those at its start.
    pub fn listed(&self) -> &[Span] {
        if let Children::Listed(children) = &self.children { children } else { &[] }
    }
}

/// What was read for a focus, and the pieces to show in its place if that is not all of it.
#[derive(Clone, Debug)]
struct Listing {
    read: Span,
    pieces: Option<Arc<[Span]>>,
}

/// The latest listings, oldest first.
#[derive(Debug, Default)]
pub struct Cache(Mutex<Vec<(Focus, Listing)>>);

/// Collects the spans that overlap a focus.
struct Tree<'a> {
    focus: &'a Focus,
    checksum: Option<u64>,
    /// Those that are not past the start of the focus.
    bookmarks: &'a [Bookmark],
    /// How many more spans may be kept.
    room: usize,
    open: Vec<(Label, usize, Vec<Span>)>,
    /// The compressed bytes and the size of the expansion that the reader is in.
    expansion: Option<(Range<usize>, usize)>,
    found: Option<Span>,
}

impl Tree<'_> {
    /// What is wanted, in the offsets that the reader is using.
    fn window(&self) -> Option<&Range<usize>> {
        match &self.expansion {
            Some((compressed, _)) => self.focus.inner.as_ref().filter(|_| *compressed == self.focus.outer),
            None => Some(&self.focus.outer),
        }
    }

    fn wants(&self, range: &Range<usize>) -> bool {
        !range.is_empty() && self.window().is_some_and(|window| range.start < window.end && window.start < range.end)
    }

    fn keep(&mut self, span: Span) {
        self.room = self.room.saturating_sub(1);
        match self.open.last_mut() {
            Some((.., siblings)) => siblings.push(span),
            None => self.found = Some(span),
        }
    }
}

impl Sink for Tree<'_> {
    fn explains(&self) -> bool {
        true
    }

    fn open(&mut self, label: Label, start: usize) {
        self.open.push((label, start, Vec::new()));
    }

    fn close(&mut self, end: usize, form: Form, value: &dyn Fn() -> Decoded) {
        let Some((label, start, children)) = self.open.pop() else { return };
        // With an inner focus, the spans around the expansion are of no interest.
        if self.wants(&(start..end)) && self.focus.inner.is_some() == self.expansion.is_some() {
            self.keep(Span {
                range: start..end,
                label,
                form,
                value: value(),
                children: Children::Listed(children.into()),
            });
        }
    }

    fn enter(&mut self, compressed: Range<usize>, expanded: &[u8]) {
        self.open(Label::Expanded, compressed.start);
        self.expansion = Some((compressed, expanded.len()));
    }

    fn leave(&mut self) {
        let (Some((range, size)), Some((label, _, listed))) = (self.expansion.take(), self.open.pop()) else { return };
        let later = Focus { record: self.focus.record, outer: range.clone(), inner: Some(0..size) };
        let span = Span {
            range,
            label,
            form: Form::Group,
            value: Decoded::Integer(size as i128),
            children: Children::Later(later),
        };
        match self.focus.inner {
            Some(_) if span.range == self.focus.outer => {
                self.found = Some(Span { children: Children::Listed(listed.into()), ..span })
            }
            None if self.wants(&span.range) => self.keep(span),
            _ => {}
        }
    }

    fn skips(&self, end: usize) -> bool {
        end <= self.focus.outer.start
    }

    fn resume(&self, start: usize) -> Option<Bookmark> {
        self.bookmarks.iter().rev().take_while(|place| place.at > start).find(|place| place.start == start).copied()
    }

    fn is_done(&self, at: usize) -> bool {
        self.room == 0 || self.window().is_some_and(|window| at >= window.end)
    }

    fn checksum(&mut self, _: &[u8]) -> Option<u64> {
        self.checksum
    }
}

impl Outline {
    fn list(&self, focus: &Focus) -> Listing {
        let mut cache = self.cache.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some((_, listing)) = cache.iter().rev().find(|(known, _)| known == focus) {
            return listing.clone();
        }
        let room = if focus.area().len() > PIECE_SIZE { MAX_SPANS } else { usize::MAX };
        let checksum = self.checksum.map(|(_, computed)| computed);
        let bookmarks = &self.bookmarks[..self.bookmarks.partition_point(|place| place.at <= focus.outer.start)];
        let mut tree = Tree { focus, checksum, bookmarks, room, open: Vec::new(), expansion: None, found: None };
        self.report(focus.record, &mut tree);
        let children = Children::Listed(Arc::default());
        let nothing =
            Span { range: focus.area(), label: Label::Unread, form: Form::Raw, value: Decoded::Nothing, children };
        let listing = Listing { pieces: (tree.room == 0).then(|| focus.pieces()), read: tree.found.unwrap_or(nothing) };
        if cache.len() == CACHED {
            cache.remove(0);
        }
        cache.push((focus.clone(), listing.clone()));
        listing
    }

    fn whole_record(&self, record: usize) -> Focus {
        Focus { record, outer: self.range(record), inner: None }
    }

    /// A record with its first fields, which say what it is, however large it is.
    pub fn head(&self, record: usize) -> Span {
        Span { range: self.range(record), ..self.list(&self.whole_record(record)).read }
    }

    /// A record, with children that cover all of it.
    pub fn explain(&self, record: usize) -> Span {
        let Listing { read, pieces } = self.list(&self.whole_record(record));
        Span { range: self.range(record), children: pieces.map_or(read.children, Children::Listed), ..read }
    }

    pub fn children(&self, span: &Span) -> Arc<[Span]> {
        match &span.children {
            Children::Listed(children) => children.clone(),
            Children::Later(focus) => {
                let Listing { read, pieces } = self.list(focus);
                pieces.unwrap_or_else(|| self.children(&read))
            }
        }
    }
}
