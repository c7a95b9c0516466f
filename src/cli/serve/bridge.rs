//! The loop between the real world and the simulated server.
//!
//! It sleeps until an input arrives or the server's next step is due, and then runs the server up to the real time.
//! No reply leaves before `--out` has what the server wrote.

use std::{
    collections::{BTreeMap, BTreeSet},
    net::TcpStream,
    sync::mpsc::{Receiver, SyncSender},
    time::{Duration, Instant},
};

use super::{
    Input, Request,
    connection::{self, Connection},
};
use crate::{out::OutFolder, terminal::Terminal};
use durascope::{
    Reply,
    internal::{Bytes, ClientId, LiveLab, NO_TAG, Output, wire},
};

/// Redis gives its first client this number.
const FIRST_CLIENT: u64 = 3;
/// The tag of the QUIT that we send in a client's name when its input has ended.
const END_OF_INPUT: u64 = 1;
/// No more different notes than this are printed and remembered.
const MAX_NOTES: usize = 1000;

/// A simulated server, and all that connects it to the real world.
pub struct Bridge<'a> {
    live: LiveLab,
    /// The real moment at which the lab's clock began.
    started: Instant,
    out: Option<OutFolder>,
    terminal: &'a mut Terminal,
    connections: BTreeMap<ClientId, Connection>,
    next_client: u64,
    /// Each new connection gets a copy, for what it reads.
    inputs: SyncSender<Input>,
    log_lines_printed: u64,
    /// What has been noted, since a client may ask the same thing every second.
    notes: BTreeSet<String>,
    /// Set when the simulated server has ended.
    exit_status: Option<u8>,
}

impl<'a> Bridge<'a> {
    /// One with no connections yet. `inputs` must lead to the receiver that [`Bridge::run`] is given.
    pub fn new(
        live: LiveLab,
        started: Instant,
        out: Option<OutFolder>,
        terminal: &'a mut Terminal,
        inputs: SyncSender<Input>,
    ) -> Bridge<'a> {
        Bridge {
            live,
            started,
            out,
            terminal,
            connections: BTreeMap::new(),
            next_client: FIRST_CLIENT,
            inputs,
            log_lines_printed: 0,
            notes: BTreeSet::new(),
            exit_status: None,
        }
    }

    /// Serves until the simulated server ends, and returns its exit status.
    pub fn run(&mut self, arrivals: &Receiver<Input>) -> Result<u8, String> {
        self.catch_up()?;
        // The files of `--from` are due in `--out` even if starting has changed none of them.
        self.write_through(&[])?;
        loop {
            if let Some(status) = self.exit_status {
                if let Some(out) = &mut self.out {
                    out.finish(self.live.lab(), self.terminal)?;
                }
                return Ok(status);
            }
            let arrival = arrivals.recv_timeout(self.time_to_next_step());
            if let Ok(input) = arrival {
                // The input must meet the server at the present time, not at the time when it fell asleep.
                self.catch_up()?;
                self.handle(input);
            }
            self.catch_up()?;
        }
    }

    /// Closes every connection, after giving its last replies a moment to leave.
    pub fn hang_up(self) {
        connection::close_all(self.connections.into_values());
    }

    fn time_to_next_step(&self) -> Duration {
        match self.live.next_step_at() {
            Some(due) => due.saturating_sub(self.started.elapsed()),
            None => Duration::MAX,
        }
    }

    /// Takes every step that is due, and passes on the files, the log and the replies, in that order.
    fn catch_up(&mut self) -> Result<(), String> {
        let effects = self.live.run_until(self.started.elapsed());
        self.exit_status = self.exit_status.or(effects.exit_status);
        if effects.changed_files || !effects.fsynced.is_empty() {
            self.write_through(&effects.fsynced)?;
        }
        self.print_new_log_lines();
        self.deliver(effects.output);
        Ok(())
    }

    /// The simulated server believes that its writes succeeded. If a real one fails, the only way not to acknowledge
    /// it is to stop, as Redis does under `appendfsync always`.
    fn write_through(&mut self, fsynced: &[String]) -> Result<(), String> {
        let Some(out) = &mut self.out else { return Ok(()) };
        let written = out.write_through(self.live.lab(), fsynced, self.terminal);
        written.map_err(|cause| format!("{cause}; stopping, so that no client is told that it was written"))
    }

    fn print_new_log_lines(&mut self) {
        let lab = self.live.lab();
        for line in lab.log_since(self.log_lines_printed) {
            self.terminal.print(line);
        }
        self.log_lines_printed = lab.log_count();
        self.terminal.flush();
    }

    fn handle(&mut self, input: Input) {
        match input {
            Input::Connected(stream) => self.accept(stream),
            Input::Requests { client, requests } => self.send_requests(client, requests),
            Input::Ended { client, protocol_error } => self.end_input(client, protocol_error),
            // Redis answers SIGINT and SIGTERM by shutting down as the command does.
            Input::Signal => {
                let client = self.new_client();
                self.live.send(client, ["SHUTDOWN".into()].into(), NO_TAG);
            }
        }
    }

    /// Connects one more client to the simulated server.
    fn new_client(&mut self) -> ClientId {
        let client = ClientId(self.next_client);
        self.next_client += 1;
        self.live.connect(client);
        client
    }

    fn accept(&mut self, stream: TcpStream) {
        let client = self.new_client();
        match Connection::open(stream, client, self.inputs.clone()) {
            Ok(connection) => {
                self.connections.insert(client, connection);
            }
            Err(_) => self.live.disconnect(client),
        }
    }

    fn send_requests(&mut self, client: ClientId, requests: Vec<Request>) {
        // The server may have closed the connection while these were on their way.
        if !self.connections.contains_key(&client) {
            return;
        }
        for request in requests {
            self.note_what_reply_omits(&request);
            self.live.send(client, request.into(), NO_TAG);
        }
    }

    /// Says once on the terminal what RESP has no room for, such as why `CONFIG GET maxmemory` finds nothing.
    fn note_what_reply_omits(&mut self, request: &Request) {
        for remark in self.live.lab().remarks_on_command(request) {
            let is_new = self.notes.len() < MAX_NOTES && self.notes.insert(remark.to_string());
            if is_new {
                self.terminal.remark(format_args!("note: {remark}"));
            }
        }
    }

    /// Queues a QUIT behind the client's requests, so that they are answered before the connection closes.
    fn end_input(&mut self, client: ClientId, protocol_error: Option<String>) {
        let Some(connection) = self.connections.get_mut(&client) else { return };
        connection.set_protocol_error(protocol_error);
        self.live.send(client, ["QUIT".into()].into(), END_OF_INPUT);
    }

    /// Sends each client its replies in one piece, and closes the connections that have had their last.
    fn deliver(&mut self, outputs: Vec<Output>) {
        let mut replies: BTreeMap<ClientId, Bytes> = BTreeMap::new();
        let mut closing = Vec::new();
        for output in outputs {
            let Some(connection) = self.connections.get(&output.client) else { continue };
            if closing.contains(&output.client) {
                continue;
            }
            let bytes = replies.entry(output.client).or_default();
            // The client did not send that QUIT, so it must not see the reply.
            let is_end_of_input = output.tag == Some(END_OF_INPUT);
            if !is_end_of_input {
                wire::put_reply(bytes, &output.reply);
            } else if let Some(error) = connection.protocol_error() {
                wire::put_reply(bytes, &Reply::error(format!("ERR Protocol error: {error}")));
            }
            if is_end_of_input || output.closes {
                closing.push(output.client);
            }
        }
        for (client, bytes) in replies {
            self.connections[&client].send(bytes);
        }
        for client in closing {
            self.connections.remove(&client);
            self.live.disconnect(client);
        }
    }
}
