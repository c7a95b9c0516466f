//! Everything that can be made to go wrong, or made bigger. Each control only writes a scenario line.
//!
//! A *dial* sets a condition that lasts, and shows which of its values holds. A button does something once.

use std::time::Duration;

use leptos::prelude::*;

use super::{Session, console::is_dot_line};
use crate::{
    i18n::{live, lookup, t},
    rich::Rich,
    units,
};
use durascope::{
    Lab,
    figure::write_path::MIN_USUAL_FREE_BYTES,
    internal::{Action, Line, Micros, words::word},
    view::Conditions,
};

/// A condition of the machine, and the values on offer for it.
#[derive(Clone, Copy)]
struct Dial {
    /// A message key. Its attributes name the values that are words, and `about` says what the dial stands for.
    label: &'static str,
    /// The line that sets it, without the value.
    line_start: &'static str,
    values: &'static [&'static str],
    /// The action that would change nothing. The value whose line means the same is the one that holds.
    current: fn(&Conditions) -> Action,
}

const DISK_DIALS: [Dial; 6] = [
    Dial {
        label: "fault-fsync-latency",
        line_start: ".disk fsync-latency",
        values: &["5ms", "100ms", "1s", "5s"],
        current: |conditions| Action::FsyncLatency(micros(conditions.fsync_latency)),
    },
    Dial {
        label: "fault-write-stalls",
        line_start: ".disk write-stalls",
        values: &["yes", "no"],
        current: |conditions| Action::WriteStalls(conditions.write_stalls),
    },
    Dial {
        label: "fault-bandwidth",
        line_start: ".disk bandwidth",
        values: &["none", "500mb", "100mb", "10mb"],
        current: |conditions| Action::Bandwidth(conditions.disk_bandwidth),
    },
    Dial {
        label: "fault-fsync-errors",
        line_start: ".disk fsync-errors",
        values: &["no", "yes"],
        current: |conditions| Action::FsyncErrors(conditions.has_fsync_errors),
    },
    Dial {
        label: "fault-disk-free",
        line_start: ".disk free",
        values: &["all", "20000", "0"],
        current: |conditions| {
            let is_short = conditions.disk_free < MIN_USUAL_FREE_BYTES;
            Action::DiskFree(is_short.then_some(conditions.disk_free))
        },
    },
    Dial {
        label: "fault-writable",
        line_start: ".disk writable",
        values: &["yes", "no"],
        current: |conditions| Action::DiskWritable(conditions.is_disk_writable),
    },
];

const MEMORY_DIALS: [Dial; 5] = [
    Dial {
        label: "fault-dataset",
        line_start: ".memory dataset",
        values: &["0", "1gb", "3gb", "16gb", "64gb"],
        current: |conditions| Action::Dataset(conditions.dataset_bytes),
    },
    Dial {
        label: "fault-memory-limit",
        line_start: ".memory limit",
        values: &["none", "64kb", "256mb", "3gb", "5gb"],
        current: |conditions| Action::MemoryLimit(conditions.memory_limit),
    },
    Dial {
        label: "fault-overcommit",
        line_start: ".memory overcommit",
        values: &["yes", "no"],
        current: |conditions| Action::Overcommit(conditions.overcommits),
    },
    Dial {
        label: "fault-huge-pages",
        line_start: ".memory huge-pages",
        values: &["no", "split", "yes"],
        current: |conditions| Action::HugePages(conditions.huge_pages),
    },
    Dial {
        label: "fault-child-duration",
        line_start: ".child duration",
        values: &["0s", "2s", "8s", "30s"],
        current: |conditions| Action::ChildDuration(micros(conditions.child_duration)),
    },
];

const REPLICA_DIALS: [Dial; 2] = [
    Dial {
        label: "fault-replica",
        line_start: ".replica",
        values: &["stop", "start"],
        current: |conditions| Action::Replica(conditions.replica_lag.is_some()),
    },
    Dial {
        label: "fault-replica-lag",
        line_start: ".replica lag",
        values: &["500us", "2s", "10s"],
        current: |conditions| Action::ReplicaLag(conditions.replica_lag.map_or(0, micros)),
    },
];

impl Dial {
    /// What a button says: an amount with its unit, or the words for any other value. Tracked.
    fn name_of(self, value: &str, action: &Action) -> String {
        match *action {
            Action::FsyncLatency(time) | Action::ChildDuration(time) | Action::ReplicaLag(time) => {
                units::duration(time as u64)
            }
            Action::Dataset(0) => t!("fault-dataset.real"),
            Action::Dataset(bytes) | Action::DiskFree(Some(bytes)) | Action::MemoryLimit(Some(bytes)) => {
                units::bytes(bytes)
            }
            Action::Bandwidth(Some(bytes)) => t!("disk-bandwidth", size = units::bytes(bytes)),
            _ => t!(format!("{}.{value}", self.label)),
        }
    }
}

fn micros(duration: Duration) -> Micros {
    duration.as_micros() as Micros
}

/// Makes the dialog's controls, which act on its lab.
#[derive(Clone, Copy)]
struct Form {
    session: Session,
    /// Whether the dialog is open.
    open: RwSignal<bool>,
}

impl Form {
    /// A row of buttons, one for each value. The dialog stays open, so that several dials can be set.
    fn dial(self, dial: Dial) -> impl IntoView {
        let buttons = dial.values.iter().map(|value| self.dial_button(dial, value)).collect_view();
        let about = move || {
            let text = lookup(&format!("{}.about", dial.label), &[])?;
            Some(view! { <p class="muted"><Rich text /></p> })
        };
        view! {
            <div class="dial" role="group" aria-label=live(dial.label)>
                <span>{live(dial.label)}</span>
                <div>{buttons}</div>
                {about}
            </div>
        }
    }

    fn dial_button(self, dial: Dial, value: &'static str) -> impl IntoView {
        let line = format!("{} {value}", dial.line_start);
        let Ok(Some(Line::Act(action))) = Line::parse(&line) else { unreachable!("a dial's lines are actions") };
        let action = StoredValue::new(action);
        let holds = self.session.memo(move |lab| (dial.current)(&lab.conditions()) == *action.read_value());
        let is_pressed = move || (holds.get() && !self.session.hides_conditions.get()).to_string();
        let title = line.clone();
        let set = move |_| self.session.act(&line);
        view! {
            <button class="button small" title=title aria-pressed=is_pressed on:click=set>
                {move || dial.name_of(value, &action.read_value())}
            </button>
        }
    }

    /// A button that runs a line. That has an effect to watch, or an error to read, so the dialog gets out of the way.
    fn button(self, label: &'static str, line: Signal<String>) -> impl IntoView {
        let run = move |_| {
            let line = line.get_untracked();
            if is_dot_line(&line) {
                self.session.act(&line);
            } else {
                self.session.submit(&line);
            }
            self.open.set(false);
        };
        view! { <button class="button small" title=line on:click=run>{live(label)}</button> }
    }

    /// A button whose line depends on no field.
    fn fixed_button(self, label: &'static str, line: &str) -> impl IntoView + use<> {
        self.button(label, Signal::stored(line.to_owned()))
    }
}

fn heading(key: &'static str) -> impl IntoView {
    view! { <h3 class="eyebrow">{live(key)}</h3> }
}

fn field(label: &'static str, value: RwSignal<String>) -> impl IntoView {
    view! { <label class="field small">{live(label)}<input class="input mono" size="7" bind:value=value /></label> }
}

/// The contents of the Faults dialog.
#[component]
pub fn Faults(open: RwSignal<bool>) -> impl IntoView {
    let form = Form { session: expect_context(), open };
    view! {
        <p class="muted small">{live("faults-lead")}</p>
        <div class="faults">
            <div class="stack">
                {heading("faults-crashes")}
                <div class="row">
                    {form.fixed_button("fault-kill", ".kill")}
                    {form.fixed_button("fault-torn", ".power-cut torn")}
                    {form.fixed_button("fault-zero-tail", ".power-cut zeros")}
                    {form.fixed_button("fault-kill-child", ".child kill")}
                </div>
                <Terminate form />
                {heading("faults-disk")}
                {DISK_DIALS.map(|dial| form.dial(dial))}
                {heading("faults-files")}
                <FileFaults form />
            </div>
            <div class="stack">
                {heading("faults-workload")}
                <Workloads form />
                {heading("faults-memory")}
                {MEMORY_DIALS.map(|dial| form.dial(dial))}
                {heading("faults-replica")}
                {REPLICA_DIALS.map(|dial| form.dial(dial))}
            </div>
        </div>
    }
}

/// Stops the server as a container's manager does. The line does not wait, so that the shutdown can be watched.
#[component]
fn Terminate(form: Form) -> impl IntoView {
    let grace = RwSignal::new("10s".to_owned());
    let line = Signal::derive(move || format!(".term {} &", grace.get()));
    view! { <div class="row end">{field("fault-grace", grace)}{form.button("fault-term", line)}</div> }
}

/// The file that is chosen at first: the first AOF or, failing that, the last file.
fn likely_file(names: &[String]) -> String {
    let aof = names.iter().find(|name| name.ends_with(".aof"));
    aof.or(names.last()).cloned().unwrap_or_default()
}

/// The choice of a file, and the ways to damage, copy or delete it.
#[component]
fn FileFaults(form: Form) -> impl IntoView {
    let names = form.session.memo(Lab::file_names);
    let file = RwSignal::new(likely_file(&names.read_untracked()));
    let count = RwSignal::new("3".to_owned());
    let offset = RwSignal::new("0".to_owned());
    let text = RwSignal::new("?".to_owned());
    let copy_name = RwSignal::new("copy.bak".to_owned());

    let file_line = move |verb: &str, arguments: &str| {
        let name = word(file.read().as_bytes(), usize::MAX);
        format!(".file {verb} {name} {arguments}")
    };
    let cut = Signal::derive(move || file_line("cut", &format!("-{}", count.get())));
    let append_zeros = Signal::derive(move || file_line("zeros", &count.get()));
    let edit = Signal::derive(move || file_line("edit", &format!("{} \"{}\"", offset.get(), text.get())));
    let copy = Signal::derive(move || file_line("copy", &copy_name.get()));
    let delete = Signal::derive(move || file_line("delete", ""));

    let option = move |name: String| {
        let is_selected = name == file.get_untracked();
        view! { <option selected=is_selected>{name}</option> }
    };
    let options = move || names.get().into_iter().map(option).collect_view();
    let choose_file = move |event| file.set(event_target_value(&event));
    view! {
        <select class="select" aria-label=live("faults-files") on:change=choose_file>{options}</select>
        <div class="row end">
            {field("fault-count", count)}
            {form.button("fault-cut", cut)}
            {form.button("fault-append-zeros", append_zeros)}
        </div>
        <div class="row end">
            {field("fault-offset", offset)}
            {field("fault-text", text)}
            {form.button("fault-edit", edit)}
        </div>
        <div class="row end">
            {field("fault-other", copy_name)}
            {form.button("fault-copy", copy)}
            {form.button("fault-delete", delete)}
        </div>
    }
}

/// The ways to keep the server busy, or to fill it.
#[component]
fn Workloads(form: Form) -> impl IntoView {
    let rate = RwSignal::new("200".to_owned());
    let keys = RwSignal::new("1000".to_owned());
    let size = RwSignal::new("100".to_owned());
    let start = Signal::derive(move || format!(".workload {} {} {}", rate.get(), keys.get(), size.get()));
    view! {
        <div class="row end">
            {field("fault-rate", rate)}
            {field("fault-keys", keys)}
            {field("fault-size", size)}
            {form.button("fault-workload-start", start)}
        </div>
        <div class="row">
            {form.fixed_button("fault-big-keys", ".workload 4 8 1mb")}
            {form.fixed_button("fault-workload-stop", ".workload off")}
            {form.fixed_button("fault-populate", "DEBUG POPULATE 100000 key 100")}
        </div>
    }
}
