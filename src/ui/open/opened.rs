//! The page once files are open.

use std::{ops::Range, sync::Arc};

use leptos::{html, prelude::*};

use super::{facts, findings::Findings, loading, search, to_lab::ToLab};
use crate::{
    bytes::{ByteViewer, Reveal, wording},
    i18n::{live, t},
    reactive::effect,
};
use durascope::inspect::{File, Folder, Kind, name};

/// The file being looked at.
#[derive(Clone, Copy)]
pub struct Current {
    pub folder: StoredValue<Arc<Folder>>,
    pub index: usize,
    reveal: RwSignal<Option<Reveal>>,
    viewer: NodeRef<html::Section>,
}

impl Current {
    pub fn with<T>(self, read: impl FnOnce(&File) -> T) -> T {
        read(&self.folder.get_value().files[self.index])
    }

    /// Selects these bytes in the viewer, even if they were the last to be asked for.
    pub fn show(self, range: Range<usize>) {
        self.reveal.set(None);
        request_animation_frame(move || _ = self.reveal.try_set(Some(Reveal::Bytes(range))));
        // On a narrow screen the viewer may be far from what was pressed.
        if let Some(viewer) = self.viewer.get_untracked() {
            let top = viewer.get_bounding_client_rect().top();
            if !(0.0..window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or(0.0) * 0.6)
                .contains(&top)
            {
                viewer.scroll_into_view();
            }
        }
    }
}

/// The byte at `offset`, or the last one if a problem is that there are no more.
pub fn byte_at(file: &File, offset: usize) -> Range<usize> {
    let offset = offset.min(file.report.outline.bytes.len().saturating_sub(1));
    offset..offset + 1
}

#[component]
pub fn Opened(folder: Arc<Folder>) -> impl IntoView {
    let interest =
        |file: &File| (file.report.is_sound(), matches!(file.report.outline.kind, Kind::Unknown | Kind::Empty));
    let index = RwSignal::new((0..folder.files.len()).min_by_key(|&index| interest(&folder.files[index])).unwrap_or(0));
    let tab = |(place, file): (usize, &File)| {
        view! {
            <button title=file.name.clone() aria-pressed=move || (index.get() == place).to_string() on:click=move |_| index.set(place)>
                {file.base_name().to_owned()}
                {(!file.report.is_sound()).then(|| view! { " " <span class="chip tone-danger">{live("open-damaged")}</span> })}
            </button>
        }
    };
    let tabs = (folder.files.len() > 1).then(|| {
        view! { <nav class="tabs" aria-label=live("open-files")>{folder.files.iter().enumerate().map(tab).collect_view()}</nav> }
    });
    let folder = StoredValue::new(folder);
    view! { <div class="opened">{tabs} {move || view! { <OneFile folder index=index.get() /> }}</div> }
}

#[component]
fn OneFile(folder: StoredValue<Arc<Folder>>, index: usize) -> impl IntoView {
    let file = &folder.get_value().files[index];
    let outline = file.report.outline.clone();
    let first = match file.report.problems.iter().find_map(|problem| problem.offset) {
        Some(offset) => Some(byte_at(file, offset)),
        None => outline.record_at(0).map(|record| outline.range(record)),
    };
    let current = Current { folder, index, reveal: RwSignal::new(first.map(Reveal::Bytes)), viewer: NodeRef::new() };
    let (is_sound, is_data) = (file.report.is_sound(), outline.kind != Kind::Unknown);
    let heading = NodeRef::<html::H1>::new();
    // The button that opened the file is gone, so the focus needs somewhere to be.
    effect(move || {
        let is_lost = document().active_element().is_none_or(|element| element.tag_name() == "BODY");
        _ = heading.get().filter(|_| is_lost).map(|heading| heading.focus());
    });

    view! {
        <header class="opened-head">
            <div>
                <div class="row">
                    <h1 node_ref=heading tabindex="-1">{file.base_name().to_owned()}</h1>
                    <Show when=move || is_data || !is_sound>
                        <span class="chip" class:tone-success=is_sound class:tone-danger=!is_sound data-sound=is_sound.to_string()>
                            {move || t!(if is_sound { "open-sound" } else { "open-damaged" })}
                        </span>
                    </Show>
                </div>
                <p class="muted" data-facts>{move || current.with(describe)}</p>
            </div>
            <div class="row">
                {is_data.then(|| view! { <ToLab current /> })}
                <button class="button" on:click=|_| loading::close()>{live("open-another")}</button>
            </div>
        </header>
        <Findings current />
        <div class="opened-body">
            <section class="card opened-bytes" node_ref=current.viewer data-panel="bytes" aria-label=live("open-bytes")>
                <div class="opened-tools">
                    <search::GoTo current />
                    <search::Search current />
                </div>
                <ByteViewer outline reveal=current.reveal />
            </section>
            <div class="opened-side">
                <facts::Map current />
                <facts::Largest current />
                <facts::Releases current />
                <facts::Export current />
            </div>
        </div>
    }
}

fn describe(File { report, .. }: &File) -> String {
    let (outline, census) = (&report.outline, &report.census);
    let facts = [
        Some(t!(format!("kind-{}", name(outline.kind)))),
        (outline.version > 0).then(|| t!("bytes-version", version = outline.version)),
        Some(wording::size(outline.bytes.len())),
        (outline.version > 0).then(|| t!("bytes-keys", count = census.keys)),
        (census.expiring > 0).then(|| t!("open-expiring", count = census.expiring)),
        (census.commands > 0).then(|| t!("bytes-commands", count = census.commands)),
        census.written_by().map(|server| t!("open-written-by", server)),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
