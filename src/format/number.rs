//! Numbers as Redis reads and prints them. The corner cases decide encodings and error replies.

use rustc_apfloat::{Float, Round, ieee::Double};

/// `string2ll`: only the canonical spelling counts, so `007`, `+1` and `-0` are text.
#[inline]
pub fn parse_i64(text: &[u8]) -> Option<i64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    let canonical = text == b"0" || matches!(digits.first(), Some(b'1'..=b'9'));
    if !canonical || text.len() > 20 {
        return None;
    }
    let append = |sum: u64, digit: &u8| sum.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?.into());
    let magnitude = digits.iter().try_fold(0, append)?;
    if digits.len() < text.len() { 0i64.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() }
}

/// C's `isspace`, which unlike Rust's includes the vertical tab.
pub fn is_space(byte: u8) -> bool {
    byte == b' ' || (9..=13).contains(&byte)
}

/// The part of `text` that a C function would see, after the white space it would skip.
pub fn c_token(text: &[u8]) -> &[u8] {
    let end = text.iter().position(|&b| b == 0).unwrap_or(text.len());
    let start = text[..end].iter().position(|&b| !is_space(b));
    // White space alone is not a number; an empty string is.
    &text[start.unwrap_or(0)..end]
}

/// A floating-point literal in C's syntax, checked and lower-cased.
pub struct Literal {
    pub text: String,
    pub hex: bool,
    /// Finite and not zero as written, so an infinite or zero result is out of range.
    pub significant: bool,
}

impl Literal {
    /// Accepts all of `text` or nothing. NaN is refused, as every caller would refuse it.
    pub fn parse(text: &[u8]) -> Option<Literal> {
        let text = str::from_utf8(text).ok()?.to_ascii_lowercase();
        let sign = if text.starts_with('-') { "-" } else { "" };
        let body = text.strip_prefix(['+', '-']).unwrap_or(&text);
        if body == "inf" || body == "infinity" {
            let text = format!("{sign}inf");
            return Some(Literal { text, hex: false, significant: false });
        }
        let hex = body.starts_with("0x");
        let (prefix, mark, radix) = if hex { ("0x", 'p', 16) } else { ("", 'e', 10) };
        let body = &body[prefix.len()..];
        let (mantissa, exponent) = body.split_once(mark).unwrap_or((body, "0"));
        let digits = mantissa.replacen('.', "", 1);
        let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let all = |text: &str, radix: u32| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
        if !all(&digits, radix) || !all(exponent_digits, 10) {
            return None;
        }
        let significant = digits.chars().any(|c| c != '0');
        if !significant {
            return Some(Literal { text: format!("{sign}0"), hex: false, significant });
        }
        // Far past any format's range, yet small enough for every parser's arithmetic.
        let magnitude = exponent_digits.parse::<i32>().unwrap_or(i32::MAX).min(24_000);
        let exponent = if exponent.starts_with('-') { -magnitude } else { magnitude };
        let text = format!("{sign}{prefix}{mantissa}{mark}{exponent}");
        Some(Literal { text, hex, significant })
    }

    fn to_f64(&self) -> Option<f64> {
        if !self.hex {
            return self.text.parse().ok();
        }
        let parsed = Double::from_str_r(&self.text, Round::NearestTiesToEven).ok()?;
        Some(f64::from_bits(parsed.value.to_bits() as u64))
    }
}

/// Nearly every score is a short decimal without an exponent, which C and Rust read alike.
fn parse_plain_decimal(text: &[u8]) -> Option<f64> {
    let plain = text.len() <= 32 && text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'));
    plain.then(|| str::from_utf8(text).ok()?.parse().ok())?
}

/// `getDoubleFromObject`: a score or a weight. Overflow and underflow to zero are errors.
pub fn parse_f64(text: &[u8]) -> Option<f64> {
    parse_plain_decimal(text).or_else(|| {
        let literal = Literal::parse(text)?;
        let value = literal.to_f64()?;
        let out_of_range = literal.significant && (value.is_infinite() || value == 0.0);
        (!out_of_range).then_some(value)
    })
}

/// A bare `strtod`, as used for range ends: empty text is 0 and overflow is infinity.
pub fn parse_f64_leniently(text: &[u8]) -> Option<f64> {
    parse_plain_decimal(text).or_else(|| match c_token(text) {
        b"" => Some(0.0),
        token => Literal::parse(token)?.to_f64(),
    })
}

/// `%.17g`, the way scores appear in replies, ziplists and rewritten AOFs.
pub fn format_f64(value: f64) -> String {
    if !value.is_finite() {
        return value.to_string().to_ascii_lowercase();
    }
    // Sixteenths below 10^11 are exact in 15 digits, so their shortest form is their whole one.
    if value.abs() < 1e11 && (value * 16.0).fract() == 0.0 {
        return value.to_string();
    }
    let scientific = format!("{value:.16e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-4..17).contains(&exponent) {
        let decimals = (16 - exponent) as usize;
        trim_zeros(&format!("{value:.decimals$}")).to_owned()
    } else {
        format!("{}e{exponent:+03}", trim_zeros(mantissa))
    }
}

/// Drops the zeros that end a fraction, and then a bare point.
pub fn trim_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

/// A little-endian unsigned integer of up to 8 bytes.
pub fn unsigned_le(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |sum, &b| sum << 8 | u64::from(b))
}

/// A little-endian two's-complement integer of 1 to 8 bytes.
pub fn signed_le(bytes: &[u8]) -> i64 {
    let unused = 64 - 8 * bytes.len() as u32;
    (unsigned_le(bytes) as i64) << unused >> unused
}

/// A big-endian unsigned integer of up to 8 bytes.
pub fn unsigned_be(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |sum, &b| sum << 8 | u64::from(b))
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
