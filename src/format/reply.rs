//! A server's answer, as a value and as redis-cli's `cliFormatReplyTTY` prints it.
//!
//! Redis writes a reply straight into the client's buffer. Ours is a value, so that tests and the page can look inside
//! it; [`wire`](super::wire) turns it into bytes. The types that RESP3 added are left out.

use std::fmt;

use super::{number::format_f64, words};

/// A RESP2 reply. It displays as redis-cli prints it on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// A status such as `OK`.
    Status(String),
    /// An error, starting with its code (`ERR`, `WRONGTYPE`). Bytes, as it may quote an argument.
    Error(Vec<u8>),
    /// An integer.
    Integer(i64),
    /// A string.
    Bulk(Vec<u8>),
    /// A missing string.
    Nil,
    /// A list of replies.
    Array(Vec<Reply>),
    /// A missing list, as from an aborted transaction.
    NilArray,
}

impl Reply {
    /// The status `OK`.
    pub(crate) fn ok() -> Reply {
        Reply::status("OK")
    }

    /// A status such as `QUEUED` or `PONG`.
    pub(crate) fn status(text: &str) -> Reply {
        Reply::Status(text.to_owned())
    }

    /// An error, whose text starts with its code. Line breaks become spaces, as they would end the reply early.
    #[doc(hidden)]
    pub fn error(text: impl Into<Vec<u8>>) -> Reply {
        let mut text = text.into();
        for byte in &mut text {
            if matches!(byte, b'\r' | b'\n') {
                *byte = b' ';
            }
        }
        Reply::Error(text)
    }

    /// A string, which RESP calls a bulk string.
    pub(crate) fn bulk(bytes: impl Into<Vec<u8>>) -> Reply {
        Reply::Bulk(bytes.into())
    }

    /// A string, or nil if there is none.
    pub(crate) fn bulk_or_nil(bytes: Option<Vec<u8>>) -> Reply {
        bytes.map_or(Reply::Nil, Reply::Bulk)
    }

    /// An array of strings.
    pub(crate) fn bulks(items: impl IntoIterator<Item = Vec<u8>>) -> Reply {
        Reply::Array(items.into_iter().map(Reply::Bulk).collect())
    }

    /// A count or a length, as an integer.
    pub(crate) fn count(count: usize) -> Reply {
        Reply::Integer(count as i64)
    }

    /// 1 for yes and 0 for no, since RESP2 has no booleans.
    pub(crate) fn flag(yes: bool) -> Reply {
        Reply::Integer(i64::from(yes))
    }

    /// A score as a string, since RESP2 has no floating-point numbers.
    pub(crate) fn double(value: f64) -> Reply {
        Reply::bulk(format_f64(value))
    }

    /// The text redis-cli would print, with strings shown by `quote`.
    #[doc(hidden)]
    pub fn render(&self, quote: &dyn Fn(&[u8]) -> String) -> String {
        match self {
            Reply::Status(text) => text.clone(),
            Reply::Error(text) => format!("(error) {}", String::from_utf8_lossy(text)),
            Reply::Integer(number) => format!("(integer) {number}"),
            Reply::Bulk(bytes) => quote(bytes),
            Reply::Nil | Reply::NilArray => "(nil)".to_owned(),
            Reply::Array(items) if items.is_empty() => "(empty array)".to_owned(),
            Reply::Array(items) => render_array(items, quote),
        }
    }
}

/// Numbers the items from 1. The later lines of an item are indented to stand under its first.
fn render_array(items: &[Reply], quote: &dyn Fn(&[u8]) -> String) -> String {
    let number_width = items.len().to_string().len();
    let indent = " ".repeat(number_width + ") ".len());
    let indented_line_break = format!("\n{indent}");

    let mut lines = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        let number = index + 1;
        let text = item.render(quote).replace('\n', &indented_line_break);
        lines.push(format!("{number:>number_width$}) {text}"));
    }
    lines.join("\n")
}

impl fmt::Display for Reply {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.render(&words::quote))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_arrays_are_indented() {
        let reply = Reply::Array(vec![Reply::bulk("0"), Reply::Array(vec![Reply::Nil, Reply::Integer(2)])]);
        assert_eq!(reply.to_string(), "1) \"0\"\n2) 1) (nil)\n   2) (integer) 2");
    }
}
