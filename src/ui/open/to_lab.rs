//! Starting the lab from a file, after saying what the lab cannot hold.
//!
//! The library makes the [`Plan`]: which bytes go on the lab's disk, and what is left out. This dialog only shows it,
//! for whichever profile is chosen.

use std::io::{self, Write};

use js_sys::Date;
use leptos::prelude::*;
use strum::IntoEnumIterator;

use super::current::CurrentFile;
use crate::{
    dialog::Dialog,
    download::download_written,
    handover::Handover,
    i18n::{live, t},
    units,
};
use durascope::{
    Profile,
    inspect::{
        File,
        handover::{self, LeftOut, Plan},
        name,
    },
};

/// Names shown for each reason. The download has them all.
const MAX_NAMES: usize = 40;
/// The name under which all that is left out is downloaded.
const LIST_NAME: &str = "left-out.tsv";

/// The button that leads to the lab, and its dialog.
#[component]
pub fn ToLab(current: CurrentFile) -> impl IntoView {
    let is_open = RwSignal::new(false);
    let open = move |_| is_open.set(true);
    view! {
        <button class="button primary" data-action="to-lab" on:click=open>{live("open-lab")}</button>
        <Dialog open=is_open title=live("open-lab")>
            <PlanForm current />
        </Dialog>
    }
}

/// The choice of a profile, what a lab of that profile would leave out, and the button that starts it.
#[component]
fn PlanForm(current: CurrentFile) -> impl IntoView {
    let handover = expect_context::<Handover>();
    let chosen = RwSignal::new(suggested_profile(&current.folder().unit(current.index())));
    // A plan holds whole files, which are too large to compare, so each new one counts as a change.
    let plan = Memo::new_with_compare(move |_| plan_for(current, chosen.get()), |_, _| true);

    let save_list = move |_| download_written(LIST_NAME, |out| write_list(out, &plan.read_untracked().left_out));
    let start = move |_| {
        let files = plan.read_untracked().files.clone();
        let appendonly = plan.read_untracked().appendonly;
        handover.start(chosen.get_untracked(), files, appendonly);
    };
    let is_whole = move || plan.read().left_out.is_empty();
    let reasons = move || {
        let plan = plan.read();
        let by_reason = plan.left_out.chunk_by(|left, right| left.why == right.why);
        by_reason.map(reason_callout).collect_view()
    };

    view! {
        <div class="row" role="group" aria-label=live("open-lab-profile")>
            {Profile::iter().map(|profile| view! { <ProfileButton profile chosen /> }).collect_view()}
        </div>
        <p>
            {move || t!(if plan.read().converted { "open-lab-converted" } else { "open-lab-as-is" })} " "
            <strong>{move || t!(if is_whole() { "open-lab-nothing-lost" } else { "open-lab-left-out" })}</strong>
        </p>
        {reasons}
        <div class="dialog-actions">
            <button class="button" hidden=is_whole data-download=LIST_NAME on:click=save_list>
                {live("open-lab-list")}
            </button>
            <button class="button primary" data-action="start-lab" on:click=start>{live("open-lab-start")}</button>
        </div>
    }
}

/// A button that makes `profile` the `chosen` one.
#[component]
fn ProfileButton(profile: Profile, chosen: RwSignal<Profile>) -> impl IntoView {
    let is_pressed = move || (chosen.get() == profile).to_string();
    let choose = move |_| chosen.set(profile);
    let text = move || if profile == Profile::Textbook { t!("open-lab-textbook") } else { format!("Redis {profile}") };
    view! { <button class="button" aria-pressed=is_pressed on:click=choose>{text}</button> }
}

/// Everything that is left out for one reason. There must be at least one item.
fn reason_callout(items: &[LeftOut]) -> impl IntoView + use<> {
    let why = name(items[0].why);
    let chip = |item: &LeftOut| {
        // Most data is in database 0, which is not worth saying.
        let db = item.db.filter(|&db| db > 0).map(|db| format!("db{db} "));
        view! { <li class="chip mono"><span class="muted">{db}</span>{item.name.clone()}</li> }
    };
    let unnamed = items.len().saturating_sub(MAX_NAMES);
    let more = (unnamed > 0).then(|| view! { <li class="small">{t!("open-lab-more", count = unnamed)}</li> });
    view! {
        <div class="callout tone-warning stack" data-left-out=why>
            <p class="reason">
                {t!(format!("why-{why}"))}
                <strong class="push">{units::count(items.len() as u64)}</strong>
            </p>
            <ul class="row left-out">{items.iter().take(MAX_NAMES).map(chip).collect_view()}{more}</ul>
        </div>
    }
}

/// The profile that is chosen at first: the default one if it reads these files' formats, or else the newest.
fn suggested_profile(unit: &[&File]) -> Profile {
    if reads_formats(Profile::default(), unit) {
        Profile::default()
    } else {
        Profile::iter().next_back().expect("there is at least one profile")
    }
}

/// Whether a profile reads the formats of `unit`, which is one file, or a manifest and its parts.
fn reads_formats(profile: Profile, unit: &[&File]) -> bool {
    let reads_layout = unit.len() == 1 || profile.has_multi_part_aof();
    let reads_versions = unit.iter().all(|file| file.report.outline.version <= profile.rdb_version());
    reads_layout && reads_versions
}

fn plan_for(current: CurrentFile, profile: Profile) -> Plan {
    profile.as_target(now_ms(), |target| handover::plan_from(&current.folder(), current.index(), target))
}

/// The Unix time, which decides which keys have expired.
fn now_ms() -> i64 {
    Date::now() as i64
}

/// Writes a line for each item: its reason, its database and its name, with tabs between them.
fn write_list(out: &mut impl Write, items: &[LeftOut]) -> io::Result<()> {
    for item in items {
        let db = item.db.map(|db| db.to_string()).unwrap_or_default();
        writeln!(out, "{}\t{db}\t{}", name(item.why), item.name)?;
    }
    Ok(())
}
