//! The files that a drop or a picker gives, folders included.
//!
//! A picker lists a folder's files itself. A drop gives only the folder, which has to be walked through the browser's
//! File and Directory Entries API. Nothing is read here: that is left to [`loading`](super::loading).

use js_sys::{Array, Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, FileList};

use super::loading::{Content, Source, Sources};
use crate::i18n::t;

/// More than any data directory has: the wrong folder was chosen.
const MAX_FILES: usize = 256;

// The few members that we need of interfaces that web-sys has no complete bindings for.
#[wasm_bindgen]
extern "C" {
    /// A `DataTransfer`.
    type Transfer;
    #[wasm_bindgen(method, getter)]
    fn items(this: &Transfer) -> JsValue;

    /// A `DataTransferItem`.
    type TransferItem;
    #[wasm_bindgen(method, js_name = webkitGetAsEntry)]
    fn entry(this: &TransferItem) -> Option<Entry>;

    /// A `File`, which has a path if it came with its folder.
    type PickedFile;
    #[wasm_bindgen(method, getter, js_name = webkitRelativePath)]
    fn relative_path(this: &PickedFile) -> Option<String>;

    /// A `FileSystemEntry`: a file or a directory.
    type Entry;
    #[wasm_bindgen(method, getter, js_name = isDirectory)]
    fn is_directory(this: &Entry) -> bool;
    #[wasm_bindgen(method, getter, js_name = fullPath)]
    fn full_path(this: &Entry) -> String;
    #[wasm_bindgen(method)]
    fn file(this: &Entry, resolve: &Function, reject: &Function);
    #[wasm_bindgen(method, js_name = createReader)]
    fn reader(this: &Entry) -> Reader;

    /// A `FileSystemDirectoryReader`. It lists a directory in batches, and ends with an empty one.
    type Reader;
    #[wasm_bindgen(method, js_name = readEntries)]
    fn next_batch(this: &Reader, resolve: &Function, reject: &Function);
}

/// The files of a picker, each under its path within the chosen folder if there is one.
pub fn picked(list: Option<FileList>) -> Sources {
    let Some(list) = list else { return Ok(Vec::new()) };
    let mut sources = Vec::new();
    for file in (0..list.length()).filter_map(|index| list.get(index)) {
        let path = file.unchecked_ref::<PickedFile>().relative_path().filter(|path| !path.is_empty());
        let name = path.unwrap_or_else(|| file.name());
        sources.push(Source { name, content: Content::File(file) });
    }
    check_count(sources.len())?;
    Ok(sources)
}

/// The files of a drop. The browser empties `data` when the event ends, so it is read before the first pause.
pub fn dropped(data: &DataTransfer) -> impl Future<Output = Sources> + use<> {
    let items = Array::from(&data.unchecked_ref::<Transfer>().items());
    let entries: Vec<Entry> = items.iter().filter_map(|item| item.unchecked_ref::<TransferItem>().entry()).collect();
    let loose_files = picked(data.files());
    async move {
        let has_folder = entries.iter().any(Entry::is_directory);
        if has_folder { walk(entries).await } else { loose_files }
    }
}

/// All the files among and below the `waiting` entries.
async fn walk(mut waiting: Vec<Entry>) -> Sources {
    let mut sources = Vec::new();
    while let Some(entry) = waiting.pop() {
        let name = entry.full_path().trim_start_matches('/').to_owned();
        if !entry.is_directory() {
            let file = answer_of(&name, &|resolve, reject| entry.file(resolve, reject)).await?;
            sources.push(Source { name, content: Content::File(file.unchecked_into()) });
            continue;
        }
        let reader = entry.reader();
        loop {
            let batch = answer_of(&name, &|resolve, reject| reader.next_batch(resolve, reject)).await?;
            let batch: Array = batch.unchecked_into();
            waiting.extend(batch.iter().map(JsCast::unchecked_into));
            check_count(waiting.len() + sources.len())?;
            if batch.length() == 0 {
                break;
            }
        }
    }
    Ok(sources)
}

/// Waits for a method that answers through one of two callbacks. If it fails, the entry `name` is called unreadable.
async fn answer_of(name: &str, method: &dyn Fn(&Function, &Function)) -> Result<JsValue, String> {
    let promise = Promise::new(&mut |resolve, reject| method(&resolve, &reject));
    JsFuture::from(promise).await.map_err(|_| t!("open-unreadable", name))
}

fn check_count(files: usize) -> Result<(), String> {
    if files > MAX_FILES {
        return Err(t!("open-too-many", most = MAX_FILES));
    }
    Ok(())
}
