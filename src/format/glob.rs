//! The patterns of KEYS, SCAN and PSUBSCRIBE: `*`, `?`, `[a-c]`, `[^a]` and `\` to escape.
//! Glob libraries treat broken classes and non-UTF-8 bytes differently from Redis.

/// `stringmatchlen`. Only the latest `*` is ever retried, so no pattern takes exponential time.
pub fn matches(pattern: &[u8], text: &[u8]) -> bool {
    // In Redis not even `*` matches the empty string; KEYS and SCAN special-case it.
    if text.is_empty() {
        return pattern.is_empty();
    }
    let (mut p, mut t) = (0, 0);
    let mut retry: Option<(usize, usize)> = None;
    while t < text.len() {
        if pattern.get(p) == Some(&b'*') {
            p += 1;
            retry = Some((p, t));
        } else if let Some(used) = match_one(&pattern[p..], text[t]) {
            p += used;
            t += 1;
        } else if let Some((after_star, from)) = retry {
            (p, t) = (after_star, from + 1);
            retry = Some((p, t));
        } else {
            return false;
        }
    }
    pattern[p..].iter().all(|&b| b == b'*')
}

/// The filter of KEYS and SCAN.
pub fn selects(pattern: &[u8], key: &[u8]) -> bool {
    pattern == b"*" || matches(pattern, key)
}

/// How much of the pattern's start matched `byte`.
fn match_one(pattern: &[u8], byte: u8) -> Option<usize> {
    match *pattern {
        [] => None,
        [b'?', ..] => Some(1),
        [b'[', ..] => match_class(pattern, byte),
        [b'\\', literal, ..] => (literal == byte).then_some(2),
        [literal, ..] => (literal == byte).then_some(1),
    }
}

fn match_class(pattern: &[u8], byte: u8) -> Option<usize> {
    let negated = pattern.get(1) == Some(&b'^');
    let mut at = 1 + usize::from(negated);
    let mut found = false;
    loop {
        let (hit, used) = match pattern[at..] {
            [] => break,
            [b'\\', literal, ..] => (literal == byte, 2),
            [b']', ..] => {
                at += 1;
                break;
            }
            // Redis compares C chars, which are signed on x86.
            [a, b'-', b, ..] => {
                let (a, b) = (a as i8, b as i8);
                ((a.min(b)..=a.max(b)).contains(&(byte as i8)), 3)
            }
            [literal, ..] => (literal == byte, 1),
        };
        found |= hit;
        at += used;
    }
    (found != negated).then_some(at)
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
