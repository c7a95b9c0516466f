//! One figure for each run, as bars: the recovery, and the trade that incremental snapshots make.

use leptos::prelude::*;
use strum::VariantArray;

use super::{
    Results, badge, class_of, rich,
    scale::{Unit, percent},
};
use crate::i18n::t;
use durascope::internal::compare::{
    record::Plot,
    run::{Outcome, Stage},
};

/// The parts of a bar, in the order of [`Stage`]. Only a recovery has more than one.
fn parts(outcome: &Outcome, plot: Plot) -> Vec<u64> {
    match plot {
        Plot::Recovery => outcome.recovery.iter().map(|&time| time as u64).collect(),
        _ => Vec::from_iter(outcome.timeline.peak(plot)),
    }
}

fn bars(results: &Results, plot: Plot) -> AnyView {
    let total = |outcome: &Outcome| parts(outcome, plot).iter().sum::<u64>();
    let (unit, most) = (Unit::of(plot), results.outcomes.iter().map(total).max().unwrap_or(0).max(1));
    let bar = |(run, outcome): (usize, &Outcome)| {
        let shown: Vec<(u64, &str)> = (parts(outcome, plot).into_iter().zip(Stage::VARIANTS))
            .filter_map(|(value, stage)| (value > 0).then_some((value, stage.into())))
            .collect();
        let piece = |&(value, stage): &(u64, &str)| {
            view! { <i class=format!("bar-{stage}") style=format!("width:{}", percent(value as f64 / most as f64))></i> }
        };
        let key = |&(value, stage): &(u64, &str)| {
            view! { <span><i class=format!("bar-{stage}")></i>{t!(format!("compare-stage-{stage}"), time = unit.show(value))}</span> }
        };
        view! {
            <li class=class_of(run, "")>
                <p class="row">{badge(run)}{results.comparison.name(run)}<strong class="push">{unit.show(total(outcome))}</strong></p>
                <div class="bar">{shown.iter().map(piece).collect_view()}</div>
                <p class="bar-key">{shown.iter().filter(|_| plot == Plot::Recovery).map(key).collect_view()}</p>
            </li>
        }
    };
    view! { <ul class="bars">{results.outcomes.iter().enumerate().map(bar).collect_view()}</ul> }.into_any()
}

pub fn recovery(results: &Results) -> AnyView {
    bars(results, Plot::Recovery)
}

/// What the first run with incremental snapshots saved, and what it paid.
pub fn trade(results: &Results) -> Option<AnyView> {
    let (outcome, verdict) = results.outcomes.iter().find_map(|outcome| Some((outcome, outcome.verdict.as_ref()?)))?;
    let peak = |plot| outcome.timeline.peak(plot).unwrap_or(0);
    let sides = [
        (Plot::Written, "saved", verdict.full_written.saturating_sub(peak(Plot::Written))),
        (Plot::Buffers, "tracking", peak(Plot::Buffers)),
        (Plot::Recovery, "slower", outcome.recovery_time().saturating_sub(verdict.full_recovery as u64)),
    ];
    let side = |(plot, name, amount): (Plot, &str, u64)| {
        view! {
            <div>
                <h3>{t!(format!("compare-trade.{name}"), amount = Unit::of(plot).show(amount))}</h3>
                <p class="muted small">{t!(format!("compare-trade.{name}-bars"))}</p>
                {bars(results, plot)}
            </div>
        }
    };
    let (deltas, keys, mismatches) = (verdict.deltas, verdict.keys, verdict.mismatches);
    let card = view! {
        <section class="card compare-trade" data-plot="trade">
            <div class="card-head">
                <h2>{t!("compare-trade")}</h2>
                <span class="chip tone-warning">{t!("compare-what-if")}</span>
            </div>
            <div class="compare-sides">{sides.into_iter().map(side).collect_view()}</div>
            <p class="muted small">
                <strong class="toned" class:tone-success=mismatches == 0>{t!("compare-restored", deltas, keys, mismatches)}</strong>
                " "
                {rich("compare-trade.method".to_owned())}
            </p>
        </section>
    };
    Some(card.into_any())
}
