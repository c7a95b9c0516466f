//! Which of `serverCron`'s conditions started the child that is running. Redis only logs that, and then forgets it.

use crate::server::{config, event::EventData};

/// A condition that `serverCron` has found met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fired {
    /// This save point.
    SavePoint(config::SavePoint),
    /// The AOF had grown by this many percent.
    Growth(i64),
}

/// Follows a condition from the tick that finds it met to the end of its child.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Firing {
    pub fired: Option<Fired>,
    has_forked: bool,
}

impl Firing {
    pub fn note(&mut self, event: &EventData) {
        use EventData::*;
        match *event {
            SavePoint { seconds, changes } => self.begin(Fired::SavePoint(config::SavePoint { seconds, changes })),
            AutoRewrite { growth } => self.begin(Fired::Growth(growth)),
            Fork { .. } if !self.has_forked => self.has_forked = true,
            // The server has gone on without a child.
            ForkRefused {} | IoError { .. } | Execute { .. } if !self.has_forked => self.fired = None,
            Fork { .. } | Reap { .. } | ChildKilled { .. } | Exit { .. } | Kill {} | PowerCut {} => self.fired = None,
            _ => {}
        }
    }

    fn begin(&mut self, fired: Fired) {
        *self = Firing { fired: Some(fired), has_forked: false };
    }
}
