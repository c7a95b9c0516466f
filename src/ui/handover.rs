//! How other pages open something in the lab.
//!
//! A page leaves a [`Request`] here and goes to the lab's route, and the lab takes it. Files are too large to go in the
//! address. Only the latest request is kept.

use leptos::prelude::*;

use super::route;
use durascope::Profile;

/// Something for the lab to open.
pub enum Request {
    /// Put these files on the disk of a new machine and start the server.
    Start {
        /// The Redis that the machine runs.
        profile: Profile,
        /// The path and the contents of each.
        files: Vec<(String, Vec<u8>)>,
        /// The value that `appendonly` must have for the server to load them.
        appendonly: bool,
    },
    /// Play the scenario that has this text.
    Scenario(String),
}

/// The place where a request waits. It is in the context of every page: `expect_context::<Handover>()`.
#[derive(Clone, Copy, Default)]
pub struct Handover(RwSignal<Option<Request>>);

impl Handover {
    /// Goes to the lab, and has it start from these files. See [`Request::Start`].
    pub fn start(self, profile: Profile, files: Vec<(String, Vec<u8>)>, appendonly: bool) {
        self.send(Request::Start { profile, files, appendonly });
    }

    /// Goes to the lab, and has it play a scenario.
    pub fn open_scenario(self, text: String) {
        self.send(Request::Scenario(text));
    }

    /// The waiting request, once. Tracked, so an effect also sees those made while the lab is showing.
    pub fn take(self) -> Option<Request> {
        self.0.track();
        // Taking it is not announced, or the effect that took it would run again.
        self.0.write_untracked().take()
    }

    fn send(self, request: Request) {
        self.0.set(Some(request));
        route::navigate(route::LAB);
    }
}
