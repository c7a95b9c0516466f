//! Moves the lab at a pace that can be watched.
//!
//! The simulated clock follows the real one, but stands still for a moment on each step worth reading: the player
//! *dwells* on it. No turn takes longer than a slice, so the page never freezes. Nothing here is reactive: what happens
//! is gathered as [`News`], which the session takes and passes on to the panels.

use std::mem;

use super::{
    narration::{Narrate, Narration, last_event},
    news::{EndedWait, News, UserWrite},
};
use crate::pacer::{Pacer, for_a_slice, real_ms};
use durascope::{
    Error, EventData, Lab, Position,
    internal::{Activity, Cause, ClockJump, Micros, Script, Weight},
};

/// The most real time that one turn counts, so that a tab that was in the background does not make up for lost time.
const MAX_TURN_MS: f64 = 100.0;
/// From this speed up nothing is dwelt on.
const BLUR_SPEED: f64 = 10.0;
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
    /// Paused by a seek rather than on purpose, so typing a command sets it going again.
    pub resumes: bool,
    /// The end of a seek is yet to be drawn.
    is_arriving: bool,
    /// The user has been told that the lab is full, and it has been ever since.
    has_told_full: bool,
    /// How much longer the lab stands still, in real time at normal speed.
    dwell_ms: f64,
    /// The simulated time at which the current `.wait` began.
    wait_began: Micros,
    news: News,
    /// What the page last drew.
    shown: Progress,
    /// When it drew that, or a seek began, in real time.
    shown_at_ms: f64,
    narration: Narration,
}

impl Player {
    /// A player with no lines to run.
    pub fn new(lab: Lab) -> Player {
        Player {
            lab,
            script: Script::default(),
            seeking: None,
            future: None,
            resumes: false,
            is_arriving: false,
            has_told_full: false,
            dwell_ms: 0.0,
            wait_began: 0,
            news: News::default(),
            shown: Progress::default(),
            shown_at_ms: 0.0,
            narration: Narration::expired(),
        }
    }

    /// Adds lines after those that are waiting. Returns whether playing should resume.
    pub fn enqueue(&mut self, script: Script) -> bool {
        if self.script.is_done() {
            // Progress is counted from these lines on, and they need not wait for an earlier step to be read.
            self.script = Script::default();
            self.dwell_ms = 0.0;
        }
        self.script.append(script);
        self.seeking = None;
        mem::take(&mut self.resumes)
    }

    /// Runs one line to its end, ahead of any that are waiting.
    pub fn act(&mut self, line: &str) -> Result<(), Error> {
        self.seeking = None;
        self.lab.run(line)?;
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
    }

    /// Begins to go to another position in the history. If one slice is not enough, [`Player::advance`] goes on.
    pub fn seek(&mut self, target: Position) {
        let Some(history) = self.lab.history() else { return };
        if self.lab.position() == history.frontier() {
            self.future = Some(self.lab.activity().clone());
        }
        self.script = Script::default();
        self.dwell_ms = 0.0;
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
        self.news.event = last_event(&self.lab);
    }

    /// Goes on to the next event, as the Step button does.
    pub fn step(&mut self) {
        self.seeking = None;
        self.resumes = false;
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
        self.read_events(seen, Audience::Watching);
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
            self.play(elapsed_ms.min(MAX_TURN_MS), speed);
        } else {
            self.send_while_paused();
        }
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
        let limit = self.time() + (elapsed_ms * speed * MICROS_PER_MS) as Micros;

        // The more lines are waiting, the faster a dwell is over. In a hurry it may go below zero, which pays for the
        // next few dwells within this turn.
        let hurry = speed * (1.0 + self.script.backlog() as f64).powi(2);
        let max_credit_ms = MAX_TURN_MS * (hurry - 1.0).max(0.0);
        self.dwell_ms = (self.dwell_ms - elapsed_ms * hurry).max(-max_credit_ms);

        for_a_slice(|| {
            if self.dwell_ms > 0.0 {
                return false;
            }
            self.play_step(limit, speed)
        });
        self.dwell_ms = self.dwell_ms.max(0.0);
    }

    /// Takes one step, and adds the time that it takes to read. Returns `false` if none is due by `limit`.
    fn play_step(&mut self, limit: Micros, speed: f64) -> bool {
        let seen = self.lab.moment_count();
        let has_lines = !self.script.is_done();
        let is_skipping = self.script.is_waiting_for_time();
        // Time that a command spends blocked passes at the same speed as any other.
        let is_blocked = self.script.awaits_server() && self.lab.next_step_at().is_some_and(|next| next > limit);

        let has_stepped = if is_blocked {
            // A blocked command takes no step before `limit`, so it needs no memory.
            self.lab.step_within(limit)
        } else if has_lines {
            self.step_script();
            true
        } else {
            let has_room = self.check_room();
            if has_room { self.lab.step_within(limit) } else { false }
        };

        let audience = if has_lines && !is_skipping { Audience::AwaitingLine } else { Audience::Watching };
        let reading_ms = self.read_events(seen, audience);
        if !is_skipping && speed < BLUR_SPEED {
            self.dwell_ms += reading_ms;
        }
        has_stepped
    }

    /// Chooses which of the events after the first `seen` to narrate, and returns how long to dwell on them.
    fn read_events(&mut self, seen: u64, audience: Audience) -> f64 {
        let has_workload = self.has_workload();
        let mut dwell_ms = 0.0;
        for moment in self.lab.moments_since(seen) {
            let event = &moment.event;
            if self.lab.is_overshadowed(event) {
                continue;
            }
            // The user follows what they did themselves and, if nothing else is going on, all that they wait for.
            let is_followed = moment.prompted || (audience == Audience::AwaitingLine && !has_workload);
            let reading_ms = event.reading_ms(is_followed);
            let weight = match event.weight() {
                Weight::Striking | Weight::Routine if has_workload && !is_followed => Weight::Background,
                weight => weight,
            };

            // A reply says little, so it leaves a notable step on screen.
            let is_reply = matches!(event.data(), EventData::Reply { .. });
            let is_own_step = is_followed && !is_reply && weight > Weight::Background;
            if reading_ms > 0.0 || is_own_step || self.narration.gives_way_to(weight) {
                self.news.event = Some(event.clone());
                self.narration = Narration::new(weight);
            }
            if is_followed && let Some(write) = UserWrite::of(event) {
                self.news.write = Some(write);
            }
            dwell_ms = reading_ms.max(dwell_ms);
        }
        dwell_ms
    }

    /// Counts real time against the narrated event, so that a lighter one can follow it in the end.
    pub fn age_narration(&mut self, elapsed_ms: f64) {
        self.narration.age(elapsed_ms);
    }

    /// Hands over what has happened since the last call. During a seek most of it is held back.
    pub fn take_news(&mut self, narrate: Narrate) -> News {
        if narrate == Narrate::LastStep {
            self.news.event = last_event(&self.lab);
            self.narration = Narration::new(Weight::Notable);
        }
        let since_shown_ms = real_ms() - self.shown_at_ms;
        if self.seeking.is_some() && since_shown_ms < SEEK_REDRAW_MS {
            return News { ticked: true, ..News::default() };
        }

        let now = self.progress();
        let moved = narrate == Narrate::LastStep || now.differs_beyond_the_clock(self.shown) || self.is_arriving;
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
            self.lab.bulk_progress()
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

/// What the user is doing while a step is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Audience {
    /// Waiting for a typed line, other than a `.wait`, to end.
    AwaitingLine,
    Watching,
}
