//! The whole lab on one screen, and the timer that keeps it moving.
//!
//! The console is on the left, the machine in the middle (the process above its disk), the bytes on the right and the
//! controls below. Every panel finds the [`Session`] in its context.

use gloo_timers::callback::Interval;
use leptos::{context::Provider, prelude::*};

use super::{
    Session,
    buffers::{AofBuf, RewriteBuf},
    chips::{self, Places},
    console::Console,
    controls::Controls,
    cron::Cron,
    disk::Disk,
    inspector::Inspector,
    memory::Memory,
    stage::{Stage, StageTabs},
    throttled::Pulse,
};
use crate::{
    i18n::{live, t},
    pacer::real_ms,
    units,
};
use durascope::{Lab, internal::SECOND, view::HugePages};

/// How often the lab is moved on, in real time.
const TURN_MS: u32 = 25;

/// A part of the workbench, by the name that lessons and the address of an embedded lab know it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Panel {
    Console,
    AofBuf,
    RewriteBuf,
    Memory,
    Cron,
    Bytes,
    Disk,
    Timeline,
}

/// The panels to draw the eye to. It is in the context of every panel.
#[derive(Clone, Copy)]
struct Focus(Signal<Vec<Panel>>);

/// The panels to show, or `None` for all of them.
struct Shown(Option<Vec<Panel>>);

impl Shown {
    fn has(&self, panel: Panel) -> bool {
        self.0.as_ref().is_none_or(|only| only.contains(&panel))
    }

    fn is_partial(&self) -> bool {
        self.0.is_some()
    }
}

/// The frame of a panel, which names it for a screen reader and lights up while it is in focus.
#[component]
pub fn Framed(panel: Panel, class: &'static str, children: Children) -> impl IntoView {
    let Focus(focus) = expect_context();
    let is_focused = move || focus.read().contains(&panel);
    let label = move || t!(format!("panel-{panel}"));
    view! {
        <section class=class class:focused=is_focused data-panel=panel.to_string() aria-label=label>
            {children()}
        </section>
    }
}

/// All the panels of a lab. The lab moves for as long as they are on screen.
#[component]
pub fn Workbench(
    session: Session,
    /// Panels to draw the eye to.
    #[prop(optional, into)]
    focus: Signal<Vec<Panel>>,
    /// Hides what would give a prediction away.
    #[prop(optional, into)]
    discreet: Signal<bool>,
    /// Panels to show, if not all.
    #[prop(optional)]
    only: Option<Vec<Panel>>,
    /// Whether a phone shows one subject at a time, rather than all the panels in a column.
    #[prop(optional)]
    has_stage: bool,
    /// What goes above the console.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    keep_moving(session);
    let shown = Shown(only);
    // It is called inside the provider, so that what it provides reaches these panels and no others.
    let panels = move || {
        provide_context(Focus(focus));
        provide_context(Pulse::following(session));
        provide_context(Places(session.console_memo(Lab::write_places)));

        let process = process_well(session, &shown);
        let console_column = shown.has(Panel::Console).then(|| {
            view! { <div class="left">{children.map(|children| children())}<Console /></div> }
        });
        let disk = shown.has(Panel::Disk).then(Disk);
        let has_machine = process.is_some() || disk.is_some();
        let machine_column = has_machine.then(|| view! { <div class="machine-column">{process}{disk}</div> });
        let has_status = !shown.has(Panel::Console);
        let is_partial = shown.is_partial();
        let lit = Memo::new(move |_| session.with_clock(|lab| Some(<&str>::from(lab.step_just_taken()?.spot()))));
        let stage = has_stage.then(|| Stage::new(session));
        let subject = move || Some(<&str>::from(stage?.subject()));
        view! {
            <div
                class="workbench"
                class:partial=is_partial
                class:discreet=discreet
                class:typing=session.is_typing
                data-lit=lit
                data-stage=subject
            >
                {stage.map(|stage| view! { <StageTabs stage /> })}
                {console_column}
                {machine_column}
                {shown.has(Panel::Bytes).then(Inspector)}
                {shown.has(Panel::Timeline).then(|| view! { <Controls has_status /> })}
            </div>
        }
    };
    view! { <Provider value=session>{panels()}</Provider> }
}

/// Gives the lab a turn at every tick of a timer, unless the tab is hidden.
fn keep_moving(session: Session) {
    let mut last_turn_ms = real_ms();
    let timer = Interval::new(TURN_MS, move || {
        let now_ms = real_ms();
        let elapsed_ms = now_ms - last_turn_ms;
        last_turn_ms = now_ms;
        if !document().hidden() {
            session.advance(elapsed_ms);
        }
    });
    // A stored value is dropped with its component, and that stops the timer.
    StoredValue::new_local(timer);
}

/// The panels of what is inside the server's process, and so is lost with it. `None` if none of them is shown.
fn process_well(session: Session, shown: &Shown) -> Option<impl IntoView + use<>> {
    let has_top_row = shown.has(Panel::AofBuf) || shown.has(Panel::RewriteBuf) || shown.has(Panel::Cron);
    if !has_top_row && !shown.has(Panel::Memory) {
        return None;
    }
    let top_row = has_top_row.then(|| {
        view! {
            <div class="process-row">
                {shown.has(Panel::AofBuf).then(AofBuf)}
                {shown.has(Panel::RewriteBuf).then(RewriteBuf)}
                {shown.has(Panel::Cron).then(Cron)}
            </div>
        }
    });
    let is_running = session.memo(Lab::is_running);
    Some(view! {
        <div class="well process" class:stopped=move || !is_running.get()>
            <ProcessHead session />
            {top_row}
            {shown.has(Panel::Memory).then(Memory)}
        </div>
    })
}

/// The process's number and status, and what is unusual about the conditions that it runs in.
#[component]
fn ProcessHead(session: Session) -> impl IntoView {
    let pid = session.memo(|lab| lab.process().pid);
    let status = session.memo(|lab| <&str>::from(lab.process().status));
    let memory = session.memo(MemoryConditions::of);
    let workload_rate = session.memo(|lab| lab.conditions().workload_rate);
    let grace_left_s = Memo::new(move |_| Some((session.with_clock(Lab::grace_left)? + SECOND - 1) / SECOND));

    let grace_chip = move || {
        let text = grace_left_s.get().map(|seconds| t!("process-terminating", seconds));
        chips::conditions("tone-danger", &[text])
    };
    let title = move || t!("process-title", pid = pid.get(), status = status.get());
    let memory_chips = move || memory.get().chips();
    let stop_workload = move |_| session.act(".workload off");
    let workload_chip = move || {
        let rate = workload_rate.get()?;
        Some(view! {
            <button class="chip tone-accent" data-workload on:click=stop_workload>
                {t!("process-workload", rate)}
            </button>
        })
    };
    view! {
        <div class="well-head">
            <h2 class="eyebrow mark in-memory">{title}</h2>
            {grace_chip}
            {memory_chips}
            {workload_chip}
            <span class="eyebrow push plain">{live("process-fate")}</span>
        </div>
    }
}

/// What `.memory` lines have set. The lab's other conditions change with every write, and would redraw the chips.
#[derive(Clone, Copy, PartialEq)]
struct MemoryConditions {
    dataset_bytes: u64,
    limit: Option<u64>,
    huge_pages: HugePages,
    overcommits: bool,
}

impl MemoryConditions {
    fn of(lab: &Lab) -> MemoryConditions {
        let conditions = lab.conditions();
        MemoryConditions {
            dataset_bytes: conditions.dataset_bytes,
            limit: conditions.memory_limit,
            huge_pages: conditions.huge_pages,
            overcommits: conditions.overcommits,
        }
    }

    /// A chip for each that is not as it is in a new lab. Tracked.
    fn chips(self) -> AnyView {
        let texts = [
            (self.dataset_bytes > 0).then(|| t!("process-dataset", size = units::bytes(self.dataset_bytes))),
            self.limit.map(|limit| t!("process-limit", size = units::bytes(limit))),
            (self.huge_pages != HugePages::No).then(|| t!("process-huge-pages", kind = self.huge_pages.to_string())),
            (!self.overcommits).then(|| t!("process-no-overcommit")),
        ];
        chips::conditions("tone-warning", &texts)
    }
}
