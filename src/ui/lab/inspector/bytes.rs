//! The byte viewer, showing one of the lab's files or a snapshot taken now.
//!
//! A small file is read again at every change. A large one is read when the user asks, a slice at a time. What they
//! asked for then stays up while they look at it, and is marked once it is out of date.

use std::sync::Arc;

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::source::{MAX_KEYS_SAVED_NOW, Source};
use crate::{
    bytes::{ByteViewer, Reveal, Selected},
    i18n::t,
    lab::{Session, Tab, throttled::throttled},
    pacer::for_a_slice,
    units,
};
use durascope::{
    Lab,
    inspect::Outline,
    internal::{Db, Scan},
};

/// Anything larger is read when the user asks, rather than at every change.
const MAX_LIVE_BYTES: u64 = 1 << 20;
/// A scan looks at the time after every this many bytes.
const BYTES_PER_STEP: usize = 64 << 10;

/// Keeps an outline of the chosen bytes.
#[derive(Clone, Copy)]
struct Reader {
    session: Session,
    /// The chosen file's name. `None` stands for a snapshot taken now.
    file: Memo<Option<String>>,
    /// The bytes as they are now. `None` if there are none.
    source: Memo<Option<Source>>,
    /// What the viewer shows.
    outline: RwSignal<Arc<Outline>>,
    /// The size of a large source that has not been read as it is now.
    unread_size: RwSignal<Option<u64>>,
    /// The large source as it was when the user last asked to read it.
    asked_for: RwSignal<Option<Source>>,
    /// The reading of a large source, while it lasts.
    scan: RwSignal<Option<Scan>, LocalStorage>,
}

impl Reader {
    fn new(session: Session, file: Memo<Option<String>>) -> Reader {
        let reader = Reader {
            session,
            file,
            source: throttled(session, move |lab| Source::of(lab, file.get(), session.replaced.get())),
            outline: RwSignal::default(),
            unread_size: RwSignal::new(None),
            asked_for: RwSignal::new(None),
            scan: RwSignal::new_local(None),
        };
        Effect::new(move || reader.follow(reader.source.get()));
        // Each slice puts the scan back, which schedules the next. The effect keeps the timer from being dropped.
        Effect::new(move |_: Option<Option<Timeout>>| {
            let is_scanning = reader.scan.read().is_some();
            is_scanning.then(|| Timeout::new(0, move || reader.continue_scan()))
        });
        reader
    }

    /// The chosen bytes as they are now. Untracked.
    fn read_bytes(self) -> Vec<u8> {
        self.session.peek(|lab| match self.file.get_untracked() {
            Some(name) => lab.file(&name).unwrap_or_default(),
            None => lab.snapshot_now(MAX_KEYS_SAVED_NOW),
        })
    }

    /// Reads a source that has changed if it is small, and otherwise offers to.
    fn follow(self, source: Option<Source>) {
        match source {
            None => self.show(Outline::default()),
            Some(source) if source.size() <= MAX_LIVE_BYTES => self.show(Outline::of(self.read_bytes())),
            Some(source) => {
                let asked_for = self.asked_for.get_untracked();
                if !asked_for.is_some_and(|asked_for| asked_for.has_same_subject_as(&source)) {
                    self.show(Outline::default());
                }
                self.unread_size.set(Some(source.size()));
            }
        }
    }

    /// Shows `outline`, and forgets whatever the user had asked to read.
    fn show(self, outline: Outline) {
        self.asked_for.set(None);
        self.scan.set(None);
        self.outline.set(Arc::new(outline));
        self.unread_size.set(None);
    }

    fn begin_scan(self) {
        self.asked_for.set(self.source.get_untracked());
        self.scan.set(Some(Scan::new(self.read_bytes())));
    }

    fn continue_scan(self) {
        let Some(mut scan) = self.scan.try_update(Option::take).flatten() else { return };
        let mut has_more = true;
        for_a_slice(|| {
            has_more = scan.step(BYTES_PER_STEP, |_, _, _| {});
            has_more
        });
        if has_more {
            self.scan.set(Some(scan));
            return;
        }
        self.outline.set(Arc::new(scan.finish()));
        if !untrack(|| self.is_out_of_date()) {
            self.unread_size.set(None);
        }
    }

    /// Whether the source has changed since the user asked to read it. Tracked.
    fn is_out_of_date(self) -> bool {
        let asked_for = self.asked_for.read();
        asked_for.is_some() && *asked_for != *self.source.read()
    }

    /// Whether there is anything for the viewer to show. Tracked.
    fn has_outline(self) -> bool {
        if self.source.read().is_none() {
            return false;
        }
        self.unread_size.read().is_none() || !self.outline.read().bytes.is_empty()
    }
}

/// The bytes of the file or snapshot whose tab is chosen, tied to the selection in the other panels.
#[component]
pub fn Bytes() -> impl IntoView {
    let session = expect_context::<Session>();
    let file = Memo::new(move |_| match session.tab.get() {
        Tab::File(name) => Some(name),
        _ => None,
    });
    let reader = Reader::new(session, file);
    let key_count = session.memo(Lab::key_count);

    // How far the server has got in loading this file.
    let cursor = throttled(session, move |lab| {
        let loading = lab.process().loading?;
        (file.read().as_ref() == Some(&loading.file)).then_some(loading.offset)
    });
    let reveal = throttled(session, move |lab| {
        if lab.process().loading.is_some() {
            let last_byte_loaded = cursor.get()?.checked_sub(1)?;
            return Some(Reveal::Record(last_byte_loaded));
        }
        find_selection(session, lab, file.get())
    });
    let cached_from = throttled(session, move |lab| Some(lab.file_stat(&file.get()?)?.durable_size));
    let on_select = Callback::new(move |selected| select(session, file.get_untracked(), selected));

    let remark = move || {
        let is_file = file.read().is_some();
        if reader.source.read().is_none() {
            if is_file { t!("inspector-gone") } else { t!("inspector-down") }
        } else if !is_file && key_count.get() > MAX_KEYS_SAVED_NOW {
            t!("inspector-partial", shown = MAX_KEYS_SAVED_NOW, keys = key_count.get())
        } else {
            String::new()
        }
    };
    view! {
        <p class="empty">{remark}</p>
        <ReadOffer reader />
        <Show when=move || reader.has_outline()>
            <ByteViewer outline=reader.outline reveal cursor cached_from on_select />
        </Show>
    }
}

/// The button that reads a large source, and why it is needed or how far the reading has got.
#[component]
fn ReadOffer(reader: Reader) -> impl IntoView {
    let begin = move |_| reader.begin_scan();
    let label = move || t!("inspector-read", size = units::bytes(reader.unread_size.get().unwrap_or(0)));
    let status = move || match &*reader.scan.read() {
        Some(scan) => units::bytes(scan.position() as u64),
        None if reader.is_out_of_date() => t!("inspector-out-of-date"),
        None => t!("inspector-large"),
    };
    view! {
        <p class="row small" hidden=move || reader.unread_size.read().is_none()>
            <button class="button small" disabled=move || reader.scan.read().is_some() on:click=begin>{label}</button>
            <span class="muted">{status}</span>
        </p>
    }
}

/// Where the selected write is spelt out in `file` or, failing that, its key. With nothing selected, the latest write
/// is taken.
fn find_selection(session: Session, lab: &Lab, file: Option<String>) -> Option<Reveal> {
    let selection = session.selection.get_untracked();
    let is_nothing_selected = selection.write.is_none() && selection.key.is_none();
    let write = if is_nothing_selected { Some(lab.last_write()) } else { selection.write };
    if let (Some(name), Some(write)) = (file, write)
        && let Some(range) = lab.bytes_of_write(&name, write)
    {
        return Some(Reveal::Bytes(range));
    }
    let (db, key) = match selection.key {
        Some(key) => key,
        None => lab.write(write?)?.key.clone()?,
    };
    Some(Reveal::Key { db: db.0, key })
}

/// Highlights, in every panel, the key or else the write whose bytes the user has selected in `file`.
fn select(session: Session, file: Option<String>, selected: Selected) {
    if let Some((db, key)) = selected.key {
        // A file may name a database that the lab does not have.
        if let Some(db) = Db::numbered(db as i64) {
            session.select_key((db, key));
        }
        return;
    }
    let Some(name) = file else { return };
    if let Some(write) = session.peek(|lab| lab.write_at(&name, selected.range.start)) {
        session.select_write(write);
    }
}
