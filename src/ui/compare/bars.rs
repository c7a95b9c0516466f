//! One figure for each run, as bars: the recovery, and the trade that incremental snapshots make.
//!
//! The longest bar fills the width. A recovery is divided into its stages, and any other bar is the peak of a plot.

use leptos::prelude::*;
use strum::VariantArray;

use super::{
    comparison::Results,
    rich_message,
    run_marks::{badge, with_run_class},
    scale::{Unit, percent},
};
use crate::i18n::t;
use durascope::internal::compare::{
    record::Plot,
    run::{Outcome, Stage},
};

/// A stretch of a bar that has one colour.
struct Segment {
    /// The name of the [`Stage`] whose colour it has.
    stage: &'static str,
    /// Its length, in the plot's unit.
    amount: u64,
}

/// The segments of a run's bar, without the empty ones. Only a recovery has more than one.
fn segments_of(outcome: &Outcome, plot: Plot) -> Vec<Segment> {
    let mut segments = Vec::new();
    if plot == Plot::Recovery {
        for (stage, time) in Stage::VARIANTS.iter().zip(outcome.recovery) {
            segments.push(Segment { stage: stage.into(), amount: time as u64 });
        }
    } else if let Some(peak) = outcome.timeline.peak(plot) {
        // A plain bar borrows the colour of the first stage.
        segments.push(Segment { stage: Stage::Snapshot.into(), amount: peak });
    }
    segments.retain(|segment| segment.amount > 0);
    segments
}

fn total_of(outcome: &Outcome, plot: Plot) -> u64 {
    segments_of(outcome, plot).iter().map(|segment| segment.amount).sum()
}

/// A bar for each run.
pub fn chart(results: &Results, plot: Plot) -> AnyView {
    let longest = results.outcomes.iter().map(|outcome| total_of(outcome, plot)).max().unwrap_or(0);
    // If all are empty, there must still be something to divide by.
    let full_width = longest.max(1);
    let runs = 0..results.outcomes.len();
    let bars = runs.map(|run| bar(results, run, plot, full_width)).collect_view();
    view! { <ul class="bars">{bars}</ul> }.into_any()
}

/// A run's name, its total and its bar, in which the amount `full_width` would take all the room.
fn bar(results: &Results, run: usize, plot: Plot, full_width: u64) -> impl IntoView + use<> {
    let outcome = &results.outcomes[run];
    let unit = Unit::of(plot);
    let mut pieces = Vec::new();
    let mut legend = Vec::new();
    for Segment { stage, amount } in segments_of(outcome, plot) {
        let width = percent(amount as f64 / full_width as f64);
        pieces.push(view! { <i class=format!("bar-{stage}") style=format!("width:{width}")></i> });
        if plot == Plot::Recovery {
            let text = t!(format!("compare-stage-{stage}"), time = unit.show(amount));
            legend.push(view! { <span><i class=format!("bar-{stage}")></i>{text}</span> });
        }
    }
    view! {
        <li class=with_run_class(run, "")>
            <p class="row">
                {badge(run)}
                {results.comparison.run_name(run)}
                <strong class="push">{unit.show(total_of(outcome, plot))}</strong>
            </p>
            <div class="bar">{pieces}</div>
            <p class="bar-key">{legend}</p>
        </li>
    }
}

/// What the first run with incremental snapshots saved, and what it paid. `None` if there is no such run.
pub fn trade(results: &Results) -> Option<AnyView> {
    let outcome = results.outcomes.iter().find(|outcome| outcome.verdict.is_some())?;
    let verdict = outcome.verdict.as_ref()?;
    let peak = |plot| outcome.timeline.peak(plot).unwrap_or(0);
    let bytes_saved = verdict.full_written.saturating_sub(peak(Plot::Written));
    let time_added = outcome.recovery_time().saturating_sub(verdict.full_recovery as u64);
    let sides = vec![
        trade_side(results, Plot::Written, "saved", bytes_saved),
        trade_side(results, Plot::Buffers, "tracking", peak(Plot::Buffers)),
        trade_side(results, Plot::Recovery, "slower", time_added),
    ];
    let tracking = peak(Plot::Buffers);
    let tracking_cost = t!(
        "compare-trade.per-key",
        tracked = Unit::Bytes.show(tracking / verdict.tracked_keys.max(1) as u64),
        stored = Unit::Bytes.show(verdict.data_bytes / verdict.keys.max(1) as u64),
        percent = 100 * tracking / verdict.data_bytes.max(1),
    );
    let is_exact = verdict.mismatches == 0;
    let restored =
        t!("compare-restored", deltas = verdict.deltas, keys = verdict.keys, mismatches = verdict.mismatches);
    let card = view! {
        <section class="card compare-trade" data-plot="trade">
            <div class="card-head">
                <h2>{t!("compare-trade")}</h2>
                <span class="chip tone-warning">{t!("compare-what-if")}</span>
            </div>
            <div class="compare-sides">{sides}</div>
            <p>{tracking_cost}</p>
            <p class="muted small">
                <strong class="toned" class:tone-success=is_exact>{restored}</strong>
                " "
                {rich_message("compare-trade.method".to_owned())}
            </p>
        </section>
    };
    Some(card.into_any())
}

/// One gain or cost of the trade, above the bars that show it. `name` is an attribute of the message `compare-trade`.
fn trade_side(results: &Results, plot: Plot, name: &str, amount: u64) -> impl IntoView + use<> {
    view! {
        <div>
            <h3>{t!(format!("compare-trade.{name}"), amount = Unit::of(plot).show(amount))}</h3>
            <p class="muted small">{t!(format!("compare-trade.{name}-bars"))}</p>
            {chart(results, plot)}
        </div>
    }
}
