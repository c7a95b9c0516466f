//! The memory panel: its heading, the picture of the pages, the child's progress, and what is on the selected page.

mod selected_page;

use leptos::prelude::*;

use self::selected_page::SelectedPage;
use super::{Panel, Session, pages::Pages, recovery::Down, workbench::Framed};
use crate::{
    i18n::{live, t},
    rich::Rich,
    units,
};
use durascope::{
    Lab,
    internal::Ballast,
    view::{ChildView, PageCounts, SaveProgress, Stage},
};

/// The server's memory or, while there is no server, what became of it.
#[component]
pub fn Memory() -> impl IntoView {
    let session = expect_context::<Session>();
    let is_running = session.memo(Lab::is_running);
    let child = session.memo(Lab::child);
    let has_child = Signal::derive(move || child.read().is_some());
    let is_held = session.memo(|lab| lab.conditions().is_child_held);
    let counts = session.memo(Lab::page_counts);
    let key_count = session.memo(Lab::key_count);
    let summary = move || summary(counts.get(), key_count.get());
    view! {
        <Framed panel=Panel::Memory class="card memory">
            <Show when=move || is_running.get() fallback=Down>
                <div class="card-head">
                    <h3>{live("panel-memory")}</h3>
                    <span class="small muted"><Rich text=summary /></span>
                    <HoldButton is_held has_child />
                </div>
                <Pages has_child />
                <ChildProgress child is_held />
                <SelectedPage counts />
            </Show>
        </Framed>
    }
}

/// How many pages there are or, after a fork, how many are shared, how many copied, and what is new.
fn summary(counts: PageCounts, keys: usize) -> String {
    if counts.is_forked {
        let key = if counts.are_huge { "memory-shared.huge" } else { "memory-shared" };
        let copies = t!(key, shared = counts.shared, copied = counts.copied, extra = units::bytes(counts.copied_bytes));
        if counts.added_bytes == 0 {
            return copies;
        }
        format!("{copies} · {}", t!("memory-added", size = units::bytes(counts.added_bytes)))
    } else {
        let key = if counts.are_huge { "memory-alone.huge" } else { "memory-alone" };
        t!(key, pages = counts.resident, size = units::bytes(counts.resident_bytes), keys)
    }
}

/// Stops the child where it is, or the next one as soon as it is forked, so that there is time to look.
#[component]
fn HoldButton(is_held: Memo<bool>, has_child: Signal<bool>) -> impl IntoView {
    let session = expect_context::<Session>();
    let toggle = move |_| session.act(if is_held.get() { ".child release" } else { ".child hold" });
    let label = move || {
        if !is_held.get() {
            t!("memory-hold")
        } else if has_child.get() {
            t!("memory-release")
        } else {
            t!("memory-will-hold")
        }
    };
    view! {
        <button class="button small push" aria-pressed=move || is_held.get().to_string() on:click=toggle>
            {label}
        </button>
    }
}

/// What the child is doing, and how far through the keys it is.
#[component]
fn ChildProgress(child: Memo<Option<ChildView>>, is_held: Memo<bool>) -> impl IntoView {
    let session = expect_context::<Session>();
    let ballast = Memo::new(move |_| session.with_clock(Lab::child_ballast));
    let text = move || {
        let keys = describe_child(child.get()?, is_held.get());
        Some(match ballast.get() {
            Some(Ballast { total, written, .. }) => {
                let bytes = t!("disk-ballast.short", total = units::bytes(total), written = units::bytes(written));
                format!("{keys} · {bytes}")
            }
            None => keys,
        })
    };
    let percent = move || match ballast.get() {
        Some(ballast) => (100.0 * ballast.share_done()) as u64,
        None => child.get().map_or(0, |child| percent_done(child.progress)),
    };
    view! {
        <div class="child-progress small tone-child" class:absent=move || child.read().is_none()>
            <span class="toned">{text}</span>
            <progress max="100" value=percent aria-label=live("lane-child") />
        </div>
    }
}

fn describe_child(child: ChildView, is_held: bool) -> String {
    let job: &str = child.job.into();
    let stage: &str = if is_held && child.stage != Stage::Ended { "held" } else { child.stage.into() };
    let SaveProgress { done, skipped, total, .. } = child.progress;
    t!("memory-child", pid = child.pid, job, stage, done = done - skipped, skipped, total)
}

/// A child that has no keys to save has saved them all.
fn percent_done(progress: SaveProgress) -> u64 {
    (100 * progress.done as u64).checked_div(progress.total as u64).unwrap_or(100)
}
