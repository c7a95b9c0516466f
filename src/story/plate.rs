//! The picture of one frame: the lab's own figures, one under another, each below its label.

use super::{
    exhibit::{Choice, Exhibit, Motion, Panel, Shown},
    frame::Numbers,
    take::Take,
};
use crate::{
    Error, Lab,
    figure::{
        Buttons, Canvas, Color, Drawing, Figure, FontSize, Paper, Text,
        file_layout::{Subject, Watch},
        memory::{Keys, Memory},
        rewrite::Rewrite,
        timeline::Excerpt,
        timers::Timers,
        write_path::{Part, Places, WritePath},
    },
    inspect::browse::Pick,
    wording::Words,
};

const GAP: f64 = 10.0;
const LABEL_HEIGHT: f64 = FontSize::Medium.line() + 2.0;

/// The two papers of the story. The page magnifies one of them to its own width, so a still is right on any screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// For a tablet, or anything larger.
    Wide,
    /// For a phone.
    Narrow,
}

impl Size {
    /// Both of them.
    pub const ALL: [Size; 2] = [Size::Wide, Size::Narrow];

    fn width(self) -> f64 {
        match self {
            Size::Wide => 680.0,
            Size::Narrow => 328.0,
        }
    }
}

/// A panel, and its lab at the moment that is shown.
pub struct Shot<'a> {
    pub panel: &'a Panel,
    pub take: &'a Take,
    /// The number of the stop.
    pub stop: usize,
    pub lab: Lab,
}

impl<'a> Shot<'a> {
    pub fn of(panel: &'a Panel, take: &'a Take, stop: usize, choice: &Choice) -> Result<Shot<'a>, Error> {
        let stop = stop.min(take.last_stop());
        let mut lab = take.stops[stop].clone();
        lab.run_scenario(&choice.then)?;
        Ok(Shot { panel, take, stop, lab })
    }

    fn figure(&self, motion: Option<Motion>, pick: Option<&Pick>) -> Box<dyn Figure> {
        let lab = &self.lab;
        match &self.panel.figure {
            Shown::WritePath => Box::new(WritePath::of(lab, Part::Whole, None)),
            Shown::Places => Box::new(Places::of(lab)),
            Shown::Memory => Box::new(Memory::of(lab)),
            Shown::Keys => Box::new(Keys::of(lab)),
            Shown::Rewrite => Box::new(Rewrite::of(lab, None)),
            Shown::SavePoints => Box::new(Timers::of(lab).only_save_points()),
            Shown::File(name) => {
                let layout = Watch::default().look(lab, &Subject { file: Some(name.clone()), ..Subject::default() });
                Box::new(pick.map_or_else(|| layout.clone(), |pick| layout.picking(pick.clone())))
            }
            Shown::Timeline(extract) => {
                let handle = match motion {
                    Some(Motion::Drag) => Some(Color::Accent),
                    Some(Motion::DragCrash) => Some(Color::Danger),
                    _ => None,
                };
                Box::new(Excerpt { timeline: self.take.timeline(self.stop), extract: extract.clone(), handle })
            }
        }
    }
}

/// The figures of one frame.
pub struct Plate<'a> {
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    panel: &'a Panel,
    label: Option<String>,
    figure: Box<dyn Figure>,
}

impl Row<'_> {
    fn figure_height(&self, width: f64) -> f64 {
        let [wide, narrow] = self.panel.heights;
        if width < Size::Wide.width() { narrow } else { wide }
    }

    fn label_height(&self) -> f64 {
        if self.label.is_some() { LABEL_HEIGHT } else { 0.0 }
    }
}

impl<'a> Plate<'a> {
    pub fn of(
        id: &str,
        exhibit: &Exhibit,
        shots: &[Shot<'a>],
        numbers: &Numbers,
        pick: Option<&Pick>,
        words: &Words,
    ) -> Plate<'a> {
        let row = |(index, shot): (usize, &Shot<'a>)| Row {
            panel: shot.panel,
            label: words.lookup(&format!("{id}.panel-{index}"), &numbers.arguments()),
            figure: shot.figure(exhibit.motion, pick),
        };
        Plate { rows: shots.iter().enumerate().map(row).collect() }
    }

    /// Its height does not depend on what it shows, so the text below it stays where it is.
    pub fn draw_at(&self, size: Size, words: &Words) -> Drawing {
        let width = size.width();
        let rows: f64 = self.rows.iter().map(|row| row.label_height() + row.figure_height(width) + GAP).sum();
        Drawing::of(self, Paper::new(width, rows - GAP), words)
    }
}

impl Figure for Plate<'_> {
    fn draw(&self, canvas: &mut Canvas) {
        let mut area = canvas.area();
        let mut descriptions = Vec::new();
        for row in &self.rows {
            if let Some(label) = &row.label {
                canvas.text(area.take_top(row.label_height()), &Text::new(label).size(FontSize::Medium));
            }
            let buttons = if matches!(row.panel.figure, Shown::File(_)) { Buttons::Kept } else { Buttons::LeftOut };
            let rect = area.take_top(row.figure_height(area.width));
            descriptions.push(canvas.inset(rect, &*row.figure, buttons));
            area.take_top(GAP);
        }
        canvas.describe(&descriptions.join(" "));
    }
}
