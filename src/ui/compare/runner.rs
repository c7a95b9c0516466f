//! Runs a comparison in slices, so that the page keeps drawing.
//!
//! The configurations are run one after another, each in a lab of its own. Each change of status begins a new job, and
//! an earlier one stops when it next looks.

use std::sync::Arc;

use leptos::{prelude::*, task::spawn_local};

use super::comparison::{Comparison, Results};
use crate::{pacer::Pacer, pool::pool};
use durascope::{
    Options,
    internal::compare::{
        form::Problem,
        run::{Failure, Run},
    },
};

/// How the latest comparison stands.
#[derive(Clone)]
pub enum Status {
    /// Its form has this problem, so it was not started.
    Invalid(Problem),
    /// It is under way.
    Running,
    /// The user gave it up.
    Cancelled,
    /// A run could not go on, for this reason.
    Failed(String),
    /// Every run has ended.
    Done(Arc<Results>),
}

/// A handle on the comparison that is running, or that ran last.
#[derive(Clone, Copy)]
pub struct Runner {
    status: RwSignal<Status>,
    progress: RwSignal<f64>,
    /// Counts jobs. One ends once this has moved on, or has gone with the page.
    latest_job: StoredValue<u32>,
}

impl Runner {
    /// A runner that says that it is running already, since the page starts it at once.
    pub fn new() -> Runner {
        Runner { status: RwSignal::new(Status::Running), progress: RwSignal::new(0.0), latest_job: StoredValue::new(0) }
    }

    /// How the latest comparison stands. Tracked.
    pub fn status(self) -> Status {
        self.status.get()
    }

    /// The part of all the runs that is done, from 0 to 1. Tracked.
    pub fn progress(self) -> f64 {
        self.progress.get()
    }

    /// Changes the status, which ends any job that is under way.
    fn enter(self, status: Status) {
        self.latest_job.update_value(|job| *job += 1);
        self.status.set(status);
    }

    /// Gives up the comparison that is running.
    pub fn cancel(self) {
        self.enter(Status::Cancelled);
    }

    /// Starts a comparison, in place of any that is running.
    pub fn start(self, comparison: Comparison) {
        if let Err(problem) = comparison.form.check() {
            self.enter(Status::Invalid(problem));
            return;
        }
        self.enter(Status::Running);
        self.progress.set(0.0);
        let job = self.latest_job.get_value();
        spawn_local(async move {
            match self.run_all(comparison, job).await {
                Ok(Some(results)) => self.enter(Status::Done(Arc::new(results))),
                Ok(None) => {}
                Err(failure) => self.enter(Status::Failed(failure.to_string())),
            }
        });
    }

    /// Runs every configuration. Gives `None` as soon as `job` is no longer wanted.
    async fn run_all(self, comparison: Comparison, job: u32) -> Result<Option<Results>, Failure> {
        let run_count = comparison.form.configurations().len();
        let mut outcomes = Vec::new();
        let mut run = Run::new(&comparison.form, 0, run_options())?;
        let mut pacer = Pacer::new();
        loop {
            pacer.rest().await;
            if self.latest_job.try_get_value() != Some(job) {
                return Ok(None);
            }
            // This comes after a rest, so that the full progress bar is drawn before the figures are worked out.
            if outcomes.len() == run_count {
                return Ok(Some(Results { comparison, outcomes }));
            }
            while !pacer.is_due() {
                let Some(outcome) = run.step()? else { continue };
                outcomes.push(outcome);
                if outcomes.len() == run_count {
                    break;
                }
                run = Run::new(&comparison.form, outcomes.len(), run_options())?;
            }
            let runs_done = outcomes.len() as f64 + run.progress();
            self.progress.set(runs_done / run_count as f64);
        }
    }
}

/// The options of each run's lab. The clock is the default one, so that a comparison gives the same result on any day.
fn run_options() -> Options {
    Options::new().within(&pool())
}
