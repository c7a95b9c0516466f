//! Hands bytes to the browser as a download.
//!
//! The bytes become a blob, and a link to the blob is clicked. A download that fails says so in a notice.

use std::{
    io::{self, BufWriter, Write},
    time::Duration,
};

use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, HtmlAnchorElement, Url};

use super::{i18n::t, notice};
use durascope::internal::zip;

/// How long the link to a blob is kept. The browser gives no sign of when it has finished with it.
const LINK_LIFETIME: Duration = Duration::from_secs(60);
/// Browsers refuse a blob much beyond this.
const MAX_BLOB_BYTES: u64 = 2 << 30;
/// Small writes are gathered up to this size, since each part costs a call into JavaScript.
const BUFFER_BYTES: usize = 1 << 20;

/// Downloads `bytes` as a file. Only the last part of a path is used as the name.
pub fn download(name: &str, bytes: &[u8]) {
    download_written(name, |out| out.write_all(bytes));
}

/// Downloads several files as a zip. Their names may be paths, such as `appendonlydir/appendonly.aof.manifest`.
pub fn download_zip(name: &str, files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) {
    let files: Vec<(&str, &[u8])> = files.iter().map(|(name, bytes)| (name.as_ref(), bytes.as_ref())).collect();
    let Some(pieces) = zip::pieces(&files) else {
        report_failure(name);
        return;
    };
    download_written(name, |out| {
        for piece in &pieces {
            out.write_all(piece)?;
        }
        Ok(())
    });
}

/// Downloads whatever `write` writes, which need never be in our memory all at once.
pub fn download_written(name: &str, write: impl FnOnce(&mut BufWriter<BlobParts>) -> io::Result<()>) {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, BlobParts { arrays: Array::new(), size: 0 });
    let written = write(&mut out).and_then(|()| out.flush());
    if written.is_err() {
        report_failure(name);
        return;
    }
    match out.get_ref().to_blob() {
        Ok(blob) => download_blob(name, &blob),
        Err(_) => report_failure(name),
    }
}

/// Downloads bytes that the browser already holds.
pub fn download_blob(name: &str, blob: &Blob) {
    if save_blob(name, blob).is_err() {
        report_failure(name);
    }
}

/// Tells the user that the file `name` could not be made.
pub fn report_failure(name: &str) {
    notice::error(t!("bytes-download-failed", name));
}

/// Has the browser save a blob, by clicking a link to it that is never put on the page.
fn save_blob(name: &str, blob: &Blob) -> Result<(), JsValue> {
    let url = Url::create_object_url_with_blob(blob)?;
    let base_name = name.rsplit_once('/').map_or(name, |(_directory, base_name)| base_name);
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(base_name);
    link.click();
    set_timeout(move || _ = Url::revoke_object_url(&url), LINK_LIFETIME);
    Ok(())
}

/// Collects bytes on the browser's side, so that they never take room in our own memory.
pub struct BlobParts {
    /// A `Uint8Array` for each write.
    arrays: Array,
    size: u64,
}

impl BlobParts {
    fn to_blob(&self) -> Result<Blob, JsValue> {
        let untyped = Blob::new_with_u8_array_sequence(&self.arrays)?;
        // With no type, browsers guess one and may add `.txt` to the name.
        untyped.slice_with_f64_and_f64_and_content_type(0.0, untyped.size(), "application/octet-stream")
    }
}

impl Write for BlobParts {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.size += bytes.len() as u64;
        if self.size > MAX_BLOB_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.arrays.push(&Uint8Array::from(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
