//! Quantities for display. Unit symbols and digit grouping are the same in both languages.

/// In microseconds.
const MILLISECOND: u64 = 1000;
const SECOND: u64 = 1000 * MILLISECOND;
const MINUTE: u64 = 60 * SECOND;
const HOUR: u64 = 60 * MINUTE;
const DAY: u64 = 24 * HOUR;

/// From this many of a unit on, no decimal is shown.
const MIN_WITHOUT_DECIMAL: u128 = 100;

#[derive(Clone, Copy)]
struct Unit {
    symbol: &'static str,
    /// How many bytes or microseconds it is.
    size: u64,
}

/// Smallest first, as in [`TIME_UNITS`].
const BYTE_UNITS: [Unit; 5] = [
    Unit { symbol: "B", size: 1 },
    Unit { symbol: "KiB", size: 1 << 10 },
    Unit { symbol: "MiB", size: 1 << 20 },
    Unit { symbol: "GiB", size: 1 << 30 },
    Unit { symbol: "TiB", size: 1 << 40 },
];

const TIME_UNITS: [Unit; 6] = [
    Unit { symbol: "µs", size: 1 },
    Unit { symbol: "ms", size: MILLISECOND },
    Unit { symbol: "s", size: SECOND },
    Unit { symbol: "min", size: MINUTE },
    Unit { symbol: "h", size: HOUR },
    Unit { symbol: "d", size: DAY },
];

/// A number with its digits in threes: `1,234,567`.
pub fn count(number: u64) -> String {
    if number < 1000 {
        return number.to_string();
    }
    format!("{},{:03}", count(number / 1000), number % 1000)
}

/// A size: `34 B`, `4 KiB`, `7.9 KiB`, `177 MiB`.
pub fn bytes(bytes: u64) -> String {
    fitting_unit(bytes, &BYTE_UNITS).show(bytes)
}

/// A length of time: `40 µs`, `1.5 ms`, `5.8 s`, `15 min`, `2 h`, `3 d`.
pub fn duration(micros: u64) -> String {
    if micros == 0 {
        return "0 s".to_owned();
    }
    fitting_unit(micros, &TIME_UNITS).show(micros)
}

/// A reading of the clock, steady in width: `5.760 s`.
pub fn clock(micros: u64) -> String {
    let seconds = micros / SECOND;
    let milliseconds = micros % SECOND / MILLISECOND;
    format!("{}.{milliseconds:03} s", count(seconds))
}

/// The smallest of `units` in which `amount` does not round up to the next one, or else the largest.
fn fitting_unit(amount: u64, units: &[Unit]) -> Unit {
    let mut unit = units[0];
    for &next in &units[1..] {
        let tenths_in_next = u128::from(next.size / unit.size * 10);
        if unit.tenths(amount) < tenths_in_next {
            break;
        }
        unit = next;
    }
    unit
}

impl Unit {
    /// `amount` in tenths of this unit, rounded as it is shown. Ten times an amount may not fit in 64 bits.
    fn tenths(self, amount: u64) -> u128 {
        let amount = u128::from(amount);
        let size = u128::from(self.size);
        let tenths = divide_rounding(amount * 10, size);
        if tenths < MIN_WITHOUT_DECIMAL * 10 { tenths } else { divide_rounding(amount, size) * 10 }
    }

    /// `amount` in this unit. A decimal of zero is left out.
    fn show(self, amount: u64) -> String {
        let tenths = self.tenths(amount);
        let whole = count((tenths / 10) as u64);
        match tenths % 10 {
            0 => format!("{whole} {}", self.symbol),
            decimal => format!("{whole}.{decimal} {}", self.symbol),
        }
    }
}

/// Divides to the nearest whole number.
fn divide_rounding(dividend: u128, divisor: u128) -> u128 {
    (dividend + divisor / 2) / divisor
}
