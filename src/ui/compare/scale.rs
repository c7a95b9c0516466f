//! Units, and the vertical axis of a plot.

use crate::units;
use durascope::internal::{
    Micros, SECOND,
    compare::record::{Plot, round_step},
};

/// A linear axis is divided into no more steps than this.
const MAX_STEPS: u64 = 6;
/// A linear axis goes on above the peak by one part in this many.
const LINEAR_HEADROOM_PARTS: u64 = 16;
/// A logarithmic axis ends at this many times the peak, which is about half a step above it.
const LOGARITHMIC_HEADROOM: u64 = 3;

/// What a figure measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// A number of things, such as writes.
    Count,
    /// A size in bytes.
    Bytes,
    /// A length of time in microseconds.
    Time,
}

impl Unit {
    /// The unit of a plot's values.
    pub fn of(plot: Plot) -> Unit {
        match plot {
            Plot::AtRisk => Unit::Count,
            Plot::Latency | Plot::Recovery => Unit::Time,
            Plot::Written | Plot::Files | Plot::Copied | Plot::Extra | Plot::Buffers => Unit::Bytes,
        }
    }

    /// A value for display, with its unit's symbol.
    pub fn show(self, value: u64) -> String {
        match self {
            Unit::Count => units::count(value),
            Unit::Bytes => units::bytes(value),
            Unit::Time => units::duration(value),
        }
    }

    /// A value for display, or a dash for what was not measured.
    pub fn show_or_dash(self, value: Option<u64>) -> String {
        value.map_or_else(|| "–".to_owned(), |value| self.show(value))
    }
}

/// A moment of the run, in seconds. Minutes would make the axis harder to read.
pub fn seconds(time: Micros) -> String {
    format!("{} s", time as f64 / SECOND as f64)
}

/// A part from 0 to 1, as a CSS percentage.
pub fn percent(part: f64) -> String {
    format!("{:.2}%", part * 100.0)
}

/// A vertical axis. It is linear from zero, except for times, which differ by factors of a thousand: their axis is
/// logarithmic and begins at a microsecond.
pub struct Scale {
    ticks: Vec<u64>,
    /// The value at the top edge.
    top: u64,
    is_logarithmic: bool,
}

impl Scale {
    /// An axis with room for values up to `peak`, which must not be zero.
    pub fn new(unit: Unit, peak: u64) -> Scale {
        if unit == Unit::Time { Scale::logarithmic(peak) } else { Scale::linear(unit, peak) }
    }

    fn linear(unit: Unit, peak: u64) -> Scale {
        let top = peak + peak / LINEAR_HEADROOM_PARTS;
        let min_step = top.div_ceil(MAX_STEPS).max(1);
        // Sizes are shown in KiB and MiB, in which it is the powers of two that are round.
        let step = if unit == Unit::Bytes { min_step.next_power_of_two() } else { round_step(min_step) };
        let ticks = (0..=top / step).map(|count| count * step).collect();
        Scale { ticks, top, is_logarithmic: false }
    }

    fn logarithmic(peak: u64) -> Scale {
        let top = peak * LOGARITHMIC_HEADROOM;
        let ticks = (0..=top.max(1).ilog10()).map(|power| 10u64.pow(power)).collect();
        Scale { ticks, top, is_logarithmic: true }
    }

    /// The values that get a grid line and a label, from the lowest up.
    pub fn ticks(&self) -> &[u64] {
        &self.ticks
    }

    /// How far down a value is drawn, from 0 at the top to 1 at the bottom.
    pub fn depth(&self, value: u64) -> f64 {
        let height = |value: u64| if self.is_logarithmic { (value as f64).ln() } else { value as f64 };
        1.0 - height(value) / height(self.top)
    }
}
