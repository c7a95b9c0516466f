//! While the server is down: what the crash cost, why it will not start, and the repair on offer.
//!
//! The functions that draw look their messages up at once. Call them in a closure, which then follows the language.

use leptos::prelude::*;

use super::{
    Session, Tab,
    restart::{outcome_of, restart_view},
    words,
};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    markup::verbatim,
    rich::Rich,
    units,
};
use durascope::{
    CrashReport, EventData, Lab, Restart,
    internal::{Action, Change, LostWrite},
    view::Status,
};

/// A larger AOF is checked only once the server has refused it, or each crash would hold the page up.
const MAX_BYTES_CHECKED_UNASKED: usize = 4 << 20;
/// What a server exits with when it cannot go on.
const FAILURE_STATUS: u8 = 1;

/// The last time that the server's process ended.
#[derive(Clone, Copy)]
struct LastCrash {
    /// `None` if it never has.
    report: Memo<Option<CrashReport>>,
    /// The outcome of the report's trial restart, once there is one.
    restart: Memo<Option<Restart>>,
}

impl LastCrash {
    fn new(session: Session) -> LastCrash {
        let report = session.memo(|lab| lab.crash_report().cloned());
        let is_loading = session.memo(|lab| lab.process().status == Status::Loading);
        let restart = outcome_of(move || {
            let rehearsal = report.read().as_ref()?.rehearsal().clone();
            // While a real start is under way, a trial beside it would only slow it down.
            if is_loading.get() { None } else { Some(rehearsal) }
        });
        LastCrash { report, restart }
    }

    /// The report's one sentence, with as much as is known of the restart. Tracked.
    fn headline_view(self) -> Option<impl IntoView> {
        let report = self.report.read();
        let report = report.as_ref()?;
        let text = headline(report, self.restart.read().as_ref());
        Some(view! { <p data-lost=report.loss().count()><Rich text /></p> })
    }

    /// The rest of the report. Tracked.
    fn details_view(self) -> Option<impl IntoView> {
        let report = self.report.read();
        Some(details_view(report.as_ref()?, self.restart.read().as_ref()))
    }
}

/// A link to the last report, which stays after the server is back.
#[component]
pub fn LastReport() -> impl IntoView {
    let crash = LastCrash::new(expect_context());
    let open = RwSignal::new(false);
    let label = move || crash.report.read().as_ref().map(title).unwrap_or_default();
    let has_no_report = move || crash.report.read().is_none();
    let show_report = move |_| open.set(true);
    view! {
        <button class="link small" hidden=has_no_report on:click=show_report>{label}</button>
        <Dialog open title=label wide=true>
            <div class="report stack">{move || crash.headline_view()} {move || crash.details_view()}</div>
        </Dialog>
    }
}

/// What the memory panel shows while there is no process.
#[component]
pub fn Down() -> impl IntoView {
    let session = expect_context::<Session>();
    let crash = LastCrash::new(session);
    let failure = session.memo(logged_failure);
    let has_failed = Signal::derive(move || failure.read().is_some());

    let start = move |_| {
        session.playing.set(true);
        session.submit(".start");
    };
    // After a refused start, the server's own words say more than a report that repeats them.
    let is_repeated = move || has_failed.get() && matches!(*crash.restart.read(), Some(Restart::Refused { .. }));
    let headline = move || if is_repeated() { None } else { crash.headline_view() };
    let details = move || if is_repeated() { None } else { crash.details_view() };
    view! {
        <div class="down">
            <div class="card-head">
                <h3>{live("down-memory")}</h3>
                <span class="small muted">{live("down-title")}</span>
                <button class="button primary push" on:click=start>{live("down-start")}</button>
            </div>
            // It may scroll, and the keyboard has to be able to do that.
            <div class="down-body report stack" tabindex="0" role="group" aria-label=live("down-title")>
                {move || failure.get().map(|line| view! { <p class="callout tone-danger small mono">{line}</p> })}
                {headline}
                <RepairOffer has_failed />
                {details}
            </div>
        </div>
    }
}

/// The last line of the log, if the server's last process exited because it could not go on.
fn logged_failure(lab: &Lab) -> Option<String> {
    let is_ending = |data: &&EventData| {
        matches!(data, EventData::Exit { .. } | EventData::Kill { .. } | EventData::PowerCut { .. })
    };
    let ending = lab.moments_since(0).map(|moment| moment.event.data()).rfind(is_ending)?;
    if !matches!(ending, EventData::Exit { status: FAILURE_STATUS, .. }) {
        return None;
    }
    let last_line = lab.log_since(0).next_back()?;
    Some(last_line.text().to_owned())
}

/// What `redis-check-aof --fix` would cut off the AOF, if that would help, with a button that does it.
#[component]
fn RepairOffer(
    /// Whether the server has exited because it could not go on.
    has_failed: Signal<bool>,
) -> impl IntoView {
    let session = expect_context::<Session>();
    let action_count = session.memo(|lab| lab.position().actions());
    let repair = Memo::new(move |_| {
        let max_bytes = if has_failed.get() { usize::MAX } else { MAX_BYTES_CHECKED_UNASKED };
        // Reading a file is not cheap, and while the server is down only an action can change one.
        _ = action_count.get();
        session.peek(|lab| lab.repair(max_bytes))
    });
    move || {
        let repair = repair.get()?;
        let text = t!(
            "repair-offer",
            file = verbatim(words::file(&repair.file)),
            offset = repair.cut.start,
            size = units::bytes(repair.cut.len() as u64),
            writes = repair.writes_cut,
        );
        let line = Action::File(repair.file.clone(), Change::Repair).to_string();
        let cut = move |_| session.act(&line);
        let look = move |_| session.tab.set(Tab::File(repair.file.clone()));
        Some(view! {
            <div class="callout tone-warning small stack">
                <p><Rich text /></p>
                <pre class="muted">{repair.preview}</pre>
                <div class="row">
                    <button class="button small" on:click=cut>{t!("repair-cut")}</button>
                    <button class="button small" on:click=look>{t!("repair-look")}</button>
                </div>
            </div>
        })
    }
}

fn title(report: &CrashReport) -> String {
    t!("report-title", ending = <&str>::from(report.ending()))
}

/// The report in one sentence. "Nothing was lost" is said only once the keys have shown it.
fn headline(report: &CrashReport, restart: Option<&Restart>) -> String {
    let ending = t!(format!("ending-{}", <&str>::from(report.ending())));
    let count = report.loss().count();
    if count > 0 {
        return t!("report-lost-writes", ending, count, acknowledged = report.loss().acknowledged());
    }
    match restart {
        None => t!("report-checking", ending),
        Some(Restart::Refused { .. }) => t!("report-refused", ending),
        Some(restart) if restart.is_surprising() => t!("report-other-keys", ending),
        Some(_) => t!("report-nothing", ending),
    }
}

/// What a restart finds, and the lost writes, newest first.
fn details_view(report: &CrashReport, restart: Option<&Restart>) -> impl IntoView + use<> {
    let count = report.loss().count();
    let rows = report.listed().iter().rev().map(lost_write_view).collect_view();
    let unlisted = count - report.listed().len() as u64;
    view! {
        {restart_view(restart, report.rehearsal().caveats())}
        <div class="lost-writes" hidden=count == 0>
            <ul class="small">{rows}</ul>
            {(unlisted > 0).then(|| view! { <p class="empty">{t!("report-unlisted", count = unlisted)}</p> })}
        </div>
    }
}

/// One lost write: its command, where its bytes were, and whether its client had been answered.
fn lost_write_view(lost: &LostWrite) -> impl IntoView + use<> {
    let command = lost.write.as_ref().map(|write| write.command.to_string()).unwrap_or_default();
    let reply = if lost.acknowledged { t!("report-acknowledged") } else { t!("report-unanswered") };
    view! {
        <li>
            <span class="chip mono lost">{format!("#{} {command}", lost.number)}</span>
            <span>{t!(format!("was-{}", <&str>::from(lost.was)))}</span>
            <span class="muted">{reply}</span>
        </li>
    }
}
