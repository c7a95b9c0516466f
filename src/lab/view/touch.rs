//! Where in memory one write has left its mark.
//!
//! A typed write has an imprint, which lists its stores. Those of a workload and of `.sample` have none, nor has any
//! in a lab that keeps no trails. The key's entry and value, which a SET always stores to, then stand in for them.

use std::{
    collections::BTreeMap,
    ops::{Range, RangeInclusive},
    sync::Arc,
};

use super::{
    key_blocks::{blocks_of_key, pages_under},
    keys::Key,
    page_detail::DATABASES_PAGE,
};
use crate::{
    Lab,
    os::memory::{Addr, PAGE_SIZE, PageNumber, page_of, page_start},
    server::{
        Status,
        imprint::{Imprint, ValueChange},
    },
    store::keyspace::Part,
};

/// Of one long store, only so many pages are listed.
const MAX_PAGES_PER_RUN: usize = 32;

/// One write, in memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Touch {
    /// Its number.
    pub write: u64,
    /// Its command, shortened.
    pub command: Arc<str>,
    /// The first key that it changed.
    pub key: Option<Key>,
    /// What that key held before and after, if that is known.
    pub change: Option<ValueChange>,
    /// The bytes that it stored to, page by page, in order.
    pub bytes: BTreeMap<PageNumber, Vec<Range<usize>>>,
    /// All the pages that those stores reach, in order.
    pub pages: Vec<RangeInclusive<PageNumber>>,
    /// How many bytes it stored to in all, if that is known.
    pub stored_bytes: Option<u64>,
    /// How much it made the kernel copy, if that is known.
    pub copied_bytes: Option<u64>,
    /// The page on which the change is best seen.
    pub main_page: Option<PageNumber>,
    /// Whether it is older than the running child, which therefore sees it too.
    pub is_before_fork: bool,
}

impl Touch {
    /// Whether there is anything to point at. FLUSHALL, for one, leaves neither an imprint nor a key.
    pub fn is_known(&self) -> bool {
        self.key.is_some() || !self.bytes.is_empty()
    }
}

/// The runs in the order of their addresses, with those that touch joined.
fn joined(mut runs: Vec<Range<Addr>>) -> Vec<Range<Addr>> {
    runs.sort_by_key(|run| run.start);
    runs.dedup_by(|run, earlier| {
        let touches = run.start <= earlier.end;
        if touches {
            earlier.end = earlier.end.max(run.end);
        }
        touches
    });
    runs
}

fn pages_of_run(run: &Range<Addr>) -> RangeInclusive<PageNumber> {
    pages_under(run.start, (run.end - run.start) as usize)
}

fn by_page(runs: &[Range<Addr>]) -> BTreeMap<PageNumber, Vec<Range<usize>>> {
    let mut bytes: BTreeMap<PageNumber, Vec<Range<usize>>> = BTreeMap::new();
    for run in runs {
        for page in pages_of_run(run).take(MAX_PAGES_PER_RUN) {
            let start = run.start.max(page_start(page)) - page_start(page);
            let end = run.end.min(page_start(page + 1)) - page_start(page);
            bytes.entry(page).or_default().push(start as usize..end as usize);
        }
    }
    bytes
}

#[doc(hidden)]
impl Lab {
    /// `None` if the write is forgotten, or was not made to the data that is in memory but loaded with it.
    pub fn touch(&self, number: u64) -> Option<Touch> {
        let server = self.master();
        let is_loading = server.status() == Status::Loading || server.loader().is_some();
        if is_loading || number < server.host().ledger().first_write_since_load() {
            return None;
        }
        let write = self.write(number)?;
        let imprint: Option<&Imprint> = write.imprint.as_deref();
        let runs = joined(match imprint {
            Some(imprint) => imprint.stores.runs.clone(),
            None => self.entry_and_value_of(write.key.as_ref()),
        });
        let is_whole = imprint.is_some_and(|imprint| !imprint.stores.is_cut_short);
        let mut bytes = by_page(&runs);
        bytes.retain(|&page, _| self.page(page).is_some());
        Some(Touch {
            write: number,
            command: write.command.clone(),
            key: write.key.clone(),
            change: imprint.and_then(|imprint| imprint.change.clone()),
            pages: runs.iter().map(pages_of_run).collect(),
            stored_bytes: is_whole.then(|| runs.iter().map(|run| run.end - run.start).sum()),
            copied_bytes: imprint.map(|imprint| imprint.copied_bytes),
            main_page: self.main_page(write.key.as_ref(), &bytes),
            is_before_fork: server.running_child().is_some_and(|child| number < child.saver().version().end()),
            bytes,
        })
    }

    fn entry_and_value_of(&self, key: Option<&Key>) -> Vec<Range<Addr>> {
        let mut runs = Vec::new();
        let Some(key) = key else { return runs };
        blocks_of_key(self.master().store(), key, &mut |part, addr, size| {
            if matches!(part, Part::Entry | Part::Value) && runs.len() < MAX_PAGES_PER_RUN {
                runs.push(addr..addr + size as u64);
            }
        });
        runs
    }

    /// The key's entry is best: a new value seldom lies where the old one did, but the entry leads to both.
    fn main_page(&self, key: Option<&Key>, bytes: &BTreeMap<PageNumber, Vec<Range<usize>>>) -> Option<PageNumber> {
        let mut blocks_of_its_key = Vec::new();
        if let Some(key) = key {
            blocks_of_key(self.master().store(), key, &mut |_, addr, size| blocks_of_its_key.push((addr, size)));
        }
        let is_stored_to = |&(addr, size): &(Addr, usize)| {
            let start = (addr - page_start(page_of(addr))) as usize;
            let runs = bytes.get(&page_of(addr));
            runs.is_some_and(|runs| runs.iter().any(|run| run.start < start + size && start < run.end))
        };
        match blocks_of_its_key.into_iter().find(is_stored_to) {
            Some((addr, _)) => Some(page_of(addr)),
            // The databases' page only counts the keys.
            None => bytes.keys().copied().min_by_key(|&page| page == DATABASES_PAGE),
        }
    }

    /// The write that made the kernel copy a page, even if that was as part of a huge page, or the fault has yet to be
    /// paid for. `None` if the page has not been copied, or the server's own work did it.
    pub fn copier_of(&self, page: PageNumber) -> Option<u64> {
        let memory = &self.master().store().heap.memory;
        if !self.page(page)?.is_copied() {
            return None;
        }
        let pages_per_fault = memory.fault_bytes() as usize / PAGE_SIZE;
        let first_page = page - page % pages_per_fault;
        let copier = match self.copied_by().range(first_page..first_page + pages_per_fault).next() {
            Some((_, &write)) => write,
            None if memory.has_faults() => self.master().page_faults().latest_write(),
            None => return None,
        };
        (copier > 0).then_some(copier)
    }
}
