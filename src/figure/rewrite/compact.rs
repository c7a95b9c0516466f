//! The rewrite in a small card: only the rewrite buffer with its pipe, or the manifest.

use super::{Phase, Rewrite};
use crate::{
    figure::{
        Canvas, Color, Entrance, FontSize, Group, Rect, Text,
        card::{Card, strip},
        chip,
    },
    view::HandOff,
    wording::{Words, names, say},
};

const LINE: f64 = FontSize::Small.line();
/// The room of the name of a stage of the pipe.
const STAGE_NAME_WIDTH: f64 = 58.0;
/// Between a heading and the buttons in the corner.
const TITLE_GAP: f64 = 8.0;

/// The manifest's name, in plain words if they fit in `width`.
pub(super) fn manifest_title(words: &Words, width: f64, size: FontSize) -> String {
    let plain = say!(words, "rewrite-manifest.plain");
    if Text::new(&plain).bold().size(size).width() <= width { plain } else { say!(words, "rewrite-manifest") }
}

/// Ways to show a line of the manifest, the fullest first. All but the last say what its file holds.
fn manifest_wordings(words: &Words, line: &str, is_open: bool) -> [Text; 3] {
    let name = line.split(' ').next().unwrap_or_default();
    let kind = line.rsplit_once(" type ").map_or("", |(_, kind)| kind);
    let role = match kind {
        "b" => "base",
        "h" => "history",
        _ if is_open => "open",
        _ => "closed",
    };
    let role = Text::new(format!(" {}", say!(words, "rewrite-manifest.role", role))).muted();
    [
        Text::code(name).then(Text::code(format!("{} ", &line[name.len()..])).muted()).then(role.clone()),
        Text::code(name).then(role),
        Text::code(name).then(Text::code(format!(" type {kind}")).muted()),
    ]
}

impl Rewrite {
    pub(super) fn draw_compact(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        let mut area = canvas.area();
        canvas.group(Group::keyed("compact").hook("data-phase", self.phase.name()), |canvas| {
            if self.hand_off == HandOff::Manifest {
                let title = manifest_title(words, area.width - canvas.corner().width - TITLE_GAP, FontSize::Medium);
                canvas.heading(&mut area, &title, &[]);
                let [_, news] = self.sentences(words);
                return self.draw_manifest(canvas, area, Some(news));
            }
            let card = self.buffer_card(words);
            canvas.heading(&mut area, &say!(words, "rewrite-buffer"), &[Text::new(&card.detail)]);
            if self.phase.is_under_way() && !matches!(self.phase, Phase::HandedOff { .. }) {
                self.draw_pipe(canvas, &mut area);
                let mut card = Card { title: Text::default(), detail: String::new(), bytes: String::new(), ..card };
                if card.remarks.is_empty() && !card.chips.is_empty() {
                    card.remarks.push(say!(words, "rewrite-buffer.keeping"));
                }
                card.draw_contents(canvas, area);
            } else {
                canvas.first_that_fits(area, &self.compact_remarks(words));
            }
        });
    }

    /// What there is to say of an empty rewrite buffer, the fullest first.
    fn compact_remarks(&self, words: &Words) -> Vec<Text> {
        let remarks = match self.phase {
            Phase::Idle { .. } => vec![say!(words, "rewrite-buffer.purpose"), say!(words, "rewrite-buffer.unused")],
            Phase::Swapped { .. } => self.sentences(words).to_vec(),
            _ => vec![self.sentences(words)[1].clone()],
        };
        remarks.into_iter().map(|remark| Text::new(remark).muted().at_top()).collect()
    }

    /// Cuts a row for the pipe, and one for the child, off the bottom of `area`.
    fn draw_pipe(&self, canvas: &mut Canvas, area: &mut Rect) {
        for card in self.pipe_cards(canvas.words()).into_iter().flatten().rev() {
            let mut row = area.take_bottom(chip::HEIGHT + 1.0);
            canvas.group(Group::keyed(&card.key).hook("data-holder", &card.key), |canvas| {
                canvas.first_that_fits(row.take_left(STAGE_NAME_WIDTH), std::slice::from_ref(&card.title));
                if card.chips.is_empty() {
                    canvas.first_that_fits(row, &[Text::new(&card.detail).muted()]);
                }
                card.chips.draw(canvas, strip(row, chip::HEIGHT));
            });
        }
    }

    /// Draws the manifest's lines and, if there is room, what they mean, or between rewrites the `news` of the last.
    pub(super) fn draw_manifest(&self, canvas: &mut Canvas, mut area: Rect, news: Option<String>) {
        let words = canvas.words();
        let lines = self.manifest_lines();
        let open_incr = self.incr.as_ref().map(|incr| names::short_file(&incr.view.names[0]));
        // The newest files are at the end, and a failing server can list any number.
        let left_out = lines.len().saturating_sub((area.height / LINE) as usize);
        let is_open = |line: &str| line.split(' ').next() == open_incr;
        let wordings: Vec<[Text; 3]> = lines.iter().map(|line| manifest_wordings(words, line, is_open(line))).collect();
        let fits = |&choice: &usize| wordings.iter().all(|texts| texts[choice].width() <= area.width);
        let choice = (0..2).find(fits).unwrap_or(2);
        for (index, line) in lines.iter().enumerate().skip(left_out) {
            let text =
                if left_out > 0 && index == left_out { Text::code("…") } else { wordings[index][choice].clone() };
            let is_new = self.phase.is_under_way() && is_open(line);
            let text = if is_new { text.color(Color::Child) } else { text };
            let text = if line.ends_with(" type h") { text.muted().struck() } else { text };
            let row = area.take_top(LINE);
            canvas.group(Group::keyed(format!("{index} {line}")).entering(Entrance::Fade), |canvas| {
                canvas.text(row, &text)
            });
        }
        area.take_top((area.height - 2.0 * LINE).clamp(0.0, 6.0));
        let mut remarks = match self.phase {
            _ if lines.is_empty() => vec![say!(words, "rewrite-manifest.none")],
            _ if self.phase.is_under_way() => {
                vec![say!(words, "rewrite-manifest.running"), say!(words, "rewrite-manifest.running-short")]
            }
            Phase::Idle { .. } => Vec::new(),
            _ => news.into_iter().collect(),
        };
        remarks.push(say!(words, "rewrite-manifest.types"));
        remarks.push(say!(words, "rewrite-manifest.purpose"));
        let texts: Vec<Text> = remarks.into_iter().map(|remark| Text::new(remark).muted().at_top()).collect();
        canvas.first_that_fits(area, &texts);
    }
}
