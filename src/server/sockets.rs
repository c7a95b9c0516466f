//! For a caller that has real connections and a real clock, and wants only replies.

use super::{
    Server,
    client::{ClientId, Output},
};
use crate::os::Micros;

impl Server {
    pub fn connect(&mut self, client: ClientId) {
        self.clients.entry(client).or_default();
    }

    /// Takes every step that is due by `time`, and drops its events.
    pub fn run_until(&mut self, time: Micros) {
        while self.next_step_at().is_some_and(|at| at <= time) {
            self.step();
            self.host.events.clear();
        }
        self.host.now = self.host.now.max(time);
    }

    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.host.output)
    }
}
