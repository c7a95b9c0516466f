//! The tree of spans inside a record, built only where someone looks.
//!
//! A record can hold millions of fields, so two kinds of span get their children only when they are opened: the pieces
//! into which a large record is divided, and the contents of a compressed string. Each has a [`Focus`], which says
//! what to read then.

use std::{
    ops::Range,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use super::{Outline, tree::TreeBuilder};
use crate::format::{
    field::{Form, Label},
    span::Decoded,
};

/// The size of the smallest pieces. A stretch this short is always listed whole.
const MIN_PIECE_SIZE: usize = 4096;
/// A longer stretch is divided into pieces if it has this many spans.
const MAX_SPANS: usize = 2048;
/// A stretch is divided into at most this many pieces, which may be divided again.
const MAX_PIECES: usize = 256;
/// How much larger the pieces of each level are than those of the level below.
const PIECE_GROWTH: usize = 16;
/// Enough for every row on a screen.
const MAX_CACHED_LISTINGS: usize = 160;

/// A field of a file, or a group of fields.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    /// Offsets in the file or, below a span labelled [`Label::Expanded`], in the decompressed bytes.
    pub range: Range<usize>,
    pub label: Label,
    pub form: Form,
    pub value: Decoded,
    /// Others ask [`Outline::children`], which can fetch them.
    pub(super) children: Children,
}

/// The spans inside a span.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Children {
    /// They have been read.
    Listed(Arc<[Span]>),
    /// They will be read from here when they are asked for.
    Later(Focus),
}

impl Span {
    /// Whether it has no children, now or later.
    pub fn is_leaf(&self) -> bool {
        match &self.children {
            Children::Listed(children) => children.is_empty(),
            Children::Later(_) => false,
        }
    }

    /// The children that are at hand. For a divided record, those at its start.
    pub fn listed(&self) -> &[Span] {
        match &self.children {
            Children::Listed(children) => children,
            Children::Later(_) => &[],
        }
    }

    /// Stands for bytes in which no field was found.
    fn unread(range: Range<usize>) -> Span {
        let children = Children::Listed(Arc::default());
        Span { range, label: Label::Unread, form: Form::Raw, value: Decoded::Nothing, children }
    }
}

/// A stretch of one record, or of a compressed string inside it, whose spans are wanted.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Focus {
    pub record: usize,
    /// The stretch of the file. With `in_expanded`, it is the compressed bytes.
    pub in_file: Range<usize>,
    /// The stretch of the decompressed bytes, if the focus is inside a compressed string.
    pub in_expanded: Option<Range<usize>>,
}

impl Focus {
    /// The stretch whose spans are wanted, in the offsets that those spans have.
    fn range(&self) -> Range<usize> {
        self.in_expanded.as_ref().unwrap_or(&self.in_file).clone()
    }

    /// The focus on a part of this one's [`range`](Focus::range).
    fn narrowed_to(&self, range: Range<usize>) -> Focus {
        match self.in_expanded {
            Some(_) => Focus { in_expanded: Some(range), ..self.clone() },
            None => Focus { in_file: range, ..self.clone() },
        }
    }

    /// Divides the stretch into pieces of one size, whatever fields lie across their edges.
    fn pieces(&self) -> Arc<[Span]> {
        let whole = self.range();
        let mut piece_size = MIN_PIECE_SIZE;
        while whole.len().div_ceil(piece_size) > MAX_PIECES {
            piece_size *= PIECE_GROWTH;
        }

        let mut pieces = Vec::new();
        for start in whole.clone().step_by(piece_size) {
            let range = start..whole.end.min(start + piece_size);
            let children = Children::Later(self.narrowed_to(range.clone()));
            pieces.push(Span { range, label: Label::Piece, form: Form::Group, value: Decoded::Nothing, children });
        }
        pieces.into()
    }
}

/// What reading a focus gave.
#[derive(Clone, Debug)]
struct Listing {
    /// The outermost span, with as many of its descendants as there was room for.
    root: Span,
    /// What to show in place of its children, if there was not room for them all.
    pieces: Option<Arc<[Span]>>,
}

/// The latest listings, oldest first. The lock lets a shared outline remember them.
#[derive(Debug, Default)]
pub(super) struct Cache(Mutex<Vec<(Focus, Listing)>>);

impl Cache {
    fn get(&self, wanted: &Focus) -> Option<Listing> {
        let entries = self.lock();
        let (_, listing) = entries.iter().rev().find(|(focus, _)| focus == wanted)?;
        Some(listing.clone())
    }

    fn insert(&self, focus: Focus, listing: Listing) {
        let mut entries = self.lock();
        if entries.len() == MAX_CACHED_LISTINGS {
            entries.remove(0);
        }
        entries.push((focus, listing));
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(Focus, Listing)>> {
        // Each entry is whole or absent, so a panic elsewhere cannot have spoilt them.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Outline {
    /// A record with its first fields, which say what it is, however large it is.
    pub fn head(&self, record: usize) -> Span {
        let listing = self.listing(&self.focus_on(record));
        Span { range: self.range(record), ..listing.root }
    }

    /// A record, with children that cover all of it: its fields, or pieces if they are too many.
    pub fn explain(&self, record: usize) -> Span {
        let listing = self.listing(&self.focus_on(record));
        let mut span = Span { range: self.range(record), ..listing.root };
        if let Some(pieces) = listing.pieces {
            span.children = Children::Listed(pieces);
        }
        span
    }

    /// The spans inside `span`, which are read from the file if they are not at hand.
    pub fn children(&self, span: &Span) -> Arc<[Span]> {
        match &span.children {
            Children::Listed(children) => children.clone(),
            Children::Later(focus) => {
                let listing = self.listing(focus);
                match listing.pieces {
                    Some(pieces) => pieces,
                    None => self.children(&listing.root),
                }
            }
        }
    }

    fn focus_on(&self, record: usize) -> Focus {
        Focus { record, in_file: self.range(record), in_expanded: None }
    }

    fn listing(&self, focus: &Focus) -> Listing {
        if let Some(listing) = self.cache.get(focus) {
            return listing;
        }
        let listing = self.read_listing(focus);
        self.cache.insert(focus.clone(), listing.clone());
        listing
    }

    fn read_listing(&self, focus: &Focus) -> Listing {
        let max_spans = if focus.range().len() > MIN_PIECE_SIZE { MAX_SPANS } else { usize::MAX };
        let mut builder = TreeBuilder::new(self, focus, max_spans);
        self.report(focus.record, &mut builder);

        let pieces = if builder.is_full() { Some(focus.pieces()) } else { None };
        let root = builder.into_root().unwrap_or_else(|| Span::unread(focus.range()));
        Listing { root, pieces }
    }
}
