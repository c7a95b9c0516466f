//! While the server is down: what the crash cost, why it will not start, and the repair on offer.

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
    reactive::Memo,
    rich::Rich,
    units,
};
use durascope::{CrashReport, EventData, Restart, internal::LostWrite, view::Status};

/// A larger AOF is checked only once the server has refused it, or each crash would hold the page up.
const LARGEST_CHECKED_UNASKED: usize = 4 << 20;

/// The lab's last report, and the outcome of its trial restart once there is one.
fn follow_report(session: Session) -> (Memo<Option<CrashReport>>, Memo<Option<Restart>>) {
    let report = session.memo(|lab| lab.crash_report().cloned());
    // A real start is under way, and a trial beside it would only slow it down.
    let is_loading = session.memo(|lab| lab.world.master.status == Status::Loading);
    let trial = move || Some(report.read().as_ref()?.rehearsal().clone()).filter(|_| !is_loading.get());
    (report, outcome_of(trial))
}

/// "Nothing was lost" is said only once the keys have shown it.
fn headline(report: &CrashReport, restart: Option<&Restart>) -> String {
    let ending = t!(format!("ending-{}", <&str>::from(report.ending())));
    let count = report.loss().all.count();
    match restart {
        _ if count > 0 => t!("report-lost-writes", ending, count, acknowledged = report.loss().acknowledged()),
        None => t!("report-checking", ending),
        Some(Restart::Refused { .. }) => t!("report-refused", ending),
        Some(restart) if restart.is_surprising() => t!("report-other-keys", ending),
        Some(_) => t!("report-nothing", ending),
    }
}

fn lost_write_view(lost: &LostWrite) -> impl IntoView + use<> {
    let command = lost.write.as_ref().map(|write| write.command.to_string()).unwrap_or_default();
    view! {
        <tr>
            <th><span class="chip mono lost">{format!("#{} {command}", lost.number)}</span></th>
            <td>{t!(format!("was-{}", <&str>::from(lost.was)))}</td>
            <td>{if lost.acknowledged { t!("report-acknowledged") } else { t!("report-unanswered") }}</td>
        </tr>
    }
}

fn report_view(report: &CrashReport, restart: Option<&Restart>) -> impl IntoView + use<> {
    let count = report.loss().all.count();
    let unlisted = count - report.listed.len() as u64;
    view! {
        <div class="report stack" tabindex="0" role="group" aria-label=title(report)>
            <p data-lost=count><Rich text=headline(report, restart) /></p>
            {restart_view(restart, report.rehearsal().caveats())}
            <div class="lost-writes" hidden=count == 0>
                <table class="table small"><tbody>{report.listed.iter().rev().map(lost_write_view).collect_view()}</tbody></table>
                {(unlisted > 0).then(|| view! { <p class="empty">{t!("report-unlisted", count = unlisted)}</p> })}
            </div>
        </div>
    }
}

fn title(report: &CrashReport) -> String {
    t!("report-title", ending = <&str>::from(report.ending()))
}

/// A link to the last report, which stays after the server is back.
#[component]
pub fn LastReport() -> impl IntoView {
    let (report, restart) = follow_report(expect_context());
    let open = RwSignal::new(false);
    let label = move || report.read().as_ref().map(title).unwrap_or_default();
    view! {
        <button class="link small" hidden=move || report.read().is_none() on:click=move |_| open.set(true)>{label}</button>
        <Dialog open title=label wide=true>
            {move || report.read().as_ref().map(|report| report_view(report, restart.read().as_ref()))}
        </Dialog>
    }
}

#[component]
pub fn Down() -> impl IntoView {
    let session = expect_context::<Session>();
    let (report, restart) = follow_report(session);
    let last_words = session.memo(|lab| {
        let ended = lab.world.moments.iter().rfind(|moment| {
            matches!(moment.event.data, EventData::Exit { .. } | EventData::Kill {} | EventData::PowerCut {})
        });
        let failed = ended.is_some_and(|moment| moment.event.data == EventData::Exit { status: 1 });
        lab.world.master.host.log.iter().next_back().filter(|_| failed).map(|line| line.text.clone())
    });
    // Reading a file is not cheap, and while the server is down only an action can change one.
    let actions = session.memo(|lab| lab.position().actions);
    let repair = Memo::new(move |_| {
        let most_bytes = if last_words.read().is_some() { usize::MAX } else { LARGEST_CHECKED_UNASKED };
        (actions.get(), session.peek(|lab| lab.repair(most_bytes))).1
    });
    let offer = move || {
        let repair = repair.get()?;
        let text = t!(
            "repair-offer",
            file = verbatim(words::file(&repair.file)),
            offset = repair.cut.start,
            size = units::bytes(repair.cut.len() as u64),
            writes = repair.writes_cut,
        );
        let line =
            durascope::internal::Action::File(repair.file.clone(), durascope::internal::Change::Repair).to_string();
        Some(view! {
            <div class="callout tone-warning small stack">
                <p><Rich text /></p>
                <pre class="muted">{repair.preview}</pre>
                <div class="row">
                    <button class="button small" on:click=move |_| session.act(&line)>{t!("repair-cut")}</button>
                    <button class="button small" on:click=move |_| session.tab.set(Tab::File(repair.file.clone()))>{t!("repair-look")}</button>
                </div>
            </div>
        })
    };
    // After a refused start, the server's own words say more than a report that repeats them.
    let shown_report = move || {
        let is_repeated = last_words.read().is_some() && matches!(*restart.read(), Some(Restart::Refused { .. }));
        report.read().as_ref().filter(|_| !is_repeated).map(|report| report_view(report, restart.read().as_ref()))
    };
    view! {
        <div class="down stack">
            <div class="card-head">
                <h3>{live("down-title")}</h3>
                <span class="small muted">{live("down-memory")}</span>
                <button class="button primary push" on:click=move |_| (session.playing.set(true), session.submit(".start")).1>{live("down-start")}</button>
            </div>
            {move || last_words.get().map(|line| view! { <p class="callout tone-danger small mono">{line}</p> })}
            {offer}
            {shown_report}
        </div>
    }
}
