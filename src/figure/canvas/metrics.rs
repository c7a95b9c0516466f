//! How wide a letter may be.
//!
//! A reader's font is not known where a figure is drawn, so this is for the widest of the usual ones, DejaVu Sans.
//! Text then fits in any of them, and a figure is laid out alike in every browser and outside one.

/// The widths of printable ASCII, from the space on, in hundredths of the font's size.
const REGULAR: [u8; 95] = [
    32, 41, 46, 84, 64, 96, 78, 28, 40, 40, 50, 84, 32, 37, 32, 34, 64, 64, 64, 64, 64, 64, 64, 64, 64, 64, 34, 34, 84,
    84, 84, 54, 100, 69, 69, 70, 78, 64, 58, 78, 76, 30, 30, 66, 56, 87, 75, 79, 61, 79, 70, 64, 62, 74, 69, 99, 69,
    62, 69, 40, 34, 40, 84, 50, 50, 62, 64, 55, 64, 62, 36, 64, 64, 28, 28, 58, 28, 98, 64, 62, 64, 64, 42, 53, 40, 64,
    60, 82, 60, 60, 53, 64, 34, 64, 84,
];
const BOLD: [u8; 95] = [
    35, 46, 53, 84, 70, 101, 88, 31, 46, 46, 53, 84, 38, 42, 38, 37, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 40, 40,
    84, 84, 84, 59, 100, 78, 77, 74, 84, 69, 69, 83, 84, 38, 38, 78, 64, 100, 84, 86, 74, 86, 78, 73, 69, 82, 78, 111,
    78, 73, 73, 46, 37, 46, 84, 50, 50, 68, 72, 60, 72, 68, 44, 72, 72, 35, 35, 67, 35, 105, 72, 69, 72, 72, 50, 60,
    48, 72, 66, 93, 65, 66, 59, 72, 37, 72, 84,
];
const MONOSPACE: u8 = 61;
/// A Chinese character is square. So, to be safe, is whatever else we know nothing of.
const SQUARE: u8 = 100;
const EMOJI: u8 = 130;

/// The width of a letter, in parts of the font's size.
pub fn width_of(character: char, is_code: bool, is_bold: bool) -> f64 {
    let hundredths = match character {
        ' '..='~' | '\u{a0}'..='\u{17f}' | '…' | '→' if is_code => MONOSPACE,
        ' '..='~' if is_bold => BOLD[character as usize - ' ' as usize],
        ' '..='~' => REGULAR[character as usize - ' ' as usize],
        '·' | '’' | '‘' | '\u{a0}' => 38,
        'µ' | '“' | '”' | '–' => 74,
        '\u{1f000}'..='\u{1faff}' => EMOJI,
        _ => SQUARE,
    };
    f64::from(hundredths) / 100.0
}
