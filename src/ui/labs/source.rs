//! Where a tab's lab came from. It is kept in sessionStorage, so that a reload stays on the same lab.

use js_sys::Reflect;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::record::VERSION;
use crate::storage;

const KEY: &str = "tab";

/// Enough to open a lab again. Profiles are held by name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    /// A new lab, with the sample data.
    Fresh { profile: String },
    /// A share link, and whether its address says that it is to open paused.
    Link {
        payload: String,
        #[serde(default)]
        paused: Option<bool>,
    },
    /// A scenario from another of our pages.
    Scenario { text: String },
    /// A lab in the list. If the tab's last change had to be forked, it is at `fork_id`.
    Listed { id: String, fork_id: Option<String> },
    /// Another lab, replayed in a profile that is not its own.
    InProfile { original: Box<Source>, own_profile: String, profile: String },
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u64,
    source: Source,
}

impl Source {
    /// A lab in the list, as it is there.
    pub fn listed(id: &str) -> Source {
        Source::Listed { id: id.to_owned(), fork_id: None }
    }

    /// Makes this the lab that a reload opens.
    pub fn remember(&self) {
        let stored = Stored { version: VERSION, source: self.clone() };
        storage::set_for_tab(KEY, Some(&serde_json::to_string(&stored).expect("a source is plain data")));
    }

    /// The lab that this tab had before it was reloaded. It is forgotten until it has opened again, so that one
    /// which makes the engine fail is not tried at every reload.
    pub fn take_remembered() -> Option<Source> {
        let json = storage::get_for_tab(KEY)?;
        storage::set_for_tab(KEY, None);
        let stored: Stored = serde_json::from_str(&json).ok()?;
        (stored.version == VERSION).then_some(stored.source)
    }
}

/// Forgets the tab's lab if the visitor has come by an address, rather than by Reload or Back.
pub fn forget_unless_returning() {
    let entry = window().performance().map(|performance| performance.get_entries_by_type("navigation").get(0));
    let kind = entry.and_then(|entry| Reflect::get(&entry, &"type".into()).ok()?.as_string());
    if kind.as_deref() == Some("navigate") {
        storage::set_for_tab(KEY, None);
    }
}
