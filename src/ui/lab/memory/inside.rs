//! Looking inside the selected page of memory: the search for its keys, and a table of them in a dialog.
//!
//! Nothing leads from a page back to its keys, so they are found by walking all keys, a slice at a time.

use std::collections::BTreeSet;

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::{anchor, style_over};
use crate::{
    dialog::Dialog,
    figure::LiveFigure,
    i18n::{live, t},
    lab::{Session, words},
    rich::Rich,
};
use durascope::{
    Job, Lab,
    figure::memory::BUTTON_ANCHOR,
    internal::{Key, PageDetail, PageNumber, Part, Search, Tenant},
};

/// With more keys than this, a page's keys are not looked for anew after every change.
const MAX_KEYS_SEARCHED_AGAIN: usize = 3000;
/// The figure has lines for about this many keys.
const KEYS_FOR_FIGURE: usize = 6;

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

/// The search for the keys on the selected page. It goes only as far as the figure or the table needs.
#[derive(Clone, Copy)]
pub struct PageSearch {
    page: Memo<Option<PageNumber>>,
    search: RwSignal<Option<Search>>,
    is_table_open: RwSignal<bool>,
    /// The first few keys, if there are too many pages for the figure to find them.
    pub keys_for_figure: Memo<Vec<Key>>,
}

impl PageSearch {
    pub fn new(session: Session) -> PageSearch {
        let page = session.memo(move |lab| session.selection.read().page.filter(|&page| lab.page(page).is_some()));
        let search = RwSignal::new(None::<Search>);
        let is_table_open = RwSignal::new(false);
        let version = session.memo(KeysVersion::of);
        Effect::new(move || {
            version.with(|_| ());
            search.set(begin_search(session, page.get()));
        });

        // The page of a write has that write's key to show, and walking a large table after each write is slow.
        let lacks_keys = session.memo(move |lab| lab.has_many_pages() && session.selection.read().key.is_none());
        let keys_for_figure = Memo::new(move |_| match &*search.read() {
            Some(search) if lacks_keys.get() => search.found().take(KEYS_FOR_FIGURE).cloned().collect(),
            _ => Vec::new(),
        });
        let is_wanted =
            move || is_table_open.get() || (lacks_keys.get() && keys_for_figure.read().len() < KEYS_FOR_FIGURE);
        let go_on = move || {
            search.try_update(|search| {
                if let Some(search) = search {
                    session.peek(|lab| search.go_on(lab));
                }
            });
        };
        // Each slice changes `search`, which schedules the next. The effect keeps the timer: dropping one cancels it.
        Effect::new(move |_: Option<Option<Timeout>>| {
            let is_unfinished = search.read().as_ref().is_some_and(|search| !search.is_done());
            (is_unfinished && is_wanted()).then(|| Timeout::new(0, go_on))
        });
        PageSearch { page, search, is_table_open, keys_for_figure }
    }

    /// What is known so far of the page.
    fn detail(self, session: Session) -> Memo<Option<PageDetail>> {
        Memo::new(move |last: Option<&Option<PageDetail>>| {
            let search = self.search.read();
            let search = search.as_ref()?;
            let found = session.with(|lab| lab.page_detail(search));
            // The last answer stays up while a page is searched again, so that the table does not flicker.
            match last {
                Some(Some(last)) if last.number == found.number && last.is_complete && !found.is_complete => {
                    Some(last.clone())
                }
                _ => Some(found),
            }
        })
    }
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

/// The button that opens the selected page, where `figure` has kept room for it, and its dialog.
#[component]
pub fn LookInside(figure: LiveFigure, search: PageSearch) -> impl IntoView {
    let session = expect_context::<Session>();
    let rect = anchor(figure, BUTTON_ANCHOR);
    let open = search.is_table_open;
    let has_child = session.memo(|lab| lab.page_counts().is_forked);
    let table = move || {
        let detail = search.detail(session);
        move || detail.get().map(|page| page_table(&page, has_child.get()))
    };
    view! {
        <Show when=move || rect.read().is_some()>
            <div class="look-inside" style=move || style_over(rect.get())>
                <button class="button small" on:click=move |_| open.set(true)>{live("page-open")}</button>
            </div>
        </Show>
        <Dialog open title=move || t!("page-title", page = search.page.get().unwrap_or(0)) wide=true>
            <PageTurner page=search.page />
            {table()}
        </Dialog>
    }
}

/// Buttons that lead to every page, including those that the figure has folded up. They wrap around.
#[component]
fn PageTurner(page: Memo<Option<PageNumber>>) -> impl IntoView {
    let session = expect_context::<Session>();
    let turn = move |step: isize| {
        let pages: Vec<PageNumber> = session.peek(|lab| lab.pages().map(|page| page.number).collect());
        if let Some(place) = pages.iter().position(|&number| Some(number) == page.get_untracked()) {
            session.select_page(pages[(place + pages.len()).saturating_add_signed(step) % pages.len()]);
        }
    };
    view! {
        <div class="row">
            <button class="button small" on:click=move |_| turn(-1)>{live("page-previous")}</button>
            <button class="button small" on:click=move |_| turn(1)>{live("page-next")}</button>
        </div>
    }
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
    if !page.is_complete {
        t!("page-searching")
    } else if !page.tenants.is_empty() {
        t!("page-holds", count = page.tenants.len())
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
        <p><Rich text=format!("{} {} {facts}", describe_sharing(page), describe_contents(page)) /></p>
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
