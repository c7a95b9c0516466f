//! What is compared, and what came of it.
//!
//! A comparison is a preset and the changes made to it, and the address holds both:
//! `#/compare?preset=fsync&version=2&b.appendfsync=no`. A *run* is one of its configurations, played through the workload.

use super::run_marks::letter;
use crate::{i18n::t, route};
use durascope::internal::{
    compare::{
        form::Form,
        preset::{PRESETS, Preset},
        run::Outcome,
    },
    conf_lines,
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
    /// The comparison that the address names. Without a known preset and version it is the first. Tracked.
    pub fn from_address() -> Comparison {
        match Preset::of_link(route::param) {
            Ok(preset) => Comparison { preset, form: preset.form().edited(route::param) },
            // The other parameters may mean something else in that version.
            Err(_) => Comparison { preset: &PRESETS[0], form: PRESETS[0].form() },
        }
    }

    /// The route to this comparison. It names only the values that differ from the preset's.
    pub fn link(&self) -> String {
        let mut link = preset_link(self.preset);
        for (name, text) in self.form.changes(self.preset.form()) {
            link += &format!("&{name}={}", js_sys::encode_uri_component(&text));
        }
        link
    }

    /// The preset's name for a run's configuration. Any other is named by what sets it apart or, failing that, by its
    /// letter.
    pub fn run_name(&self, run: usize) -> String {
        if let Some(name) = self.preset.name_of(&self.form.configurations()[run]) {
            return t!(format!("compare-run-{name}"));
        }
        let distinctions = self.form.distinctions(run);
        if distinctions.is_empty() {
            return t!("compare-configuration", letter = letter(run));
        }
        let settings: Vec<String> = distinctions.into_iter().flat_map(|(name, text)| conf_lines(name, text)).collect();
        settings.join(", ")
    }

    /// Which Redis a run simulates.
    pub fn profile_name(&self, run: usize) -> String {
        match self.form.configurations()[run].get("profile") {
            "textbook" => t!("profile-textbook"),
            release => format!("Redis {release}"),
        }
    }
}

/// The route to a preset as it comes.
pub fn preset_link(preset: &Preset) -> String {
    format!("{}?{}", route::COMPARE, preset.query())
}
