//! The card above the console: a scenario's comments, with a button to watch it play, or else a welcome.
//!
//! It shows one comment at a time. A lab opens on its first, which is about the whole scenario. Once the lab has been
//! anywhere else, the card has the comment that the lab has come to.

use leptos::prelude::*;

use super::{arrival::Arrival, keeper::Keeper, replay::opening_length};
use crate::{
    i18n::{live, t},
    rich::Rich,
    route,
};

/// What goes above the console, or above the figures of an embed that has none.
#[component]
pub fn Caption(
    keeper: Keeper,
    /// Whether it needs a Pause button of its own, as it does in an embed without the controls.
    #[prop(optional)]
    has_pause: bool,
) -> impl IntoView {
    let session = keeper.session;
    keeper.wake_on_action();
    let has_comments = session.console_memo(|lab| !lab.comments().is_empty());
    let has_card = Memo::new(move |_| has_comments.get() || keeper.arrival.get() != Arrival::Own);
    // Once the visitor has typed a line, its trail needs the room.
    let is_untouched =
        session.memo(|lab| lab.history().is_some_and(|history| history.actions().len() == opening_length(lab)));
    move || {
        // Another lab opens on its own first comment.
        session.replaced.track();
        if has_card.get() {
            Some(view! { <ScenarioCard keeper has_pause /> }.into_any())
        } else {
            (keeper.stores && is_untouched.get()).then(|| Welcome().into_any())
        }
    }
}

/// Says what to do first.
#[component]
fn Welcome() -> impl IntoView {
    view! {
        <div class="card welcome">
            <h2>{live("welcome-title")}</h2>
            <p class="small"><Rich text=live("welcome-text") /></p>
            <a class="small" href=route::story>{live("welcome-story")}</a>
        </div>
    }
}

/// The current comment, under the first if it is another, and the buttons.
#[component]
fn ScenarioCard(keeper: Keeper, has_pause: bool) -> impl IntoView {
    let session = keeper.session;
    let is_showing = session.console_memo(move |_| session.showing().is_some());
    let told = session.comments_told_memo();
    let told_at_opening = session.comments_told();
    let has_moved =
        Memo::new(move |had_moved| had_moved == Some(&true) || is_showing.get() || told.get() != told_at_opening);
    let index = Memo::new(move |_| if has_moved.get() { told.get().saturating_sub(1) } else { 0 });
    let count = session.console_memo(|lab| lab.comments().len());
    let first = session.console_memo(|lab| Some(lab.comments().first()?.text.clone()));
    let current = session.console_memo(move |lab| Some(lab.comments().get(index.get())?.text.clone()));

    let subject = move || {
        let text = first.get().filter(|_| index.get() > 0)?;
        Some(view! { <p class="caption-subject small muted" title=text.clone()>{text.clone()}</p> })
    };
    // A new element for each comment, so that it is seen to arrive and is scrolled to its top.
    let texts = move || [current.get().map_or_else(|| t!("caption-shared"), |text| text.to_string())];
    let paragraph = |text: String| view! { <p tabindex="0">{text}</p> };
    let place = move || {
        let total = count.get();
        (has_moved.get() && total > 1).then(|| t!("caption-place", number = index.get() + 1, total))
    };
    view! {
        <section class="card caption" class:showing=is_showing aria-label=live("caption-label")>
            {subject}
            <div class="caption-text" aria-live="polite"><For each=texts key=String::clone children=paragraph /></div>
            <div class="caption-actions">
                <WatchButton keeper is_showing />
                <Show when=move || has_pause && is_showing.get()>
                    <button class="button small" on:click=move |_| session.toggle_playing()>
                        {move || if session.playing.get() { t!("control-pause") } else { t!("control-play") }}
                    </button>
                </Show>
                <Show when=move || !is_showing.get()><SharedStepButton keeper /></Show>
                <span class="caption-place small muted">{place}</span>
            </div>
        </section>
    }
}

/// Plays the scenario from its start, or skips the rest of it. It is one button, so that it keeps the focus.
#[component]
fn WatchButton(keeper: Keeper, is_showing: Memo<bool>) -> impl IntoView {
    let session = keeper.session;
    let press = move |_| {
        if is_showing.get_untracked() {
            session.skip_to_end();
        } else {
            keeper.finish_lines();
            session.watch_from_start(untrack(|| keeper.shared_step()));
        }
    };
    let label = move || if is_showing.get() { t!("caption-skip") } else { t!("caption-watch") };
    let short_label = move || if is_showing.get() { t!("caption-skip.short") } else { t!("caption-watch.short") };
    view! {
        <button class="button small" class:primary=move || !is_showing.get() data-action="watch" on:click=press>
            <span class="in-full">{label}</span>
            <span class="in-short">{short_label}</span>
        </button>
    }
}

/// In a lab that opened held: lets it go on, or takes it back to that step.
#[component]
fn SharedStepButton(keeper: Keeper) -> impl IntoView {
    let step = Memo::new(move |_| keeper.shared_step());
    let is_held = Memo::new(move |_| keeper.is_held());
    let press = move |_| match step.get_untracked() {
        Some(step) if !is_held.get_untracked() => keeper.session.seek(step),
        _ => keeper.session.toggle_playing(),
    };
    let label = move || if is_held.get() { t!("caption-go-on") } else { t!("caption-back") };
    let short_label = move || if is_held.get() { t!("caption-go-on.short") } else { t!("caption-back.short") };
    view! {
        <Show when=move || step.get().is_some()>
            <button class="button small" class:held=is_held data-action="shared-step" on:click=press>
                <span class="in-full">{label}</span>
                <span class="in-short">{short_label}</span>
            </button>
        </Show>
    }
}
