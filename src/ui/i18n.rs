//! `t!`, which words a Fluent message in the current language.
//!
//! A language is a folder of www/locales. It is fetched before it becomes the current one, so wording never waits.

use std::{cell::RefCell, collections::HashMap};

use fluent_bundle::FluentValue;
use leptos::prelude::*;

use super::{
    language::Language,
    text_files::{self, FetchError},
};
use durascope::wording::Words;

/// `t!("key")` or `t!("key", name = value, other)`: the message as a `String`. Tracks the language.
///
/// The key may be any string expression; `key.attribute` names a Fluent attribute. Values are borrowed.
macro_rules! t {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    ($key:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::i18n::translate(
            &$key,
            &[$((stringify!($name), durascope::wording::Argument::value(&$crate::i18n::t!(@value $name $($value)?)))),*],
        )
    };
}
pub(crate) use t;

/// `move || t!("key")`, for a label in a view that follows the language.
pub fn live(key: &'static str) -> impl Fn() -> String + Copy + Send + Sync {
    move || t!(key)
}

thread_local! {
    static CURRENT: ArcRwSignal<Language> = ArcRwSignal::new(Language::preferred());
    /// The languages that have been fetched.
    static LOADED: RefCell<HashMap<Language, Words>> = RefCell::default();
}

/// The current language. Tracked.
pub fn language() -> Language {
    CURRENT.with(|current| current.get())
}

/// Fetches a language's messages, unless they are here already. Nothing can be worded until the preferred one is.
pub async fn load(language: Language) -> Result<(), FetchError> {
    if LOADED.with_borrow(|loaded| loaded.contains_key(&language)) {
        return Ok(());
    }
    let files = text_files::fetch_folder(&format!("locales/{}/", language.tag())).await?;
    let words = Words::new(language.tag(), files.into_values(), complain);
    LOADED.with_borrow_mut(|loaded| loaded.insert(language, words));
    Ok(())
}

/// Changes the page's language, for this visit and later ones. If it cannot be fetched, nothing changes.
pub async fn switch_to(language: Language) -> Result<(), FetchError> {
    load(language).await?;
    language.remember();
    CURRENT.with(|current| current.set(language));
    Ok(())
}

/// Logs a fault of the messages, so that browser tests fail.
fn complain(fault: &str) {
    leptos::logging::error!("{fault}");
}

/// Lends out the messages of the current language. Tracks the language.
pub fn with_words<T>(read: impl FnOnce(&Words) -> T) -> T {
    let language = language();
    LOADED.with_borrow(|loaded| read(loaded.get(&language).expect("a language is loaded before it is used")))
}

/// What `t!` calls.
pub fn translate(key: &str, arguments: &[(&str, FluentValue)]) -> String {
    with_words(|words| words.say(key, arguments))
}

/// The message with this key in the current language, if there is one. Tracks the language.
pub fn lookup(key: &str, arguments: &[(&str, FluentValue)]) -> Option<String> {
    with_words(|words| words.lookup(key, arguments))
}
