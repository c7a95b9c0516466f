//! The right column: the bytes of any file or of a snapshot taken now, the keys, and the log.

use std::sync::Arc;

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::{Panel, Session, Tab, calm::calm, keys::Keys, words, workbench::Framed};
use crate::{
    bytes::{ByteViewer, Reveal, Selected},
    i18n::{live, t},
    pacer::for_a_slice,
    reactive::{For, Memo, effect, effect_with},
    units,
};
use durascope::{
    Lab,
    inspect::Outline,
    internal::{Db, Inode, LogLine, Scan},
};

/// Anything larger is read when the user asks, rather than at every change.
const LARGEST_LIVE: u64 = 1 << 20;
const MAX_KEYS_SAVED_NOW: usize = 1000;

#[component]
pub fn Inspector() -> impl IntoView {
    let session = expect_context::<Session>();
    let names = session.memo(|lab| lab.file_names());
    let loading = session.memo(|lab| lab.world.master.loader.as_ref().map(|loader| loader.path().to_owned()));
    effect(move || {
        _ = loading
            .get()
            .filter(|_| session.tab.get_untracked() != Tab::Keys)
            .map(|name| session.tab.set(Tab::File(name)))
    });
    let tab = move |tab: Tab| {
        let (own, chosen) = (tab.clone(), tab.clone());
        let label = move || match &tab {
            Tab::File(name) => words::short_file(name).to_owned(),
            Tab::SavedNow => t!("tab-saved-now"),
            Tab::Keys => t!("tab-keys"),
            Tab::Log => t!("tab-log"),
        };
        view! { <button aria-pressed=move || (session.tab.get() == own).to_string() on:click=move |_| session.tab.set(chosen.clone())>{label}</button> }
    };
    // Temporary files come and go too fast for a tab; their cards open them.
    let files = move || {
        let wanted =
            |name: &String| !words::file(name).starts_with("temp-") || session.tab.get() == Tab::File(name.clone());
        names.get().into_iter().filter(wanted).take(8).collect::<Vec<String>>()
    };
    let kind = Memo::new(move |_| Some(session.tab.get()).filter(|tab| matches!(tab, Tab::Keys | Tab::Log)));
    view! {
        <Framed panel=Panel::Bytes class="card inspector">
            <div class="tabs small">
                {tab(Tab::SavedNow)}
                <For each=files key=String::clone children=move |name| tab(Tab::File(name)) />
                {[Tab::Keys, Tab::Log].map(tab)}
            </div>
            {move || match kind.get() {
                Some(Tab::Keys) => view! { <Keys /> }.into_any(),
                Some(_) => view! { <Log /> }.into_any(),
                None => view! { <Bytes /> }.into_any(),
            }}
        </Framed>
    }
}

/// Which bytes the viewer is to show, with enough about them to tell when they have changed.
#[derive(Clone, PartialEq)]
struct Source {
    subject: Subject,
    /// Roughly, for a snapshot that has not been taken.
    size: u64,
    inode: Option<Inode>,
    version: [u64; 4],
}

/// One file, or the snapshot, on one path through one lab.
#[derive(Clone, PartialEq)]
struct Subject {
    lab_number: u64,
    branch: usize,
    file: Option<String>,
}

impl Source {
    /// `None` if the file is gone, or there is no server to take a snapshot of.
    fn of(lab: &Lab, file: Option<String>, lab_number: u64) -> Option<Source> {
        let server = &lab.world.master;
        let disk = &server.host.disk;
        let (size, inode, version) = match &file {
            Some(name) => {
                let inode = disk.lookup(name)?;
                (disk.size(inode) as u64, Some(inode), [lab.position().actions as u64, 0, 0, 0])
            }
            None if server.is_running() => {
                let used = server.store.heap.allocator.used_bytes();
                let size = used * MAX_KEYS_SAVED_NOW as u64 / lab.key_count().max(MAX_KEYS_SAVED_NOW) as u64;
                (size, None, [server.pid.into(), lab.last_write(), used, server.config.rdbcompression.into()])
            }
            None => return None,
        };
        let branch = lab.history.as_ref().map_or(0, |history| history.branches.len());
        Some(Source { subject: Subject { lab_number, branch, file }, size, inode, version })
    }
}

#[component]
fn Bytes() -> impl IntoView {
    let session = expect_context::<Session>();
    let file = Memo::new(move |_| if let Tab::File(name) = session.tab.get() { Some(name) } else { None });
    let source = calm(session, move |lab| Source::of(lab, file.get(), session.replaced.get()));
    let read = move || {
        session.peek(|lab| {
            file.get_untracked().map_or_else(
                || lab.world.master.snapshot_now(MAX_KEYS_SAVED_NOW),
                |name| lab.file(&name).unwrap_or_default(),
            )
        })
    };
    let (outline, stale) = (RwSignal::new(Arc::<Outline>::default()), RwSignal::new(None::<u64>));
    let scan = RwSignal::new_local(None::<Scan>);
    // What the user last asked to read stays up while they look at it, and is marked once it is out of date.
    let asked_for = RwSignal::new(None::<Source>);
    effect(move || {
        let source = source.get();
        let too_large = source.as_ref().map(|source| source.size).filter(|&size| size > LARGEST_LIVE);
        let is_same_subject = match (&source, &*asked_for.read_untracked()) {
            (Some(now), Some(then)) => now.subject == then.subject,
            _ => false,
        };
        if too_large.is_none() || !is_same_subject {
            let is_live = source.is_some() && too_large.is_none();
            asked_for.set(None);
            scan.set(None);
            outline.set(Arc::new(if is_live { Outline::of(read()) } else { Outline::default() }));
        }
        stale.set(too_large);
    });
    let begin_reading = move |_| {
        asked_for.set(source.get_untracked());
        scan.set(Some(Scan::new(read())));
    };
    let is_out_of_date = move || asked_for.read().is_some() && *asked_for.read() != *source.read();
    let go_on = move || {
        let Some(mut going) = scan.try_update(Option::take).flatten() else { return };
        let mut more = true;
        for_a_slice(|| {
            more = going.step(64 << 10, |_, _, _| {});
            more
        });
        if more {
            scan.set(Some(going));
            return;
        }
        outline.set(Arc::new(going.finish()));
        if !untrack(is_out_of_date) {
            stale.set(None);
        }
    };
    effect_with(move |_: Option<Option<Timeout>>| scan.read().as_ref().map(|_| Timeout::new(0, go_on)));

    let cursor = calm(session, move |lab| {
        let loader = lab.world.master.loader.as_ref();
        loader.filter(|loader| Some(loader.path()) == file.read().as_deref()).map(|loader| loader.at)
    });
    // With nothing selected it follows the latest write.
    let reveal = calm(session, move |lab| {
        if lab.world.master.loader.is_some() {
            return Some(Reveal::Record(cursor.get()?.checked_sub(1)?));
        }
        let selection = session.selection.get_untracked();
        let write = selection.write.or(selection.key.is_none().then(|| lab.last_write()));
        let spelt = file.get().zip(write).and_then(|(name, write)| lab.bytes_of_write(&name, write));
        let key = selection.key.or_else(|| lab.world.master.host.ledger.write(write?)?.key.clone());
        spelt.map(Reveal::Bytes).or(key.map(|(db, key)| Reveal::Key { db: db.0, key }))
    });
    let cached_from = calm(session, move |lab| {
        let disk = &lab.world.master.host.disk;
        Some(disk.file(disk.lookup(&file.get()?)?)?.durable)
    });
    let on_select = Callback::new(move |selected: Selected| {
        let write = file.get_untracked().and_then(|name| session.peek(|lab| lab.write_at(&name, selected.range.start)));
        match (selected.key, write) {
            (Some((db, key)), _) => {
                Db::numbered(db as i64).into_iter().for_each(|db| session.select_key((db, key.clone())))
            }
            (None, Some(write)) => session.select_write(write),
            (None, None) => {}
        }
    });
    let keys = session.memo(|lab| lab.key_count());
    let remark = move || match (source.read().is_some(), file.read().is_some()) {
        (false, true) => t!("inspector-gone"),
        (false, false) => t!("inspector-down"),
        (true, false) if keys.get() > MAX_KEYS_SAVED_NOW => {
            t!("inspector-partial", shown = MAX_KEYS_SAVED_NOW, keys = keys.get())
        }
        _ => String::new(),
    };
    let why_not_live = move || match &*scan.read() {
        Some(scan) => units::bytes(scan.position() as u64),
        None if is_out_of_date() => t!("inspector-out-of-date"),
        None => t!("inspector-large"),
    };
    view! {
        <p class="empty">{remark}</p>
        <p class="row small" hidden=move || stale.read().is_none()>
            <button class="button small" disabled=move || scan.read().is_some() on:click=begin_reading>
                {move || t!("inspector-read", size = units::bytes(stale.get().unwrap_or(0)))}
            </button>
            <span class="muted">{why_not_live}</span>
        </p>
        <Show when=move || source.read().is_some() && (stale.read().is_none() || !outline.read().bytes.is_empty())>
            <ByteViewer outline reveal cursor cached_from on_select />
        </Show>
    }
}

#[component]
fn Log() -> impl IntoView {
    const MAX_LINES: u64 = 200;
    // Redis logs these as warnings too, but they would outshine the ones that matter.
    const BANNER: [&str; 5] =
        ["oO0Oo", "Redis version=", "Configuration loaded", "Warning: no config", "Server initialized"];
    let is_warning = |line: &LogLine| line.warning && !BANNER.iter().any(|start| line.text.starts_with(start));
    let lines = expect_context::<Session>().memo(|lab| {
        let log = &lab.world.master.host.log;
        log.since(log.total.saturating_sub(MAX_LINES)).cloned().collect::<Vec<Arc<LogLine>>>()
    });
    view! {
        <div class="record log mono small" role="log" tabindex="0" aria-label=live("tab-log")>
            <div>
                <For each=move || lines.get() key=|line| Arc::as_ptr(line) as usize let:line>
                    <p class:warning=is_warning(&line)><span class="muted">{line.prefix()}" "</span>{line.text.clone()}</p>
                </For>
            </div>
        </div>
    }
}
