//! The patterns of KEYS, SCAN and PSUBSCRIBE, matched as by `stringmatchlen`.
//!
//! ```text
//! *        any bytes, or none         [abc]  [a-c]    one of these bytes
//! ?        any one byte               [^a]            any byte but these
//! \*       the byte after the \
//! ```
//!
//! Glob libraries treat broken classes and non-UTF-8 bytes differently from Redis. Matching without regard to case is
//! left out: callers lower-case both sides.

/// Where to go on from if the match fails after a `*`.
#[derive(Clone, Copy)]
struct Retry {
    /// The position in the pattern just after the `*`.
    pattern_at: usize,
    /// The position in the text after the bytes that the `*` has taken so far.
    text_at: usize,
}

/// Whether `pattern` matches all of `text`. Only the latest `*` is ever retried, so no pattern takes exponential time.
pub fn matches(pattern: &[u8], text: &[u8]) -> bool {
    // In Redis not even `*` matches the empty string; KEYS and SCAN special-case it.
    if text.is_empty() {
        return pattern.is_empty();
    }
    let mut pattern_at = 0;
    let mut text_at = 0;
    let mut retry = None;
    while text_at < text.len() {
        if pattern.get(pattern_at) == Some(&b'*') {
            pattern_at += 1;
            retry = Some(Retry { pattern_at, text_at });
        } else if let Some(size) = match_byte(&pattern[pattern_at..], text[text_at]) {
            pattern_at += size;
            text_at += 1;
        } else if let Some(retry) = &mut retry {
            // Let the `*` take one byte more.
            retry.text_at += 1;
            pattern_at = retry.pattern_at;
            text_at = retry.text_at;
        } else {
            return false;
        }
    }
    pattern[pattern_at..].iter().all(|&byte| byte == b'*')
}

/// The filter of KEYS and SCAN. Unlike [`matches()`], it lets a lone `*` select the empty key.
pub fn selects(pattern: &[u8], key: &[u8]) -> bool {
    pattern == b"*" || matches(pattern, key)
}

/// If the first element of `pattern` matches `byte`, the size of that element.
fn match_byte(pattern: &[u8], byte: u8) -> Option<usize> {
    match *pattern {
        [] => None,
        [b'?', ..] => Some(1),
        [b'[', ..] => match_class(pattern, byte),
        [b'\\', literal, ..] => (literal == byte).then_some(2),
        [literal, ..] => (literal == byte).then_some(1),
    }
}

/// If the class at the start of `pattern` matches `byte`, the size of the class.
fn match_class(pattern: &[u8], byte: u8) -> Option<usize> {
    let is_negated = pattern.starts_with(b"[^");
    let mut rest = if is_negated { &pattern[2..] } else { &pattern[1..] };
    let mut is_listed = false;
    loop {
        match rest {
            // A class that is never closed ends with the pattern.
            [] => break,
            [b']', after @ ..] => {
                rest = after;
                break;
            }
            [b'\\', literal, after @ ..] => {
                is_listed |= *literal == byte;
                rest = after;
            }
            [one_end, b'-', other_end, after @ ..] => {
                is_listed |= is_between(byte, *one_end, *other_end);
                rest = after;
            }
            [literal, after @ ..] => {
                is_listed |= *literal == byte;
                rest = after;
            }
        }
    }
    let is_match = if is_negated { !is_listed } else { is_listed };
    is_match.then_some(pattern.len() - rest.len())
}

/// Whether `byte` is in a range, whose ends may come in either order.
fn is_between(byte: u8, one_end: u8, other_end: u8) -> bool {
    // Redis compares C chars, which are signed on x86.
    let low = i8::min(one_end as i8, other_end as i8);
    let high = i8::max(one_end as i8, other_end as i8);
    (low..=high).contains(&(byte as i8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns() {
        for (pattern, text, expected) in [
            ("h?llo", "hello", true),
            ("h*o*", "hello", true),
            ("h[^e]llo", "hello", false),
            ("h[f-a]llo", "hello", true),
            ("a\\*", "ab", false),
            ("[ab", "b", true),
            ("*", "", false),
        ] {
            assert_eq!(matches(pattern.as_bytes(), text.as_bytes()), expected, "{pattern}");
        }
        assert!(!matches(&b"a*".repeat(200), &[b'a'; 199]));
    }
}
