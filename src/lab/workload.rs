//! A client in the background that overwrites random keys at a steady rate, whether or not it is answered.
//!
//! It stands for an application's many users, who do not slow down because the server has. So while the server is
//! blocked their requests pile up, and each of them feels the pause.
//!
//! Left out: reads, and any command but `SET key:N VALUE`.

use crate::{
    format::Bytes,
    os::{Micros, SECOND, random::Random},
    server::{
        Server, Status,
        client::{ClientId, NO_TAG},
    },
};

/// The connection of the workload and of `.sample`. The user's are 1 to 9.
pub const BACKGROUND: ClientId = ClientId(10);
/// With this many requests waiting, the workload gives up on the next, as a real client's timeouts would.
const MAX_WAITING_REQUESTS: u64 = 20_000;
/// The workload also gives up on a request while the values that are waiting come to this many bytes.
const MAX_WAITING_BYTES: u64 = 64 << 20;
/// The most requests a second, however small they are.
const MAX_RATE: u64 = 50_000;
/// A value of this size is about as much work to simulate as a small command.
const BYTES_PER_WEIGHT: u64 = 1024;
/// The letters from `a` to `z`.
const LETTERS: u8 = 26;

/// What a workload sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    /// How many SETs it sends in a second.
    pub rate: u64,
    /// How many keys it chooses among.
    pub keys: u64,
    /// The length of each value, in bytes.
    pub size: u64,
}

impl Load {
    /// The most keys that a workload can choose among.
    pub const MAX_KEYS: u64 = 10_000_000;
    /// The longest value that a workload can send.
    pub const MAX_SIZE: u64 = 16 << 20;

    /// The highest rate for values of this size, at which a second's worth can still wait for the server.
    pub fn max_rate(size: u64) -> u64 {
        (MAX_WAITING_BYTES / size).min(MAX_RATE)
    }

    /// How many small commands one of its own is worth.
    pub fn weight(&self) -> u64 {
        1 + self.size / BYTES_PER_WEIGHT
    }

    /// How long it takes for `count` requests to fall due, rounded up.
    fn time_for(&self, count: u64) -> Micros {
        // Multiplying first keeps the rate exact, and the product can need more than 64 bits.
        let scaled = u128::from(count) * SECOND as u128;
        scaled.div_ceil(u128::from(self.rate)) as Micros
    }

    /// How many requests fall due in `duration`.
    fn requests_in(&self, duration: Micros) -> u64 {
        let scaled = duration as u128 * u128::from(self.rate);
        (scaled / SECOND as u128) as u64
    }
}

/// A load that is being sent.
#[derive(Clone)]
pub struct Workload {
    /// What it sends.
    pub load: Load,
    started_at: Micros,
    /// How many requests have fallen due, sent or not.
    due: u64,
    random: Random,
}

impl Workload {
    /// A workload that starts at the Unix time `now`, in a lab with this seed.
    pub fn new(load: Load, now: Micros, seed: u64) -> Workload {
        // The seed is inverted so that the workload does not draw the same numbers as the server.
        Workload { load, started_at: now, due: 0, random: Random::new(!seed) }
    }

    /// The Unix time at which its next request is due.
    pub fn next_step_at(&self) -> Micros {
        self.started_at + self.load.time_for(self.due + 1)
    }

    /// Sends the request that is due, or drops it if the server is not ready or too far behind.
    pub fn step(&mut self, server: &mut Server) {
        self.due += 1;
        let key = self.random_key();
        if self.is_backlog_full(server) {
            // Every request until the server is free would be dropped too, so they need no steps of their own.
            let free_after = (server.main_thread_free_at() - self.started_at).max(0);
            self.due = self.due.max(self.load.requests_in(free_after));
        } else if server.status() == Status::Ready {
            let value = self.random_value();
            server.send(BACKGROUND, [Bytes::from("SET"), key, value].into(), NO_TAG);
        }
    }

    fn is_backlog_full(&self, server: &Server) -> bool {
        let max_waiting = MAX_WAITING_REQUESTS.min(MAX_WAITING_BYTES / self.load.size);
        server.clients().unread_requests() as u64 >= max_waiting
    }

    fn random_key(&mut self) -> Bytes {
        let number = self.random.next() % self.load.keys;
        format!("key:{number}").into_bytes()
    }

    /// Random letters, which LZF cannot shrink.
    fn random_value(&mut self) -> Bytes {
        let size = self.load.size as usize;
        // Each draw gives eight letters, so the last may overshoot.
        let mut value = Bytes::with_capacity(size + size_of::<u64>());
        while value.len() < size {
            let draw = self.random.next().to_le_bytes();
            value.extend(draw.map(|byte| b'a' + byte % LETTERS));
        }
        value.truncate(size);
        value
    }
}
