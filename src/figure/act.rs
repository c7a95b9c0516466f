//! What a reader can ask for by choosing a mark of a figure. A figure only names it, and whoever shows it does it.

use crate::{Position, inspect::browse::Pick, os::memory::PageNumber};

/// What choosing a mark is to do.
#[derive(Clone, Debug, PartialEq)]
pub enum Act {
    /// Light the write with this number wherever it is.
    SelectWrite(u64),
    /// Show what is on this page of memory.
    SelectPage(PageNumber),
    /// Show the bytes of the file with this name.
    OpenFile(String),
    /// Look inside these blocks of the file that the figure shows.
    PickBlocks(Pick),
    /// Hand the file with this name to the reader.
    Download(String),
    /// Hand all files to the reader, in one archive.
    DownloadAll,
    /// Take the lab to this moment.
    Seek(Position),
}
