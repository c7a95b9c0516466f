//! Standard output and standard error, which may fail without stopping the work.
//!
//! A reader that has gone away, as `head` does, has had all that it wanted. Any other failure lost output that someone
//! asked for, so it decides the exit status. Neither is a reason to lose the files.

use std::{
    fmt::Display,
    io::{self, BufWriter, ErrorKind, Write},
};

/// Standard output is written in pieces of this size, since a report on a large file has millions of lines.
const BUFFER_SIZE: usize = 64 << 10;

/// The two output streams. What goes to them keeps its order when they lead to the same place.
pub struct Terminal {
    stdout: BufWriter<io::Stdout>,
    stdout_is_open: bool,
    stderr_is_open: bool,
    has_lost_output: bool,
}

impl Terminal {
    /// The streams of this process.
    pub fn new() -> Terminal {
        Terminal {
            stdout: BufWriter::with_capacity(BUFFER_SIZE, io::stdout()),
            stdout_is_open: true,
            stderr_is_open: true,
            has_lost_output: false,
        }
    }

    /// Writes a line to standard output.
    pub fn print(&mut self, line: impl Display) {
        self.print_with(|out| writeln!(out, "{line}"));
    }

    /// Lets `write` write to standard output, unless that has already failed.
    pub fn print_with(&mut self, write: impl FnOnce(&mut BufWriter<io::Stdout>) -> io::Result<()>) {
        if !self.stdout_is_open {
            return;
        }
        let Err(error) = write(&mut self.stdout) else { return };
        self.stdout_is_open = false;
        if error.kind() != ErrorKind::BrokenPipe {
            self.has_lost_output = true;
            self.remark(format_args!("error: cannot write to standard output: {error}"));
        }
    }

    /// Writes a line to standard error.
    pub fn remark(&mut self, line: impl Display) {
        self.flush();
        if !self.stderr_is_open {
            return;
        }
        let Err(error) = io::stderr().write_all(format!("{line}\n").as_bytes()) else { return };
        self.stderr_is_open = false;
        if error.kind() != ErrorKind::BrokenPipe {
            self.has_lost_output = true;
        }
    }

    /// Sends what standard output has buffered.
    pub fn flush(&mut self) {
        self.print_with(|out| out.flush());
    }

    /// Flushes, and tells whether anything so far could not be written.
    pub fn has_lost_output(&mut self) -> bool {
        self.flush();
        self.has_lost_output
    }
}
