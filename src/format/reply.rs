//! A server's answer, as a value and as redis-cli prints it.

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
    pub(crate) fn ok() -> Reply {
        Reply::status("OK")
    }

    pub(crate) fn status(text: &str) -> Reply {
        Reply::Status(text.to_owned())
    }

    /// Line breaks become spaces, as they would end the reply early.
    pub(crate) fn error(text: impl Into<Vec<u8>>) -> Reply {
        let one_line = text.into().into_iter().map(|b| if b == b'\r' || b == b'\n' { b' ' } else { b });
        Reply::Error(one_line.collect())
    }

    pub(crate) fn bulk(bytes: impl Into<Vec<u8>>) -> Reply {
        Reply::Bulk(bytes.into())
    }

    pub(crate) fn bulk_or_nil(bytes: Option<Vec<u8>>) -> Reply {
        bytes.map_or(Reply::Nil, Reply::Bulk)
    }

    pub(crate) fn bulks(items: impl IntoIterator<Item = Vec<u8>>) -> Reply {
        Reply::Array(items.into_iter().map(Reply::Bulk).collect())
    }

    pub(crate) fn count(count: usize) -> Reply {
        Reply::Integer(count as i64)
    }

    pub(crate) fn flag(yes: bool) -> Reply {
        Reply::Integer(i64::from(yes))
    }

    pub(crate) fn double(value: f64) -> Reply {
        Reply::bulk(format_f64(value))
    }

    /// The text redis-cli would print, with strings shown by `quote`.
    pub(crate) fn render(&self, quote: &dyn Fn(&[u8]) -> String) -> String {
        match self {
            Reply::Status(text) => text.clone(),
            Reply::Error(text) => format!("(error) {}", String::from_utf8_lossy(text)),
            Reply::Integer(number) => format!("(integer) {number}"),
            Reply::Bulk(bytes) => quote(bytes),
            Reply::Nil | Reply::NilArray => "(nil)".to_owned(),
            Reply::Array(items) if items.is_empty() => "(empty array)".to_owned(),
            Reply::Array(items) => {
                let width = items.len().to_string().len();
                let indented = format!("\n{}", " ".repeat(width + 2));
                let line = |(i, item): (usize, &Reply)| {
                    format!("{:>width$}) {}", i + 1, item.render(quote).replace('\n', &indented))
                };
                items.iter().enumerate().map(line).collect::<Vec<String>>().join("\n")
            }
        }
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&words::quote))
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
