//! Finding a command by name, as `lookupCommand` does.
//!
//! Replaying an AOF looks up millions of commands, so the rows of the table are hashed at compile time. A row whose
//! slot is taken goes in the next vacant one, and a search walks on from the name's slot until it meets a vacant one.

use super::{Command, table::COMMANDS};
use crate::server::profile::Release;

/// Several times the number of rows, so that most searches end at their first slot.
const SLOTS: usize = 1024;
/// Marks a slot that holds no row.
const VACANT: u8 = u8::MAX;

/// For each slot, the number of a row of [`COMMANDS`], or [`VACANT`].
static INDEX: [u8; SLOTS] = build_index();

/// The slot at which the search for `name` starts, whatever its letter case.
const fn first_slot(name: &[u8]) -> usize {
    const MULTIPLIER: u32 = 31;
    /// The only bit in which an ASCII letter differs from its capital.
    const LOWER_CASE_BIT: u8 = 0x20;

    let mut hash: u32 = 0;
    // A `const fn` cannot use `for`.
    let mut position = 0;
    while position < name.len() {
        let lower_case = name[position] | LOWER_CASE_BIT;
        hash = hash.wrapping_mul(MULTIPLIER).wrapping_add(lower_case as u32);
        position += 1;
    }
    hash as usize % SLOTS
}

const fn next_slot(slot: usize) -> usize {
    (slot + 1) % SLOTS
}

const fn build_index() -> [u8; SLOTS] {
    assert!(COMMANDS.len() < VACANT as usize, "the number of every row fits a slot");
    let mut index = [VACANT; SLOTS];
    let mut row = 0;
    while row < COMMANDS.len() {
        let mut slot = first_slot(COMMANDS[row].name.as_bytes());
        while index[slot] != VACANT {
            slot = next_slot(slot);
        }
        index[slot] = row as u8;
        row += 1;
    }
    index
}

/// The command that `release` has under `name`, in any letter case.
pub fn find(name: &[u8], release: Release) -> Option<&'static Command> {
    let mut slot = first_slot(name);
    while INDEX[slot] != VACANT {
        let command = &COMMANDS[usize::from(INDEX[slot])];
        if name.eq_ignore_ascii_case(command.name.as_bytes()) && command.releases.is_in(release) {
            return Some(command);
        }
        slot = next_slot(slot);
    }
    None
}

/// The commands of one release, in the order of their names.
pub fn all(release: Release) -> impl Iterator<Item = &'static Command> {
    COMMANDS.iter().filter(move |command| command.releases.is_in(release))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::server::commands::is_left_out;

    #[test]
    fn each_release_lists_its_commands_once_in_order_and_finds_them() {
        for release in [Release::V6_2, Release::V7_0] {
            assert!(all(release).is_sorted_by(|a, b| a.name < b.name));
            for command in all(release) {
                assert!(std::ptr::eq(find(command.name.to_uppercase().as_bytes(), release).unwrap(), command));
                assert!(!is_left_out(command.name.as_bytes(), release));
            }
        }
        assert!(find(b"lmpop", Release::V6_2).is_none() && find(b"stralgo", Release::V7_0).is_none());
    }
}
