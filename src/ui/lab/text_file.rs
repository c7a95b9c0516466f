//! A text file that the visitor brings: a scenario to import, or anything that is dropped on the lab.

use leptos::{ev, prelude::*, task::spawn_local};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::{Session, opener::report_refusal};
use crate::{course::intake, i18n::t, notice};
use durascope::internal::text::decode;

/// A larger file is not read. It is a float, as the browser's sizes are.
const MAX_FILE_BYTES: f64 = (256 << 20) as f64;

#[wasm_bindgen]
extern "C" {
    /// The browser knows GBK, which saves the page from carrying its tables.
    type TextDecoder;
    #[wasm_bindgen(constructor)]
    fn new(label: &str) -> TextDecoder;
    #[wasm_bindgen(method)]
    fn decode(this: &TextDecoder, bytes: &[u8]) -> String;
}

/// Reads bytes as GBK. `None` if they are not.
pub fn gbk(bytes: &[u8]) -> Option<String> {
    Some(TextDecoder::new("gbk").decode(bytes)).filter(|text| !text.contains(char::REPLACEMENT_CHARACTER))
}

/// Reads bytes as [`gbk`] does, and tells the visitor that it has.
pub fn from_gbk(bytes: &[u8]) -> Option<String> {
    gbk(bytes).inspect(|_| notice::info(t!("share-gbk")))
}

/// `None` if the file is too large or cannot be read.
pub async fn read_bytes(file: &web_sys::File) -> Option<Vec<u8>> {
    if file.size() > MAX_FILE_BYTES {
        return None;
    }
    let buffer = JsFuture::from(file.array_buffer()).await.ok()?;
    Some(js_sys::Uint8Array::new(&buffer).to_vec())
}

/// The scenario in a file. `None` if it has no text, and then the visitor has been told why; or if it is a lesson,
/// which has then been opened.
pub async fn read_text(file: &web_sys::File) -> Option<String> {
    let Some(bytes) = read_bytes(file).await else {
        notice::error(t!("share-unreadable", name = file.name()));
        return None;
    };
    let text = decode(&bytes, from_gbk).inspect_err(report_refusal).ok()?;
    let is_lesson = intake::take_if_lesson(&text);
    (!is_lesson).then_some(text)
}

/// While the calling component lasts, a file that is dropped anywhere is taken as if its text were pasted.
/// A drop that missed the console would otherwise make the browser leave the page for the file.
pub fn take_dropped_files(session: Session) {
    let hover = window_event_listener(ev::dragover, |event| {
        if dragged_files(&event).is_some() {
            // This is how a page says that it takes the drop.
            event.prevent_default();
        }
    });
    let receive = window_event_listener(ev::drop, move |event| {
        if let Some(files) = dragged_files(&event) {
            event.prevent_default();
            spawn_local(submit_files(session, files));
        }
    });
    on_cleanup(move || {
        hover.remove();
        receive.remove();
    });
}

/// `None` if something other than files is being dragged. The list is empty until they are dropped.
pub fn dragged_files(event: &ev::DragEvent) -> Option<Vec<web_sys::File>> {
    let data = event.data_transfer().filter(|data| data.types().includes(&"Files".into(), 0))?;
    let files = data.files()?;
    Some((0..files.length()).filter_map(|index| files.get(index)).collect())
}

async fn submit_files(session: Session, files: Vec<web_sys::File>) {
    for file in files {
        let Some(text) = read_text(&file).await else { return };
        // The visitor may have left the lab meanwhile.
        if session.playing.is_disposed() {
            return;
        }
        session.submit(&text);
    }
}
