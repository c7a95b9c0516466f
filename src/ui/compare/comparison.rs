//! What is compared, and what came of it.
//!
//! A comparison is a preset and the changes made to it, and the address holds both:
//! `#/compare?preset=fsync&b.appendfsync=no`. A *run* is one of its configurations, played through the workload.

use super::run_marks::letter;
use crate::{i18n::t, route};
use durascope::internal::compare::{
    form::Form,
    preset::{PRESETS, Preset},
    run::Outcome,
};

/// A workload and the configurations that it is run on.
#[derive(Clone, PartialEq)]
pub struct Comparison {
    /// The ready-made comparison that it started from.
    pub preset: &'static Preset,
    /// All of its values. They are unchecked, since a link may hold anything.
    pub form: Form,
}

/// A comparison that has been run to its end.
pub struct Results {
    /// What was run.
    pub comparison: Comparison,
    /// One for each configuration, in their order.
    pub outcomes: Vec<Outcome>,
}

impl Comparison {
    /// The comparison that the address names. Without a known preset it starts from the first. Tracked.
    pub fn from_address() -> Comparison {
        let named = route::param("preset").and_then(|id| Preset::find(&id));
        let preset = named.unwrap_or(&PRESETS[0]);
        Comparison { preset, form: preset.form().edited(route::param) }
    }

    /// The route to this comparison. It names only the values that differ from the preset's.
    pub fn link(&self) -> String {
        let mut link = preset_link(self.preset);
        for (name, text) in self.form.changes(self.preset.form()) {
            link += &format!("&{name}={}", js_sys::encode_uri_component(&text));
        }
        link
    }

    /// The preset's name for a run's configuration, or its letter if the preset has no such configuration.
    pub fn run_name(&self, run: usize) -> String {
        match self.preset.name_of(&self.form.configurations()[run]) {
            Some(name) => t!(format!("compare-run-{name}")),
            None => t!("compare-configuration", letter = letter(run)),
        }
    }
}

/// The route to a preset as it comes.
pub fn preset_link(preset: &Preset) -> String {
    format!("{}?preset={}", route::COMPARE, preset.id)
}
