//! Decides which events are steps, and of whose trail.

use super::{Fact, FollowedWrite, Owner, Pace, Step, Trails};
use crate::{
    format::reply::Reply,
    lab::{console::Console, world::Position},
    os::{MILLISECOND, Micros},
    server::{
        Server,
        client::Output,
        event::{Event, EventData, EventKind, Job, Lane},
        profile::HandOff,
        recovery::{Place, WritePlaces},
    },
};

/// A command that wrote nothing has its reply in the trail only if that took this long.
const MIN_LATE_REPLY: Micros = MILLISECOND;

/// The world just after an action or a step.
pub struct Scene<'a> {
    pub position: Position,
    pub server: &'a Server,
    pub console: &'a Console,
    /// The line that was being carried out: an action, or a command that the server was running.
    pub acting: Option<Owner>,
    pub events: &'a [Event],
    /// What the master has just sent to the console.
    pub replies: &'a [Output],
}

impl Scene<'_> {
    fn meanwhile(&self) -> Owner {
        Owner::Meanwhile(self.console.exchanges.total())
    }

    /// The line of the latest `.start`.
    fn starter(&self) -> Option<Owner> {
        let from_end = self.console.exchanges.iter().rev().position(|exchange| &*exchange.input == ".start")?;
        Some(Owner::Line(self.console.exchanges.total() - 1 - from_end as u64))
    }
}

/// A child, and who asked for it.
#[derive(Clone, Copy)]
pub(super) struct Fork {
    owner: Owner,
    job: Job,
    has_told_saving: bool,
    /// Whether it was a rewrite that succeeded, whose file the parent is now putting in place.
    awaits_swap: bool,
}

impl Trails {
    /// Adds whatever steps there are in what has just happened.
    pub(in crate::lab) fn follow(&mut self, scene: &Scene) {
        for event in scene.events {
            if event.lane == Lane::Replica {
                if event.kind() == EventKind::FullSync {
                    self.add(scene.meanwhile(), Step::new(scene.position, event, Fact::Plain));
                }
                continue;
            }
            self.follow_child(scene, event);
            if let Some((owner, fact)) = self.meaning_of(scene, event) {
                self.add(owner, Step::new(scene.position, event, fact));
            }
            self.follow_writes(scene, event);
        }
    }

    /// Whose step an event is, unless it is the child's own or only moves a write. `None` if it is nobody's.
    fn meaning_of(&mut self, scene: &Scene, event: &Event) -> Option<(Owner, Fact)> {
        use EventKind::*;
        if event.lane != Lane::Main && event.lane != Lane::Kernel && event.kind() != FsyncError {
            return None;
        }
        let anyone = scene.acting.unwrap_or(scene.meanwhile());
        let owner = match event.data {
            EventData::Execute { write: 0, .. } => return None,
            EventData::Execute { .. } => scene.acting?,
            EventData::PageFault { write, .. } | EventData::Feed { write, .. } => {
                self.owner_of(|followed| followed.number == write)?.0
            }
            EventData::Create { ref file } if file.ends_with(".incr.aof") => scene.acting?,
            EventData::Rename { ref file, .. } if self.is_swap(scene.server, file) => {
                let owner = self.owner_of_child(scene);
                self.fork = None;
                return Some((owner, Fact::Swapped));
            }
            EventData::Rename { ref file, .. } if *file == scene.server.config().dbfilename.0 => anyone,
            EventData::Fsync { ref file, .. } if file.ends_with(".manifest") => return None,
            EventData::Fsync { .. } if scene.acting.is_none() => {
                let (owner, write) = self.owner_of(|write| write.place == Place::PageCache && !write.is_answered)?;
                return Some((owner, Fact::ReplyWaits { write: write.number }));
            }
            _ => match event.kind() {
                Grow | LazyExpire | Busy | SaveKeys | Fsync => scene.acting?,
                Postpone => self.owner_of(|write| write.place == Place::Memory && !write.is_answered)?.0,
                SkipFsync => self.owner_of(|write| write.place == Place::PageCache && !write.is_answered)?.0,
                WriteStall | IoError | FsyncError => {
                    let waiting = self.owner_of(|write| write.place != Place::Disk).map(|(owner, _)| owner);
                    scene.acting.or(waiting).unwrap_or(anyone)
                }
                Start | Choose | LoadKeys | LoadTail | Replay | Truncate | Ready => scene.acting.or(scene.starter())?,
                ChildKilled | Reap | HandOff => scene.acting.unwrap_or(self.owner_of_child(scene)),
                SavePoint | AutoRewrite | ActiveExpire | Fork | ForkRefused | DelaySync | AwaitReplica => anyone,
                Terminate | Exit | Kill | PowerCut => anyone,
                _ => return None,
            },
        };
        Some((owner, Fact::Plain))
    }

    /// The latest trail whose write is still followed and passes `test`.
    fn owner_of(&self, test: impl Fn(FollowedWrite) -> bool) -> Option<(Owner, FollowedWrite)> {
        self.kept.iter().rev().find_map(|trail| Some((trail.owner, trail.write.filter(|write| test(*write))?)))
    }
}

/// The child.
impl Trails {
    /// Keeps track of the child, and tells the few things that it does which the reader needs.
    fn follow_child(&mut self, scene: &Scene, event: &Event) {
        if let EventData::Fork { job, .. } = event.data {
            let owner = scene.acting.unwrap_or(scene.meanwhile());
            self.fork = Some(Fork { owner, job, has_told_saving: false, awaits_swap: false });
        }
        let Some(fork) = &mut self.fork else { return };
        match event.data {
            EventData::Reap { job, ok } => fork.awaits_swap = ok && job == Job::Aof,
            EventData::Start { .. } => self.fork = None,
            _ if event.lane != Lane::Child => {}
            EventData::SaveKeys { .. } if !fork.has_told_saving => {
                fork.has_told_saving = true;
                let mut step = Step::new(scene.position, event, Fact::Plain);
                if fork.job == Job::Aof {
                    step.function = "rewriteAppendOnlyFile";
                }
                self.add(self.owner_of_child(scene), step);
            }
            EventData::Rename { .. } if fork.job == Job::Aof => {}
            EventData::Rename { .. }
            | EventData::IoError { .. }
            | EventData::StreamSnapshot { .. }
            | EventData::ChildKilled { .. } => {
                self.add(self.owner_of_child(scene), Step::new(scene.position, event, Fact::Plain));
            }
            _ => {}
        }
    }

    /// The line that forked the child, while it is the last. After that, its trail would grow out of the reader's sight.
    fn owner_of_child(&self, scene: &Scene) -> Owner {
        match self.fork {
            Some(Fork { owner: Owner::Line(index), .. }) if index + 1 == scene.console.exchanges.total() => {
                Owner::Line(index)
            }
            _ => scene.meanwhile(),
        }
    }

    /// Whether a rename to `file` is the one after which a restart would load the rewritten AOF.
    fn is_swap(&self, server: &Server, file: &str) -> bool {
        let awaits_swap = self.fork.is_some_and(|fork| fork.awaits_swap);
        awaits_swap && (server.spec().hand_off != HandOff::Manifest || file.ends_with(".manifest"))
    }
}

/// The writes of typed lines, from memory to the disk.
impl Trails {
    fn follow_writes(&mut self, scene: &Scene, event: &Event) {
        use EventKind::*;
        if let EventData::Execute { write: number @ 1.., .. } = event.data
            && let Some(owner) = scene.acting
        {
            self.trail_mut(owner).write = Some(FollowedWrite { number, place: Place::Memory, is_answered: false });
        }
        if let Write | Synced | Writeback | JournalCommit | Rename | Exit | Kill | PowerCut = event.kind() {
            self.note_moves(scene, event);
        }
        if event.kind() == Reply {
            for reply in scene.replies {
                self.note_reply(scene, event, reply);
            }
        }
    }

    /// Adds a step for each followed write that is no longer where it was.
    fn note_moves(&mut self, scene: &Scene, event: &Event) {
        // Finding out where writes are is not cheap, and a workload makes a `write` with every turn.
        let is_write = event.kind() == EventKind::Write;
        let can_move = |write: &FollowedWrite| !is_write || (event.lane == Lane::Main && write.place == Place::Memory);
        let followed: Vec<(Owner, FollowedWrite)> =
            self.kept.iter().filter_map(|trail| Some((trail.owner, trail.write.filter(can_move)?))).collect();
        if followed.is_empty() {
            return;
        }
        let places = WritePlaces::of(scene.server);
        for (owner, before) in followed {
            let write = before.number;
            let place = places.place_of(write);
            let fact = match (place, event.kind()) {
                _ if place == before.place => continue,
                (Place::PageCache, EventKind::Write) => Some(Fact::Written { write }),
                (Place::PageCache, _) => Some(Fact::InNewFile { write }),
                (Place::Disk, EventKind::Synced) => Some(Fact::Synced { write }),
                (Place::Disk, EventKind::Writeback) => Some(Fact::WrittenBack { write }),
                (Place::Disk, _) => Some(Fact::Committed { write }),
                (Place::Lost, _) => Some(Fact::Lost { write }),
                // Its file has been replaced or deleted, and it has its way to go again.
                (Place::Memory, _) => None,
            };
            if let Some(fact) = fact {
                let mut step = Step::new(scene.position, event, fact);
                if place == Place::Disk && !before.is_answered {
                    // The reply follows at once. To rest here would show a safe write whose client still waits.
                    step.pace = Pace::NoRest;
                }
                self.add(owner, step);
            }
            let is_over = place == Place::Lost || (place == Place::Disk && before.is_answered);
            self.trail_mut(owner).write = (!is_over).then_some(FollowedWrite { place, ..before });
        }
    }

    fn note_reply(&mut self, scene: &Scene, event: &Event, output: &Output) {
        let Some(index) = output.tag.and_then(|tag| tag.checked_sub(1)) else { return };
        let owner = Owner::Line(index);
        let wait = scene.server.host().now() - output.sent_at;
        let Some(followed) = self.of(owner).and_then(|trail| trail.write) else {
            if wait >= MIN_LATE_REPLY {
                self.add(owner, Step::new(scene.position, event, Fact::AnsweredLate { wait }));
            }
            return;
        };
        let write = followed.number;
        let is_ok = matches!(&output.reply, Reply::Status(status) if status == "OK");
        let fact = match followed.place {
            Place::Disk => Fact::AnsweredOnDisk { write, is_ok, wait },
            Place::PageCache => Fact::AnsweredInCache { write, is_ok },
            Place::Memory | Place::Lost => Fact::AnsweredInMemory { write, is_ok },
        };
        self.add(owner, Step::new(scene.position, event, fact));
        let is_over = followed.place == Place::Disk;
        self.trail_mut(owner).write = (!is_over).then_some(FollowedWrite { is_answered: true, ..followed });
    }
}
