//! What is on the selected page of memory: a sentence about it, and a table of its keys in a dialog.
//!
//! Nothing leads from a page back to its keys, so they are found by walking all keys, a slice at a time.

use std::collections::BTreeSet;

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use crate::{
    dialog::Dialog,
    i18n::{live, t},
    lab::{Session, words},
    markup::verbatim,
    rich::Rich,
};
use durascope::{
    Job, Lab,
    internal::{PageDetail, PageNumber, Part, Search, Tenant},
    view::PageCounts,
};

/// With more keys than this, a page's keys are not looked for anew after every change.
const MAX_KEYS_SEARCHED_AGAIN: usize = 3000;
/// The sentence names this many of a page's keys.
const MAX_KEYS_NAMED: usize = 3;
/// The sentence quotes this many characters of a value.
const MAX_VALUE_CHARS: usize = 24;

/// A line about the selected page or, if there is none, a tip on what to try.
#[component]
pub fn SelectedPage(
    /// The tip depends on whether there is a child, and whether anything has been copied.
    counts: Memo<PageCounts>,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let open = RwSignal::new(false);
    let page = session.memo(move |lab| session.selection.read().page.filter(|&page| lab.page(page).is_some()));
    let detail = follow_page(session, page, open);
    let has_child = Memo::new(move |_| counts.read().is_forked);
    let has_copies = Memo::new(move |_| counts.read().copied > 0);

    let text = move || match &*detail.read() {
        Some(page) => sentence(page),
        None if has_copies.get() => t!("memory-tip-copied"),
        None if has_child.get() => t!("memory-tip-child"),
        None => t!("memory-tip"),
    };
    let show_table = move |_| open.set(true);
    view! {
        <p class="page-line small" class:muted=move || detail.read().is_none()>
            <span><Rich text /></span>
            <Show when=move || detail.read().is_some()>
                <button class="button small" on:click=show_table>{live("page-open")}</button>
            </Show>
        </p>
        <Dialog open title=move || t!("page-title", page = page.get().unwrap_or(0)) wide=true>
            {move || detail.get().map(|page| page_table(&page, has_child.get()))}
        </Dialog>
    }
}

/// It changes when keys may have come to a page or left it.
#[derive(PartialEq)]
struct KeysVersion {
    last_write: u64,
    key_count: usize,
    child_job: Option<Job>,
}

impl KeysVersion {
    /// `None`, which never changes, if there are too many keys to search after every change.
    fn of(lab: &Lab) -> Option<KeysVersion> {
        let key_count = lab.key_count();
        if key_count > MAX_KEYS_SEARCHED_AGAIN {
            return None;
        }
        Some(KeysVersion { last_write: lab.last_write(), key_count, child_job: lab.child().map(|child| child.job) })
    }
}

/// What is known so far of `page`. The search for its keys goes only as far as the sentence or the table needs.
fn follow_page(
    session: Session,
    page: Memo<Option<PageNumber>>,
    is_table_open: RwSignal<bool>,
) -> Memo<Option<PageDetail>> {
    let search = RwSignal::new(None::<Search>);
    let version = session.memo(KeysVersion::of);
    Effect::new(move || {
        version.with(|_| ());
        search.set(begin_search(session, page.get()));
    });

    let detail = Memo::new(move |last: Option<&Option<PageDetail>>| {
        let search = search.read();
        let search = search.as_ref()?;
        let found = session.with(|lab| lab.page_detail(search));
        // The last answer stays up while a page is searched again, so that the text does not flicker.
        if let Some(Some(last)) = last {
            let is_searched_again = last.number == found.number && last.is_complete && !found.is_complete;
            if is_searched_again && (is_table_open.get() || differing_key(&found).is_none()) {
                return Some(last.clone());
            }
        }
        Some(found)
    });

    let is_wanted = Memo::new(move |_| {
        is_table_open.get() || detail.read().as_ref().is_none_or(|page| differing_key(page).is_none())
    });
    let go_on = move || {
        search.try_update(|search| {
            if let Some(search) = search {
                session.peek(|lab| search.go_on(lab));
            }
        });
    };
    // Each slice changes `search`, which schedules the next. The effect keeps the timer, since dropping one cancels it.
    Effect::new(move |_: Option<Option<Timeout>>| {
        let is_unfinished = search.read().as_ref().is_some_and(|search| !search.is_done());
        (is_unfinished && is_wanted.get()).then(|| Timeout::new(0, go_on))
    });
    detail
}

/// A search that looks at the selected key first, since that is often why the page was chosen. Tracked.
fn begin_search(session: Session, page: Option<PageNumber>) -> Option<Search> {
    let selection = session.selection.read();
    let mut search = Search::new(page?);
    if let Some(key) = &selection.key {
        session.peek(|lab| search.begin_with(lab, key));
    }
    Some(search)
}

/// The key that the parent and the child see differently, if the page has been copied and such a key has been found.
///
/// That one is all that the sentence needs, and walking a large table after each write is slow.
fn differing_key(page: &PageDetail) -> Option<&Tenant> {
    page.tenants.first().filter(|tenant| page.is_copied() && tenant.parent != tenant.child)
}

/// Whose the page is, and what is on it, in the markup of `Rich`.
fn sentence(page: &PageDetail) -> String {
    format!("{} {}", describe_sharing(page), describe_contents(page))
}

fn describe_sharing(page: &PageDetail) -> String {
    match page.copied_by {
        // Write 0 stands for the server's own work.
        Some(write @ 1..) => t!("page-copied-by", page = page.number, write),
        _ if page.is_copied() => t!("page-copied", page = page.number),
        _ if page.child_frame.is_some() => t!("page-shared", page = page.number),
        _ => t!("page-own", page = page.number),
    }
}

fn describe_contents(page: &PageDetail) -> String {
    let name = |tenant: &Tenant| verbatim(&words::key(&tenant.key));
    if let Some(tenant) = differing_key(page) {
        let quote = |glimpse: &Option<String>| verbatim(&words::shorten(&value_text(glimpse), MAX_VALUE_CHARS));
        t!("page-differs", key = name(tenant), parent = quote(&tenant.parent), child = quote(&tenant.child))
    } else if !page.is_complete {
        t!("page-searching")
    } else if !page.tenants.is_empty() {
        let named = page.tenants.iter().take(MAX_KEYS_NAMED);
        let names: Vec<String> = named.map(|tenant| format!("`{}`", name(tenant))).collect();
        t!("page-holds", count = page.tenants.len(), keys = names.join(&t!("list-separator")))
    } else if page.shared_parts.is_empty() {
        t!("page-free")
    } else {
        t!("page-holds-parts", parts = list_parts(&page.shared_parts))
    }
}

fn list_parts(parts: &BTreeSet<Part>) -> String {
    let names: Vec<String> = parts.iter().map(|part| t!(format!("part-{}", <&str>::from(part)))).collect();
    names.join(&t!("list-separator"))
}

/// `glimpse` is `None` if the process does not have the key.
fn value_text(glimpse: &Option<String>) -> String {
    glimpse.clone().unwrap_or_else(|| t!("page-no-key"))
}

/// Every key on the page, as each process sees it. It looks its messages up at once, so call it in a closure.
fn page_table(page: &PageDetail, has_child: bool) -> impl IntoView + use<> {
    let frame_text = |frame: Option<u32>| frame.map_or("–".to_owned(), |number| number.to_string());
    let facts = t!("page-facts", slot = page.slot_size.unwrap_or(0), differing = page.differing_bytes);
    let rows = page.tenants.iter().map(|tenant| key_row(tenant, has_child)).collect_view();
    let child_heading =
        has_child.then(|| view! { <th>{t!("page-child-sees", frame = frame_text(page.child_frame))}</th> });
    view! {
        <p><Rich text=format!("{} {facts}", sentence(page)) /></p>
        <table class="table small page-keys">
            <thead>
                <tr>
                    <th>{t!("keys-key")}</th>
                    <th>{t!("page-part")}</th>
                    <th>{t!("page-parent-sees", frame = frame_text(page.parent_frame))}</th>
                    {child_heading}
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
}

fn key_row(tenant: &Tenant, has_child: bool) -> impl IntoView + use<> {
    let session = expect_context::<Session>();
    let differs = has_child && tenant.parent != tenant.child;
    let key = tenant.key.clone();
    let select = move |_| session.select_key(key.clone());
    view! {
        <tr class:differs=differs>
            <th><button class="chip mono" on:click=select>{words::key(&tenant.key)}</button></th>
            <td>{list_parts(&tenant.parts)}</td>
            <td class="mono">{value_text(&tenant.parent)}</td>
            {has_child.then(|| view! { <td class="mono">{value_text(&tenant.child)}</td> })}
        </tr>
    }
}
