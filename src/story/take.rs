//! One playing of an exhibit's scenario, which gives the lab at any of its stops.

use std::time::Duration;

use super::exhibit::{Choice, Chooser, Exhibit, Motion, Panel, Stop};
use crate::{
    Error, Lab, Options, Position,
    figure::timeline::{Timeline, Window},
    lab::{script::Script, trail::Pace},
    os::{MILLISECOND, Micros},
};

/// A timeline that can be dragged is divided into this many equal parts.
const DRAG_PARTS: Micros = 200;
/// A stop waits no longer than this for its event.
const MAX_STEPS_TO_STOP: usize = 10_000;

/// A scenario that has been played.
pub struct Take {
    /// The time that its timelines show.
    window: Window,
    /// The lab at the very end, which knows the whole history.
    end: Lab,
    /// The lab at each stop. There is at least one, and they share most of their memory.
    pub stops: Vec<Lab>,
}

impl Take {
    /// Plays the exhibit's scenario as it is for `choice` in `panel`.
    pub fn play(exhibit: &Exhibit, choice: &Choice, panel: &Panel) -> Result<Take, Error> {
        let mut lab = Lab::new(Options::new().keep_history().keep_trails());
        lab.run_scenario(&choice.fill_in(&exhibit.setup, panel))?;
        if exhibit.chooser == Some(Chooser::Conf) {
            lab.load_conf(choice.text.as_deref().unwrap_or_default())?;
            lab.run(".start")?;
        }
        let start = lab.position();
        let span = Micros::from(exhibit.span_ms) * MILLISECOND;
        let lines = choice.fill_in(&exhibit.lines, panel);

        let stops = match exhibit.motion {
            Some(Motion::Steps) => play_stops(&mut lab, &exhibit.stops, |lines| choice.fill_in(lines, panel))?,
            Some(Motion::Trail) => play_trail(&mut lab, &lines)?,
            Some(Motion::Drag | Motion::DragCrash) => {
                play_until(&mut lab, &lines, start.time() + span)?;
                replay_in_parts(lab.clone(), start, span)
            }
            None => {
                play_until(&mut lab, &lines, start.time() + span)?;
                vec![lab.clone()]
            }
        };
        Ok(Take { window: Window::new(start.time(), span), end: lab, stops })
    }

    /// The number of its last stop.
    pub fn last_stop(&self) -> usize {
        self.stops.len() - 1
    }

    /// The timeline of the whole take, with its present at a stop.
    pub fn timeline(&self, stop: usize) -> Timeline {
        Timeline::in_window(&self.stops[stop], self.window, Some(self.end.activity()))
    }
}

/// Runs `lines`, and lets time pass until `end`.
fn play_until(lab: &mut Lab, lines: &str, end: Micros) -> Result<(), Error> {
    lab.run_scenario(lines)?;
    let time_left = (end - lab.position().time()).max(0);
    lab.wait(Duration::from_micros(time_left as u64))
}

/// The lab at even intervals of its history, from `start` on.
fn replay_in_parts(mut lab: Lab, start: Position, span: Micros) -> Vec<Lab> {
    lab.seek(start);
    let mut stops = Vec::new();
    for part in 0..=DRAG_PARTS {
        let time = start.time() + span * part / DRAG_PARTS;
        while lab.step_within(time) {}
        stops.push(lab.clone());
    }
    stops
}

/// The lab at each of `stops`. `fill_in` puts the reader's choice into their lines.
fn play_stops(lab: &mut Lab, stops: &[Stop], fill_in: impl Fn(&str) -> String) -> Result<Vec<Lab>, Error> {
    let mut labs = Vec::new();
    for stop in stops {
        lab.run_scenario(&fill_in(&stop.run))?;
        if let Some(kind) = &stop.until {
            step_until(lab, kind);
        }
        labs.push(lab.clone());
    }
    Ok(labs)
}

fn step_until(lab: &mut Lab, kind: &str) {
    for _ in 0..MAX_STEPS_TO_STOP {
        if lab.step().iter().any(|event| <&str>::from(event.kind()) == kind) {
            return;
        }
    }
}

/// Runs `lines`, and returns the lab as it was before them and at each step that their trails tell of.
fn play_trail(lab: &mut Lab, lines: &str) -> Result<Vec<Lab>, Error> {
    let mut stops = vec![lab.clone()];
    let mut script = Script::parse(lines)?;
    while !script.is_done() {
        let events_before = lab.moment_count();
        lab.step_script(&mut script)?;
        let has_moved = lab.moment_count() > events_before;
        if has_moved && lab.step_just_taken().is_some_and(|step| step.pace >= Pace::Brief) {
            stops.push(lab.clone());
        }
    }
    Ok(stops)
}
