//! The results of a comparison: first the plots that make the preset's point, then the table, then the other plots.

use std::sync::Arc;

use leptos::prelude::*;
use strum::VariantArray;

use super::{
    bars,
    comparison::Results,
    plot::{self, Cursor},
    rich_message,
    scale::Unit,
    summary,
};
use crate::i18n::t;
use durascope::internal::compare::record::Plot;

/// The notes below the figures, as attributes of the message `compare-notes`.
const NOTES: [&str; 4] = ["reading", "marks", "counted", "modelled"];

/// Every figure, and the notes on how to read them.
pub fn all(results: &Arc<Results>) -> AnyView {
    // One cursor for all plots, so that a spike in one can be read against the others.
    let cursor = Cursor::new(None);
    let focus = results.comparison.preset.focus;
    let others = Plot::VARIANTS.iter().copied().filter(|plot| !focus.contains(plot));
    let card = |plot: Plot| figure_card(results, plot, cursor);
    let note = |name| view! { <li>{rich_message(format!("compare-notes.{name}"))}</li> };
    view! {
        <div class="compare-figures">
            {focus.into_iter().map(card).collect_view()}
            {bars::trade(results)}
            {summary::table(results)}
            {others.map(card).collect_view()}
            <section class="card compare-notes">
                <h2>{t!("compare-notes")}</h2>
                <ul>{NOTES.into_iter().map(note).collect_view()}</ul>
            </section>
        </div>
    }
    .into_any()
}

/// One plot, under its heading and a line on what it measures.
fn figure_card(results: &Arc<Results>, plot: Plot, cursor: Cursor) -> impl IntoView + use<> {
    let name: &'static str = plot.into();
    let is_in_focus = results.comparison.preset.focus.contains(&plot);
    // Bytes and writes are counted, but times come from a model.
    let is_modelled = Unit::of(plot) == Unit::Time;
    let body = if plot == Plot::Recovery { bars::chart(results, plot) } else { plot::over_time(results, plot, cursor) };
    view! {
        <section class="card compare-figure" class:focus=is_in_focus data-plot=name>
            <div class="card-head">
                <h2>{t!(format!("compare-plot-{name}"))}</h2>
                {is_modelled.then(|| view! { <span class="chip">{t!("compare-modelled")}</span> })}
            </div>
            <p class="muted small">{rich_message(format!("compare-plot-{name}.about"))}</p>
            {body}
        </section>
    }
}
