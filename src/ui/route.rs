//! Routes live after the `#`, so any static host and any sub-path can serve the page.
//!
//! A route is a path and a query, as in `#/compare?preset=fsync`. One signal holds it. Links, the Back button and our
//! own calls all change the browser's address first, and the signal is then read from there.

use leptos::{ev, prelude::*};
use wasm_bindgen::JsValue;

use crate::i18n::t;

/// The route of the lab, which is the home page.
pub const LAB: &str = "#/";
/// The route of the list of lessons.
pub const LESSONS: &str = "#/lessons";
/// The route of the page on which a teacher writes a lesson.
pub const TEACH: &str = "#/teach";
/// The route of the page that opens real files.
pub const OPEN: &str = "#/open";
/// The route of the page that compares configurations.
pub const COMPARE: &str = "#/compare";

/// The address of the story, which is a page of its own, in the current language. Tracked.
pub fn story() -> String {
    t!("story-address")
}

/// What a route leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    /// The lab.
    Lab,
    /// The list of lessons, or one of them.
    Lessons,
    /// The page on which a teacher writes a lesson.
    Teach,
    /// The page that opens real files.
    Open,
    /// The page that compares configurations.
    Compare,
    /// The lab, for a frame in another site.
    Embed,
    /// Any other route.
    NotFound,
}

impl Page {
    /// The key of the message that names this page.
    pub fn title_key(self) -> &'static str {
        match self {
            Self::Lab | Self::Embed => "nav-lab",
            Self::Lessons => "nav-lessons",
            Self::Teach => "teach-title",
            Self::Open => "nav-open",
            Self::Compare => "nav-compare",
            Self::NotFound => "not-found-title",
        }
    }
}

thread_local! {
    /// The address from its `#` on, as it was last read.
    static HASH: ArcRwSignal<String> = ArcRwSignal::new(address_hash());
}

fn address_hash() -> String {
    location().hash().unwrap_or_default()
}

/// Brings [`HASH`] up to date. Our own changes are read twice, at once and on their event, but announced only once.
fn read_address() {
    let new = address_hash();
    HASH.with(|hash| {
        if hash.with_untracked(|old| *old != new) {
            hash.set(new);
        }
    });
}

/// From here on, notices when the user changes the address.
pub(super) fn follow_address() {
    window_event_listener(ev::hashchange, |_| read_address());
}

/// Gives `read` the path, without its outer slashes, and the query. Tracked.
fn with_parts<T>(read: impl FnOnce(&str, &str) -> T) -> T {
    HASH.with(|hash| {
        hash.with(|hash| {
            let (path, query) = hash.split_once('?').unwrap_or((hash, ""));
            read(path.trim_matches(['#', '/']), query)
        })
    })
}

/// Undoes percent-encoding. A malformed escape is left as it is, for the reader of the value to refuse.
fn decode(text: &str) -> String {
    js_sys::decode_uri_component(text).map_or_else(|_| text.to_owned(), String::from)
}

/// The current page. Like [`lesson`] and [`param`], it tracks the whole address; wrap it in a memo to track less.
pub fn page() -> Page {
    with_parts(|path, _| match path {
        "" | "lab" => Page::Lab,
        "lessons" => Page::Lessons,
        "teach" => Page::Teach,
        "open" => Page::Open,
        "compare" => Page::Compare,
        "embed" => Page::Embed,
        _ if path.starts_with("lessons/") => Page::Lessons,
        _ => Page::NotFound,
    })
}

/// The `<id>` of `#/lessons/<id>`.
pub fn lesson() -> Option<String> {
    with_parts(|path, _| path.strip_prefix("lessons/").map(decode))
}

/// A parameter of the query, percent-decoded. One that has no `=` is empty.
pub fn param(name: &str) -> Option<String> {
    with_parts(|_, query| {
        for pair in query.split('&') {
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            if key == name {
                return Some(decode(value));
            }
        }
        None
    })
}

/// Goes to a route such as `#/lessons/fork`, as following a link would.
pub fn navigate(hash: &str) {
    _ = location().set_hash(hash);
    read_address();
}

/// Goes to a route without adding to the browser's history.
pub fn replace(hash: &str) {
    if let Ok(history) = window().history() {
        _ = history.replace_state_with_url(&JsValue::NULL, "", Some(hash));
    }
    read_address();
}

/// The full address of a route, for sharing.
pub fn url(hash: &str) -> String {
    let href = location().href().unwrap_or_default();
    let (site, _current_route) = href.split_once('#').unwrap_or((&href, ""));
    format!("{site}{hash}")
}
