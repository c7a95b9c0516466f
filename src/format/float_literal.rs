//! Floating-point numbers in C's syntax, which Redis accepts because it calls `strtod` and `strtold`.
//!
//! ```text
//! decimal       [+ or -]      digits with at most one point   [e [+ or -] digits]      -1.5e3
//! hexadecimal   [+ or -] 0x   digits with at most one point   [p [+ or -] digits]      0x1.8p1
//! infinity      [+ or -] inf or infinity
//! ```
//!
//! Case does not matter. This module only checks and tidies the text; Rust or `rustc_apfloat` does the rounding.
//! NaN is left out, as every caller would refuse it.

use rustc_apfloat::{Float, Round, ieee::Double};

/// Far past any format's range, yet small enough for every parser's arithmetic.
const MAX_EXPONENT: i32 = 24_000;

#[derive(Clone, Copy)]
enum Notation {
    Decimal,
    Hexadecimal,
}

impl Notation {
    fn prefix(self) -> &'static str {
        match self {
            Notation::Decimal => "",
            Notation::Hexadecimal => "0x",
        }
    }

    fn exponent_mark(self) -> char {
        match self {
            Notation::Decimal => 'e',
            Notation::Hexadecimal => 'p',
        }
    }

    fn radix(self) -> u32 {
        match self {
            Notation::Decimal => 10,
            Notation::Hexadecimal => 16,
        }
    }
}

/// A floating-point literal that has been checked and lower-cased.
pub struct FloatLiteral {
    text: String,
    notation: Notation,
    is_finite_and_not_zero: bool,
}

impl FloatLiteral {
    /// Accepts all of `text` or nothing.
    pub fn parse(text: &[u8]) -> Option<FloatLiteral> {
        let text = str::from_utf8(text).ok()?.to_ascii_lowercase();
        let sign = if text.starts_with('-') { "-" } else { "" };
        let unsigned = without_sign(&text);
        if unsigned == "inf" || unsigned == "infinity" {
            return Some(FloatLiteral::zero_or_infinity(format!("{sign}inf")));
        }

        let notation = if unsigned.starts_with("0x") { Notation::Hexadecimal } else { Notation::Decimal };
        let prefix = notation.prefix();
        let mark = notation.exponent_mark();
        let number = &unsigned[prefix.len()..];
        let (mantissa, exponent) = number.split_once(mark).unwrap_or((number, "0"));
        let exponent = parse_exponent(exponent)?;

        let digits = mantissa.replacen('.', "", 1);
        if !is_digits(&digits, notation.radix()) {
            return None;
        }
        if digits.chars().all(|digit| digit == '0') {
            return Some(FloatLiteral::zero_or_infinity(format!("{sign}0")));
        }
        let text = format!("{sign}{prefix}{mantissa}{mark}{exponent}");
        Some(FloatLiteral { text, notation, is_finite_and_not_zero: true })
    }

    fn zero_or_infinity(text: String) -> FloatLiteral {
        FloatLiteral { text, notation: Notation::Decimal, is_finite_and_not_zero: false }
    }

    /// The literal in a form that `rustc_apfloat` reads.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it is finite and not zero as written. If so, an infinite or zero result is out of range.
    pub fn is_finite_and_not_zero(&self) -> bool {
        self.is_finite_and_not_zero
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> Option<f64> {
        match self.notation {
            Notation::Decimal => self.text.parse().ok(),
            // Rust's own parser does not read hexadecimal.
            Notation::Hexadecimal => {
                let parsed = Double::from_str_r(&self.text, Round::NearestTiesToEven).ok()?;
                Some(f64::from_bits(parsed.value.to_bits() as u64))
            }
        }
    }
}

/// Reads an exponent, which is decimal in both notations, and limits it to [`MAX_EXPONENT`] either way.
fn parse_exponent(text: &str) -> Option<i32> {
    let digits = without_sign(text);
    if !is_digits(digits, 10) {
        return None;
    }
    // Digits alone fail to parse only by being too many.
    let magnitude = digits.parse().unwrap_or(i32::MAX).min(MAX_EXPONENT);
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|character| character.is_digit(radix))
}
