//! All that the page shows of a figure in one state: its drawing, and the words and numbers that go with it.

use std::collections::BTreeMap;

use base64::{Engine, prelude::BASE64_STANDARD};
use fluent_bundle::FluentValue;
use serde::Serialize;

use super::{
    exhibit::{Choice, Exhibit, Motion},
    plate::Shot,
};
use crate::{
    course::probe::Reading,
    figure::{Drawing, Element},
    lab::share,
    wording::{
        Argument, Words,
        markup::{self, Piece},
        units,
    },
};

/// A figure in one state. The page reads it as JSON.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    /// The drawing, as markup.
    pub svg: String,
    /// What it shows, in a sentence or two of HTML.
    pub caption: String,
    /// Its measurements, by name, as the prose shows them.
    pub numbers: BTreeMap<String, String>,
    /// The number of its stop in time.
    pub at: usize,
    /// That of its last.
    pub last: usize,
    /// What is in its field, if it has one.
    pub words: Option<String>,
    /// The route at which the full lab opens on this very step.
    pub route: String,
    /// The file that the reader can take away, as a `data:` address.
    pub download: Option<String>,
}

impl Frame {
    pub(super) fn of(
        id: &str,
        exhibit: &Exhibit,
        shots: &[Shot],
        numbers: &Numbers,
        drawing: &Drawing,
        words: &Words,
    ) -> Result<Frame, String> {
        let main = &shots[0];
        let scenario = main.lab.scenario().expect("the story's labs keep their history");
        let link = share::pack(&scenario).map_err(|cause| cause.to_string())?;
        let file = exhibit.download.as_ref().and_then(|name| main.lab.file(name));
        Ok(Frame {
            svg: with_keys_as_attributes(drawing.svg().clone()).to_markup(),
            caption: rich_text(&caption(id, exhibit, main, numbers, words)),
            numbers: numbers.readings.iter().map(|(name, reading)| (name.clone(), show(reading))).collect(),
            at: main.stop,
            last: main.take.last_stop(),
            words: None,
            route: format!("#/lab?paused=yes&s={link}"),
            download: file
                .map(|bytes| format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(bytes))),
        })
    }
}

fn caption(id: &str, exhibit: &Exhibit, shot: &Shot, numbers: &Numbers, words: &Words) -> String {
    let trail_step = shot.lab.step_just_taken().filter(|_| shot.stop > 0);
    match (exhibit.motion, trail_step) {
        (Some(Motion::Trail), Some(step)) => words.step(step),
        (Some(Motion::Steps), _) => words.say(&format!("{id}.stop-{}", shot.stop), &numbers.arguments()),
        _ => words.say(&format!("{id}.caption"), &numbers.arguments()),
    }
}

/// The page tells which marks of two frames are the same by these, so that they glide rather than jump.
fn with_keys_as_attributes(mut element: Element) -> Element {
    element.attributes.extend(element.key.take().map(|key| ("data-key", key)));
    element.children = element.children.into_iter().map(with_keys_as_attributes).collect();
    element
}

/// A message's markup, as HTML.
pub fn rich_text(message: &str) -> String {
    markup::parse(message).into_iter().map(|piece| element_of(piece).to_markup()).collect()
}

fn element_of(piece: Piece) -> Element {
    let around = |tag, inner: Vec<Piece>| Element {
        tag,
        children: inner.into_iter().map(element_of).collect(),
        ..Element::default()
    };
    match piece {
        Piece::Text(text) | Piece::Term { id: text, shown: None } => {
            Element { tag: "span", text, ..Element::default() }
        }
        Piece::Code(text) => Element { tag: "code", text, ..Element::default() },
        Piece::Bold(inner) => around("strong", inner),
        Piece::Term { shown: Some(inner), .. } => around("span", inner),
    }
}

/// What the engine has measured in a frame's labs. Messages take their numbers from here, and have none of their own.
pub struct Numbers {
    readings: BTreeMap<String, Reading>,
    choice: String,
}

impl Numbers {
    pub fn of(shots: &[Shot], choice: &Choice) -> Numbers {
        let mut readings = BTreeMap::new();
        for shot in shots {
            for (name, probe) in &shot.panel.numbers {
                readings.insert(name.clone(), probe.read_from_start(&shot.lab));
            }
        }
        Numbers { readings, choice: choice.name.clone() }
    }

    /// Each reading by its name, and the name of the choice as `$choice`.
    pub fn arguments(&self) -> Vec<(&str, FluentValue<'_>)> {
        let mut arguments = vec![("choice", self.choice.value())];
        for (name, reading) in &self.readings {
            let value = match reading {
                // A count stays a number, so that a message can choose its words by it.
                Reading::Count(count) => count.value(),
                other => markup::verbatim(&show(other)).into(),
            };
            arguments.push((name, value));
        }
        arguments
    }
}

fn show(reading: &Reading) -> String {
    let text = match reading {
        Reading::Nothing => "–".to_owned(),
        Reading::Count(count) => units::count(*count),
        Reading::Bytes(bytes) => units::bytes(*bytes),
        Reading::Micros(micros) => units::duration(*micros),
        Reading::Text(text) => return text.clone(),
    };
    // A line must not end between a number and its unit.
    text.replace(' ', "\u{a0}")
}
