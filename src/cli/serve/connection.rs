//! A client's socket, with a thread that reads and one that writes, so that a client that stalls holds up nobody else.
//!
//! The reader does the work of Redis's `readQueryFromClient` and `processInputBuffer`. Redis needs no threads for it,
//! since its sockets do not block.

use std::{
    io::{self, Read, Write},
    net::{Shutdown, TcpStream},
    sync::mpsc::{self, Receiver, Sender, SyncSender},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use super::{Input, Request};
use durascope::internal::{Bytes, ClientId, wire};

/// Redis's `client-query-buffer-limit`.
const MAX_REQUEST_BYTES: usize = 1 << 30;
/// How much is asked of a socket at once.
const READ_SIZE: usize = 64 << 10;
/// How long the last replies may take to leave, and how often we look whether they have.
const MAX_CLOSING_TIME: Duration = Duration::from_secs(1);
const CLOSING_POLL: Duration = Duration::from_millis(1);

/// The loop's end of a connection. Dropping it closes the socket, once all that was sent has been written.
pub struct Connection {
    replies: Sender<Bytes>,
    writer: JoinHandle<()>,
    protocol_error: Option<String>,
}

impl Connection {
    /// Starts the two threads. What is read goes to `inputs`, in the name of `client`.
    pub fn open(stream: TcpStream, client: ClientId, inputs: SyncSender<Input>) -> io::Result<Connection> {
        stream.set_nodelay(true)?;
        let reader = Reader { stream: stream.try_clone()?, client, inputs };
        let (replies, queued_replies) = mpsc::channel();
        let writer = thread::Builder::new().spawn(move || write_replies(stream, queued_replies))?;
        thread::Builder::new().spawn(move || reader.run())?;
        Ok(Connection { replies, writer, protocol_error: None })
    }

    /// Queues bytes for the client, without waiting. If it has gone away they are dropped.
    pub fn send(&self, bytes: Bytes) {
        let _ = self.replies.send(bytes);
    }

    /// What was wrong with the client's input, if that is why it ended.
    pub fn protocol_error(&self) -> Option<&str> {
        self.protocol_error.as_deref()
    }

    /// Keeps the error that ended the client's input, until the requests before it have been answered.
    pub fn set_protocol_error(&mut self, error: Option<String>) {
        self.protocol_error = error;
    }
}

/// Gives the last replies a moment to leave. A client that does not read cannot keep the process alive.
pub fn close_all(connections: impl Iterator<Item = Connection>) {
    // This drops the senders, which tells each writer that no more will come.
    let writers: Vec<JoinHandle<()>> = connections.map(|connection| connection.writer).collect();
    let start = Instant::now();
    while !writers.iter().all(JoinHandle::is_finished) && start.elapsed() < MAX_CLOSING_TIME {
        thread::sleep(CLOSING_POLL);
    }
}

/// Writes until the [`Connection`] is dropped or the client has gone.
fn write_replies(mut stream: TcpStream, replies: Receiver<Bytes>) {
    for bytes in replies {
        let written = stream.write_all(&bytes);
        if written.is_err() {
            break;
        }
    }
    // This also wakes the reader.
    let _ = stream.shutdown(Shutdown::Both);
}

/// The thread that reads. It ignores a failure to send an input, which means only that the process is ending.
struct Reader {
    stream: TcpStream,
    client: ClientId,
    inputs: SyncSender<Input>,
}

impl Reader {
    fn run(mut self) {
        let protocol_error = self.forward_requests().err();
        let _ = self.inputs.send(Input::Ended { client: self.client, protocol_error });
    }

    /// Reads until the connection ends, or breaks the protocol.
    fn forward_requests(&mut self) -> Result<(), String> {
        let mut unparsed = Bytes::new();
        let mut chunk = vec![0; READ_SIZE];
        loop {
            let size = match self.stream.read(&mut chunk) {
                Ok(0) | Err(_) => return Ok(()),
                Ok(size) => size,
            };
            unparsed.extend_from_slice(&chunk[..size]);

            let mut requests = Vec::new();
            let stop = take_requests(&mut unparsed, &mut requests);
            // Those that came before an error are still carried out.
            let _ = self.inputs.send(Input::Requests { client: self.client, requests });
            match stop {
                Stop::NeedsMore => {}
                Stop::Quit => return Ok(()),
                Stop::ProtocolError(error) => return Err(error),
            }
        }
    }
}

/// Why no further request was taken from the input.
enum Stop {
    /// What is left is not yet a whole request.
    NeedsMore,
    /// The last request was QUIT, after which nothing counts.
    Quit,
    /// What is left can never become a request.
    ProtocolError(String),
}

/// Moves the whole requests at the start of `input` to `requests`.
fn take_requests(input: &mut Bytes, requests: &mut Vec<Request>) -> Stop {
    let mut used = 0;
    let stop = loop {
        let rest = &input[used..];
        let (request, size) = match wire::read_request(rest) {
            Ok(Some(whole)) => whole,
            Ok(None) if rest.len() > MAX_REQUEST_BYTES => break Stop::ProtocolError("too big request".to_owned()),
            Ok(None) => break Stop::NeedsMore,
            Err(error) => break Stop::ProtocolError(error),
        };
        // Any web page can make a browser send a request to a local port.
        if is_named(&request, "post") || is_named(&request, "host:") {
            break Stop::ProtocolError("this port does not speak HTTP".to_owned());
        }
        let is_quit = is_named(&request, "quit");
        requests.push(request);
        used += size;
        if is_quit {
            break Stop::Quit;
        }
    };
    input.drain(..used);
    stop
}

fn is_named(request: &Request, name: &str) -> bool {
    request.first().is_some_and(|first| first.eq_ignore_ascii_case(name.as_bytes()))
}
