//! The handle through which the cards, findings and tools reach the file that is being looked at.

use std::sync::Arc;

use leptos::{html, prelude::*};

use crate::bytes::Viewer;
use durascope::{
    figure::file_layout::FileLayout,
    inspect::{File, Folder, browse::Pick},
};

/// The viewer counts as in sight while its top edge is within this upper part of the window.
const IN_SIGHT_SHARE: f64 = 0.6;

/// The file being looked at, and the means to point the byte viewer at a part of it.
#[derive(Clone, Copy)]
pub struct CurrentFile {
    folder: StoredValue<Arc<Folder>>,
    index: usize,
    viewer: Viewer,
    frame: NodeRef<html::Section>,
}

impl CurrentFile {
    /// The file at `index` in `folder`, open at its first problem, or else at its first key or command.
    pub fn new(folder: StoredValue<Arc<Folder>>, index: usize) -> CurrentFile {
        let figure = RwSignal::new(first_figure(&folder.get_value().files[index]));
        let viewer = Viewer::new(Memo::new(move |_| figure.get()), Callback::new(move |picked| figure.set(picked)));
        CurrentFile { folder, index, viewer, frame: NodeRef::new() }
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

    /// The file's figure and its hex.
    pub fn viewer(self) -> Viewer {
        self.viewer
    }

    /// The element around the viewer.
    pub fn frame(self) -> NodeRef<html::Section> {
        self.frame
    }

    /// Picks the byte at `offset`, or the last one if a problem is that there are no more.
    pub fn show_byte(self, offset: usize) {
        self.viewer.pick_byte(self.with(|file| within(file, offset)));
        self.scroll_to_viewer();
    }

    /// Picks the record with this number.
    pub fn show_record(self, record: usize) {
        self.viewer.pick_record(record);
        self.scroll_to_viewer();
    }

    /// On a narrow screen the viewer may be far from what was pressed.
    fn scroll_to_viewer(self) {
        let Some(viewer) = self.frame.get_untracked() else { return };
        let top = viewer.get_bounding_client_rect().top();
        let window_height = window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or(0.0);
        let in_sight = 0.0..window_height * IN_SIGHT_SHARE;
        if !in_sight.contains(&top) {
            viewer.scroll_into_view();
        }
    }
}

/// The figure finds damage by itself. Other problems, such as a key that comes twice, are known only to the report.
fn first_figure(file: &File) -> FileLayout {
    let outline = &file.report.outline;
    let figure = FileLayout::of_file(&file.name, outline.clone());
    let is_damaged = outline.problem.is_some() || outline.wrong_checksum().is_some();
    let offset = file.report.problems.iter().find_map(|problem| problem.offset).filter(|_| !is_damaged);
    match offset.and_then(|offset| Pick::of_record(outline, outline.record_at(offset)?)) {
        Some(pick) => figure.picking(pick),
        None => figure,
    }
}

fn within(file: &File, offset: usize) -> usize {
    offset.min(file.report.outline.bytes.len().saturating_sub(1))
}
