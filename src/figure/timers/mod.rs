//! The timers: each condition that `serverCron` checks, how near it is, and why it has not fired.
//!
//! This file has what they say, and `rows` lays that out.

mod rows;

use super::{Canvas, Figure, Text};
use crate::{
    Lab,
    lab::view::activity::Fired,
    os::{MILLISECOND, Micros, SECOND},
    view::{SavePoint, Status, Timer, TimerKind, Why},
    wording::{Words, say, units},
};

/// A countdown moves in steps of this, so that it can be read and is seldom redrawn.
const COUNTDOWN_PRECISION: Micros = 100 * MILLISECOND;
/// The same, for the wait until the next tick.
const TICK_PRECISION_MS: u64 = 10;

/// What `serverCron` waits for.
#[derive(Clone, Debug, PartialEq)]
pub struct Timers {
    /// The fsync, the save points and the rewrite. There are none unless the server is ready.
    timers: Vec<Timer>,
    fired: Option<Fired>,
    dirty: u64,
    seconds_since_save: i64,
    period: Micros,
    next_tick_ms: Option<u64>,
    /// Whether the server is loading in the textbook's way, which is pointed out while it does.
    is_dated_loading: bool,
}

/// One condition of a timer.
struct Gauge {
    /// How near it is to being met, from 0 to 1.
    share: f64,
    /// What it counts, if its timer has more than one condition.
    label: Option<String>,
}

impl Timers {
    /// The timers of `lab`.
    pub fn of(lab: &Lab) -> Timers {
        let process = lab.process();
        let is_ready = process.status == Status::Ready;
        let mut timers: Vec<Timer> = if is_ready { lab.timers().into_iter().map(coarse).collect() } else { Vec::new() };
        timers.sort_by_key(|timer| timer.kind != TimerKind::Fsync);
        let longest = timers.iter().filter_map(save_point_of).map(|point| point.seconds).max();
        Timers {
            timers,
            fired: lab.activity().fired(),
            dirty: process.dirty,
            // Once every save point has had its time, more of it changes nothing.
            seconds_since_save: longest.map_or(0, |seconds| lab.seconds_since_save().clamp(0, seconds + 1)),
            period: lab.tick_period().as_micros() as Micros,
            next_tick_ms: None,
            is_dated_loading: process.loading.is_some() && lab.profile().has_only_pubsub_while_loading(),
        }
    }

    /// With a countdown to the next tick, which makes the figure change all the time.
    pub fn with_next_tick(self, lab: &Lab) -> Timers {
        let wait_ms = lab.until_next_tick().as_millis() as u64;
        Timers { next_tick_ms: Some(wait_ms - wait_ms % TICK_PRECISION_MS), ..self }
    }

    /// Without the timers of the AOF.
    pub fn only_save_points(mut self) -> Timers {
        self.timers.retain(|timer| save_point_of(timer).is_some());
        self
    }

    fn has_fired(&self, timer: &Timer) -> bool {
        match self.fired {
            Some(Fired::SavePoint(point)) => save_point_of(timer) == Some(point),
            Some(Fired::Growth(_)) => timer.kind == TimerKind::Rewrite,
            None => false,
        }
    }

    /// The save point that has fired; or else the one that will first, if no more changes come; or else the one that
    /// lacks the fewest.
    fn nearest_save(&self) -> Option<&Timer> {
        let saves = self.timers.iter().filter(|timer| matches!(timer.kind, TimerKind::Save(_)));
        saves.min_by_key(|timer| {
            let point = save_point_of(timer);
            (!self.has_fired(timer), point.map(|point| (point.changes.saturating_sub(self.dirty), point.seconds)))
        })
    }

    /// The fsync, the nearest save point and the rewrite.
    fn main_timers(&self) -> Vec<&Timer> {
        let is_nearest = |timer: &Timer| self.nearest_save().is_some_and(|nearest| std::ptr::eq(nearest, timer));
        self.timers.iter().filter(|timer| save_point_of(timer).is_none() || is_nearest(timer)).collect()
    }

    /// A save point has two conditions, in the order of its line in redis.conf, and both must be met.
    fn gauges_of(&self, timer: &Timer, words: &Words) -> Vec<Gauge> {
        let Some(SavePoint { seconds, changes }) = save_point_of(timer) else {
            return vec![Gauge { share: f64::from(timer.percent) / 100.0, label: None }];
        };
        let dirty = self.dirty;
        let elapsed = self.seconds_since_save;
        let of_changes = match dirty >= changes {
            true => say!(words, "cron-changes-met", dirty),
            false => say!(words, "cron-changes", dirty, changes),
        };
        let of_time = match elapsed > seconds {
            true => say!(words, "cron-time-met", seconds),
            false => say!(words, "cron-time", elapsed, seconds),
        };
        let share_of_changes = if dirty >= changes { 1.0 } else { dirty as f64 / changes as f64 };
        vec![
            // Redis asks for more than that many seconds.
            Gauge { share: elapsed as f64 / (seconds as f64 + 1.0), label: Some(of_time) },
            Gauge { share: share_of_changes, label: Some(of_changes) },
        ]
    }

    /// What has fired and why, the fullest wording first.
    fn firing_news(&self, timer: &Timer, words: &Words) -> Vec<String> {
        let name = name_of(timer, words);
        match self.fired {
            Some(Fired::SavePoint(SavePoint { seconds, changes })) => {
                vec![say!(words, "cron-save-fired", name, seconds, changes), say!(words, "cron-save-fired.short", name)]
            }
            Some(Fired::Growth(growth)) => {
                vec![say!(words, "cron-rewrite-fired", name, growth), say!(words, "cron-rewrite-fired.short", name)]
            }
            None => Vec::new(),
        }
    }

    fn summaries(&self, words: &Words) -> Vec<Text> {
        if self.timers.is_empty() {
            return Vec::new();
        }
        let period = units::duration(self.period as u64);
        let mut summaries = Vec::new();
        if let Some(ms) = self.next_tick_ms {
            summaries.push(say!(words, "cron-tick", period, ms));
        }
        summaries.extend([say!(words, "cron-period", period), say!(words, "cron-period.short", period)]);
        summaries.into_iter().map(Text::new).collect()
    }

    fn description(&self, words: &Words) -> String {
        let told = |timer: &Timer| match self.firing_news(timer, words).first() {
            Some(news) if self.has_fired(timer) => news.clone(),
            _ => say!(words, "cron-description", name = name_of(timer, words), why = reason(timer, ".long", words)),
        };
        let sentences: Vec<String> = self.main_timers().into_iter().map(told).collect();
        if sentences.is_empty() { say!(words, "cron-stopped") } else { sentences.join(" ") }
    }
}

impl Figure for Timers {
    fn draw(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        let mut area = canvas.area();
        canvas.describe(&self.description(words));
        canvas.heading(&mut area, &say!(words, "cron-title"), &self.summaries(words));
        if !self.timers.is_empty() {
            self.draw_rows(canvas, area);
            return;
        }
        let stopped = say!(words, "cron-stopped");
        let mut texts = vec![stopped.clone()];
        if self.is_dated_loading {
            texts.insert(0, format!("{stopped}\n{}", say!(words, "dated-loading")));
        }
        let texts: Vec<Text> = texts.into_iter().map(|text| Text::new(text).muted().at_top()).collect();
        canvas.first_that_fits(area, &texts);
    }
}

/// Rounds the countdown to the next fsync up, and that of a slow fsync too.
fn coarse(mut timer: Timer) -> Timer {
    let round_up = |wait: Micros| (wait + COUNTDOWN_PRECISION - 1) / COUNTDOWN_PRECISION * COUNTDOWN_PRECISION;
    match &mut timer.why {
        Why::NextSecond { wait } => {
            *wait = round_up(*wait);
            timer.percent = (100 - 100 * (*wait).min(SECOND) / SECOND) as u8;
        }
        Why::Syncing { wait } if *wait > COUNTDOWN_PRECISION => *wait = round_up(*wait),
        _ => {}
    }
    timer
}

fn save_point_of(timer: &Timer) -> Option<SavePoint> {
    if let TimerKind::Save(point) = timer.kind { point } else { None }
}

/// A save point is named by its line in redis.conf.
fn name_of(timer: &Timer, words: &Words) -> String {
    match timer.kind {
        TimerKind::Save(Some(point)) => format!("save {} {}", point.seconds, point.changes),
        TimerKind::Save(None) => "save \"\"".to_owned(),
        TimerKind::Fsync => say!(words, "cron-fsync"),
        TimerKind::Rewrite => say!(words, "cron-rewrite"),
    }
}

/// Why a timer has not fired. `length` is nothing for a few words, `.short` for fewer, and `.long` for a sentence.
fn reason(timer: &Timer, length: &str, words: &Words) -> String {
    words.say_data(&format!("why-{}{length}", <&str>::from(timer.why)), &timer.why)
}
