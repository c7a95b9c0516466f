//! The story's figures, for www/story/worker.js. They are drawn in a worker, so that scrolling never waits for a lab.

use std::collections::HashMap;

use wasm_bindgen::prelude::wasm_bindgen;

use durascope::{
    story::{Size, State, Story},
    wording::Words,
};

/// Around a picture that is saved, in pixels.
const PICTURE_MARGIN: f64 = 16.0;

/// A [`Story`], whose arguments and results are JSON.
#[wasm_bindgen]
pub struct StoryFigures(Story);

#[wasm_bindgen]
impl StoryFigures {
    /// From the text of `figures.toml`, and that of the Fluent files of the language with this tag.
    #[wasm_bindgen(constructor)]
    pub fn new(figures: &str, tag: &str, messages: Vec<String>) -> Result<StoryFigures, String> {
        let words = Words::new(tag, messages.into_iter(), |fault| leptos::logging::error!("{fault}"));
        Story::new(figures, words).map(StoryFigures)
    }

    /// See [`Story::frame`].
    pub fn frame(&mut self, id: &str, state: &str, is_wide: bool) -> Result<String, String> {
        let state: State = serde_json::from_str(state).map_err(|error| error.to_string())?;
        let frame = self.0.frame(id, &state, if is_wide { Size::Wide } else { Size::Narrow })?;
        serde_json::to_string(&frame).map_err(|error| error.to_string())
    }

    /// See [`Story::press`].
    pub fn press(&mut self, id: &str, act: usize) {
        self.0.press(id, act);
    }

    /// The figure's last frame as an SVG file. `styles` has the values of the page's variables, such as `--accent`.
    pub fn picture(&self, id: &str, styles: &str) -> Option<String> {
        let styles: HashMap<String, String> = serde_json::from_str(styles).ok()?;
        let value_of = |name: &str| styles.get(name).cloned().unwrap_or_default();
        Some(self.0.drawing(id)?.to_file(PICTURE_MARGIN, &value_of))
    }
}
