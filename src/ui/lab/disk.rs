//! The page cache and the disk, file by file.

use leptos::prelude::*;

use super::{
    Panel, Session, Tab,
    chips::{Chips, conditions},
    words,
    workbench::Framed,
};
use crate::{
    download::{download, download_zip},
    i18n::{live, t},
    reactive::{For, Memo},
    rich::Rich,
    units,
};
use durascope::view::{AtRestart, FileView, Freshness, SaveProgress};

/// A failing 7.0 can leave any number of incr files.
const MAX_CARDS: usize = 24;
/// From this many on, as in Redis 7's directory, the cards are narrow.
const CROWD: usize = 4;

fn is_in_cache(file: &FileView) -> bool {
    file.cached.bytes > 0 || file.filling.is_some() || !file.name_is_durable
}

fn cache_remark(file: &FileView) -> String {
    match (file.filling, file.writeback_in_s) {
        (Some(filling), _) => {
            let Filling { done, skipped, total } = filling;
            let key = if file.size == 0 { "file-buffering" } else { "file-filling" };
            t!(key, done = done - skipped, total, skipped)
        }
        _ if file.syncing => t!("file-syncing"),
        _ if !file.name_is_durable => t!("file-name-pending"),
        (None, seconds) => t!("file-writeback", seconds = seconds.unwrap_or(0)),
    }
}

fn disk_remark(file: &FileView) -> String {
    if !file.name_is_durable {
        return t!("file-replaced");
    }
    let freshness = match file.freshness {
        _ if file.was_changed => Some(t!("file-changed")),
        Some(Freshness::Behind { writes }) => Some(t!("file-behind", writes)),
        Some(Freshness::LacksUnloggedKeys) => Some(t!("file-lacks-unlogged")),
        Some(Freshness::OtherData) => Some(t!("file-other-data")),
        None => None,
    };
    let at_restart = match file.at_restart {
        AtRestart::Ignored => None,
        AtRestart::Loaded => Some(t!("file-loaded")),
        AtRestart::Tried => Some(t!("file-tried")),
    };
    let age = file.age_s.map(|seconds| t!("file-age", age = units::duration(seconds.max(0) as u64 * 1_000_000)));
    [age, freshness, at_restart].into_iter().flatten().collect::<Vec<String>>().join(" · ")
}

#[component]
pub fn Disk() -> impl IntoView {
    let session = expect_context::<Session>();
    let second = Memo::new(move |_| session.with_clock(|lab| lab.world.master.host.now_s()));
    let files = session.memo(move |lab| (second.get(), lab.file_views()).1);
    let names = move |wanted: fn(&FileView) -> bool| {
        Memo::new(move |_| {
            files
                .read()
                .iter()
                .filter(|file| wanted(file))
                .take(MAX_CARDS)
                .map(|file| file.name.clone())
                .collect::<Vec<String>>()
        })
    };
    let (cached, stored) = (names(is_in_cache), names(|file| file.durable.is_some()));
    let card = move |name: String, on_disk: bool| {
        let name = StoredValue::new(name);
        let file = Memo::new(move |_| files.read().iter().find(|file| file.name == *name.read_value()).cloned());
        let held = Signal::derive(move || {
            file.get().and_then(|file| if on_disk { file.durable } else { Some(file.cached) }).unwrap_or_default()
        });
        let filling = Memo::new(move |_| file.read().as_ref().and_then(|file| file.filling).filter(|_| !on_disk));
        // A download gives what `cp` would read, so it is on the card of the file that the name leads to now.
        let is_current = Memo::new(move |_| file.read().as_ref().is_some_and(|file| file.name_is_durable == on_disk));
        let save = move |_| {
            session
                .peek(|lab| lab.file(&name.read_value()))
                .into_iter()
                .for_each(|bytes| download(&name.read_value(), &bytes))
        };
        let short = words::short_file(&name.read_value()).to_owned();
        view! {
            <div
                class="card file"
                class:written=move || !held.read().writes.is_empty()
                class:filling=move || filling.read().is_some()
                data-file=name.get_value()
            >
                <button class="file-name" title=name.get_value() on:click=move |_| session.tab.set(Tab::File(name.get_value()))>{short}</button>
                <span class="size small muted">{move || units::bytes(held.read().bytes as u64)}</span>
                {move || is_current.get().then(|| view! {
                    <button
                        class="button small icon download"
                        data-download=words::file(&name.read_value()).to_owned()
                        title=move || t!("file-download", name = name.get_value())
                        aria-label=move || t!("file-download", name = name.get_value())
                        on:click=save
                    />
                })}
                <Chips held most=6 named=1 />
                <p class="empty">{move || file.read().as_ref().map(if on_disk { disk_remark } else { cache_remark })}</p>
                {move || filling.get().map(|Filling { done, total, .. }| view! { <progress class="tone-child" max=total.max(1) value=done aria-label=t!("lane-child") /> })}
            </div>
        }
    };
    let save_all = move |_| {
        let files: Vec<(String, Vec<u8>)> = session.peek(|lab| {
            lab.file_names().into_iter().filter_map(|name| Some((name.clone(), lab.file(&name)?))).collect()
        });
        download_zip("redis-data.zip", &files);
    };
    let faults = session.memo(|lab| {
        let host = &lab.world.master.host;
        (
            host.disk.free_bytes.filter(|&free| free < 100 << 20),
            host.disk.unwritable,
            Some(host.model.fsync).filter(|&latency| latency > 50_000),
        )
    });
    let trouble = move || {
        let (free, unwritable, latency) = faults.get();
        let troubles = [
            free.map(|free| t!("disk-free", size = units::bytes(free))),
            unwritable.then(|| t!("disk-unwritable")),
            latency.map(|latency| t!("disk-slow", time = units::duration(latency as u64))),
        ];
        conditions("tone-danger", &troubles)
    };
    view! {
        <Framed panel=Panel::Disk class="storage">
            <div class="well cached">
                <p class="flow mono muted" aria-hidden="true">"↓ write()"</p>
                <div class="well-head">
                    <h2 class="eyebrow mark in-cache"><Rich text=live("cache-title") /></h2>
                    <span class="eyebrow push plain">{live("cache-fate")}</span>
                </div>
                <div class="files" class:crowded=move || cached.read().len().ge(&CROWD)>
                    <For each=move || cached.get() key=String::clone children=move |name| card(name, false) />
                    <p class="empty" hidden=move || !cached.read().is_empty()>{live("cache-empty")}</p>
                </div>
            </div>
            <div class="well stored">
                <p class="flow mono muted" aria-hidden="true">"↓ fsync()"</p>
                <div class="well-head">
                    <h2 class="eyebrow mark on-disk">{live("disk-title")}</h2>
                    {trouble}
                    <button class="link small" hidden=move || files.read().is_empty() data-download="redis-data.zip" on:click=save_all>
                        {live("disk-download-all")}
                    </button>
                    <span class="eyebrow push plain">{live("disk-fate")}</span>
                </div>
                <div class="files" class:crowded=move || stored.read().len().ge(&CROWD)>
                    <For each=move || stored.get() key=String::clone children=move |name| card(name, true) />
                    <p class="empty" hidden=move || !stored.read().is_empty()>
                        {move || if files.read().is_empty() { t!("disk-empty") } else { t!("disk-not-yet") }}
                    </p>
                </div>
            </div>
        </Framed>
    }
}
