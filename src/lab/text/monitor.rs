//! The output of MONITOR, which is every command that a server ran, with its time, its database and its client:
//!
//! ```text
//! 1798088153.202732 [0 127.0.0.1:43608] "SET" "a" "1"
//! 1798088153.202732 (db 3) "SET" "a" "1"                  before Redis 2.6, which named no client
//! ```

use std::collections::BTreeSet;

use super::{
    Entry, foreign,
    row::{Kind, Row, busy_row_before},
};
use crate::{
    format::words,
    lab::{
        console::Connection,
        error::Cause,
        line::{Line, MAX_CLIENT, MAX_WAIT},
        note::Remark,
        script::Monitored,
    },
    os::{Micros, SECOND},
    server::client::Args,
    store::keyspace::Db,
};

/// The digits of a time's fraction.
const MICROS_DIGITS: usize = 6;

/// The parts of one line.
struct Fields<'a> {
    unix_time: Micros,
    db: Db,
    /// An address, or `lua` for a command of a script.
    client: &'a str,
    command: &'a str,
}

impl<'a> Fields<'a> {
    fn of(line: &'a str) -> Option<Fields<'a>> {
        // Over telnet each line is a status reply.
        let (time, rest) = line.trim().trim_start_matches('+').split_once(' ')?;
        let unix_time = parse_time(time)?;
        let (source, command) = rest.split_at(rest.find('"')?);
        let source = source.trim_end();
        let (db, client) = if source.is_empty() {
            ("0", "")
        } else if let Some(db) = source.strip_prefix("(db ") {
            (db.strip_suffix(')')?, "")
        } else {
            source.strip_prefix('[')?.strip_suffix(']')?.split_once(' ')?
        };
        Some(Fields { unix_time, db: Db(db.parse().ok()?), client, command })
    }

    fn args(&self, line: &str) -> Result<Args, Cause> {
        // Spaces stand in for the fields before it, so that an error's column is that of the line.
        let column = line.trim_end().chars().count() - self.command.chars().count();
        let padded = " ".repeat(column) + self.command;
        Ok(words::split(padded.as_bytes())?.into())
    }
}

fn parse_time(text: &str) -> Option<Micros> {
    let (seconds, micros) = text.split_once('.').filter(|(_, micros)| micros.len() <= MICROS_DIGITS)?;
    let seconds: u32 = seconds.parse().ok()?;
    // The oldest releases print the microseconds without their leading zeros, so this is never a decimal fraction.
    let micros: u32 = micros.parse().ok()?;
    Some(Micros::from(seconds) * SECOND + Micros::from(micros))
}

/// Whether a line has a time, a source and a quoted command.
pub(super) fn is_monitor_line(line: &str) -> bool {
    Fields::of(line).is_some()
}

/// Drops what stands above the output: `OK`, and above that the `MONITOR` or `redis-cli monitor` that asked for it.
pub(super) fn drop_openings(rows: &mut [Row]) {
    for index in 0..rows.len() {
        if rows[index].kind != Kind::Monitor {
            continue;
        }
        for opening in ["ok", "monitor"] {
            let Some(before) = busy_row_before(rows, index) else { break };
            let row = &mut rows[before];
            let text = row.text.trim().trim_start_matches('+');
            let asks_from_shell = foreign::starts_redis_cli(row) && text.to_ascii_lowercase().contains("monitor");
            if text.eq_ignore_ascii_case(opening) || asks_from_shell {
                row.kind = Kind::Skipped;
            }
        }
    }
}

/// One of the lab's connections, and the client that it stands for at present.
struct Seat {
    client: String,
    /// The row in which it was last used.
    last_used: usize,
    is_in_multi: bool,
    is_subscribed: bool,
}

/// Deals the lab's few connections out to any number of clients.
#[derive(Default)]
pub(super) struct Seats {
    seats: Vec<Seat>,
}

impl Seats {
    /// The index of a client's seat. When all are taken, it gets that of the client who has been silent longest, unless
    /// its commands would end up in that client's transaction, or be refused for its subscription.
    fn index_for(&mut self, client: &str) -> usize {
        if let Some(own) = self.seats.iter().position(|seat| seat.client == client) {
            return own;
        }
        if self.seats.len() < MAX_CLIENT as usize {
            self.seats.push(Seat { client: client.to_owned(), last_used: 0, is_in_multi: false, is_subscribed: false });
            return self.seats.len() - 1;
        }
        let seats = self.seats.iter_mut().enumerate();
        let best = seats.min_by_key(|(_, seat)| (seat.is_in_multi, seat.is_subscribed, seat.last_used));
        let (index, seat) = best.expect("every seat is taken");
        seat.client = client.to_owned();
        index
    }

    /// The connection for a command, and the database that has to be selected on it first, if one has to be.
    fn place(&mut self, number: usize, fields: &Fields, args: &Args) -> (Connection, Option<Db>) {
        let index = self.index_for(fields.client);
        let seat = &mut self.seats[index];
        let name = args[0].to_ascii_lowercase();
        // A SELECT is shown with the database that it chose. In a transaction, only the client's own may be queued.
        let db = if name == b"select" || seat.is_in_multi { None } else { Some(fields.db) };
        seat.last_used = number;
        match &name[..] {
            b"multi" => seat.is_in_multi = true,
            b"exec" | b"discard" => seat.is_in_multi = false,
            b"subscribe" | b"psubscribe" => seat.is_subscribed = true,
            _ => {}
        }
        (Connection::Master(index as u8 + 1), db)
    }
}

/// Reads consecutive rows of MONITOR's output. A note comes first, to say what becomes of them.
pub(super) fn read<'a>(rows: Vec<Row<'a>>, seats: &mut Seats) -> Vec<Entry<'a>> {
    let first_number = rows[0].number;
    let mut entries = Vec::new();
    let mut clients = BTreeSet::new();
    let mut latest_time = None;
    let mut offset: Micros = 0;
    for row in rows {
        let fields = Fields::of(&row.text).expect("the row is of MONITOR's output");
        // The server's clock may have been set back or forward, or two recordings joined.
        let gap = fields.unix_time - latest_time.unwrap_or(fields.unix_time);
        offset += gap.clamp(0, MAX_WAIT);
        latest_time = latest_time.max(Some(fields.unix_time));
        clients.insert(fields.client.to_owned());

        let line = fields.args(&row.text).map(|args| {
            let (connection, db) = seats.place(row.number, &fields, &args);
            Line::Monitored(Box::new(Monitored { offset, connection, db, args, is_last: false }))
        });
        entries.push(Entry::new(row.number, row.text, line));
    }

    let last_command = entries.iter_mut().rev().find_map(|entry| entry.line.as_mut().ok());
    if let Some(Line::Monitored(last)) = last_command {
        last.is_last = true;
    }
    let clients = clients.len();
    let remark = Remark::Monitor { commands: entries.len(), clients, shares: clients > MAX_CLIENT as usize };
    entries.insert(0, Entry::note(first_number, remark));
    entries
}
