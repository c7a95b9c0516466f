//! What is wrong with a file or worth knowing about it, and the repair if there is one.

use fluent_bundle::FluentValue;
use leptos::prelude::*;

use super::{
    loading,
    opened::{Current, byte_at},
};
use crate::{
    inspect::{Arg, Finding, Remedy, name},
    ui::{
        download::download,
        i18n::{live, t, translate},
        markup, notice,
        rich::Rich,
    },
};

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

#[component]
fn Repair(current: Current, remedy: Remedy) -> impl IntoView {
    let copy = move || {
        let copy = current.with(|file| {
            let name = file.base_name();
            let name = name.strip_suffix(".gz").map_or_else(|| format!("repaired-{name}"), str::to_owned);
            Some((name, remedy.apply(&file.report.outline.bytes)?))
        });
        copy.or_else(|| {
            notice::error(t!("open-repair-failed"));
            None
        })
    };
    view! {
        <div class="row">
            <p><Rich text=move || remedy.word(&rich) /></p>
            <button class="button small" data-repair="open" on:click=move |_| copy().into_iter().for_each(|copy| loading::open_bytes([copy]))>
                {live("open-repair-open")}
            </button>
            <button class="button small" data-repair="download" on:click=move |_| copy().into_iter().for_each(|(name, bytes)| download(&name, &bytes))>
                {live("open-repair-download")}
            </button>
        </div>
    }
}
