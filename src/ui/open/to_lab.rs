//! Starting the lab from a file, after saying what the lab cannot hold.

use std::io::Write;

use js_sys::Date;
use leptos::prelude::*;
use strum::IntoEnumIterator;

use super::opened::Current;
use crate::{
    dialog::Dialog,
    download::download_written,
    handover::Handover,
    i18n::{live, t},
    reactive::Memo,
    units,
};
use durascope::{
    Profile,
    inspect::{
        File,
        handover::{self, LeftOut, Plan, Target},
        name,
    },
    internal::commands,
    view::HandOff,
};

/// Names shown for each reason. The download has them all.
const MAX_NAMES: usize = 40;

#[component]
pub fn ToLab(current: Current) -> impl IntoView {
    let is_open = RwSignal::new(false);
    view! {
        <button class="button primary" data-action="to-lab" on:click=move |_| is_open.set(true)>{live("open-lab")}</button>
        <Dialog open=is_open title=live("open-lab")>
            <Choice current />
        </Dialog>
    }
}

fn plan(current: Current, profile: Profile) -> Plan {
    let spec = profile.spec();
    let target = Target {
        rdb_version: spec.rdb_version,
        multi_part: spec.hand_off == HandOff::Manifest,
        knows: &|name| commands::find(name, spec.release).is_some(),
        now_ms: Date::now() as i64,
    };
    handover::plan_from(&current.folder.get_value(), current.index, &target)
}

#[component]
fn Choice(current: Current) -> impl IntoView {
    let handover = expect_context::<Handover>();
    let is_newer = |file: &&File| file.report.outline.version > Profile::V6_2.spec().rdb_version;
    let suits_7 = matches!(&current.folder.get_value().unit(current.index)[..], unit if unit.len() > 1 || unit.iter().any(is_newer));
    let profile = RwSignal::new(if suits_7 { Profile::V7_0 } else { Profile::V6_2 });
    let plan = Memo::new_with_compare(move |_| plan(current, profile.get()), |_, _| true);
    let option = move |option: Profile| {
        view! {
            <button class="button" aria-pressed=move || (profile.get() == option).to_string() on:click=move |_| profile.set(option)>
                {move || if option == Profile::Textbook { t!("open-lab-textbook") } else { format!("Redis {option}") }}
            </button>
        }
    };
    let save_list = move |_| {
        download_written("left-out.tsv", |out| {
            plan.read_untracked().left_out.iter().try_for_each(|item| {
                writeln!(
                    out,
                    "{}\t{}\t{}",
                    name(item.why),
                    item.db.map(|db| db.to_string()).unwrap_or_default(),
                    item.name
                )
            })
        });
    };
    let start = move |_| {
        let (files, appendonly) = plan.with_untracked(|plan| (plan.files.clone(), plan.appendonly));
        handover.start(profile.get_untracked(), files, appendonly);
    };
    let is_whole = move || plan.read().left_out.is_empty();

    view! {
        <div class="row" role="group" aria-label=live("open-lab-profile")>{Profile::iter().map(option).collect_view()}</div>
        <p>
            {move || t!(if plan.read().converted { "open-lab-converted" } else { "open-lab-as-is" })} " "
            <strong>{move || t!(if is_whole() { "open-lab-nothing-lost" } else { "open-lab-left-out" })}</strong>
        </p>
        {move || plan.read().left_out.chunk_by(|a, b| a.why == b.why).map(reason).collect_view()}
        <div class="dialog-actions">
            <button class="button" hidden=is_whole data-download="left-out.tsv" on:click=save_list>{live("open-lab-list")}</button>
            <button class="button primary" data-action="start-lab" on:click=start>{live("open-lab-start")}</button>
        </div>
    }
}

/// Everything that is left out for one reason.
fn reason(items: &[LeftOut]) -> impl IntoView + use<> {
    let chip = |item: &LeftOut| {
        let db = item.db.filter(|&db| db > 0).map(|db| format!("db{db} "));
        view! { <li class="chip mono"><span class="muted">{db}</span>{item.name.clone()}</li> }
    };
    let more = items.len().checked_sub(MAX_NAMES).filter(|&count| count > 0);
    view! {
        <div class="callout tone-warning stack" data-left-out=name(items[0].why)>
            <p class="reason">{t!(format!("why-{}", name(items[0].why)))}<strong class="push">{units::count(items.len() as u64)}</strong></p>
            <ul class="row left-out">
                {items.iter().take(MAX_NAMES).map(chip).collect_view()}
                {more.map(|count| view! { <li class="small">{t!("open-lab-more", count)}</li> })}
            </ul>
        </div>
    }
}
