//! The page once files are open: a tab for each, and for the chosen one its findings, its bytes and the cards.

use std::sync::Arc;

use leptos::{html, prelude::*};

use super::{current::CurrentFile, export::ExportCard, facts, findings::Findings, loading, search, to_lab::ToLab};
use crate::{
    bytes::{ByteViewer, ModeTabs},
    figure::{LiveFigure, SaveButtons},
    i18n::{live, t},
    units,
};
use durascope::inspect::{File, Folder, Kind, name};

/// The files that were opened together, one at a time.
#[component]
pub fn OpenedFolder(folder: Arc<Folder>) -> impl IntoView {
    let chosen = RwSignal::new(first_to_show(&folder));
    let tabs = (folder.files.len() > 1).then(|| {
        let tabs = folder.files.iter().enumerate().map(|(index, file)| file_tab(file, index, chosen));
        view! { <nav class="tabs" aria-label=live("open-files")>{tabs.collect_view()}</nav> }
    });
    let folder = StoredValue::new(folder);
    view! { <div class="opened">{tabs} {move || view! { <OpenedFile folder index=chosen.get() /> }}</div> }
}

/// The index of the file of most interest. Damaged files come before sound ones, and then those with data first.
fn first_to_show(folder: &Folder) -> usize {
    let rank = |&index: &usize| {
        let report = &folder.files[index].report;
        let has_no_data = matches!(report.outline.kind, Kind::Unknown | Kind::Empty);
        // `false` sorts before `true`.
        (report.is_sound(), has_no_data)
    };
    (0..folder.files.len()).min_by_key(rank).unwrap_or(0)
}

/// The button that makes the file at `index` the `chosen` one.
fn file_tab(file: &File, index: usize, chosen: RwSignal<usize>) -> impl IntoView + use<> {
    let is_pressed = move || (chosen.get() == index).to_string();
    let choose = move |_| chosen.set(index);
    let is_damaged = !file.report.is_sound();
    view! {
        <button title=file.name.clone() aria-pressed=is_pressed on:click=choose>
            {file.base_name().to_owned()}
            {is_damaged.then(|| view! { " " <span class="chip tone-danger">{live("open-damaged")}</span> })}
        </button>
    }
}

/// All that is shown of one file.
#[component]
fn OpenedFile(folder: StoredValue<Arc<Folder>>, index: usize) -> impl IntoView {
    let current = CurrentFile::new(folder, index);
    let viewer = current.viewer();
    let figure = LiveFigure::new("file-layout", viewer.figure);
    let frame = current.frame();
    view! {
        <FileHeader current />
        <Findings current />
        <div class="opened-body">
            <section class="card opened-bytes" node_ref=frame data-panel="bytes" aria-label=live("open-bytes")>
                <div class="opened-tools">
                    <search::OffsetField current />
                    <search::KeySearch current />
                </div>
                <ByteViewer viewer figure>
                    <ModeTabs mode=viewer.mode />
                    <SaveButtons figure />
                </ByteViewer>
            </section>
            <div class="opened-side">
                <facts::SharesCard current />
                <facts::LargestCard current />
                <facts::ReleasesCard current />
                <ExportCard current />
            </div>
        </div>
    }
}

/// The file's name, whether it is sound, a line of facts, and the ways on from here.
#[component]
fn FileHeader(current: CurrentFile) -> impl IntoView {
    let base_name = current.with(|file| file.base_name().to_owned());
    let is_sound = current.with(|file| file.report.is_sound());
    let is_redis_data = current.with(|file| file.report.outline.kind != Kind::Unknown);

    let heading = NodeRef::<html::H1>::new();
    // The button that opened the file is gone, so the focus needs somewhere to be.
    Effect::new(move || {
        let is_focus_lost = document().active_element().is_none_or(|element| element.tag_name() == "BODY");
        let Some(heading) = heading.get() else { return };
        if is_focus_lost {
            _ = heading.focus();
        }
    });
    let close = |_| loading::close();

    view! {
        <header class="opened-head">
            <div>
                <div class="row">
                    <h1 node_ref=heading tabindex="-1">{base_name}</h1>
                    <Show when=move || is_redis_data || !is_sound>
                        <SoundnessChip is_sound />
                    </Show>
                </div>
                <p class="muted" data-facts>{move || current.with(describe)}</p>
            </div>
            <div class="row">
                {is_redis_data.then(|| view! { <ToLab current /> })}
                <button class="button" on:click=close>{live("open-another")}</button>
            </div>
        </header>
    }
}

/// Says that a file is sound, or that it is damaged.
#[component]
fn SoundnessChip(is_sound: bool) -> impl IntoView {
    view! {
        <span class="chip" class:tone-success=is_sound class:tone-danger=!is_sound data-sound=is_sound.to_string()>
            {move || t!(if is_sound { "open-sound" } else { "open-damaged" })}
        </span>
    }
}

/// One line about a file: its kind, its size, how much it holds and who wrote it.
fn describe(file: &File) -> String {
    let outline = &file.report.outline;
    let census = &file.report.census;
    // Only RDB data has a version. An AOF has some if it starts with a snapshot.
    let has_rdb_data = outline.version > 0;

    let mut facts = vec![t!(format!("kind-{}", name(outline.kind)))];
    if has_rdb_data {
        facts.push(t!("bytes-version", version = outline.version));
    }
    facts.push(units::bytes(outline.bytes.len() as u64));
    if has_rdb_data {
        facts.push(t!("bytes-keys", count = census.keys));
    }
    if census.expiring > 0 {
        facts.push(t!("open-expiring", count = census.expiring));
    }
    if census.commands > 0 {
        facts.push(t!("bytes-commands", count = census.commands));
    }
    if let Some(server) = census.written_by() {
        facts.push(t!("open-written-by", server));
    }
    facts.join(" · ")
}
