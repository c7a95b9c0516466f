//! Puts another lab on screen. The one that was there stays in the list, whatever becomes of the new one.
//!
//! An attempt reads a [`Source`] into a [`Plan`], replays that off to the side, and only then shows it. Attempts are
//! numbered. After each wait one checks that its number is still the latest, and otherwise stops.

mod plan;
mod show;

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use self::plan::{Plan, in_profile, parse};
use super::{
    keeper::{Attempt, Keeper},
    words,
};
use crate::{
    i18n::t,
    labs::{
        library,
        record::{Record, SetAside},
        source::Source,
        watch::{self, sleep},
    },
    notice, panic,
};
use durascope::{
    Error, Lab, Profile,
    internal::{Action, Change, Line, Script},
};

/// Why a lab did not open. The visitor has been told, if there was anything to tell.
enum Stop {
    /// Cancelled, or overtaken by another attempt.
    Abandoned,
    /// It could not be read.
    Failed,
}

/// Tells the visitor why what they brought cannot be opened.
pub fn report_refusal(error: &Error) {
    notice::error(t!("keep-refused", cause = words::plain_error(error)));
}

/// A name that this release does not know stands for the textbook profile.
fn profile_named(name: &str) -> Profile {
    name.parse().unwrap_or(Profile::Textbook)
}

/// The lab that this tab had before a reload, unless it has been deleted; or else the one that was changed last.
async fn usual_source() -> Option<Source> {
    let remembered = Source::take_remembered();
    let labs = library::list().await;
    let find = |id: &str| labs.iter().find(|lab| lab.record.id == id);
    let own = match remembered {
        Some(Source::Listed { id, fork_id }) => fork_id.and_then(|fork_id| find(&fork_id)).or(find(&id)),
        Some(unlisted) => return Some(unlisted),
        None => None,
    };
    let lab = own.or(labs.iter().find(|lab| lab.record.set_aside.is_none()))?;
    Some(Source::listed(&lab.record.id))
}

impl Keeper {
    /// Opens the lab that the visitor would expect, or a new one if there is none or it cannot be opened.
    pub fn open_usual(self) {
        self.begin(None, async move |number| {
            let source = usual_source().await;
            self.check(number)?;
            let result = match source {
                Some(source) => self.replay_source(number, source).await,
                None => Err(Stop::Failed),
            };
            if matches!(result, Err(Stop::Failed)) {
                self.check(number)?;
                self.show_fresh(Profile::Textbook);
            }
            Ok(())
        });
    }

    /// Opens a new lab in the current profile.
    pub fn open_fresh(self) {
        self.abandon();
        self.show_fresh(self.session.peek(Lab::profile));
    }

    /// Opens a lab from the list, even one that was set aside.
    pub fn open_listed(self, record: Record) {
        let source = Source::listed(&record.id);
        self.begin(Some(source.clone()), async move |number| {
            if record.set_aside == Some(SetAside::Stuck) {
                library::set_aside(&record.id, None).await;
            }
            self.replay_source(number, source).await
        });
    }

    /// Opens a link or one of our own scenarios, as a lab that joins the list once it is changed.
    pub fn open(self, source: Source) {
        self.begin(Some(source.clone()), async move |number| self.replay_source(number, source).await);
    }

    /// Replays text that the visitor brought, as a new lab in the list.
    pub fn open_text(self, text: String, name: String) {
        self.begin(None, async move |number| {
            let script = parse(&text)?;
            drop(text);
            self.replay(number, Plan::new(script, name)).await
        });
    }

    /// Starts a server on these files, as a new lab in the list.
    pub fn open_files(self, profile: Profile, files: Vec<(String, Vec<u8>)>, appendonly: bool) {
        let appendonly = if appendonly { "yes" } else { "no" };
        let settings = format!(".conf appendonly {appendonly}\n.child duration 8s");
        let mut script = Script::parse(&settings).expect("the settings are scenario lines");
        let name = match files.first() {
            Some((file_name, _)) => words::file(file_name).to_owned(),
            None => t!("labs-name-new"),
        };
        for (name, bytes) in files {
            script.push(None, Line::Act(Action::File(name, Change::Put(bytes.into()))));
        }
        script.push(None, Line::Start);
        let plan = Plan { profile: Some(profile), ..Plan::new(script, name) };
        self.begin(None, async move |number| self.replay(number, plan).await);
    }

    /// Opens a copy of the lab in another profile. From a copy that has not been changed it goes by the original,
    /// which still has the lines that the copy's profile could not run.
    pub fn switch_profile(self, profile: Profile) {
        self.finish_lines();
        self.save_all();
        let (source, name) = match self.kept.read_value().as_ref() {
            Some(kept) => (kept.source.clone(), kept.saver.name().to_owned()),
            None => return,
        };
        match source {
            Source::InProfile { original, own_profile, .. } if profile_named(&own_profile) == profile => {
                self.open(*original);
            }
            Source::InProfile { original, own_profile, .. } => {
                self.open(Source::InProfile { original, own_profile, profile: profile.to_string() });
            }
            original => {
                let own_profile = self.session.peek(|lab| lab.profile().to_string());
                let source = Source::InProfile { original: original.into(), own_profile, profile: profile.to_string() };
                self.begin(Some(source.clone()), async move |number| {
                    let script = parse(&self.session.scenario())?;
                    let plan = Plan { source: Some(source), ..Plan::new(script, name) };
                    self.replay(number, in_profile(plan, profile)).await
                });
            }
        }
    }

    /// Stops opening a lab. What is stored of it stays as it is.
    pub fn cancel(self) {
        self.abandon();
        if self.has_lab.get_untracked() {
            self.offer_on_failure();
        } else {
            self.show_fresh(Profile::Textbook);
        }
    }

    /// Ends the current attempt, and returns the number of the next.
    fn abandon(self) -> u64 {
        let mut attempt = self.attempt.write_value();
        if let Some(id) = &attempt.watched {
            watch::clear(id);
        }
        *attempt = Attempt { number: attempt.number + 1, ..Attempt::default() };
        self.progress.set(None);
        attempt.number
    }

    /// Fails if the attempt with this number is not to go on.
    fn check(self, number: u64) -> Result<(), Stop> {
        // An embedded page's keeper goes when the page does.
        let is_current = self.attempt.try_with_value(|attempt| attempt.number == number) == Some(true);
        if is_current && !panic::has_failed() { Ok(()) } else { Err(Stop::Abandoned) }
    }

    /// Runs `work` as the only attempt. It is given the attempt's number, to check after each wait.
    fn begin(self, source: Option<Source>, work: impl AsyncFnOnce(u64) -> Result<(), Stop> + 'static) {
        let number = self.abandon();
        self.attempt.write_value().source = source;
        self.progress.set(Some(0.0));
        // The lab to be opened may be this very one.
        self.save_all();
        spawn_local(async move {
            let result = work(number).await;
            if self.check(number).is_err() {
                return;
            }
            self.abandon();
            if !self.has_lab.get_untracked() {
                self.open_usual();
            } else if result.is_err() {
                self.offer_on_failure();
            }
        });
    }

    async fn replay_source(self, number: u64, source: Source) -> Result<(), Stop> {
        if let Source::Fresh { profile } = &source {
            self.show_fresh(profile_named(profile));
            return Ok(());
        }
        self.attempt.write_value().source = Some(source.clone());
        let plan = match &source {
            Source::InProfile { original, profile, .. } => {
                in_profile(self.read(number, original).await?, profile_named(profile))
            }
            _ => self.read(number, &source).await?,
        };
        self.replay(number, Plan { source: Some(source), ..plan }).await
    }

    /// Lets the browser draw, and the visitor cancel.
    async fn rest(self, number: u64) -> Result<(), Stop> {
        if let Some(id) = &self.attempt.read_value().watched {
            watch::beat(id);
        }
        sleep(0).await;
        self.check(number)
    }
}
