//! Shares a card's room among its parts. A low card is one row: its title, its chips, and a verdict. A higher one has the
//! same from top to bottom.

use super::{Card, DOWNLOAD_SIZE, GAP, LINE, PADDING_DOWN, SEPARATOR, Verdict, strip, verdict::Callout};
use crate::figure::{Canvas, Group, Rect, Text, chip};

const BAR_HEIGHT: f64 = 5.0;
/// Under a title, and above a verdict.
const LEADING: f64 = 2.0;
/// That of a title above one row of chips.
const STACKED_HEIGHT: f64 = LINE + 1.0 + chip::HEIGHT;
/// On lines that are shorter together, too few bytes would show to spell out a command.
const MIN_BYTES_LENGTH: f64 = 270.0;

/// A verdict, and the room that has been kept for it.
struct Kept {
    callout: Callout,
    rect: Rect,
    is_below: bool,
}

impl Card {
    /// Draws it without a frame.
    pub fn draw_contents(&self, canvas: &mut Canvas, area: Rect) {
        if area.height < STACKED_HEIGHT && !self.chips.is_empty() {
            self.draw_in_a_row(canvas, area);
        } else {
            self.draw_stacked(canvas, area);
        }
    }

    fn draw_in_a_row(&self, canvas: &mut Canvas, mut area: Rect) {
        self.draw_download(canvas, area.take_right(self.download_width()));
        let kept = self.keep_room_for_verdict(canvas, &mut area, 0.0, |chips| self.title_width() + GAP + chips);

        let remark_width = self.remarks.last().map_or(0.0, |remark| Text::new(remark).width());
        let has_two_lines = area.height >= 2.0 * LINE;
        let has_room_for_remark = has_two_lines && remark_width + GAP + self.chips.wanted_width() <= area.width;
        let label_width = if has_room_for_remark { remark_width.max(self.title_width()) } else { self.title_width() };
        // A verdict needs the chip that it is about more than the title.
        let has_room_for_both = label_width + GAP + self.chips.first_width(false) <= area.width + chip::SLACK;
        if label_width > 0.0 && (has_room_for_both || kept.is_none()) {
            let mut label = area.take_left(label_width);
            area.take_left(GAP);
            if has_two_lines {
                label = strip(label, 2.0 * LINE);
                let below = label.take_bottom(LINE);
                if self.draw_remark(canvas, below, |remark| remark).is_none() {
                    canvas.first_that_fits(below, &[Text::new(&self.detail).muted()]);
                }
            }
            self.draw_title(canvas, &mut label);
        }
        let chips = self.chips.draw(canvas, strip(area, chip::HEIGHT));
        if let Some(Kept { callout, rect, .. }) = kept {
            callout.draw(canvas, Rect { x: rect.x.min(chips.right() + 2.0 * GAP), ..rect });
        }
    }

    fn draw_stacked(&self, canvas: &mut Canvas, mut area: Rect) {
        let title_height = if self.title_width() > 0.0 { LINE + LEADING } else { 0.0 };
        // The top right is the download's, so a verdict cannot reach up to there.
        let mut title_row = Rect::default();
        let kept = if self.has_download {
            title_row = take_title_row(&mut area);
            self.draw_download(canvas, title_row.take_right(DOWNLOAD_SIZE));
            self.keep_room_for_verdict(canvas, &mut area, 0.0, |chips| chips)
        } else {
            self.keep_room_for_verdict(canvas, &mut area, title_height, |chips| chips.max(self.title_width()))
        };
        if !self.has_download && title_height > 0.0 && self.title_width().min(3.0 * LINE) <= area.width {
            title_row = take_title_row(&mut area);
        }
        if title_row.height > 0.0 {
            self.draw_title(canvas, &mut title_row);
        }
        self.draw_under_title(canvas, title_row, &mut area);
        if let Some(Kept { callout, rect, is_below }) = kept {
            callout.draw(canvas, if is_below { Rect { y: rect.y.min(area.y + LEADING), ..rect } } else { rect });
        }
    }

    /// Cuts the rest of a high card off the top of `area`. What has no room there may go in the rest of the title's row.
    fn draw_under_title(&self, canvas: &mut Canvas, mut rest_of_row: Rect, area: &mut Rect) {
        let chips_height = if self.chips.is_empty() { 0.0 } else { chip::HEIGHT };
        if let Some(detail) = canvas.first_that_fits(rest_of_row, &[Text::new(&self.detail).muted()]) {
            rest_of_row.take_left(detail.width + GAP);
        }
        if let Some((share, color)) = self.bar {
            if area.height >= chips_height + LINE + BAR_HEIGHT + PADDING_DOWN {
                canvas.bar(strip(area.take_top(BAR_HEIGHT + PADDING_DOWN), BAR_HEIGHT), share, color);
            } else if self.chips.is_empty() {
                // It follows the title, or else takes the place of the remark.
                let room = if rest_of_row.width > 2.0 * LINE { &mut rest_of_row } else { &mut *area };
                canvas.bar(strip(room.take_left(room.width), BAR_HEIGHT), share, color);
            }
        }

        // Older chips are worth more than a second line of remarks.
        let spare = area.height - chips_height;
        let height = if self.chips.is_empty() { spare } else { spare.min(LINE.max(spare / 2.5)) };
        match self.draw_remark(canvas, Rect { height, ..*area }, Text::at_top) {
            Some(remark) => _ = area.take_top(remark.height + (spare - remark.height).min(chip::GAP)),
            None => _ = self.draw_remark(canvas, rest_of_row, Text::at_right),
        }
        if !self.chips.is_empty() {
            area.take_top(self.chips.draw(canvas, *area).height + chip::GAP);
        }
        if !self.bytes.is_empty() && (area.height / LINE).floor() * area.width >= MIN_BYTES_LENGTH {
            canvas.text(*area, &Text::code(&self.bytes).muted().at_top());
        }
    }

    /// Cuts the verdict's room off `area`. `width_beside` says how wide the rest is with chips of some width. A warning
    /// is shortened, and at last takes the room of all else, but it is said.
    fn keep_room_for_verdict(
        &self,
        canvas: &Canvas,
        area: &mut Rect,
        title_height: f64,
        width_beside: impl Fn(f64) -> f64,
    ) -> Option<Kept> {
        let verdict = self.verdict?;
        let height_to_leave = title_height + if self.chips.is_empty() { 0.0 } else { chip::HEIGHT + LEADING };
        let named = width_beside(self.chips.first_width(true));
        let bare = self.chips.first_width(false);
        let widths_to_leave = match verdict {
            Verdict::Safe { .. } => vec![width_beside(self.chips.wanted_width())],
            Verdict::SafeFirst { .. } => vec![width_beside(self.chips.wanted_width()), named],
            _ => vec![named, width_beside(bare), bare, -GAP],
        };
        for width_to_leave in widths_to_leave {
            for callout in verdict.callouts(canvas.words()) {
                if let Some(rect) = callout.take_bottom(area, height_to_leave) {
                    area.take_bottom(LEADING);
                    return Some(Kept { callout, rect, is_below: true });
                }
                if let Some(rect) = callout.take_right(area, width_to_leave + GAP) {
                    area.take_right(GAP);
                    return Some(Kept { callout, rect, is_below: false });
                }
            }
        }
        None
    }

    /// Draws the fullest remark that fits, and returns what it takes. Parts that are too long for one line get one each.
    fn draw_remark(&self, canvas: &mut Canvas, rect: Rect, align: fn(Text) -> Text) -> Option<Rect> {
        let text_of = |remark: &String| match Text::new(remark) {
            text if text.width() <= rect.width => text,
            _ => Text::new(remark.replace(SEPARATOR, "\n")),
        };
        let index = self.remarks.iter().position(|remark| text_of(remark).fits(rect))?;
        let text = text_of(&self.remarks[index]);
        let group = if index == 0 { Group::keyed("remark") } else { Group::keyed("remark").tip(&self.remarks[0]) };
        let group = if self.are_remarks_telling { group.class("telling") } else { group };
        Some(canvas.group(group, |canvas| canvas.text(rect, &align(text.muted()))))
    }
}

fn take_title_row(area: &mut Rect) -> Rect {
    let row = area.take_top(LINE);
    area.take_top((area.height - chip::HEIGHT).clamp(0.0, LEADING));
    row
}
