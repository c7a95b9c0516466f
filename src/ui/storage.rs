//! The browser's localStorage, which may be full or turned off.

use leptos::prelude::*;
use web_sys::Storage;

use super::i18n::t;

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

/// Other sites may share the origin, as on GitHub Pages.
fn prefixed(key: &str) -> String {
    format!("durascope.{key}")
}

pub fn get(key: &str) -> Option<String> {
    storage().ok()?.get_item(&prefixed(key)).ok()?
}

/// On failure the old value stays.
pub fn set(key: &str, value: &str) -> Result<(), StorageError> {
    storage()?.set_item(&prefixed(key), value).map_err(|_| StorageError::Full)
}
