//! Feeds the file layout from the lab, and ties what is picked in it to the selection in the other figures.
//!
//! It belongs to the workbench rather than to the figure. The figure comes and goes with the stage, and what a write's
//! bytes were before is known only to whoever was watching then.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use crate::{
    bytes::Viewer,
    i18n::t,
    lab::{Session, Tab, throttled::throttled},
    pacer::for_a_slice,
    units,
};
use durascope::{
    Lab,
    figure::file_layout::{FileLayout, Subject, Watch},
    internal::{Db, Scan},
};

/// A scan looks at the time after every this many bytes.
const BYTES_PER_STEP: usize = 64 << 10;

/// What the reader has picked. It holds until they select something elsewhere, or type a line.
struct Picked {
    figure: FileLayout,
    subject: Subject,
    exchange_count: u64,
}

/// The file that is chosen. It is in the context of the workbench's panels.
#[derive(Clone, Copy)]
pub struct Files {
    pub(super) viewer: Viewer,
    session: Session,
    watch: StoredValue<Watch>,
    /// The size of a large file that has not been read as it is now.
    unread_size: Memo<Option<u64>>,
    /// The reading of a large file, while it lasts.
    scan: RwSignal<Option<Scan>, LocalStorage>,
    scanned: Trigger,
}

impl Files {
    /// Begins to follow whichever file is chosen in `session`.
    pub fn following(session: Session) -> Files {
        let watch = StoredValue::new(Watch::default());
        let picked = RwSignal::new(None::<Picked>);
        let scanned = Trigger::new();
        let figure = throttled(session, move |lab| {
            session.tab.track();
            session.replaced.track();
            scanned.track();
            let subject = subject_of(session);
            match &*picked.read() {
                Some(picked) if picked.subject == subject && picked.exchange_count == lab.exchange_count() => {
                    watch.write_value().look_again(lab, &subject, &picked.figure)
                }
                _ => watch.write_value().look(lab, &subject),
            }
        });
        let on_pick = Callback::new(move |figure: FileLayout| {
            select_elsewhere(session, &figure);
            let exchange_count = session.peek(Lab::exchange_count);
            picked.set(Some(Picked { figure, subject: subject_of(session), exchange_count }));
        });
        let unread_size = throttled(session, move |_| {
            session.tab.track();
            scanned.track();
            figure.with(|_| watch.read_value().unread_size())
        });

        let viewer = Viewer::new(figure, on_pick);
        let files = Files { viewer, session, watch, unread_size, scan: RwSignal::new_local(None), scanned };
        // A memo that nobody reads is not worked out, and snapshots must be taken even while the figure is off stage.
        Effect::new(move || {
            if *session.tab.read() == Tab::SavedNow {
                figure.with(|_| ());
            }
        });
        // Each slice puts the scan back, which schedules the next. The effect keeps the timer from being dropped.
        Effect::new(move |_: Option<Option<Timeout>>| {
            let is_scanning = files.scan.read().is_some();
            is_scanning.then(|| Timeout::new(0, move || files.continue_scan()))
        });
        follow_loading(session);
        files
    }

    fn begin_scan(self) {
        self.scan.set(self.session.peek(|lab| self.watch.write_value().begin_scan(lab)));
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
        } else {
            self.watch.write_value().finish_scan(scan);
            self.scanned.notify();
        }
    }
}

/// Untracked.
fn subject_of(session: Session) -> Subject {
    let selection = session.selection.get_untracked();
    let file = if let Tab::File(name) = session.tab.get_untracked() { Some(name) } else { None };
    Subject { lab_number: session.replaced.get_untracked(), file, write: selection.write, key: selection.key }
}

/// Turns to each file as the server begins to load it, unless the user is watching the keys arrive.
fn follow_loading(session: Session) {
    let loading = session.memo(|lab| lab.process().loading.map(|loading| loading.file));
    Effect::new(move || {
        let Some(name) = loading.get() else { return };
        if session.tab.get_untracked() != Tab::Keys {
            session.tab.set(Tab::File(name));
        }
    });
}

/// Highlights, in every figure, the key or else the write whose bytes are picked in `figure`.
fn select_elsewhere(session: Session, figure: &FileLayout) {
    let Some(record) = figure.picked_record() else { return };
    if let Some((db, key)) = figure.outline().key(record) {
        // A file may name a database that the lab does not have.
        if let Some(db) = Db::numbered(db as i64) {
            session.select_key((db, key.into_owned()));
        }
        return;
    }
    let Tab::File(name) = session.tab.get_untracked() else { return };
    if let Some(write) = session.peek(|lab| lab.write_at(&name, figure.outline().range(record).start)) {
        session.select_write(write);
    }
}

/// The button that reads a large file, and why it is needed again or how far the reading has got.
#[component]
pub fn ReadOffer(files: Files) -> impl IntoView {
    let is_shown = Memo::new(move |_| !files.viewer.figure.read().outline().bytes.is_empty());
    let status = move || match &*files.scan.read() {
        Some(scan) => units::bytes(scan.position() as u64),
        None if is_shown.get() => t!("layout-out-of-date"),
        None => String::new(),
    };
    let label = move || t!("layout-read", size = units::bytes(files.unread_size.get().unwrap_or(0)));
    let is_scanning = move || files.scan.read().is_some();
    view! {
        <p class="row small read-offer" class:alone=move || !is_shown.get() hidden=move || files.unread_size.read().is_none()>
            <button class="button small" disabled=is_scanning on:click=move |_| files.begin_scan()>{label}</button>
            <span class="muted">{status}</span>
        </p>
    }
}
