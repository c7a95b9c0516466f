//! Stores the learner's place in a lesson as they go. Each lesson has a key of its own, which all tabs share.

use std::{cell::RefCell, collections::BTreeMap};

use gloo_timers::callback::Interval;
use leptos::{ev, prelude::*};

use super::run::Run;
use crate::{
    i18n::t,
    notice,
    reactive::on_change,
    storage::{self, StorageError},
};
use durascope::course::{
    lesson::Lesson,
    place::{Machine, Marks, Place, Setback},
};

/// Names the lesson whose machine is being replayed at this very moment.
const REPLAYING_KEY: &str = "place-replaying";
/// How often commands are stored. The card's changes are stored at once, and the clock when the page is left.
const SAVE_EVERY_MS: u32 = 1000;

thread_local! {
    /// By lesson, the places that storage refused. They last the visit.
    static UNSTORED: RefCell<BTreeMap<String, String>> = RefCell::default();
}

fn key(lesson: &Lesson) -> String {
    format!("place.{}", lesson.id)
}

/// The stored place, if there is one; or why it cannot be used, and where to begin instead.
pub fn read(lesson: &Lesson) -> Option<Result<Place, (Setback, Marks)>> {
    let unstored = UNSTORED.with_borrow(|places| places.get(&lesson.id).cloned());
    let text = unstored.or_else(|| storage::get(&key(lesson)))?;
    Some(Place::parse(&text, lesson))
}

fn write(lesson: &Lesson, place: &Place) -> Result<(), StorageError> {
    if was_cut_off(lesson) {
        // That machine is about to be replaced.
        _ = storage::set(REPLAYING_KEY, "");
    }
    let text = place.to_json();
    let result = storage::set(&key(lesson), &text);
    if result.is_ok() {
        UNSTORED.with_borrow_mut(|places| places.remove(&lesson.id));
    } else {
        UNSTORED.with_borrow_mut(|places| places.insert(lesson.id.clone(), text));
        // There may still be room for the step without its machine.
        _ = storage::set(&key(lesson), &Place::new(lesson, place.marks.clone(), None).to_json());
    }
    result
}

/// Does part of a replay. If that traps the engine or never ends, a sign of it stays behind for the next visit.
pub fn guarded<T>(lesson: &Lesson, replay: impl FnOnce() -> T) -> T {
    _ = storage::set(REPLAYING_KEY, &lesson.id);
    let result = replay();
    _ = storage::set(REPLAYING_KEY, "");
    result
}

/// Whether the page died while it replayed this lesson's machine.
pub fn was_cut_off(lesson: &Lesson) -> bool {
    storage::get(REPLAYING_KEY).is_some_and(|id| id == lesson.id)
}

/// Enough of a run to tell what has changed in it.
#[derive(PartialEq)]
struct Stamp {
    moves: u32,
    actions: usize,
    marks: Marks,
    goals_reached: usize,
}

impl Stamp {
    fn of(run: Run) -> Stamp {
        Stamp {
            moves: run.moves.get(),
            actions: run.session.peek(|lab| lab.position().actions),
            marks: run.marks(),
            goals_reached: run.attempt.read().goals_reached(),
        }
    }
}

/// What has happened in this tab since it last stored or read the place.
#[derive(Clone, Copy, PartialEq)]
enum Change {
    /// The learner answered, ran a line or moved to another step.
    Work,
    /// The hint was opened or closed, or time alone reached a goal.
    Card,
    /// At most, time has passed.
    Clock,
}

/// What this tab knows of the stored place.
struct Bookmark {
    run: Run,
    stamp: Stamp,
    /// The revision that this tab last read or wrote, if any.
    revision: Option<u32>,
    /// The stored machine, if this tab's own goes on from it.
    machine: Option<Machine>,
    /// How many times the learner had started over by then.
    restarts: u32,
    /// What the learner was last told about storage, so that they are not told at each command.
    warning: Option<String>,
}

/// Stores the run's place from now until its page is left. `found` is the place that it was opened from, with its
/// machine only if that was brought back.
pub fn keep(run: Run, found: Option<Place>) {
    let bookmark = StoredValue::new(Bookmark {
        run,
        stamp: untrack(|| Stamp::of(run)),
        revision: found.as_ref().map(|place| place.revision),
        machine: found.and_then(|place| place.machine),
        restarts: 0,
        warning: None,
    });
    let save = move |is_leaving: bool| untrack(|| bookmark.update_value(|bookmark| bookmark.save(is_leaving)));
    let track_card = move || {
        run.moves.track();
        run.phase.track();
        run.hinted.track();
        run.attempt.track();
    };
    on_change(track_card, move || save(false));
    StoredValue::new_local(Interval::new(SAVE_EVERY_MS, move || save(false)));
    // A phone may end a hidden page without a `pagehide`.
    let on_hide = window_event_listener(ev::visibilitychange, move |_| save(true));
    let on_close = window_event_listener(ev::pagehide, move |_| save(true));
    on_cleanup(move || {
        on_hide.remove();
        on_close.remove();
        save(true);
    });
}

impl Bookmark {
    fn save(&mut self, is_leaving: bool) {
        let stamp = Stamp::of(self.run);
        let change = if stamp.moves != self.stamp.moves || stamp.actions != self.stamp.actions {
            Change::Work
        } else if stamp != self.stamp {
            Change::Card
        } else {
            Change::Clock
        };
        if change == Change::Clock && !is_leaving {
            return;
        }
        self.stamp = stamp;
        let restarts = self.run.restarts.get();
        let has_started_over = restarts != self.restarts;
        self.restarts = restarts;

        let stored = match read(self.run.lesson) {
            Some(Err((Setback::Newer, _))) if !has_started_over => return,
            stored => stored.and_then(Result::ok),
        };
        if !self.may_replace(stored.as_ref(), change) {
            return;
        }
        let mut place = self.run.place();
        place.revision = stored.map_or(0, |stored| stored.revision);
        if change != Change::Clock {
            place.revision = place.revision.wrapping_add(1);
        }
        let warning = match write(self.run.lesson, &place) {
            Err(error) => Some(error.to_string()),
            Ok(()) if place.machine.is_none() && !place.marks.is_showing() => Some(t!("place-not-stored")),
            Ok(()) => None,
        };
        if let Some(text) = warning.as_ref().filter(|_| warning != self.warning) {
            notice::error(text);
        }
        self.warning = warning;
        self.revision = Some(place.revision);
        self.machine = place.machine;
    }

    /// The tab in which the learner last worked has the place. Any other must not undo that work.
    fn may_replace(&self, stored: Option<&Place>, change: Change) -> bool {
        let is_up_to_date = stored.map(|stored| stored.revision) == self.revision;
        match change {
            Change::Work => true,
            Change::Card => is_up_to_date || stored.is_none(),
            Change::Clock => {
                let stored_machine = stored.and_then(|stored| stored.machine.as_ref());
                let (Some(stored_machine), Some(own_machine)) = (stored_machine, &self.machine) else { return false };
                // Another tab may have stored a later time, as after a `.wait`.
                let is_ahead = self.run.session.peek(|lab| lab.position() > stored_machine.position());
                is_up_to_date && (stored_machine == own_machine || is_ahead)
            }
        }
    }
}
