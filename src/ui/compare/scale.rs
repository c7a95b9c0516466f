//! Units, and the vertical axis of a plot.

use crate::units;
use durascope::internal::{
    Micros,
    compare::record::{Plot, round_step},
};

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

/// Linear from zero, except for times, which differ by factors of a thousand and begin at a microsecond.
pub struct Scale {
    pub ticks: Vec<u64>,
    top: u64,
    is_logarithmic: bool,
}

impl Scale {
    pub fn new(unit: Unit, peak: u64) -> Scale {
        let is_logarithmic = unit == Unit::Time;
        let top = if is_logarithmic { peak * 3 } else { peak + peak / 16 };
        let least_step = top.div_ceil(6).max(1);
        let step = if unit == Unit::Bytes { least_step.next_power_of_two() } else { round_step(least_step) };
        let next = |&tick: &u64| Some(if is_logarithmic { tick * 10 } else { tick + step }).filter(|&tick| tick <= top);
        Scale { ticks: std::iter::successors(Some(is_logarithmic.into()), next).collect(), top, is_logarithmic }
    }

    /// From 0 at the top to 1 at the bottom.
    pub fn depth(&self, value: u64) -> f64 {
        let place = |value: u64| if self.is_logarithmic { (value as f64).ln() } else { value as f64 };
        1.0 - place(value) / place(self.top)
    }
}
