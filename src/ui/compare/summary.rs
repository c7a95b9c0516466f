//! The figures of every run, as a table.

use leptos::prelude::*;

use super::{
    Results, badge, class_of,
    scale::{Unit, percent},
};
use crate::i18n::t;
use durascope::internal::compare::{record::Plot, run::Outcome};

type Row = (&'static str, Unit, fn(&Outcome) -> Option<u64>);

const ROWS: [Row; 12] = [
    ("lost", Unit::Count, |run| Some(run.lost)),
    ("acknowledged", Unit::Count, |run| Some(run.acknowledged)),
    ("at-risk", Unit::Count, |run| run.timeline.peak(Plot::AtRisk)),
    ("median", Unit::Time, |run| Some(run.latency?[0])),
    ("p99", Unit::Time, |run| Some(run.latency?[1])),
    ("slowest", Unit::Time, |run| run.latency.and(run.timeline.peak(Plot::Latency))),
    ("written", Unit::Bytes, |run| run.timeline.peak(Plot::Written)),
    ("files", Unit::Bytes, |run| run.timeline.peak(Plot::Files)),
    ("forks", Unit::Count, |run| Some(run.timeline.children.len() as u64)),
    ("copied", Unit::Bytes, |run| run.timeline.peak(Plot::Copied)),
    ("buffers", Unit::Bytes, |run| run.timeline.peak(Plot::Buffers)),
    ("recovery", Unit::Time, |run| Some(run.recovery_time())),
];

pub fn table(results: &Results) -> AnyView {
    let head = |run| view! { <th scope="col" class="number" title=results.comparison.name(run)>{badge(run)}</th> };
    let row = |(name, unit, read): Row| {
        let most = results.outcomes.iter().filter_map(read).max().unwrap_or(0).max(1);
        let cell = |(run, outcome): (usize, &Outcome)| {
            let share = percent(read(outcome).unwrap_or(0) as f64 / most as f64);
            view! { <td class=class_of(run, "number") style=format!("--share:{share}")>{unit.show_any(read(outcome))}</td> }
        };
        view! {
            <tr data-row=name>
                <th scope="row">{t!(format!("compare-summary.{name}")) + if unit == Unit::Time { " *" } else { "" }}</th>
                {results.outcomes.iter().enumerate().map(cell).collect_view()}
            </tr>
        }
    };
    view! {
        <section class="card compare-summary">
            <table class="table">
                <thead>
                    <tr>
                        <th scope="col"><h2>{t!("compare-summary")}</h2></th>
                        {(0..results.outcomes.len()).map(head).collect_view()}
                    </tr>
                </thead>
                <tbody>{ROWS.into_iter().map(row).collect_view()}</tbody>
            </table>
            <p class="muted small">{t!("compare-summary.note")}</p>
        </section>
    }
    .into_any()
}
