//! What a person at the machine can do without going through Redis: edit its files, send it signals, and break or slow
//! the hardware. Apart from requests and crashes, these are the only ways in which a server is changed from outside.

use super::{
    Server, config,
    event::{EventData, Lane},
    ledger::Mark,
    shortcut::Shortcut,
    shutdown,
};
use crate::os::{Micros, model::Model};

/// Settings and faults.
impl Server {
    /// Changes a setting both in redis.conf and in a server that is running. A release that lacks it is left as it is.
    pub fn preset(&mut self, name: &str, value: &str) {
        let Ok(setting) = config::find(name, self.spec.release) else { return };
        self.config.set(setting, value).expect("a preset is valid");
        self.edit_conf(name, value).expect("a preset is valid");
    }

    /// What things cost, and how much memory there is.
    pub fn model_mut(&mut self) -> &mut Model {
        &mut self.host.model
    }

    /// Makes the machine simpler than a real one in these ways, and in no others.
    pub fn take_shortcuts(&mut self, shortcuts: &'static [Shortcut]) {
        self.host.shortcuts = shortcuts;
    }

    /// Leaves `wanted` bytes free on the disk. `None` asks for all there is.
    pub fn leave_disk_free(&mut self, wanted: Option<u64>) {
        self.host.disk.leave_free(wanted);
    }

    /// `chmod` of the data directory.
    pub fn set_directory_writable(&mut self, is_writable: bool) {
        self.host.disk.set_directory_writable(is_writable);
    }

    /// Makes every fsync fail, or work again.
    pub fn set_fsync_errors(&mut self, fails_fsyncs: bool) {
        self.host.disk.set_fails_fsyncs(fails_fsyncs);
    }
}

/// Signals.
impl Server {
    /// SIGSTOP for the child and every later one or, with `false`, SIGCONT.
    pub fn hold_child(&mut self, is_held: bool) {
        self.host.is_child_held = is_held;
    }

    /// `docker stop`: SIGTERM now, and SIGKILL if the process is still there after `grace`.
    pub fn terminate(&mut self, grace: Micros) {
        assert!(self.is_running(), "a signal needs a process");
        self.host.emit(Lane::Kernel, EventData::Terminate { wait: grace });
        self.host.schedule_kill(grace);
        shutdown::signal::sig_shutdown_handler(self);
    }
}

/// Files. Like an editor's, these changes are durable at once.
impl Server {
    /// Puts a file on the disk, in place of any other of that name. `marks` say which writes its bytes held before they
    /// were changed.
    pub fn put_file(&mut self, name: &str, bytes: &[u8], marks: Vec<Mark>) {
        let host = &mut self.host;
        let inode = host.disk.install(name, bytes);
        host.ledger.origins.note_changed_file(inode);
        host.ledger.cut(inode, 0);
        let surviving_marks = marks.into_iter().filter(|mark| mark.bytes.end <= bytes.len());
        host.ledger.mark(&host.disk, inode, surviving_marks);
    }

    /// Deletes a file.
    pub fn delete_file(&mut self, name: &str) {
        self.host.disk.remove(name);
        self.host.ledger.origins.note_deleted_file(name);
    }
}
