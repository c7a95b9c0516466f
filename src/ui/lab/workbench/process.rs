//! The head of the server's process, and what is unusual about the conditions that it runs in.

use leptos::prelude::*;

use super::{scenes::Enlarge, subject::Subject};
use crate::{
    i18n::{live, t},
    lab::{Session, figures::EventLoopFigure},
    units,
};
use durascope::{Lab, internal::SECOND, view::HugePages};

/// The process's status, its event loop, and what becomes of all that is in it.
#[component]
pub fn ProcessHead() -> impl IntoView {
    let status = expect_context::<Session>().memo(|lab| <&str>::from(lab.process().status));
    view! {
        <div class="process-head">
            <h2 class="mark in-memory">{move || t!("process-title", status = status.get())}</h2>
            <EventLoopFigure><Enlarge subject=Subject::Loop /></EventLoopFigure>
            <span class="fate">{live("process-fate")}</span>
        </div>
        <Conditions />
    }
}

/// A chip for each way in which the process is out of the ordinary. It takes no room while there is none.
#[component]
pub fn Conditions() -> impl IntoView {
    let session = expect_context::<Session>();
    let memory = session.memo(MemoryConditions::of);
    let workload_rate = session.memo(|lab| lab.conditions().workload_rate);
    let grace_left_s = Memo::new(move |_| Some((session.with_clock(Lab::grace_left)? + SECOND - 1) / SECOND));

    let grace_chip = move || {
        let text = t!("process-terminating", seconds = grace_left_s.get()?);
        Some(view! { <span class="chip condition tone-danger">{text}</span> })
    };
    let memory_chips = move || {
        let chip = |text: String| view! { <span class="chip condition tone-warning">{text}</span> };
        (!session.hides_conditions.get()).then(|| memory.get().texts().map(chip).collect_view())
    };
    let stop_workload = move |_| session.act(".workload off");
    let workload_chip = move || {
        let rate = workload_rate.get()?;
        Some(view! {
            <button class="chip tone-accent" data-workload on:click=stop_workload>
                {t!("process-workload", rate)}
            </button>
        })
    };
    view! { <div class="conditions">{grace_chip}{memory_chips}{workload_chip}</div> }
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

    /// The words for each that is not as it is in a new lab. Tracked.
    fn texts(self) -> impl Iterator<Item = String> {
        let texts = [
            (self.dataset_bytes > 0).then(|| t!("process-dataset", size = units::bytes(self.dataset_bytes))),
            self.limit.map(|limit| t!("process-limit", size = units::bytes(limit))),
            (self.huge_pages != HugePages::No).then(|| t!("process-huge-pages", kind = self.huge_pages.to_string())),
            (!self.overcommits).then(|| t!("process-no-overcommit")),
        ];
        texts.into_iter().flatten()
    }
}
