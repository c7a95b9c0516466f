//! Moves the lab at a pace that can be watched.
//!
//! The simulated clock follows the real one, but stands still on each step of a trail, and longest on a decisive
//! one. No turn takes longer than a slice, so the page never freezes. Nothing here is reactive: what happens
//! is gathered as [`News`], which the session takes and passes on to the panels.

mod hurry;
mod showing;

use std::mem;

pub use self::showing::Showing;
use super::{
    news::{EndedWait, News, UserWrite},
    pace::{MAX_TURN_MS, Rest, TYPING_TIME, Typing},
};
use crate::pacer::{Pacer, for_a_slice, real_ms};
use durascope::{
    Error, Lab, Position,
    internal::{
        Activity, Cause, ClockJump, Micros, Script,
        trail::{Pace, Trails},
    },
};

/// While only the clock moves, the page is redrawn this seldom, to spare the battery.
const CLOCK_REDRAW_MS: f64 = 65.0;
/// The panels are redrawn this seldom on the way to a seek's target, so most seeks draw them only once.
const SEEK_REDRAW_MS: f64 = 250.0;
/// More waiting lines than this count as long work.
const MAX_SHORT_BACKLOG: usize = 3;
const MICROS_PER_MS: f64 = 1000.0;

/// Enough of the lab and its script to tell whether the page has to be redrawn.
#[derive(Clone, Copy, Default)]
struct Progress {
    position: Position,
    work_done: u64,
    backlog: usize,
    is_script_done: bool,
}

impl Progress {
    fn differs_beyond_the_clock(self, other: Progress) -> bool {
        self.work_done != other.work_done
            || self.backlog != other.backlog
            || self.is_script_done != other.is_script_done
    }
}

/// A lab, the lines that it has yet to run, and the pace at which it does.
pub struct Player {
    pub lab: Lab,
    /// The typed lines that are running or waiting.
    pub script: Script,
    /// A seek that takes more than one slice: from where, and to where.
    pub seeking: Option<(Position, Position)>,
    /// The timeline as far as the lab ever got, while it is somewhere earlier.
    pub future: Option<Activity>,
    /// The trails as far as it ever got, likewise.
    future_trails: Option<Trails>,
    /// Paused by a seek rather than on purpose, so typing a command sets it going again.
    pub resumes: bool,
    /// Set while the lab's past is being played again.
    pub showing: Option<Showing>,
    /// The end of a seek is yet to be drawn.
    is_arriving: bool,
    /// The user has been told that the lab is full, and it has been ever since.
    has_told_full: bool,
    rest: Rest,
    typing: Typing,
    /// While the lab hurries on to its next decisive moment: the time at which it gives up.
    hurries_until: Option<Micros>,
    /// The simulated time at which the current `.wait` began.
    wait_began: Micros,
    news: News,
    /// What the page last drew.
    shown: Progress,
    /// When it drew that, or a seek began, in real time.
    shown_at_ms: f64,
}

impl Player {
    /// A player with no lines to run.
    pub fn new(lab: Lab) -> Player {
        Player {
            lab,
            script: Script::default(),
            seeking: None,
            future: None,
            future_trails: None,
            resumes: false,
            showing: None,
            is_arriving: false,
            has_told_full: false,
            rest: Rest::default(),
            typing: Typing::Paid,
            hurries_until: None,
            wait_began: 0,
            news: News::default(),
            shown: Progress::default(),
            shown_at_ms: 0.0,
        }
    }

    /// Adds lines after those that are waiting. If the lab is playing, it finishes those at once. Returns whether
    /// playing should resume.
    pub fn enqueue(&mut self, script: Script, is_playing: bool) -> bool {
        // Typing on must not cost the rest of a scenario that is being watched.
        if is_playing && let Some(showing) = self.showing {
            self.lab.seek(showing.end);
        }
        let is_overtaking = is_playing && (self.rest.is_resting() || !self.script.is_done());
        self.forget_pace();
        if is_overtaking {
            self.rest.finish_all_but(script.backlog());
            // A crash is meant for the very moment that is on screen.
            if script.is_about_to_send() {
                self.typing = Typing::Owed;
            }
        }
        if self.script.is_done() {
            // Progress is counted from these lines on.
            self.script = Script::default();
        }
        self.script.append(script);
        self.seeking = None;
        mem::take(&mut self.resumes)
    }

    /// Has the lines that are running or waiting finished at once.
    pub fn finish(&mut self) {
        self.rest.finish_all_but(0);
    }

    fn forget_pace(&mut self) {
        self.rest = Rest::default();
        self.showing = None;
        self.typing = Typing::Paid;
        self.hurries_until = None;
    }

    /// The trails to show. After a rewind they keep their later steps, so that those can be chosen too.
    pub fn trails(&self) -> Option<&Trails> {
        let is_rewound = self.lab.history().is_some_and(|history| self.lab.position() < history.frontier());
        // Whoever is watching is not to be told the end.
        if is_rewound && self.showing.is_none() {
            self.future_trails.as_ref().or(self.lab.trails())
        } else {
            self.lab.trails()
        }
    }

    /// Runs one line to its end, ahead of any that are waiting.
    pub fn act(&mut self, line: &str) -> Result<(), Error> {
        self.seeking = None;
        self.lab.run(line)?;
        self.showing = None;
        Ok(())
    }

    /// Drops the lines that are waiting, and stops a seek where it is.
    pub fn cancel(&mut self) {
        // A command cannot be stopped half-way, but it can be made never to have been sent.
        if self.script.awaits_server() && self.lab.bulk_progress().is_some() {
            self.lab.undo();
        }
        self.script = Script::default();
        self.seeking = None;
        self.forget_pace();
    }

    /// Begins to go to another position in the history. If one slice is not enough, [`Player::advance`] goes on.
    pub fn seek(&mut self, target: Position) {
        let Some(history) = self.lab.history() else { return };
        if self.lab.position() == history.frontier() {
            self.future = Some(self.lab.activity().clone());
            self.future_trails = self.lab.trails().cloned();
        }
        self.script = Script::default();
        self.forget_pace();
        self.resumes = true;

        self.lab.rewind_for(target);
        self.seeking = Some((self.lab.position(), target));
        self.is_arriving = true;
        self.shown_at_ms = real_ms();
        self.continue_seek();
    }

    fn continue_seek(&mut self) {
        let pacer = Pacer::new();
        while let Some((_, target)) = self.seeking
            && !pacer.is_due()
        {
            let has_arrived = self.lab.step_towards(target);
            if has_arrived {
                self.seeking = None;
            }
        }
    }

    /// Goes on to the next event, as the Step button does.
    pub fn step(&mut self) {
        self.seeking = None;
        self.resumes = false;
        self.forget_pace();
        let seen = self.lab.moment_count();
        if self.script.is_done() {
            // Each press of the button deserves an answer.
            self.has_told_full = false;
            self.step_without_script();
        } else {
            for_a_slice(|| {
                self.step_script();
                !self.script.is_done() && self.lab.moment_count() == seen
            });
        }
        self.read_step(seen);
    }

    fn step_without_script(&mut self) {
        let has_room = self.check_room();
        if !has_room {
            return;
        }
        let before = self.time();
        self.lab.step_to_next_event();
        self.news.clock_jump = ClockJump::between(before, self.time(), None);
    }

    /// Returns whether there is memory for another step. If not, the user is told, once, and the lab pauses.
    fn check_room(&mut self) -> bool {
        let Err(cause) = self.lab.check_memory() else {
            if !self.lab.is_full() {
                self.has_told_full = false;
            }
            return true;
        };
        if !self.has_told_full {
            self.news.errors.push(cause.at(None));
        }
        self.pause_as_full();
        false
    }

    /// A command sets the lab going again, since it may free memory.
    fn pause_as_full(&mut self) {
        self.has_told_full = true;
        self.news.is_full = true;
        self.resumes = true;
    }

    /// Takes one step of the typed lines, and notes what the console has to say of it.
    fn step_script(&mut self) {
        let was_waiting = self.script.is_waiting_for_time();
        if !was_waiting {
            self.wait_began = self.time();
        }
        if let Err(error) = self.lab.step_script(&mut self.script) {
            self.report(error);
        }
        if let Some(jump) = self.script.clock_jump.take() {
            self.news.clock_jump = Some(jump);
        }
        // The console reads replies from the lab's own record.
        self.script.replies.clear();
        if was_waiting && !self.script.is_waiting_for_time() {
            let wait = EndedWait { after: self.lab.exchange_count(), length: self.time() - self.wait_began };
            self.news.waits.push(wait);
        }
    }

    fn report(&mut self, error: Error) {
        match error.cause() {
            // The console already shows that the user's own kill cut the command short.
            Cause::NoReply { log } if log.is_empty() => {}
            Cause::MemoryFull { .. } => {
                self.news.errors.push(error);
                self.pause_as_full();
            }
            _ => self.news.errors.push(error),
        }
    }

    /// Takes one turn, for `elapsed_ms` of real time. `speed` is `None` while paused.
    pub fn advance(&mut self, elapsed_ms: f64, speed: Option<f64>) {
        if self.seeking.is_some() {
            self.continue_seek();
        } else if let Some(speed) = speed {
            self.hurries_until = None;
            self.play(elapsed_ms.min(MAX_TURN_MS), speed);
        } else if self.hurries_until.is_some() {
            self.hurry();
        } else {
            self.send_while_paused();
        }
    }

    /// Whether a turn would do anything, or have anything to show, although the lab is paused.
    pub fn has_work_while_paused(&self) -> bool {
        let has_line_to_send = !self.script.is_done() && !self.script.awaits_server();
        let is_moving = self.seeking.is_some() || self.hurries_until.is_some() || has_line_to_send;
        let now = self.progress();
        is_moving || self.is_arriving || now.differs_beyond_the_clock(self.shown) || now.position != self.shown.position
    }

    /// A command is still sent, and then waits for the user to step.
    fn send_while_paused(&mut self) {
        for_a_slice(|| {
            if self.script.is_done() || self.script.awaits_server() {
                return false;
            }
            self.step_script();
            true
        });
    }

    fn play(&mut self, elapsed_ms: f64, speed: f64) {
        let limit = self.time() + (elapsed_ms * speed * self.showing_haste() * MICROS_PER_MS) as Micros;
        self.rest.begin_turn(elapsed_ms, speed, self.script.backlog());
        for_a_slice(|| !self.rest.is_resting() && self.play_step(limit, speed));
        self.rest.end_turn();
    }

    /// Takes one step, and rests for as long as it takes to read. Returns `false` if none is due by `limit`.
    fn play_step(&mut self, limit: Micros, speed: f64) -> bool {
        if let Some(showing) = self.showing {
            return self.show_step(showing, limit, speed);
        }
        let seen = self.lab.moment_count();
        let is_finishing = self.rest.is_finishing(&self.script);
        let is_skipping = is_finishing || self.script.is_waiting_for_time();
        // Time that a command spends blocked passes at the same speed as any other.
        let is_blocked = self.script.awaits_server() && self.lab.next_step_at().is_some_and(|next| next > limit);

        let has_stepped = if self.typing != Typing::Paid && self.script.is_about_to_send() {
            self.pass_typing_time();
            true
        } else if is_blocked && !is_finishing {
            // A blocked command takes no step before `limit`, so it needs no memory.
            self.lab.step_within(limit)
        } else if !self.script.is_done() {
            self.step_script();
            true
        } else {
            let has_room = self.check_room();
            if has_room { self.lab.step_within(limit) } else { false }
        };

        if let Some(pace) = self.read_step(seen)
            && !is_skipping
        {
            self.rest.begin(pace, speed);
        }
        has_stepped
    }

    /// Takes one step of the time that the user spent on typing the next command.
    fn pass_typing_time(&mut self) {
        let end = if let Typing::PassingUntil(end) = self.typing { end } else { self.time() + TYPING_TIME };
        // A lab that is full must still take the command, which may free memory.
        let has_stepped = self.lab.check_memory().is_ok() && self.lab.step_within(end);
        self.typing = if has_stepped { Typing::PassingUntil(end) } else { Typing::Paid };
    }

    /// The pace of the trail's step that came with the events after the first `seen`, if one did.
    fn read_step(&mut self, seen: u64) -> Option<Pace> {
        let step = self.lab.step_just_taken().filter(|_| self.lab.moment_count() > seen)?;
        if let Some(write) = UserWrite::of(&step.event) {
            self.news.write = Some(write);
        }
        Some(step.pace)
    }

    /// Hands over what has happened since the last call. During a seek most of it is held back.
    pub fn take_news(&mut self, redraw: Redraw) -> News {
        let since_shown_ms = real_ms() - self.shown_at_ms;
        if self.seeking.is_some() && since_shown_ms < SEEK_REDRAW_MS {
            return News { ticked: true, ..News::default() };
        }

        let now = self.progress();
        let moved = redraw == Redraw::Always || now.differs_beyond_the_clock(self.shown) || self.is_arriving;
        let ticked = now.position != self.shown.position && since_shown_ms >= CLOCK_REDRAW_MS;
        self.is_arriving = self.seeking.is_some();
        if ticked || moved {
            self.shown = now;
            self.shown_at_ms = real_ms();
        }
        News { moved, ticked, ..mem::take(&mut self.news) }
    }

    /// Whether `.workload` is sending commands.
    pub fn has_workload(&self) -> bool {
        self.lab.conditions().workload_rate.is_some()
    }

    /// Whether so many lines are waiting that running them takes more than a moment.
    pub fn has_long_backlog(&self) -> bool {
        self.script.backlog() > MAX_SHORT_BACKLOG
    }

    /// How far work that takes more than a moment has got, from 0 to 1. `None` if there is none.
    pub fn long_work_progress(&self) -> Option<f64> {
        if let Some((from, to)) = self.seeking {
            let covered = self.time() - from.time();
            let distance = (to.time() - from.time()).max(1);
            Some(covered as f64 / distance as f64)
        } else if self.script.is_waiting_for_time() || self.has_long_backlog() {
            Some(self.script.progress(&self.lab))
        } else {
            // A main thread that is stuck while no line waits for it has no progress, and nothing to cancel.
            self.lab.bulk_progress().filter(|&share| share > 0.0 || !self.script.is_done())
        }
    }

    fn progress(&self) -> Progress {
        Progress {
            position: self.lab.position(),
            work_done: self.lab.work_done(),
            backlog: self.script.backlog(),
            is_script_done: self.script.is_done(),
        }
    }

    fn time(&self) -> Micros {
        self.lab.position().time()
    }
}

/// Whether the panels are to read the lab again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Redraw {
    /// The user has done something to it.
    Always,
    IfMoved,
}
