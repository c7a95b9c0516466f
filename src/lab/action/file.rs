//! Changes a file from outside the server, to damage it or to mend it.
//!
//! Like an editor, this reads the whole file and puts a new one in its place. It bypasses the page cache, so there is
//! no moment at which a power cut could undo half of it.

use super::Change;
use crate::{
    format::{Bytes, aof, rdb},
    lab::error::Cause,
    os::model::MAX_DISK_BYTES,
    server::{Server, config::is_file_name, ledger::Mark},
};

/// Makes a change to the file `name`. Changes nothing if it fails.
pub(super) fn change_file(server: &mut Server, name: &str, change: &Change) -> Result<(), Cause> {
    let no_file = || Cause::NoFile { name: name.to_owned() };
    if let Change::Put(bytes) = change {
        // No write of this lab is in a file that comes from outside.
        return install(server, name, bytes, Vec::new());
    }
    let inode = server.host().disk().lookup(name).ok_or_else(no_file)?;
    if *change == Change::Delete {
        server.delete_file(name);
        return Ok(());
    }

    let marks = server.host().ledger().marks(inode).to_vec();
    let mut bytes = server.host().disk().read(name).ok_or_else(no_file)?;
    edit(name, &mut bytes, change)?;
    let target = match change {
        Change::CopyTo(other) => other,
        _ => name,
    };
    install(server, target, &bytes, marks)
}

/// Makes a change to `bytes`, which were read from the file `name`.
fn edit(name: &str, bytes: &mut Bytes, change: &Change) -> Result<(), Cause> {
    let size = bytes.len();
    let within_file = |count: u64| match usize::try_from(count) {
        Ok(count) if count <= size => Ok(count),
        _ => Err(Cause::PastEnd { name: name.to_owned(), size }),
    };
    match change {
        Change::Cut(length) => {
            let count = within_file(length.unsigned_abs())?;
            let new_size = if *length < 0 { size - count } else { count };
            bytes.truncate(new_size);
        }
        Change::Edit { offset, bytes: new_bytes } => {
            let start = within_file(*offset)?;
            let end = size.min(start + new_bytes.len());
            bytes.splice(start..end, new_bytes.iter().copied());
        }
        Change::Append(more) => bytes.extend(more),
        Change::Zeros(count) => bytes.resize(size + *count as usize, 0),
        Change::Repair => {
            let new_size = repaired_size(bytes).ok_or_else(|| Cause::NoRepair { name: name.to_owned() })?;
            bytes.truncate(new_size);
        }
        // These are about the file as a whole.
        Change::Put(_) | Change::CopyTo(_) | Change::Delete => {}
    }
    Ok(())
}

/// Puts a file on the disk, in place of any other of that name. `marks` say which writes its bytes held before the
/// change.
fn install(server: &mut Server, name: &str, bytes: &[u8], marks: Vec<Mark>) -> Result<(), Cause> {
    // One directory is allowed, for the parts of Redis 7's AOF.
    let is_valid_name = name.splitn(2, '/').all(is_file_name);
    if !is_valid_name {
        return Err(Cause::BadFileName { name: name.to_owned() });
    }
    let disk = server.host().disk();
    let replaced_size = disk.lookup(name).map_or(0, |inode| disk.size(inode));
    if disk.used_bytes() + bytes.len() as u64 > MAX_DISK_BYTES + replaced_size as u64 {
        return Err(Cause::DiskFull {});
    }

    server.put_file(name, bytes, marks);
    Ok(())
}

/// Where `redis-check-aof --fix` would cut, if cutting helps.
pub fn repaired_size(bytes: &[u8]) -> Option<usize> {
    let valid_size = aof::valid_prefix(bytes);
    let is_sound = valid_size >= bytes.len();
    // A snapshot loads whole or not at all, so no cut can mend one.
    let is_damaged_snapshot = valid_size == 0 && bytes.starts_with(rdb::MAGIC);
    if is_sound || is_damaged_snapshot { None } else { Some(valid_size) }
}
