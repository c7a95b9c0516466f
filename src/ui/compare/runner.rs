//! Runs a comparison in slices, so that the page keeps drawing.

use std::sync::Arc;

use leptos::{prelude::*, task::spawn_local};

use super::{Comparison, Results};
use crate::pacer::Pacer;
use durascope::internal::compare::{
    form::Problem,
    run::{Failure, Run},
};

#[derive(Clone)]
pub enum Status {
    Invalid(Problem),
    Running,
    Cancelled,
    Failed(String),
    Done(Arc<Results>),
}

#[derive(Clone, Copy)]
pub struct Runner {
    pub status: RwSignal<Status>,
    pub progress: RwSignal<f64>,
    /// A job ends once this has moved on, or has gone with the page.
    job: StoredValue<u32>,
}

impl Runner {
    pub fn new() -> Runner {
        Runner { status: RwSignal::new(Status::Running), progress: RwSignal::new(0.0), job: StoredValue::new(0) }
    }

    fn enter(self, status: Status) {
        self.job.update_value(|job| *job += 1);
        self.status.set(status);
    }

    pub fn cancel(self) {
        self.enter(Status::Cancelled);
    }

    pub fn start(self, comparison: Comparison) {
        if let Err(problem) = comparison.form.check() {
            return self.enter(Status::Invalid(problem));
        }
        self.enter(Status::Running);
        self.progress.set(0.0);
        let job = self.job.get_value();
        spawn_local(async move {
            match self.work(comparison, job).await {
                Ok(Some(results)) => self.enter(Status::Done(Arc::new(results))),
                Ok(None) => {}
                Err(failure) => self.enter(Status::Failed(failure.to_string())),
            }
        });
    }

    /// `None` if it is no longer wanted.
    async fn work(self, comparison: Comparison, job: u32) -> Result<Option<Results>, Failure> {
        let (count, mut outcomes) = (comparison.form.configurations().len(), Vec::new());
        let (mut run, mut pacer) = (Run::new(&comparison.form, 0, options())?, Pacer::new());
        loop {
            pacer.rest().await;
            if self.job.try_get_value() != Some(job) {
                return Ok(None);
            }
            if outcomes.len() == count {
                return Ok(Some(Results { comparison, outcomes }));
            }
            while !pacer.is_due() {
                if let Some(outcome) = run.step()? {
                    outcomes.push(outcome);
                    if outcomes.len() == count {
                        break;
                    }
                    run = Run::new(&comparison.form, outcomes.len(), options())?;
                }
            }
            self.progress.set((outcomes.len() as f64 + run.progress()) / count as f64);
        }
    }
}

/// The clock is the default one, so that a comparison gives the same result on any day.
fn options() -> crate::Options {
    crate::Options::new().within(&crate::pool::pool())
}
