//! The card of downloads: a file's values or fields as JSON, the file itself, and all the open files as a zip.

use leptos::prelude::*;

use super::{current::CurrentFile, facts::card, findings};
use crate::{
    download::{download, download_written, download_zip},
    i18n::{live, t},
    notice,
};
use durascope::inspect::export;

/// The largest file whose fields can be exported. Every field as JSON is ten to forty times the size of the file.
const MAX_BYTES_FOR_FIELDS: usize = 32 << 20;

/// A button for each way to download the file.
#[component]
pub fn ExportCard(current: CurrentFile) -> impl IntoView {
    let base_name = current.with(|file| file.base_name().to_owned());
    let has_other_files = current.folder().files.len() > 1;
    let button = move |label: &'static str, name: String, save: fn(CurrentFile, &str)| {
        let shown_name = name.clone();
        let press = move |_| save(current, &name);
        view! { <button class="button small" data-download=shown_name on:click=press>{live(label)}</button> }
    };
    let buttons = view! {
        <div class="row">
            {button("open-export-values", format!("{base_name}.json"), save_values)}
            {button("open-export-spans", format!("{base_name}.fields.json"), save_fields)}
            {button("open-export-file", base_name, save_file)}
            {has_other_files.then(|| button("open-export-zip", "data.zip".to_owned(), save_all_files))}
        </div>
    };
    card("open-export", buttons)
}

/// Downloads, as JSON, the keys and commands of the file and of those that are loaded with it.
fn save_values(current: CurrentFile, name: &str) {
    let folder = current.folder();
    download_written(name, |out| export::write_values(out, &folder.unit(current.index())));
}

/// Downloads, as JSON, the file's report with every field.
fn save_fields(current: CurrentFile, name: &str) {
    let folder = current.folder();
    let file = &folder.files[current.index()];
    if file.report.outline.bytes.len() > MAX_BYTES_FOR_FIELDS {
        notice::error(t!("open-export-too-large"));
        return;
    }
    download_written(name, |out| export::write_report(out, &folder, &[file], &findings::plain_words));
}

fn save_file(current: CurrentFile, name: &str) {
    current.with(|file| download(name, &file.report.outline.bytes));
}

fn save_all_files(current: CurrentFile, name: &str) {
    let folder = current.folder();
    let files: Vec<_> = folder.files.iter().map(|file| (&file.name, &file.report.outline.bytes)).collect();
    download_zip(name, &files);
}
