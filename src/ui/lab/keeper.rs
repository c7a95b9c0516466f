//! Keeps the lab on screen: has each change stored, and the last of them before the lab or the tab goes.
//! `opener` is the other half of `Keeper`, and puts another lab in its place.

use leptos::{ev, prelude::*};

use super::{Session, arrival::Arrival, replay::opening};
use crate::{
    i18n::t,
    labs::{
        library,
        record::{Draft, Record, length_of},
        saver::{Saver, Scene},
        source::Source,
        watch,
    },
    notice::{self, Offer},
    pacer::real_ms,
    panic,
};
use durascope::Profile;

/// How soon a change is stored. It waits for a timer, so that saving is never on the way from Enter to the reply.
const SAVE_EVERY_MS: u32 = 150;
/// How often a lab in which only time passes is stored.
const SAVE_CLOCK_EVERY_MS: u32 = 5000;
/// How long lines that are still waiting get to run when their lab is left.
const MAX_FINISH_MS: f64 = 500.0;

/// The lab on screen, as far as storage is concerned.
pub(super) struct Kept {
    /// What a reload would open.
    pub source: Source,
    pub saver: Saver,
}

/// An attempt to open a lab.
#[derive(Default)]
pub(super) struct Attempt {
    /// Grows when an attempt is begun or cancelled, which tells the one before it to stop.
    pub number: u64,
    /// What is being opened, if a reload could open it too.
    pub source: Option<Source>,
    /// The stored lab that is being replayed.
    pub watched: Option<String>,
}

/// A small `Copy` handle to the lab on screen and to where it is kept.
#[derive(Clone, Copy)]
pub struct Keeper {
    pub session: Session,
    /// From 0 to 1 while a lab is being opened.
    pub progress: RwSignal<Option<f64>>,
    /// False until the first lab has opened, so that nothing is typed into one that is about to go.
    pub has_lab: RwSignal<bool>,
    /// Whether the lab on screen was shared, and how it opened.
    pub(super) arrival: RwSignal<Arrival>,
    /// False in an embedded page, which stores nothing.
    pub(super) stores: bool,
    /// `None` until a lab has opened, and always in an embedded page.
    pub(super) kept: StoredValue<Option<Kept>, LocalStorage>,
    /// The latest attempt to open another lab.
    pub(super) attempt: StoredValue<Attempt>,
}

impl Keeper {
    /// A lab that is not stored, as in an embedded page.
    pub fn unstored() -> Keeper {
        Keeper {
            session: Session::new(opening(Profile::Textbook)),
            progress: RwSignal::new(None),
            has_lab: RwSignal::new(true),
            arrival: RwSignal::new(Arrival::Own),
            stores: false,
            kept: StoredValue::new_local(None),
            attempt: StoredValue::default(),
        }
    }

    /// The keeper of the visitor's own labs. It is made once, and outlives the page that shows it.
    pub fn own() -> Keeper {
        thread_local!(static OWN: (Owner, Keeper) = {
            let owner = Owner::new_root(None);
            let keeper = owner.with(Keeper::storing);
            (owner, keeper)
        });
        // Making a root owner also makes it the current one, so the page's has to be put back.
        let page = Owner::current();
        let keeper = OWN.with(|(_, keeper)| *keeper);
        if let Some(page) = page {
            page.set();
        }
        keeper
    }

    fn storing() -> Keeper {
        let keeper = Keeper { stores: true, has_lab: RwSignal::new(false), ..Keeper::unstored() };
        library::on_commit(move |draft, record| keeper.follow_commit(draft, record));
        keeper.report_failures();
        keeper.session.after_moves(SAVE_EVERY_MS, move || keeper.save_change());
        keeper.session.after_moves(SAVE_CLOCK_EVERY_MS, move || {
            keeper.save_clock();
            true
        });
        keeper.save_on_leaving();
        keeper
    }

    /// Listens for each way in which the visitor can leave.
    fn save_on_leaving(self) {
        // A phone may end a hidden tab without another word.
        window_event_listener(ev::visibilitychange, move |_| {
            if document().hidden() {
                if self.session.playing.get_untracked() {
                    self.finish_lines();
                }
                self.save_all();
                library::write_rescue_notes();
            }
        });
        window_event_listener(ev::beforeunload, move |event| {
            self.finish_lines();
            self.save_all();
            let is_safe = library::write_rescue_notes();
            if !is_safe {
                // The browser then asks whether to leave.
                event.prevent_default();
            }
        });
        window_event_listener(ev::pagehide, move |_| self.close());
    }

    /// Shows a notice for as long as labs cannot be stored.
    fn report_failures(self) {
        Effect::new(move |shown: Option<Option<String>>| {
            if let Some(text) = shown.flatten() {
                notice::dismiss(&text);
            }
            let text = library::failure()?.to_string();
            notice::error_with(&text, Offer::new("labs-download-this", move || self.download()));
            Some(text)
        });
    }

    /// Gives `read` the lab as it is now.
    pub(super) fn with_scene<T>(self, read: impl FnOnce(Scene) -> T) -> T {
        let player = self.session.player.read_value();
        let is_paused = !self.session.playing.get_untracked();
        read(Scene { lab: &player.lab, is_busy: !player.script.is_done(), is_paused })
    }

    /// Gives `work` the lab and its keeping, unless it is not to be stored.
    fn with_kept<T>(self, work: impl FnOnce(&mut Kept, Scene) -> T) -> Option<T> {
        if panic::has_failed() {
            return None;
        }
        let mut kept = self.kept.write_value();
        let kept = kept.as_mut()?;
        Some(self.with_scene(|scene| work(kept, scene)))
    }

    /// Saves the lab if it has changed. Returns `false` if a long text needs another call.
    fn save_change(self) -> bool {
        let is_done = self.with_kept(|kept, scene| {
            if !kept.saver.has_changed(scene) {
                return true;
            }
            if let Some(name) = kept.saver.follow_branches(scene.lab) {
                notice::info(t!("keep-branched", name));
            }
            let is_ready = kept.saver.catch_up(scene.lab);
            if is_ready {
                kept.save(scene);
            }
            is_ready
        });
        is_done.unwrap_or(true)
    }

    /// Saves how far the clock has got, unless a change is waiting, which will carry that too.
    fn save_clock(self) {
        self.with_kept(|kept, scene| {
            if !kept.saver.has_changed(scene)
                && let Some(draft) = kept.saver.draft_clock(scene)
            {
                library::save(draft);
            }
        });
    }

    /// Queues all that has not been saved, however long that takes.
    pub(super) fn save_all(self) {
        while !self.save_change() {}
        self.save_clock();
    }

    /// Runs the lines that were typed but wait their turn behind an animation, so that they are part of the history.
    pub(super) fn finish_lines(self) {
        if panic::has_failed() {
            return;
        }
        let player = &mut *self.session.player.write_value();
        let deadline = real_ms() + MAX_FINISH_MS;
        while (player.script.backlog() > 0 || player.script.is_waiting_for_time()) && real_ms() < deadline {
            // A line that fails changes nothing, so there is nothing of it to keep.
            _ = player.lab.step_script(&mut player.script);
        }
    }

    /// The last thing that the page does.
    fn close(self) {
        self.finish_lines();
        self.save_all();
        library::write_rescue_notes();
        if panic::has_failed() {
            return;
        }
        // Leaving in the middle of a replay is no fault of the lab's.
        let attempt = self.attempt.read_value();
        if let Some(id) = &attempt.watched {
            watch::clear(id);
        }
        if let Some(source) = &attempt.source {
            source.remember();
        }
    }

    /// Tells the visitor if their change was stored as a lab of its own, because another tab got there first.
    fn follow_commit(self, draft: &Draft, record: &Record) {
        self.with_kept(|kept, _| {
            let is_new_fork = kept.saver.follow_commit(draft, record);
            if is_new_fork {
                kept.follow_saver();
                notice::lasting_info(t!("keep-forked", name = record.name));
            }
        });
    }

    /// Makes the lab on screen the one that the failure dialog offers.
    pub(super) fn offer_on_failure(self) {
        self.save_all();
        self.with_kept(|kept, scene| panic::remember_pieces(kept.saver.pieces(scene.lab)));
    }

    /// The id under which the lab on screen is, or will be, in the list.
    pub fn id(self) -> Option<String> {
        self.with_kept(|kept, _| kept.saver.id().to_owned())
    }

    /// Follows a renaming in the list.
    pub fn renamed(self, id: &str, name: &str) {
        self.with_kept(|kept, _| {
            if kept.saver.id() == id {
                kept.saver.set_name(name);
            }
        });
    }

    /// Downloads the lab on screen, with all its actions even if it is rewound.
    fn download(self) {
        self.save_all();
        self.with_kept(|kept, scene| library::download(kept.saver.name(), &kept.saver.pieces(scene.lab)));
    }

    /// The scenario that leads to this very step, unless the whole lab's is longer than `max_length`.
    pub fn scenario_up_to(self, max_length: u64) -> Option<String> {
        self.save_all();
        let length = self.with_kept(|kept, scene| length_of(&kept.saver.pieces(scene.lab)))?;
        (length <= max_length).then(|| self.session.scenario())
    }
}

impl Kept {
    /// Queues the lab as it is now, which puts it in the list if it was not there.
    pub fn save(&mut self, scene: Scene) {
        let draft = self.saver.draft_change(scene);
        // While a line runs, the text on offer already has it, in case it is the one that makes the engine fail.
        if !scene.is_busy {
            panic::remember_pieces(draft.pieces.clone());
        }
        library::save(draft);
        self.follow_saver();
    }

    /// Makes a reload open the lab from wherever in the list the saver puts it.
    fn follow_saver(&mut self) {
        let source = self.saver.source();
        if self.source != source {
            source.remember();
            self.source = source;
        }
    }
}
