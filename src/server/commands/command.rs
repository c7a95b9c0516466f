//! One row of the command table: what the server knows of a command without running it.
//!
//! It mirrors `struct redisCommand`, without statistics, ACL categories and the flags that nothing here reads.

use super::{Call, Outcome, args, errors, releases::Releases};
use crate::{
    format::{Bytes, reply::Reply},
    server::profile::Release,
};

/// A set of the flags below, a bit for each.
pub type Flags = u8;

/// The empty set of flags.
pub const NO_FLAGS: Flags = 0;
/// The command may change the data set.
pub const WRITE: Flags = 1;
/// The command reads keys and changes none.
pub const READ: Flags = 1 << 1;
/// The command is served while the data set is being loaded.
pub const LOADING: Flags = 1 << 2;
/// The command may expire keys that its arguments do not name.
pub const ARBITRARY: Flags = 1 << 3;
/// The command may add data, so it is refused when memory is full.
pub const GROWS: Flags = 1 << 4;

/// How much of an unknown subcommand's name its error repeats.
const MAX_QUOTED_SUBCOMMAND_LEN: usize = 128;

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

/// Who carries a command out.
#[derive(Clone, Copy, Debug)]
pub enum Run {
    /// A function of this module, which sees only the keyspace.
    Data(fn(&mut Call) -> Outcome),
    /// The server itself.
    Control(Control),
}

/// Which arguments are keys, as COMMAND reports it. The name is at position 0.
#[derive(Clone, Copy, Debug)]
pub struct KeyPositions {
    /// The position of the first key, or 0 if no key has a fixed position.
    pub first: i8,
    /// The position of the last key, counted from the end if it is negative.
    pub last: i8,
    /// The distance from one key to the next.
    pub step: i8,
}

/// A second word that selects what a command does, such as the ENCODING of OBJECT ENCODING.
#[derive(Debug)]
pub struct Subcommand {
    /// In lower case.
    pub name: &'static str,
    /// The exact number of words, counting both names.
    pub arity: usize,
}

/// A command as some releases have it.
#[derive(Debug)]
pub struct Command {
    /// In lower case.
    pub name: &'static str,
    /// The arguments, as the console shows them.
    pub hint: &'static str,
    /// Who carries it out.
    pub run: Run,
    /// The number of words, counting the name. Negative means "at least".
    pub(super) arity: i8,
    /// What kind of command it is: [`WRITE`], [`READ`] and so on.
    pub(super) flags: Flags,
    /// Which arguments are keys.
    pub(super) keys: KeyPositions,
    /// The subcommands, where the release checks them along with the arity. Otherwise empty.
    pub(super) subcommands: &'static [Subcommand],
    /// The releases that this row describes.
    pub(super) releases: Releases,
}

/// Refining a row of the table.
impl Command {
    /// Makes `release` the first that has this row.
    pub(super) const fn since(mut self, release: Release) -> Command {
        self.releases.since = Some(release);
        self
    }

    /// Makes `release` the last that has this row.
    pub(super) const fn until(mut self, release: Release) -> Command {
        self.releases.until = Some(release);
        self
    }

    /// Treats each subcommand as a command of its own, so that MULTI refuses to queue a wrong one.
    pub(super) const fn with_subcommands(mut self, subcommands: &'static [Subcommand]) -> Command {
        self.subcommands = subcommands;
        self
    }
}

/// What the server asks before it runs a command.
impl Command {
    /// Whether the row carries `flag`.
    pub(super) fn has(&self, flag: Flags) -> bool {
        self.flags & flag != 0
    }

    /// Whether it may change the data set.
    pub fn is_write(&self) -> bool {
        self.has(WRITE)
    }

    /// Whether it can make the data set larger.
    pub fn grows(&self) -> bool {
        self.has(GROWS)
    }

    /// Whether `release` has this command and serves it while the data set is being loaded.
    pub fn runs_while_loading(&self, release: Release) -> bool {
        self.releases.is_in(release) && self.has(LOADING)
    }

    /// Whether it may expire keys that it does not name, as SCAN and RANDOMKEY do.
    /// Redis 7.0 does not wrap those deletions in MULTI and EXEC.
    pub fn touches_arbitrary_keys(&self) -> bool {
        self.has(ARBITRARY)
    }

    /// Refuses a wrong number of arguments. `args` starts with the command's name.
    pub fn check_arity(&self, args: &[Bytes]) -> Result<(), Reply> {
        let wanted = usize::from(self.arity.unsigned_abs());
        let fits = if self.arity < 0 { args.len() >= wanted } else { args.len() == wanted };
        if !fits {
            return Err(errors::arity(self.name));
        }
        if !self.subcommands.is_empty() {
            self.check_subcommand(args)?;
        }
        Ok(())
    }

    /// Refuses an unknown subcommand, and a wrong number of arguments for a known one.
    fn check_subcommand(&self, args: &[Bytes]) -> Result<(), Reply> {
        let typed = &args[1];
        let found = self.subcommands.iter().find(|known| typed.eq_ignore_ascii_case(known.name.as_bytes()));
        let Some(subcommand) = found else {
            let quoted = args::c_string_prefix(typed, MAX_QUOTED_SUBCOMMAND_LEN);
            return Err(errors::bad_subcommand("unknown subcommand", quoted, self.name));
        };
        if args.len() != subcommand.arity {
            return Err(errors::arity(&format!("{}|{}", self.name, subcommand.name)));
        }
        Ok(())
    }

    /// Refuses a command that would add more than `room` bytes even if it stored only its arguments.
    pub fn check_room(&self, args: &[Bytes], room: u64) -> Result<(), Reply> {
        if !self.grows() {
            return Ok(());
        }
        let needed = args.iter().map(|arg| arg.len() as u64).sum();
        if needed > room {
            return Err(errors::no_room(needed, room));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::server::commands::find;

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
    fn echo_is_served_while_loading_only_since_7_0() {
        let served = |release| find(b"echo", release).unwrap().runs_while_loading(release);
        assert!(!served(Release::V6_2));
        assert!(served(Release::V7_0));
    }
}
