//! Plays one configuration's scenario a step at a time, so that the page can draw between steps.
//!
//! A run sets up its keys unwatched, is recorded from the start of the workload to the crash, and is then timed as it
//! restarts. With incremental snapshots, it goes on to restore from the deltas as well.

use super::{
    delta::DeltaError,
    form::Form,
    incremental::{Incremental, Recovery, Verdict},
    record::{Plot, Recorder, Timeline},
};
use crate::{
    lab::{Lab, error::Error, options::Options, script::Script},
    os::Micros,
    server::{
        event::{EventData, EventKind},
        ledger::Writes,
        recovery::Crash,
    },
};

/// Why a run could not be finished.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A line of its scenario failed.
    #[error(transparent)]
    Lab(#[from] Error),
    /// Its deltas could not be restored.
    #[error(transparent)]
    Delta(#[from] DeltaError),
}

/// What the time of a restart goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Stage {
    /// Loading an RDB, on its own or as the start of an AOF.
    Snapshot,
    /// Replaying the commands of an AOF.
    Commands,
    /// Applying incremental snapshots.
    Deltas,
}

/// How the server's process ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum End {
    /// The power was cut.
    #[default]
    PowerCut,
    /// It got SIGKILL, at once or when the grace of a SIGTERM was over.
    Killed,
    /// It got SIGTERM, and exited in time.
    ShutDown,
    /// It exited because of an error.
    GaveUp,
}

impl End {
    /// `None` if the event is not the end of a process.
    fn of(event: &EventData) -> Option<End> {
        match event {
            EventData::PowerCut {} => Some(End::PowerCut),
            EventData::Kill {} => Some(End::Killed),
            EventData::Exit { status: 0 } => Some(End::ShutDown),
            EventData::Exit { .. } => Some(End::GaveUp),
            _ => None,
        }
    }
}

/// All that was measured in one run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// The measures over time, up to the crash.
    pub timeline: Timeline,
    /// How the process ended.
    pub end: End,
    /// Whether it had ended before the crash was due.
    pub has_given_up: bool,
    /// How many writes had been answered at the crash.
    pub acknowledged: u64,
    /// How many of the answered writes the restarted server does not have.
    pub lost: u64,
    /// The median wait for a reply, and the 99th percentile, in microseconds. `None` if it was not measured.
    pub latency: Option<[u64; 2]>,
    /// The time that the restart took, by [`Stage`].
    pub recovery: [Micros; 3],
    /// How the deltas fared, in a run with incremental snapshots.
    pub verdict: Option<Verdict>,
}

impl Outcome {
    /// The microseconds that the whole restart took.
    pub fn recovery_time(&self) -> u64 {
        self.recovery.iter().sum::<Micros>() as u64
    }
}

/// The lines from the crash on.
struct Endings {
    if_running: Script,
    if_given_up: Script,
}

/// One configuration on its way through the workload, the crash and the restart.
pub struct Run {
    lab: Lab,
    /// The lines up to the crash, and then those from it on.
    script: Script,
    /// `None` once one of them has become the script.
    endings: Option<Endings>,
    has_given_up: bool,
    end: End,
    /// How long the workload lasts, and how it ends.
    duration: Micros,
    crash: Crash,
    is_incremental: bool,
    /// There from the start of the workload.
    recorder: Option<Recorder>,
    /// How many microseconds each write waited for its reply.
    waits: Vec<u64>,
    /// With incremental snapshots, the first is there during the workload and the second after the crash.
    incremental: Option<Incremental>,
    recovery: Option<Recovery>,
    /// From the crash on: the writes that had been answered.
    acknowledged: Option<Writes>,
    /// The time that the server's restart has taken so far, by [`Stage`].
    restart_times: [Micros; 3],
}

impl Run {
    /// Prepares the configuration with index `run`. The form must have passed its check.
    pub fn new(form: &Form, run: usize, options: Options) -> Result<Run, Failure> {
        let workload = form.workload();
        Ok(Run {
            lab: Lab::new(options),
            script: Script::parse(&form.lines_until_crash(run))?,
            endings: Some(Endings {
                if_running: Script::parse(&form.lines_from_crash(run, false))?,
                if_given_up: Script::parse(&form.lines_from_crash(run, true))?,
            }),
            has_given_up: false,
            end: End::default(),
            duration: workload.duration("at"),
            // What a SIGTERM puts at risk is what the SIGKILL after it would lose.
            crash: if workload.get("crash") == "power-cut" { Crash::PowerCut } else { Crash::Kill },
            is_incremental: form.configurations()[run].is_on("incremental"),
            recorder: None,
            waits: Vec::new(),
            incremental: None,
            recovery: None,
            acknowledged: None,
            restart_times: [0; 3],
        })
    }

    /// How much of the workload has run, from 0 to 1.
    pub fn progress(&self) -> f64 {
        if self.has_crashed() {
            return 1.0;
        }
        let Some(recorder) = &self.recorder else { return 0.0 };
        recorder.elapsed(self.lab.master()) as f64 / self.duration as f64
    }

    /// Does a little more. Returns the outcome after the last step.
    pub fn step(&mut self) -> Result<Option<Outcome>, Failure> {
        if let Some(incremental) = &mut self.incremental
            && incremental.is_writing()
        {
            incremental.write_some_keys(self.lab.master());
            return Ok(None);
        }
        if !self.script.is_done() {
            self.step_scenario()?;
            return Ok(None);
        }
        if let Some(endings) = self.endings.take() {
            self.has_given_up = self.has_crashed();
            self.script = if self.has_given_up { endings.if_given_up } else { endings.if_running };
            return Ok(None);
        }
        if let Some(recovery) = &mut self.recovery {
            let has_more = recovery.step(self.lab.master())?;
            if has_more {
                return Ok(None);
            }
        }
        Ok(Some(self.conclude()))
    }

    fn has_crashed(&self) -> bool {
        self.acknowledged.is_some()
    }

    /// Takes one step of the scenario, and measures what it did.
    fn step_scenario(&mut self) -> Result<(), Error> {
        let moments_before = self.lab.moment_count();
        self.lab.step_script(&mut self.script)?;
        if self.has_crashed() {
            self.watch_restart(moments_before);
        } else if self.lab.world.workload.is_some() {
            if self.recorder.is_none() {
                self.begin_recording();
            }
            if self.lab.master().is_running() {
                self.watch_workload(moments_before);
            } else {
                self.note_crash(moments_before);
            }
        }
        Ok(())
    }

    fn begin_recording(&mut self) {
        let server = &mut self.lab.world.master;
        if self.is_incremental {
            self.incremental = Some(Incremental::new(server));
        }
        self.recorder = Some(Recorder::new(server, self.duration, self.crash));
    }

    /// Records the replies and the events of the last step, and then reads the gauges.
    fn watch_workload(&mut self, moments_before: u64) {
        let recorder = self.recorder.as_mut().expect("recording begins with the workload");
        let world = &mut self.lab.world;
        let server = &mut world.master;

        // The world keeps waits only once it has been given a list for them.
        let new_waits = world.waits.get_or_insert_default();
        for wait in new_waits.drain(..) {
            recorder.set(server, Plot::Latency, wait as u64);
            self.waits.push(wait as u64);
        }
        let mut has_forked = false;
        for moment in world.moments.since(moments_before) {
            recorder.note(server, &moment.event);
            if moment.event.kind() == EventKind::Fork {
                has_forked = true;
            }
        }

        if let Some(incremental) = &mut self.incremental {
            incremental.note_changes(server);
            if has_forked {
                incremental.begin_delta(server);
            }
            incremental.read_gauges(server, recorder);
        } else {
            recorder.read_gauges(server);
        }
    }

    /// Remembers what the clients had been promised, before the restart changes the ledger.
    fn note_crash(&mut self, moments_before: u64) {
        let end = self.lab.moments_since(moments_before).find_map(|moment| End::of(&moment.event.data));
        self.end = end.expect("the step that ends a process reports it");
        let server = self.lab.master();
        let ledger = server.host().ledger();
        self.acknowledged = Some(ledger.live().without(&ledger.unanswered()));
        if let Some(incremental) = self.incremental.take() {
            let recorder = self.recorder.as_ref().expect("recording begins with the workload");
            self.recovery = Some(incremental.recover(server, recorder.safe_writes()));
        }
    }

    /// Adds the time that the last step spent on loading.
    fn watch_restart(&mut self, moments_before: u64) {
        for moment in self.lab.moments_since(moments_before) {
            let stage = match moment.event.kind() {
                EventKind::LoadKeys => Stage::Snapshot,
                EventKind::Replay => Stage::Commands,
                _ => continue,
            };
            self.restart_times[stage as usize] += moment.event.duration;
        }
    }

    fn conclude(&mut self) -> Outcome {
        let host = self.lab.master().host();
        let acknowledged = self.acknowledged.clone().unwrap_or_default();
        let mut outcome = Outcome {
            timeline: self.recorder.take().map(Recorder::finish).unwrap_or_default(),
            end: self.end,
            has_given_up: self.has_given_up,
            acknowledged: acknowledged.count(),
            lost: acknowledged.without(&host.ledger().live()).count(),
            latency: None,
            recovery: self.restart_times,
            verdict: None,
        };
        if let Some(recovery) = self.recovery.take() {
            outcome.verdict = Some(recovery.verdict(outcome.recovery_time() as Micros));
            let mut costs = recovery.costs(host.model());
            outcome.recovery[Stage::Snapshot as usize] = costs.next().unwrap_or(0);
            outcome.recovery[Stage::Commands as usize] = 0;
            outcome.recovery[Stage::Deltas as usize] = costs.sum();
            // The server's child wrote every key, so its pauses and copies say nothing of a delta's.
            outcome.timeline.forget(Plot::Latency);
            outcome.timeline.forget(Plot::Copied);
            outcome.timeline.forget(Plot::Extra);
        } else if !self.waits.is_empty() {
            self.waits.sort_unstable();
            outcome.latency = Some([percentile(&self.waits, 50), percentile(&self.waits, 99)]);
        }
        outcome
    }
}

/// The value that is `percent` of the way through `sorted`, which must not be empty.
fn percentile(sorted: &[u64], percent: usize) -> u64 {
    let last = sorted.len() - 1;
    sorted[last * percent / 100]
}
