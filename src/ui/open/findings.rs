//! What is wrong with a file or worth knowing about it, and the repair if there is one.
//!
//! A *problem* makes a file unsound and is always spelled out. A *note* does not, and is folded up. A repair makes a
//! copy, so the user's own file is never changed.

use fluent_bundle::FluentValue;
use leptos::prelude::*;

use super::{current::CurrentFile, loading};
use crate::{
    download::{download, download_zip},
    i18n::{live, t, translate},
    markup, notice,
    rich::Rich,
};
use durascope::inspect::{Arg, File, Finding, Remedy, RepairedCopy, name};

/// Words a message for a place that shows markup as it is, such as an export.
pub fn plain_words(key: &str, args: &[(&str, Arg)]) -> String {
    let values: Vec<_> = args.iter().map(|(name, arg)| (*name, FluentValue::from(arg))).collect();
    translate(key, &values)
}

/// Words a message for [`Rich`]. Names from the file must not be read as markup.
fn rich_words(key: &str, args: &[(&str, Arg)]) -> String {
    let protect = |arg: &Arg| match arg {
        Arg::Text(text) => Arg::Text(markup::verbatim(text)),
        other => other.clone(),
    };
    let protected: Vec<_> = args.iter().map(|(name, arg)| (*name, protect(arg))).collect();
    plain_words(key, &protected)
}

/// The file's problems and then its notes, if it has any.
#[component]
pub fn Findings(current: CurrentFile) -> impl IntoView {
    let problems = current.with(|file| file.report.problems.clone());
    let notes = current.with(|file| file.report.notes.clone());
    if problems.is_empty() && notes.is_empty() {
        return None;
    }
    let remedy = current.with(|file| file.report.remedy);
    let is_only_finding = problems.is_empty() && notes.len() == 1;

    let problem = move |(place, finding): (usize, Finding)| {
        // A file's remedy is for its first problem.
        let remedy = if place == 0 { remedy } else { None };
        view! { <Problem current finding remedy /> }
    };
    let note = move |finding: Finding| view! { <Note current finding is_unfolded=is_only_finding /> };
    Some(view! {
        <section class="findings" aria-label=live("open-findings")>
            {problems.into_iter().enumerate().map(problem).collect_view()}
            {notes.into_iter().map(note).collect_view()}
        </section>
    })
}

/// A finding that makes the file unsound, with its repair.
#[component]
fn Problem(current: CurrentFile, finding: Finding, remedy: Option<Remedy>) -> impl IntoView {
    let code = name(finding.code);
    let finding = StoredValue::new(finding);
    view! {
        <div class="callout tone-danger finding" data-problem=code>
            <p class="toned"><FindingTitle finding /></p>
            <FindingDetail current finding />
            {remedy.map(|remedy| view! { <Repair current remedy /> })}
        </div>
    }
}

/// A finding that leaves the file sound. Its title unfolds the rest.
#[component]
fn Note(current: CurrentFile, finding: Finding, is_unfolded: bool) -> impl IntoView {
    let code = name(finding.code);
    let finding = StoredValue::new(finding);
    view! {
        <details class="callout finding" data-note=code open=is_unfolded>
            <summary><FindingTitle finding /></summary>
            <FindingDetail current finding />
        </details>
    }
}

/// The sentence that says what was found.
#[component]
fn FindingTitle(finding: StoredValue<Finding>) -> impl IntoView {
    let text = move || finding.read_value().word(&rich_words).title;
    view! { <strong><Rich text /></strong> }
}

/// Where reading stopped, how such a thing comes about, and a button that selects its byte.
#[component]
fn FindingDetail(current: CurrentFile, finding: StoredValue<Finding>) -> impl IntoView {
    let worded = move || finding.read_value().word(&rich_words);
    let offset = finding.read_value().offset;
    let show_button = offset.map(|offset| {
        let show = move |_| current.show_byte(offset);
        view! { " " <button class="link" on:click=show>{live("open-show")}</button> }
    });
    view! {
        {move || worded().stop.map(|text| view! { <p><Rich text /></p> })}
        <p><Rich text=move || worded().detail />{show_button}</p>
    }
}

/// The offer of a repaired copy, to open or to download.
#[component]
fn Repair(current: CurrentFile, remedy: Remedy) -> impl IntoView {
    let needs_others = current.folder().needs_other_files(current.index());
    let open = move |_| with_repaired_copy(current, loading::open_repaired);
    let save = move |_| {
        if needs_others {
            with_repaired_copy(current, download_with_others);
        } else {
            with_repaired_copy(current, |copy| current.with(|original| download_alone(copy, original)));
        }
    };
    view! {
        <div class="row">
            <p><Rich text=move || remedy.word(&rich_words) /></p>
            <button class="button small" data-repair="open" on:click=open>{live("open-repair-open")}</button>
            <button class="button small" data-repair="download" on:click=save>
                {move || t!(if needs_others { "open-repair-download-all" } else { "open-repair-download" })}
            </button>
        </div>
    }
}

/// Makes the repaired copy and hands it on, or says that it cannot be made.
fn with_repaired_copy(current: CurrentFile, take: impl FnOnce(RepairedCopy)) {
    match current.folder().repaired_copy(current.index()) {
        Some(copy) => take(copy),
        None => notice::error(t!("open-repair-failed")),
    }
}

/// Downloads a zip of the repaired file and all the others that are open.
fn download_with_others(copy: RepairedCopy) {
    let mut files = vec![(&copy.name, &copy.bytes)];
    for file in &copy.others {
        files.push((&file.name, &file.report.outline.bytes));
    }
    download_zip("repaired.zip", &files);
}

/// Downloads the repaired file, under a name that cannot be taken for the original's.
fn download_alone(copy: RepairedCopy, original: &File) {
    if copy.name == original.name {
        download(&format!("repaired-{}", original.base_name()), &copy.bytes);
    } else {
        download(&copy.name, &copy.bytes);
    }
}
