//! Moves the lab at a pace that can be watched. The simulated clock follows the real one, but stands still
//! for a moment on each step worth reading. No turn takes longer than a slice, so the page never freezes.

use crate::pacer::{Pacer, for_a_slice, real_ms};
use durascope::{
    Error, Event, EventData, Lab, Position,
    internal::{Activity, Cause, ClockJump, Micros, Script, Weight},
};

/// A tab that was in the background does not make up for lost time.
const LONGEST_TURN_MS: f64 = 100.0;
/// From this speed up nothing is dwelt on.
const BLUR_SPEED: f64 = 10.0;
/// While only the clock moves, the page is redrawn this seldom, to spare the battery.
const CLOCK_REDRAW_MS: f64 = 65.0;
/// The panels are redrawn this seldom on the way to a seek's target, so most seeks draw them only once.
const SEEK_REDRAW_MS: f64 = 250.0;
/// For this long a narrated event gives way only to one that matters as much.
const NARRATION_MS: f64 = 3000.0;

/// What has happened since the page last looked.
#[derive(Default)]
pub struct News {
    pub moved: bool,
    pub ticked: bool,
    pub event: Option<Event>,
    /// The user's latest write, and whether it made the kernel copy a page.
    pub write: Option<(u64, bool)>,
    /// Waits that have ended: how many exchanges came before each, and its length.
    pub waits: Vec<(u64, Micros)>,
    pub errors: Vec<Error>,
    /// A step has moved the clock far.
    pub clock_jump: Option<ClockJump>,
    /// The lab has no memory for another step.
    pub is_full: bool,
}

pub struct Player {
    pub lab: Lab,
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
    dwell_ms: f64,
    wait_began: Micros,
    news: News,
    shown: (Position, u64, usize, bool),
    ticked_at_ms: f64,
    narrated: (Weight, f64),
}

impl Player {
    pub fn new(lab: Lab) -> Player {
        let (script, news) = Default::default();
        let (shown, narrated) = (Default::default(), (Weight::Background, 0.0));
        Player {
            lab,
            script,
            seeking: None,
            future: None,
            resumes: false,
            is_arriving: false,
            has_told_full: false,
            dwell_ms: 0.0,
            wait_began: 0,
            news,
            shown,
            ticked_at_ms: 0.0,
            narrated,
        }
    }

    /// Returns whether playing should resume.
    pub fn enqueue(&mut self, script: Script) -> bool {
        if self.script.is_done() {
            (self.script, self.dwell_ms) = (Script::default(), 0.0);
        }
        self.script.append(script);
        self.seeking = None;
        std::mem::take(&mut self.resumes)
    }

    pub fn act(&mut self, line: &str) -> Result<(), Error> {
        self.seeking = None;
        self.lab.run(line).map(drop)
    }

    /// A command cannot be stopped half-way, but it can be made never to have been sent.
    pub fn cancel(&mut self) {
        if self.script.awaits_server() && self.lab.bulk_progress().is_some() {
            self.lab.undo();
        }
        (self.script, self.seeking) = (Script::default(), None);
    }

    pub fn seek(&mut self, target: Position) {
        let Some(frontier) = self.lab.history.as_ref().map(|history| history.frontier) else { return };
        if self.lab.position() == frontier {
            self.future = Some(self.lab.world.activity.clone());
        }
        (self.script, self.dwell_ms, self.resumes) = (Script::default(), 0.0, true);
        self.lab.rewind_for(target);
        (self.seeking, self.is_arriving, self.ticked_at_ms) = (Some((self.lab.position(), target)), true, real_ms());
        self.go_on_seeking();
    }

    fn go_on_seeking(&mut self) {
        let pacer = Pacer::new();
        while self.seeking.is_some() && !pacer.is_due() {
            self.seeking = self.seeking.filter(|&(_, target)| !self.lab.step_towards(target));
        }
        self.news.event = self.last_event();
    }

    pub fn step(&mut self) {
        (self.seeking, self.resumes) = (None, false);
        let seen = self.lab.world.moments.total;
        if self.script.is_done() {
            self.has_told_full = false;
            self.step_by_itself();
        } else {
            for_a_slice(|| {
                self.work();
                !self.script.is_done() && seen == self.lab.world.moments.total
            });
        }
        self.read_events(seen, false);
    }

    fn step_by_itself(&mut self) {
        if !self.has_room() {
            return;
        }
        let before = self.lab.position().time;
        self.lab.step_to_next_event();
        self.lab.world.output.clear();
        self.news.clock_jump = ClockJump::between(before, self.lab.position().time, None);
    }

    /// Whether there is memory for another step. If not, the lab pauses, and a command sets it going again.
    fn has_room(&mut self) -> bool {
        let Err(cause) = self.lab.check_memory() else {
            self.has_told_full &= self.lab.is_full();
            return true;
        };
        if !self.has_told_full {
            self.news.errors.push(cause.at(None));
        }
        self.stop_full();
        false
    }

    fn stop_full(&mut self) {
        self.has_told_full = true;
        self.news.is_full = true;
        self.resumes = true;
    }

    fn work(&mut self) {
        let was_waiting = self.script.is_waiting_for_time();
        if !was_waiting {
            self.wait_began = self.lab.position().time;
        }
        match self.lab.step_script(&mut self.script) {
            // The console already shows that the user's own kill cut the command short.
            Err(Error { cause: Cause::NoReply { log }, .. }) if log.is_empty() => {}
            Err(error @ Error { cause: Cause::MemoryFull { .. }, .. }) => {
                self.news.errors.push(error);
                self.stop_full();
            }
            Err(error) => self.news.errors.push(error),
            Ok(()) => {}
        }
        if let Some(jump) = self.script.clock_jump.take() {
            self.news.clock_jump = Some(jump);
        }
        self.script.replies.clear();
        if was_waiting && !self.script.is_waiting_for_time() {
            self.news.waits.push((self.lab.world.console.exchanges.total, self.lab.position().time - self.wait_began));
        }
    }

    /// `speed` is `None` while paused.
    pub fn advance(&mut self, elapsed_ms: f64, speed: Option<f64>) {
        if self.seeking.is_some() {
            return self.go_on_seeking();
        }
        let Some(speed) = speed else {
            // A command is still sent, and then waits for the user to step.
            return for_a_slice(|| {
                let may_go_on = !self.script.is_done() && !self.script.awaits_server();
                may_go_on.then(|| self.work()).is_some()
            });
        };
        let elapsed_ms = elapsed_ms.min(LONGEST_TURN_MS);
        let limit = self.lab.position().time + (elapsed_ms * speed * 1000.0) as Micros;
        let hurry = speed * (1.0 + self.script.backlog() as f64).powi(2);
        self.dwell_ms = (self.dwell_ms - elapsed_ms * hurry).max(-LONGEST_TURN_MS * (hurry - 1.0).max(0.0));
        for_a_slice(|| {
            if self.dwell_ms > 0.0 {
                return false;
            }
            let (seen, scripted) = (self.lab.world.moments.total, !self.script.is_done());
            let skipping = self.script.is_waiting_for_time();
            // Time that a command spends blocked passes at the same speed as any other.
            let blocked = self.script.awaits_server() && self.lab.world.next_step_at().is_some_and(|next| next > limit);
            let went_on = if scripted && !blocked {
                self.work();
                true
            } else {
                // A blocked command takes no step before `limit`, so it needs no memory.
                let stepped = (blocked || self.has_room()) && self.lab.step_within(limit);
                self.lab.world.output.clear();
                stepped
            };
            let dwell = self.read_events(seen, scripted && !skipping);
            self.dwell_ms += if skipping || speed >= BLUR_SPEED { 0.0 } else { dwell };
            went_on
        });
        self.dwell_ms = self.dwell_ms.max(0.0);
    }

    /// Chooses which of the new events to narrate, and returns how long to dwell on them.
    fn read_events(&mut self, seen: u64, awaited: bool) -> f64 {
        let (world, mut dwell_ms) = (&self.lab.world, 0.0);
        for moment in world.moments.since(seen) {
            let followed = moment.prompted || (awaited && world.workload.is_none());
            let (event, reading_ms) = (&moment.event, moment.event.reading_ms(followed));
            let weight = match event.weight() {
                Weight::Striking | Weight::Routine if world.workload.is_some() && !followed => Weight::Background,
                weight => weight,
            };
            // A reply says little, so it leaves a notable step on screen.
            let is_reply = matches!(event.data, EventData::Reply { .. });
            let outranks = weight >= self.narrated.0 && weight > Weight::Background;
            if reading_ms > 0.0
                || outranks
                || (followed && !is_reply && weight > Weight::Background)
                || self.narrated.1 == 0.0
            {
                self.news.event = Some(event.clone());
                self.narrated = (weight, if weight == Weight::Background { NARRATION_MS / 4.0 } else { NARRATION_MS });
            }
            match event.data {
                EventData::Execute { write: write @ 1.., .. } if followed => self.news.write = Some((write, false)),
                EventData::PageFault { write: write @ 1.., .. } if followed => self.news.write = Some((write, true)),
                _ => {}
            }
            dwell_ms = reading_ms.max(dwell_ms);
        }
        dwell_ms
    }

    pub fn age_narration(&mut self, elapsed_ms: f64) {
        self.narrated.1 = (self.narrated.1 - elapsed_ms).max(0.0);
    }

    /// The weightiest event of the last step.
    fn last_event(&self) -> Option<Event> {
        let moments = &self.lab.world.moments;
        let position = moments.iter().next_back()?.position;
        let of_step = moments.iter().rev().take_while(|moment| moment.position == position);
        of_step.map(|moment| &moment.event).min_by_key(|event| std::cmp::Reverse(event.weight())).cloned()
    }

    pub fn take_news(&mut self, exact: bool) -> News {
        if exact {
            self.news.event = self.last_event();
            self.narrated = (Weight::Notable, NARRATION_MS);
        }
        let now = (self.lab.position(), self.lab.world.work, self.script.backlog(), self.script.is_done());
        let before = self.shown;
        if self.seeking.is_some() && real_ms() - self.ticked_at_ms < SEEK_REDRAW_MS {
            return News { ticked: true, ..News::default() };
        }
        let moved = exact || (now.1, now.2, now.3) != (before.1, before.2, before.3) || self.is_arriving;
        self.is_arriving = self.seeking.is_some();
        let ticked = now.0 != before.0 && real_ms() - self.ticked_at_ms >= CLOCK_REDRAW_MS;
        if ticked || moved {
            (self.shown, self.ticked_at_ms) = (now, real_ms());
        }
        News { moved, ticked, ..std::mem::take(&mut self.news) }
    }
}
