//! A lesson in the live lab: one step at a time, on a card above the console.

use leptos::{html, prelude::*};

use super::{
    contents::{label, standing},
    in_language, link, reading_text,
    run::Run,
};
use crate::{
    dialog::Dialog,
    header::HeaderControls,
    i18n::{live, t},
    lab::{Panel, Settings, Workbench, profile_name},
    reactive::{Memo, on_change},
    rich::Rich,
    route,
};
use durascope::course::{
    Course,
    lesson::{Goal, Words},
    place::Phase,
};

/// Tracked.
fn words(run: Run) -> &'static Words {
    in_language(&run.step().en, &run.step().zh)
}

/// The workbench, with the lesson's card on it.
#[component]
pub fn LessonPage(run: Run) -> impl IntoView {
    let lesson = run.lesson;
    let (session, is_free, settings) = (run.session, RwSignal::new(false), RwSignal::new(false));
    let focus = Signal::derive(move || {
        let names = run.step().focus.iter().filter(|_| !is_free.get());
        names.filter_map(|name| name.parse().ok()).collect::<Vec<Panel>>()
    });
    let profile = session.memo(|lab| lab.options.profile);
    let phase = Memo::new(move |_| run.phase.get());
    let discreet = Signal::derive(move || phase.get() == Phase::Ask && !lesson.is_puzzle && !is_free.get());
    let phase_name = move || <&str>::from(phase.get());
    let reached = Memo::new(move |_| run.attempt.read().goals_reached());

    let is_dead_end = Memo::new(move |_| run.attempt.read().is_dead_end);
    let place = move || match lesson.steps.len() {
        _ if run.is_last() && phase.get() == Phase::Explain => standing(lesson).into_any(),
        1 => ().into_any(),
        steps => t!("lesson-step", step = run.index.get() + 1, steps).into_any(),
    };

    // The button that moved the lesson on is gone by now, and the keyboard's place would go with it.
    let body = NodeRef::<html::Div>::new();
    let keep_place = move || {
        let Some(body) = body.try_get_untracked().flatten() else { return };
        if document().active_element().is_none_or(|active| active.tag_name() == "BODY") {
            _ = body.focus();
        }
        let phase = phase.get_untracked();
        let shows_end = phase == Phase::Act || (phase == Phase::Ask && run.hinted.get_untracked());
        body.set_scroll_top(if shows_end { body.scroll_height() } else { 0 });
    };
    let moves = move || _ = (phase.get(), reached.get(), run.hinted.get(), is_dead_end.get());
    on_change(moves, move || request_animation_frame(keep_place));
    let start_over = move |_| {
        is_free.set(false);
        run.start_over();
    };

    view! {
        <HeaderControls>
            <span class="chip tone-accent">{move || profile_name(profile.get())}</span>
            <button class="button" on:click=move |_| settings.set(true)>{live("settings-title")}</button>
            <button class="button" aria-pressed=move || is_free.get().to_string() on:click=move |_| is_free.update(|free| *free = !*free)>
                {live("lesson-free")}
            </button>
            <button class="button" on:click=start_over>{live("lesson-restart")}</button>
        </HeaderControls>
        <Workbench session focus discreet>
            <section class="card lesson" class:puzzle=lesson.is_puzzle data-phase=phase_name data-step=move || run.index.get() + 1>
                <header>
                    <p class="eyebrow row">
                        <span>{move || label(lesson)}</span>
                        <span class="push">{place}</span>
                    </p>
                    <h1>{move || &in_language(&lesson.en, &lesson.zh).title[..]}</h1>
                </header>
                <div class="lesson-body" node_ref=body tabindex="0" role="group" aria-label=live("lesson-body") hidden=is_free>
                    {move || match phase.get() {
                        Phase::Ask => question(run).into_any(),
                        Phase::Act => goals(run, reached).into_any(),
                        Phase::Explain => explanation(run).into_any(),
                    }}
                    <Show when=move || run.hinted.get() && phase.get() != Phase::Explain>
                        <p class="callout" role="status"><Rich text=move || words(run).hint.clone() /></p>
                    </Show>
                </div>
                <footer class="row">
                    {move || match phase.get() {
                        _ if is_free.get() => view! {
                            <button class="button small" on:click=move |_| is_free.set(false)>{live("lesson-resume")}</button>
                        }.into_any(),
                        Phase::Explain => ways_on(run).into_any(),
                        Phase::Ask | Phase::Act => help(run).into_any(),
                    }}
                </footer>
            </section>
        </Workbench>
        <Dialog open=settings title=live("settings-title") wide=true><Settings session /></Dialog>
    }
}

fn paragraphs(text: impl Fn() -> String + Send + Sync + 'static) -> impl IntoView {
    move || text().split("\n\n").map(|text| view! { <p><Rich text=text.to_owned() /></p> }).collect_view()
}

fn choice_text(run: Run, choice: usize) -> String {
    words(run).choices.get(choice - 1).cloned().unwrap_or_default()
}

fn question(run: Run) -> impl IntoView {
    let choice = move |choice: usize| {
        let ruled_out = move || run.chosen.read().contains(&choice);
        view! {
            <button class="choice" data-choice=choice aria-disabled=move || ruled_out().to_string() on:click=move |_| run.choose(choice)>
                <span><Rich text=move || choice_text(run, choice) /></span>
            </button>
        }
    };
    view! {
        {paragraphs(move || words(run).text.clone())}
        <p class="question" id="question">
            <span class="toned tone-accent">{move || t!(if run.lesson.is_puzzle { "lesson-diagnose" } else { "lesson-predict" })}</span>
            " "
            {move || &words(run).question[..]}
        </p>
        <div class="choices" role="group" aria-labelledby="question">
            {move || (1..=run.step().en.choices.len()).map(choice).collect_view()}
        </div>
        <Show when=move || !run.chosen.read().is_empty()>
            <p class="toned tone-danger" role="status">{live("lesson-look-again")}</p>
        </Show>
    }
}

fn goals(run: Run, reached: Memo<usize>) -> impl IntoView {
    let goal = move |(index, goal): (usize, &'static Goal)| {
        let state = move || match index.cmp(&reached.get()) {
            std::cmp::Ordering::Less => "done",
            std::cmp::Ordering::Equal => "current",
            std::cmp::Ordering::Greater => "later",
        };
        let is_offered = move || state() == "current" && !(goal.secret || run.lesson.is_puzzle || run.is_shown());
        view! {
            <li data-goal=state>
                <span class="visually-hidden">{move || t!(format!("goal-{}", state()))}</span>
                <Rich text=move || words(run).goals.get(index).cloned().unwrap_or_default() />
                <Show when=is_offered>
                    <div class="commands">{goal.run.iter().map(|lines| command(run, lines)).collect_view()}</div>
                </Show>
            </li>
        }
    };
    let answer = move || {
        let choice = choice_text(run, *run.chosen.read().last().filter(|_| !run.is_shown())?);
        let text = t!(if run.lesson.is_puzzle { "lesson-diagnosed" } else { "lesson-predicted" }, choice);
        Some(view! { <p class="muted"><Rich text /></p> })
    };
    view! {
        {paragraphs(move || words(run).text.clone())}
        {answer}
        <ol class="goals" aria-live="polite">{move || run.step().goals.iter().enumerate().map(goal).collect_view()}</ol>
        <Show when=move || run.attempt.read().is_dead_end>
            <p class="callout tone-danger" role="alert">{move || t!(if run.lesson.is_puzzle { "lesson-data-gone" } else { "lesson-dead-end" })}</p>
        </Show>
    }
}

fn command(run: Run, lines: &'static str) -> impl IntoView {
    let is_used = RwSignal::new(false);
    let submit = move |_| {
        is_used.set(true);
        run.session.submit(lines);
    };
    view! { <button class="command mono" class:used=is_used on:click=submit>{lines}</button> }
}

fn explanation(run: Run) -> impl IntoView {
    let verdict = move || {
        let (answer, chosen) = (run.step().answer, run.chosen.read().last().copied());
        let (key, tone) = match chosen {
            _ if run.lesson.is_puzzle && !run.is_shown() => ("lesson-saved", "tone-success"),
            Some(chosen) if chosen == answer => ("lesson-right", "tone-success"),
            Some(_) => ("lesson-wrong", "tone-warning"),
            None => ("lesson-answer", "tone-accent"),
        };
        view! { <p class=format!("verdict toned {tone}") role="status"><Rich text=t!(key, choice = choice_text(run, answer)) /></p> }
    };
    let filled = move || {
        let fill =
            |text: String, (placeholder, reading): &(String, _)| text.replace(placeholder, &reading_text(reading));
        run.attempt.read().readings.iter().fold(words(run).explain.clone(), fill)
    };
    let today = move || {
        let text = t!("lesson-today", note = words(run).today.as_ref()?);
        Some(view! { <p class="callout today"><Rich text /></p> })
    };
    view! {
        {verdict}
        {paragraphs(filled)}
        {today}
        <Show when=move || run.is_last() && run.lesson.compare>
            <a href=route::COMPARE>{live("lesson-compare")}</a>
        </Show>
        <Show when=move || run.is_last() && run.shown.read().contains(&true)>
            <p class="muted">{live("lesson-only-shown")}</p>
        </Show>
    }
}

fn help(run: Run) -> impl IntoView {
    view! {
        <button class="button small" aria-pressed=move || run.hinted.get().to_string() on:click=move |_| run.hinted.update(|hinted| *hinted = !*hinted)>
            {live("lesson-hint")}
        </button>
        <button class="button small" on:click=move |_| run.show()>{live("lesson-show")}</button>
        <button class="button small quiet push" on:click=move |_| run.reset()>{live("lesson-reset")}</button>
    }
}

fn ways_on(run: Run) -> impl IntoView {
    let onward = move || {
        if !run.is_last() {
            return view! { <button class="button primary push" data-next on:click=move |_| run.next()>{t!("lesson-next-step")}</button> }.into_any();
        }
        let (href, text) = match Course::built_in().after(&run.lesson.id) {
            Some(next) => (link(&next.id), t!("lesson-next", label = label(next))),
            None => (route::LESSONS.to_owned(), t!("lesson-all")),
        };
        view! { <a class="button primary push" data-next href=href>{text}</a> }.into_any()
    };
    view! {
        <button class="button small" on:click=move |_| run.reset()>{move || t!(if run.is_shown() { "lesson-try" } else { "lesson-again" })}</button>
        {onward}
    }
}
