//! The browser's localStorage and sessionStorage, which may be full or turned off.

use leptos::prelude::*;
use web_sys::Storage;

use super::i18n::t;

/// Other sites may share the origin, as on GitHub Pages.
const PREFIX: &str = "durascope.";

/// Displays in the current language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StorageError {
    #[error("{}", untrack(|| t!("storage-disabled")))]
    Disabled,
    #[error("{}", untrack(|| t!("storage-full")))]
    Full,
}

fn storage() -> Result<Storage, StorageError> {
    window().local_storage().ok().flatten().ok_or(StorageError::Disabled)
}

fn prefixed(key: &str) -> String {
    format!("{PREFIX}{key}")
}

/// `None` also where storage is turned off.
pub fn get(key: &str) -> Option<String> {
    storage().ok()?.get_item(&prefixed(key)).ok()?
}

/// On failure the old value stays.
pub fn set(key: &str, value: &str) -> Result<(), StorageError> {
    storage()?.set_item(&prefixed(key), value).map_err(|_| StorageError::Full)
}

/// Does nothing if the key is not there.
pub fn remove(key: &str) {
    if let Ok(storage) = storage() {
        _ = storage.remove_item(&prefixed(key));
    }
}

/// Our keys that begin with `start`.
pub fn keys(start: &str) -> Vec<String> {
    let Ok(storage) = storage() else { return Vec::new() };
    let all = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?);
    let ours = all.filter_map(|key| key.strip_prefix(PREFIX).map(str::to_owned));
    ours.filter(|key| key.starts_with(start)).collect()
}

/// Reads sessionStorage, which each tab has to itself and keeps across reloads.
pub fn get_for_tab(key: &str) -> Option<String> {
    window().session_storage().ok()??.get_item(&prefixed(key)).ok()?
}

/// Writes sessionStorage. If the value cannot be stored, the old one goes all the same.
pub fn set_for_tab(key: &str, value: Option<&str>) {
    let Ok(Some(storage)) = window().session_storage() else { return };
    _ = storage.remove_item(&prefixed(key));
    if let Some(value) = value {
        _ = storage.set_item(&prefixed(key), value);
    }
}
