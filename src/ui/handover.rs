//! How other pages open something in the lab.

use leptos::prelude::*;

use super::route;
use durascope::Profile;

pub enum Request {
    /// Put these files on the disk of a new machine and start the server.
    Start {
        profile: Profile,
        files: Vec<(String, Vec<u8>)>,
        appendonly: bool,
    },
    Scenario(String),
}

/// In the context of every page: `expect_context::<Handover>()`.
#[derive(Clone, Copy, Default)]
pub struct Handover(RwSignal<Option<Request>>);

impl Handover {
    pub fn start(self, profile: Profile, files: Vec<(String, Vec<u8>)>, appendonly: bool) {
        self.send(Request::Start { profile, files, appendonly });
    }

    pub fn open_scenario(self, text: String) {
        self.send(Request::Scenario(text));
    }

    /// The waiting request, once. Tracked, so an effect also sees those made while the lab is showing.
    pub fn take(self) -> Option<Request> {
        self.0.track();
        self.0.write_untracked().take()
    }

    fn send(self, request: Request) {
        self.0.set(Some(request));
        route::navigate(route::LAB);
    }
}
