//! Quantities for display. Unit symbols and digit grouping are the same in both languages.

/// `1,234,567`
pub fn count(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// `34 B`, `4 KiB`, `7.9 KiB`, `177 MiB`
pub fn bytes(bytes: u64) -> String {
    scaled(bytes, &[("B", 1), ("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30), ("TiB", 1 << 40)])
}

/// `40 µs`, `1.5 ms`, `5.8 s`, `15 min`, `2 h`, `3 d`
pub fn duration(micros: u64) -> String {
    const S: u64 = 1_000_000;
    match micros {
        0 => "0 s".to_owned(),
        _ => scaled(micros, &[("µs", 1), ("ms", 1000), ("s", S), ("min", 60 * S), ("h", 3600 * S), ("d", 86_400 * S)]),
    }
}

/// A reading of the clock, steady in width: `5.760 s`.
pub fn clock(micros: u64) -> String {
    format!("{}.{:03} s", count(micros / 1_000_000), micros / 1000 % 1000)
}

/// In the first unit that does not round up to the next, with a decimal below 100.
fn scaled(amount: u64, units: &[(&str, u64)]) -> String {
    let tenths = |size: u64| {
        let rounded = |amount: u128| (amount + u128::from(size / 2)) / u128::from(size);
        let tenths = rounded(u128::from(amount) * 10);
        if tenths < 1000 { tenths } else { rounded(amount.into()) * 10 }
    };
    let fitting = units.windows(2).find(|pair| tenths(pair[0].1) < u128::from(pair[1].1 / pair[0].1 * 10));
    let (symbol, size) = fitting.map_or(units[units.len() - 1], |pair| pair[0]);
    let (whole, tenth) = (count((tenths(size) / 10) as u64), tenths(size) % 10);
    if tenth == 0 { format!("{whole} {symbol}") } else { format!("{whole}.{tenth} {symbol}") }
}
