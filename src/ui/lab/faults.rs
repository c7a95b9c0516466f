//! Everything that can be made to go wrong, or made bigger. Each control only writes a scenario line.

use leptos::prelude::*;

use super::Session;
use crate::i18n::live;
use durascope::{
    Lab,
    internal::{Action, Line, words::word},
};

/// A label, the start of a line, its endings, and the action that would change nothing.
type Dial = (&'static str, &'static str, &'static [&'static str], fn(&Lab) -> Action);

const DISK: [Dial; 3] = [
    ("fault-fsync-latency", ".disk fsync-latency", &["5ms", "100ms", "1s", "5s"], |lab| {
        Action::FsyncLatency(lab.world.master.host.model.fsync)
    }),
    ("fault-disk-free", ".disk free", &["all", "20000", "0"], |lab| {
        Action::DiskFree(lab.world.master.host.disk.free_bytes.filter(|&free| free < 100 << 20))
    }),
    ("fault-writable", ".disk writable", &["yes", "no"], |lab| {
        Action::DiskWritable(!lab.world.master.host.disk.unwritable)
    }),
];
const MEMORY: [Dial; 5] = [
    ("fault-dataset", ".memory dataset", &["0", "1gb", "3gb", "16gb", "64gb"], |lab| {
        Action::Dataset(lab.world.master.host.model.dataset_bytes)
    }),
    ("fault-memory-limit", ".memory limit", &["none", "64kb", "256mb", "3gb", "5gb"], |lab| {
        Action::MemoryLimit(lab.world.master.host.model.memory_limit)
    }),
    ("fault-overcommit", ".memory overcommit", &["yes", "no"], |lab| {
        Action::Overcommit(!lab.world.master.host.model.strict_overcommit)
    }),
    ("fault-huge-pages", ".memory huge-pages", &["no", "yes"], |lab| {
        Action::HugePages(lab.world.master.host.model.huge_pages)
    }),
    ("fault-child-duration", ".child duration", &["0s", "2s", "8s", "30s"], |lab| {
        Action::ChildDuration(lab.world.master.host.model.child_duration)
    }),
];
const REPLICA: [Dial; 2] = [
    ("fault-replica", ".replica", &["stop", "start"], |lab| Action::Replica(lab.world.replica.is_some())),
    ("fault-replica-lag", ".replica lag", &["500us", "2s", "10s"], |lab| {
        Action::ReplicaLag(lab.world.replica.as_ref().map_or(0, |replica| replica.lag))
    }),
];

fn dial(session: Session, (label, start, endings, current): Dial) -> impl IntoView {
    let choice = move |ending: &&'static str| {
        let line = format!("{start} {ending}");
        let parsed = Line::parse(&line).ok().flatten();
        let is_current = session.memo(move |lab| parsed == Some(Line::Act(current(lab))));
        view! { <button class="button small mono" title=line.clone() aria-pressed=move || is_current.get().to_string() on:click=move |_| session.act(&line)>{*ending}</button> }
    };
    view! { <div class="dial" role="group" aria-label=live(label)><span>{live(label)}</span>{endings.iter().map(choice).collect_view()}</div> }
}

fn field(label: &'static str, value: RwSignal<String>) -> impl IntoView {
    view! { <label class="field small">{live(label)}<input class="input mono" size="7" bind:value=value /></label> }
}

#[component]
pub fn Faults(open: RwSignal<bool>) -> impl IntoView {
    let session = expect_context::<Session>();
    // These have an effect to watch, or an error to read, so the dialog gets out of the way.
    let button = move |label: &'static str, line: Signal<String>| {
        let run = move |_| {
            let line = line.get_untracked();
            if line.starts_with('.') {
                session.act(&line)
            } else {
                session.submit(&line)
            }
            open.set(false);
        };
        view! { <button class="button small" title=line on:click=run>{live(label)}</button> }
    };
    let fixed = move |(label, line): (&'static str, &'static str)| button(label, Signal::stored(line.to_owned()));
    let text = |initial: &str| RwSignal::new(initial.to_owned());
    let (rate, keys, size) = (text("200"), text("1000"), text("100"));
    let names = session.memo(|lab| lab.file_names());
    let first = names
        .get_untracked()
        .into_iter()
        .find(|name| name.ends_with(".aof"))
        .or_else(|| names.get_untracked().pop())
        .unwrap_or_default();
    let (file, other, count, offset, bytes) = (text(&first), text("copy.bak"), text("3"), text("0"), text("?"));
    let on_file = move |verb: &'static str, rest: Signal<String>| {
        Signal::derive(move || format!(".file {verb} {} {}", word(file.read().as_bytes(), usize::MAX), rest.get()))
    };
    let heading = |key: &'static str| view! { <h3 class="eyebrow">{live(key)}</h3> };
    view! {
        <p class="muted small">{live("faults-lead")}</p>
        <div class="faults">
            <div class="stack">
                {heading("faults-crashes")}
                <div class="row">{[("fault-torn", ".power-cut torn"), ("fault-zero-tail", ".power-cut zeros"), ("fault-kill-child", ".child kill")].map(fixed)}</div>
                {heading("faults-disk")}
                {DISK.map(|each| dial(session, each))}
                {heading("faults-files")}
                <select class="select" aria-label=live("faults-files") on:change=move |event| file.set(event_target_value(&event))>
                    {move || names.get().into_iter().map(|name| view! { <option selected=name == file.get_untracked()>{name.clone()}</option> }).collect_view()}
                </select>
                <div class="row end">
                    {field("fault-count", count)}
                    {button("fault-cut", on_file("cut", Signal::derive(move || format!("-{}", count.get()))))}
                    {button("fault-append-zeros", on_file("zeros", count.into()))}
                </div>
                <div class="row end">
                    {field("fault-offset", offset)}
                    {field("fault-text", bytes)}
                    {button("fault-edit", on_file("edit", Signal::derive(move || format!("{} \"{}\"", offset.get(), bytes.get()))))}
                </div>
                <div class="row end">
                    {field("fault-other", other)}
                    {button("fault-copy", on_file("copy", other.into()))}
                    {button("fault-delete", on_file("delete", Signal::stored(String::new())))}
                </div>
            </div>
            <div class="stack">
                {heading("faults-workload")}
                <div class="row end">
                    {field("fault-rate", rate)}
                    {field("fault-keys", keys)}
                    {field("fault-size", size)}
                    {button("fault-workload-start", Signal::derive(move || format!(".workload {} {} {}", rate.get(), keys.get(), size.get())))}
                </div>
                <div class="row">
                    {[("fault-big-keys", ".workload 4 8 1mb"), ("fault-workload-stop", ".workload off"), ("fault-populate", "DEBUG POPULATE 100000 key 100")].map(fixed)}
                </div>
                {heading("faults-memory")}
                {MEMORY.map(|each| dial(session, each))}
                {heading("faults-replica")}
                {REPLICA.map(|each| dial(session, each))}
            </div>
        </div>
    }
}
