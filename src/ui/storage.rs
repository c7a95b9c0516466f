//! The browser's localStorage and sessionStorage, which may be full or turned off.
//!
//! Keys are given here without the prefix that they are stored under. Stored labs are not here but in IndexedDB.

use leptos::prelude::*;
use web_sys::Storage;

use super::i18n::t;

/// What our keys begin with. Other sites may share the origin, as on GitHub Pages.
const PREFIX: &str = "durascope.";

/// Why a value could not be stored. It displays in the current language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StorageError {
    /// The browser gives this page no storage.
    #[error("{}", untrack(|| t!("storage-disabled")))]
    Disabled,
    /// There is no room for the value.
    #[error("{}", untrack(|| t!("storage-full")))]
    Full,
}

fn local_storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

fn session_storage() -> Option<Storage> {
    window().session_storage().ok().flatten()
}

fn prefixed(key: &str) -> String {
    format!("{PREFIX}{key}")
}

/// Reads localStorage. It gives `None` also where storage is turned off.
pub fn get(key: &str) -> Option<String> {
    local_storage()?.get_item(&prefixed(key)).ok()?
}

/// Writes localStorage. On failure the old value stays.
pub fn set(key: &str, value: &str) -> Result<(), StorageError> {
    let storage = local_storage().ok_or(StorageError::Disabled)?;
    storage.set_item(&prefixed(key), value).map_err(|_| StorageError::Full)
}

/// Removes a key from localStorage, if it is there.
pub fn remove(key: &str) {
    if let Some(storage) = local_storage() {
        _ = storage.remove_item(&prefixed(key));
    }
}

/// Our keys in localStorage that begin with `start`.
pub fn keys(start: &str) -> Vec<String> {
    let Some(storage) = local_storage() else { return Vec::new() };
    let mut keys = Vec::new();
    for index in 0..storage.length().unwrap_or(0) {
        let Ok(Some(stored_key)) = storage.key(index) else { continue };
        if let Some(key) = stored_key.strip_prefix(PREFIX)
            && key.starts_with(start)
        {
            keys.push(key.to_owned());
        }
    }
    keys
}

/// Reads sessionStorage, which each tab has to itself and keeps across reloads.
pub fn get_for_tab(key: &str) -> Option<String> {
    session_storage()?.get_item(&prefixed(key)).ok()?
}

/// Writes sessionStorage, or with `None` removes the key. If the value cannot be stored, the old one goes all the same.
pub fn set_for_tab(key: &str, value: Option<&str>) {
    let Some(storage) = session_storage() else { return };
    _ = storage.remove_item(&prefixed(key));
    if let Some(value) = value {
        _ = storage.set_item(&prefixed(key), value);
    }
}
