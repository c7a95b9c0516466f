//! The event loop, as a line above the process or as a ring on the stage.

use leptos::prelude::*;

use crate::{
    figure::{FigureView, LiveFigure},
    lab::Session,
};
use durascope::figure::event_loop::EventLoop;

/// Where the main thread is. It follows the clock, since a wait counts down.
#[component]
pub fn EventLoopFigure(children: Children) -> impl IntoView {
    let session = expect_context::<Session>();
    let figure = LiveFigure::new("event-loop", Memo::new(move |_| session.with_clock(EventLoop::of)));
    view! { <FigureView figure>{children()}</FigureView> }
}
