//! The sink that builds a tree of spans. It keeps only those that overlap a [`Focus`], and spares the reader as much
//! as it can of the rest:
//!
//! ```text
//! record   |-------------------------+-----------[ focus ]-------------------|
//!           jumped over               read, but   kept      never read
//!                           bookmark  not kept
//! ```

use std::ops::Range;

use super::{
    Outline,
    explain::{Children, Focus, Span},
};
use crate::format::{
    field::{Form, Label},
    span::{Bookmark, Decoded, Sink},
};

/// A span that has been opened and not yet closed.
struct OpenSpan {
    label: Label,
    start: usize,
    children: Vec<Span>,
}

/// The compressed string that the reader is inside.
struct Expansion {
    /// Where its compressed bytes lie in the file.
    compressed: Range<usize>,
    /// How many bytes they yield.
    size: usize,
}

/// Collects the spans that overlap a focus.
pub struct TreeBuilder<'a> {
    focus: &'a Focus,
    /// The checksum that the scan computed, which saves going over the file again.
    checksum: Option<u64>,
    /// The bookmarks that are not past the start of the focus.
    bookmarks: &'a [Bookmark],
    /// How many more spans may be kept.
    room: usize,
    /// From the outermost to the innermost.
    open_spans: Vec<OpenSpan>,
    expansion: Option<Expansion>,
    /// The outermost span, once it has closed.
    root: Option<Span>,
}

impl<'a> TreeBuilder<'a> {
    /// A builder that ends the reading once it has `max_spans` spans.
    pub fn new(outline: &'a Outline, focus: &'a Focus, max_spans: usize) -> TreeBuilder<'a> {
        let usable_bookmarks = outline.bookmarks.partition_point(|bookmark| bookmark.at <= focus.in_file.start);
        TreeBuilder {
            focus,
            checksum: outline.checksum.map(|(_stored, computed)| computed),
            bookmarks: &outline.bookmarks[..usable_bookmarks],
            room: max_spans,
            open_spans: Vec::new(),
            expansion: None,
            root: None,
        }
    }

    /// Whether it ran out of room, so that the tree may lack spans of the focus.
    pub fn is_full(&self) -> bool {
        self.room == 0
    }

    /// The tree, unless no span overlapped the focus.
    pub fn into_root(self) -> Option<Span> {
        self.root
    }

    /// What is wanted, in the offsets that the reader is using. `None` inside a compressed string that is not in focus.
    fn wanted_range(&self) -> Option<&Range<usize>> {
        match &self.expansion {
            None => Some(&self.focus.in_file),
            Some(expansion) if expansion.compressed == self.focus.in_file => self.focus.in_expanded.as_ref(),
            Some(_) => None,
        }
    }

    fn wants(&self, range: &Range<usize>) -> bool {
        let Some(wanted) = self.wanted_range() else { return false };
        !range.is_empty() && range.start < wanted.end && wanted.start < range.end
    }

    /// Adds a closed span to its parent.
    fn keep(&mut self, span: Span) {
        self.room = self.room.saturating_sub(1);
        match self.open_spans.last_mut() {
            Some(parent) => parent.children.push(span),
            None => self.root = Some(span),
        }
    }
}

impl Sink for TreeBuilder<'_> {
    fn explains(&self) -> bool {
        true
    }

    fn open(&mut self, label: Label, start: usize) {
        self.open_spans.push(OpenSpan { label, start, children: Vec::new() });
    }

    fn close(&mut self, end: usize, form: Form, value: &dyn Fn() -> Decoded) {
        let OpenSpan { label, start, children } = self.open_spans.pop().expect("a reader closes only what it opened");
        // With a focus inside a compressed string, the spans around that string are of no interest.
        if self.focus.in_expanded.is_some() && self.expansion.is_none() {
            return;
        }
        let range = start..end;
        if self.wants(&range) {
            self.keep(Span { range, label, form, value: value(), children: Children::Listed(children.into()) });
        }
    }

    fn enter(&mut self, compressed: Range<usize>, expanded: &[u8]) {
        self.open(Label::Expanded, compressed.start);
        self.expansion = Some(Expansion { compressed, size: expanded.len() });
    }

    fn leave(&mut self) {
        let Expansion { compressed, size } = self.expansion.take().expect("a reader leaves only what it entered");
        let OpenSpan { label, children, .. } = self.open_spans.pop().expect("entering opened a span");
        let span_with = |children| Span {
            range: compressed.clone(),
            label,
            form: Form::Group,
            value: Decoded::Integer(size as i128),
            children,
        };

        if self.focus.in_expanded.is_some() {
            if compressed == self.focus.in_file {
                self.root = Some(span_with(Children::Listed(children.into())));
            }
        } else if self.wants(&compressed) {
            let contents = Focus { record: self.focus.record, in_file: compressed.clone(), in_expanded: Some(0..size) };
            self.keep(span_with(Children::Later(contents)));
        }
    }

    fn may_skip(&self, end: usize) -> bool {
        end <= self.focus.in_file.start
    }

    fn bookmark_in(&self, collection_start: usize) -> Option<Bookmark> {
        // The latest saves the most reading. Some may be in collections that are nested inside this one.
        let mut candidates = self.bookmarks.iter().rev().take_while(|bookmark| bookmark.at > collection_start);
        candidates.find(|bookmark| bookmark.collection_start == collection_start).copied()
    }

    fn is_done(&self, at: usize) -> bool {
        let is_past_focus = self.wanted_range().is_some_and(|wanted| at >= wanted.end);
        self.is_full() || is_past_focus
    }

    fn checksum(&mut self, _bytes: &[u8]) -> Option<u64> {
        self.checksum
    }
}
