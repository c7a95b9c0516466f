//! One figure of the story, as `figures.toml` gives it. The names of the fields are those of the file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::State;
use crate::{
    course::probe::Probe,
    figure::timeline::Extract,
    lab::line::show_command,
    wording::{Words, say},
};

/// No more of the reader's own words than this are stored.
pub const MAX_WORDS_CHARS: usize = 120;

/// A scenario, the panels that show it, and at most two controls: a [`Chooser`] and a [`Motion`].
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exhibit {
    /// Scenario lines that come before all that is shown.
    pub(super) setup: String,
    /// Those that are shown, unless it has `stops`.
    #[serde(default)]
    pub(super) lines: String,
    /// The moments that [`Motion::Steps`] goes through.
    #[serde(default, rename = "stop")]
    pub(super) stops: Vec<Stop>,
    /// How long its timelines are, in milliseconds from the end of the set-up.
    #[serde(default)]
    pub(super) span_ms: u32,
    /// The control that moves it in time.
    pub motion: Option<Motion>,
    /// The control that changes its scenario.
    pub chooser: Option<Chooser>,
    /// What that control offers.
    #[serde(default)]
    pub(super) choices: Vec<Choice>,
    /// How the reader finds it.
    #[serde(default)]
    pub start: State,
    /// Whether its time runs until the reader touches it.
    #[serde(default)]
    pub plays: bool,
    /// The name of a file of its lab that the reader can take away.
    pub download: Option<String>,
    /// From the top down. "Open in the lab" leads to the lab of the first.
    #[serde(rename = "panel")]
    pub(super) panels: Vec<Panel>,
}

/// How the reader moves a figure in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Motion {
    /// From one of its stops to the next.
    Steps,
    /// Along the steps of its lines' trails, which bring their own sentences.
    Trail,
    /// By dragging the present along its timelines.
    Drag,
    /// The same, with the handle standing for a crash.
    DragCrash,
}

/// How the reader changes a figure's scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Chooser {
    /// A button for each choice.
    Buttons,
    /// A slider, for choices that are amounts.
    Slider,
    /// One button that goes back and forth between two choices.
    Switch,
    /// A field, whose text is the choice.
    Words,
    /// A field for the lines of a redis.conf. The server starts from it after the set-up. Each choice is a text for it.
    Conf,
}

/// One position of a [`Chooser`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    /// What links and messages call it. It is its label too, unless it has a message.
    pub name: String,
    /// What `$choice` stands for in the scenario, if not its name.
    value: Option<String>,
    /// Lines that run at whichever moment is shown.
    #[serde(default)]
    pub then: String,
    /// What is in the chooser's field, if it has one.
    #[serde(skip)]
    pub text: Option<String>,
}

/// A moment of [`Motion::Steps`].
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stop {
    /// The lines that lead to it.
    #[serde(default)]
    pub run: String,
    /// A kind of event to step on to after them.
    pub until: Option<String>,
}

/// One of the lab's figures, and its place in an exhibit.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Panel {
    pub figure: Shown,
    /// On a wide paper, and on a narrow one.
    pub heights: [f64; 2],
    /// What `$panel` stands for in the scenario, so that panels can differ in one thing.
    #[serde(default)]
    pub value: String,
    /// Measurements of its lab, by the names that messages and the prose give them.
    #[serde(default)]
    pub numbers: BTreeMap<String, Probe>,
}

/// Which figure a panel has.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shown {
    WritePath,
    Places,
    Memory,
    Keys,
    Rewrite,
    SavePoints,
    /// The layout of the file with this name.
    File(String),
    Timeline(Extract),
}

impl Exhibit {
    /// Finds the faults that the file's shape does not show.
    pub(super) fn validate(&self) -> Result<(), String> {
        let has_timeline = self.panels.iter().any(|panel| matches!(panel.figure, Shown::Timeline(_)));
        let has_file = self.panels.iter().any(|panel| matches!(panel.figure, Shown::File(_)));
        let controls = [self.chooser.is_some(), self.motion.is_some(), has_file];
        let fault = match self.motion {
            _ if self.panels.is_empty() => "it has no panel",
            _ if has_timeline && self.span_ms == 0 => "a timeline needs span_ms",
            _ if !controls.contains(&false) => "with the blocks of its file, it has more than two controls",
            Some(Motion::Steps) if self.stops.is_empty() => "it has no stop to step to",
            Some(Motion::Drag | Motion::DragCrash) if !has_timeline => "it has no timeline to drag along",
            _ => return Ok(()),
        };
        Err(fault.to_owned())
    }

    /// The names of its choices.
    pub fn choice_names(&self) -> Vec<&str> {
        self.choices.iter().map(|choice| choice.name.as_str()).collect()
    }

    /// The choice that `state` has made in the figure called `id`.
    pub(super) fn choice(&self, id: &str, state: &State, words: &Words) -> Result<Choice, String> {
        let listed = self.choices.get(state.choice).cloned().ok_or("it has no such choice");
        match self.chooser {
            None => Ok(Choice::default()),
            Some(Chooser::Words) => {
                let typed = state.words.clone().unwrap_or_else(|| say!(words, format!("{id}.words")));
                let kept: String = typed.chars().take(MAX_WORDS_CHARS).collect();
                // Quoted, so that whatever is typed is one argument.
                let value = show_command(&[kept.clone().into_bytes()]);
                Ok(Choice { value: Some(value), text: Some(kept), ..Choice::default() })
            }
            Some(Chooser::Conf) => Ok(Choice { text: state.words.clone().or(listed?.value), ..Choice::default() }),
            Some(Chooser::Buttons | Chooser::Slider | Chooser::Switch) => Ok(listed?),
        }
    }
}

impl Choice {
    /// `lines` as they are for this choice in `panel`.
    pub fn fill_in(&self, lines: &str, panel: &Panel) -> String {
        // The reader's words go in last, so that a `$panel` among them stays as it is.
        lines.replace("$panel", &panel.value).replace("$choice", self.value.as_ref().unwrap_or(&self.name))
    }
}
