//! The timers of `serverCron`.

use leptos::prelude::*;

use crate::{
    figure::{FigureView, LiveFigure, OnStage},
    lab::{Session, controls::SkipButton},
};
use durascope::{Lab, figure::timers::Timers};

/// What `serverCron` waits for. On the stage it also counts down to the next tick, and can skip to the next save point.
#[component]
pub fn TimersFigure(children: Children) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_on_stage = use_context::<OnStage>().is_some();
    let timers_of = move |lab: &Lab| if is_on_stage { Timers::of(lab).with_next_tick(lab) } else { Timers::of(lab) };
    let figure = LiveFigure::new("timers", Memo::new(move |_| session.with_clock(timers_of)));
    view! {
        <FigureView figure>
            {is_on_stage.then(|| view! { <span class="skip-ahead"><SkipButton session /></span> })}
            {children()}
        </FigureView>
    }
}
