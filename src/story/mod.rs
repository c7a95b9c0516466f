//! The figures of the story, an illustrated essay. docs/story.md describes its files.
//!
//! Each figure is an [`Exhibit`]: a scenario, and the lab's own figures to show it with. Its controls have a [`State`],
//! and a state gives one [`Frame`]. The build asks for the first frame of each, to put in the page as a still, and the
//! page asks for the others. They come from the same code, so a figure does not jump when it comes alive.
//!
//! | Module | Job |
//! | --- | --- |
//! | `exhibit` | What `figures.toml` says of each figure |
//! | `take` | Plays a scenario once, and gives the lab at any stop along it |
//! | `plate` | Draws the labs of one frame, one under another |
//! | `frame` | The words and numbers that go with a drawing |

mod exhibit;
mod frame;
mod plate;
mod take;

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

pub use self::{
    exhibit::{Chooser, Exhibit, MAX_WORDS_CHARS, Motion},
    frame::{Frame, rich_text},
    plate::Size,
};
use self::{
    frame::Numbers,
    plate::{Plate, Shot},
    take::Take,
};
use crate::{
    Error,
    figure::{Act, Drawing},
    inspect::browse::Pick,
    wording::{Words, markup},
};

/// How the reader has set a figure's controls.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct State {
    /// Which of its choices, counted from 0.
    pub choice: usize,
    /// Which of its stops in time, counted from 0.
    pub at: usize,
    /// What the reader has typed into it.
    pub words: Option<String>,
}

/// All the figures of the story, in one language.
pub struct Story {
    exhibits: BTreeMap<String, Exhibit>,
    words: Words,
    /// What is known of each figure that has been drawn, by its id.
    showings: HashMap<String, Showing>,
}

/// A figure as it was last drawn.
#[derive(Default)]
struct Showing {
    state: State,
    /// One for each panel. Moving in time needs no new ones.
    takes: Vec<Take>,
    /// The blocks of a file that the reader has opened.
    pick: Option<Pick>,
    drawing: Option<Drawing>,
}

impl Story {
    /// From the text of `figures.toml`, and the messages of both the lab and the story.
    pub fn new(figures: &str, words: Words) -> Result<Story, String> {
        let exhibits: BTreeMap<String, Exhibit> = toml::from_str(figures).map_err(|error| error.to_string())?;
        for (id, exhibit) in &exhibits {
            exhibit.validate().map_err(|cause| format!("{id}: {cause}"))?;
        }
        Ok(Story { exhibits, words, showings: HashMap::new() })
    }

    /// The messages of its language.
    pub fn words(&self) -> &Words {
        &self.words
    }

    /// The ids of its figures.
    pub fn ids(&self) -> Vec<String> {
        self.exhibits.keys().cloned().collect()
    }

    /// The figure with this id.
    pub fn exhibit(&self, id: &str) -> Result<&Exhibit, String> {
        self.exhibits.get(id).ok_or_else(|| no_such_figure(id))
    }

    /// The figure with this id, with its controls in `state`. A stop beyond its last is its last.
    pub fn frame(&mut self, id: &str, state: &State, size: Size) -> Result<Frame, String> {
        let exhibit = self.exhibits.get(id).ok_or_else(|| no_such_figure(id))?;
        let showing = self.showings.entry(id.to_owned()).or_default();
        let with_id = |cause: String| format!("{id}: {cause}");
        let choice = exhibit.choice(id, state, &self.words).map_err(with_id)?;
        // The reader may have typed what the lab refuses, so this is in their language.
        let in_words = |error: Error| markup::plain(&self.words.error(&error));
        let play = || exhibit.panels.iter().map(|panel| Take::play(exhibit, &choice, panel)).collect();
        showing.turn_to(state, play).map_err(in_words)?;

        let mut shots = Vec::new();
        for (panel, take) in exhibit.panels.iter().zip(&showing.takes) {
            shots.push(Shot::of(panel, take, state.at, &choice).map_err(in_words)?);
        }
        let numbers = Numbers::of(&shots, &choice);
        let plate = Plate::of(id, exhibit, &shots, &numbers, showing.pick.as_ref(), &self.words);
        let drawing = plate.draw_at(size, &self.words);
        let frame = Frame::of(id, exhibit, &shots, &numbers, &drawing, &self.words).map_err(with_id)?;
        showing.drawing = Some(drawing);
        Ok(Frame { words: choice.text, ..frame })
    }

    /// Presses the button that has this `data-act` in the figure's last frame. Its next frame shows what that did.
    pub fn press(&mut self, id: &str, act: usize) {
        let Some(showing) = self.showings.get_mut(id) else { return };
        if let Some(Act::PickBlocks(pick)) = showing.drawing.as_ref().and_then(|drawing| drawing.act(act)) {
            showing.pick = Some(pick.clone());
        }
    }

    /// The drawing of the figure's last frame.
    pub fn drawing(&self, id: &str) -> Option<&Drawing> {
        self.showings.get(id)?.drawing.as_ref()
    }
}

impl Showing {
    /// Has `play` make new takes if `state` needs other scenarios than the last did.
    fn turn_to(&mut self, state: &State, play: impl FnOnce() -> Result<Vec<Take>, Error>) -> Result<(), Error> {
        if self.takes.is_empty() || state.choice != self.state.choice || state.words != self.state.words {
            self.takes = play()?;
        }
        // Another state has another file, in which the pick would mean other blocks.
        if *state != self.state {
            self.pick = None;
        }
        self.state = state.clone();
        Ok(())
    }
}

fn no_such_figure(id: &str) -> String {
    format!("there is no figure called {id}")
}
