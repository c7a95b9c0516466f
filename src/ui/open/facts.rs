//! The cards beside the viewer: where the bytes go, the largest keys, who can load the file, and exports.

use leptos::prelude::*;

use super::{findings, opened::Current};
use crate::{
    bytes::wording,
    download::{download, download_written, download_zip},
    i18n::{live, t},
    notice,
    rich::Rich,
    units,
};
use durascope::inspect::{
    File, Share, Verdict,
    browse::{self, Node},
    export, name, release_of,
};

const TONES: [&str; 6] = ["selection", "shared", "child", "copied", "success", "danger"];
const LARGEST_SHOWN: usize = 8;
/// Every field as JSON is ten to forty times the size of the file.
const MAX_BYTES_FOR_SPANS: usize = 32 << 20;

fn card(heading: &'static str, body: impl IntoView) -> impl IntoView {
    view! {
        <section class="card" data-card=heading>
            <div class="card-head"><h2>{move || t!(heading)}</h2></div>
            {body}
        </section>
    }
}

#[component]
pub fn Map(current: Current) -> impl IntoView {
    let (total, has_shares, has_prefixes) = current.with(|File { report, .. }| {
        (
            report.outline.bytes.len(),
            report.census.keys + report.census.commands > 0,
            !report.census.prefixes.0.is_empty(),
        )
    });
    let by_prefix = RwSignal::new(false);
    let switch = move |key: &'static str, value: bool| {
        view! { <button aria-pressed=move || (by_prefix.get() == value).to_string() on:click=move |_| by_prefix.set(value)>{live(key)}</button> }
    };
    let shares = move || {
        let mut shares = current
            .with(|file| if by_prefix.get() { file.report.census.by_prefix() } else { file.report.census.by_type() });
        shares.truncate(TONES.len());
        let rest = total - shares.iter().map(|(_, share)| share.bytes).sum::<usize>();
        let percent = |bytes: usize| format!("{:.0}%", 100.0 * bytes as f64 / total as f64);
        let segment = |((_, share), tone): (&(String, Share), _)| {
            view! { <span class=format!("tone-{tone}") style=format!("flex-grow: {}", share.bytes)></span> }
        };
        let line = |((name, share), tone): (&(String, Share), _)| {
            let first = current.with(|file| {
                file.report.outline.record_at(share.first).map(|record| file.report.outline.range(record))
            });
            view! {
                <button class=format!("fact share tone-{tone}") on:click=move |_| current.show(first.clone().unwrap_or_default())>
                    <span class="mono">{name.clone()}<span class="muted">" × "{units::count(share.count as u64)}</span></span>
                    <span class="muted">{wording::size(share.bytes)}" · "{percent(share.bytes)}</span>
                </button>
            }
        };
        view! {
            <div class="byte-map" aria-hidden="true">
                {shares.iter().zip(TONES).map(segment).collect_view()}
                {(rest > 0).then(|| view! { <span style=format!("flex-grow: {rest}")></span> })}
            </div>
            {shares.iter().zip(TONES).map(line).collect_view()}
            <p class="fact share muted"><span>{t!("open-map-rest")}</span><span>{wording::size(rest)}" · "{percent(rest)}</span></p>
        }
    };
    let switches = has_prefixes.then(|| view! { <div class="tabs small">{switch("open-map-by-type", false)}{switch("open-map-by-prefix", true)}</div> });
    has_shares.then(|| card("open-map", (switches, shares)))
}

/// A key or a command, which selects its record when pressed.
pub fn record_button(current: Current, record: usize) -> impl IntoView {
    let (title, range) = current.with(|file| {
        let outline = &file.report.outline;
        let node = Node::at(outline, &browse::path_of_record(outline, record));
        (node.map(|node| wording::title(outline, &node).text), outline.range(record))
    });
    let size = wording::size(range.len());
    view! {
        <button class="fact" type="button" on:click=move |_| current.show(range.clone())>
            <span class="mono">{title}</span>
            <span class="muted">{size}</span>
        </button>
    }
}

#[component]
pub fn Largest(current: Current) -> impl IntoView {
    let records = current.with(|file| file.report.census.largest());
    let buttons = records.iter().take(LARGEST_SHOWN).map(|&record| record_button(current, record));
    (records.len() > 1).then(|| card("open-largest", buttons.collect_view()))
}

#[component]
pub fn Releases(current: Current) -> impl IntoView {
    let verdicts = current.folder.read_value().verdicts(current.index);
    let line = |(release, verdict): (_, Verdict)| {
        let tone = match verdict {
            Verdict::Loads => "success",
            _ if verdict <= Verdict::NeedsModule => "warning",
            _ => "danger",
        };
        view! {
            <div class="fact" data-verdict=name(verdict)>
                <dt>{format!("{release}")}</dt>
                <dd class=format!("toned tone-{tone}")><Rich text=move || t!(format!("verdict-{}", name(verdict))) /></dd>
            </div>
        }
    };
    let version = current.with(|file| file.report.outline.version);
    let origin = release_of(version)
        .map(|release| view! { <p class="muted small">{move || t!("open-first-release", version, release)}</p> });
    (!verdicts.is_empty())
        .then(|| card("open-releases", view! { <dl>{verdicts.into_iter().map(line).collect_view()}</dl>{origin} }))
}

#[component]
pub fn Export(current: Current) -> impl IntoView {
    let base_name = current.with(|file| file.base_name().to_owned());
    let button = move |key: &'static str, name: String, save: fn(Current, &str)| {
        view! { <button class="button small" data-download=name.clone() on:click=move |_| save(current, &name)>{live(key)}</button> }
    };
    let values = |current: Current, name: &str| {
        let folder = current.folder.get_value();
        download_written(name, |out| export::write_values(out, &folder.unit(current.index)));
    };
    let spans = |current: Current, name: &str| {
        let folder = current.folder.get_value();
        let file = &folder.files[current.index];
        if file.report.outline.bytes.len() > MAX_BYTES_FOR_SPANS {
            return notice::error(t!("open-export-too-large"));
        }
        download_written(name, |out| export::write_report(out, &folder, &[file], &findings::plain));
    };
    let one = |current: Current, name: &str| current.with(|file| download(name, &file.report.outline.bytes));
    let all = |current: Current, name: &str| {
        let folder = current.folder.get_value();
        download_zip(
            name,
            &folder.files.iter().map(|file| (&file.name, &file.report.outline.bytes)).collect::<Vec<_>>(),
        );
    };
    let buttons = view! {
        <div class="row">
            {button("open-export-values", format!("{base_name}.json"), values)}
            {button("open-export-spans", format!("{base_name}.fields.json"), spans)}
            {button("open-export-file", base_name, one)}
            {(current.folder.read_value().files.len() > 1).then(|| button("open-export-zip", "data.zip".to_owned(), all))}
        </div>
    };
    card("open-export", buttons)
}
