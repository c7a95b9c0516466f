//! How much of a damaged AOF can be kept, as `redis-check-aof --fix` decides it.
//!
//! ```text
//! SET a 1 | MULTI | SET b 2 | SET c 3 | EX
//!         ^
//!         the file is cut here, since a transaction must be replayed whole or not at all
//! ```

use super::{check_command, skip_annotation};
use crate::format::{
    cursor::{Cursor, Fault, Read},
    rdb::{self, Record},
    span::Ignore,
};

/// Follows MULTI and EXEC through a file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transactions {
    /// Where the MULTI that still awaits its EXEC starts.
    pub open: Option<usize>,
    /// Where they first went wrong: at a MULTI that a second one follows, or at an EXEC without any.
    pub tangled: Option<usize>,
}

impl Transactions {
    /// Takes note of the command called `name`, which starts at `offset`.
    pub fn see(&mut self, name: &[u8], offset: usize) {
        if name.eq_ignore_ascii_case(b"multi") {
            if let Some(unfinished) = self.open {
                self.note_mismatch(unfinished);
            }
            self.open = Some(offset);
        } else if name.eq_ignore_ascii_case(b"exec") {
            if self.open.is_none() {
                self.note_mismatch(offset);
            }
            self.open = None;
        }
    }

    fn note_mismatch(&mut self, offset: usize) {
        if self.tangled.is_none() {
            self.tangled = Some(offset);
        }
    }
}

/// The size to which `redis-check-aof --fix` cuts a file: the end of the last well-formed command
/// outside a transaction. It refuses a file whose RDB preamble is damaged, so then nothing is cut.
pub fn valid_prefix(bytes: &[u8]) -> usize {
    let mut sink = Ignore;
    let mut cursor = Cursor::new(bytes, 0, &mut sink);
    if rdb::has_magic(bytes) {
        let preamble = skip_preamble(&mut cursor);
        if preamble.is_err() {
            return bytes.len();
        }
    }

    let mut transactions = Transactions::default();
    loop {
        let start = cursor.at;
        let was_annotation = skip_annotation(&mut cursor);
        if was_annotation {
            continue;
        }
        match check_command(&mut cursor) {
            Ok(name) => transactions.see(name, start),
            // The end of a sound file comes here too, as a command that is cut short at its first byte.
            Err(_) => return transactions.tangled.or(transactions.open).unwrap_or(start),
        }
    }
}

/// Reads the RDB at the start of an AOF to its end, and checks its checksum.
fn skip_preamble(cursor: &mut Cursor<Ignore>) -> Read<()> {
    let version = rdb::read_header(cursor)?;
    loop {
        match rdb::read_record(cursor, version)? {
            Record::End(Some((stored, computed))) if stored != rdb::NO_CHECKSUM && stored != computed => {
                return Err(cursor.error(Fault::Checksum { stored, computed }));
            }
            Record::End(_) => return Ok(()),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::resp::put_command;

    #[test]
    fn the_fix_keeps_whole_commands_outside_transactions() {
        let file = |commands: &[&str]| {
            let mut out = b"#TS:1\r\n".to_vec();
            for name in commands {
                put_command(&mut out, &[name]);
            }
            out
        };
        let whole = file(&["multi", "a", "EXEC"]);
        assert_eq!(valid_prefix(&whole), whole.len());
        assert_eq!(valid_prefix(&whole[..whole.len() - 1]), file(&[]).len());
        assert_eq!(valid_prefix(&file(&["a", "MULTI", "b"])), file(&["a"]).len());
        assert_eq!(valid_prefix(&file(&["a", "MULTI", "MULTI", "EXEC"])), file(&["a"]).len());
        assert_eq!(valid_prefix(&file(&["a", "EXEC", "b"])), file(&["a"]).len());
        assert_eq!(valid_prefix(b"*1\r\n$1\r\naxx"), 0);
        assert_eq!(valid_prefix(b"*\r1\r\n$1\r\na\r\n"), 0);
    }
}
