//! What holds a lab's real memory, for the error that says why the lab has stopped.

use serde::Serialize;

use crate::server::footprint::Footprint;

/// What holds the memory, in the words of an error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Holdings {
    /// The pages of keys and values, and room to work on the largest value.
    data_bytes: u64,
    /// The files on the simulated disks.
    file_bytes: u64,
    /// The buffers, and the requests and replies that are on their way.
    buffer_bytes: u64,
    /// The recorded actions.
    history_bytes: u64,
    /// The part of the pool that is closed to this lab.
    elsewhere_bytes: u64,
    /// Which of those is the most, and so the one to give advice about.
    pub(super) largest: Holder,
}

/// One of the parts of [`Holdings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Holder {
    Data,
    Files,
    Buffers,
    History,
    Elsewhere,
}

impl Holdings {
    /// Sorts what a lab holds into the parts that a user can do something about.
    pub(super) fn new(held: Footprint, elsewhere_bytes: u64) -> Holdings {
        let data_bytes = held.pages + held.working_copies;
        let file_bytes = held.files;
        let buffer_bytes = held.buffers + held.queues;
        let history_bytes = held.history;
        let holders = [
            (Holder::Data, data_bytes),
            (Holder::Files, file_bytes),
            (Holder::Buffers, buffer_bytes),
            (Holder::History, history_bytes),
            (Holder::Elsewhere, elsewhere_bytes),
        ];
        let (largest, _) = holders.into_iter().max_by_key(|(_, bytes)| *bytes).expect("the list is not empty");
        Holdings { data_bytes, file_bytes, buffer_bytes, history_bytes, elsewhere_bytes, largest }
    }
}
