//! The handle through which the cards, findings and tools reach the file that is being looked at.

use std::{ops::Range, sync::Arc};

use leptos::{html, prelude::*};

use crate::bytes::Reveal;
use durascope::inspect::{File, Folder};

/// The viewer counts as in sight while its top edge is within this upper part of the window.
const IN_SIGHT_SHARE: f64 = 0.6;

/// The file being looked at, and the means to point the byte viewer at a part of it.
#[derive(Clone, Copy)]
pub struct CurrentFile {
    folder: StoredValue<Arc<Folder>>,
    index: usize,
    reveal: RwSignal<Option<Reveal>>,
    viewer: NodeRef<html::Section>,
}

impl CurrentFile {
    /// The file at `index` in `folder`, with its first problem selected, or else its first record.
    pub fn new(folder: StoredValue<Arc<Folder>>, index: usize) -> CurrentFile {
        let first = first_selection(&folder.get_value().files[index]);
        CurrentFile { folder, index, reveal: RwSignal::new(first.map(Reveal::Bytes)), viewer: NodeRef::new() }
    }

    /// All the files that were opened together.
    pub fn folder(self) -> Arc<Folder> {
        self.folder.get_value()
    }

    /// This file's place in its [`folder`](Self::folder).
    pub fn index(self) -> usize {
        self.index
    }

    /// Lends the file to `read`.
    pub fn with<T>(self, read: impl FnOnce(&File) -> T) -> T {
        read(&self.folder().files[self.index])
    }

    /// What the byte viewer is asked to select.
    pub fn reveal(self) -> RwSignal<Option<Reveal>> {
        self.reveal
    }

    /// The element around the byte viewer.
    pub fn viewer(self) -> NodeRef<html::Section> {
        self.viewer
    }

    /// Selects these bytes in the viewer, even if they were the last to be asked for.
    pub fn show(self, range: Range<usize>) {
        // The viewer acts only on a change, so it gets a frame in which nothing is asked for.
        self.reveal.set(None);
        request_animation_frame(move || {
            // The file may have been closed by then.
            self.reveal.try_set(Some(Reveal::Bytes(range)));
        });
        self.scroll_to_viewer();
    }

    /// Selects the byte at which a finding is.
    pub fn show_finding_at(self, offset: usize) {
        self.show(self.with(|file| byte_at(file, offset)));
    }

    /// On a narrow screen the viewer may be far from what was pressed.
    fn scroll_to_viewer(self) {
        let Some(viewer) = self.viewer.get_untracked() else { return };
        let top = viewer.get_bounding_client_rect().top();
        let window_height = window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or(0.0);
        let in_sight = 0.0..window_height * IN_SIGHT_SHARE;
        if !in_sight.contains(&top) {
            viewer.scroll_into_view();
        }
    }
}

/// The byte of the first problem that has one, or else the first record.
fn first_selection(file: &File) -> Option<Range<usize>> {
    if let Some(offset) = file.report.problems.iter().find_map(|problem| problem.offset) {
        return Some(byte_at(file, offset));
    }
    let outline = &file.report.outline;
    Some(outline.range(outline.record_at(0)?))
}

/// The byte at `offset`, or the last one if a problem is that there are no more.
fn byte_at(file: &File, offset: usize) -> Range<usize> {
    let last = file.report.outline.bytes.len().saturating_sub(1);
    let offset = offset.min(last);
    offset..offset + 1
}
