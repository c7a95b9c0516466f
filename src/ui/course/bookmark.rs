//! Stores the learner's place in a lesson as they go. Each lesson has a key of its own, which all tabs share.
//!
//! The place belongs to the tab in which the learner last worked. Each stored place has a revision, by which an idle
//! tab sees that another has moved on, and leaves the place alone.

use std::{cell::RefCell, collections::BTreeMap};

use leptos::{ev, prelude::*};

use super::{guest::kept, run::Run};
use crate::{i18n::t, notice, on_change::on_change, storage::StorageError};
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

fn storage_key(lesson: &Lesson) -> String {
    format!("place.{}", lesson.id)
}

/// The stored place, if there is one; or why it cannot be used, and where to begin instead.
pub fn read(lesson: &Lesson) -> Option<Result<Place, (Setback, Marks)>> {
    let unstored = UNSTORED.with_borrow(|places| places.get(&lesson.id).cloned());
    let text = unstored.or_else(|| kept::get(&lesson.id, &storage_key(lesson)))?;
    Some(Place::parse(&text, lesson))
}

/// Stores a place. If storage refuses it, it is kept in memory for the rest of the visit.
fn write(lesson: &Lesson, place: &Place) -> Result<(), StorageError> {
    if was_cut_off(lesson) {
        // The machine that brought the page down is about to be replaced.
        clear_replaying(lesson);
    }
    let text = place.to_json();
    if let Err(error) = kept::set(&lesson.id, &storage_key(lesson), &text) {
        UNSTORED.with_borrow_mut(|places| places.insert(lesson.id.clone(), text));
        // There may still be room for the step without its machine.
        let without_machine = Place::new(lesson, place.marks.clone(), None);
        _ = kept::set(&lesson.id, &storage_key(lesson), &without_machine.to_json());
        return Err(error);
    }
    UNSTORED.with_borrow_mut(|places| places.remove(&lesson.id));
    Ok(())
}

/// Does part of a replay. If that traps the engine or never ends, a sign of it stays behind for the next visit.
pub fn guarded<T>(lesson: &Lesson, replay: impl FnOnce() -> T) -> T {
    _ = kept::set(&lesson.id, REPLAYING_KEY, &lesson.id);
    let result = replay();
    clear_replaying(lesson);
    result
}

fn clear_replaying(lesson: &Lesson) {
    _ = kept::set(&lesson.id, REPLAYING_KEY, "");
}

/// Whether the page died while it replayed this lesson's machine.
pub fn was_cut_off(lesson: &Lesson) -> bool {
    kept::get(&lesson.id, REPLAYING_KEY).is_some_and(|id| id == lesson.id)
}

/// Enough of a run to tell what has changed in it.
#[derive(PartialEq)]
struct Stamp {
    /// The run's count of answers and changes of machine.
    moves: u32,
    /// How many actions the lab's history has, up to where the lab is.
    actions: usize,
    marks: Marks,
    goals_reached: usize,
}

impl Stamp {
    fn of(run: Run) -> Stamp {
        Stamp {
            moves: run.moves.get(),
            actions: run.with_own_lab(|lab| lab.position().actions()),
            marks: run.marks.get(),
            goals_reached: run.attempt.read().goals_reached(),
        }
    }

    fn change_since(&self, earlier: &Stamp) -> Change {
        if self.moves != earlier.moves || self.actions != earlier.actions {
            Change::Work
        } else if self != earlier {
            Change::Card
        } else {
            Change::Clock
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

/// Why a tab thinks of storing its place.
#[derive(Clone, Copy, PartialEq)]
enum Occasion {
    /// The card has changed, or the timer has fired. The clock alone is not worth a write.
    Routine,
    /// The page is being hidden or left, so there may be no later chance.
    Leaving,
}

/// What this tab knows of the stored place.
struct Bookmark {
    run: Run,
    /// The run as it was when this tab last read the place or tried to store it.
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
    let save = move |occasion: Occasion| untrack(|| bookmark.update_value(|bookmark| bookmark.save(occasion)));

    let track_card = move || {
        run.moves.track();
        run.marks.track();
        run.attempt.track();
    };
    on_change(track_card, move || save(Occasion::Routine));
    run.session.after_moves(SAVE_EVERY_MS, move || {
        save(Occasion::Routine);
        true
    });

    // A phone may end a hidden page without a `pagehide`.
    let on_hide = window_event_listener(ev::visibilitychange, move |_| save(Occasion::Leaving));
    let on_close = window_event_listener(ev::pagehide, move |_| save(Occasion::Leaving));
    on_cleanup(move || {
        on_hide.remove();
        on_close.remove();
        save(Occasion::Leaving);
    });
}

impl Bookmark {
    /// Stores the run's place, unless nothing worth storing has changed or the stored one must stay.
    fn save(&mut self, occasion: Occasion) {
        let stamp = Stamp::of(self.run);
        let change = stamp.change_since(&self.stamp);
        if change == Change::Clock && occasion == Occasion::Routine {
            return;
        }
        self.stamp = stamp;
        let restarts = self.run.restarts.get();
        let has_started_over = restarts != self.restarts;
        self.restarts = restarts;

        let stored = match read(self.run.lesson) {
            Some(Ok(place)) => Some(place),
            // A later release can still use its place, so only starting over replaces it.
            Some(Err((Setback::Newer, _))) if !has_started_over => return,
            Some(Err(_)) | None => None,
        };
        if !self.may_replace(stored.as_ref(), change) {
            return;
        }
        let stored_revision = stored.map_or(0, |stored| stored.revision);
        let revision = match change {
            Change::Work | Change::Card => stored_revision.wrapping_add(1),
            Change::Clock => stored_revision,
        };
        self.store(revision);
    }

    /// Writes the run's place as that revision, and warns the learner if not all of it could be kept.
    fn store(&mut self, revision: u32) {
        let mut place = self.run.place();
        place.revision = revision;
        // "Show me" needs no machine, as it can play its step again.
        let lacks_machine = place.machine.is_none() && !place.marks.is_showing();
        let warning = match write(self.run.lesson, &place) {
            Err(error) => Some(error.to_string()),
            Ok(()) if lacks_machine => Some(t!("place-not-stored")),
            Ok(()) => None,
        };
        if warning != self.warning
            && let Some(text) = &warning
        {
            notice::error(text);
        }
        self.warning = warning;
        self.revision = Some(revision);
        self.machine = place.machine;
    }

    /// The tab in which the learner last worked has the place. Any other must not undo that work.
    fn may_replace(&self, stored: Option<&Place>, change: Change) -> bool {
        let Some(stored) = stored else { return change != Change::Clock };
        let is_up_to_date = self.revision == Some(stored.revision);
        match change {
            Change::Work => true,
            Change::Card => is_up_to_date,
            Change::Clock => is_up_to_date && self.may_move_clock(stored),
        }
    }

    /// Whether this tab's machine goes on from the stored one, and storing it would not undo another tab's time.
    fn may_move_clock(&self, stored: &Place) -> bool {
        let Some(stored_machine) = &stored.machine else { return false };
        let Some(own_machine) = &self.machine else { return false };
        // Another tab may have stored a later time, as after a `.wait`.
        let is_ahead = self.run.with_own_lab(|lab| lab.position() > stored_machine.position());
        stored_machine == own_machine || is_ahead
    }
}
