//! Replays a command that MONITOR saw: at its time, on its client's connection, in its database.
//!
//! It is turned into plain lines only when its turn comes, because the wait before it depends on how long the commands
//! before it took here, and the SELECT on what its connection has selected.

use super::{QueuedLine, Script};
use crate::{
    lab::{
        Lab,
        action::Action,
        console::Connection,
        line::{Line, MAX_WAIT},
    },
    os::Micros,
    server::client::Args,
    store::keyspace::Db,
};

/// One command of MONITOR's output.
#[derive(Clone, Debug, PartialEq)]
pub struct Monitored {
    /// How long after the first command of its recording it ran.
    pub(in crate::lab) offset: Micros,
    pub(in crate::lab) connection: Connection,
    /// The database to run it in. `None` leaves the connection's as it is.
    pub(in crate::lab) db: Option<Db>,
    pub(in crate::lab) args: Args,
    /// Whether the recording ends with it.
    pub(in crate::lab) is_last: bool,
}

/// How things stood when a recording began to be replayed.
#[derive(Clone, Copy, Debug)]
pub(super) struct ReplayStart {
    time: Micros,
    /// The user gets this back at the end.
    connection: Connection,
}

impl Script {
    /// Puts the lines that replay a command at the front of the queue.
    pub(super) fn spell_out(&mut self, number: Option<usize>, command: Monitored, lab: &Lab) {
        let now = lab.world.position.time;
        let current = lab.world.console.connection;
        let start = *self.replay_start.get_or_insert(ReplayStart { time: now, connection: current });

        let mut lines = Vec::new();
        // On a slower machine a command may be late already, and then it runs at once.
        let wait = start.time + command.offset - now;
        if wait > 0 {
            lines.push(Line::Wait(wait.min(MAX_WAIT)));
        }
        if command.connection != current {
            lines.push(Line::Act(Action::Client(command.connection)));
        }
        let client = lab.master().clients().get(command.connection.client());
        let selected = client.map_or(Db(0), |client| client.db());
        if let Some(db) = command.db.filter(|&db| db != selected) {
            lines.push(Line::Command(["SELECT".into(), db.0.to_string().into()].into()));
        }
        lines.push(Line::Command(command.args));
        if command.is_last {
            self.replay_start = None;
            if command.connection != start.connection {
                lines.push(Line::Act(Action::Client(start.connection)));
            }
        }

        for line in lines.into_iter().rev() {
            self.queue.push_front(QueuedLine { number, line });
        }
    }
}
