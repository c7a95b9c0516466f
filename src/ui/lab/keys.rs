//! The keys, with the replica's beside the master's.

use leptos::prelude::*;

use super::{Session, calm::calm, words};
use crate::{
    i18n::{live, t},
    reactive::{For, Memo},
    units,
};
use durascope::internal::{KeyRow, MAX_KEY_ROWS, Stored};

#[component]
pub fn Keys() -> impl IntoView {
    let session = expect_context::<Session>();
    let search = RwSignal::new(String::new());
    let version = calm(session, |lab| {
        let servers = [&lab.world.master].into_iter().chain(lab.world.replica.as_ref().map(|replica| &replica.server));
        let each = servers.map(|server| (server.dirty, server.store.heap.allocator.used_bytes(), server.status));
        (lab.last_write(), each.collect::<Vec<_>>())
    });
    let rows = Memo::new(move |_| (version.read(), session.peek(|lab| lab.key_rows(&search.read()))).1);
    let (count, has_replica) = (Memo::new(move |_| rows.read().len()), session.memo(|lab| lab.world.replica.is_some()));
    let tenths = Memo::new(move |_| session.with_clock(|lab| lab.position().time / 100_000));
    let cell = move |stored: Option<Stored>| {
        let Some(Stored { kind, encoding, glimpse, deadline_ms }) = stored else { return "–".into_any() };
        let left = move || deadline_ms.map(|deadline| deadline.saturating_sub(tenths.get() * 100));
        let ttl = move || {
            left().map(|ms| {
                if ms < 0 {
                    t!("keys-expired")
                } else {
                    format!("TTL {}", units::duration((ms as u64 / 100).saturating_mul(100_000)))
                }
            })
        };
        view! {
            <span class="mono">{glimpse}</span>
            <span class="muted">{format!("{kind} · {encoding} ")}<b class:alarming=move || left().is_some_and(|ms| ms < 0)>{ttl}</b></span>
        }
        .into_any()
    };
    let row = move |index: usize| {
        let row = Memo::new(move |_| rows.read().get(index).cloned());
        move || {
            let KeyRow { key, master, replica } = row.get()?;
            let (name, own) = (words::key(&key), key.clone());
            let selected = move || (session.selection.read().key.as_ref() == Some(&own)).to_string();
            Some(view! {
                <tr>
                    <th><button class="chip mono" aria-pressed=selected on:click=move |_| session.select_key(key.clone())>{name}</button></th>
                    <td>{cell(master)}</td>
                    {has_replica.get().then(|| view! { <td>{cell(replica)}</td> })}
                </tr>
            })
        }
    };
    // The textbook's way with expired keys is pointed out when there is one to see.
    let has_expired = Memo::new(move |_| {
        let (rows, now_ms) = (rows.read(), tenths.get() * 100);
        let mut stored = rows.iter().flat_map(|row| row.master.iter().chain(&row.replica));
        stored.any(|stored| stored.deadline_ms.is_some_and(|deadline| deadline < now_ms))
    });
    let is_dated = session.memo(move |lab| !lab.world.master.spec.saves_expired_keys && has_expired.get());
    let total = session.memo(|lab| lab.key_count());
    view! {
        <input class="input" type="search" aria-label=live("keys-search") placeholder=live("keys-search") bind:value=search />
        <div class="keys" tabindex="0" role="group" aria-label=live("tab-keys")>
            <table class="table small">
                <thead>
                    <tr>
                        <th>{live("keys-key")}</th>
                        <th>{move || if has_replica.get() { t!("keys-master") } else { t!("keys-value") }}</th>
                        {move || has_replica.get().then(|| view! { <th>{t!("keys-replica")}</th> })}
                    </tr>
                </thead>
                <tbody><For each=move || 0..count.get() key=|index| *index children=row /></tbody>
            </table>
        </div>
        <p class="callout small" hidden=move || !is_dated.get()>{live("dated-expired")}</p>
        <p class="empty">
            {move || if total.get() == 0 && count.get() == 0 { t!("keys-empty") } else { t!("keys-count", shown = count.get().min(MAX_ROWS), total = total.get()) }}
        </p>
    }
}
