//! What can be filled into a message.

use std::borrow::Cow;

use fluent_bundle::FluentValue;

/// Something that can be given to a message.
pub trait Argument {
    /// The text or the number that Fluent sees.
    fn value(&self) -> FluentValue<'_>;
}

impl<T: Argument + ?Sized> Argument for &T {
    fn value(&self) -> FluentValue<'_> {
        T::value(self)
    }
}

/// Implements [`Argument`] for each of the types, with the same conversion.
macro_rules! impl_argument {
    ($($type:ty),* => |$this:ident| $value:expr) => {
        $(impl Argument for $type {
            fn value(&self) -> FluentValue<'_> {
                let $this = self;
                $value
            }
        })*
    };
}

/// Fluent's numbers are floats, which would round a larger integer. Such a one is given as text.
const MAX_EXACT_INTEGER: u64 = (1 << f64::MANTISSA_DIGITS) - 1;

impl_argument!(str, String, Cow<'_, str> => |text| text[..].into());
impl_argument!(u8, u16, u32, usize, i8, i16, i32, isize, f64 => |number| number.into());
impl_argument!(u64, i64 => |number| {
    let magnitude = number.abs_diff(0);
    if magnitude <= MAX_EXACT_INTEGER { number.into() } else { number.to_string().into() }
});
