//! Reads a scenario or a redis.conf from a real file.

use std::{
    borrow::Cow,
    cell::Cell,
    fs,
    io::{self, Read},
    path::Path,
};

use super::{out::failed, terminal::Terminal};
use durascope::internal::text;

/// The text of a file, or with `-` of standard input, in whichever encoding it was saved.
pub fn read(path: &Path, terminal: &mut Terminal) -> Result<String, String> {
    let bytes = read_bytes(path).map_err(failed("read", path))?;
    let is_gbk = Cell::new(false);
    let decode_gbk = |bytes: &[u8]| {
        is_gbk.set(true);
        encoding_rs::GBK.decode_without_bom_handling_and_without_replacement(bytes).map(Cow::into_owned)
    };
    let text = text::decode(&bytes, decode_gbk).map_err(|error| format!("{}: {error}", name_of(path)))?;
    if is_gbk.get() {
        let name = name_of(path);
        terminal
            .remark(format_args!("note: {name} is not UTF-8, so it is read as GBK and its text is stored as UTF-8"));
    }
    Ok(text)
}

/// What a message calls the file.
pub fn name_of(path: &Path) -> Cow<'_, str> {
    if is_standard_input(path) { "standard input".into() } else { path.to_string_lossy() }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    if !is_standard_input(path) {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}
