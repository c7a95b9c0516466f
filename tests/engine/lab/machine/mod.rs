//! Who waits for what on the simulated machine, and what it costs.

mod bandwidth;
mod memory;
mod stalls;

use std::time::Duration;

use durascope::{Event, EventData, EventKind, Lab, Lane};

const MIB: u64 = 1 << 20;

/// Runs a lab for a while, and returns every event. The lab itself keeps only the latest.
fn watch(lab: &mut Lab, duration: Duration) -> Vec<Event> {
    let end = lab.elapsed() + duration;
    let mut events = Vec::new();
    while lab.next_step().is_some() && lab.elapsed() < end {
        let step = lab.step();
        if step.is_empty() {
            break;
        }
        events.extend(step);
    }
    events
}

fn longest_wait_for_a_reply(events: &[Event]) -> Duration {
    let waits = events.iter().filter_map(|event| match event.data() {
        EventData::Reply { wait, .. } => Some(Duration::from_micros(*wait as u64)),
        _ => None,
    });
    waits.max().expect("there were replies")
}

fn of_kind(events: &[Event], lane: Lane, kind: EventKind) -> Vec<&Event> {
    events.iter().filter(|event| event.lane() == lane && event.kind() == kind).collect()
}

fn time_to_run(lab: &mut Lab, line: &str) -> Duration {
    let start = lab.elapsed();
    lab.run(line).unwrap();
    lab.elapsed() - start
}
