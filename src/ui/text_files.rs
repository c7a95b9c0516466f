//! The languages and the course: files beside the wasm, which are fetched when they are needed.
//!
//! build.rs lists them with their checksums, and the list is part of the wasm. So a build takes only the very text that
//! it was built with, and a change of text alone makes a new build, which the service worker then stores.

use std::collections::BTreeMap;

use futures_util::future::try_join_all;
use js_sys::Uint8Array;
use sha2::{Digest, Sha256};
use wasm_bindgen::{JsCast, JsValue, prelude::wasm_bindgen};

/// One address a line. www/service-worker.js looks for these lines in the wasm, so they must stay plain text.
const LIST: &str = include_str!(concat!(env!("OUT_DIR"), "/text-files.txt"));

// See www/text.js.
#[wasm_bindgen(js_namespace = durascope)]
extern "C" {
    /// The bytes of a file, if it was fetched while the wasm was loading.
    #[wasm_bindgen(js_name = earlyFile)]
    async fn early_file(path: &str) -> JsValue;

    /// The bytes at an address.
    #[wasm_bindgen(catch, js_name = fetchFile)]
    async fn fetch_file(address: &str) -> Result<JsValue, JsValue>;
}

/// A file that did not arrive whole.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{path}: {cause}")]
pub struct FetchError {
    /// Where the file should be, from the top of the site.
    pub path: &'static str,
    /// What went wrong, in English or in the browser's own words.
    pub cause: String,
}

/// Fetches all the files under `folder`, such as `locales/en/`. Gives each one's text by its path in that folder.
pub async fn fetch_folder(folder: &str) -> Result<BTreeMap<String, String>, FetchError> {
    let addresses = LIST.lines().filter(|address| address.starts_with(folder));
    let files: Vec<ListedFile> = addresses.map(ListedFile::new).collect();
    let texts = try_join_all(files.iter().map(ListedFile::fetch)).await?;
    let paths = files.iter().map(|file| file.path[folder.len()..].to_owned());
    Ok(paths.zip(texts).collect())
}

/// A line of the list.
struct ListedFile {
    /// `<path>?sha256=<checksum>`. Hosts ignore the query, but caches keep each version of a file apart by it.
    address: &'static str,
    path: &'static str,
    checksum: &'static str,
}

impl ListedFile {
    fn new(address: &'static str) -> ListedFile {
        let (path, checksum) = address.rsplit_once("?sha256=").expect("build.rs gives each file a checksum");
        ListedFile { address, path, checksum }
    }

    async fn fetch(&self) -> Result<String, FetchError> {
        // The early copy was asked for without a checksum, so it may be another build's.
        let early_copy = early_file(self.path).await;
        if let Some(text) = self.checked_text(&early_copy) {
            return Ok(text);
        }

        let cause = match fetch_file(self.address).await {
            Ok(bytes) => match self.checked_text(&bytes) {
                Some(text) => return Ok(text),
                None => "the file is damaged, or belongs to another version of the site".to_owned(),
            },
            Err(error) => error.unchecked_into::<js_sys::Error>().message().into(),
        };
        Err(FetchError { path: self.path, cause })
    }

    /// The text in `fetched`, if that is this file to the byte.
    fn checked_text(&self, fetched: &JsValue) -> Option<String> {
        let bytes = fetched.dyn_ref::<Uint8Array>()?.to_vec();
        let checksum = format!("{:x}", Sha256::digest(&bytes));
        if checksum != self.checksum {
            return None;
        }
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }
}
