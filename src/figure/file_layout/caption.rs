//! The sentences under the rows: what has happened to the picked block, and what it is.

use super::{FileLayout, words::Namer};
use crate::{
    figure::{Canvas, FontSize, Group, Paint, Rect, Text, Tone},
    inspect::{
        Fault, Label,
        browse::{Content, Descent},
        name,
    },
    wording::{markup::verbatim, say},
};

/// Around the sentence that leads, and between it and the explanation.
const PADDING: f64 = 7.0;
const PARAGRAPH_GAP: f64 = 4.0;
const RADIUS: f64 = 6.0;
/// A value this short is all there on its block.
const MAX_CHARS_ON_BLOCK: usize = 16;

/// One way to word what is picked.
#[derive(Clone, Default)]
pub struct Caption {
    /// What has just happened, or what is wrong. It stands out.
    lead: Option<Lead>,
    paragraphs: Vec<Text>,
}

#[derive(Clone)]
struct Lead {
    /// With markup.
    sentence: String,
    text: Text,
    tone: Tone,
    /// Whether it would give away what a lesson asks the learner to predict.
    is_telling: bool,
}

/// The captions that a drawing can choose from.
pub struct Captions {
    /// With as many details as can be wanted, the fullest first.
    pub long: Vec<Caption>,
    /// The one sentence that matters most.
    pub brief: Caption,
    /// For where there is no room for that.
    pub last_resorts: Vec<Caption>,
    /// The same for those who cannot see it, with markup.
    pub told: String,
}

impl Captions {
    pub fn of(namer: Namer, figure: &FileLayout, descent: &Descent, font: FontSize) -> Captions {
        let words = namer.words;
        let explanation = namer.explain(descent);
        let titled = |text: &str| say!(words, "layout-titled", title = explanation.title, text);
        let text = |sentence: &str| Text::new(sentence).size(font).at_top();

        let lead = lead_of(namer, figure, descent, font);
        let first = explanation.paragraphs.first().map_or(explanation.title.clone(), |first| titled(first));
        let told = [lead.as_ref().map_or("", |lead| &lead.sentence), &first].join(" ");
        let led = |paragraphs: Vec<Text>| Caption { lead: lead.clone(), paragraphs };

        // The last paragraph is the one that is about these very bytes.
        let most_exact = text(&explanation.paragraphs.last().map_or(first.clone(), |last| titled(last)));
        let place = Text::new(&explanation.place).muted().at_top();
        let mut all: Vec<Text> =
            [&first].into_iter().chain(explanation.paragraphs.iter().skip(1)).map(|it| text(it)).collect();
        let without_value = [all.clone(), vec![place.clone()]].concat();
        let is_line = matches!(descent.block.content, Content::Record(_));
        let long_value =
            explanation.value.iter().filter(|value| !is_line && value.chars().count() > MAX_CHARS_ON_BLOCK);
        all.extend(long_value.map(|value| text(&format!("`{}`", verbatim(value)))));
        all.push(place.clone());

        let mut long = vec![led(all), led(without_value), led(vec![most_exact.clone(), place])];
        if figure.marks.news.is_some() {
            // The news is what there is to read.
            let is_value = matches!(descent.block.content, Content::Value(_));
            long = vec![led(vec![if is_value { most_exact.clone() } else { text(&first) }.muted()])];
        }
        let brief = if lead.is_some() { led(Vec::new()) } else { led(vec![most_exact]) };
        let unled = |paragraph: Text| Caption { lead: None, paragraphs: vec![paragraph] };
        let title = Text::new(&explanation.title).bold();
        let last_resorts = vec![unled(text(&first)), unled(text(&titled(&explanation.place))), unled(title)];
        Captions { long, brief, last_resorts, told }
    }
}

/// What is wrong with the picked block, or else what a write has done to it.
fn lead_of(namer: Namer, figure: &FileLayout, descent: &Descent, font: FontSize) -> Option<Lead> {
    let lead = |sentence: String, tone: Tone| Lead {
        text: Text::new(&sentence).size(font),
        sentence,
        tone,
        is_telling: false,
    };
    let words = namer.words;
    let outline = namer.outline;
    if descent.block.label() == Some(Label::Checksum) && outline.wrong_checksum().is_some() {
        return Some(lead(say!(words, "layout-wrong-checksum"), Tone::DANGER));
    }
    let reaches_the_stop =
        descent.range_in_file.end > outline.whole || descent.range_in_file.end == outline.bytes.len();
    if let Some(problem) = outline.problem.as_ref().filter(|_| reaches_the_stop) {
        if figure.marks.is_being_written {
            return Some(lead(say!(words, "layout-being-written"), Tone::ACCENT));
        }
        let number = match problem.fault {
            Fault::UnknownType(byte) => u32::from(byte),
            Fault::Version(version) => version,
            // No other fault's message has a number.
            _ => 0,
        };
        let fault = say!(words, format!("fault-{}", name(&problem.fault)), number);
        return Some(lead(say!(words, "layout-stopped", offset = problem.offset, fault), Tone::DANGER));
    }
    let news = figure.marks.news.as_ref()?;
    Some(Lead { is_telling: news.is_missing(), ..lead(news.sentence(words, outline, &descent.range), Tone::ACCENT) })
}

impl Caption {
    fn lead_height(&self, width: f64) -> f64 {
        self.lead.as_ref().map_or(0.0, |lead| lead.text.height_in(width - 2.0 * PADDING) + 2.0 * PADDING)
    }

    pub fn height_in(&self, width: f64) -> f64 {
        let paragraphs: f64 = self.paragraphs.iter().map(|text| text.height_in(width) + PARAGRAPH_GAP).sum();
        let gap = if self.lead.is_some() && !self.paragraphs.is_empty() { PADDING } else { 0.0 };
        self.lead_height(width) + gap + paragraphs
    }

    /// Draws it from the top of `area`.
    pub fn draw(&self, canvas: &mut Canvas, mut area: Rect) {
        canvas.group(Group::keyed("caption").hook("data-caption", ""), |canvas| {
            if let Some(lead) = &self.lead {
                let rect = area.take_top(self.lead_height(area.width));
                canvas.group(
                    if lead.is_telling { Group::default().class("telling") } else { Group::default() },
                    |canvas| {
                        canvas.rect(rect, Paint::fill(lead.tone.soft).rounded(RADIUS));
                        canvas.text(rect.inset(PADDING, PADDING), &lead.text);
                    },
                );
                area.take_top(PADDING);
            }
            for paragraph in &self.paragraphs {
                canvas.text(area.take_top(paragraph.height_in(area.width) + PARAGRAPH_GAP), paragraph);
            }
        });
    }
}
