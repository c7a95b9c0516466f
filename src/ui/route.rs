//! Routes live after the `#`, so any static host and any sub-path can serve the page.

use leptos::{ev, prelude::*};
use wasm_bindgen::JsValue;

pub const LAB: &str = "#/";
pub const LESSONS: &str = "#/lessons";
pub const OPEN: &str = "#/open";
pub const COMPARE: &str = "#/compare";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Lab,
    Lessons,
    Open,
    Compare,
    Embed,
    NotFound,
}

impl Page {
    pub fn title_key(self) -> &'static str {
        match self {
            Self::Lab | Self::Embed => "nav-lab",
            Self::Lessons => "nav-lessons",
            Self::Open => "nav-open",
            Self::Compare => "nav-compare",
            Self::NotFound => "not-found-title",
        }
    }
}

thread_local! {
    static HASH: ArcRwSignal<String> = ArcRwSignal::new(address_hash());
}

fn address_hash() -> String {
    location().hash().unwrap_or_default()
}

fn read_address() {
    let new = address_hash();
    HASH.with(|hash| hash.maybe_update(|hash| std::mem::replace(hash, new) != *hash));
}

pub(super) fn follow_address() {
    window_event_listener(ev::hashchange, |_| read_address());
}

/// Gives `read` the path, without its outer slashes, and the query.
fn with_parts<T>(read: impl FnOnce(&str, &str) -> T) -> T {
    HASH.with(|hash| {
        hash.with(|hash| {
            let (path, query) = hash.split_once('?').unwrap_or((hash, ""));
            read(path.trim_matches(['#', '/']), query)
        })
    })
}

/// A malformed escape is left as it is, for the reader of the value to refuse.
fn decode(text: &str) -> String {
    js_sys::decode_uri_component(text).map_or_else(|_| text.to_owned(), String::from)
}

/// The current page. Like `lesson` and `param`, it tracks the whole address; wrap it in a memo to track less.
pub fn page() -> Page {
    with_parts(|path, _| match path {
        "" | "lab" => Page::Lab,
        "open" => Page::Open,
        "compare" => Page::Compare,
        "embed" => Page::Embed,
        _ if path.split('/').next() == Some("lessons") => Page::Lessons,
        _ => Page::NotFound,
    })
}

/// The `<id>` of `#/lessons/<id>`.
pub fn lesson() -> Option<String> {
    with_parts(|path, _| path.strip_prefix("lessons/").map(decode))
}

/// A parameter of the query, percent-decoded.
pub fn param(name: &str) -> Option<String> {
    with_parts(|_, query| {
        let mut pairs = query.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        pairs.find(|(key, _)| *key == name).map(|(_, value)| decode(value))
    })
}

/// Goes to a route such as `#/lessons/fork`, as following a link would.
pub fn navigate(hash: &str) {
    _ = location().set_hash(hash);
    read_address();
}

/// Goes to a route without adding to the browser's history.
pub fn replace(hash: &str) {
    _ = window().history().and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(hash)));
    read_address();
}

/// The full address of a route, for sharing.
pub fn url(hash: &str) -> String {
    let href = location().href().unwrap_or_default();
    format!("{}{hash}", href.split('#').next().unwrap_or_default())
}
