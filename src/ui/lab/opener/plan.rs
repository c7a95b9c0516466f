//! The first half of an attempt: finds the scenario that a [`Source`] stands for, and sees that it may be replayed.

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::{Stop, profile_named, report_refusal};
use crate::{
    i18n::t,
    lab::{keeper::Keeper, profile_name, replay::opening, words},
    labs::{
        library,
        record::{Record, SetAside, StoredLab, length_of},
        source::Source,
        watch,
    },
    notice::{self, Offer},
    panic, units,
};
use durascope::{
    Error, Profile,
    internal::{Script, share::unpack},
};

/// Reading a longer text would leave the engine too little memory to run it.
const MAX_STORED_LENGTH: u64 = 512 << 20;

/// A scenario that is ready to be replayed.
pub struct Plan {
    pub script: Script,
    /// In place of the script's own.
    pub profile: Option<Profile>,
    /// What the lab is called if it joins the list.
    pub name: String,
    /// `None` for what could not be opened a second time, and so joins the list at once.
    pub source: Option<Source>,
    /// The lab in the list that the script was read from.
    pub stored: Option<StoredLab>,
}

impl Plan {
    /// The plan of a lab that is in no list, and could not be opened again.
    pub fn new(script: Script, name: String) -> Plan {
        Plan { script, profile: None, name, source: None, stored: None }
    }
}

/// Reads a scenario, and makes it the one that the failure dialog offers.
pub(super) fn parse(text: &str) -> Result<Script, Stop> {
    panic::remember_scenario(text);
    Script::parse(text).map_err(|error| refuse(&error))
}

fn refuse(error: &Error) -> Stop {
    report_refusal(error);
    Stop::Failed
}

/// Marks a stored lab, and tells the visitor why, with an offer to download it.
pub async fn set_aside(record: &Record, reason: SetAside, cause: String) {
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

impl Keeper {
    /// Finds the scenario that a source stands for.
    pub(super) async fn read(self, number: u64, source: &Source) -> Result<Plan, Stop> {
        match source {
            Source::Fresh { profile } => {
                let text = opening(profile_named(profile)).scenario().unwrap_or_default();
                Ok(Plan::new(parse(&text)?, t!("labs-name-new")))
            }
            Source::Link { payload, .. } => {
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
}

/// Turns a plan into that of a copy in another profile.
pub fn in_profile(plan: Plan, profile: Profile) -> Plan {
    let name = t!("labs-name-in-profile", name = plan.name, profile = profile_name(profile));
    Plan { profile: Some(profile), name, ..plan }
}
