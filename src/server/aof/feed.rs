//! `feedAppendOnlyFile`: a write that has run is appended to buffers in memory. Nothing here touches a file.

use super::AofState;
use crate::server::{
    Server,
    event::{Buffers, EventData, Job, Lane},
    propagate::Entry,
};

/// Logs `entries`, which spell out the writes from number `first_write` on.
pub fn feed_append_only_file(server: &mut Server, entries: &[Entry], first_write: u64) {
    let Some(to) = buffers_to_feed(server) else { return };
    let timestamp_s = server.config.aof_timestamp_enabled.then(|| server.host.now_s());
    let bytes = server.aof.encode(entries, timestamp_s);

    // Labels are ours, not Redis's. They travel with the bytes, so that the lab knows where each write is.
    let labels = server.host.ledger.labels_for(entries, first_write, server.clients.is_in_exec(), server.aof.file());

    // The old file has to stay whole, because the rewrite may fail.
    if matches!(to, Buffers::AofBuf | Buffers::Both) {
        server.aof.append_to_buf(&bytes, labels.in_open_file);
    }
    // The child sees memory as it was at the fork, so its file will lack this write.
    if matches!(to, Buffers::RewriteBuf | Buffers::Both) {
        server.aof.rewrite_buffer_mut().append(&bytes, labels.in_new_file);
    }
    server.host.emit(Lane::Main, EventData::Feed { write: labels.last_write, bytes: bytes.len(), to });
}

fn buffers_to_feed(server: &Server) -> Option<Buffers> {
    let is_rewriting = server.child_job() == Some(Job::Aof);
    // A multi-part AOF has no rewrite buffer: aof_buf goes to a new incr file, which outlives the rewrite.
    let uses_rewrite_buffer = is_rewriting && !server.spec.has_multi_part_aof();
    match server.aof.state() {
        AofState::Off => None,
        AofState::On if uses_rewrite_buffer => Some(Buffers::Both),
        AofState::On => Some(Buffers::AofBuf),
        // The first rewrite has yet to fork, so it will find this write in memory.
        AofState::WaitRewrite if !is_rewriting => None,
        AofState::WaitRewrite if uses_rewrite_buffer => Some(Buffers::RewriteBuf),
        AofState::WaitRewrite => Some(Buffers::AofBuf),
    }
}
