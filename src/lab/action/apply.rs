//! Carries out an action on a world.
//!
//! An action only sets things in motion. A command, for one, is put in the server's socket, and runs in later steps.

use super::{Action, file::change_file};
use crate::{
    lab::{
        console::Connection,
        error::Cause,
        replica::Replica,
        sample,
        workload::{BACKGROUND, Workload},
        world::World,
    },
    server::client::{Args, NO_TAG},
};

impl World {
    /// Carries out an action. Changes nothing if it fails.
    pub(in crate::lab) fn apply(&mut self, action: &Action) -> Result<(), Cause> {
        self.check_target_of(action)?;
        let master = &mut self.master;
        match action {
            Action::Send(args) => self.send(args)?,
            Action::Client(connection) => self.console.connection = *connection,
            Action::Conf { name, value } => master.edit_conf(name, value)?,
            Action::Version(version) => version.lay_over(master),
            Action::Boot | Action::Start => master.start(),
            Action::Term(grace) => master.terminate(*grace),
            Action::Kill => master.kill(),
            Action::PowerCut(tear) => master.power_cut(*tear),
            Action::Sample => self.send_sample(),
            Action::Workload(load) => {
                self.workload = load.map(|load| Workload::new(load, master.host().now(), master.host().seed()));
            }
            Action::HoldChild(is_held) => master.hold_child(*is_held),
            Action::KillChild => master.kill_child(),
            Action::ChildDuration(duration) => master.model_mut().child_duration = *duration,
            Action::FsyncLatency(latency) => master.model_mut().fsync = *latency,
            Action::WriteStalls(stalls) => master.model_mut().write_stalls = *stalls,
            Action::Bandwidth(bytes_per_second) => master.model_mut().disk_bandwidth = *bytes_per_second,
            Action::FsyncErrors(fails) => master.set_fsync_errors(*fails),
            Action::DiskFree(bytes) => master.leave_disk_free(*bytes),
            Action::DiskWritable(is_writable) => master.set_directory_writable(*is_writable),
            Action::MemoryLimit(limit) => master.model_mut().memory_limit = *limit,
            Action::Overcommit(is_allowed) => master.model_mut().strict_overcommit = !is_allowed,
            Action::HugePages(huge_pages) => master.model_mut().huge_pages = *huge_pages,
            Action::Dataset(bytes) => master.model_mut().dataset_bytes = *bytes,
            Action::Replica(true) => self.start_replica(),
            Action::Replica(false) => self.stop_replica(),
            Action::ReplicaLag(lag) => self.replica.as_mut().expect("there is a replica to delay").lag = *lag,
            Action::File(name, change) => change_file(master, name, change)?,
        }
        if !matches!(action, Action::Conf { .. }) {
            self.master.close_conf();
        }
        // The process may no longer fit in memory, and the cron may have work sooner than it reckoned.
        self.master.enforce_memory_limit();
        self.master.wake_cron();
        Ok(())
    }

    /// Refuses an action whose server, replica or child is not in a state to take it.
    fn check_target_of(&self, action: &Action) -> Result<(), Cause> {
        let is_running = self.master.is_running();
        let has_replica = self.replica.is_some();
        let has_running_child = self.master.running_child().is_some();
        match action {
            Action::Term(_) | Action::Kill | Action::Sample if !is_running => Err(Cause::NotRunning {}),
            Action::Boot | Action::Start if is_running => Err(Cause::AlreadyRunning {}),
            Action::Client(Connection::Replica) | Action::Replica(false) | Action::ReplicaLag(_) if !has_replica => {
                Err(Cause::NoReplica {})
            }
            Action::KillChild if !has_running_child => Err(Cause::NoChild {}),
            _ => Ok(()),
        }
    }

    /// Sends a command on the console's current connection.
    fn send(&mut self, args: &Args) -> Result<(), Cause> {
        let connection = self.console.connection;
        let server = match (connection, &mut self.replica) {
            (Connection::Replica, Some(replica)) => &mut replica.server,
            _ => &mut self.master,
        };
        if !server.is_running() {
            return Err(Cause::NotRunning {});
        }
        server.send(connection.client(), args.clone(), self.console.next_tag());
        Ok(())
    }

    /// The sample comes from the client in the background, so that its replies stay out of the console.
    fn send_sample(&mut self) {
        for args in sample::commands() {
            self.master.send(BACKGROUND, args.into(), NO_TAG);
        }
    }

    /// A replica that is running is left as it is. One that has ended is replaced.
    fn start_replica(&mut self) {
        let is_running = self.replica.as_ref().is_some_and(|replica| replica.server.is_running());
        if !is_running {
            self.replica = Some(Replica::new(self.master.host()));
        }
    }

    fn stop_replica(&mut self) {
        self.replica = None;
        self.master.detach_replica();
        if self.console.connection == Connection::Replica {
            self.console.connection = Connection::default();
        }
    }
}
