//! The timeline, with a scrubber over its axis. On the stage the reader can also choose how much time it shows.

mod camera;
mod scrubber;

use leptos::{ev, prelude::*};

use self::{camera::Camera, scrubber::Scrubber};
use crate::{
    figure::{FigureView, LiveFigure, OnStage},
    i18n::{live, t},
    lab::Session,
    units,
};
use durascope::{
    figure::timeline::{Timeline, Zoom},
    internal::SECOND,
};

/// What the reader can choose from.
const ZOOMS: [Zoom; 10] = [
    Zoom::Auto,
    Zoom::Span(SECOND / 500),
    Zoom::Span(SECOND / 50),
    Zoom::Span(SECOND / 5),
    Zoom::Span(SECOND),
    Zoom::Span(5 * SECOND),
    Zoom::Span(20 * SECOND),
    Zoom::Span(120 * SECOND),
    Zoom::Span(3600 * SECOND),
    Zoom::All,
];

/// The writes at risk and the lanes, on one axis. Dragging along it moves the lab in time.
#[component]
pub fn TimelineFigure(children: Children) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_on_stage = use_context::<OnStage>().is_some();
    let camera = Camera::new(session);
    let timeline = Memo::new(move |_| {
        let window = camera.window();
        session.with_clock(|lab| Timeline::in_window(lab, window, session.player.read_value().future.as_ref()))
    });
    let figure = LiveFigure::new("timeline", timeline);
    view! {
        <div class="timeline">
            <FigureView figure>{is_on_stage.then(|| view! { <ZoomSelect camera /> })} {children()}</FigureView>
            <Scrubber figure timeline camera />
        </div>
    }
}

/// Chooses how much time the axis shows.
#[component]
fn ZoomSelect(camera: Camera) -> impl IntoView {
    let choose = move |event: ev::Event| {
        let index: usize = event_target_value(&event).parse().unwrap_or(0);
        camera.zoom_to(ZOOMS.get(index).copied().unwrap_or_default());
    };
    let option = |(index, zoom): (usize, Zoom)| view! { <option value=index>{move || name_of(zoom)}</option> };
    view! {
        <select class="select small" aria-label=live("timeline-span") title=live("timeline-span") on:change=choose>
            {ZOOMS.into_iter().enumerate().map(option).collect_view()}
        </select>
    }
}

fn name_of(zoom: Zoom) -> String {
    match zoom {
        Zoom::Auto => t!("timeline-zoom-auto"),
        Zoom::Span(span) => units::duration(span as u64),
        Zoom::All => t!("timeline-zoom-all"),
    }
}
