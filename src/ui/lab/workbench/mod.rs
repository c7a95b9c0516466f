//! The whole lab on one screen, and the timer that keeps it moving.
//!
//! The console is on the left, the [`stage`] beside it, and the controls below. On a phone they are stacked. Every panel
//! finds the [`Session`] in its context.

mod clicker;
mod panel;
mod process;
mod scenes;
mod stage;
mod subject;

use gloo_timers::callback::Interval;
use leptos::{context::Provider, html, prelude::*};

use self::{
    panel::{Focus, Shown},
    scenes::StageView,
};
pub use self::{
    panel::{Framed, Panel},
    scenes::Enlarge,
    stage::Stage,
    subject::Subject,
};
use super::{
    Session, chips::Places, console::Console, controls::Controls, inspector::Files, status::Narration, throttled::Pulse,
};
use crate::{
    measure::{size_of_element, size_of_window},
    pacer::real_ms,
};
use durascope::Lab;

/// How often the lab is moved on, in real time.
const TURN_MS: u32 = 25;

/// All the panels of a lab. The lab moves for as long as they are on screen.
#[component]
pub fn Workbench(
    session: Session,
    /// Panels to draw the eye to.
    #[prop(optional, into)]
    focus: Signal<Vec<Panel>>,
    /// The only figures to show, as a lesson chooses them. With none, it has them all.
    #[prop(optional, into)]
    subjects: Signal<Vec<Subject>>,
    /// Hides what would give a prediction away.
    #[prop(optional, into)]
    discreet: Signal<bool>,
    /// Panels to show, if not all.
    #[prop(optional)]
    only: Option<Vec<Panel>>,
    /// What goes above the console, or above the figures if there is no console.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    keep_moving(session);
    let shown = Shown::new(only);
    // It is called inside the provider, so that what it provides reaches these panels and no others.
    let panels = move || {
        let stage_node = NodeRef::<html::Div>::new();
        let stage = Stage::new(session, shown, Focus(focus), subjects, size_of_window(), size_of_element(stage_node));
        provide_context(stage);
        provide_context(Focus(focus));
        provide_context(Pulse::following(session));
        provide_context(Places(session.console_memo(Lab::write_places)));
        if shown.has(Panel::Bytes) {
            provide_context(Files::following(session));
        }
        clicker::listen(session, stage);

        let has_console = shown.has(Panel::Console);
        let has_stage = !Subject::all_in(shown).is_empty();
        let lit = Memo::new(move |_| session.with_clock(|lab| Some(<&str>::from(lab.step_just_taken()?.spot()))));
        let subject = Memo::new(move |_| stage.subject().map(<&str>::from));
        let is_guided = Memo::new(move |_| stage.is_guided());
        // What a crash would cost belongs to the write path.
        let has_no_risk = move || is_guided.get() && !subjects.read().contains(&Subject::Write);
        view! {
            <div
                class="workbench"
                class:guided=is_guided
                class:no-risk=has_no_risk
                class:no-console=!has_console
                class:no-stage=!has_stage
                class:discreet=discreet
                class:typing=session.is_typing
                data-lit=lit
                data-stage=subject
            >
                <div class="left">
                    <div class="intro">{children.map(|children| children())}</div>
                    {if has_console { Console().into_any() } else { Narration().into_any() }}
                </div>
                {has_stage.then(|| view! { <StageView stage node=stage_node /> })}
                {shown.has(Panel::Timeline).then(Controls)}
            </div>
        }
    };
    view! { <Provider value=session>{panels()}</Provider> }
}

/// Gives the lab a turn at every tick of a timer, unless the tab is hidden. A lab that has nothing to do has no timer.
fn keep_moving(session: Session) {
    let needs_turns = Memo::new(move |_| session.needs_turns());
    // Dropping a timer stops it, and an effect drops its last value when it runs again or its component goes.
    Effect::new(move |_: Option<Option<Interval>>| {
        let mut last_turn_ms = real_ms();
        let turn = move || {
            let now_ms = real_ms();
            let elapsed_ms = now_ms - last_turn_ms;
            last_turn_ms = now_ms;
            if !document().hidden() {
                session.advance(elapsed_ms);
            }
        };
        needs_turns.get().then(|| Interval::new(TURN_MS, turn))
    });
}
