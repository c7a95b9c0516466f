//! Configurations side by side. The address says what is compared, so every comparison has a link.
//!
//! The library plays one workload on each configuration, crashes it and measures it. The [`runner`] has it do so in
//! slices whenever the address changes, and the [`figures`] draw what it measured. The [`editor`] only makes a new
//! address. No results are kept, since running a comparison again gives the same ones.

mod bars;
mod comparison;
mod editor;
mod figures;
mod plot;
mod run_marks;
mod runner;
mod scale;
mod summary;

use leptos::prelude::*;

use super::{
    handover::Handover,
    i18n::{live, lookup, t},
    rich::Rich,
    route,
};
use comparison::{Comparison, preset_link};
use durascope::internal::{
    compare::{
        form::{Form, Group},
        preset::{PRESETS, Preset},
    },
    conf_lines,
};
use run_marks::{badge, swatch, with_run_class};
use runner::{Runner, Status};
use scale::Unit;

/// The page at `#/compare`.
#[component]
pub fn ComparePage() -> impl IntoView {
    let comparison = Memo::new(|_| Comparison::from_address());
    let runner = Runner::new();
    let is_editing = RwSignal::new(false);
    Effect::new(move || runner.start(comparison.get()));

    let edit = move |_| is_editing.set(true);
    let tabs = PRESETS.iter().map(|preset| view! { <PresetTab preset comparison /> });
    let results = move || match runner.status() {
        Status::Done(results) => figures::all(&results),
        status => waiting_card(status, runner, comparison),
    };

    view! {
        <div class="page stack compare">
            <header class="compare-head">
                <h1>{live("nav-compare")}</h1>
                <p class="muted">{live("compare-lead")}</p>
            </header>
            <nav class="tabs" aria-label=live("compare-presets")>{tabs.collect_view()}</nav>
            {link_warning}
            <div class="compare-about">
                {move || introduction(&comparison.read())}
                <button class="button" on:click=edit>{live("compare-edit")}</button>
            </div>
            {move || run_cards(&comparison.read(), runner)}
            {results}
            <editor::Editor open=is_editing comparison />
        </div>
    }
}

/// A link to a preset, which is marked while the comparison starts from it.
#[component]
fn PresetTab(preset: &'static Preset, comparison: Memo<Comparison>) -> impl IntoView {
    let current = move || (comparison.read().preset.id == preset.id).then_some("page");
    view! {
        <a href=preset_link(preset) aria-current=current>{move || t!(format!("compare-preset-{}", preset.id))}</a>
    }
}

/// A warning, if the address names a version or a preset that does not exist, or is of an earlier version. Tracked.
fn link_warning() -> Option<AnyView> {
    let unknown_name = route::param("preset").filter(|id| Preset::find(id).is_none());
    let text = match (Preset::of_link(route::param), unknown_name) {
        (Err(version), _) => t!("compare-no-version", version).into_any(),
        (Ok(_), Some(name)) => t!("compare-no-preset", name).into_any(),
        (Ok(preset), None) if preset.is_superseded() => {
            let link = preset_link(Preset::find(preset.id)?);
            view! { <span>{t!("compare-superseded")} " " <a href=link>{t!("compare-superseded.link")}</a></span> }
                .into_any()
        }
        (Ok(_), None) => return None,
    };
    Some(view! { <p class="callout tone-warning">{text}</p> }.into_any())
}

/// The message `key`, drawn with its markup.
fn rich_message(key: String) -> AnyView {
    view! { <Rich text=move || t!(key) /> }.into_any()
}

/// What the comparison is meant to show, and its workload if the form is valid.
fn introduction(comparison: &Comparison) -> AnyView {
    let Comparison { preset, form } = comparison;
    let workload = form.check().is_ok().then(|| describe_workload(form));
    // The preset's words may not be true of other settings.
    let text = if *form == preset.form() {
        rich_message(about_key(preset))
    } else {
        view! { {t!("compare-edited")} " " <a href=preset_link(preset)>{t!("compare-reset")}</a> }.into_any()
    };
    view! { <div><p class="compare-text">{text}</p><p class="muted small">{workload}</p></div> }.into_any()
}

/// A preset that has been reworked keeps words of its own for the links that start from its first version.
fn about_key(preset: &Preset) -> String {
    let first_version = format!("compare-preset-{}.version-1", preset.id);
    if preset.is_superseded() && lookup(&first_version, &[]).is_some() {
        return first_version;
    }
    format!("compare-preset-{}.about", preset.id)
}

fn describe_workload(form: &Form) -> String {
    let workload = form.workload();
    // Fluent has no booleans.
    let in_any_run = |holds: fn(&Group) -> bool| if form.configurations().iter().any(holds) { "yes" } else { "no" };
    t!(
        "compare-workload",
        keys = workload.number("keys"),
        size = Unit::Bytes.show(workload.number("size")),
        rate = workload.number("rate"),
        spread = workload.number("spread"),
        child = scale::seconds(workload.duration("child")),
        process = workload.number("process"),
        touches = in_any_run(|run| run.heeds("touch")),
        fails = in_any_run(|run| run.is_on("fsync-errors")),
        fault_at = scale::seconds(workload.duration("fault-at")),
        crash = workload.get("crash"),
        grace = scale::seconds(workload.duration("grace")),
        at = scale::seconds(workload.duration("at")),
    )
}

/// A card for each run, if the form is valid.
fn run_cards(comparison: &Comparison, runner: Runner) -> Option<AnyView> {
    if comparison.form.check().is_err() {
        return None;
    }
    let runs = 0..comparison.form.configurations().len();
    let cards = runs.map(|run| run_card(comparison, run, runner)).collect_view();
    Some(view! { <ul class="compare-runs">{cards}</ul> }.into_any())
}

/// A run's name, its Redis, the settings that set it apart, and a button that opens its scenario in the lab.
fn run_card(comparison: &Comparison, run: usize, runner: Runner) -> impl IntoView + use<> {
    let form = &comparison.form;
    let handover = expect_context::<Handover>();
    let own_form = form.clone();
    let open_in_lab = move |_| {
        let gives_up = matches!(runner.status(), Status::Done(results) if results.outcomes[run].has_given_up);
        handover.open_scenario(own_form.scenario(run, gives_up));
    };
    // No Redis has incremental snapshots, so a run with them is marked as our own idea.
    let is_what_if = form.configurations()[run].is_on("incremental");
    let caveat = is_what_if.then(|| t!("compare-open-what-if"));
    // These two have chips of their own.
    let distinctions =
        form.distinctions(run).into_iter().filter(|(name, _)| !["profile", "incremental"].contains(name));
    let settings = distinctions
        .flat_map(|(name, text)| conf_lines(name, text))
        .map(|line| view! { <code class="chip">{line}</code> })
        .collect_view();
    view! {
        <li class=with_run_class(run, "card compare-run")>
            <div class="row">
                {badge(run)}
                <strong>{comparison.run_name(run)}</strong>
                {swatch(run)}
                <button class="button small quiet push" title=caveat on:click=open_in_lab>{t!("compare-open")}</button>
            </div>
            <div class="row">
                <span class="chip" data-profile>{comparison.profile_name(run)}</span>
                {is_what_if.then(|| view! { <span class="chip tone-warning">{t!("compare-what-if")}</span> })}
                {settings}
            </div>
        </li>
    }
}

/// What stands in place of the figures: the progress, or why there is none, and a button to cancel or run again.
fn waiting_card(status: Status, runner: Runner, comparison: Memo<Comparison>) -> AnyView {
    let is_running = matches!(status, Status::Running);
    let can_run = !matches!(status, Status::Invalid(_));
    let role = if matches!(status, Status::Invalid(_) | Status::Failed(_)) { "alert" } else { "status" };
    let text = match status {
        Status::Invalid(problem) => editor::explain(&problem),
        Status::Failed(cause) => t!("compare-failed", cause),
        Status::Cancelled => t!("compare-cancelled"),
        Status::Running | Status::Done(_) => t!("compare-running"),
    };
    let cancel_or_run = move |_| {
        if is_running {
            runner.cancel();
        } else {
            runner.start(comparison.get());
        }
    };
    view! {
        <div class="card compare-waiting">
            <p role=role>{text.clone()}</p>
            <progress hidden=!is_running aria-label=text max="1" value=move || runner.progress()></progress>
            <button class="button" hidden=!can_run on:click=cancel_or_run>
                {t!(if is_running { "compare-cancel" } else { "compare-run" })}
            </button>
        </div>
    }
    .into_any()
}
