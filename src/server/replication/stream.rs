//! The replication stream, as a name and a count of bytes: Redis's `replid` and `master_repl_offset`.
//!
//! Two servers with the same name and count hold the same data. A snapshot records both, so that a real replica that
//! restarts from one can ask for only the commands that it has missed.

use crate::{
    format::{Bytes, number::parse_i64},
    os::random::Random,
    store::keyspace::Db,
};

/// How many hexadecimal digits a stream's name has.
const ID_DIGITS: usize = 40;

/// A place in a stream of commands.
#[derive(Clone, Debug)]
pub struct Stream {
    id: String,
    offset: u64,
    /// The database that the stream has selected so far. `None` makes the next command bring a SELECT.
    selected_db: Option<Db>,
}

impl Stream {
    /// A stream with a new name, and nothing in it.
    pub(super) fn new(seed: u64) -> Stream {
        let mut random = Random::new(seed);
        let id = (0..ID_DIGITS).map(|_| format!("{:x}", random.below(16))).collect();
        Stream { id, offset: 0, selected_db: None }
    }

    /// Its name.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// How many bytes have gone into it.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The database that its next command is for, unless that is a SELECT.
    pub fn db(&self) -> Db {
        self.selected_db.unwrap_or_default()
    }

    pub(super) fn has_selected(&self, db: Db) -> bool {
        self.selected_db == Some(db)
    }

    /// A new replica has seen none of the earlier SELECTs.
    pub(super) fn forget_selected_db(&mut self) {
        self.selected_db = None;
    }

    /// Moves past one command.
    pub(super) fn advance(&mut self, args: &[Bytes]) {
        self.offset += encoded_len(args);
        if let [name, index] = args
            && name == b"SELECT"
        {
            self.selected_db = parse_i64(index).and_then(Db::numbered);
        }
    }
}

/// The size of a command on the wire: `*2\r\n`, and then `$3\r\nGET\r\n` for each argument.
pub(super) fn encoded_len(args: &[Bytes]) -> u64 {
    const LINE_END: usize = 2;
    let header_len = |count: usize| 1 + count.to_string().len() + LINE_END;
    let args_len: usize = args.iter().map(|arg| header_len(arg.len()) + arg.len() + LINE_END).sum();
    (header_len(args.len()) + args_len) as u64
}
