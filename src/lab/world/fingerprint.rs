//! One checksum of a whole world, to show that a replay, or a build for another platform, came to the same bytes.
//!
//! Every number goes in as eight little-endian bytes, so that the sum is the same in 32-bit wasm.

use crc64fast::Digest;

use super::World;
use crate::{os::memory::Mem, server::Server};

impl World {
    /// A checksum of the clock, both page tables and every byte behind them, the buffers, the files and the log.
    pub fn fingerprint(&self) -> u64 {
        let mut digest = Digest::new();
        for server in self.servers() {
            add_counters(&mut digest, server);
            add_number(&mut digest, self.moments.total());
            add_pages(&mut digest, server);
            digest.write(server.aof().buf().bytes());
            digest.write(server.aof().rewrite_buffer().all().bytes());
            add_files(&mut digest, server);
            for line in server.host().log().iter() {
                digest.write(line.to_string().as_bytes());
            }
        }
        digest.sum64()
    }
}

fn add_number(digest: &mut Digest, number: u64) {
    digest.write(&number.to_le_bytes());
}

fn add_counters(digest: &mut Digest, server: &Server) {
    add_number(digest, server.host().now() as u64);
    add_number(digest, server.status() as u64);
    add_number(digest, server.rdb().dirty());
    add_number(digest, server.host().ledger().next_write());
    add_number(digest, server.host().log().total());
}

/// Adds each page as the parent sees it and, where the child has another frame, as the child does.
fn add_pages(digest: &mut Digest, server: &Server) {
    let memory = &server.store().heap.memory;
    for page in 0..memory.page_limit() {
        digest.write(memory.page(page));
        let child_frame = memory.child_frame(page);
        if child_frame != memory.parent_frame(page) {
            digest.write(memory.frame(child_frame));
        }
    }
}

fn add_files(digest: &mut Digest, server: &Server) {
    let disk = server.host().disk();
    for (name, inode) in disk.names() {
        let file = disk.file(inode).expect("a name leads to a file");
        digest.write(name.as_bytes());
        add_number(digest, file.durable() as u64);
        for block in file.blocks() {
            digest.write(block);
        }
    }
}
