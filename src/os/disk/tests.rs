//! What survives a power cut.

use super::{Disk, Tear};
use crate::os::{
    Micros,
    model::{Model, WRITEBACK_DELAY},
};

const SYNC_TIME: Micros = 10;

fn model() -> Model {
    Model { fsync: SYNC_TIME, ..Model::default() }
}

/// Lets the kernel do everything that is due by `time`.
fn run_until(disk: &mut Disk, time: Micros) {
    while let Some(due_at) = disk.next_step_at()
        && due_at <= time
    {
        disk.step(due_at, &model());
    }
}

#[test]
fn unsynced_bytes_last_until_writeback() {
    for (cut_at, survives) in [(WRITEBACK_DELAY - 1, &b""[..]), (WRITEBACK_DELAY + SYNC_TIME, b"abc")] {
        let mut disk = Disk::default();
        let file = disk.create("log", 0);
        disk.append(file, b"abc", 0);
        run_until(&mut disk, cut_at);

        disk.power_cut(Tear::Clean);
        assert_eq!(disk.read("log").unwrap(), survives);
    }
}

#[test]
fn an_uncommitted_rename_brings_the_old_file_back() {
    let mut disk = Disk::default();
    disk.install("dump", b"old");
    let temp = disk.create("temp", 0);
    disk.append(temp, b"new", 0);
    disk.fsync(temp, 0, &model());
    run_until(&mut disk, SYNC_TIME);
    disk.rename("temp", "dump", SYNC_TIME);
    assert_eq!(disk.read("dump").unwrap(), b"new");

    disk.power_cut(Tear::Clean);
    assert_eq!(disk.read("dump").unwrap(), b"old");
    assert_eq!(disk.read("temp").unwrap(), b"new");
}

#[test]
fn a_power_cut_drops_tears_or_zeroes_what_was_not_synced() {
    for (tear, left) in [(Tear::Clean, &b"old"[..]), (Tear::Torn, b"oldabcd"), (Tear::Zeros, b"old\0\0\0\0\0\0")] {
        let mut disk = Disk::default();
        let file = disk.install("log", b"old");
        disk.append(file, b"abcdef", 0);
        disk.fsync(file, 0, &model());

        disk.power_cut(tear);
        assert_eq!(disk.read("log").unwrap(), left);
    }
}
