//! SIGTERM, which is how `docker stop`, systemd and `kill` ask Redis to go.
//!
//! A handler can interrupt the main thread anywhere, so it must not save. It leaves a note, and the cron acts on that.
//! Whoever sent the signal gets no answer, and if the last snapshot fails or takes too long, sends SIGKILL.
//!
//! Left out: SIGINT, and the "You insist" of a second one.

use super::{Cause, ShutdownFlags, begin};
use crate::server::{Server, Status};

/// `sigShutdownHandler`: SIGTERM has arrived.
pub fn sig_shutdown_handler(server: &mut Server) {
    let pid = server.host.pid();
    let is_loading = server.status == Status::Loading || server.loader.is_some();
    if !is_loading {
        server.host.log_from_handler(pid, "Received SIGTERM scheduling shutdown...");
    } else if server.spec.exits_in_handler_while_loading {
        // All that is in memory is in the files too.
        server.host.log_from_handler(pid, "Received shutdown signal during loading, exiting now.");
        server.exit_cleanly();
        return;
    } else {
        server.host.log_from_handler(pid, "Received shutdown signal during loading, scheduling shutdown.");
    }
    server.shutdown.note_signal();
    server.wake_cron();
}

/// `whileBlockedCron`. The cron does not run during a load, so the loader looks for the handler's note itself.
pub fn while_blocked_cron(server: &mut Server) {
    if server.shutdown.is_signalled() && !server.shutdown.is_waiting() {
        begin(server, ShutdownFlags::AT_ONCE, Cause::Signal);
    }
}
