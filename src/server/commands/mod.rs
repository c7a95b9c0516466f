//! The command table, and the commands that only touch the keyspace.

mod call;

pub use call::{Call, Effects, Expiry, Outcome, Reason};

use super::profile::Dialect;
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
    /// The arguments, as the console shows them.
    pub hint: &'static str,
    pub run: Run,
}

impl Command {
    pub fn is_write(&self) -> bool {
        todo!()
    }

    /// Whether it is served while the data set is being loaded.
    pub fn runs_while_loading(&self, _: Dialect) -> bool {
        todo!()
    }

    /// Whether its deletions of expired keys are left out of 7.0's MULTI wrapping: SCAN and RANDOMKEY.
    pub fn touches_arbitrary_keys(&self) -> bool {
        todo!()
    }

    /// The error for a wrong number of arguments, if it is wrong.
    pub fn check_arity(&self, _args: &[Bytes]) -> Result<(), Reply> {
        todo!()
    }
}

/// The commands of one release, by name.
pub fn all(_: Dialect) -> impl Iterator<Item = &'static Command> {
    std::iter::empty()
}

/// The command of that name, in any letter case.
pub fn find(_name: &[u8], _: Dialect) -> Option<&'static Command> {
    todo!()
}

/// Whether real Redis has a command that we do not.
pub fn is_left_out(_name: &[u8], _: Dialect) -> bool {
    todo!()
}

/// The reply to a command that [`find`] does not know.
pub fn unknown(_args: &[Bytes], _: Dialect) -> Reply {
    todo!()
}

/// The reply to COMMAND and its subcommands.
pub fn describe(_args: &[Bytes], _: Dialect) -> Reply {
    todo!()
}
