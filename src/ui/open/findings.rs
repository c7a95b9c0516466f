//! What is wrong with a file or worth knowing about it, and the repair if there is one.

use fluent_bundle::FluentValue;
use leptos::prelude::*;

use super::{
    loading,
    opened::{Current, byte_at},
};
use crate::{
    download::{download, download_zip},
    i18n::{live, t, translate},
    markup, notice,
    rich::Rich,
};
use durascope::inspect::{Arg, File, Finding, Remedy, RepairedCopy, name};

/// Words a message for a place that shows markup as it is, such as an export.
pub fn plain(key: &str, args: &[(&str, Arg)]) -> String {
    translate(key, &args.iter().map(|(name, arg)| (*name, FluentValue::from(arg))).collect::<Vec<_>>())
}

/// Words a message for [`Rich`]. Names from the file must not be read as markup.
fn rich(key: &str, args: &[(&str, Arg)]) -> String {
    let guard = |arg: &Arg| if let Arg::Text(text) = arg { Arg::Text(markup::verbatim(text)) } else { arg.clone() };
    plain(key, &args.iter().map(|(name, arg)| (*name, guard(arg))).collect::<Vec<_>>())
}

#[component]
pub fn Findings(current: Current) -> impl IntoView {
    let (problems, notes, remedy) =
        current.with(|file| (file.report.problems.clone(), file.report.notes.clone(), file.report.remedy));
    if problems.is_empty() && notes.is_empty() {
        return None;
    }
    let parts = move |finding: Finding| {
        let (offset, finding) = (finding.offset, StoredValue::new(finding));
        let worded = move || finding.read_value().word(&rich);
        let show = offset.map(|offset| {
            view! {
                " "
                <button class="link" on:click=move |_| current.show(current.with(|file| byte_at(file, offset)))>{live("open-show")}</button>
            }
        });
        let body = view! {
            {move || worded().stop.map(|text| view! { <p><Rich text /></p> })}
            <p><Rich text=move || worded().detail />{show}</p>
        };
        (view! { <strong><Rich text=move || worded().title /></strong> }, body)
    };
    let problem = |(place, finding): (usize, Finding)| {
        let (code, (title, body)) = (name(finding.code), parts(finding));
        let repair = remedy.filter(|_| place == 0).map(|remedy| view! { <Repair current remedy /> });
        view! { <div class="callout tone-danger finding" data-problem=code><p class="toned">{title}</p>{body}{repair}</div> }
    };
    let is_alone = problems.is_empty() && notes.len() == 1;
    let note = |finding: Finding| {
        let (code, (title, body)) = (name(finding.code), parts(finding));
        view! { <details class="callout finding" data-note=code open=is_alone><summary>{title}</summary>{body}</details> }
    };
    Some(view! {
        <section class="findings" aria-label=live("open-findings")>
            {problems.into_iter().enumerate().map(problem).collect_view()}
            {notes.into_iter().map(note).collect_view()}
        </section>
    })
}

/// Makes the repaired copy and hands it on, or says why it cannot be made.
fn with_repaired_copy(current: Current, take: impl FnOnce(RepairedCopy)) {
    match current.folder.get_value().repaired_copy(current.index) {
        Some(copy) => take(copy),
        None => notice::error(t!("open-repair-failed")),
    }
}

fn download_all(copy: RepairedCopy) {
    let mut files = vec![(&copy.name, &copy.bytes)];
    files.extend(copy.others.iter().map(|file| (&file.name, &file.report.outline.bytes)));
    download_zip("repaired.zip", &files);
}

/// Under a name that cannot be taken for the original's.
fn download_one(copy: RepairedCopy, original: &File) {
    if copy.name == original.name {
        download(&format!("repaired-{}", original.base_name()), &copy.bytes);
    } else {
        download(&copy.name, &copy.bytes);
    }
}

#[component]
fn Repair(current: Current, remedy: Remedy) -> impl IntoView {
    let needs_others = current.folder.read_value().needs_other_files(current.index);
    let open = move |_| with_repaired_copy(current, loading::open_repaired);
    let save = move |_| {
        if needs_others {
            with_repaired_copy(current, download_all);
        } else {
            with_repaired_copy(current, |copy| current.with(|original| download_one(copy, original)));
        }
    };
    view! {
        <div class="row">
            <p><Rich text=move || remedy.word(&rich) /></p>
            <button class="button small" data-repair="open" on:click=open>{live("open-repair-open")}</button>
            <button class="button small" data-repair="download" on:click=save>
                {move || t!(if needs_others { "open-repair-download-all" } else { "open-repair-download" })}
            </button>
        </div>
    }
}
