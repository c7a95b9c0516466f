//! Which stretch of time the timeline shows. It follows the lab, except while the reader moves the lab along it.

use leptos::prelude::*;

use crate::lab::Session;
use durascope::{
    Lab,
    figure::timeline::{Window, Zoom},
};

/// Remembers the window from one drawing to the next, so that it moves only when it has to.
#[derive(Clone, Copy)]
pub struct Camera {
    session: Session,
    zoom: RwSignal<Zoom>,
    /// Whether the pointer is down on the axis.
    pub is_dragging: RwSignal<bool>,
    /// The window in which the reader has moved the lab, for as long as the lab stays where it was put.
    held: StoredValue<Option<Window>>,
    /// The last window that was no close-up. The camera goes back to it after one.
    previous: StoredValue<Option<Window>>,
}

impl Camera {
    /// A camera that zooms to whatever is happening.
    pub fn new(session: Session) -> Camera {
        Camera {
            session,
            zoom: RwSignal::default(),
            is_dragging: RwSignal::new(false),
            held: StoredValue::new(None),
            previous: StoredValue::new(None),
        }
    }

    /// Shows as much time as the reader has chosen.
    pub fn zoom_to(self, zoom: Zoom) {
        self.held.set_value(None);
        self.previous.set_value(None);
        self.zoom.set(zoom);
    }

    /// Keeps to `window`, in which the reader is about to move the lab.
    pub fn hold(self, window: Window) {
        self.held.set_value(Some(window));
    }

    /// The window to show. Tracked.
    pub fn window(self) -> Window {
        let zoom = self.zoom.get();
        self.session.with_clock(|lab| self.kept_window(lab).unwrap_or_else(|| self.follow(lab, zoom)))
    }

    fn kept_window(self, lab: &Lab) -> Option<Window> {
        let is_dragging = self.is_dragging.get();
        // A long seek passes through times that nobody has asked to see.
        let is_seeking = self.session.player.read_value().seeking.is_some();
        if is_dragging || is_seeking {
            return self.held.get_value().or(self.previous.get_value());
        }
        let is_where_it_was_put = !self.session.playing.get() && lab.position().is_settled();
        let held = self.held.get_value().filter(|window| is_where_it_was_put && window.shows(lab.position().time()));
        self.held.set_value(held);
        held
    }

    fn follow(self, lab: &Lab, zoom: Zoom) -> Window {
        if zoom == Zoom::Auto
            && let Some(close_up) = Window::close_up(lab)
        {
            return close_up;
        }
        let window = Window::following(lab, zoom, self.previous.get_value());
        self.previous.set_value(Some(window));
        window
    }
}
