//! The table of keys, with what the replica has beside what the master has.

use leptos::prelude::*;

use crate::{
    i18n::{live, t},
    lab::{Session, throttled::throttled},
    units,
};
use durascope::{
    Lab,
    internal::{KeyRow, MAX_KEY_ROWS, Stored},
    wording::names,
};

/// The clock and each time to live are rounded down to this, so that the table is not redrawn in every frame.
const PRECISION_MS: i64 = 100;
const MICROS_PER_MS: u64 = 1000;

fn round_down(ms: i64) -> i64 {
    ms - ms % PRECISION_MS
}

/// A search box, and the keys that match it.
#[component]
pub fn Keys() -> impl IntoView {
    let session = expect_context::<Session>();
    let search = RwSignal::new(String::new());
    let version = throttled(session, Lab::keys_version);
    let rows = Memo::new(move |_| {
        // Listing keys is slow, so it follows their version and not every move of the lab.
        version.with(|_| ());
        session.peek(|lab| lab.key_rows(&search.read()))
    });
    let row_count = Memo::new(move |_| rows.read().len());
    let key_count = session.memo(Lab::key_count);
    let has_replica = session.memo(|lab| lab.conditions().replica_lag.is_some());
    let now_ms = Memo::new(move |_| session.with_clock(|lab| round_down(lab.elapsed().as_millis() as i64)));
    // The textbook's way with expired keys is pointed out when there is one to see.
    let has_expired_key = Memo::new(move |_| is_any_expired(&rows.read(), now_ms.get()));
    let shows_dated_expiry = session.memo(move |lab| !lab.profile().saves_expired_keys() && has_expired_key.get());

    let row = move |index: usize| {
        let row = Memo::new(move |_| rows.read().get(index).cloned());
        move || {
            let row = row.get()?;
            Some(view! { <Row row has_replica=has_replica.get() now_ms /> })
        }
    };
    let summary = move || {
        if key_count.get() == 0 && row_count.get() == 0 {
            t!("keys-empty")
        } else {
            t!("keys-count", shown = row_count.get().min(MAX_KEY_ROWS), total = key_count.get())
        }
    };
    view! {
        <input
            class="input"
            type="search"
            aria-label=live("keys-search")
            placeholder=live("keys-search")
            bind:value=search
        />
        <div class="keys" tabindex="0" role="group" aria-label=live("layout-keys")>
            <table class="table small">
                <thead>
                    <tr>
                        <th>{live("keys-key")}</th>
                        <th>{move || if has_replica.get() { t!("keys-master") } else { t!("keys-value") }}</th>
                        {move || has_replica.get().then(|| view! { <th>{t!("keys-replica")}</th> })}
                    </tr>
                </thead>
                <tbody><For each=move || 0..row_count.get() key=|index| *index children=row /></tbody>
            </table>
        </div>
        <p class="callout small" hidden=move || !shows_dated_expiry.get()>{live("dated-expired")}</p>
        <p class="empty">{summary}</p>
    }
}

/// Whether either server still holds a key that is past its deadline.
fn is_any_expired(rows: &[KeyRow], now_ms: i64) -> bool {
    let values = rows.iter().flat_map(|row| row.master.iter().chain(&row.replica));
    values.filter_map(|stored| stored.deadline_ms).any(|deadline_ms| deadline_ms < now_ms)
}

/// One key. Clicking its name highlights it in every panel.
#[component]
fn Row(row: KeyRow, has_replica: bool, now_ms: Memo<i64>) -> impl IntoView {
    let session = expect_context::<Session>();
    let KeyRow { key, master, replica } = row;
    let name = names::key(&key);
    let is_selected = {
        let key = key.clone();
        move || session.selection.read().key.as_ref() == Some(&key)
    };
    let select = move |_| session.select_key(key.clone());
    view! {
        <tr>
            <th>
                <button class="chip mono" aria-pressed=move || is_selected().to_string() on:click=select>{name}</button>
            </th>
            <td><Value stored=master now_ms /></td>
            {has_replica.then(|| view! { <td><Value stored=replica now_ms /></td> })}
        </tr>
    }
}

/// The start of a key's value in one server, with its type, its encoding and its time to live.
#[component]
fn Value(
    /// `None` if that server does not have the key.
    stored: Option<Stored>,
    now_ms: Memo<i64>,
) -> impl IntoView {
    let Some(Stored { kind, encoding, glimpse, deadline_ms }) = stored else { return "–".into_any() };
    let left_ms = move || deadline_ms.map(|deadline_ms| deadline_ms.saturating_sub(now_ms.get()));
    let is_expired = move || left_ms().is_some_and(|left_ms| left_ms < 0);
    view! {
        <span class="mono">{glimpse}</span>
        <span class="muted">
            {format!("{kind} · {encoding} ")}
            <b class:alarming=is_expired>{move || left_ms().map(time_to_live)}</b>
        </span>
    }
    .into_any()
}

fn time_to_live(left_ms: i64) -> String {
    if left_ms < 0 {
        return t!("keys-expired");
    }
    let micros = (round_down(left_ms) as u64).saturating_mul(MICROS_PER_MS);
    format!("TTL {}", units::duration(micros))
}
