//! Text that is plainly not commands: the output of INFO, a server's log, an AOF, a line for a shell or for redis-cli.
//!
//! Sending it would give an error a line, and some line of it might even run. So each stretch of it is refused as a
//! whole, with one error that says what it is.

use super::row::{Kind, Row, first_word};
use crate::lab::error::Cause;

const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
/// A log line's own date is among its first words, even after what Docker or systemd put before it.
const MAX_WORDS_BEFORE_MESSAGE: usize = 14;

/// Programs that people use around Redis, after the line that comes nearest to what they do.
const PROGRAMS: &[(&str, &str)] = &[
    (".disk writable yes|no", "chmod chown chattr"),
    (".disk free SIZE|all", "dd fallocate df"),
    (".kill", "kill pkill killall taskkill"),
    (".term [GRACE]", "docker docker-compose kubectl podman service systemctl"),
    (".power-cut", "reboot poweroff halt"),
    (".start", "redis-server valkey-server"),
    (".workload RATE KEYS SIZE", "redis-benchmark valkey-benchmark"),
    (".wait DURATION", "sleep"),
    (".file repair NAME", "redis-check-aof valkey-check-aof"),
    (".file copy NAME OTHER", "cp mv scp"),
    (".file cut NAME LENGTH", "truncate"),
    (".file delete NAME", "rm"),
    (".memory overcommit yes|no", "sysctl"),
    (".conf NAME VALUE", "nano vi vim"),
    (
        ".help",
        "apt apt-get awk bash brew cat cd curl dir du free grep head hexdump less ll ls make mkdir more netstat od ps \
         pwd redis-check-rdb redis-cli sed sh ssh strace su sudo tail tar top ulimit valkey-cli wget xxd yum",
    ),
];

/// What it is instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Foreign {
    Info,
    Log,
    Aof,
    Shell,
    /// redis-cli's HELP.
    ClientHelp,
    /// Another word that redis-cli acts on itself, such as `clear`.
    ClientWord,
}

impl Foreign {
    /// The error for a stretch that `line` is the first of its kind in.
    pub(super) fn cause(self, line: &str) -> Cause {
        match self {
            Foreign::Info => Cause::InfoOutput {},
            Foreign::Log => Cause::ServerLog {},
            Foreign::Aof => Cause::DataFile {},
            Foreign::Shell => shell_cause(line),
            Foreign::ClientHelp => Cause::ClientHelp {},
            Foreign::ClientWord => Cause::ClientWord { word: first_word(line).to_owned() },
        }
    }
}

/// What a line is that begins with no name of a command or a setting. `None` if there is no telling.
pub(super) fn recognise(line: &str) -> Option<Foreign> {
    let name = first_word(line).to_ascii_lowercase();
    if name == "help" || name == "?" {
        Some(Foreign::ClientHelp)
    } else if ["clear", "cls", "exit"].contains(&name.as_str()) {
        Some(Foreign::ClientWord)
    } else if is_log_line(line) {
        Some(Foreign::Log)
    } else if is_info_line(line) {
        Some(Foreign::Info)
    } else if after_shell_prompt(line).is_some() || line.starts_with("./") || nearest_line(&name).is_some() {
        Some(Foreign::Shell)
    } else {
        None
    }
}

/// Leaves one row of each foreign stretch to be refused, and drops the others with the unknown rows among them.
pub(super) fn gather(rows: &mut [Row]) {
    mark_aof(rows);
    let is_strange = |row: &Row| match row.kind {
        // Each of these is a mistake of its own.
        Kind::Foreign(Foreign::ClientHelp | Foreign::ClientWord) => false,
        Kind::Foreign(_) | Kind::Unknown => true,
        _ => row.is_idle(),
    };
    for stretch in rows.chunk_by_mut(|row, next| is_strange(row) && is_strange(next)) {
        let Some(first) = stretch.iter().position(|row| matches!(row.kind, Kind::Foreign(_))) else { continue };
        // A log may begin with a banner or half a line. What comes before a shell line is no part of it.
        let is_output = matches!(stretch[first].kind, Kind::Foreign(Foreign::Info | Foreign::Log));
        let start = if is_output { 0 } else { first };
        for (index, row) in stretch.iter_mut().enumerate().skip(start) {
            if index != first {
                row.kind = Kind::Skipped;
            }
        }
    }
}

/// An AOF has each word on a line of its own, so its `FLUSHALL` would run. It begins with lines like `*2` and `$6`.
fn mark_aof(rows: &mut [Row]) {
    let is_count = |row: &Row, mark: char| {
        let digits = row.text.trim().strip_prefix(mark);
        row.kind == Kind::Unknown && digits.is_some_and(|digits| digits.parse::<u64>().is_ok())
    };
    let Some(first) = rows.windows(2).position(|pair| is_count(&pair[0], '*') && is_count(&pair[1], '$')) else {
        return;
    };
    let last_length = rows.iter().rposition(|row| is_count(row, '$')).expect("the second row is a length");
    let end = rows.len().min(last_length + 2);
    for row in &mut rows[first..end] {
        row.kind = Kind::Skipped;
    }
    rows[first].kind = Kind::Foreign(Foreign::Aof);
}

/// `15552:M 24 Dec 2026 04:55:52.119 * …`, or before Redis 3 `[15552] 24 Dec 04:55:52 * …`.
fn is_log_line(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(MAX_WORDS_BEFORE_MESSAGE).collect();
    let has_date = words.windows(2).any(|pair| pair[0].parse::<u8>().is_ok() && MONTHS.contains(&pair[1]));
    let has_level = words.windows(2).any(|pair| pair[0].contains(':') && matches!(pair[1], "." | "-" | "*" | "#"));
    (has_date && has_level) || first_word(line).ends_with(":signal-handler")
}

/// `rdb_saves:1` or `db0:keys=1,expires=0`, but not a key such as `user:1`.
fn is_info_line(line: &str) -> bool {
    let Some((field, value)) = line.split_once(':') else { return false };
    let is_name = field.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_');
    is_name && (field.contains('_') || value.starts_with("keys="))
}

/// `echo 1 > /proc/sys/vm/overcommit_memory`, which begins as Redis's ECHO does.
pub(super) fn is_redirected_echo(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("echo") && words.nth(1).is_some_and(|word| word.starts_with('>'))
}

/// What follows `$`, `ada@host:~$`, `[root@host data]#` or `C:\redis>`.
pub(super) fn after_shell_prompt(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let first = first_word(line);
    let rest = if matches!(first, "$" | "%" | "❯") {
        &line[first.len()..]
    } else if first.contains('@') {
        ["$ ", "# ", "% "].into_iter().find_map(|end| line.split_once(end))?.1
    } else if line.trim_start_matches("PS ").get(1..3) == Some(":\\") {
        line.split_once('>')?.1
    } else {
        return None;
    };
    Some(rest.trim_start())
}

/// Whether a row is a shell line that runs redis-cli, perhaps in a container.
pub(super) fn starts_redis_cli(row: &Row) -> bool {
    row.kind == Kind::Foreign(Foreign::Shell) && ["redis-cli", "valkey-cli"].iter().any(|name| row.text.contains(name))
}

/// A program's name without its folder or `.exe`.
fn program_name(word: &str) -> &str {
    let file = word.rsplit(['/', '\\']).next().unwrap_or(word);
    file.trim_end_matches(".exe")
}

fn nearest_line(program: &str) -> Option<&'static str> {
    let program = program_name(program);
    let (form, _) = PROGRAMS.iter().find(|(_, names)| names.split_whitespace().any(|name| name == program))?;
    Some(form)
}

fn shell_cause(line: &str) -> Cause {
    let command = after_shell_prompt(line).unwrap_or(line).trim_start();
    let program = program_name(first_word(command.trim_start_matches("sudo ")));
    let nearest = if matches!(program, "redis-cli" | "valkey-cli") {
        return Cause::ClientLaunch {};
    } else if command.contains("overcommit_memory") {
        ".memory overcommit yes|no"
    } else if command.contains("transparent_hugepage") {
        ".memory huge-pages yes|split|no"
    } else {
        nearest_line(program).unwrap_or(".help")
    };
    Cause::ShellLine { nearest: nearest.to_owned() }
}
