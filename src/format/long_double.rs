//! The x87 80-bit `long double` of INCRBYFLOAT, read as by `string2ld` and printed as by `ld2string`.
//! An `f64` would give other digits. Other processors have other long doubles, which are left out.
//!
//! ```text
//! bit 79   78          64 63                           0
//! +------+---------------+------------------------------+
//! | sign | exponent (15) | significand (64)             |      significand × 2^(exponent - 16383 - 63)
//! +------+---------------+------------------------------+
//! ```

use rustc_apfloat::{Float, Round, ieee::X87DoubleExtended};

use super::{float_literal::FloatLiteral, number::trim_zeros};

/// Redis first copies the text, and a zero byte after it, into a buffer of this size.
const BUFFER_SIZE: usize = 5 * 1024;
/// The digits that are printed after the point: the 17 of `%.17Lf`.
const DECIMALS: usize = 17;

const SIGNIFICAND_BITS: u32 = 64;
const EXPONENT_MASK: i64 = 0x7FFF;
/// The exponent's bias, plus the 63 bits of the significand that follow the point.
const EXPONENT_OFFSET: i64 = 16383 + 63;

/// A number as INCRBYFLOAT and HINCRBYFLOAT hold it while they add.
#[derive(Clone, Copy)]
pub struct LongDouble(X87DoubleExtended);

impl LongDouble {
    /// What a missing key or field counts as.
    pub const ZERO: LongDouble = LongDouble(X87DoubleExtended::ZERO);

    /// `string2ld`. `None` if `text` is not a number, or if it overflows or underflows to zero.
    pub fn parse(text: &[u8]) -> Option<LongDouble> {
        if text.len() >= BUFFER_SIZE {
            return None;
        }
        let literal = FloatLiteral::parse(text)?;
        let value = X87DoubleExtended::from_str_r(literal.text(), Round::NearestTiesToEven).ok()?.value;
        let is_out_of_range = literal.is_finite_and_not_zero() && (value.is_infinite() || value.is_zero());
        if is_out_of_range { None } else { Some(LongDouble(value)) }
    }

    /// Whether it is an ordinary number rather than an infinity.
    pub fn is_finite(self) -> bool {
        self.0.is_finite()
    }

    /// The sum as `%.17Lf` without its trailing zeros, or `None` if it is not finite.
    pub fn sum_text(self, other: LongDouble) -> Option<String> {
        let sum = (self.0 + other.0).value;
        if sum.is_finite() { Some(format_finite(sum)) } else { None }
    }
}

fn format_finite(value: X87DoubleExtended) -> String {
    let sign = if value.is_negative() { "-" } else { "" };
    let bits = value.to_bits();
    let significand = bits as u64;
    let stored_exponent = (bits >> SIGNIFICAND_BITS) as i64 & EXPONENT_MASK;
    // A stored 0 marks the tiniest numbers, which have the same scale as those with a stored 1.
    let exponent = stored_exponent.max(1) - EXPONENT_OFFSET;
    if exponent >= 0 {
        return format!("{sign}{}", digits_after_doubling(significand, exponent));
    }

    // Counted in units of the last decimal, the value is a whole number after one rounding.
    let units_in_one = 10u128.pow(DECIMALS as u32);
    let units = shift_right_to_even(u128::from(significand) * units_in_one, exponent.unsigned_abs());
    if units == 0 {
        // Redis never prints `-0`.
        return "0".to_owned();
    }
    let whole = units / units_in_one;
    let fraction = units % units_in_one;
    trim_zeros(&format!("{sign}{whole}.{fraction:0DECIMALS$}")).to_owned()
}

/// `value` ÷ 2^`shift`, rounded to the nearest whole number, or in a tie to the even one. `shift` is at least 1.
fn shift_right_to_even(value: u128, shift: u64) -> u128 {
    // `value` has at most 121 bits, so any shift from 127 on leaves less than a half.
    let shift = shift.min(127);
    let quotient = value >> shift;
    let remainder = value - (quotient << shift);
    let half = 1 << (shift - 1);
    let rounds_up = remainder > half || (remainder == half && quotient % 2 == 1);
    if rounds_up { quotient + 1 } else { quotient }
}

/// The digits of `value` × 2^`times`, which may be thousands. This is long multiplication, on groups of nine digits.
fn digits_after_doubling(value: u64, mut times: i64) -> String {
    const GROUP_DIGITS: usize = 9;
    const GROUP_BASE: u64 = 10u64.pow(GROUP_DIGITS as u32);
    /// 2^29 is less than the base, so a carry always fits one group.
    const MAX_SHIFT: i64 = 29;

    let mut groups_lowest_first = vec![value % GROUP_BASE, value / GROUP_BASE % GROUP_BASE, value / GROUP_BASE.pow(2)];
    while times > 0 {
        let shift = times.min(MAX_SHIFT);
        let mut carry = 0;
        for group in &mut groups_lowest_first {
            let product = (*group << shift) + carry;
            *group = product % GROUP_BASE;
            carry = product / GROUP_BASE;
        }
        if carry > 0 {
            groups_lowest_first.push(carry);
        }
        times -= shift;
    }
    let digits: String = groups_lowest_first.iter().rev().map(|group| format!("{group:0GROUP_DIGITS$}")).collect();
    digits.trim_start_matches('0').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(left: &str, right: &str) -> Option<String> {
        LongDouble::parse(left.as_bytes())?.sum_text(LongDouble::parse(right.as_bytes())?)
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
