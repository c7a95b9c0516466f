//! How far a rewrite has got, as a row of steps and as a sentence.

use super::Rewrite;
use crate::{
    Job, Lab,
    figure::{Canvas, Color, Group, Paint, Path, Point, Rect, Text},
    lab::view::{
        ballast::Ballast,
        logs::{LogView, Outcome},
    },
    view::{HandOff, SaveProgress, Stage, TimerKind, Why},
    wording::{Words, say, units},
};

const STEP_PADDING: f64 = 7.0;
const STEP_GAP: f64 = 3.0;
/// How far the tip of a step reaches into the next.
const STEP_TIP: f64 = 6.0;

/// Where the server is in its rewrites.
#[derive(Clone, Debug, PartialEq)]
pub enum Phase {
    /// There is no server.
    Down,
    /// This process has done none.
    Idle {
        keys: usize,
    },
    /// One is wanted, and has to wait.
    Scheduled,
    /// The child has been forked, and has no file yet.
    Forked,
    Writing {
        progress: SaveProgress,
        ballast: Option<Ballast>,
    },
    /// The child has written its keys, and the parent has yet to take its file over.
    Written {
        progress: SaveProgress,
    },
    HandedOff {
        bytes: usize,
        progress: SaveProgress,
    },
    Swapped {
        old: Option<LogView>,
        new_size: usize,
    },
    /// The child has died or the parent has given up, and the old log goes on.
    Failed,
}

impl Phase {
    pub fn of(lab: &Lab, outcome: Option<Outcome>) -> Phase {
        let child = lab.child().filter(|child| child.job == Job::Aof);
        let is_scheduled = || {
            let waits = |why| matches!(why, Why::Scheduled | Why::FirstRewrite);
            lab.timers().iter().any(|timer| timer.kind == TimerKind::Rewrite && waits(timer.why))
        };
        match (child, outcome) {
            _ if !lab.is_running() => Phase::Down,
            (None, _) if is_scheduled() => Phase::Scheduled,
            (_, Some(Outcome::Swapped { old, new_size })) => Phase::Swapped { old, new_size },
            (_, Some(Outcome::Failed)) => Phase::Failed,
            (None, _) => Phase::Idle { keys: lab.process().keys },
            (Some(child), Some(Outcome::HandedOff { bytes })) => Phase::HandedOff { bytes, progress: child.progress },
            (Some(child), _) => match child.stage {
                Stage::Ended if !lab.has_child_succeeded() => Phase::Failed,
                Stage::Ended => Phase::Written { progress: child.progress },
                Stage::Create => Phase::Forked,
                _ => Phase::Writing { progress: child.progress, ballast: lab.child_ballast() },
            },
        }
    }

    /// Whether there are two logs.
    pub fn is_under_way(&self) -> bool {
        matches!(self, Phase::Forked | Phase::Writing { .. } | Phase::Written { .. } | Phase::HandedOff { .. })
    }

    /// Whether the new log is the one in use.
    pub fn is_swapped(&self) -> bool {
        matches!(self, Phase::Swapped { .. })
    }

    /// The step that it is at, by the name of that step's message.
    fn step(&self) -> Option<&'static str> {
        match self {
            Phase::Forked => Some("fork"),
            Phase::Writing { .. } | Phase::Written { .. } => Some("child"),
            Phase::HandedOff { .. } => Some("hand-off"),
            Phase::Swapped { .. } => Some("swap"),
            _ => None,
        }
    }

    /// What it is called in `data-phase`, and in the keys of its messages.
    pub fn name(&self) -> &'static str {
        match self {
            Phase::Down => "down",
            Phase::Idle { .. } => "idle",
            Phase::Scheduled => "scheduled",
            Phase::Forked => "forked",
            Phase::Writing { .. } => "writing",
            Phase::Written { .. } => "written",
            Phase::HandedOff { .. } => "handed-off",
            Phase::Swapped { old: None, .. } => "first",
            Phase::Swapped { .. } => "swapped",
            Phase::Failed => "failed",
        }
    }
}

impl Rewrite {
    /// What is going on, the fuller wording first.
    pub(super) fn sentences(&self, words: &Words) -> [String; 2] {
        let way = match self.hand_off {
            _ if !self.aof_buf.takes_writes() => "none",
            HandOff::Buffer => "buffer",
            HandOff::Pipe => "pipe",
            HandOff::Manifest => "manifest",
        };
        // A line must not end between a number and its unit.
        let size = |bytes: usize| units::bytes(bytes as u64).replace(' ', "\u{a0}");
        ["", ".short"].map(|attribute| {
            let key = format!("rewrite-{}{attribute}", self.phase.name());
            match &self.phase {
                Phase::HandedOff { bytes, .. } => say!(words, key, size = size(*bytes), bytes),
                Phase::Swapped { old, new_size } => {
                    let old_size = old.as_ref().map_or(0, |old| old.size);
                    let shrank = if *new_size < old_size { "yes" } else { "no" };
                    say!(words, key, old = size(old_size), new = size(*new_size), shrank)
                }
                _ => say!(words, key, way),
            }
        })
    }

    /// The steps of a rewrite in this profile, with their names.
    fn steps(&self, words: &Words) -> Vec<(&'static str, Text)> {
        let all = ["fork", "child", "hand-off", "swap"].into_iter();
        let own = all.filter(|&step| step != "hand-off" || self.hand_off != HandOff::Manifest);
        let makes = if self.hand_off == HandOff::Manifest { "base" } else { "log" };
        own.map(|step| (step, Text::new(say!(words, format!("rewrite-step.{step}"), makes)))).collect()
    }

    /// The least width of the row of steps.
    pub(super) fn steps_width(&self, words: &Words) -> f64 {
        self.steps(words).iter().map(|(_, name)| name.width() + 2.0 * STEP_PADDING + STEP_GAP).sum::<f64>() - STEP_GAP
    }

    /// Draws the steps along `row`. Those that are over are tinted, and the present one is filled.
    pub(super) fn draw_steps(&self, canvas: &mut Canvas, mut row: Rect) {
        let steps = self.steps(canvas.words());
        row = row.inset(STEP_TIP / 2.0, 0.0);
        let present = steps.iter().position(|(step, _)| Some(*step) == self.phase.step());
        let bonus = (row.width - self.steps_width(canvas.words())) / steps.len() as f64;
        for (index, (step, name)) in steps.into_iter().enumerate() {
            let rect = row.take_left(name.width() + 2.0 * STEP_PADDING + bonus);
            row.take_left(STEP_GAP);
            let [fill, ink] = match present {
                Some(present) if index == present => [Color::Child, Color::OnSolid],
                Some(present) if index < present => [Color::ChildSoft, Color::Child],
                _ => [Color::Sunken, Color::Muted],
            };
            let group = Group::keyed(step);
            canvas.group(if present == Some(index) { group.hook("aria-current", "step") } else { group }, |canvas| {
                canvas.path(chevron(rect), Paint::fill(fill));
                canvas.text(rect, &name.color(ink).centered());
            });
        }
    }
}

/// An outline that points to the right, and has a notch on the left for the one before it.
fn chevron(rect: Rect) -> Path {
    let left = rect.x - STEP_TIP / 2.0;
    let right = rect.right() - STEP_TIP / 2.0;
    let middle = rect.center().y;
    Path::through(&[
        Point::new(left, rect.y),
        Point::new(right, rect.y),
        Point::new(right + STEP_TIP, middle),
        Point::new(right, rect.bottom()),
        Point::new(left, rect.bottom()),
        Point::new(left + STEP_TIP, middle),
    ])
}
