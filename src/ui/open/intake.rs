//! The files that a drop or a picker gives, folders included.

use js_sys::{Array, Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList};

use super::loading::Source;
use crate::i18n::t;

/// More than any data directory has: the wrong folder was chosen.
const MAX_FILES: usize = 256;

// The few members that we need of interfaces that web-sys has no complete bindings for.
#[wasm_bindgen]
extern "C" {
    type Item;
    #[wasm_bindgen(method, getter)]
    fn items(this: &Item) -> JsValue;
    #[wasm_bindgen(method, js_name = webkitGetAsEntry)]
    fn entry(this: &Item) -> Option<Entry>;
    #[wasm_bindgen(method, getter, js_name = webkitRelativePath)]
    fn relative_path(this: &Item) -> Option<String>;

    type Entry;
    #[wasm_bindgen(method, getter, js_name = isDirectory)]
    fn is_directory(this: &Entry) -> bool;
    #[wasm_bindgen(method, getter, js_name = fullPath)]
    fn full_path(this: &Entry) -> String;
    #[wasm_bindgen(method)]
    fn file(this: &Entry, resolve: &Function, reject: &Function);
    #[wasm_bindgen(method, js_name = createReader)]
    fn reader(this: &Entry) -> Reader;

    type Reader;
    #[wasm_bindgen(method, js_name = readEntries)]
    fn next_batch(this: &Reader, resolve: &Function, reject: &Function);
}

fn too_many() -> String {
    t!("open-too-many", most = MAX_FILES)
}

pub fn picked(list: Option<FileList>) -> Result<Vec<(String, Source)>, String> {
    let files = list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index)));
    let named = |file: File| {
        let path = file.unchecked_ref::<Item>().relative_path().filter(|path| !path.is_empty());
        (path.unwrap_or_else(|| file.name()), Source::File(file))
    };
    Some(files.map(named).collect::<Vec<_>>()).filter(|files| files.len() <= MAX_FILES).ok_or_else(too_many)
}

/// The browser empties `data` when the event ends, so it is read before the first pause.
pub fn dropped(data: &DataTransfer) -> impl Future<Output = Result<Vec<(String, Source)>, String>> + use<> {
    let items = Array::from(&data.unchecked_ref::<Item>().items());
    let entries: Vec<Entry> = items.iter().filter_map(|item| item.unchecked_ref::<Item>().entry()).collect();
    let plain = picked(data.files());
    async move { if entries.iter().any(Entry::is_directory) { walk(entries).await } else { plain } }
}

async fn walk(mut entries: Vec<Entry>) -> Result<Vec<(String, Source)>, String> {
    let mut files = Vec::new();
    while let Some(entry) = entries.pop() {
        let name = entry.full_path().trim_start_matches('/').to_owned();
        let call = async |method: &dyn Fn(&Function, &Function)| {
            let promise = Promise::new(&mut |resolve, reject| method(&resolve, &reject));
            JsFuture::from(promise).await.map_err(|_| t!("open-unreadable", name))
        };
        if entry.is_directory() {
            let reader = entry.reader();
            loop {
                let batch: Array = call(&|resolve, reject| reader.next_batch(resolve, reject)).await?.unchecked_into();
                entries.extend(batch.iter().map(JsCast::unchecked_into));
                if entries.len() + files.len() > MAX_FILES {
                    return Err(too_many());
                } else if batch.length() == 0 {
                    break;
                }
            }
        } else {
            let file = call(&|resolve, reject| entry.file(resolve, reject)).await?;
            files.push((name, Source::File(file.unchecked_into())));
        }
    }
    Ok(files)
}
