//! Which event the bottom bar explains. Events come faster than they can be read, so a weighty one stays a while.

use std::cmp::Reverse;

use durascope::{Event, Lab, internal::Weight};

/// For this long a narrated event gives way only to one that matters as much.
const NARRATION_MS: f64 = 3000.0;
/// How long a background event is narrated before another may take its place.
const BACKGROUND_NARRATION_MS: f64 = NARRATION_MS / 4.0;

/// Which event to narrate after a move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Narrate {
    /// That of the very last step, as stepping needs.
    LastStep,
    /// The most interesting recent one.
    MostInteresting,
}

/// The standing of the event that is being narrated.
pub struct Narration {
    weight: Weight,
    /// The real time for which it still keeps lighter events away.
    left_ms: f64,
}

impl Narration {
    /// The standing of an event of this weight that has just been put on screen.
    pub fn new(weight: Weight) -> Narration {
        let left_ms = if weight == Weight::Background { BACKGROUND_NARRATION_MS } else { NARRATION_MS };
        Narration { weight, left_ms }
    }

    /// A narration that gives way to any event.
    pub fn expired() -> Narration {
        Narration { weight: Weight::Background, left_ms: 0.0 }
    }

    /// Lets real time pass.
    pub fn age(&mut self, elapsed_ms: f64) {
        self.left_ms = (self.left_ms - elapsed_ms).max(0.0);
    }

    /// Whether an event of this weight may take its place.
    pub fn gives_way_to(&self, weight: Weight) -> bool {
        let matters_as_much = weight >= self.weight && weight > Weight::Background;
        matters_as_much || self.left_ms == 0.0
    }
}

/// The weightiest event of the last step, and the latest of those that weigh the same.
pub fn last_event(lab: &Lab) -> Option<Event> {
    let position = lab.moments_since(0).next_back()?.position;
    let latest_first = lab.moments_since(0).rev();
    let of_last_step = latest_first.take_while(|moment| moment.position == position);
    let weightiest = of_last_step.min_by_key(|moment| Reverse(moment.event.weight()))?;
    Some(weightiest.event.clone())
}
