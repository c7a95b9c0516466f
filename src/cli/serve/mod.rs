//! `durascope serve`: RESP2 on loopback, with the simulated clock following the real one.
//!
//! The engine stays on the main thread, in the loop of [`bridge`]. Other threads accept connections, read from them
//! and catch signals, and tell the loop through one channel of [`Input`]s. See [`connection`] for the sockets.

mod bridge;
mod connection;

use std::{
    net::{Ipv4Addr, TcpListener, TcpStream},
    sync::mpsc::{self, SyncSender},
    thread,
    time::Instant,
};

use self::bridge::Bridge;
use super::{
    FAILURE,
    machine::{Machine, real_time_ms},
    terminal::Terminal,
};
use durascope::{
    Options,
    internal::{Bytes, ClientId, LiveLab},
};

/// The channel is bounded, so that readers wait for the engine rather than fill memory.
const MAX_QUEUED_INPUTS: usize = 64;

/// The options of `durascope serve`.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: Machine,
    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "N")]
    port: u16,
    /// A line of the simulated redis.conf, such as "appendonly yes", read after --config; may be repeated
    #[arg(long, value_name = "LINE")]
    conf: Vec<String>,
}

/// A command's name and its arguments.
type Request = Vec<Bytes>;

/// What another thread has to tell the loop.
enum Input {
    /// A client has connected.
    Connected(TcpStream),
    /// All that arrived together, which then shares one turn of the event loop and one fsync.
    Requests { client: ClientId, requests: Vec<Request> },
    /// No more will be read from a client.
    Ended { client: ClientId, protocol_error: Option<String> },
    /// The process has been asked to end, as by Ctrl-C.
    Signal,
}

/// Returns the simulated server's exit status: 0 after SHUTDOWN, 1 if it could not go on.
pub fn run(args: &Args, terminal: &mut Terminal) -> Result<u8, String> {
    let cannot_listen = |error| format!("cannot listen on 127.0.0.1:{}: {error}", args.port);
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, args.port)).map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;

    let started = Instant::now();
    let mut lab = args.machine.lab(Options::new().start_time_ms(real_time_ms()).instant(), terminal)?;
    for line in &args.conf {
        lab.run(&format!(".conf {line}")).map_err(|error| format!("--conf {line:?}: {error}"))?;
    }
    let out = args.machine.out_folder(&lab)?;

    let (inputs, arrivals) = mpsc::sync_channel(MAX_QUEUED_INPUTS);
    forward_signals(inputs.clone())?;
    forward_connections(listener, inputs.clone());
    terminal.print(format_args!("Listening on {address}"));
    if terminal.has_lost_output() {
        // Nothing is in memory yet, so stopping costs nothing. Later it would, and the server goes on without its log.
        return Ok(FAILURE);
    }

    let mut bridge = Bridge::new(LiveLab::start(lab), started, out, terminal, inputs);
    let outcome = bridge.run(&arrivals);
    bridge.hang_up();
    outcome
}

fn forward_signals(inputs: SyncSender<Input>) -> Result<(), String> {
    let handler = move || {
        // If the loop has ended, the process is about to.
        let _ = inputs.send(Input::Signal);
    };
    ctrlc::set_handler(handler).map_err(|error| error.to_string())
}

/// Starts the thread that accepts connections. One that fails before it is accepted is passed over.
fn forward_connections(listener: TcpListener, inputs: SyncSender<Input>) {
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let sent = inputs.send(Input::Connected(stream));
            if sent.is_err() {
                break;
            }
        }
    });
}
