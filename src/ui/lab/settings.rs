//! The persistence settings. A change is typed into the console, as CONFIG SET and as a line of redis.conf.

use leptos::prelude::*;

use super::{Session, words};
use crate::{
    i18n::{live, t},
    reactive::Memo,
    rich::Rich,
};
use durascope::internal::{Action, Cause, Row, rows, show_command};

/// Those worth a place in the dialog. The rest are a CONFIG SET away.
const SHOWN: [&str; 12] = [
    "appendonly",
    "appendfsync",
    "no-appendfsync-on-rewrite",
    "aof-use-rdb-preamble",
    "auto-aof-rewrite-percentage",
    "auto-aof-rewrite-min-size",
    "aof-load-truncated",
    "save",
    "stop-writes-on-bgsave-error",
    "rdbcompression",
    "rdbchecksum",
    "hz",
];

fn find(session: Session, name: &str) -> &'static Row {
    session
        .peek(|lab| rows(lab.world.master.release()).find(|row| row.name == name))
        .expect("every release has the settings shown")
}

/// Changes nothing if the value is wrong.
fn change(session: Session, row: &'static Row, value: &str, keep: bool) -> Result<(), Cause> {
    session.peek(|lab| lab.world.master.host.conf.clone().set(row.name, value, lab.world.master.spec))?;
    let live = !row.fixed && session.peek(|lab| lab.is_running());
    if keep || !live {
        session.act(&Action::Conf { name: row.name.to_owned(), value: value.to_owned() }.to_string());
    }
    if live {
        session.submit(&show_command(&["CONFIG", "SET", row.name, value].map(Vec::from)));
    }
    Ok(())
}

/// The value in the running server or, where that cannot change, in redis.conf.
fn value(session: Session, row: &'static Row) -> Memo<String> {
    session.memo(move |lab| {
        let server = &lab.world.master;
        if server.is_running() && !row.fixed {
            server.config.get(row)
        } else {
            server.host.conf.read(server.spec).get(row)
        }
    })
}

#[component]
pub fn PolicySelect(session: Session) -> impl IntoView {
    let row = find(session, "appendfsync");
    let current = value(session, row);
    let option = |policy: &'static str| view! { <option value=policy prop:selected=move || current.get() == policy>{format!("appendfsync {policy}")}</option> };
    view! {
        <select class="select" aria-label="appendfsync" on:change=move |event| _ = change(session, row, &event_target_value(&event), true)>
            {["always", "everysec", "no"].map(option)}
        </select>
    }
}

#[component]
pub fn Settings(session: Session) -> impl IntoView {
    let keep = RwSignal::new(true);
    let setting = move |name: &'static str| {
        let row = find(session, name);
        let (current, error) = (value(session, row), RwSignal::new(None::<durascope::Error>));
        let on_change = move |event| {
            error.set(
                change(session, row, &event_target_value(&event), keep.get_untracked())
                    .err()
                    .map(|cause| cause.at(None)),
            )
        };
        let choices: &[&str] = match current.get_untracked().as_str() {
            _ if name == "appendfsync" => &["always", "everysec", "no"],
            "yes" | "no" => &["yes", "no"],
            _ => &[],
        };
        let option = |choice: &&'static str| {
            let choice = *choice;
            view! { <option prop:selected=move || current.get() == choice>{choice}</option> }
        };
        let control = match choices {
            [] => view! { <input class="input mono" id=name aria-invalid=move || error.read().is_some().to_string() prop:value=move || current.get() on:change=on_change /> }.into_any(),
            _ => view! { <select class="select mono" id=name on:change=on_change>{choices.iter().map(option).collect_view()}</select> }.into_any(),
        };
        view! {
            <label class="mono" for=name>{name}</label>
            {control}
            <p class="small muted" class:alarming=move || error.read().is_some()>
                <Rich text=move || error.get().map_or_else(|| t!(format!("setting-{name}")), |error| words::error(&error)) />
            </p>
        }
    };
    view! {
        <p class="callout small"><Rich text=move || t!("profile-note", profile = session.with(|lab| format!("v{}", lab.options.profile).replace('.', ""))) /></p>
        <label class="row small"><input type="checkbox" bind:checked=keep />{live("settings-keep")}</label>
        <div class="settings">{SHOWN.map(setting)}</div>
    }
}
