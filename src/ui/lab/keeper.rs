//! Keeps the lab: across pages, across reloads, and in links and files. All of these are the same scenario text.

use gloo_timers::callback::{Interval, Timeout};
use leptos::{ev, prelude::*};

use super::{Session, words};
use crate::{
    Error, Lab, Options, Profile,
    lab::{
        action::{Action, Change},
        error::Cause,
        line::Line,
        script::Script,
    },
    ui::{i18n::t, notice, pacer::for_a_slice, panic, storage},
};

const CURRENT: &str = "lab";
/// The lab that a link, a file or "New lab" last replaced.
pub const PREVIOUS: &str = "lab.previous";
const SAVE_EVERY_MS: u32 = 1000;
/// A longer history is written out only when the page is left, as that takes a noticeable time.
const MOST_ACTIONS_SAVED_LIVE: usize = 3000;
/// About what browsers let a site store.
const MOST_STORED_BYTES: usize = 4 << 20;

const OPENING: &str = ".conf appendonly yes\n.child duration 8s\n.start\n.sample\n.wait 10ms\nSAVE\n.wait 1200ms";

pub fn fresh_options() -> Options {
    Options::new().profile(Profile::Textbook).start_about(js_sys::Date::now() as u64).keep_history()
}

fn opening(profile: Profile) -> Lab {
    let mut lab = Lab::new(fresh_options().profile(profile));
    lab.run_scenario(OPENING).expect("the opening scenario runs");
    lab
}

/// A lab being built off to the side, so that the current one is untouched until it is whole.
struct Replay {
    lab: Lab,
    script: Script,
    first_error: Option<Error>,
    /// Whether it is the user's own lab, come back.
    restores: bool,
}

#[derive(Clone, Copy)]
pub struct Keeper {
    pub session: Session,
    /// From 0 to 1 while a scenario is replayed.
    pub progress: RwSignal<Option<f64>>,
    replay: StoredValue<Option<Replay>>,
    /// The history that is in storage, by its length. `None` if this lab is not to be stored.
    saved: StoredValue<Option<(usize, bool)>>,
    has_warned: StoredValue<bool>,
}

impl Keeper {
    /// A lab that is not stored, as in an embedded page.
    pub fn passing() -> Keeper {
        let (progress, replay, saved, has_warned) = Default::default();
        Keeper { session: Session::new(opening(Profile::Textbook)), progress, replay, saved, has_warned }
    }

    /// The user's own lab. It is made once, and outlives the page that shows it.
    pub fn own() -> Keeper {
        thread_local!(static OWN: (Owner, Keeper) = {
            let owner = Owner::new_root(None);
            let keeper = owner.with(Keeper::restored);
            (owner, keeper)
        });
        let page = Owner::current();
        let keeper = OWN.with(|(_, keeper)| *keeper);
        page.iter().for_each(Owner::set);
        keeper
    }

    fn restored() -> Keeper {
        let keeper = Keeper::passing();
        keeper.mark_saved();
        if let Some(text) = storage::get(CURRENT) {
            match Script::parse(&text) {
                Ok(script) => keeper.begin(script, None, true),
                Err(error) => {
                    _ = storage::set(PREVIOUS, &text);
                    notice::error(t!("keep-unreadable", cause = words::plain_error(&error)));
                }
            }
        }
        Interval::new(SAVE_EVERY_MS, move || keeper.save(false)).forget();
        window_event_listener(ev::pagehide, move |_| keeper.save(true));
        window_event_listener(ev::visibilitychange, move |_| keeper.save(true));
        keeper
    }

    fn stamp(self) -> (usize, bool) {
        (self.session.peek(|lab| lab.position().actions), self.session.player.read_value().script.is_done())
    }

    fn mark_saved(self) {
        self.saved.set_value(Some(self.stamp()));
    }

    /// The scenario, unless it holds files too large to store or to put in a link.
    pub fn storable_text(self) -> Option<String> {
        self.session.peek(|lab| {
            let put = |action: &Action| if let Action::File(_, Change::Put(bytes)) = action { bytes.len() } else { 0 };
            let files: usize =
                lab.history.iter().flat_map(|history| &history.entries).map(|entry| put(&entry.action)).sum();
            (files < MOST_STORED_BYTES).then(|| lab.scenario()).flatten()
        })
    }

    /// A tab in which the user has done nothing never overwrites what another has stored.
    fn save(self, leaving: bool) {
        let (Some(saved), stamp) = (self.saved.get_value(), self.stamp()) else { return };
        let is_ours = self.has_warned.get_value()
            || saved != stamp
            || self.session.peek(|lab| storage::get(CURRENT).is_some_and(|text| text.starts_with(&lab.header())));
        let due = if leaving { is_ours } else { saved != stamp && stamp.0 <= MOST_ACTIONS_SAVED_LIVE };
        if !due || self.replay.read_value().is_some() {
            return;
        }
        self.mark_saved();
        let text = self.storable_text();
        text.iter().for_each(|text| panic::remember_scenario(text));
        if let Err(error) = text.map_or(Err(storage::StorageError::Full), |text| storage::set(CURRENT, &text))
            && !std::mem::replace(&mut *self.has_warned.write_value(), true)
        {
            notice::error(error);
        }
    }

    /// Replays a scenario in place of the current lab. If it cannot be read, the lab stays and the user is told why.
    pub fn open(self, text: &str) {
        match Script::parse(text) {
            Ok(script) => self.begin(script, None, false),
            Err(error) => self.refuse(&error),
        }
    }

    pub fn open_link(self, payload: &str) {
        match crate::lab::share::unpack(payload) {
            Ok(text) => self.open(&text),
            Err(cause) => self.refuse(&cause.at(None)),
        }
    }

    pub fn refuse(self, error: &Error) {
        notice::error(t!("keep-refused", cause = words::plain_error(error)));
    }

    pub fn open_files(self, profile: Profile, files: Vec<(String, Vec<u8>)>, appendonly: bool) {
        let mut script =
            Script::parse(&format!(".conf appendonly {}\n.child duration 8s", if appendonly { "yes" } else { "no" }))
                .unwrap_or_default();
        files
            .into_iter()
            .for_each(|(name, bytes)| script.push(None, Line::Act(Action::File(name, Change::Put(bytes.into())))));
        script.push(None, Line::Start);
        self.begin(script, Some(profile), false);
    }

    pub fn switch_profile(self, profile: Profile) {
        let text = self.session.peek(Lab::scenario).unwrap_or_default();
        Script::parse(&text).into_iter().for_each(|script| self.begin(script, Some(profile), true));
    }

    pub fn reset(self) {
        self.cancel();
        self.adopt(opening(self.session.peek(|lab| lab.options.profile)), false);
        self.session.playing.set(true);
    }

    fn begin(self, mut script: Script, profile: Option<Profile>, restores: bool) {
        // A link opened at startup must not make the stored lab, which has yet to be replayed, vanish.
        if self.replay.read_value().as_ref().is_some_and(|replay| replay.restores) {
            self.keep_as_previous(storage::get(CURRENT));
        }
        let options = script.take_header(fresh_options());
        let lab = Lab::new(Options { profile: profile.unwrap_or(options.profile), ..options });
        self.replay.set_value(Some(Replay { lab, script, first_error: None, restores }));
        self.go_on();
    }

    pub fn cancel(self) {
        if self.replay.write_value().take().is_some_and(|replay| replay.restores) {
            self.keep_as_previous(storage::get(CURRENT));
        }
        self.progress.set(None);
    }

    fn keep_as_previous(self, text: Option<String>) {
        text.filter(|_| self.saved.get_value().is_some())
            .into_iter()
            .for_each(|text| _ = storage::set(PREVIOUS, &text));
    }

    fn go_on(self) {
        let Some(mut replay) = self.replay.try_update_value(Option::take).flatten() else { return };
        for_a_slice(|| {
            // A refused start is part of the story, and the page shows it.
            if let Err(error) = replay.lab.work(&mut replay.script)
                && !matches!(error.cause, Cause::RefusedToStart { .. } | Cause::NoReply { .. })
            {
                replay.first_error.get_or_insert(error);
            }
            replay.script.replies.clear();
            !replay.script.is_done()
        });
        if !replay.script.is_done() {
            self.progress.set(Some(replay.script.progress(&replay.lab)));
            self.replay.set_value(Some(replay));
            Timeout::new(0, move || self.go_on()).forget();
            return;
        }
        self.progress.set(None);
        if let Some(error) = replay.first_error {
            notice::error(t!("keep-skipped", cause = words::plain_error(&error)));
        }
        let goes_on = replay.restores && replay.lab.position().settled;
        self.adopt(replay.lab, replay.restores);
        self.session.show_paused(!goes_on);
    }

    fn adopt(self, lab: Lab, restores: bool) {
        if !restores {
            self.save(true);
            self.keep_as_previous(storage::get(CURRENT));
        }
        self.session.replace(lab);
        self.saved.update_value(|saved| *saved = saved.map(|_| (usize::MAX, true)));
    }
}
