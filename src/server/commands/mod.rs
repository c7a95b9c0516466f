//! The command table, and the commands that only touch the keyspace.

mod args;
mod bits;
mod call;
mod describe;
mod dump;
mod errors;
mod expire;
mod hash;
mod items;
mod keys;
mod lcs;
mod list;
mod sample;
mod scan;
mod set;
mod string;
mod table;
mod zset;
mod zset_algebra;
mod zset_range;

pub use call::{Call, Effects, Expiry, Outcome, Reason};
pub use describe::{describe, is_left_out, unknown};
use table::{ARBITRARY, COMMANDS, GROWS, LOADING, LOADING_7, ONLY_6, SINCE_7, WRITE};

use super::profile::Release;
use crate::format::{Bytes, reply::Reply};

/// The commands that act on the server or a connection. `server::control` runs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Auth,
    Bgrewriteaof,
    Bgsave,
    Client,
    Command,
    Config,
    Debug,
    Discard,
    Echo,
    Exec,
    Flushall,
    Hello,
    Info,
    Lastsave,
    Multi,
    Ping,
    Psubscribe,
    Publish,
    Punsubscribe,
    Quit,
    Reset,
    Role,
    Save,
    Select,
    Shutdown,
    Subscribe,
    Time,
    Unsubscribe,
    Unwatch,
    Watch,
}

#[derive(Clone, Copy, Debug)]
pub enum Run {
    Data(fn(&mut Call) -> Outcome),
    Control(Control),
}

#[derive(Debug)]
pub struct Command {
    /// In lower case.
    pub name: &'static str,
    /// Counts the name too. Negative means "at least".
    pub arity: i8,
    pub flags: u8,
    /// The first key, the last (from the end, if negative) and the step between them.
    keys: [i8; 3],
    /// The arguments, as the console shows them.
    pub hint: &'static str,
    pub run: Run,
}

impl Command {
    pub fn is_write(&self) -> bool {
        self.flags & WRITE != 0
    }

    /// Whether it is served while the data set is being loaded.
    pub fn runs_while_loading(&self, release: Release) -> bool {
        self.flags & (if release >= Release::V7_0 { LOADING | LOADING_7 } else { LOADING }) != 0
    }

    /// Whether its deletions of expired keys are left out of 7.0's MULTI wrapping: SCAN and RANDOMKEY.
    pub fn touches_arbitrary_keys(&self) -> bool {
        self.flags & ARBITRARY != 0
    }

    /// The error for a wrong number of arguments, if it is wrong.
    pub fn check_arity(&self, args: &[Bytes]) -> Result<(), Reply> {
        let wanted = usize::from(self.arity.unsigned_abs());
        if args.len() < wanted || (self.arity > 0 && args.len() > wanted) {
            return Err(errors::arity(self.name));
        }
        // 7.0 treats a subcommand as a command of its own, so MULTI refuses to queue a wrong one.
        if self.name == "object" && self.flags & SINCE_7 != 0 {
            return keys::check_object_subcommand(args);
        }
        Ok(())
    }

    /// Whether it can make the data set larger.
    pub fn grows(&self) -> bool {
        self.flags & GROWS != 0
    }

    /// The error for a command that would add more than `room` bytes even if it stored only its arguments.
    pub fn check_room(&self, args: &[Bytes], room: u64) -> Result<(), Reply> {
        let needed = if self.flags & GROWS == 0 { 0 } else { args.iter().map(|arg| arg.len() as u64).sum() };
        if needed > room { Err(errors::no_room(needed, room)) } else { Ok(()) }
    }

    fn is_in(&self, release: Release) -> bool {
        self.flags & (if release >= Release::V7_0 { ONLY_6 } else { SINCE_7 }) == 0
    }
}

/// The commands of one release, by name.
pub fn all(release: Release) -> impl Iterator<Item = &'static Command> {
    COMMANDS.iter().filter(move |command| command.is_in(release))
}

const SLOTS: usize = 1024;
const VACANT: u8 = u8::MAX;

/// Ignores letter case.
const fn slot_of(name: &[u8]) -> usize {
    let (mut hash, mut at) = (0u32, 0);
    while at < name.len() {
        hash = hash.wrapping_mul(31).wrapping_add((name[at] | 0x20) as u32);
        at += 1;
    }
    hash as usize % SLOTS
}

/// Rows of the table, hashed by name, since replaying an AOF looks up millions of commands.
static INDEX: [u8; SLOTS] = {
    assert!(COMMANDS.len() < VACANT as usize);
    let (mut index, mut row) = ([VACANT; SLOTS], 0);
    while row < COMMANDS.len() {
        let mut slot = slot_of(COMMANDS[row].name.as_bytes());
        while index[slot] != VACANT {
            slot = (slot + 1) % SLOTS;
        }
        index[slot] = row as u8;
        row += 1;
    }
    index
};

/// The command of that name, in any letter case.
pub fn find(name: &[u8], release: Release) -> Option<&'static Command> {
    let mut candidates = (slot_of(name)..).map_while(|slot| COMMANDS.get(usize::from(INDEX[slot % SLOTS])));
    candidates.find(|command| name.eq_ignore_ascii_case(command.name.as_bytes()) && command.is_in(release))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_machine_refuses_only_commands_that_add_data() {
        let allowed = |name: &str, room: u64| {
            let args = [name, "key", "value"].map(Bytes::from);
            find(name.as_bytes(), Release::V6_2).unwrap().check_room(&args, room).is_ok()
        };
        assert_eq!(
            [allowed("set", 11), allowed("set", 10), allowed("del", 0), allowed("hget", 0)],
            [true, false, true, true]
        );
    }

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
