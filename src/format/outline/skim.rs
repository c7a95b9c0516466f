//! The sink of the scan. It wants no fields and no values, but gathers two things that save time later.

use crate::format::{
    rdb::{CRC, Digest},
    span::{Bookmark, Sink},
};

/// Explaining the middle of a huge value takes no more reading than this many bytes.
const BOOKMARK_SPACING: usize = 64 * 1024;

/// Keeps the checksum up to date, so that the last record takes no longer than the others,
/// and leaves bookmarks in long collections.
pub struct Skim {
    digest: Digest,
    /// How many bytes from the start of the file `digest` covers.
    digested_size: usize,
    bookmarks: Vec<Bookmark>,
}

impl Default for Skim {
    fn default() -> Skim {
        Skim { digest: CRC.digest(), digested_size: 0, bookmarks: Vec::new() }
    }
}

impl Skim {
    /// The bookmarks that were kept, in the order of the file.
    pub fn into_bookmarks(self) -> Vec<Bookmark> {
        self.bookmarks
    }
}

impl Sink for Skim {
    fn only_checks() -> bool {
        true
    }

    fn offer_bookmark(&mut self, bookmark: Bookmark) {
        let last_kept = self.bookmarks.last().map_or(0, |last| last.at);
        let nearest_start = last_kept.max(bookmark.collection_start);
        if bookmark.at - nearest_start >= BOOKMARK_SPACING {
            self.bookmarks.push(bookmark);
        }
    }

    fn checksum(&mut self, bytes: &[u8]) -> Option<u64> {
        let new_bytes = bytes.get(self.digested_size..)?;
        self.digest.update(new_bytes);
        self.digested_size = bytes.len();
        Some(self.digest.clone().finalize())
    }
}
