//! One lab as the page holds it: a small `Copy` handle through which panels read it and the user drives it.

use leptos::prelude::*;

use super::{player::Player, words};
use crate::{panic, reactive::Memo};
use durascope::{
    Event, Lab, Position,
    internal::{
        Key, Line, Micros, PageNumber, Script, show_duration,
        text::{self, Hint},
    },
};

const MAX_NOTES: usize = 50;

/// What the right column shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tab {
    File(String),
    SavedNow,
    Keys,
    Log,
}

/// What is highlighted in every panel.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub write: Option<u64>,
    pub key: Option<Key>,
    pub page: Option<PageNumber>,
}

/// Something the page itself says in the console. It is no part of the lab's history.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub id: u64,
    /// How many exchanges came before it.
    pub after: u64,
    pub input: String,
    pub remark: Remark,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    Error(durascope::Error),
    Hint(Hint),
    Help,
    Waited,
    /// How far a step moved the clock.
    ClockJump(Micros),
}

#[derive(Clone, Copy)]
pub struct Session {
    pub(super) player: StoredValue<Player>,
    /// Fires when anything but the clock has changed.
    pub(super) moved: Trigger,
    pub(super) ticked: Trigger,
    /// Fires for the console alone, a turn ahead of `moved`, when lines have been submitted.
    pub(super) answered: Trigger,
    /// How many labs have taken the place of the first.
    pub(super) replaced: RwSignal<u64>,
    pub playing: RwSignal<bool>,
    pub speed: RwSignal<f64>,
    pub suggestions: RwSignal<Vec<String>>,
    /// How many exchanges set the scene. The console leaves out their dot lines, which would give a puzzle away.
    pub backstage: RwSignal<u64>,
    pub tab: RwSignal<Tab>,
    pub selection: RwSignal<Selection>,
    pub(super) narrated: RwSignal<Option<Event>>,
    pub(super) notes: RwSignal<Vec<Note>>,
}

impl Session {
    pub fn new(lab: Lab) -> Session {
        Session {
            player: StoredValue::new(Player::new(lab)),
            moved: Trigger::new(),
            ticked: Trigger::new(),
            answered: Trigger::new(),
            replaced: RwSignal::new(0),
            playing: RwSignal::new(true),
            speed: RwSignal::new(1.0),
            suggestions: RwSignal::default(),
            backstage: RwSignal::default(),
            tab: RwSignal::new(Tab::SavedNow),
            selection: RwSignal::default(),
            narrated: RwSignal::default(),
            notes: RwSignal::default(),
        }
    }

    /// Reads the lab, and again whenever it moves.
    pub fn with<T>(self, read: impl FnOnce(&Lab) -> T) -> T {
        self.moved.track();
        self.peek(read)
    }

    /// The same, and again whenever its clock does.
    pub fn with_clock<T>(self, read: impl FnOnce(&Lab) -> T) -> T {
        self.ticked.track();
        self.with(read)
    }

    /// Reads the lab once.
    pub fn peek<T>(self, read: impl FnOnce(&Lab) -> T) -> T {
        read(&self.player.read_value().lab)
    }

    /// A part of the lab, which notifies only when it differs.
    pub fn memo<T: PartialEq + Send + Sync + 'static>(
        self,
        read: impl Fn(&Lab) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| self.with(&read))
    }

    /// The same for a part that the console shows.
    pub(super) fn console_memo<T: PartialEq + Send + Sync + 'static>(
        self,
        read: impl Fn(&Lab) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        self.memo(move |lab| (self.answered.track(), read(lab)).1)
    }

    pub fn replace(self, lab: Lab) {
        self.player.set_value(Player::new(lab));
        self.replaced.update(|count| *count += 1);
        self.selection.set(Selection::default());
        self.narrated.set(None);
        self.notes.set(Vec::new());
        self.moved.notify();
    }

    /// For a lab that has been replayed to some step: the user may look around, and a command sets it going.
    pub(super) fn show_paused(self, paused: bool) {
        self.player.write_value().resumes = paused;
        self.playing.set(!paused);
        self.show_move(true);
    }

    /// Whether lines are still waiting or running.
    pub fn is_busy(self) -> bool {
        self.moved.track();
        !self.player.read_value().script.is_done()
    }

    /// Types lines into the console. If one of them cannot be read, none runs.
    pub fn submit(self, text: &str) {
        let lines = text::lines(text);
        let mut script = Script::default();
        for &(number, typed) in &lines {
            let number = (lines.len() > 1).then_some(number);
            text::hint(typed).into_iter().for_each(|hint| self.note("", Remark::Hint(hint)));
            match Line::parse(typed) {
                Ok(Some(Line::Help)) => self.note(typed, Remark::Help),
                // With the clock stopped, a command would keep whatever follows it waiting for ever.
                Ok(Some(Line::Act(_))) if number.is_none() && !self.playing.get_untracked() => return self.act(typed),
                Ok(line) => line.into_iter().for_each(|line| script.push(number, line)),
                Err(cause) => return self.note(typed, Remark::Error(cause.at(number))),
            }
        }
        lines.iter().for_each(|(_, typed)| panic::remember_line(typed));
        if self.player.write_value().enqueue(script) {
            self.playing.set(true);
        }
        // Long enough for a quick command to be answered in this very frame, if nothing is dwelt on.
        self.play(1.0);
        // The reply then has the frame to itself. The other panels follow at the next turn.
        self.answered.notify();
    }

    /// Does one dot line at this very step, ahead of anything that is waiting.
    pub fn act(self, line: &str) {
        panic::remember_line(line);
        let result = self.player.write_value().act(line);
        result.unwrap_or_else(|error| self.note(line, Remark::Error(error)));
        self.show_move(true);
    }

    pub(super) fn note(self, input: &str, remark: Remark) {
        self.note_after(self.peek(|lab| lab.world.console.exchanges.total), input, remark);
    }

    fn note_after(self, after: u64, input: &str, remark: Remark) {
        self.notes.update(|notes| {
            let id = notes.last().map_or(0, |last| last.id + 1);
            notes.drain(..notes.len().saturating_sub(MAX_NOTES));
            notes.push(Note { id, after, input: words::shorten(input, 400), remark });
        });
    }

    fn play(self, elapsed_ms: f64) {
        let speed = self.playing.get_untracked().then(|| self.speed.get_untracked());
        self.player.write_value().advance(elapsed_ms, speed);
    }

    /// Lets `elapsed_ms` of the user's time pass.
    pub(super) fn advance(self, elapsed_ms: f64) {
        self.play(elapsed_ms);
        self.show_move(false);
    }

    pub fn step(self) {
        self.playing.set(false);
        self.player.write_value().step();
        self.show_move(true);
    }

    pub fn seek(self, target: Position) {
        self.playing.set(false);
        self.player.write_value().seek(target);
        self.show_move(true);
        let kept = self.peek(|lab| lab.world.console.exchanges.total);
        self.notes.update(|notes| notes.retain(|note| note.after <= kept));
    }

    pub fn step_back(self) {
        let earlier = self.peek(|lab| {
            let positions = lab.world.moments.iter().map(|moment| moment.position);
            let mut passed =
                positions.rev().skip_while(|&at| Position { settled: lab.position().settled, ..at } == lab.position());
            passed.next()
        });
        earlier.into_iter().for_each(|position| self.seek(position));
    }

    /// Drops the lines that are waiting, and stops a long seek where it is.
    pub fn cancel(self) {
        self.player.write_value().cancel();
        self.moved.notify();
    }

    /// `exact` narrates the very last event, as stepping needs, rather than the most interesting recent one.
    fn show_move(self, exact: bool) {
        let news = self.player.write_value().take_news(exact);
        news.errors.into_iter().for_each(|error| self.note("", Remark::Error(error)));
        if let Some(jump) = news.clock_jump {
            self.note("", Remark::ClockJump(jump.length));
        }
        // Lines that are still waiting may free memory, so they get their turn first.
        if news.is_full && self.player.read_value().script.is_done() {
            self.playing.set(false);
        }
        if let Some(event) = news.event {
            self.narrated.set(Some(event));
        }
        for (after, length) in news.waits {
            self.note_after(after, &format!(".wait {}", show_duration(length)), Remark::Waited);
        }
        // A page copy is worth pointing out, and an earlier write should not stay in the light.
        match news.write {
            Some((write, faulted)) if faulted || self.selection.read_untracked().write.is_some() => {
                self.select_write(write)
            }
            _ => {}
        }
        if news.moved {
            self.moved.notify();
        } else if news.ticked {
            self.ticked.notify();
        }
    }

    pub fn select_write(self, write: u64) {
        let selection = self.peek(|lab| {
            let server = &lab.world.master;
            let key = server.host.ledger.write(write).and_then(|write| write.key.clone());
            let own = key.as_ref().map(|key| lab.pages_of(key)).unwrap_or_default();
            // Best of all is a page of its key that it copied itself.
            let copied = server.copied_by.iter().filter(|(page, by)| **by == write || own.contains(page));
            let page = copied.max_by_key(|(page, by)| (**by == write, own.contains(page))).map(|(&page, _)| page);
            Selection { write: Some(write), page, key }
        });
        self.selection.set(selection);
    }

    pub fn select_key(self, key: Key) {
        let (write, page) = (self.peek(|lab| lab.last_write_of(&key)), self.selection.read_untracked().page);
        let page = page.filter(|page| self.peek(|lab| lab.pages_of(&key).contains(page)));
        self.selection.set(Selection { write, key: Some(key), page });
    }

    pub fn select_page(self, page: PageNumber) {
        let write = self.peek(|lab| lab.world.master.copied_by.get(&page).copied()).filter(|&write| write > 0);
        let key = self.peek(|lab| lab.world.master.host.ledger.write(write?)?.key.clone());
        self.selection.set(Selection { write, key, page: Some(page) });
    }
}
