//! The picture of memory: two page tables and the frames between them or, with many pages, a heat map.

mod heat_map;
mod tables;

use std::collections::BTreeSet;

use leptos::prelude::*;

use self::{heat_map::HeatMap, tables::PageTables};
use super::{Session, throttled::throttled};
use durascope::Lab;

/// All pages of the data set, in whichever picture suits their number. Clicking a page selects it.
#[component]
pub fn Pages(
    /// Without a child, a remark stands in place of its page table.
    has_child: Signal<bool>,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let has_many_pages = session.memo(Lab::has_many_pages);
    let key_pages = session.memo(move |lab| match &session.selection.read().key {
        Some(key) => lab.pages_of(key),
        None => BTreeSet::new(),
    });
    move || {
        if has_many_pages.get() {
            // A heat map looks at every page, which is too slow to do at every move.
            let picture = throttled(session, Lab::memory_picture);
            view! { <HeatMap picture key_pages /> }.into_any()
        } else {
            let picture = session.memo(Lab::memory_picture);
            view! { <PageTables picture key_pages has_child /> }.into_any()
        }
    }
}
