//! A client in the background that overwrites random keys at a steady rate, whether or not it is answered.

use crate::{
    format::Bytes,
    os::{Micros, SECOND, random::Random},
    server::{
        Server, Status,
        client::{ClientId, NO_TAG},
    },
};

pub const BACKGROUND: ClientId = ClientId(10);
/// Beyond this many requests or bytes waiting, it gives up on a request, as a real client's timeouts would.
const MAX_WAITING: u64 = 20_000;
const MAX_WAITING_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    /// Per second.
    pub rate: u64,
    pub keys: u64,
    pub size: u64,
}

impl Load {
    pub const LARGEST_VALUE: u64 = 16 << 20;

    pub fn fastest(size: u64) -> u64 {
        (MAX_WAITING_BYTES / size).min(50_000)
    }

    /// How many small commands one of its own is worth.
    pub fn weight(&self) -> u64 {
        1 + self.size / 1024
    }
}

#[derive(Clone)]
pub struct Workload {
    pub load: Load,
    started_at: Micros,
    /// Requests that have fallen due, sent or not.
    due: u64,
    random: Random,
}

impl Workload {
    pub fn new(load: Load, now: Micros, seed: u64) -> Workload {
        Workload { load, started_at: now, due: 0, random: Random::new(!seed) }
    }

    pub fn next_at(&self) -> Micros {
        self.started_at + (u128::from(self.due + 1) * SECOND as u128).div_ceil(self.load.rate.into()) as Micros
    }

    pub fn step(&mut self, server: &mut Server) {
        self.due += 1;
        let key = format!("key:{}", self.random.next() % self.load.keys).into_bytes();
        let full = server.clients().unread_requests() as u64 >= MAX_WAITING.min(MAX_WAITING_BYTES / self.load.size);
        if server.status() == Status::Ready && !full {
            server.send(BACKGROUND, [Bytes::from("SET"), key, self.value()].into(), NO_TAG);
        } else if full {
            let blocked_for = (server.main_thread_free_at() - self.started_at).max(0) as u128;
            self.due = self.due.max((blocked_for * u128::from(self.load.rate) / SECOND as u128) as u64);
        }
    }

    /// Random letters, which LZF cannot shrink.
    fn value(&mut self) -> Bytes {
        let mut value = Bytes::with_capacity(self.load.size as usize + 8);
        while (value.len() as u64) < self.load.size {
            value.extend(self.random.next().to_le_bytes().map(|byte| b'a' + byte % 26));
        }
        value.truncate(self.load.size as usize);
        value
    }
}
