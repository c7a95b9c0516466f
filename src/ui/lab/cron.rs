//! serverCron: its tick, and each timer with the reason it has or has not fired.

use leptos::prelude::*;

use super::{Panel, Session, words::say, workbench::Framed};
use crate::{
    i18n::{live, t},
    reactive::{For, Memo},
    rich::Rich,
};
use durascope::view::{Status, Timer, TimerKind};

#[component]
pub fn Cron() -> impl IntoView {
    let session = expect_context::<Session>();
    let gauges = Memo::new(move |_| session.with_clock(|lab| lab.gauges()));
    let count = Memo::new(move |_| gauges.read().len());
    let ready = session.memo(|lab| lab.world.master.status == Status::Ready);
    let is_dated =
        session.memo(|lab| lab.world.master.loader.is_some() && lab.world.master.spec.only_pubsub_while_loading);
    let tick = move || match ready.get() {
        true => t!("cron-tick", ms = session.with_clock(|lab| lab.until_next_tick()) / 10_000 * 10),
        false => t!("cron-stopped"),
    };
    let row = move |index: usize| {
        let gauge = Memo::new(move |_| gauges.read().get(index).copied());
        let show = move |word: fn(Gauge) -> String| move || gauge.get().map(word).unwrap_or_default();
        let name = show(|gauge| match gauge.timer {
            Timer::Save(Some(point)) => format!("save {} {}", point.seconds, point.changes),
            Timer::Save(None) => "save \"\"".to_owned(),
            Timer::Fsync => t!("cron-fsync"),
            Timer::Rewrite => t!("cron-rewrite"),
        });
        let tone = show(|gauge| (if gauge.timer == Timer::Fsync { "tone-success" } else { "tone-child" }).to_owned());
        view! {
            <div class="gauge" title=show(|gauge| say(&format!("why-{}.long", <&str>::from(gauge.why)), &gauge.why, ""))>
                <span>{name}</span>
                <span class="muted">{show(|gauge| say(&format!("why-{}", <&str>::from(gauge.why)), &gauge.why, ""))}</span>
                <progress class=tone max="100" value=move || gauge.get().map_or(0, |gauge| gauge.progress) aria-label=name />
            </div>
        }
    };
    view! {
        <Framed panel=Panel::Cron class="card cron">
            <div class="card-head"><h3><Rich text="[[server-cron|serverCron]]" /></h3><span class="small muted">{tick}</span></div>
            <Show when=move || is_dated.get()><p class="empty"><Rich text=live("dated-loading") /></p></Show>
            <Show when=move || ready.get()><For each=move || 0..count.get() key=|index| *index children=row /></Show>
        </Framed>
    }
}
