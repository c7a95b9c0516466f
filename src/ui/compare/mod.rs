//! Configurations side by side. The address says what is compared, so every comparison has a link.

mod bars;
mod editor;
mod plot;
mod runner;
mod scale;
mod summary;

use std::sync::Arc;

use leptos::prelude::*;
use strum::VariantArray;

use super::{
    handover::Handover,
    i18n::{live, t},
    reactive::{Memo, effect},
    rich::Rich,
    route,
};
use durascope::internal::compare::{
    form::{Form, SLOTS},
    preset::{PRESETS, Preset},
    record::Plot,
    run::Outcome,
};
use runner::{Runner, Status};
use scale::Unit;

#[derive(Clone, PartialEq)]
struct Comparison {
    preset: &'static Preset,
    form: Form,
}

impl Comparison {
    fn from_address() -> Comparison {
        let preset = route::param("preset").and_then(|id| Preset::find(&id)).unwrap_or(&PRESETS[0]);
        Comparison { preset, form: preset.form().edited(route::param) }
    }

    fn link(&self) -> String {
        let changes = self.form.changes(self.preset.form());
        let pair = |(name, text): &(String, String)| format!("&{name}={}", js_sys::encode_uri_component(text));
        preset_link(self.preset) + &changes.iter().map(pair).collect::<String>()
    }

    fn name(&self, run: usize) -> String {
        match self.preset.name_of(&self.form.configurations()[run]) {
            Some(name) => t!(format!("compare-run-{name}")),
            None => t!("compare-configuration", letter = letter(run)),
        }
    }
}

struct Results {
    comparison: Comparison,
    outcomes: Vec<Outcome>,
}

fn preset_link(preset: &Preset) -> String {
    format!("{}?preset={}", route::COMPARE, preset.id)
}

fn letter(run: usize) -> String {
    SLOTS[run].to_ascii_uppercase()
}

/// Gives its colour and its dashes to what stands for a run.
fn class_of(run: usize, class: &str) -> String {
    format!("{class} run-{}", SLOTS[run])
}

fn badge(run: usize) -> AnyView {
    view! { <b class=class_of(run, "run-badge")>{letter(run)}</b> }.into_any()
}

/// A piece of the run's line.
fn swatch(run: usize) -> AnyView {
    view! { <svg class=class_of(run, "run-swatch") aria-hidden="true"><path class="run-line" d="M1 5H27" /></svg> }
        .into_any()
}

fn rich(key: String) -> AnyView {
    view! { <Rich text=move || t!(key) /> }.into_any()
}

#[component]
pub fn ComparePage() -> impl IntoView {
    let comparison = Memo::new(|_| Comparison::from_address());
    let (runner, editing) = (Runner::new(), RwSignal::new(false));
    effect(move || runner.start(comparison.get()));
    let unknown = || route::param("preset").filter(|id| Preset::find(id).is_none());
    let tab = move |preset: &'static Preset| {
        view! {
            <a href=preset_link(preset) aria-current=move || (comparison.read().preset == preset).then_some("page")>
                {move || t!(format!("compare-preset-{}", preset.id))}
            </a>
        }
    };

    view! {
        <div class="page stack compare">
            <header class="compare-head">
                <h1>{live("nav-compare")}</h1>
                <p class="muted">{live("compare-lead")}</p>
            </header>
            <nav class="tabs" aria-label=live("compare-presets")>{PRESETS.iter().map(tab).collect_view()}</nav>
            {move || unknown().map(|name| view! { <p class="callout tone-warning">{t!("compare-no-preset", name)}</p> })}
            <div class="compare-about">
                {move || about(&comparison.read())}
                <button class="button" on:click=move |_| editing.set(true)>{live("compare-edit")}</button>
            </div>
            {move || run_cards(&comparison.read())}
            {move || match runner.status.get() {
                Status::Done(results) => figures(&results),
                status => waiting(status, runner, comparison),
            }}
            <editor::Editor open=editing comparison />
        </div>
    }
}

fn about(Comparison { preset, form }: &Comparison) -> AnyView {
    let work = form.workload();
    let workload = form.check().is_ok().then(|| {
        t!(
            "compare-workload",
            keys = work.number("keys"),
            size = Unit::Bytes.show(work.number("size")),
            rate = work.number("rate"),
            spread = work.number("spread"),
            child = scale::seconds(work.duration("child")),
            process = work.number("process"),
            crash = work.get("crash"),
            at = scale::seconds(work.duration("at")),
        )
    });
    // The preset's words may not be true of other settings.
    let text = match *form == preset.form() {
        true => rich(format!("compare-preset-{}.about", preset.id)),
        false => view! { {t!("compare-edited")} " " <a href=preset_link(preset)>{t!("compare-reset")}</a> }.into_any(),
    };
    view! { <div><p class="compare-text">{text}</p><p class="muted small">{workload}</p></div> }.into_any()
}

fn run_cards(comparison: &Comparison) -> Option<AnyView> {
    let (form, handover) = (&comparison.form, expect_context::<Handover>());
    form.check().ok()?;
    let card = |run: usize| {
        let (scenario, is_what_if) = (form.scenario(run), form.configurations()[run].is_on("incremental"));
        let setting = |(name, text): (&str, &str)| {
            let text = if text.is_empty() { "\"\"" } else { text };
            view! { <code class="chip">{format!("{name} {text}")}</code> }
        };
        view! {
            <li class=class_of(run, "card compare-run")>
                <div class="row">
                    {badge(run)}
                    <strong>{comparison.name(run)}</strong>
                    {swatch(run)}
                    <button
                        class="button small quiet push"
                        title=is_what_if.then(|| t!("compare-open-what-if"))
                        on:click=move |_| handover.open_scenario(scenario.clone())
                    >
                        {t!("compare-open")}
                    </button>
                </div>
                <div class="row">
                    {is_what_if.then(|| view! { <span class="chip tone-warning">{t!("compare-what-if")}</span> })}
                    {form.distinctions(run).into_iter().map(setting).collect_view()}
                </div>
            </li>
        }
    };
    Some(view! { <ul class="compare-runs">{(0..form.configurations().len()).map(card).collect_view()}</ul> }.into_any())
}

fn waiting(status: Status, runner: Runner, comparison: Memo<Comparison>) -> AnyView {
    let (is_running, can_run) = (matches!(status, Status::Running), !matches!(status, Status::Invalid(_)));
    let (role, text) = match status {
        Status::Invalid(problem) => ("alert", editor::explain(&problem)),
        Status::Failed(cause) => ("alert", t!("compare-failed", cause)),
        Status::Cancelled => ("status", t!("compare-cancelled")),
        _ => ("status", t!("compare-running")),
    };
    let toggle = move |_| if is_running { runner.cancel() } else { runner.start(comparison.get()) };
    view! {
        <div class="card compare-waiting">
            <p role=role>{text.clone()}</p>
            <progress hidden=!is_running aria-label=text max="1" value=runner.progress></progress>
            <button class="button" hidden=!can_run on:click=toggle>
                {t!(if is_running { "compare-cancel" } else { "compare-run" })}
            </button>
        </div>
    }
    .into_any()
}

fn figures(results: &Arc<Results>) -> AnyView {
    // One cursor for all plots, so that a spike in one can be read against the others.
    let cursor = RwSignal::new(None);
    let focus = results.comparison.preset.focus;
    let figure = |plot: Plot| {
        let name: &str = plot.into();
        let body =
            if plot == Plot::Recovery { bars::recovery(results) } else { plot::over_time(results, plot, cursor) };
        let is_modelled = Unit::of(plot) == Unit::Time;
        view! {
            <section class="card compare-figure" class:focus=focus.contains(&plot) data-plot=name>
                <div class="card-head">
                    <h2>{t!(format!("compare-plot-{name}"))}</h2>
                    {is_modelled.then(|| view! { <span class="chip">{t!("compare-modelled")}</span> })}
                </div>
                <p class="muted small">{rich(format!("compare-plot-{name}.about"))}</p>
                {body}
            </section>
        }
    };
    let others = Plot::VARIANTS.iter().copied().filter(|plot| !focus.contains(plot));
    let note = |name| view! { <li>{rich(format!("compare-notes.{name}"))}</li> };
    view! {
        <div class="compare-figures">
            {focus.into_iter().map(figure).collect::<Vec<_>>()}
            {bars::trade(results)}
            {summary::table(results)}
            {others.map(figure).collect::<Vec<_>>()}
            <section class="card compare-notes">
                <h2>{t!("compare-notes")}</h2>
                <ul>{["reading", "marks", "counted", "modelled"].into_iter().map(note).collect_view()}</ul>
            </section>
        </div>
    }
    .into_any()
}
