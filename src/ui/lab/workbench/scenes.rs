//! Draws what is on the stage: the whole machine, an embed's figures, or one figure under its tabs.

use leptos::{context::Provider, html, prelude::*};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use super::{
    panel::{Framed, Panel},
    process::{Conditions, ProcessHead},
    stage::{Scene, Stage, tiled_subjects},
    subject::Subject,
};
use crate::{
    figure::{OnStage, SaveButtons},
    i18n::{live, t},
    lab::{
        Session,
        figures::{Part, WritePathFigure, empty_corner},
    },
};
use durascope::{
    Lab,
    internal::trail::{Fact, Trails},
};

/// The stage. Only what is on it is drawn.
#[component]
pub fn StageView(stage: Stage, node: NodeRef<html::Div>) -> impl IntoView {
    let scene = Memo::new(move |_| stage.scene());
    let has_bar = Memo::new(move |_| {
        let is_only_subject = stage.is_guided() && stage.subjects().len() == 1;
        matches!(scene.get(), Scene::One(_)) && !is_only_subject
    });
    let draw = move |scene: Scene| match scene {
        Scene::Overview => view! { <Overview stage /> }.into_any(),
        Scene::Tiles(columns) => view! { <Tiles stage columns /> }.into_any(),
        Scene::Pair(first, second) => view! { <Pair stage first second /> }.into_any(),
        Scene::One(subject) => view! {
            <Provider value=OnStage(stage.figure)>{subject.card(stage.shown, empty_corner())}</Provider>
        }
        .into_any(),
    };
    view! {
        <div class="stage" node_ref=node>
            <Show when=move || has_bar.get()><StageBar stage /></Show>
            <Show when=move || scene.get() != Scene::Overview><Conditions /></Show>
            // Keyed, so that no element of one scene is used again for another.
            <For each=move || [scene.get()] key=|scene| *scene children=draw />
        </div>
    }
}

/// The button that gives `subject` the whole stage.
#[component]
pub fn Enlarge(subject: Subject) -> impl IntoView {
    let stage = expect_context::<Stage>();
    let name: &str = subject.into();
    let label = move || t!("stage-present", subject = t!(format!("subject-{name}.whole")));
    let present = move |_| {
        stage.turn_to(subject);
        focus_soon(format!("[data-subject={name}]"));
    };
    view! { <button class="button quiet icon enlarge" data-present=name title=label aria-label=label on:click=present /> }
}

/// Moves the keyboard's focus to an element that is about to be drawn, as the one that has it is about to go.
fn focus_soon(selector: String) {
    request_animation_frame(move || {
        if let Ok(Some(element)) = document().query_selector(&selector) {
            _ = element.unchecked_into::<HtmlElement>().focus();
        }
    });
}

/// Goes back to the whole machine, and to the button that led away from it.
pub fn close_stage(stage: Stage) {
    if let Some(subject) = untrack(|| stage.subject()) {
        focus_soon(format!("[data-present={}]", <&str>::from(subject)));
    }
    stage.close();
}

/// A subject's figure on a card, with the button that enlarges it.
fn small_card(stage: Stage, subject: Subject) -> AnyView {
    subject.card(stage.shown, Box::new(move || view! { <Enlarge subject /> }.into_any()))
}

/// Whether a rewrite is under way, or its swap is the latest news. A workload brings one after another, and making room
/// for each would only flicker.
fn is_rewrite_in_the_news(lab: &Lab) -> bool {
    let has_just_swapped = lab.trails().and_then(Trails::latest).is_some_and(|step| step.fact == Fact::Swapped);
    (lab.rewrite().is_rewriting || has_just_swapped) && lab.conditions().workload_rate.is_none()
}

/// The machine from top to bottom, as a write travels, and the bytes beside it. A rewrite has too many parts for its
/// small card, so it moves in above the bytes.
#[component]
fn Overview(stage: Stage) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_running = session.memo(Lab::is_running);
    let is_rewriting = session.memo(is_rewrite_in_the_news);
    let rewrite_card = move || small_card(stage, Subject::Rewrite);
    view! {
        <div class="overview" class:rewriting=is_rewriting>
            <div class="well process" class:stopped=move || !is_running.get()>
                <ProcessHead />
                {small_card(stage, Subject::Memory)}
                <div class="process-row">
                    <Framed panel=Panel::AofBuf class="card">
                        <WritePathFigure part=Part::AofBuf><Enlarge subject=Subject::Write /></WritePathFigure>
                    </Framed>
                    <Show when=move || !is_rewriting.get()>{rewrite_card()}</Show>
                    {small_card(stage, Subject::Timers)}
                </div>
            </div>
            <Framed panel=Panel::Disk class="storage-bands">
                <WritePathFigure part=Part::Storage children=empty_corner() />
            </Framed>
            <div class="beside">
                <Show when=move || is_rewriting.get()>{rewrite_card()}</Show>
                {small_card(stage, Subject::Files)}
            </div>
        </div>
    }
}

/// The figures that an embed has asked for, side by side.
#[component]
fn Tiles(stage: Stage, columns: usize) -> impl IntoView {
    let cards = tiled_subjects(stage.shown).into_iter().map(|subject| small_card(stage, subject));
    view! { <div class="tiles" style=format!("--columns: {columns}")>{cards.collect_view()}</div> }
}

/// A lesson's two figures: side by side, unless one of them is long and low.
#[component]
fn Pair(stage: Stage, first: Subject, second: Subject) -> impl IntoView {
    let is_stacked = [first, second].iter().any(|subject| matches!(subject, Subject::Timeline | Subject::Loop));
    view! { <div class="pair" class:stacked=is_stacked>{small_card(stage, first)}{small_card(stage, second)}</div> }
}

/// A tab for each subject, and what can be done with the figure that is shown.
#[component]
fn StageBar(stage: Stage) -> impl IntoView {
    let tab = move |subject: Subject| {
        let name: &str = subject.into();
        let is_shown = move || stage.subject() == Some(subject);
        let has_unseen_action = move || stage.action.get() == subject && !is_shown();
        view! {
            <button
                data-subject=name
                class:has-action=has_unseen_action
                aria-pressed=move || is_shown().to_string()
                on:click=move |_| stage.turn_to(subject)
            >
                {move || t!(format!("subject-{name}"))}
            </button>
        }
    };
    view! {
        <div class="stage-bar">
            <div class="tabs stage-tabs" role="group" aria-label=live("subjects-label")>
                {move || stage.subjects().into_iter().map(tab).collect_view()}
            </div>
            <span class="keys-hint muted small">{live("stage-keys")}</span>
            {move || stage.figure.get().map(|figure| view! { <SaveButtons figure /> })}
            <Show when=move || stage.whole.read().is_some()>
                <button class="button small" data-action="close-stage" on:click=move |_| close_stage(stage)>
                    {move || if stage.is_guided() { t!("lesson-both-figures") } else { t!("stage-close") }}
                </button>
            </Show>
        </div>
    }
}
