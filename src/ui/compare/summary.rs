//! The figures of every run, as a table: a row for each measure and a column for each run.

use leptos::prelude::*;

use super::{
    comparison::Results,
    run_marks::{badge, with_run_class},
    scale::{Unit, percent},
};
use crate::i18n::t;
use durascope::internal::compare::{record::Plot, run::Outcome};

/// Where the two figures are in [`Outcome::latency`].
const MEDIAN: usize = 0;
const PERCENTILE_99: usize = 1;

/// One row of the table.
struct Measure {
    /// An attribute of the message `compare-summary`.
    name: &'static str,
    unit: Unit,
    /// Gives a run's figure, if it was measured.
    read: fn(&Outcome) -> Option<u64>,
}

const MEASURES: [Measure; 14] = [
    Measure { name: "lost", unit: Unit::Count, read: |run| Some(run.lost) },
    Measure { name: "acknowledged", unit: Unit::Count, read: |run| Some(run.acknowledged) },
    Measure { name: "refused", unit: Unit::Count, read: |run| Some(run.timeline.refused) },
    Measure { name: "at-risk", unit: Unit::Count, read: |run| run.timeline.peak(Plot::AtRisk) },
    Measure { name: "median", unit: Unit::Time, read: |run| Some(run.latency?[MEDIAN]) },
    Measure { name: "p99", unit: Unit::Time, read: |run| Some(run.latency?[PERCENTILE_99]) },
    Measure { name: "slowest", unit: Unit::Time, read: |run| run.latency.and(run.timeline.peak(Plot::Latency)) },
    Measure { name: "written", unit: Unit::Bytes, read: |run| run.timeline.peak(Plot::Written) },
    Measure { name: "files", unit: Unit::Bytes, read: |run| run.timeline.peak(Plot::Files) },
    Measure { name: "forks", unit: Unit::Count, read: |run| Some(run.timeline.children.len() as u64) },
    Measure { name: "copied", unit: Unit::Bytes, read: |run| run.timeline.peak(Plot::Copied) },
    Measure { name: "extra", unit: Unit::Bytes, read: |run| run.timeline.peak(Plot::Extra) },
    Measure { name: "buffers", unit: Unit::Bytes, read: |run| run.timeline.peak(Plot::Buffers) },
    Measure { name: "recovery", unit: Unit::Time, read: |run| Some(run.recovery_time()) },
];

/// The card with the table.
pub fn table(results: &Results) -> AnyView {
    let heading = |run| {
        view! {
            <th scope="col" class="number">
                {badge(run)}
                <span>{results.comparison.run_name(run)}</span>
                <span class="muted">{results.comparison.profile_name(run)}</span>
            </th>
        }
    };
    let end = |outcome: &Outcome| {
        view! { <td class="number">{t!(format!("compare-end-{}", <&str>::from(outcome.end)))}</td> }
    };
    let rows = MEASURES.iter().map(|measure| row(measure, &results.outcomes));
    view! {
        <section class="card compare-summary">
            <table class="table">
                <thead>
                    <tr>
                        <th scope="col"><h2>{t!("compare-summary")}</h2></th>
                        {(0..results.outcomes.len()).map(heading).collect_view()}
                    </tr>
                </thead>
                <tbody>
                    {rows.collect_view()}
                    <tr data-row="end">
                        <th scope="row">{t!("compare-summary.end")}</th>
                        {results.outcomes.iter().map(end).collect_view()}
                    </tr>
                </tbody>
            </table>
            <p class="muted small">{t!("compare-summary.note")}</p>
        </section>
    }
    .into_any()
}

/// One measure of every run. Each cell is shaded by its share of the row's largest figure.
fn row(measure: &Measure, outcomes: &[Outcome]) -> impl IntoView + use<> {
    let Measure { name, unit, read } = *measure;
    let mut heading = t!(format!("compare-summary.{name}"));
    if unit == Unit::Time {
        // This points to the note, which says that times come from a model.
        heading += " *";
    }
    // If all are zero, there must still be something to divide by.
    let largest = outcomes.iter().filter_map(read).max().unwrap_or(0).max(1);
    let cell = |(run, outcome): (usize, &Outcome)| {
        let figure = read(outcome);
        let style = format!("--share:{}", percent(figure.unwrap_or(0) as f64 / largest as f64));
        view! { <td class=with_run_class(run, "number") style=style>{unit.show_or_dash(figure)}</td> }
    };
    view! {
        <tr data-row=name>
            <th scope="row">{heading}</th>
            {outcomes.iter().enumerate().map(cell).collect_view()}
        </tr>
    }
}
