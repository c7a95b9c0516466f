//! Numbers as Redis reads and prints them, and as its files store them in binary.
//!
//! The corner cases matter: they decide whether a string is stored as an integer, and which commands get an error.
//! Redis leaves most of them to the C library, so each function names the one that it behaves as.

use super::float_literal::FloatLiteral;

/// The length of `-9223372036854775808`.
const MAX_I64_CHARS: usize = 20;
/// A decimal this short can neither overflow an `f64` nor underflow to zero.
const MAX_PLAIN_DECIMAL_CHARS: usize = 32;
/// Enough significant digits to tell any two `f64`s apart: the 17 of `%.17g`.
const SIGNIFICANT_DIGITS: i32 = 17;
/// `%g` prints anything below 10 to this power with an exponent.
const MIN_PLAIN_EXPONENT: i32 = -4;

/// `string2ll`: only the canonical spelling counts, so `007`, `+1` and `-0` are text.
/// That way a string that is stored as an integer reads back exactly as it was written.
#[inline]
pub fn parse_i64(text: &[u8]) -> Option<i64> {
    let is_negative = text.first() == Some(&b'-');
    let digits = if is_negative { &text[1..] } else { text };
    let is_canonical = text == b"0" || matches!(digits.first(), Some(b'1'..=b'9'));
    if !is_canonical || text.len() > MAX_I64_CHARS {
        return None;
    }

    let mut magnitude: u64 = 0;
    for &byte in digits {
        let digit = char::from(byte).to_digit(10)?;
        magnitude = magnitude.checked_mul(10)?.checked_add(u64::from(digit))?;
    }
    if is_negative { 0i64.checked_sub_unsigned(magnitude) } else { i64::try_from(magnitude).ok() }
}

/// C's `isspace`, which unlike Rust's includes the vertical tab.
pub fn is_space(byte: u8) -> bool {
    const VERTICAL_TAB: u8 = 0x0B;
    byte.is_ascii_whitespace() || byte == VERTICAL_TAB
}

/// The part of `text` in which a C function would look for a number: after any white space, and before any zero byte.
pub fn c_token(text: &[u8]) -> &[u8] {
    let end = text.iter().position(|&byte| byte == 0).unwrap_or(text.len());
    let c_string = &text[..end];
    match c_string.iter().position(|&byte| !is_space(byte)) {
        Some(start) => &c_string[start..],
        // White space alone is not a number, but an empty string is, so it must not be trimmed to one.
        None => c_string,
    }
}

/// `getDoubleFromObject`: a score or a weight. Overflow and underflow to zero are errors.
pub fn parse_f64(text: &[u8]) -> Option<f64> {
    if let Some(value) = parse_plain_decimal(text) {
        return Some(value);
    }
    let literal = FloatLiteral::parse(text)?;
    let value = literal.to_f64()?;
    let is_out_of_range = literal.is_finite_and_not_zero() && (value.is_infinite() || value == 0.0);
    if is_out_of_range { None } else { Some(value) }
}

/// A bare `strtod`, as used for range ends: empty text is 0 and overflow is infinity.
pub fn parse_f64_leniently(text: &[u8]) -> Option<f64> {
    if let Some(value) = parse_plain_decimal(text) {
        return Some(value);
    }
    match c_token(text) {
        b"" => Some(0.0),
        token => FloatLiteral::parse(token)?.to_f64(),
    }
}

/// A short cut: nearly every score is a short decimal without an exponent, which C and Rust read alike.
fn parse_plain_decimal(text: &[u8]) -> Option<f64> {
    let is_plain = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'-');
    if text.len() > MAX_PLAIN_DECIMAL_CHARS || !text.iter().all(is_plain) {
        return None;
    }
    str::from_utf8(text).ok()?.parse().ok()
}

/// `%.17g`, the way scores appear in replies, ziplists and rewritten AOFs.
pub fn format_f64(value: f64) -> String {
    if !value.is_finite() {
        return value.to_string().to_ascii_lowercase();
    }
    // A short cut: sixteenths below 10^11 are exact in 15 digits, so their shortest form is their whole one.
    let is_short_and_exact = value.abs() < 1e11 && (value * 16.0).fract() == 0.0;
    if is_short_and_exact {
        return value.to_string();
    }

    // Rounding can raise the exponent, so it is taken from the rounded text.
    let digits_after_first = SIGNIFICANT_DIGITS - 1;
    let scientific = format!("{value:.precision$e}", precision = digits_after_first as usize);
    let (mantissa, exponent) = scientific.split_once('e').expect("a finite number is printed with an exponent");
    let exponent: i32 = exponent.parse().expect("an exponent is a small integer");
    if (MIN_PLAIN_EXPONENT..SIGNIFICANT_DIGITS).contains(&exponent) {
        let decimals = (digits_after_first - exponent) as usize;
        trim_zeros(&format!("{value:.decimals$}")).to_owned()
    } else {
        // C gives an exponent a sign and at least two digits.
        format!("{}e{exponent:+03}", trim_zeros(mantissa))
    }
}

/// Drops the zeros that end a fraction, and then a bare point.
pub fn trim_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

/// A little-endian unsigned integer of up to 8 bytes: `2C 01` is 300.
pub fn unsigned_le(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| (number << 8) | u64::from(byte))
}

/// A big-endian unsigned integer of up to 8 bytes: `01 2C` is 300.
pub fn unsigned_be(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| (number << 8) | u64::from(byte))
}

/// A little-endian two's-complement integer of 1 to 8 bytes: `7F FF` is -129.
pub fn signed_le(bytes: &[u8]) -> i64 {
    sign_extend(unsigned_le(bytes), u8::BITS * bytes.len() as u32)
}

/// The lowest `bit_count` bits of `bits`, as a two's-complement integer.
pub fn sign_extend(bits: u64, bit_count: u32) -> i64 {
    let unused = u64::BITS - bit_count;
    // Shifting a signed number back down fills the unused bits with copies of its sign.
    ((bits << unused) as i64) >> unused
}

/// Whether `value` survives being stored in `width` bytes.
pub fn fits(value: i64, width: usize) -> bool {
    signed_le(&value.to_le_bytes()[..width]) == value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_canonical_decimals_are_integers() {
        assert_eq!(parse_i64(b"-9223372036854775808"), Some(i64::MIN));
        assert_eq!(parse_i64(b"0"), Some(0));
        for text in ["", "-", "-0", "007", "+1", " 1", "1 ", "9223372036854775808"] {
            assert_eq!(parse_i64(text.as_bytes()), None, "{text:?}");
        }
    }

    #[test]
    fn doubles_follow_strtod() {
        assert_eq!(parse_f64(b"0x1.8p1"), Some(3.0));
        assert_eq!(parse_f64(b"+.5E1"), Some(5.0));
        assert_eq!(parse_f64(b"-Infinity"), Some(f64::NEG_INFINITY));
        for text in ["", " 1", "nan", "1e999", "1e-999", "1e", ".", "0x", "1e99999999999"] {
            assert_eq!(parse_f64(text.as_bytes()), None, "{text:?}");
        }
        assert_eq!(parse_f64_leniently(b" 1e999"), Some(f64::INFINITY));
    }

    #[test]
    fn doubles_print_with_17_digits() {
        let cases =
            [(0.1, "0.10000000000000001"), (3.0, "3"), (1e17, "1e+17"), (-0.0, "-0"), (1e-5, "1.0000000000000001e-05")];
        for (value, text) in cases {
            assert_eq!(format_f64(value), text);
        }
    }
}
