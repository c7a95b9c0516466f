//! The ways in which a field's bits are laid out, so that the page can show what each bit is for.
//!
//! ```text
//! C1 2C 01   as an IntegerString   11 | 000001 | 00101100 00000001
//!                                  tag  format   number
//! ```

use std::ops::Range;

use strum::{EnumIter, IntoStaticStr};

/// The most bytes whose bits are shown: the widest numeric field is a tag and 8 bytes.
const MAX_BYTES_SHOWN: usize = 9;

/// How a field's value is encoded. In the patterns, `x` is a bit of the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Form {
    /// Not a leaf: the children have the forms.
    Group,
    /// Bytes that stand for themselves.
    Raw,
    /// A number in one byte.
    Byte,
    /// Text that is part of the format, such as `REDIS` or `*3`.
    Ascii,
    /// An integer with its lowest byte first.
    LittleEndian,
    /// A little-endian `f32`.
    Float,
    /// A little-endian `f64`.
    Double,
    /// An old score: a length byte, then decimal text.
    ScoreText,
    /// An old score: one byte that stands for an infinity.
    ScoreCode,
    /// Two big-endian `u64`s.
    StreamId,
    /// `81`, then 54 bits of name and 10 of version.
    ModuleId,
    /// `00xxxxxx`, in an RDB or a ziplist.
    Length6,
    /// `01xxxxxx xxxxxxxx`, in an RDB or a ziplist.
    Length14,
    /// `80` and 4 bytes, or `81` and 8, big-endian.
    LengthWide,
    /// An RDB string that is stored as a number: `C0`, `C1` or `C2`, then 1, 2 or 4 bytes.
    IntegerString,
    /// `C3`, which starts a compressed string.
    LzfMarker,
    /// `000xxxxx`, which starts a run of literals.
    LzfLiteralCount,
    /// 3 bits of length and 13 of distance.
    LzfShortMatch,
    /// `111`, 5 bits of distance, 8 of length and 8 more of distance.
    LzfLongMatch,
    /// The size of the previous ziplist entry, in one byte.
    PreviousShort,
    /// The size of the previous ziplist entry, as `FE` and 4 bytes.
    PreviousLong,
    /// `1111xxxx`: one more than a number from 0 to 12.
    ZiplistImmediate,
    /// A byte that gives a width, then an integer of that width.
    ZiplistInteger,
    /// `0xxxxxxx`
    ListpackInteger7,
    /// `110xxxxx xxxxxxxx`
    ListpackInteger13,
    /// `F1` to `F4`, then an integer of 2, 3, 4 or 8 bytes.
    ListpackInteger,
    /// `10xxxxxx`
    ListpackLength6,
    /// `1110xxxx xxxxxxxx`
    ListpackLength12,
    /// `F0` and 4 bytes.
    ListpackLength32,
    /// The size of a listpack entry, 7 bits to a byte.
    BackLength,
}

/// What a run of bits within a field is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum BitRole {
    /// Tells this form from the others that could stand in its place.
    Tag,
    /// After a tag, picks a width or an encoding.
    Format,
    Number,
    Length,
    /// How far back an LZF match copies from.
    Distance,
    Sign,
    Exponent,
    Fraction,
    /// The name of a module's type.
    Name,
    /// The characters of a number that is written as text.
    Data,
}

/// A number of neighbouring bits with one role.
#[derive(Clone, Copy)]
struct Run(BitRole, usize);

/// The size of a run that takes all the bits that are left.
const REST: usize = usize::MAX;

impl Form {
    /// Splits a field's bytes into runs of binary digits, each with its role. Text has none.
    pub fn bits(self, bytes: &[u8]) -> Vec<(BitRole, String)> {
        let mut bytes = bytes[..bytes.len().min(MAX_BYTES_SHOWN)].to_vec();
        if matches!(self, Form::Float | Form::Double) {
            // The parts of a float are contiguous only with the high byte first.
            bytes.reverse();
        }

        let bit_count = 8 * bytes.len();
        let mut runs = Vec::new();
        let mut start = 0;
        for &Run(role, size) in self.runs() {
            let end = start + size.min(bit_count - start);
            if end > start {
                runs.push((role, binary_digits(&bytes, start..end)));
            }
            start = end;
        }
        runs
    }

    /// The runs of this form, from the highest bit of its first byte.
    fn runs(self) -> &'static [Run] {
        use BitRole::*;
        match self {
            Form::Group | Form::Raw | Form::Ascii | Form::StreamId => &[],
            Form::Byte | Form::ScoreCode | Form::LittleEndian | Form::PreviousShort => &[Run(Number, REST)],
            Form::Float => &[Run(Sign, 1), Run(Exponent, 8), Run(Fraction, REST)],
            Form::Double => &[Run(Sign, 1), Run(Exponent, 11), Run(Fraction, REST)],
            Form::ScoreText => &[Run(Length, 8), Run(Data, REST)],
            Form::ModuleId => &[Run(Tag, 8), Run(Name, 54), Run(Number, REST)],
            Form::ListpackInteger7 | Form::BackLength => &[Run(Tag, 1), Run(Number, REST)],
            Form::Length6 | Form::Length14 | Form::ListpackLength6 => &[Run(Tag, 2), Run(Number, REST)],
            Form::ListpackInteger13 => &[Run(Tag, 3), Run(Number, REST)],
            Form::ZiplistImmediate | Form::ListpackLength12 => &[Run(Tag, 4), Run(Number, REST)],
            Form::PreviousLong => &[Run(Tag, 8), Run(Number, REST)],
            Form::LengthWide | Form::IntegerString | Form::LzfMarker | Form::ZiplistInteger => {
                &[Run(Tag, 2), Run(Format, 6), Run(Number, REST)]
            }
            Form::ListpackInteger | Form::ListpackLength32 => &[Run(Tag, 4), Run(Format, 4), Run(Number, REST)],
            Form::LzfLiteralCount => &[Run(Tag, 3), Run(Length, REST)],
            Form::LzfShortMatch => &[Run(Length, 3), Run(Distance, REST)],
            Form::LzfLongMatch => &[Run(Tag, 3), Run(Distance, 5), Run(Length, 8), Run(Distance, REST)],
        }
    }
}

/// Some bits of `bytes` as zeros and ones, with a space between bytes. Bit 0 is the highest of the first byte.
fn binary_digits(bytes: &[u8], bits: Range<usize>) -> String {
    let mut digits = String::new();
    for bit in bits {
        let byte = bytes[bit / 8];
        let place = bit % 8;
        if place == 0 && !digits.is_empty() {
            digits.push(' ');
        }
        let is_set = byte & (0b1000_0000 >> place) != 0;
        digits.push(if is_set { '1' } else { '0' });
    }
    digits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_integer_string_splits_into_tag_format_and_number() {
        let runs = Form::IntegerString.bits(&[0xC1, 0x2C, 0x01]);
        let expected = [(BitRole::Tag, "11"), (BitRole::Format, "000001"), (BitRole::Number, "00101100 00000001")];
        assert_eq!(runs, expected.map(|(role, bits)| (role, bits.to_owned())));
    }
}
