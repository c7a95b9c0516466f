//! What each card of the rewrite says.

use super::{Holder, Lit, Log, Phase, Pipe, Rewrite};
use crate::{
    figure::{
        Color, Text,
        card::{Card, Frame},
        chip::Chips,
        write_path::{describe_progress, share_done},
    },
    lab::view::logs::LogView,
    view::{HandOff, Handshake},
    wording::{Words, markup::verbatim, names, say, units},
};

fn size_of(bytes: usize) -> String {
    units::bytes(bytes as u64)
}

/// The names of a log's files.
fn names_of(log: &LogView) -> String {
    let mut shown: Vec<String> = log.names.iter().map(|name| verbatim(names::short_file(name))).collect();
    if log.count > shown.len() {
        shown.push("…".to_owned());
    }
    shown.join(" + ")
}

impl Rewrite {
    /// That of a card on the way to the log in force.
    pub(super) fn frame(&self, lit: Lit) -> Frame {
        if self.lit == Some(lit) { Frame::Lit } else { Frame::Edged(Color::BorderStrong) }
    }

    /// That of a card on the way to the child's log.
    fn childs_frame(&self, lit: Lit) -> Frame {
        if self.lit == Some(lit) { Frame::Lit } else { Frame::Edged(Color::Child) }
    }

    fn has_manifest(&self) -> bool {
        self.hand_off == HandOff::Manifest
    }

    pub(super) fn aof_buf_card(&self, words: &Words) -> Card {
        let card = self.aof_buf.buffer_card(words);
        // What aof_buf is for is the write path's subject.
        let remarks = if self.aof_buf.is_at_rest() { Vec::new() } else { card.remarks };
        let frame = if card.frame == Frame::Plain { self.frame(Lit::Buffers) } else { card.frame };
        Card { remarks, bytes: String::new(), frame, ..card }
    }

    pub(super) fn buffer_card(&self, words: &Words) -> Card {
        let card = holder_card(words, "rewrite-buffer", &self.buffer);
        if !self.phase.is_under_way() {
            return Card { frame: Frame::Ghost, remarks: vec![say!(words, "rewrite-buffer.unused")], ..card };
        }
        let remark = match (&self.phase, &self.pipe) {
            (Phase::HandedOff { .. }, _) => Some(say!(words, "rewrite-buffer.handed-off")),
            (_, Some(Pipe { handshake: Handshake::Asked, .. })) => Some(say!(words, "rewrite-buffer.asked")),
            (_, Some(Pipe { handshake: Handshake::Agreed, .. })) => Some(say!(words, "rewrite-buffer.agreed")),
            (_, Some(pipe)) if pipe.in_pipe.size + pipe.in_child.size > 0 && self.buffer.size == 0 => {
                Some(say!(words, "rewrite-buffer.drained"))
            }
            _ if self.buffer.size == 0 && self.aof_buf.takes_writes() => Some(say!(words, "rewrite-buffer.waiting")),
            _ => None,
        };
        Card {
            remarks: remark.into_iter().collect(),
            bytes: self.buffer_tail.clone(),
            frame: self.childs_frame(Lit::Buffers),
            ..card
        }
    }

    /// The pipe, and then the child's own buffer.
    pub(super) fn pipe_cards(&self, words: &Words) -> Option<[Card; 2]> {
        let pipe = self.pipe.as_ref()?;
        Some([holder_card(words, "rewrite-pipe", &pipe.in_pipe), holder_card(words, "rewrite-child", &pipe.in_child)])
    }

    /// The lines of the manifest, without what each of them begins with.
    pub(super) fn manifest_lines(&self) -> Vec<String> {
        let lines = self.manifest.iter().flat_map(|text| text.lines());
        lines.map(|line| line.strip_prefix("file ").unwrap_or(line).replace(names::AOF_PREFIX, "")).collect()
    }

    /// The incr file that is being appended to.
    pub(super) fn incr_card(&self, words: &Words) -> Card {
        let Some(incr) = &self.incr else {
            return Card {
                frame: Frame::Ghost,
                ..Card::new("incr", Text::new(say!(words, "rewrite-no-incr")).muted())
            };
        };
        let name = &incr.view.names[0];
        let file = verbatim(names::short_file(name));
        let remark = match self.phase {
            Phase::Swapped { .. } => say!(words, "rewrite-incr.kept", file),
            _ if self.phase.is_under_way() => say!(words, "rewrite-incr.since", file, since = "fork"),
            _ => say!(words, "rewrite-incr.since", file, since = "base"),
        };
        Card {
            title: Text::new(say!(words, "rewrite-incr")).bold().may_be_cut(),
            detail: size_of(incr.view.size),
            remarks: vec![remark, file],
            chips: incr.chips.clone(),
            verdict: self.verdict,
            frame: self.frame(Lit::OpenLog),
            ..Card::of_file(name)
        }
    }

    /// The log that is in force.
    pub(super) fn current_card(&self, words: &Words) -> Card {
        let key = format!("log-{}", self.swaps);
        let Some(log) = &self.current else { return no_log_card(words, key) };
        let age = match self.phase {
            Phase::Swapped { .. } => "new",
            _ if self.phase.is_under_way() => "old",
            _ => "only",
        };
        let mut card = self.log_card(words, key, log, age);
        if let Phase::Swapped { old: Some(old), .. } = &self.phase {
            card.bar = Some((log.view.size as f64 / old.size.max(log.view.size).max(1) as f64, Color::Disk));
        }
        if self.has_manifest() {
            card.chips = Chips::NONE;
        } else {
            card.verdict = self.verdict;
            card.frame = self.frame(Lit::OpenLog);
        }
        if age == "new" && self.lit == Some(Lit::NewLog) {
            card.frame = Frame::Lit;
        }
        card
    }

    fn log_card(&self, words: &Words, key: String, log: &Log, age: &str) -> Card {
        let in_use = say!(words, "rewrite-log.in-use");
        let fullest = match age {
            _ if self.has_manifest() => format!("{}\n{in_use}", names_of(&log.view)),
            "new" => in_use.clone(),
            _ => say!(words, "rewrite-log.growing"),
        };
        Card {
            detail: size_of(log.view.size),
            remarks: vec![fullest, in_use],
            chips: log.chips.clone(),
            file: Some(log.view.names[0].clone()),
            names: log.view.names.join(", "),
            frame: Frame::Edged(Color::BorderStrong),
            ..Card::new(key, self.log_title(words, age).may_be_cut())
        }
    }

    fn log_title(&self, words: &Words, age: &str) -> Text {
        Text::new(say!(words, if self.has_manifest() { "rewrite-log.parts" } else { "rewrite-log" }, age))
    }

    /// The log that is not in force: the one to come, or the one that has been replaced.
    pub(super) fn other_card(&self, words: &Words) -> Card {
        let title = self.log_title(words, "new");
        let key = format!("log-{}", self.swaps + 1);
        let ghost = |remark: String| Card {
            frame: Frame::Ghost,
            remarks: vec![remark],
            ..Card::new(key.clone(), title.clone().muted())
        };
        let mut remarks = match &self.phase {
            Phase::Swapped { old: Some(old), .. } => return self.replaced_card(words, old),
            Phase::Swapped { old: None, .. } => return no_log_card(words, "no-log".to_owned()),
            Phase::Idle { keys } => return ghost(say!(words, "rewrite-new.would", keys)),
            Phase::Failed => return ghost(say!(words, "rewrite-new.failed")),
            Phase::Down | Phase::Scheduled | Phase::Forked => {
                return ghost(say!(words, "rewrite-new"));
            }
            Phase::Writing { progress, ballast } => describe_progress(words, *progress, *ballast),
            Phase::Written { progress } | Phase::HandedOff { progress, .. } => {
                describe_progress(words, *progress, None)
            }
        };
        remarks.insert(0, say!(words, "rewrite-new.as-forked", progress = remarks[0]));
        let share = match self.phase {
            Phase::Writing { progress, ballast } => share_done(progress, ballast),
            _ => 1.0,
        };
        let file = self.new.as_ref().map(|new| new.view.names[0].clone());
        Card {
            detail: self.new.as_ref().map(|new| size_of(new.view.size)).unwrap_or_default(),
            remarks,
            chips: self.new.as_ref().map_or(Chips::NONE, |new| new.chips.clone()),
            bar: Some((share, Color::Child)),
            names: file.clone().unwrap_or_default(),
            file,
            frame: self.childs_frame(Lit::NewLog),
            ..Card::new(key, title.color(Color::Child).may_be_cut())
        }
    }

    fn replaced_card(&self, words: &Words, old: &LogView) -> Card {
        let longer = self.current.as_ref().map_or(0, |log| log.view.size).max(old.size).max(1);
        let gone = say!(words, "rewrite-log.gone");
        let with_names = self.has_manifest().then(|| format!("{}\n{gone}", names_of(old)));
        Card {
            detail: size_of(old.size),
            remarks: with_names.into_iter().chain([gone]).collect(),
            bar: Some((old.size as f64 / longer as f64, Color::Muted)),
            frame: Frame::Ghost,
            ..Card::new(format!("log-{}", self.swaps - 1), self.log_title(words, "old").muted().struck())
        }
    }
}

fn no_log_card(words: &Words, key: String) -> Card {
    Card { frame: Frame::Ghost, ..Card::new(key, Text::new(say!(words, "rewrite-no-log")).muted()) }
}

fn holder_card(words: &Words, key: &str, holder: &Holder) -> Card {
    Card {
        detail: if holder.size == 0 { say!(words, "buffer-empty") } else { size_of(holder.size) },
        chips: holder.chips.clone(),
        frame: Frame::Edged(Color::Child),
        ..Card::new(key, Text::new(say!(words, key)))
    }
}
