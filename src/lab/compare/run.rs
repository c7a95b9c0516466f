//! Plays one configuration's scenario a step at a time, so that the page can draw between steps.

use super::{
    delta::DeltaError,
    form::Form,
    incremental::{Incremental, Recovery, Verdict},
    record::{Plot, Recorder, Timeline},
};
use crate::{
    lab::{Lab, error::Error, options::Options, script::Script},
    os::Micros,
    server::{event::EventKind, ledger::Writes, recovery::Crash},
};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Lab(#[from] Error),
    #[error(transparent)]
    Delta(#[from] DeltaError),
}

/// What the time of a restart goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Stage {
    Snapshot,
    Commands,
    Deltas,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    pub timeline: Timeline,
    pub acknowledged: u64,
    /// Those of them that the restarted server does not have.
    pub lost: u64,
    /// The median, and the 99th percentile.
    pub latency: Option<[u64; 2]>,
    /// By [`Stage`].
    pub recovery: [Micros; 3],
    /// Only for incremental snapshots.
    pub verdict: Option<Verdict>,
}

impl Outcome {
    pub fn recovery_time(&self) -> u64 {
        self.recovery.iter().sum::<Micros>() as u64
    }
}

pub struct Run {
    lab: Lab,
    script: Script,
    duration: Micros,
    crash: Crash,
    is_incremental: bool,
    recorder: Option<Recorder>,
    waits: Vec<u64>,
    incremental: Option<Incremental>,
    recovery: Option<Recovery>,
    /// From the crash on: the writes that had been answered.
    acknowledged: Option<Writes>,
    outcome: Outcome,
}

impl Run {
    /// The form must have passed its check.
    pub fn new(form: &Form, run: usize, options: Options) -> Result<Run, Failure> {
        Ok(Run {
            lab: Lab::new(options),
            script: Script::parse(&form.scenario(run))?,
            duration: form.workload().duration("at"),
            crash: if form.workload().get("crash") == "kill" { Crash::Kill } else { Crash::PowerCut },
            is_incremental: form.configurations()[run].is_on("incremental"),
            recorder: None,
            waits: Vec::new(),
            incremental: None,
            recovery: None,
            acknowledged: None,
            outcome: Outcome::default(),
        })
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let elapsed = self.recorder.as_ref().map_or(0, |recorder| recorder.elapsed(&self.lab.world.master));
        if self.acknowledged.is_some() { 1.0 } else { elapsed as f64 / self.duration as f64 }
    }

    /// Returns the outcome after the last step.
    pub fn step(&mut self) -> Result<Option<Outcome>, Failure> {
        let server = &self.lab.world.master;
        if self.incremental.as_mut().is_some_and(|incremental| incremental.write(server)) {
            return Ok(None);
        }
        if self.script.is_done() {
            let restoring = self.recovery.as_mut().map_or(Ok(false), |recovery| recovery.step(server))?;
            return Ok((!restoring).then(|| self.conclude()));
        }
        let seen = self.lab.world.moments.total;
        self.lab.step_script(&mut self.script)?;
        if self.acknowledged.is_some() {
            self.watch_restart(seen);
        } else if self.lab.world.workload.is_some() {
            self.watch_workload(seen);
        }
        Ok(None)
    }

    fn watch_workload(&mut self, seen: u64) {
        let world = &mut self.lab.world;
        let server = &mut world.master;
        let recorder = self.recorder.get_or_insert_with(|| {
            self.incremental = self.is_incremental.then(|| Incremental::new(server));
            Recorder::new(server, self.duration, self.crash)
        });
        if !server.is_running() {
            let ledger = &server.host.ledger;
            self.acknowledged = Some(ledger.live().without(&ledger.unanswered()));
            self.recovery = self.incremental.take().map(|it| it.recover(server, recorder.safe_writes()));
            return;
        }
        for wait in world.waits.get_or_insert_default().drain(..) {
            recorder.set(server, Plot::Latency, wait as u64);
            self.waits.push(wait as u64);
        }
        let mut forked = false;
        for moment in world.moments.since(seen) {
            recorder.note(server, moment.event.kind(), moment.event.lane);
            forked |= moment.event.kind() == EventKind::Fork;
        }
        match &mut self.incremental {
            Some(incremental) => incremental.follow(server, forked, recorder),
            None => recorder.read_gauges(server),
        }
    }

    fn watch_restart(&mut self, seen: u64) {
        for moment in self.lab.world.moments.since(seen) {
            let stage = match moment.event.kind() {
                EventKind::LoadKeys => Stage::Snapshot,
                EventKind::Replay => Stage::Commands,
                _ => continue,
            };
            self.outcome.recovery[stage as usize] += moment.event.duration;
        }
    }

    fn conclude(&mut self) -> Outcome {
        let (host, mut outcome) = (&self.lab.world.master.host, std::mem::take(&mut self.outcome));
        let acknowledged = self.acknowledged.clone().unwrap_or_default();
        outcome.acknowledged = acknowledged.count();
        outcome.lost = acknowledged.without(&host.ledger.live()).count();
        outcome.timeline = self.recorder.take().map(Recorder::finish).unwrap_or_default();
        if let Some(Recovery { restorer, verdict, .. }) = self.recovery.take() {
            outcome.verdict = Some(Verdict { full_recovery: outcome.recovery_time() as Micros, ..verdict });
            let mut costs = restorer.costs(&host.model);
            outcome.recovery = [costs.next().unwrap_or(0), 0, costs.sum()];
            // The server's child wrote every key, so its pauses and copies say nothing of a delta's.
            [Plot::Latency, Plot::Copied].into_iter().for_each(|plot| outcome.timeline.forget(plot));
        } else if let Some(last) = self.waits.len().checked_sub(1) {
            self.waits.sort_unstable();
            outcome.latency = Some([50, 99].map(|percent| self.waits[last * percent / 100]));
        }
        outcome
    }
}
