//! The memory panel: its heading, the child's progress, and what is on the selected page.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::{Panel, Session, pages::Pages, recovery::Down, words, workbench::Framed};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    markup::verbatim,
    reactive::{Memo, effect, effect_with},
    rich::Rich,
    units,
};
use durascope::{
    internal::{PageDetail, Part, Search, Tenant},
    view::{PageCounts, Status},
};

/// With more keys than this, a page's keys are not looked for anew after every change.
const MAX_KEYS_RESEARCHED: usize = 3000;

#[component]
pub fn Memory() -> impl IntoView {
    let session = expect_context::<Session>();
    let is_down = session.memo(|lab| matches!(lab.world.master.status, Status::Down | Status::NeverStarted));
    let (child, held) = (session.memo(|lab| lab.child_view()), session.memo(|lab| lab.world.master.host.hold_child));
    let counts = session.memo(|lab| lab.page_counts());
    let keys = session.memo(|lab| lab.key_count());
    let summary = move || match counts.get() {
        PageCounts::Forked { huge, shared, copied, bytes } => {
            t!(if huge { "memory-shared.huge" } else { "memory-shared" }, shared, copied, extra = units::bytes(bytes))
        }
        PageCounts::Alone { huge, pages, bytes } => {
            let key = if huge { "memory-alone.huge" } else { "memory-alone" };
            t!(key, pages, size = units::bytes(bytes), keys = keys.get())
        }
    };
    let progress = move || {
        child.get().map(|child| {
            let stage = if held.get() && !matches!(child.stage, durascope::view::Stage::Ended(_)) {
                "held"
            } else {
                child.stage.into()
            };
            t!(
                "memory-child",
                pid = child.pid,
                job = <&str>::from(child.job),
                stage,
                done = child.done - child.skipped,
                skipped = child.skipped,
                total = child.total
            )
        })
    };
    let done =
        move || child.get().map_or(0, |child| (100 * child.done as u64).checked_div(child.total as u64).unwrap_or(100));
    view! {
        <Framed panel=Panel::Memory class="card memory">
            <Show when=move || !is_down.get() fallback=Down>
                <div class="card-head">
                    <h3>{live("panel-memory")}</h3>
                    <span class="small muted"><Rich text=summary /></span>
                    <button
                        class="button small push"
                        aria-pressed=move || held.get().to_string()
                        on:click=move |_| session.act(if held.get() { ".child release" } else { ".child hold" })
                    >
                        {move || match (held.get(), child.read().is_some()) {
                            (true, true) => t!("memory-release"),
                            (true, false) => t!("memory-will-hold"),
                            (false, _) => t!("memory-hold"),
                        }}
                    </button>
                </div>
                <Pages has_child=Signal::derive(move || child.read().is_some()) />
                <div class="child-progress small tone-child" class:absent=move || child.read().is_none()>
                    <span class="toned">{progress}</span>
                    <progress max="100" value=done aria-label=live("lane-child") />
                </div>
                <SelectedPage />
            </Show>
        </Framed>
    }
}

fn parts<'a>(parts: impl IntoIterator<Item = &'a Part>) -> String {
    parts
        .into_iter()
        .map(|part| t!(format!("part-{}", <&str>::from(part))))
        .collect::<Vec<String>>()
        .join(&t!("list-separator"))
}

fn value(glimpse: &Option<String>) -> String {
    glimpse.clone().unwrap_or_else(|| t!("page-no-key"))
}

fn difference(page: &PageDetail) -> Option<&Tenant> {
    page.tenants.first().filter(|tenant| page.is_copied() && tenant.parent != tenant.child)
}

fn sentence(page: &PageDetail) -> String {
    let state = match page.copied_by {
        Some(write @ 1..) => t!("page-copied-by", page = page.number, write),
        _ if page.is_copied() => t!("page-copied", page = page.number),
        _ if page.child_frame.is_some() => t!("page-shared", page = page.number),
        _ => t!("page-own", page = page.number),
    };
    let names = || {
        page.tenants
            .iter()
            .take(3)
            .map(|tenant| format!("`{}`", verbatim(&words::key(&tenant.key))))
            .collect::<Vec<String>>()
    };
    let contents = match difference(page) {
        Some(Tenant { key, parent, child, .. }) => {
            let [parent, child] = [parent, child].map(|seen| verbatim(&words::shorten(&value(seen), 24)));
            t!("page-differs", key = verbatim(&words::key(key)), parent, child)
        }
        None if !page.is_complete => t!("page-searching"),
        None if !page.tenants.is_empty() => {
            t!("page-holds", count = page.tenants.len(), keys = names().join(&t!("list-separator")))
        }
        None if page.shared_parts.is_empty() => t!("page-free"),
        None => t!("page-holds-parts", parts = parts(&page.shared_parts)),
    };
    format!("{state} {contents}")
}

#[component]
fn SelectedPage() -> impl IntoView {
    let session = expect_context::<Session>();
    let (search, open) = (RwSignal::new(None::<Search>), RwSignal::new(false));
    let page = session.memo(move |lab| {
        let memory = &lab.world.master.store.heap.memory;
        session.selection.read().page.filter(|&page| memory.parent_frame(page).or(memory.child_frame(page)).is_some())
    });
    let contents = session.memo(|lab| {
        (lab.key_count() <= MAX_KEYS_RESEARCHED)
            .then(|| (lab.last_write(), lab.key_count(), lab.world.master.child_job()))
    });
    effect(move || {
        contents.with(|_| ());
        let mut new = page.get().map(Search::new);
        if let (Some(new), Some(key)) = (&mut new, &session.selection.read().key) {
            session.peek(|lab| new.begin_with(lab, key));
        }
        search.set(new);
    });
    // The last answer stays up while a page is searched again, so that the text does not flicker.
    let detail = Memo::new(move |last: Option<&Option<PageDetail>>| {
        let found = search.read().as_ref().map(|search| session.with(|lab| lab.page_detail(search)))?;
        let last = last
            .cloned()
            .flatten()
            .filter(|last| last.number == found.number && last.is_complete && !found.is_complete)
            .filter(|_| open.get() || difference(&found).is_none());
        last.or(Some(found))
    });
    // One key that differs is all that the sentence needs, and walking a large table after each write is slow.
    let is_wanted =
        Memo::new(move |_| open.get() || detail.read().as_ref().is_none_or(|page| difference(page).is_none()));
    effect_with(move |_: Option<Option<Timeout>>| {
        let go_on = move || {
            _ = search.try_update(|search| search.iter_mut().for_each(|search| session.peek(|lab| search.go_on(lab))))
        };
        search.read().as_ref().filter(|search| !search.is_done() && is_wanted.get()).map(|_| Timeout::new(0, go_on))
    });
    let has_child = session.memo(|lab| lab.world.master.store.heap.memory.has_child());
    let has_copies = session.memo(|lab| lab.world.master.store.heap.memory.copied() > 0);
    let text = move || match &*detail.read() {
        Some(page) => sentence(page),
        None if has_copies.get() => t!("memory-tip-copied"),
        None if has_child.get() => t!("memory-tip-child"),
        None => t!("memory-tip"),
    };
    view! {
        <p class="page-line small" class:muted=move || detail.read().is_none()>
            <span><Rich text /></span>
            <Show when=move || detail.read().is_some()>
                <button class="button small" on:click=move |_| open.set(true)>{live("page-open")}</button>
            </Show>
        </p>
        <Dialog open title=move || t!("page-title", page = page.get().unwrap_or(0)) wide=true>
            {move || detail.get().map(|page| page_table(&page, has_child.get()))}
        </Dialog>
    }
}

fn page_table(page: &PageDetail, has_child: bool) -> impl IntoView + use<> {
    let session = expect_context::<Session>();
    let frame = |frame: Option<u32>| frame.map_or("–".to_owned(), |number| number.to_string());
    let row = |tenant: &Tenant| {
        let key = tenant.key.clone();
        view! {
            <tr class:differs=has_child && tenant.parent != tenant.child>
                <th><button class="chip mono" on:click=move |_| session.select_key(key.clone())>{words::key(&tenant.key)}</button></th>
                <td>{parts(&tenant.parts)}</td>
                <td class="mono">{value(&tenant.parent)}</td>
                {has_child.then(|| view! { <td class="mono">{value(&tenant.child)}</td> })}
            </tr>
        }
    };
    let facts = t!("page-facts", slot = page.slot_size.unwrap_or(0), differing = page.differing_bytes);
    view! {
        <p><Rich text=format!("{} {facts}", sentence(page)) /></p>
        <table class="table small page-keys">
            <thead>
                <tr>
                    <th>{t!("keys-key")}</th>
                    <th>{t!("page-part")}</th>
                    <th>{t!("page-parent-sees", frame = frame(page.parent_frame))}</th>
                    {has_child.then(|| view! { <th>{t!("page-child-sees", frame = frame(page.child_frame))}</th> })}
                </tr>
            </thead>
            <tbody>{page.tenants.iter().map(row).collect_view()}</tbody>
        </table>
    }
}
