//! Plays one scenario, keeps the oracle up with it, and has every step checked.

use std::{mem, rc::Rc, thread};

use durascope::{Crash, Event, EventData, EventKind, Lab, Lane, Options};

use super::{
    apply::Command,
    check::{CrashPoint, Wrong, ensure},
    data_set::{DataSet, Reader, difference, now_ms},
    excuses::{Cause, Causes, Surprise},
    moves::{Moves, whole_word},
    oracle::Oracle,
    real::RealServers,
    settings::{Settings, profile_for},
    tally::Tally,
};
use crate::support::data::Dice;

/// Starts count as moves here, as a server may exit again each time.
const MAX_MOVES: usize = 40;
const STEPS_BETWEEN_MOVES: [usize; 5] = [1, 3, 6, 12, 24];
const STEPS_WITHIN_A_MOVE: [usize; 3] = [4, 9, 14];
/// `.until` gives up after this many steps.
const MAX_STEPS_UNTIL: usize = 30;
/// A scenario whose server cannot be brought up in this many tries ends.
const MAX_REFUSALS: usize = 4;
const MEND_DISK: [&str; 3] = [".disk free all", ".disk writable yes", ".disk fsync-errors no"];

/// The scenario so far, in lines that `durascope run` takes. A panic prints it.
#[derive(Default)]
struct Story(Vec<String>);

impl Story {
    fn text(&self) -> String {
        let lines = self.0.chunk_by(|one, next| one == ".step" && next == ".step");
        let line = |same: &[String]| if same.len() > 1 { format!(".step {}", same.len()) } else { same[0].clone() };
        lines.map(line).collect::<Vec<String>>().join("\n")
    }
}

impl Drop for Story {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("{}", self.text());
        }
    }
}

/// What the running command is doing to the data, besides writing.
#[derive(Clone, Copy, PartialEq)]
enum Meddling {
    None,
    /// DEBUG RELOAD: memory is incomplete for a while, and then as it was.
    Reloading,
    /// It leaves data that the oracle cannot work out.
    Replacing,
}

pub struct Run<'a> {
    pub lab: Lab,
    pub oracle: Oracle,
    /// What is in memory or, until a process is ready, what the last one had.
    pub memory: Rc<DataSet>,
    pub causes: Causes,
    pub settings: Settings,
    pub reader: Reader,
    pub real_servers: &'a RealServers,
    pub tally: &'a mut Tally,
    /// For what the checks leave to chance, so that they have no say in the scenario.
    pub sampling: Dice,

    dice: Dice,
    moves: Moves,
    story: Story,
    is_ready: bool,
    /// Whether files were edited under the start that is under way, or before the first one.
    is_start_in_doubt: bool,
    /// How many starts there have been since the server was last ready.
    starts: usize,
    /// The database that the scenario's connection has selected.
    db: usize,
    meddling: Meddling,
    /// Whether the last process ended with data that the sweep did not see. The scenario then ends.
    has_lost_track: bool,
}

impl<'a> Run<'a> {
    pub fn play(seed: u64, real_servers: &'a RealServers, tally: &'a mut Tally) {
        let mut dice = Dice::new(seed);
        let moves = Moves::new(seed, profile_for(seed), &mut dice);
        let mut run = Run {
            lab: Lab::new(Options::new()),
            oracle: Oracle::default(),
            memory: Rc::default(),
            causes: Causes::default(),
            settings: Settings::new(seed, &mut dice, &moves),
            reader: Reader::default(),
            real_servers,
            tally,
            sampling: Dice::new(!seed),
            dice,
            moves,
            story: Story::default(),
            is_ready: false,
            is_start_in_doubt: false,
            starts: 0,
            db: 0,
            meddling: Meddling::None,
            has_lost_track: false,
        };
        run.set_up();
        if let Err(wrong) = run.make_moves() {
            run.tally.note_wrong(wrong, run.story.text());
        }
    }

    fn set_up(&mut self) {
        for line in &self.settings.lines {
            self.story.0.push(line.clone());
            self.lab.run(line).unwrap();
            if line.starts_with(".conf aof-load-truncated") {
                self.causes.note_line(line);
            }
        }
        if self.settings.first_data.is_some() {
            self.causes.add(Cause::FirstFiles);
        }
        if self.moves.has_rewritten_writes() {
            self.causes.add(Cause::RewrittenWrites);
        }
    }

    fn make_moves(&mut self) -> Result<(), Wrong> {
        for _ in 0..MAX_MOVES {
            let lines = match self.lab.is_running() {
                true if self.moves.are_all_made() => break,
                true => self.moves.next(&self.lab, &mut self.dice),
                false if self.starts < MAX_REFUSALS && !self.has_lost_track => self.lines_to_start(),
                false => break,
            };
            for line in lines {
                self.run_line(line)?;
            }
            self.take_steps(&STEPS_BETWEEN_MOVES)?;
        }
        Ok(())
    }

    /// The first try takes the machine as it is. Later ones mend more and more.
    fn lines_to_start(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.starts > 0 {
            lines.extend(MEND_DISK.map(str::to_owned));
        }
        if self.starts > 1 {
            let logs = self.lab.file_names().into_iter().filter(|name| name.ends_with(".aof"));
            lines.extend(logs.map(|name| format!(".file repair {name}")));
        }
        self.starts += 1;
        lines.extend([".boot", ".step"].map(str::to_owned));
        lines
    }

    fn run_line(&mut self, line: String) -> Result<(), Wrong> {
        if line == ".step" {
            return self.take_steps(&STEPS_WITHIN_A_MOVE);
        }
        if let Some(kind) = line.strip_prefix(".until ") {
            return self.step_until(kind.parse().unwrap());
        }
        // Such as `.child kill` without a child.
        if self.lab.run(&line).is_err() {
            return Ok(());
        }
        if line.starts_with(".term") {
            self.tally.note("SIGTERM");
        }
        self.causes.note_line(&line);
        self.is_ready &= self.lab.is_running();
        let is_edit = line.starts_with(".file") || line.starts_with(".conf");
        let is_loading = self.lab.is_running() && !self.is_ready;
        self.is_start_in_doubt |= is_edit && (is_loading || self.settings.first_data.is_some());
        let can_change_a_restart = is_edit || line.starts_with(".power-cut");
        self.story.0.push(line);
        if can_change_a_restart { self.check() } else { Ok(()) }
    }

    fn take_steps(&mut self, counts: &[usize]) -> Result<(), Wrong> {
        for _ in 0..self.dice.pick(counts) {
            if self.step()?.is_empty() {
                break;
            }
            self.check()?;
        }
        Ok(())
    }

    fn step_until(&mut self, kind: EventKind) -> Result<(), Wrong> {
        for _ in 0..MAX_STEPS_UNTIL {
            let events = self.step()?;
            if events.is_empty() {
                break;
            }
            self.check()?;
            if events.iter().any(|event| event.kind() == kind) {
                break;
            }
        }
        Ok(())
    }

    /// Returns what happened, which is nothing if the machine is at rest.
    fn step(&mut self) -> Result<Vec<Event>, Wrong> {
        let loss_of_start = (!self.is_ready).then(|| self.lab.if_it_crashed(Crash::Kill));
        let was_replacing = self.meddling == Meddling::Replacing;
        self.story.0.push(".step".to_owned());
        let events = self.lab.step();
        for event in &events {
            self.tally.note_event(event);
            if event.lane() != Lane::Replica {
                self.note_event(event);
            }
        }
        assert_eq!(self.lab.last_write(), self.oracle.last_write());
        self.is_ready &= self.lab.is_running();
        if !self.is_ready || self.has_lost_track {
            return Ok(events);
        }

        self.memory = self.reader.memory_of(&self.lab);
        if let Some(loss) = loss_of_start {
            let lost: Vec<u64> = loss.writes().collect();
            let has_excuse = self.causes.excuse(loss.caveats(), Surprise::OtherData).is_some();
            self.note_restart(&lost, has_excuse);
        }
        if was_replacing {
            self.oracle.begin_anew(self.memory.clone());
        }
        if self.meddling != Meddling::Reloading {
            let difference = difference(self.oracle.live(), &self.memory, now_ms(&self.lab));
            ensure(difference.is_none(), "memory is not what the writes make", || difference.unwrap())?;
        }
        Ok(events)
    }

    fn note_restart(&mut self, lost: &[u64], has_excuse: bool) {
        self.causes.remove(Cause::FirstFiles);
        let was_edited = mem::take(&mut self.is_start_in_doubt);
        if let Some(first_data) = self.settings.first_data.take().filter(|_| !was_edited) {
            self.tally.note("keys loaded from an outside file");
            self.oracle.begin_anew(first_data);
        } else if was_edited || has_excuse || !self.oracle.can_take_back(lost) {
            self.oracle.begin_anew(self.memory.clone());
        } else {
            self.oracle.note_restart(lost);
        }
    }

    fn note_event(&mut self, event: &Event) {
        match event.data() {
            EventData::Execute { command, write, .. } => self.note_command(command, *write),
            EventData::Reply { .. } => {
                self.oracle.note_replies();
                self.meddling = Meddling::None;
            }
            // A child's older snapshot has taken the place of the one that is about to be loaded.
            EventData::Rename { .. } if self.meddling == Meddling::Reloading && event.lane() == Lane::Child => {
                self.meddling = Meddling::Replacing;
            }
            // The step may have changed memory first, and nobody can look at it any more.
            EventData::Exit { .. } | EventData::Kill { .. } if self.meddling != Meddling::None => {
                self.has_lost_track = true;
            }
            EventData::Start { .. } => {
                self.oracle.note_new_process();
                self.db = 0;
                self.meddling = Meddling::None;
            }
            EventData::Ready { .. } => {
                self.is_ready = true;
                self.starts = 0;
            }
            _ => {}
        }
    }

    fn note_command(&mut self, command: &str, write: u64) {
        self.meddling = match command {
            "DEBUG RELOAD" => Meddling::Reloading,
            "DEBUG RELOAD NOSAVE" => Meddling::Replacing,
            _ if command.starts_with("DEBUG POPULATE") => Meddling::Replacing,
            _ => Meddling::None,
        };
        if let Some(db) = command.strip_prefix("SELECT ") {
            self.db = db.parse().unwrap();
        }
        if write > 0 {
            // The workload has a connection of its own.
            let db = if command.starts_with("SET key:") { 0 } else { self.db };
            let words = command.split(' ').map(whole_word).collect();
            self.oracle.note_write(Command { db, words, now_ms: now_ms(&self.lab) });
        }
    }

    /// Crashes copies of the lab, in each way that could make a difference.
    fn check(&mut self) -> Result<(), Wrong> {
        if self.has_lost_track {
            return Ok(());
        }
        let kill = self.lab.if_it_crashed(Crash::Kill);
        let power_cut = self.lab.if_it_crashed(Crash::PowerCut);
        let mut lines = vec![".kill", ".power-cut"];
        // A tear needs bytes in the page cache. Most are writes at risk, but not all.
        if kill != power_cut || self.sampling.below(10) == 0 {
            lines.push(self.sampling.one_of(".power-cut torn|.power-cut torn|.power-cut zeros"));
        }
        for line in lines {
            self.story.0.push(line.to_owned());
            let predicted = if line == ".kill" { &kill } else { &power_cut };
            CrashPoint::check(self, line, predicted)?;
            self.story.0.pop();
        }
        Ok(())
    }
}
