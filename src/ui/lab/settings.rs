//! The persistence settings.
//!
//! A change is typed into the console, so it is part of the lab's history like any other: as CONFIG SET for the
//! running server, and as a line of redis.conf for the next start.

use leptos::prelude::*;

use super::{Session, menu::profile_selector, words};
use crate::{
    download::download,
    i18n::{live, t},
    rich::Rich,
};
use durascope::{Error, Lab, internal::show_command};

/// The settings that are worth a place in the dialog. The rest are a CONFIG SET away.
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
/// The values of `appendfsync`, safest first.
pub(super) const FSYNC_POLICIES: [&str; 3] = ["always", "everysec", "no"];

/// How long a change to a running server lasts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lasting {
    UntilRestart,
    /// It is written to redis.conf too.
    ForGood,
}

/// The running server's value of a setting. `None` if no server runs, or CONFIG SET cannot change it.
fn changeable_value(lab: &Lab, name: &str) -> Option<String> {
    let setting = lab.setting(name)?;
    if setting.is_immutable { None } else { setting.running }
}

/// The value in the running server or, where that cannot change, in redis.conf.
pub(super) fn current_value(session: Session, name: &'static str) -> Memo<String> {
    session.memo(move |lab| match changeable_value(lab, name) {
        Some(value) => value,
        None => lab.setting(name).expect("every release has the settings shown").in_file,
    })
}

/// Types the lines that change a setting. It changes nothing if the value is wrong.
fn change(session: Session, name: &str, value: &str, lasting: Lasting) -> Result<(), Error> {
    session.peek(|lab| lab.check_setting(name, value))?;
    let can_set_now = session.peek(|lab| changeable_value(lab, name).is_some());
    if lasting == Lasting::ForGood || !can_set_now {
        for action in session.peek(|lab| lab.conf_replacement(name, value)) {
            session.act(&action.to_string());
        }
    }
    if can_set_now {
        let command = ["CONFIG", "SET", name, value].map(Vec::from);
        session.submit(&show_command(&command));
    }
    Ok(())
}

/// The values to choose from, judging by the current one. Empty for a setting that is typed.
fn choices(name: &str, current: &str) -> &'static [&'static str] {
    if name == "appendfsync" {
        &FSYNC_POLICIES
    } else if current == "yes" || current == "no" {
        &["yes", "no"]
    } else {
        &[]
    }
}

/// Changes `appendfsync` for good, to one of [`FSYNC_POLICIES`].
pub(super) fn set_policy(session: Session, policy: &str) {
    // Every policy on offer is a right value.
    _ = change(session, "appendfsync", policy, Lasting::ForGood);
}

/// The contents of the Settings dialog.
#[component]
pub fn Settings(session: Session) -> impl IntoView {
    let keeps_changes = RwSignal::new(true);
    let profile_note = move || t!("profile-note", profile = profile_selector(session.with(Lab::profile)));
    view! {
        <p class="callout small"><Rich text=profile_note /></p>
        <label class="row small"><input type="checkbox" bind:checked=keeps_changes />{live("settings-keep")}</label>
        <div class="settings">{SHOWN.map(|name| view! { <Setting session name keeps_changes /> })}</div>
        <ConfFile session />
    }
}

/// The redis.conf that the next start reads, to look at or to take away.
#[component]
fn ConfFile(session: Session) -> impl IntoView {
    let text = session.memo(Lab::redis_conf);
    let save = move |_| download("redis.conf", text.read_untracked().as_bytes());
    view! {
        <details class="small">
            <summary>{live("conf-file")}</summary>
            <p class="muted">{live("conf-file-about")}</p>
            <pre class="mono">{text}</pre>
            <button class="button" data-download="redis.conf" on:click=save>{live("conf-file-download")}</button>
        </details>
    }
}

/// A setting's name, its control, and what it does or why the last value was refused.
#[component]
fn Setting(
    session: Session,
    name: &'static str,
    /// Whether a change goes into redis.conf too.
    keeps_changes: RwSignal<bool>,
) -> impl IntoView {
    let current = current_value(session, name);
    let error = RwSignal::new(None::<Error>);
    let is_refused = move || error.read().is_some();
    let on_change = move |event| {
        let lasting = if keeps_changes.get_untracked() { Lasting::ForGood } else { Lasting::UntilRestart };
        let result = change(session, name, &event_target_value(&event), lasting);
        error.set(result.err());
    };
    let explanation = move || match error.get() {
        Some(error) => words::error(&error),
        None => t!(format!("setting-{name}")),
    };

    let choices = choices(name, &current.get_untracked());
    let control = if choices.is_empty() {
        view! {
            <input
                class="input mono"
                id=name
                aria-invalid=move || is_refused().to_string()
                prop:value=move || current.get()
                on:change=on_change
            />
        }
        .into_any()
    } else {
        let option = |choice: &'static str| {
            view! { <option prop:selected=move || current.get() == choice>{choice}</option> }
        };
        let options = choices.iter().copied().map(option).collect_view();
        view! { <select class="select mono" id=name on:change=on_change>{options}</select> }.into_any()
    };
    view! {
        <label class="mono" for=name>{name}</label>
        {control}
        <p class="small muted" class:alarming=is_refused><Rich text=explanation /></p>
    }
}
