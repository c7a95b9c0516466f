//! The whole lab on one screen, and the timer that keeps it moving.

use gloo_timers::callback::Interval;
use leptos::{context::Provider, prelude::*};

use super::{
    Session,
    buffers::{AofBuf, RewriteBuf},
    calm::Pulse,
    chips::{self, Places},
    console::Console,
    controls::Controls,
    cron::Cron,
    disk::Disk,
    inspector::Inspector,
    memory::Memory,
};
use crate::{
    i18n::{live, t},
    pacer::real_ms,
    units,
};

const TURN_MS: u32 = 25;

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

#[derive(Clone, Copy)]
struct Focus(Signal<Vec<Panel>>);

#[component]
pub fn Framed(panel: Panel, class: &'static str, children: Children) -> impl IntoView {
    let Focus(focus) = expect_context();
    view! {
        <section class=class class:focused=move || focus.read().contains(&panel) data-panel=panel.to_string() aria-label=move || t!(format!("panel-{panel}"))>
            {children()}
        </section>
    }
}

/// Children go above the console.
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
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let mut last_ms = real_ms();
    StoredValue::new_local(Interval::new(TURN_MS, move || {
        let elapsed_ms = real_ms() - std::mem::replace(&mut last_ms, real_ms());
        if !document().hidden() {
            session.player.write_value().age_narration(elapsed_ms);
            session.advance(elapsed_ms);
        }
    }));
    let is_partial = only.is_some();
    let shows =
        move |panels: &[Panel]| only.as_ref().is_none_or(|only| panels.iter().any(|panel| only.contains(panel)));
    let process = session.memo(|lab| (lab.world.master.pid, <&str>::from(lab.world.master.status)));
    let running = session.memo(|lab| lab.is_running());
    let workload = session.memo(|lab| lab.world.workload.as_ref().map(|workload| workload.load.rate));
    let model = session.memo(|lab| {
        let model = &lab.world.master.host.model;
        (model.dataset_bytes, model.memory_limit, model.huge_pages, model.strict_overcommit)
    });
    let conditions = move || {
        let (dataset, limit, huge_pages, strict) = model.get();
        chips::conditions(
            "tone-warning",
            &[
                (dataset > 0).then(|| t!("process-dataset", size = units::bytes(dataset))),
                limit.map(|limit| t!("process-limit", size = units::bytes(limit))),
                huge_pages.then(|| t!("process-huge-pages")),
                strict.then(|| t!("process-no-overcommit")),
            ],
        )
    };
    let body = move || {
        provide_context(Focus(focus));
        provide_context(Pulse::following(session));
        provide_context(Places(session.console_memo(|lab| lab.world.master.write_places())));
        let top = shows(&[Panel::AofBuf, Panel::RewriteBuf, Panel::Cron]).then(|| {
            view! {
                <div class="process-row">
                    {shows(&[Panel::AofBuf]).then(AofBuf)}
                    {shows(&[Panel::RewriteBuf]).then(RewriteBuf)}
                    {shows(&[Panel::Cron]).then(Cron)}
                </div>
            }
        });
        let process = (top.is_some() || shows(&[Panel::Memory])).then(|| {
            view! {
                <div class="well process" class:stopped=move || !running.get()>
                    <div class="well-head">
                        <h2 class="eyebrow mark in-memory">{move || t!("process-title", pid = process.get().0, status = process.get().1)}</h2>
                        {conditions}
                        {move || workload.get().map(|rate| view! {
                            <button class="chip tone-accent" data-workload on:click=move |_| session.act(".workload off")>{t!("process-workload", rate)}</button>
                        })}
                        <span class="eyebrow push plain">{live("process-fate")}</span>
                    </div>
                    {top}
                    {shows(&[Panel::Memory]).then(Memory)}
                </div>
            }
        });
        view! {
            <div class="workbench" class:partial=is_partial class:discreet=discreet>
                {shows(&[Panel::Console]).then(|| view! { <div class="left">{children.map(|children| children())}<Console /></div> })}
                {(process.is_some() || shows(&[Panel::Disk])).then(|| view! { <div class="machine-column">{process}{shows(&[Panel::Disk]).then(Disk)}</div> })}
                {shows(&[Panel::Bytes]).then(Inspector)}
                {shows(&[Panel::Timeline]).then(Controls)}
            </div>
        }
    };
    view! { <Provider value=session>{body()}</Provider> }
}
