//! A small RESP2 client. It shares no parsing with the engine, so it can judge it.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    os::unix::net::UnixStream,
};

use durascope::Reply;

pub struct Client<S = UnixStream>(BufReader<S>);

/// A command as it travels, and as the AOF holds it.
pub fn encode(args: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut out = format!("*{}\r\n", args.len()).into_bytes();
    for arg in args {
        out.extend(format!("${}\r\n", arg.as_ref().len()).bytes());
        out.extend_from_slice(arg.as_ref());
        out.extend_from_slice(b"\r\n");
    }
    out
}

pub fn decode(input: &mut impl BufRead) -> io::Result<Reply> {
    let mut line = Vec::new();
    input.read_until(b'\n', &mut line)?;
    let [mark, text @ .., b'\r', b'\n'] = &line[..] else { return Err(io::ErrorKind::UnexpectedEof.into()) };
    let number = || String::from_utf8_lossy(text).parse::<i64>().map_err(io::Error::other);
    Ok(match mark {
        b'+' => Reply::Status(String::from_utf8_lossy(text).into_owned()),
        b'-' => Reply::Error(text.to_vec()),
        b':' => Reply::Integer(number()?),
        b'$' if number()? < 0 => Reply::Nil,
        b'*' if number()? < 0 => Reply::NilArray,
        b'$' => {
            let mut bytes = vec![0; number()? as usize + 2];
            input.read_exact(&mut bytes)?;
            bytes.truncate(bytes.len() - 2);
            Reply::Bulk(bytes)
        }
        b'*' => Reply::Array((0..number()?).map(|_| decode(input)).collect::<io::Result<_>>()?),
        _ => return Err(io::ErrorKind::InvalidData.into()),
    })
}

/// The bytes of a string reply.
pub fn bulk(reply: Reply) -> Vec<u8> {
    match reply {
        Reply::Bulk(bytes) => bytes,
        other => panic!("expected a string, got {other}"),
    }
}

/// The items of an array reply.
pub fn items(reply: Reply) -> Vec<Reply> {
    match reply {
        Reply::Array(items) => items,
        other => panic!("expected an array, got {other}"),
    }
}

/// One field of a reply to INFO.
pub fn info_field(info: Reply, name: &str) -> String {
    let text = String::from_utf8_lossy(&bulk(info)).into_owned();
    let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
    value.unwrap_or_else(|| panic!("INFO has no {name}")).to_owned()
}

impl<S: Read + Write> Client<S> {
    pub fn new(stream: S) -> Client<S> {
        Client(BufReader::new(stream))
    }

    /// Writes bytes without waiting for a reply.
    pub fn send(&mut self, bytes: &[u8]) {
        self.0.get_mut().write_all(bytes).expect("the server is listening");
    }

    /// The next reply; an error once the server has closed the connection.
    pub fn receive(&mut self) -> io::Result<Reply> {
        decode(&mut self.0)
    }

    pub fn command(&mut self, args: &[impl AsRef<[u8]>]) -> Reply {
        self.send(&encode(args));
        self.receive().expect("the server replies")
    }

    /// Runs a line of words that need no quotes.
    pub fn run(&mut self, line: &str) -> Reply {
        self.command(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn info(&mut self, name: &str) -> String {
        info_field(self.run("INFO"), name)
    }
}
