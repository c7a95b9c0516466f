//! The x87 80-bit `long double` of INCRBYFLOAT. An `f64` would give other digits.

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
        let (sign, significand) = (if sum.is_negative() { "-" } else { "" }, bits as u64);
        if exponent >= 0 {
            return Some(format!("{sign}{}", doubled(significand, exponent)));
        }
        let one = 10u128.pow(DECIMALS as u32);
        Some(match shift_right_to_even(u128::from(significand) * one, exponent.unsigned_abs()) {
            0 => "0".to_owned(),
            units => trim_zeros(&format!("{sign}{}.{:0DECIMALS$}", units / one, units % one)).to_owned(),
        })
    }
}

/// `value` has at most 121 bits, so any shift beyond 127 leaves less than a half.
fn shift_right_to_even(value: u128, shift: u64) -> u128 {
    let shift = shift.min(127);
    let (kept, lost, half) = (value >> shift, value & ((1 << shift) - 1), 1 << (shift - 1));
    kept + u128::from(lost > half || (lost == half && kept % 2 == 1))
}

/// The digits of `value` × 2^`times`, which may be thousands.
fn doubled(value: u64, mut times: i64) -> String {
    const BASE: u64 = 1_000_000_000;
    // Nine digits in each, the lowest first.
    let mut groups = vec![value % BASE, value / BASE % BASE, value / BASE / BASE];
    while times > 0 {
        let (shift, mut carry) = (times.min(29), 0);
        for group in &mut groups {
            let product = (*group << shift) + carry;
            (*group, carry) = (product % BASE, product / BASE);
        }
        groups.extend((carry > 0).then_some(carry));
        times -= shift;
    }
    let digits: String = groups.iter().rev().map(|group| format!("{group:09}")).collect();
    digits.trim_start_matches('0').to_owned()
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

    #[test]
    fn every_double_is_printed_as_rust_prints_it() {
        for exponent in -200..971 {
            for significand in [1u64, 3, 0x1F_FFFF_FFFF_FFFF, 0x12_3456_789A_BCDE] {
                let expected = format!("{:.17}", significand as f64 * 2f64.powi(exponent));
                assert_eq!(sum(&format!("{significand:#x}p{exponent}"), "0").unwrap(), trim_zeros(&expected));
            }
        }
        let largest = sum("-0x1p16383", "0").unwrap();
        assert!(largest.starts_with("-5948657476786158825") && largest.len() == 4933);
    }
}
