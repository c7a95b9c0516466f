//! Hands bytes to the browser as a download.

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

/// The browser gives no sign of when it has finished with a link.
const LINK_LIFETIME: Duration = Duration::from_secs(60);
/// Browsers refuse a blob much beyond this.
const LARGEST: u64 = 2 << 30;

/// Only the last part of a path is used as the name.
pub fn download(name: &str, bytes: &[u8]) {
    download_written(name, |out| out.write_all(bytes));
}

/// The names may be paths, such as `appendonlydir/appendonly.aof.manifest`.
pub fn download_zip(name: &str, files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) {
    let files: Vec<(&str, &[u8])> = files.iter().map(|(name, bytes)| (name.as_ref(), bytes.as_ref())).collect();
    match zip::pieces(&files) {
        Some(pieces) => download_written(name, |out| pieces.iter().try_for_each(|piece| out.write_all(piece))),
        None => notice::error(t!("bytes-download-failed", name)),
    }
}

/// Collects bytes on the browser's side, so that they never take room in our own memory.
pub struct Parts {
    arrays: Array,
    size: u64,
}

impl Write for Parts {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.size += bytes.len() as u64;
        if self.size > LARGEST {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.arrays.push(&Uint8Array::from(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn download_written(name: &str, write: impl FnOnce(&mut BufWriter<Parts>) -> io::Result<()>) {
    let attempt = || -> Result<(), JsValue> {
        let mut out = BufWriter::with_capacity(1 << 20, Parts { arrays: Array::new(), size: 0 });
        write(&mut out).and_then(|()| out.flush()).map_err(|_| JsValue::NULL)?;
        let arrays = &out.get_ref().arrays;
        // With no type, browsers guess one and may add `.txt` to the name.
        let untyped = Blob::new_with_u8_array_sequence(arrays)?;
        let blob = untyped.slice_with_f64_and_f64_and_content_type(0.0, untyped.size(), "application/octet-stream")?;
        let url = Url::create_object_url_with_blob(&blob)?;
        let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
        link.set_href(&url);
        link.set_download(name.rsplit('/').next().unwrap_or(name));
        link.click();
        set_timeout(move || _ = Url::revoke_object_url(&url), LINK_LIFETIME);
        Ok(())
    };
    if attempt().is_err() {
        notice::error(t!("bytes-download-failed", name));
    }
}
