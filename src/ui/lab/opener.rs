//! Puts another lab on screen. The one that was there stays in the list, whatever becomes of the new one.
//!
//! An attempt reads a [`Source`] into a [`Plan`], replays that off to the side, and only then shows it. Attempts are
//! numbered. After each wait one checks that its number is still the latest, and otherwise stops.

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::{
    keeper::{Attempt, Keeper, Kept},
    profile_name,
    replay::{Replay, opening},
    words,
};
use crate::{
    i18n::t,
    labs::{
        library,
        record::{Record, SetAside, StoredLab, length_of},
        saver::Saver,
        source::Source,
        transcript::Transcript,
        watch::{self, sleep},
    },
    notice::{self, Offer},
    panic, units,
};
use durascope::{
    Error, Lab, Profile,
    internal::{Action, Change, Line, Script, share::unpack},
};

/// Reading a longer text would leave the engine too little memory to run it.
const MAX_STORED_LENGTH: u64 = 512 << 20;
/// Drawing a lab for the first time can fail too, so a stored one is watched for this long after it is shown.
const FIRST_DRAW_MS: i32 = 100;

/// Why a lab did not open. The visitor has been told, if there was anything to tell.
enum Stop {
    /// Cancelled, or overtaken by another attempt.
    Abandoned,
    /// It could not be read.
    Failed,
}

/// A scenario that is ready to be replayed.
struct Plan {
    script: Script,
    /// In place of the script's own.
    profile: Option<Profile>,
    /// What the lab is called if it joins the list.
    name: String,
    /// `None` for what could not be opened a second time, and so joins the list at once.
    source: Option<Source>,
    /// The lab in the list that the script was read from.
    stored: Option<StoredLab>,
}

impl Plan {
    fn new(script: Script, name: String) -> Plan {
        Plan { script, profile: None, name, source: None, stored: None }
    }
}

/// Reads a scenario, and makes it the one that the failure dialog offers.
fn parse(text: &str) -> Result<Script, Stop> {
    panic::remember_scenario(text);
    Script::parse(text).map_err(|error| refuse(&error))
}

/// Tells the visitor why what they brought cannot be opened.
pub fn report_refusal(error: &Error) {
    notice::error(t!("keep-refused", cause = words::plain_error(error)));
}

fn refuse(error: &Error) -> Stop {
    report_refusal(error);
    Stop::Failed
}

/// A name that this release does not know stands for the textbook profile.
fn profile_named(name: &str) -> Profile {
    name.parse().unwrap_or(Profile::Textbook)
}

/// Marks a stored lab, and tells the visitor why, with an offer to download it.
async fn set_aside(record: &Record, reason: SetAside, cause: String) {
    library::set_aside(&record.id, Some(reason)).await;
    let id = record.id.clone();
    let offer = Offer::new("labs-download-it", move || spawn_local(library::download_stored(id.clone())));
    notice::error_with(t!("keep-set-aside", name = record.name, cause), offer);
}

/// Why a stored lab must not be replayed, and how to say so to the visitor. `None` if it may be.
async fn obstacle(stored: &StoredLab) -> Option<(SetAside, String)> {
    let record = &stored.record;
    if record.set_aside == Some(SetAside::Newer) {
        Some((SetAside::Newer, t!("labs-aside-newer")))
    } else if record.set_aside == Some(SetAside::Stuck) || watch::was_stuck(&record.id).await {
        Some((SetAside::Stuck, t!("labs-aside-stuck")))
    } else if length_of(&stored.pieces) > MAX_STORED_LENGTH {
        Some((SetAside::Unreadable, t!("keep-too-long", size = units::bytes(MAX_STORED_LENGTH))))
    } else if !record.is_understood() || stored.pieces.len() != record.piece_count {
        Some((SetAside::Unreadable, t!("labs-aside-unreadable")))
    } else {
        None
    }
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
                    let script = parse(&self.session.peek(Lab::scenario).unwrap_or_default())?;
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

    /// Finds the scenario that a source stands for.
    async fn read(self, number: u64, source: &Source) -> Result<Plan, Stop> {
        match source {
            Source::Fresh { profile } => {
                let text = opening(profile_named(profile)).scenario().unwrap_or_default();
                Ok(Plan::new(parse(&text)?, t!("labs-name-new")))
            }
            Source::Link { payload } => {
                let text = unpack(payload).map_err(|cause| refuse(&cause.at(None)))?;
                Ok(Plan::new(parse(&text)?, t!("labs-name-link")))
            }
            Source::Scenario { text } => Ok(Plan::new(parse(text)?, t!("labs-name-example"))),
            Source::Listed { id, .. } => self.read_stored(number, id).await,
            // A copy's original is never itself an unchanged copy.
            Source::InProfile { .. } => Err(Stop::Failed),
        }
    }

    /// Reads a lab from the list, or sets it aside if it cannot be replayed.
    async fn read_stored(self, number: u64, id: &str) -> Result<Plan, Stop> {
        let Some(stored) = library::load(id).await else {
            notice::error(t!("keep-gone"));
            return Err(Stop::Failed);
        };
        let record = &stored.record;
        if let Some((reason, cause)) = obstacle(&stored).await {
            set_aside(record, reason, cause).await;
            watch::clear(id);
            return Err(Stop::Failed);
        }

        self.check(number)?;
        self.attempt.write_value().watched = Some(id.to_owned());
        // Some browsers store the mark only when the page next rests.
        self.rest(number).await?;
        panic::remember_pieces(stored.pieces.clone());
        let text: String = stored.pieces.iter().map(String::from).collect();
        match Script::parse(&text) {
            Ok(script) => {
                let plan = Plan::new(script, record.name.clone());
                Ok(Plan { stored: Some(stored), ..plan })
            }
            Err(error) => {
                set_aside(record, SetAside::Unreadable, words::plain_error(&error)).await;
                Err(Stop::Failed)
            }
        }
    }

    /// Lets the browser draw, and the visitor cancel.
    async fn rest(self, number: u64) -> Result<(), Stop> {
        if let Some(id) = &self.attempt.read_value().watched {
            watch::beat(id);
        }
        sleep(0).await;
        self.check(number)
    }

    /// Runs a plan to its end, and then shows the lab and begins to keep it.
    async fn replay(self, number: u64, plan: Plan) -> Result<(), Stop> {
        let Plan { script, profile, mut name, source, stored } = plan;
        let mut replay = Replay::new(script, profile);
        while replay.run_slice() {
            self.progress.set(Some(replay.progress()));
            self.rest(number).await?;
        }

        let is_copy = matches!(source, Some(Source::InProfile { .. }));
        let mut stored = stored.filter(|_| !is_copy);
        if let Some(error) = &replay.first_error {
            let cause = words::plain_error(error);
            // What did run is a lab of its own, so that changing it cannot replace the stored text with less.
            if let Some(stored) = stored.take() {
                set_aside(&stored.record, SetAside::Incomplete, t!("keep-skipped", cause)).await;
                name = t!("labs-name-copy", name);
            } else if is_copy {
                notice::error(t!("keep-skipped-in-profile", cause));
            } else {
                notice::error(t!("keep-skipped", cause));
            }
        }
        if let Some(stored) = stored.as_ref().filter(|stored| stored.record.set_aside.is_some()) {
            library::set_aside(&stored.record.id, None).await;
        }
        self.check(number)?;

        let lab = replay.lab;
        let mut transcript = match &stored {
            Some(stored) => Transcript::continuing(stored, &lab),
            None => Transcript::new(&lab),
        };
        // Done now, so that no keystroke has to wait for it.
        while !transcript.catch_up(&lab) {
            self.rest(number).await?;
        }
        let is_paused = match &stored {
            Some(stored) => stored.record.paused,
            None => !(is_copy && lab.position().is_settled()),
        };
        self.show(lab, is_paused);
        self.keep(source, name, transcript, stored.map(|stored| stored.record));
        if self.attempt.read_value().watched.is_some() {
            sleep(FIRST_DRAW_MS).await;
        }
        Ok(())
    }

    fn show_fresh(self, profile: Profile) {
        let lab = opening(profile);
        let transcript = Transcript::new(&lab);
        self.show(lab, false);
        self.keep(Some(Source::Fresh { profile: profile.to_string() }), t!("labs-name-new"), transcript, None);
    }

    /// Saves the lab on screen for the last time, and shows another.
    fn show(self, lab: Lab, is_paused: bool) {
        self.finish_lines();
        self.save_all();
        self.session.replace(lab);
        self.session.show_paused(is_paused);
        self.attempt.write_value().source = None;
        self.progress.set(None);
        self.has_lab.set(true);
    }

    /// Begins to follow the lab that has just been shown. `record` is its place in the list, if it has one.
    fn keep(self, source: Option<Source>, name: String, transcript: Transcript, record: Option<Record>) {
        if !self.stores {
            return;
        }
        let kept = self.with_scene(|scene| {
            let saver = match record {
                Some(record) => Saver::listed(scene, record, transcript),
                None => Saver::unlisted(scene, name, transcript),
            };
            let joins_now = source.is_none();
            let mut kept = Kept { source: source.unwrap_or_else(|| saver.source()), saver };
            if joins_now {
                kept.save(scene);
            }
            kept
        });
        kept.source.remember();
        self.kept.set_value(Some(kept));
        self.offer_on_failure();
    }
}

/// Turns a plan into that of a copy in another profile.
fn in_profile(plan: Plan, profile: Profile) -> Plan {
    let name = t!("labs-name-in-profile", name = plan.name, profile = profile_name(profile));
    Plan { profile: Some(profile), name, ..plan }
}
