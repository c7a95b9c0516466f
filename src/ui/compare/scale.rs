//! Units, and the vertical axis of a plot.

use crate::{
    lab::compare::record::{Plot, round_step},
    os::Micros,
    ui::units,
};

/// Where the axis of latencies begins, in microseconds.
const SHORTEST: u64 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Count,
    Bytes,
    Time,
}

impl Unit {
    pub fn of(plot: Plot) -> Unit {
        match plot {
            Plot::AtRisk => Unit::Count,
            Plot::Latency | Plot::Recovery => Unit::Time,
            _ => Unit::Bytes,
        }
    }

    pub fn show(self, value: u64) -> String {
        match self {
            Unit::Count => units::count(value),
            Unit::Bytes => units::bytes(value),
            Unit::Time => units::duration(value),
        }
    }

    /// A dash for what was not measured.
    pub fn show_any(self, value: Option<u64>) -> String {
        value.map_or_else(|| "–".to_owned(), |value| self.show(value))
    }
}

/// A moment of the run. Minutes would make the axis harder to read.
pub fn seconds(time: Micros) -> String {
    format!("{} s", time as f64 / 1e6)
}

pub fn percent(part: f64) -> String {
    format!("{:.2}%", part * 100.0)
}

/// Linear from zero, except for times, which differ by factors of a thousand.
pub struct Scale {
    pub ticks: Vec<u64>,
    is_logarithmic: bool,
}

impl Scale {
    pub fn new(unit: Unit, peak: u64) -> Scale {
        let least_step = peak.div_ceil(6).max(1);
        let step = if unit == Unit::Bytes { least_step.next_power_of_two() } else { round_step(least_step) };
        let is_logarithmic = unit == Unit::Time;
        let mut ticks = vec![if is_logarithmic { SHORTEST } else { 0 }];
        while let Some(&top) = ticks.last().filter(|&&top| top < peak || ticks.len() == 1) {
            ticks.push(if is_logarithmic { top * 10 } else { top + step });
        }
        Scale { ticks, is_logarithmic }
    }

    /// From 0 at the top to 1 at the bottom.
    pub fn depth(&self, value: u64) -> f64 {
        let place = |value: u64| if self.is_logarithmic { (value.max(SHORTEST) as f64).ln() } else { value as f64 };
        1.0 - place(value) / place(self.ticks[self.ticks.len() - 1])
    }
}
