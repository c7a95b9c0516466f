//! The page cache and the disk, file by file.
//!
//! A file can have two cards: one in the page cache for what a power cut would take, and one on the disk for what it
//! would leave.

use std::time::Duration;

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
    rich::Rich,
    units,
};
use durascope::{
    Lab,
    internal::{Ballast, SECOND},
    view::{AtRestart, FileView, Freshness, Held, SaveProgress},
};

/// A failing 7.0 can leave any number of incr files.
const MAX_CARDS: usize = 24;
/// From this many on, as in Redis 7's directory, the cards are narrow.
const MIN_CROWDED_CARDS: usize = 4;
/// With less room than this, the disk is pointed out as nearly full.
pub(super) const MIN_USUAL_FREE_BYTES: u64 = 100 << 20;
/// With a slower fsync than this, the disk is pointed out as slow.
const MAX_USUAL_FSYNC: Duration = Duration::from_millis(50);
/// The name under which all files are downloaded together.
const ZIP_NAME: &str = "redis-data.zip";

/// One of the two places where a file's bytes can be.
#[derive(Clone, Copy, PartialEq)]
enum Layer {
    PageCache,
    Disk,
}

impl Layer {
    fn has_card_for(self, file: &FileView) -> bool {
        match self {
            Layer::PageCache => file.cached.bytes > 0 || file.filling.is_some() || !file.name_is_durable,
            Layer::Disk => file.durable.is_some(),
        }
    }

    /// The part of `file` that is here.
    fn part_of(self, file: FileView) -> Held {
        match self {
            Layer::PageCache => file.cached,
            Layer::Disk => file.durable.unwrap_or_default(),
        }
    }

    /// Whether the card here is of the file that the name leads to now, rather than of one that it has replaced.
    fn shows_current(self, file: &FileView) -> bool {
        match self {
            Layer::PageCache => !file.name_is_durable,
            Layer::Disk => file.name_is_durable,
        }
    }

    fn remark_on(self, file: &FileView) -> String {
        match self {
            Layer::PageCache => cache_remark(file),
            Layer::Disk => disk_remark(file),
        }
    }

    /// The names of the files that have a card here.
    fn names(self, files: Memo<Vec<FileView>>) -> Memo<Vec<String>> {
        Memo::new(move |_| {
            let files = files.read();
            let shown = files.iter().filter(|file| self.has_card_for(file)).take(MAX_CARDS);
            shown.map(|file| file.name.clone()).collect()
        })
    }
}

/// The storage panel: the page cache above the disk.
#[component]
pub fn Disk() -> impl IntoView {
    let session = expect_context::<Session>();
    let second = Memo::new(move |_| session.with_clock(|lab| lab.elapsed().as_secs()));
    let files = session.memo(move |lab| {
        // Ages and countdowns change with each second, even if nothing happens.
        _ = second.get();
        lab.files()
    });
    view! {
        <Framed panel=Panel::Disk class="storage">
            <CachedFiles files />
            <StoredFiles files />
        </Framed>
    }
}

/// What has been written and is not yet on the disk.
#[component]
fn CachedFiles(files: Memo<Vec<FileView>>) -> impl IntoView {
    let names = Layer::PageCache.names(files);
    let is_crowded = move || names.read().len() >= MIN_CROWDED_CARDS;
    let card = move |name: String| view! { <FileCard files name layer=Layer::PageCache /> };
    view! {
        <div class="well cached">
            <p class="flow mono muted" aria-hidden="true">"↓ write()"</p>
            <div class="well-head">
                <h2 class="eyebrow mark in-cache"><Rich text=live("cache-title") /></h2>
                <span class="eyebrow push plain">{live("cache-fate")}</span>
            </div>
            <div class="files" class:crowded=is_crowded>
                <For each=move || names.get() key=String::clone children=card />
                <p class="empty" hidden=move || !names.read().is_empty()>{live("cache-empty")}</p>
            </div>
        </div>
    }
}

/// What a power cut would leave.
#[component]
fn StoredFiles(files: Memo<Vec<FileView>>) -> impl IntoView {
    let session = expect_context::<Session>();
    let names = Layer::Disk.names(files);
    let faults = session.memo(DiskFaults::of);
    let is_crowded = move || names.read().len() >= MIN_CROWDED_CARDS;
    let has_no_files = move || files.read().is_empty();
    let why_empty = move || if has_no_files() { t!("disk-empty") } else { t!("disk-not-yet") };
    let card = move |name: String| view! { <FileCard files name layer=Layer::Disk /> };
    let download_all = move |_| session.when_finished(|lab| download_zip(ZIP_NAME, &read_all_files(lab)));
    view! {
        <div class="well stored">
            <p class="flow mono muted" aria-hidden="true">"↓ fsync()"</p>
            <div class="well-head">
                <h2 class="eyebrow mark on-disk">{live("disk-title")}</h2>
                {move || faults.get().chips()}
                <button class="link small" hidden=has_no_files data-download=ZIP_NAME on:click=download_all>
                    {live("disk-download-all")}
                </button>
                <span class="eyebrow push plain">{live("disk-fate")}</span>
            </div>
            <div class="files" class:crowded=is_crowded>
                <For each=move || names.get() key=String::clone children=card />
                <p class="empty" hidden=move || !names.read().is_empty()>{why_empty}</p>
            </div>
        </div>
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

/// The ways in which the disk is out of the ordinary.
#[derive(Clone, Copy, PartialEq)]
struct DiskFaults {
    /// The room that is left, if it is little.
    free_bytes: Option<u64>,
    is_unwritable: bool,
    /// How long an fsync takes, if that is long.
    fsync_latency: Option<Duration>,
    bandwidth: Option<u64>,
    has_fsync_errors: bool,
    write_stalls: bool,
}

impl DiskFaults {
    fn of(lab: &Lab) -> DiskFaults {
        let machine = lab.conditions();
        DiskFaults {
            free_bytes: (machine.disk_free < MIN_USUAL_FREE_BYTES).then_some(machine.disk_free),
            is_unwritable: !machine.is_disk_writable,
            fsync_latency: (machine.fsync_latency > MAX_USUAL_FSYNC).then_some(machine.fsync_latency),
            bandwidth: machine.disk_bandwidth,
            has_fsync_errors: machine.has_fsync_errors,
            write_stalls: machine.write_stalls,
        }
    }

    fn chips(self) -> AnyView {
        let texts = [
            self.free_bytes.map(|free| t!("disk-free", size = units::bytes(free))),
            self.is_unwritable.then(|| t!("disk-unwritable")),
            self.fsync_latency.map(|latency| t!("disk-slow", time = units::duration(latency.as_micros() as u64))),
            self.has_fsync_errors.then(|| t!("disk-fsync-errors")),
        ];
        // These are ways for a disk to be, rather than things that are wrong with it.
        let traits = [
            self.bandwidth.map(|bytes| t!("disk-bandwidth", size = units::bytes(bytes))),
            (!self.write_stalls).then(|| t!("disk-no-stalls")),
        ];
        (conditions("tone-danger", &texts), conditions("tone-warning", &traits)).into_any()
    }
}

/// The part of the file `name` that is in `layer`.
#[component]
fn FileCard(files: Memo<Vec<FileView>>, name: String, layer: Layer) -> impl IntoView {
    let session = expect_context::<Session>();
    let short_name = words::short_file(&name).to_owned();
    let name = StoredValue::new(name);
    // `None` for the moment between the file going and this card being removed.
    let file = Memo::new(move |_| files.read().iter().find(|file| file.name == *name.read_value()).cloned());
    let held = Signal::derive(move || file.get().map(|file| layer.part_of(file)).unwrap_or_default());
    let filling = Memo::new(move |_| file.read().as_ref()?.filling.filter(|_| layer == Layer::PageCache));
    // A download gives what `cp` would read, so it is on the card of the file that the name leads to now.
    let is_current = Memo::new(move |_| file.read().as_ref().is_some_and(|file| layer.shows_current(file)));

    let open = move |_| session.tab.set(Tab::File(name.get_value()));
    let ballast = Memo::new(move |_| {
        filling.get()?;
        session.with_clock(|lab| lab.ballast_in(&name.read_value()))
    });
    let remark = move || match ballast.get() {
        Some(ballast) => Some(describe_ballast(ballast)),
        None => file.read().as_ref().map(|file| layer.remark_on(file)),
    };
    let progress = move || {
        let SaveProgress { done, total, .. } = filling.get()?;
        let share = ballast.get().map_or(done as f64 / total.max(1) as f64, Ballast::share_done);
        Some(view! { <progress class="tone-child" max="1" value=share aria-label=t!("lane-child") /> })
    };
    view! {
        <div
            class="card file"
            class:written=move || !held.read().writes.is_empty()
            class:filling=move || filling.read().is_some()
            data-file=name.get_value()
        >
            <button class="file-name" title=name.get_value() on:click=open>{short_name}</button>
            <span class="size small muted">{move || units::bytes(held.read().bytes as u64)}</span>
            {move || is_current.get().then(|| view! { <DownloadButton name /> })}
            <Chips held max_shown=6 max_named=1 />
            <p class="empty">{remark}</p>
            {progress}
        </div>
    }
}

/// Saves the file `name` on the user's own computer.
#[component]
fn DownloadButton(name: StoredValue<String>) -> impl IntoView {
    let session = expect_context::<Session>();
    let label = move || t!("file-download", name = name.get_value());
    let save = move |_| {
        let name = name.get_value();
        // A SAVE that is still being played would otherwise leave the user with the dump before it.
        session.when_finished(move |lab| {
            if let Some(bytes) = lab.file(&name) {
                download(&name, &bytes);
            }
        });
    };
    view! {
        <button
            class="button small icon download"
            data-download=words::file(&name.read_value()).to_owned()
            title=label
            aria-label=label
            on:click=save
        />
    }
}

/// How much of a modelled data set a save has written, and how much of that the disk has taken.
fn describe_ballast(Ballast { total, written, sent }: Ballast) -> String {
    t!("disk-ballast", total = units::bytes(total), written = units::bytes(written), sent = units::bytes(sent))
}

/// What the cached part of a file is waiting for.
fn cache_remark(file: &FileView) -> String {
    if let Some(SaveProgress { done, skipped, total, .. }) = file.filling {
        // The first keys gather in the writer's own buffer before any reach the file.
        let key = if file.size == 0 { "file-buffering" } else { "file-filling" };
        t!(key, done = done - skipped, total, skipped)
    } else if file.is_syncing {
        t!("file-syncing")
    } else if !file.name_is_durable {
        t!("file-name-pending")
    } else {
        t!("file-writeback", seconds = file.writeback_in_s.unwrap_or(0))
    }
}

/// How old a file on the disk is, how it compares with memory, and what a restart would do with it.
fn disk_remark(file: &FileView) -> String {
    if !file.name_is_durable {
        return t!("file-replaced");
    }
    let age = file.age_s.map(|seconds| t!("file-age", age = units::duration((seconds.max(0) * SECOND) as u64)));
    let freshness = match file.freshness {
        _ if file.was_changed => Some(t!("file-changed")),
        Some(Freshness::Behind { writes, .. }) => Some(t!("file-behind", writes)),
        Some(Freshness::LacksUnloggedKeys) => Some(t!("file-lacks-unlogged")),
        Some(Freshness::OtherData) => Some(t!("file-other-data")),
        _ => None,
    };
    let at_restart = match file.at_restart {
        AtRestart::Loaded => Some(t!("file-loaded")),
        AtRestart::Tried => Some(t!("file-tried")),
        _ => None,
    };
    let remarks: Vec<String> = [age, freshness, at_restart].into_iter().flatten().collect();
    remarks.join(" · ")
}
