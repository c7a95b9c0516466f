//! Redis's `aeMain`: wait until a socket has a request or the timer is due, handle it, and prepare to wait again.
//!
//! The order of the last two steps is the whole of the AOF's promise. A reply waits in memory until `aof_buf` has been
//! written, so a client that has its OK knows that the write has at least reached the page cache. The one exception is
//! a write that `everysec` postpones.
//!
//! Left out: accepting connections, reading half a request, and replies too large for one `write`.

use super::{
    Server, Status,
    aof::rewrite,
    event::{EventData, Lane},
    step::Step,
};
use crate::os::Micros;

/// One turn of the event loop.
pub const EVENT_LOOP: &[Step] = &[
    // File events: the sockets that are ready, and the pipe to a rewrite child.
    Step::ReadQueryFromClient,
    Step::ProcessCommand,
    Step::AofChildWriteDiffData,
    // Time events. There is only one, and in most turns it is not due.
    Step::ServerCron,
    // `beforeSleep`.
    Step::FlushAppendOnlyFile,
    Step::HandleClientsWithPendingWrites,
];

/// When the main thread next has something to do. In Redis it would sleep in `epoll_wait` until then.
pub fn next_step_at(server: &Server) -> Option<Micros> {
    let free_at = server.main.free_at();
    let has_file_event = server.clients.unread_requests() > 0 || rewrite::has_pipe_work(server);
    if !server.main.is_idle() || has_file_event {
        return Some(free_at);
    }
    if server.status != Status::Ready {
        return None;
    }
    server.cron.due_at().map(|due| due.max(free_at))
}

/// Sends every reply that waits. From here on, the writes behind them count as acknowledged.
pub fn handle_clients_with_pending_writes(server: &mut Server) {
    let replies = server.clients.take_replies();
    let Some(oldest) = replies.iter().map(|reply| reply.sent_at).min() else { return };
    let wait = server.host.now() - oldest;
    server.host.emit(Lane::Main, EventData::Reply { count: replies.len(), wait });
    server.host.ledger.acknowledge_all();
    server.host.transmit(replies);
}
