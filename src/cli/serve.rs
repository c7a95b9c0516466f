//! `durascope serve`: RESP2 on loopback, with the simulated clock following the real one.
//!
//! The engine stays on the main thread. Each connection has a thread that reads and one that writes,
//! so a client that stalls holds up nobody else. No reply leaves before `--out` has what the server wrote.

use std::{
    collections::BTreeMap,
    io::{self, Read, Write},
    net::{Ipv4Addr, Shutdown, TcpListener, TcpStream},
    sync::mpsc::{self, Receiver, Sender, SyncSender},
    thread,
    time::{Duration, Instant},
};

use super::{
    machine::{Machine, real_time_ms},
    out::OutFolder,
    terminal::Terminal,
};
use durascope::{
    Options, Reply,
    internal::{Bytes, ClientId, LiveLab, NO_TAG, Output, wire},
};

/// Redis's `client-query-buffer-limit`.
const LONGEST_REQUEST: usize = 1 << 30;
/// The tag of the request that stands for the end of a connection's input.
const FAREWELL: u64 = 1;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: Machine,
    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "N")]
    port: u16,
    /// A line of the simulated redis.conf, such as "appendonly yes"; may be repeated
    #[arg(long, value_name = "LINE")]
    conf: Vec<String>,
}

enum Input {
    Connected(TcpStream),
    /// All that arrived together, which then shares one turn of the event loop and one fsync.
    Requests(ClientId, Vec<Vec<Bytes>>),
    /// With the protocol error that ended it, if one did.
    Ended(ClientId, Option<String>),
    Signal,
}

struct Connection {
    output: Sender<Bytes>,
    writer: thread::JoinHandle<()>,
    fault: Option<String>,
}

struct Bridge<'a> {
    live: LiveLab,
    out: Option<OutFolder>,
    terminal: &'a mut Terminal,
    connections: BTreeMap<ClientId, Connection>,
    /// Redis gives its first client the number 3.
    last_client: u64,
    inputs: SyncSender<Input>,
    started: Instant,
    log_lines_printed: u64,
    exit_status: Option<u8>,
}

/// Returns the simulated server's exit status: 0 after SHUTDOWN, 1 if it could not go on.
pub fn run(args: &Args, terminal: &mut Terminal) -> Result<u8, String> {
    let cannot_listen = |error| format!("cannot listen on 127.0.0.1:{}: {error}", args.port);
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, args.port)).map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let started = Instant::now();
    let mut lab = args.machine.lab(Options::new().start_time_ms(real_time_ms()).instant())?;
    for line in &args.conf {
        lab.run(&format!(".conf {line}")).map_err(|error| format!("--conf {line:?}: {error}"))?;
    }
    let out = args.machine.out_folder(&lab)?;

    // Bounded, so that readers wait for the engine rather than fill memory.
    let (inputs, arrivals) = mpsc::sync_channel(64);
    let (signals, connections) = (inputs.clone(), inputs.clone());
    ctrlc::set_handler(move || _ = signals.send(Input::Signal)).map_err(|error| error.to_string())?;
    thread::spawn(move || {
        listener.incoming().flatten().try_for_each(|stream| connections.send(Input::Connected(stream)))
    });
    terminal.print(format_args!("Listening on {address}"));
    if terminal.has_lost_output() {
        // Nothing is in memory yet, so stopping costs nothing. Later it would, and the server goes on without its log.
        return Ok(1);
    }

    let mut bridge = Bridge {
        live: LiveLab::start(lab),
        out,
        terminal,
        connections: BTreeMap::new(),
        last_client: 2,
        inputs,
        started,
        log_lines_printed: 0,
        exit_status: None,
    };
    let outcome = bridge.run(&arrivals);
    bridge.hang_up();
    outcome
}

impl Bridge<'_> {
    fn run(&mut self, arrivals: &Receiver<Input>) -> Result<u8, String> {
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
            let idle = self.live.next_step_at().map(|due| due.saturating_sub(self.started.elapsed()));
            if let Ok(input) = arrivals.recv_timeout(idle.unwrap_or(Duration::MAX)) {
                self.catch_up()?;
                self.accept(input);
            }
            self.catch_up()?;
        }
    }

    /// Takes every step that is due, and passes on the files, the log and the replies, in that order.
    fn catch_up(&mut self) -> Result<(), String> {
        let effects = self.live.run_until(self.started.elapsed());
        self.exit_status = self.exit_status.or(effects.exit_status);
        if effects.changed_files || !effects.fsynced.is_empty() {
            self.write_through(&effects.fsynced)?;
        }
        for line in self.live.lab().log_since(self.log_lines_printed) {
            self.terminal.print(line);
        }
        self.log_lines_printed = self.live.lab().log_count();
        self.terminal.flush();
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

    fn connect(&mut self) -> ClientId {
        self.last_client += 1;
        let client = ClientId(self.last_client);
        self.live.connect(client);
        client
    }

    fn accept(&mut self, input: Input) {
        match input {
            Input::Connected(stream) => {
                let client = self.connect();
                match open(stream, client, self.inputs.clone()) {
                    Ok(connection) => _ = self.connections.insert(client, connection),
                    Err(_) => self.live.disconnect(client),
                }
            }
            Input::Requests(client, requests) => {
                if self.connections.contains_key(&client) {
                    requests.into_iter().for_each(|args| self.live.send(client, args.into(), NO_TAG));
                }
            }
            // It queues behind the client's requests, so that they are answered first.
            Input::Ended(client, fault) => {
                if let Some(connection) = self.connections.get_mut(&client) {
                    connection.fault = fault;
                    self.live.send(client, ["QUIT".into()].into(), FAREWELL);
                }
            }
            Input::Signal => {
                let client = self.connect();
                self.live.send(client, ["SHUTDOWN".into()].into(), NO_TAG);
            }
        }
    }

    fn deliver(&mut self, outputs: Vec<Output>) {
        let (mut pending, mut closing) = (BTreeMap::<ClientId, Bytes>::new(), Vec::new());
        for output in outputs {
            let Some(connection) = self.connections.get(&output.client) else { continue };
            let (bytes, farewell) = (pending.entry(output.client).or_default(), output.tag == Some(FAREWELL));
            match &connection.fault {
                _ if closing.contains(&output.client) => continue,
                _ if !farewell => wire::put_reply(bytes, &output.reply),
                Some(fault) => wire::put_reply(bytes, &Reply::error(format!("ERR Protocol error: {fault}"))),
                None => {}
            }
            closing.extend((farewell || output.closes).then_some(output.client));
        }
        for (client, bytes) in pending {
            let _ = self.connections[&client].output.send(bytes);
        }
        for client in closing {
            self.connections.remove(&client);
            self.live.disconnect(client);
        }
    }

    /// Gives the last replies a moment to leave. A client that does not read cannot keep the process alive.
    fn hang_up(&mut self) {
        let writers: Vec<_> = std::mem::take(&mut self.connections).into_values().map(|open| open.writer).collect();
        let start = Instant::now();
        while writers.iter().any(|writer| !writer.is_finished()) && start.elapsed() < Duration::from_secs(1) {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

fn open(mut stream: TcpStream, client: ClientId, inputs: SyncSender<Input>) -> io::Result<Connection> {
    stream.set_nodelay(true)?;
    let (reading, (output, replies)) = (stream.try_clone()?, mpsc::channel::<Bytes>());
    let writer = thread::Builder::new().spawn(move || {
        let _ = replies.iter().try_for_each(|bytes| stream.write_all(&bytes));
        let _ = stream.shutdown(Shutdown::Both);
    })?;
    thread::Builder::new().spawn(move || {
        let fault = read_requests(reading, |requests| _ = inputs.send(Input::Requests(client, requests))).err();
        let _ = inputs.send(Input::Ended(client, fault));
    })?;
    Ok(Connection { output, writer, fault: None })
}

/// Reads until the connection ends, or breaks the protocol.
fn read_requests(mut stream: TcpStream, forward: impl Fn(Vec<Vec<Bytes>>)) -> Result<(), String> {
    let (mut input, mut chunk) = (Bytes::new(), vec![0; 64 << 10]);
    while let Ok(size @ 1..) = stream.read(&mut chunk) {
        input.extend_from_slice(&chunk[..size]);
        let (mut requests, mut used) = (Vec::new(), 0);
        let end = loop {
            match wire::read_request(&input[used..]) {
                Ok(Some((args, size))) => {
                    let name = args.first().map(|name| name.to_ascii_lowercase()).unwrap_or_default();
                    // Any web page can make a browser send a request to a local port.
                    if name == b"post" || name == b"host:" {
                        break Some(Err("this port does not speak HTTP".to_owned()));
                    }
                    requests.push(args);
                    used += size;
                    if name == b"quit" {
                        break Some(Ok(()));
                    }
                }
                Ok(None) => break (input.len() - used > LONGEST_REQUEST).then(|| Err("too big request".to_owned())),
                Err(fault) => break Some(Err(fault)),
            }
        };
        forward(requests);
        input.drain(..used);
        if let Some(end) = end {
            return end;
        }
    }
    Ok(())
}
