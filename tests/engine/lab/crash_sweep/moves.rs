//! What a scenario does between steps. No move waits, so that no step goes by unseen.
//!
//! In a template, `|` separates choices and `;` lines. A word in braces is filled in by chance. Two lines are
//! the sweep's own: `.step` takes a few steps, and `.until KIND` steps to the next event of that kind.

use durascope::{Lab, Profile};

use super::data_set::DATABASES;
use crate::support::data::Dice;

/// A key's first letter decides its type.
const WRITES: &str = "SET s{0} {value}|MSET s0 {value} s1 {value}|APPEND s{0} {value}|INCRBY n {number}|\
    RPUSH l{0} {value} {number}|LPUSH l{0} {value}|LPOP l{0}|RPOPLPUSH l{0} l{0}|\
    SADD e {number} {number}|SADD e {member}|SREM e {member}|HSET h {member} {value}|HINCRBY h count {number}|\
    HDEL h {member}|ZADD z {number} {member}|ZINCRBY z 0.5 {member}|ZPOPMIN z|\
    DEL {key} {key}|RENAME s0 s1|COPY l0 l1 REPLACE|MOVE {key} {db}|SELECT {db}|SELECT 0|SWAPDB 0 {db}";

/// Writes that bring deadlines, or that the AOF gets in other words.
const REWRITTEN_WRITES: &str = "PEXPIRE {key} {ms}|PEXPIRE {key} {ms}|PEXPIRE {key} {ms}|PSETEX s{0} {ms} {value}|\
    PERSIST {key}|PEXPIRE {key} 0|SET s{0} {value} KEEPTTL|GETDEL s{0}|INCRBYFLOAT f 0.25|SPOP e 1000";

/// What every scenario does, each with how often.
const USUAL: [(usize, &str); 10] = [
    (12, "{write}"),
    (7, "{write};{write};{write}"),
    (5, "MULTI;{write};{write};{write};EXEC"),
    (4, "BGREWRITEAOF|{write};BGREWRITEAOF;{write}"),
    (2, "BGSAVE|BGSAVE SCHEDULE|SAVE"),
    (2, ".kill|.power-cut|.term 100ms &|.term &|SHUTDOWN|SHUTDOWN NOSAVE"),
    (
        2,
        ".disk fsync-latency 1ms|.disk fsync-latency 300ms|.disk fsync-latency 4s|.child duration 2s|.child duration 0s",
    ),
    (1, ".workload off|.workload 3 2 6|.workload 40 2 6"),
    (1, "DEBUG SET-ACTIVE-EXPIRE 0|DEBUG SET-ACTIVE-EXPIRE 0|DEBUG SET-ACTIVE-EXPIRE 1"),
    (1, "FLUSHALL|FLUSHDB|.child kill|MULTI;{write};BGREWRITEAOF;{write};EXEC|MULTI;{write};BGSAVE;{write};EXEC"),
];

/// What only some scenarios do, so that most predictions have no excuse. Each gets all choices of one theme, and some
/// of another.
const THEMES: [&str; 11] = [
    ".disk fsync-latency 4s;.workload 3 2 6|.disk write-stalls yes|.disk fsync-latency 300ms|.disk write-stalls no",
    ".disk bandwidth 20mb;.memory dataset 40mb;BGSAVE|.disk bandwidth 8mb;.memory dataset 9mb|.disk bandwidth 1kb;.memory dataset 0",
    ".disk fsync-errors yes;{write}|.disk fsync-errors no|.disk fsync-errors no;{write}",
    ".disk free 40;{write};{write}|.disk free 300|.disk free all|.disk free 0;{write};.step;.disk free all;BGREWRITEAOF",
    ".disk writable no|.disk writable yes|.disk writable yes;BGREWRITEAOF",
    ".memory huge-pages yes;BGSAVE;{write}|.memory huge-pages split;BGREWRITEAOF;{write}|.memory limit 2mb|.memory limit none",
    ".replica start|.replica start;.workload 3 2 6|.replica lag 3s|.term &",
    "{write};.step;.power-cut torn|MULTI;{write};{write};EXEC;.step;.power-cut torn|{write};.step;.power-cut zeros",
    "CONFIG SET appendonly yes|CONFIG SET appendonly no|CONFIG REWRITE|CONFIG SET appendonly yes;CONFIG REWRITE|\
     .conf appendonly yes|.conf appendonly no|MULTI;{write};CONFIG SET appendonly no;{write};EXEC",
    "DEBUG POPULATE 2 p|DEBUG RELOAD|DEBUG RELOAD NOSAVE",
    ".file cut {file} -3|.file delete {file}|.file zeros {file} 9|.file copy {file} {file}|\
     SAVE;.until reply;.file cut dump.rdb -12;DEBUG RELOAD NOSAVE",
];

/// Faults at the moment when a multi-part AOF changes its incr file, which chance alone would seldom hit.
const MULTI_PART: &str = "\
    {write};.until reply;INCRBY n 1;BGREWRITEAOF;.until fsync-directory;.kill;.boot;.until ready;\
        CONFIG SET appendfsync always;INCRBY n 2;{write};.until reply|\
    .child duration 2s;{write};INCRBY n 1;BGREWRITEAOF;.until fsync-directory;.disk fsync-errors yes;.until fork;\
        .disk fsync-errors no;CONFIG SET appendfsync always;INCRBY n 2;{write};.until reply|\
    .disk free 200;{write};{write};INCRBY n 1;RPUSH l0 {value} {value} {value} {value} {value} {value};\
        MSET s0 {value} s1 {value} s0 {value};.until io-error;BGREWRITEAOF;.until fork;.disk free all;.until reap|\
    .disk bandwidth 20mb;.memory dataset 9mb;BGREWRITEAOF;{write}";

/// How many moves a scenario draws from each of those lists.
const USUAL_MOVES: usize = 15;
const SECOND_THEME_MOVES: usize = 2;
const MULTI_PART_MOVES: usize = 2;

/// A long value is this many copies of a word of `WORD_BYTES`, so that its beginning is enough to know it by.
const COPIES_IN_LONG_VALUE: usize = 900;
const WORD_BYTES: usize = 5;

/// A word of a command as it was sent. Events show only the beginning of a long one.
pub fn whole_word(shown: &str) -> String {
    if shown.ends_with('…') { shown[..WORD_BYTES].repeat(COPIES_IN_LONG_VALUE) } else { shown.to_owned() }
}

/// The moves of one scenario.
pub struct Moves {
    /// Those that are still to be made.
    templates: Vec<&'static str>,
    has_rewritten_writes: bool,
    has_long_values: bool,
}

impl Moves {
    pub fn new(seed: u64, profile: Profile, dice: &mut Dice) -> Moves {
        let usual: Vec<&str> = USUAL.into_iter().flat_map(|(weight, choices)| [choices].repeat(weight)).collect();
        let second_theme = dice.pick(&THEMES);
        let mut lists: Vec<&str> = (0..USUAL_MOVES).map(|_| dice.pick(&usual)).collect();
        lists.extend(THEMES[seed as usize % THEMES.len()].split('|'));
        lists.extend([second_theme; SECOND_THEME_MOVES]);
        if profile == Profile::V7_0 {
            lists.extend([MULTI_PART; MULTI_PART_MOVES]);
        }
        Moves {
            templates: lists.into_iter().map(|choices| dice.one_of(choices)).collect(),
            has_rewritten_writes: dice.below(3) > 0,
            has_long_values: dice.below(8) == 0,
        }
    }

    pub fn has_rewritten_writes(&self) -> bool {
        self.has_rewritten_writes
    }

    pub fn are_all_made(&self) -> bool {
        self.templates.is_empty()
    }

    /// The lines of one of the moves that are left.
    pub fn next(&mut self, lab: &Lab, dice: &mut Dice) -> Vec<String> {
        let template = self.templates.swap_remove(dice.below(self.templates.len()));
        let lines = template.split(';').map(|line| self.fill(line, &lab.file_names(), dice));
        lines.map(|line| if line.starts_with('.') { line } else { format!(".send {line}") }).collect()
    }

    pub fn write(&self, dice: &mut Dice) -> String {
        let templates = if self.has_rewritten_writes && dice.below(3) == 0 { REWRITTEN_WRITES } else { WRITES };
        self.fill(dice.one_of(templates), &[], dice)
    }

    fn fill(&self, template: &str, files: &[String], dice: &mut Dice) -> String {
        let Some((before, rest)) = template.split_once('{') else { return template.to_owned() };
        let (blank, after) = rest.split_once('}').unwrap();
        let word = match blank {
            "write" => self.write(dice),
            "0" => dice.below(2).to_string(),
            "number" => (1 + dice.below(99)).to_string(),
            "member" => format!("m{}", dice.below(3)),
            "value" => self.value(dice),
            "key" => dice.one_of("s0|s1|n|l0|l1|e|h|z").to_owned(),
            "db" => dice.pick(&DATABASES).to_string(),
            "ms" => dice.one_of("3|40|700|5000|9000000").to_owned(),
            "file" if files.is_empty() => "none".to_owned(),
            "file" => files[dice.below(files.len())].clone(),
            _ => panic!("{template}"),
        };
        format!("{before}{word}{}", self.fill(after, files, dice))
    }

    fn value(&self, dice: &mut Dice) -> String {
        let word = format!("v{:04}", dice.below(10_000));
        if self.has_long_values && dice.below(10) == 0 { word.repeat(COPIES_IN_LONG_VALUE) } else { word }
    }
}
