//! Trails: what became of each line that was typed, as a few steps that a reader can follow.
//!
//! The machine reports dozens of events for a BGSAVE, and thousands a second under a workload. A trail keeps those that
//! tell one line's story, and goes on after the reply, until the line's write is on the disk or lost. What the server
//! does of its own accord goes into a trail that belongs to no line.
//!
//! Trails are part of the world, so they rewind with it. Nothing in the simulation reads them.

mod follow;
mod step;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::follow::Fork;
pub(super) use self::follow::Scene;
pub use self::step::{Fact, Pace, Spot, Step};
use crate::{
    Lab,
    os::tail::Tail,
    server::{aof::is_fsync_suspended, config::Fsync, recovery::Place},
};

/// How many of the latest trails are kept.
const MAX_TRAILS: usize = 40;
/// How many steps a line's trail has at most. Its newest step then takes the place of the one before.
const MAX_STEPS: usize = 14;
/// How many of the latest steps are kept of what the server does between two lines.
const MAX_STEPS_MEANWHILE: usize = 6;

/// Whose story a trail tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// The console's exchange with this index.
    Line(u64),
    /// The server and its child, after this many exchanges and before the next.
    Meanwhile(u64),
}

/// The steps of one story, oldest first.
#[derive(Clone, Debug, PartialEq)]
pub struct Trail {
    /// Whose it is.
    pub owner: Owner,
    /// There is at least one.
    pub steps: Vec<Arc<Step>>,
    /// The line's last write, until that is on the disk and answered, or lost.
    write: Option<FollowedWrite>,
}

/// A write whose story is not over.
#[derive(Clone, Copy, Debug, PartialEq)]
struct FollowedWrite {
    number: u64,
    place: Place,
    is_answered: bool,
}

/// What a write that has been answered still waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Awaited {
    /// A `write`, which has been put off or has failed.
    Write,
    /// The AOF's next fsync.
    Fsync,
    /// The kernel, since Redis will not sync.
    Kernel,
    /// A snapshot, since there is no AOF.
    Snapshot,
}

/// The latest trails of a lab.
#[derive(Clone, Default)]
pub struct Trails {
    kept: Tail<Trail, MAX_TRAILS>,
    /// Of the steps that were added last, the one most worth a look.
    latest: Option<Arc<Step>>,
    /// The last fork, until all that comes of it has been told.
    fork: Option<Fork>,
}

impl Trails {
    /// All that are kept, in the order in which they began.
    pub fn iter(&self) -> impl Iterator<Item = &Arc<Trail>> {
        self.kept.iter()
    }

    /// The trail of a line, or of the time between two. `None` if there was nothing to tell, or it is forgotten.
    pub fn of(&self, owner: Owner) -> Option<&Arc<Trail>> {
        self.kept.iter().rfind(|trail| trail.owner == owner)
    }

    /// The step that was added last. Of several at once, it is the one most worth a look.
    pub fn latest(&self) -> Option<&Arc<Step>> {
        self.latest.as_ref()
    }

    /// The trail of `owner`, which is begun if there is none.
    fn trail_mut(&mut self, owner: Owner) -> &mut Trail {
        let from_end = self.kept.iter().rev().position(|trail| trail.owner == owner);
        if from_end.is_none() {
            self.kept.push(Trail { owner, steps: Vec::new(), write: None });
        }
        let index = self.kept.total() - 1 - from_end.unwrap_or(0) as u64;
        self.kept.get_mut(index).expect("the trail is among those kept")
    }

    fn add(&mut self, owner: Owner, mut step: Step) {
        let steps = &mut self.trail_mut(owner).steps;
        // A hundred batches of keys are one step, which counts up.
        if steps.last().is_some_and(|last| step.continues(last)) {
            steps.pop();
            step.pace = step.pace_when_repeated();
        }
        match owner {
            Owner::Line(_) if steps.len() == MAX_STEPS => _ = steps.pop(),
            Owner::Meanwhile(_) if steps.len() == MAX_STEPS_MEANWHILE => _ = steps.remove(0),
            _ => {}
        }
        let step = Arc::new(step);
        steps.push(step.clone());

        let outshines = |other: &Arc<Step>| other.position == step.position && other.pace > step.pace;
        if !self.latest.as_ref().is_some_and(outshines) {
            self.latest = Some(step);
        }
    }
}

#[doc(hidden)]
impl Lab {
    /// `None` without [`Options::keep_trails`](crate::Options::keep_trails).
    pub fn trails(&self) -> Option<&Trails> {
        self.world.trails.as_ref()
    }

    /// The step of a trail that the lab has just taken, if it has not moved since.
    pub fn step_just_taken(&self) -> Option<&Arc<Step>> {
        self.trails()?.latest().filter(|step| step.position.is_same_step_as(self.position()))
    }

    /// What comes next for a line's write. `None` until it has been answered, and once it is safe or lost.
    pub fn awaited_by(&self, owner: Owner) -> Option<Awaited> {
        let write = self.trails()?.of(owner)?.write.filter(|write| write.is_answered)?;
        let server = self.master();
        let has_aof = server.aof().file().is_some();
        let will_sync = has_aof && server.config().appendfsync != Fsync::No && !is_fsync_suspended(server);
        Some(match write.place {
            Place::Memory if has_aof => Awaited::Write,
            Place::Memory => Awaited::Snapshot,
            _ if will_sync => Awaited::Fsync,
            _ => Awaited::Kernel,
        })
    }
}
