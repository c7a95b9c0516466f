//! One lab as the page holds it: a small `Copy` handle through which panels read it and the user drives it.
//!
//! The lab is too large to be a signal that is compared or cloned. It sits in a [`Player`], and triggers tell the
//! panels when to read it again. Each panel keeps what it needs in a memo, and so is redrawn only if that differs.

use leptos::prelude::*;

use super::{
    player::{Player, Redraw},
    words,
};
use crate::panic;
use durascope::{
    Lab, Position,
    internal::{
        Key, Line, Micros, PageNumber, Script, show_duration,
        text::{self, Entry, Hint},
    },
};

/// How many notes are kept besides the newest.
const MAX_NOTES: usize = 50;
/// A note quotes only the start of a long line.
const MAX_NOTE_CHARS: usize = 400;
/// Long enough for a quick command to be answered in the frame in which it is typed, if nothing is rested on.
const FIRST_TURN_MS: f64 = 1.0;

/// What the right column shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tab {
    /// The bytes of the file with this name.
    File(String),
    /// The snapshot that a save at this very step would write.
    SavedNow,
    Keys,
    Log,
}

/// What is highlighted in every panel.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// The number of a write.
    pub write: Option<u64>,
    pub key: Option<Key>,
    pub page: Option<PageNumber>,
}

/// Something the page itself says in the console. It is no part of the lab's history.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    /// One more than that of the note before it.
    pub id: u64,
    /// How many exchanges came before it.
    pub after: u64,
    /// How many comments did.
    pub comments_before: usize,
    /// The line that it answers, or nothing.
    pub input: String,
    pub remark: Remark,
}

/// What a [`Note`] says.
#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    /// A line could not be read or run.
    Error(durascope::Error),
    /// A line is probably not what was meant.
    Hint(Hint),
    /// What the lab has to say about a line that it ran.
    Lab(durascope::Note),
    /// The list of dot lines.
    Help,
    /// A `.wait` has ended. The line itself says all that there is to say.
    Waited,
    /// How far a step moved the clock.
    ClockJump(Micros),
}

/// Something to do with the lab later.
type Errand = Box<dyn FnOnce(&Lab) + Send + Sync>;

/// A lab on screen, and all that its panels share.
#[derive(Clone, Copy)]
pub struct Session {
    pub(super) player: StoredValue<Player>,
    /// Fires when anything but the clock has changed.
    pub(super) moved: Trigger,
    /// Fires when only the clock has.
    pub(super) ticked: Trigger,
    /// Fires for the console alone, a turn ahead of `moved`, when lines have been submitted.
    pub(super) answered: Trigger,
    /// How many labs have taken the place of the first.
    pub(super) replaced: RwSignal<u64>,
    /// False while paused.
    pub playing: RwSignal<bool>,
    /// Simulated seconds to a real one.
    pub speed: RwSignal<f64>,
    /// Whether the console's input has the focus, and so a phone's keyboard is up.
    pub(super) is_typing: RwSignal<bool>,
    /// Lines that the console offers to run.
    pub suggestions: RwSignal<Vec<String>>,
    /// How many exchanges set the scene. The console leaves out their dot lines, which would give a puzzle away.
    pub backstage: RwSignal<u64>,
    /// Whether it leaves out their commands too.
    pub hides_backstage_commands: RwSignal<bool>,
    /// Whether to keep quiet about what is wrong with the machine, as the learner has to diagnose that.
    pub hides_conditions: RwSignal<bool>,
    pub tab: RwSignal<Tab>,
    pub selection: RwSignal<Selection>,
    /// Trails that had ended by this position only set the scene, and are not shown.
    pub(super) scene_set_at: RwSignal<Position>,
    /// What is to be done as soon as the typed lines have run.
    errands: StoredValue<Vec<Errand>>,
    /// Oldest first.
    pub(super) notes: RwSignal<Vec<Note>>,
}

impl Session {
    /// A session that plays at normal speed, with nothing selected.
    pub fn new(lab: Lab) -> Session {
        Session {
            player: StoredValue::new(Player::new(lab)),
            moved: Trigger::new(),
            ticked: Trigger::new(),
            answered: Trigger::new(),
            replaced: RwSignal::new(0),
            playing: RwSignal::new(true),
            speed: RwSignal::new(1.0),
            is_typing: RwSignal::new(false),
            suggestions: RwSignal::default(),
            backstage: RwSignal::default(),
            hides_backstage_commands: RwSignal::new(false),
            hides_conditions: RwSignal::new(false),
            tab: RwSignal::new(Tab::SavedNow),
            selection: RwSignal::default(),
            scene_set_at: RwSignal::default(),
            errands: StoredValue::default(),
            notes: RwSignal::default(),
        }
    }

    /// Reads the lab, and again whenever it moves.
    pub fn with<T>(self, read: impl FnOnce(&Lab) -> T) -> T {
        self.moved.track();
        self.peek(read)
    }

    /// Reads the lab, and again whenever it or only its clock moves.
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

    /// A part of the lab that the console shows. It follows a typed line a turn sooner than a [`Session::memo`].
    pub(super) fn console_memo<T: PartialEq + Send + Sync + 'static>(
        self,
        read: impl Fn(&Lab) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        self.memo(move |lab| {
            self.answered.track();
            read(lab)
        })
    }

    /// Shows another lab, and forgets what was selected in this one and said about it.
    pub fn replace(self, lab: Lab) {
        self.scene_set_at.set(lab.position());
        self.switch_to(lab);
    }

    /// Shows another branch of the same lab's history. Unlike [`Session::replace`], it keeps the trails in sight.
    pub fn switch_to(self, lab: Lab) {
        self.player.set_value(Player::new(lab));
        self.replaced.update(|count| *count += 1);
        self.selection.set(Selection::default());
        self.errands.set_value(Vec::new());
        self.notes.set(Vec::new());
        self.moved.notify();
    }

    /// Shows a lab that has been replayed to some step. If it is paused, the user may look around, and a command sets
    /// it going.
    pub(super) fn show_paused(self, paused: bool) {
        self.player.write_value().resumes = paused;
        self.playing.set(!paused);
        if paused {
            self.show_all_trails();
        }
        self.show_move(Redraw::Always);
    }

    /// Someone who looks into a lab's past wants to read all of it.
    fn show_all_trails(self) {
        self.scene_set_at.set(Position::default());
    }

    /// Finishes what is playing at once, and then reads the lab. A lab that is paused is read as it is.
    pub(super) fn when_finished(self, read: impl FnOnce(&Lab) + Send + Sync + 'static) {
        self.errands.write_value().push(Box::new(read));
        if self.playing.get_untracked() {
            self.player.write_value().finish();
        }
        self.advance(FIRST_TURN_MS);
    }

    fn run_errands(self) {
        let is_running_lines = self.playing.get_untracked() && !self.player.read_value().script.is_done();
        if !is_running_lines {
            let errands = std::mem::take(&mut *self.errands.write_value());
            for errand in errands {
                self.peek(errand);
            }
        }
    }

    /// Whether lines are still waiting or running. Tracked.
    pub fn is_busy(self) -> bool {
        self.moved.track();
        !self.player.read_value().script.is_done()
    }

    /// Whether a turn could change anything: the lab is playing, or has work left that a pause does not stop. Tracked.
    pub(super) fn needs_turns(self) -> bool {
        self.track_everything();
        self.playing.get() || self.player.read_value().has_work_while_paused()
    }

    /// How many lines have not begun. Tracked.
    pub(super) fn backlog(self) -> usize {
        self.moved.track();
        self.player.read_value().script.backlog()
    }

    /// Types lines into the console. If one of them cannot be read, none runs.
    pub fn submit(self, text: &str) {
        let entries: Vec<Entry> = text::read(text).collect();
        let is_single = entries.len() == 1 && entries[0].number == 1;
        let mut script = Script::default();
        let mut sources = Vec::new();
        for Entry { number, source, hint, line } in entries {
            let number = if is_single { None } else { Some(number) };
            if let Some(hint) = hint {
                self.note("", Remark::Hint(hint));
            }
            match line {
                Ok(Line::Help) => self.note(&source, Remark::Help),
                // With the clock stopped, a command would keep whatever follows it waiting for ever.
                Ok(Line::Act(_) | Line::Comment(_)) if is_single && !self.playing.get_untracked() => {
                    self.act(&source);
                    return;
                }
                Ok(line) => script.push(number, line),
                Err(cause) => {
                    self.note(&source, Remark::Error(cause.at(number)));
                    return;
                }
            }
            sources.push(source);
        }
        for source in &sources {
            panic::remember_line(source);
        }
        self.start(script);
    }

    fn start(self, script: Script) {
        let should_resume = self.player.write_value().enqueue(script, self.playing.get_untracked());
        if should_resume {
            self.playing.set(true);
        }
        self.play(FIRST_TURN_MS);
        // The reply has the frame to itself. The other panels follow at the next turn.
        self.answered.notify();
    }

    /// Does one dot line at this very step, ahead of anything that is waiting.
    pub fn act(self, line: &str) {
        panic::remember_line(line);
        let result = self.player.write_value().act(line);
        if let Err(error) = result {
            self.note(line, Remark::Error(error));
        }
        self.show_move(Redraw::Always);
    }

    /// Says something at the end of the console, in answer to `input` unless that is empty.
    pub(super) fn note(self, input: &str, remark: Remark) {
        self.note_after(self.peek(Lab::exchange_count), input, remark);
    }

    fn note_after(self, after: u64, input: &str, remark: Remark) {
        let comments_before = self.comments_told();
        self.notes.update(|notes| {
            let id = notes.last().map_or(0, |last| last.id + 1);
            let excess = notes.len().saturating_sub(MAX_NOTES);
            notes.drain(..excess);
            notes.push(Note { id, after, comments_before, input: words::shorten(input, MAX_NOTE_CHARS), remark });
        });
    }

    /// Moves the lab without telling the panels.
    fn play(self, elapsed_ms: f64) {
        let speed = self.playing.get_untracked().then(|| self.speed.get_untracked());
        self.player.write_value().advance(elapsed_ms, speed);
    }

    /// Lets `elapsed_ms` of the user's time pass.
    pub(super) fn advance(self, elapsed_ms: f64) {
        self.play(elapsed_ms);
        self.show_move(Redraw::IfMoved);
        self.run_errands();
    }

    /// Pauses, or plays on. A pause that the user asked for is not ended by typing a command.
    pub(super) fn toggle_playing(self) {
        self.player.write_value().resumes = false;
        self.playing.update(|playing| *playing = !*playing);
    }

    /// Pauses, and goes on to the next event.
    pub fn step(self) {
        self.playing.set(false);
        self.player.write_value().step();
        self.show_move(Redraw::Always);
    }

    /// Pauses, and goes to another position in the history. Notes on what comes after it are dropped.
    pub fn seek(self, target: Position) {
        self.playing.set(false);
        self.player.write_value().seek(target);
        if target < self.scene_set_at.get_untracked() {
            self.show_all_trails();
        }
        self.show_move(Redraw::Always);
        let exchange_count = self.peek(Lab::exchange_count);
        self.notes.update(|notes| notes.retain(|note| note.after <= exchange_count));
    }

    /// Goes back to the last step before this one that reported something.
    pub fn step_back(self) {
        if let Some(position) = self.peek(previous_step) {
            self.seek(position);
        }
    }

    /// Drops the lines that are waiting, and stops a long seek where it is.
    pub fn cancel(self) {
        self.player.write_value().cancel();
        self.moved.notify();
    }

    /// Passes the player's news on to the console and the panels.
    pub(super) fn show_move(self, redraw: Redraw) {
        let news = self.player.write_value().take_news(redraw);
        let lab_notes = self.player.write_value().lab.take_notes();
        for note in lab_notes {
            self.note_after(note.exchanges_before(), "", Remark::Lab(note));
        }
        for error in news.errors {
            self.note("", Remark::Error(error));
        }
        if let Some(jump) = news.clock_jump {
            self.note("", Remark::ClockJump(jump.length));
        }
        // Lines that are still waiting may free memory, so they get their turn first.
        if news.should_pause || (news.is_full && self.player.read_value().script.is_done()) {
            self.playing.set(false);
        }
        for wait in news.waits {
            let line = format!(".wait {}", show_duration(wait.length));
            self.note_after(wait.after, &line, Remark::Waited);
        }
        if let Some(write) = news.write {
            // A page copy is worth pointing out, and what was selected before should not stay in the light.
            let has_selection = *self.selection.read_untracked() != Selection::default();
            if write.copied_page || has_selection {
                self.select_write(write.number);
            }
        }
        if news.moved {
            self.moved.notify();
        } else if news.ticked {
            self.ticked.notify();
        }
    }

    /// Highlights a write, its key, and the copied page that has most to do with it.
    pub fn select_write(self, write: u64) {
        let selection = self.peek(|lab| {
            let key = key_of(lab, write);
            let page = copied_page_of(lab, write);
            Selection { write: Some(write), key, page }
        });
        self.selection.set(selection);
    }

    /// Highlights a key and its last write. The selected page stays selected if it holds some of the key.
    pub fn select_key(self, key: Key) {
        let write = self.peek(|lab| lab.last_write_of(&key));
        let selected_page = self.selection.read_untracked().page;
        let page = selected_page.filter(|page| self.peek(|lab| lab.pages_of(&key).contains(page)));
        self.selection.set(Selection { write, key: Some(key), page });
    }

    /// Highlights a page and, if a write made the kernel copy it, that write and its key.
    pub fn select_page(self, page: PageNumber) {
        let selection = self.peek(|lab| {
            // A page that was copied along with a huge one has nothing of that write's.
            let is_touched = |&write: &u64| lab.touch(write).is_some_and(|touch| touch.bytes.contains_key(&page));
            let write = lab.copier_of(page).filter(is_touched);
            let key = write.and_then(|write| key_of(lab, write));
            Selection { write, key, page: Some(page) }
        });
        self.selection.set(selection);
    }
}

/// The position after the latest event that is not of the current step.
fn previous_step(lab: &Lab) -> Option<Position> {
    let mut positions = lab.moments_since(0).map(|moment| moment.position);
    positions.rfind(|position| !position.is_same_step_as(lab.position()))
}

/// The first key that a write changed, if the write is still remembered.
fn key_of(lab: &Lab, write: u64) -> Option<Key> {
    lab.write(write)?.key.clone()
}

/// The page on which a write is best seen, if that has been copied.
fn copied_page_of(lab: &Lab, write: u64) -> Option<PageNumber> {
    let touch = lab.touch(write).filter(|touch| !touch.is_before_fork)?;
    touch.main_page.filter(|&page| lab.page(page).is_some_and(|page| page.is_copied()))
}
