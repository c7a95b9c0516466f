//! While the server is down: what the crash cost, why it will not start, and the repair on offer.

use leptos::prelude::*;

use super::{Session, Tab, words};
use crate::{
    lab::report::{CrashReport, LostWrite},
    server::event::What,
    ui::{
        i18n::{live, t},
        markup::verbatim,
        reactive::Memo,
        rich::Rich,
        units,
    },
};

/// A larger AOF is checked only once the server has refused it, or each crash would hold the page up.
const LARGEST_CHECKED_UNASKED: usize = 4 << 20;

pub fn report_view(report: &CrashReport) -> impl IntoView + use<> {
    let (count, acknowledged) = (report.loss.all.count(), report.loss.acknowledged());
    let row = |lost: &LostWrite| {
        let command = lost.write.as_ref().map(|write| write.command.to_string()).unwrap_or_default();
        view! {
            <tr>
                <th><span class="chip mono lost">{format!("#{} {command}", lost.number)}</span></th>
                <td>{t!(format!("was-{}", <&str>::from(lost.was)))}</td>
                <td>{if lost.acknowledged { t!("report-acknowledged") } else { t!("report-unanswered") }}</td>
            </tr>
        }
    };
    let unlisted = count - report.listed.len() as u64;
    view! {
        <p data-lost=count><Rich text=t!("report-summary", cause = report.crash.map_or("exit", <&str>::from), count, acknowledged) /></p>
        <div class="lost-writes" tabindex="0" role="group" aria-label=t!("report-title") hidden=count == 0>
            <table class="table small"><tbody>{report.listed.iter().rev().map(row).collect_view()}</tbody></table>
            {(unlisted > 0).then(|| view! { <p class="empty">{t!("report-unlisted", count = unlisted)}</p> })}
        </div>
    }
}

#[component]
pub fn Down() -> impl IntoView {
    let session = expect_context::<Session>();
    // A server that refuses to start has lost nothing, but to say so would sound like good news.
    let report = session
        .memo(|lab| lab.world.report.clone().filter(|report| report.crash.is_some() || report.loss.all.count() > 0));
    let last_words = session.memo(|lab| {
        let ended = lab
            .world
            .moments
            .iter()
            .rfind(|moment| matches!(moment.event.what, What::Exit { .. } | What::Kill {} | What::PowerCut {}));
        let failed = ended.is_some_and(|moment| moment.event.what == What::Exit { status: 1 });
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
            crate::lab::action::Action::File(repair.file.clone(), crate::lab::action::Change::Repair).to_string();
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
    view! {
        <div class="down stack">
            <div class="card-head">
                <h3>{live("down-title")}</h3>
                <span class="small muted">{live("down-memory")}</span>
                <button class="button primary push" on:click=move |_| (session.playing.set(true), session.submit(".start")).1>{live("down-start")}</button>
            </div>
            {move || last_words.get().map(|line| view! { <p class="callout tone-danger small mono">{line}</p> })}
            {offer}
            {move || report.get().filter(|_| last_words.read().is_none() || repair.read().is_none()).map(|report| report_view(&report))}
        </div>
    }
}
