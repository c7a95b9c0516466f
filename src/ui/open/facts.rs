//! The cards beside the viewer: where the bytes go, the largest keys, and who can load the file.
//!
//! They show the counts that were taken when the file was read. A card with nothing to say is not drawn.

use leptos::prelude::*;

use super::current::CurrentFile;
use crate::{
    i18n::{live, t, with_words},
    rich::Rich,
    units,
};
use durascope::{
    figure::file_layout::record_title,
    inspect::{Release, Share, Verdict, name, release_of},
};

/// The colours of the largest shares. The shares beyond these count as the rest.
const TONES: [&str; 6] = ["selection", "shared", "child", "copied", "success", "danger"];
/// How many of the largest keys and commands are listed.
const MAX_LARGEST: usize = 8;

/// A card under a heading, which is given as the key of its message.
pub fn card(heading: &'static str, body: impl IntoView) -> impl IntoView {
    view! {
        <section class="card" data-card=heading>
            <div class="card-head"><h2>{live(heading)}</h2></div>
            {body}
        </section>
    }
}

/// How the records of a file are put into shares.
#[derive(Clone, Copy, PartialEq)]
enum Grouping {
    /// By type of key, and by command.
    Type,
    /// By what comes up to a key's first colon.
    Prefix,
}

/// Where the file's bytes go, as a bar and a list.
#[component]
pub fn SharesCard(current: CurrentFile) -> impl IntoView {
    let has_shares = current.with(|file| file.report.census.keys + file.report.census.commands > 0);
    let has_prefixes = current.with(|file| !file.report.census.prefixes.0.is_empty());
    let chosen = RwSignal::new(Grouping::Type);

    let switch = move |label: &'static str, grouping: Grouping| {
        let is_pressed = move || (chosen.get() == grouping).to_string();
        let choose = move |_| chosen.set(grouping);
        view! { <button aria-pressed=is_pressed on:click=choose>{live(label)}</button> }
    };
    let switches = has_prefixes.then(|| {
        view! {
            <div class="tabs small">
                {switch("open-map-by-type", Grouping::Type)}
                {switch("open-map-by-prefix", Grouping::Prefix)}
            </div>
        }
    });
    let shares = move || shares_view(current, chosen.get());
    has_shares.then(|| card("open-map", (switches, shares)))
}

/// The bar, a button for each of the largest shares, and a line for the rest.
fn shares_view(current: CurrentFile, grouping: Grouping) -> impl IntoView {
    let mut shares = current.with(|file| match grouping {
        Grouping::Type => file.report.census.by_type(),
        Grouping::Prefix => file.report.census.by_prefix(),
    });
    shares.truncate(TONES.len());
    let file_bytes = current.with(|file| file.report.outline.bytes.len());
    let listed_bytes: usize = shares.iter().map(|(_, share)| share.bytes).sum();
    let rest = file_bytes - listed_bytes;

    let mut segments = Vec::new();
    let mut buttons = Vec::new();
    for ((group, share), tone) in shares.into_iter().zip(TONES) {
        segments.push(view! { <span class=format!("tone-{tone}") style=format!("flex-grow: {}", share.bytes)></span> });
        buttons.push(share_button(current, group, share, tone));
    }
    view! {
        <div class="byte-map" aria-hidden="true">
            {segments}
            {(rest > 0).then(|| view! { <span style=format!("flex-grow: {rest}")></span> })}
        </div>
        {buttons}
        <p class="fact share muted">
            <span>{t!("open-map-rest")}</span>
            <span>{units::bytes(rest as u64)}" · "{percent_of_file(current, rest)}</span>
        </p>
    }
}

/// The share of one type or prefix, which selects its first record when pressed.
fn share_button(current: CurrentFile, group: String, share: Share, tone: &'static str) -> impl IntoView {
    let outline = current.with(|file| file.report.outline.clone());
    let first = outline.record_at(share.first).unwrap_or(0);
    let show = move |_| current.show_record(first);
    view! {
        <button class=format!("fact share tone-{tone}") on:click=show>
            <span class="mono">{group}<span class="muted">" × "{units::count(share.count as u64)}</span></span>
            <span class="muted">{units::bytes(share.bytes as u64)}" · "{percent_of_file(current, share.bytes)}</span>
        </button>
    }
}

fn percent_of_file(current: CurrentFile, bytes: usize) -> String {
    let file_bytes = current.with(|file| file.report.outline.bytes.len());
    format!("{:.0}%", 100.0 * bytes as f64 / file_bytes as f64)
}

/// A key or a command, which selects its record when pressed.
pub fn record_button(current: CurrentFile, record: usize) -> impl IntoView {
    let outline = current.with(|file| file.report.outline.clone());
    let title = with_words(|words| record_title(words, &outline, record));
    let size = units::bytes(outline.range(record).len() as u64);
    let show = move |_| current.show_record(record);
    view! {
        <button class="fact" type="button" on:click=show>
            <span class="mono">{title}</span>
            <span class="muted">{size}</span>
        </button>
    }
}

/// The largest keys and commands, if there are several.
#[component]
pub fn LargestCard(current: CurrentFile) -> impl IntoView {
    let records = current.with(|file| file.report.census.largest());
    if records.len() <= 1 {
        return None;
    }
    let buttons = records.iter().take(MAX_LARGEST).map(|&record| record_button(current, record));
    Some(card("open-largest", buttons.collect_view()))
}

/// What each release would do with the file, and which was the first to write its RDB version.
#[component]
pub fn ReleasesCard(current: CurrentFile) -> impl IntoView {
    let verdicts = current.folder().verdicts(current.index());
    if verdicts.is_empty() {
        return None;
    }
    let lines = verdicts.into_iter().map(|(release, verdict)| verdict_line(release, verdict));
    let version = current.with(|file| file.report.outline.version);
    let origin = release_of(version).map(|release| {
        view! { <p class="muted small">{move || t!("open-first-release", version, release)}</p> }
    });
    Some(card("open-releases", view! { <dl>{lines.collect_view()}</dl>{origin} }))
}

fn verdict_line(release: Release, verdict: Verdict) -> impl IntoView {
    // Verdicts are in order from best to worst. Up to `NeedsModule`, the server can be brought to start.
    let tone = if verdict == Verdict::Loads {
        "success"
    } else if verdict <= Verdict::NeedsModule {
        "warning"
    } else {
        "danger"
    };
    let text = move || t!(format!("verdict-{}", name(verdict)));
    view! {
        <div class="fact" data-verdict=name(verdict)>
            <dt>{release.to_string()}</dt>
            <dd class=format!("toned tone-{tone}")><Rich text /></dd>
        </div>
    }
}
