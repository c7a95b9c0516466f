//! The x87 80-bit `long double` of INCRBYFLOAT. An `f64` would give other digits.

use num_bigint::BigUint;
use rustc_apfloat::{Float, Round, ieee::X87DoubleExtended};

use super::number::{Literal, trim_zeros};

/// Redis copies the text into a buffer of this size first.
const MAX_CHARS: usize = 5 * 1024;
const DECIMALS: usize = 17;
/// The exponent's bias, plus the 63 bits of the significand that follow the point.
const EXPONENT_OFFSET: i64 = 16383 + 63;

#[derive(Clone, Copy)]
pub struct LongDouble(X87DoubleExtended);

impl LongDouble {
    pub const ZERO: LongDouble = LongDouble(X87DoubleExtended::ZERO);

    /// `string2ld`.
    pub fn parse(text: &[u8]) -> Option<LongDouble> {
        if text.len() >= MAX_CHARS {
            return None;
        }
        let literal = Literal::parse(text)?;
        let value = X87DoubleExtended::from_str_r(&literal.text, Round::NearestTiesToEven).ok()?.value;
        let out_of_range = literal.significant && (value.is_infinite() || value.is_zero());
        (!out_of_range).then_some(LongDouble(value))
    }

    pub fn is_finite(self) -> bool {
        self.0.is_finite()
    }

    /// The sum as `%.17Lf` without its trailing zeros, or `None` if it is not finite.
    pub fn sum_text(self, other: LongDouble) -> Option<String> {
        let sum = (self.0 + other.0).value;
        if !sum.is_finite() {
            return None;
        }
        let bits = sum.to_bits();
        let exponent = ((bits >> 64) as i64 & 0x7FFF).max(1) - EXPONENT_OFFSET;
        let scaled = BigUint::from(bits as u64) * 10u64.pow(DECIMALS as u32);
        let units = match u64::try_from(exponent) {
            Ok(shift) => scaled << shift,
            Err(_) => shift_right_to_even(scaled, exponent.unsigned_abs()),
        };
        let sign = if sum.is_negative() && units != BigUint::ZERO { "-" } else { "" };
        let digits = format!("{units:0>width$}", width = DECIMALS + 1);
        let (whole, fraction) = digits.split_at(digits.len() - DECIMALS);
        Some(trim_zeros(&format!("{sign}{whole}.{fraction}")).to_owned())
    }
}

fn shift_right_to_even(value: BigUint, shift: u64) -> BigUint {
    let at_least_half = value.bit(shift - 1);
    let exactly_half = value.trailing_zeros() == Some(shift - 1);
    let round_up = at_least_half && (!exactly_half || value.bit(shift));
    (value >> shift) + u32::from(round_up)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(a: &str, b: &str) -> Option<String> {
        LongDouble::parse(a.as_bytes())?.sum_text(LongDouble::parse(b.as_bytes())?)
    }

    #[test]
    fn sums_have_the_digits_of_80_bit_arithmetic() {
        assert_eq!(sum("0.1", "0.2").unwrap(), "0.3");
        assert_eq!(sum("0", "1000000.1").unwrap(), "1000000.10000000000002274");
        assert_eq!(sum("-1e-30", "0").unwrap(), "0");
        assert_eq!(sum("5.0e3", "200").unwrap(), "5200");
        assert_eq!(sum("inf", "1"), None);
        assert_eq!(sum("1e5000", "1"), None);
    }
}
