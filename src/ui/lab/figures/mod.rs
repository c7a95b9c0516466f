//! The lab's seven figures. The library draws each; a component here feeds it from the session, and does what the
//! reader asks of it. Each fills its parent, and puts its children in its top right corner.

mod bytes;
mod event_loop;
mod memory;
mod rewrite;
mod timeline;
mod timers;
mod write_path;

use leptos::prelude::*;

pub use self::{
    bytes::BytesFigure,
    event_loop::EventLoopFigure,
    memory::MemoryFigure,
    rewrite::RewriteFigure,
    timeline::TimelineFigure,
    timers::TimersFigure,
    write_path::{Part, WritePathFigure},
};
use super::{Session, Tab, session::Selection};
use crate::download::{download, download_zip};
use durascope::{
    Lab,
    figure::{Act, write_path::ARCHIVE_NAME},
};

/// The children of a figure that has no buttons.
pub fn empty_corner() -> Children {
    Box::new(|| ().into_any())
}

impl Session {
    /// Does what the reader has asked for by choosing a mark of a figure.
    pub(in crate::lab) fn do_act(self, act: Act) {
        match act {
            Act::SelectWrite(write) if self.selection.read_untracked().write == Some(write) => {
                self.selection.set(Selection::default());
            }
            Act::SelectWrite(write) => self.select_write(write),
            Act::SelectPage(page) => self.select_page(page),
            Act::OpenFile(name) => self.tab.set(Tab::File(name)),
            // What is picked in a file is kept by the figure that shows it.
            Act::PickBlocks(_) => {}
            Act::Download(name) => self.download_file(name),
            Act::DownloadAll => self.when_finished(|lab| download_zip(ARCHIVE_NAME, &read_all_files(lab))),
            Act::Seek(position) => self.seek(position),
        }
    }

    fn download_file(self, name: String) {
        // A SAVE that is still being played would otherwise leave the user with the dump before it.
        self.when_finished(move |lab| {
            if let Some(bytes) = lab.file(&name) {
                download(&name, &bytes);
            }
        });
    }
}

/// Each file's name and bytes.
fn read_all_files(lab: &Lab) -> Vec<(String, Vec<u8>)> {
    let mut files = Vec::new();
    for name in lab.file_names() {
        let bytes = lab.file(&name).expect("a listed file exists");
        files.push((name, bytes));
    }
    files
}
