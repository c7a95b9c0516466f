//! The first band: `aof_buf`, and the writes that only the server's memory has.

use super::losses::Loss;
use crate::{
    figure::{
        Canvas, Text,
        card::{Card, Frame, Verdict},
        chip::{Chips, Scene, Stop},
    },
    format::words::readable,
    lab::trail::Fact,
    view::{AofBufState, AofBufView, BufferView},
    wording::{Words, say, units},
};

const TITLE: &str = "[[aof-buf|aof_buf]]";
/// The newest bytes of the buffer are shown in at most this many characters.
const MAX_TAIL_CHARS: usize = 120;

/// Why the buffer is empty, though writes pass through it as usual.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Passing {
    /// This write has changed the data, and is about to be logged.
    Coming(u64),
    /// This one has just been written.
    Left(u64),
}

/// `aof_buf`.
#[derive(Clone, Debug, PartialEq)]
pub struct AofBuf {
    /// `None` while the server is not running.
    state: Option<AofBufState>,
    size: usize,
    /// Its newest bytes, escaped.
    tail: String,
    chips: Chips,
    /// While there is no AOF to log them to, the writes that no file has.
    unlogged: Chips,
    passing: Option<Passing>,
    verdict: Option<Verdict>,
    loss: Option<Loss>,
}

impl AofBuf {
    pub fn of(scene: &Scene) -> AofBuf {
        let AofBufView { state, buffer } = scene.lab.aof_buf();
        let in_memory = scene.standings.in_memory();
        let has_no_log = matches!(state, AofBufState::Off | AofBufState::FirstRewrite) && buffer.held.bytes == 0;
        let unlogged = if has_no_log { &in_memory.newest[..] } else { &[] };
        let passing = match scene.lab.trails().and_then(|trails| trails.latest()).map(|step| step.fact) {
            Some(Fact::Written { write } | Fact::ReplyWaits { write } | Fact::AnsweredInCache { write, .. }) => {
                Some(Passing::Left(write))
            }
            _ => None,
        };
        AofBuf {
            state: scene.lab.is_running().then_some(state),
            size: buffer.held.bytes,
            tail: tail_of(&buffer),
            chips: scene.chips_in(Stop::AofBuf, &buffer.held),
            unlogged: scene.chips(Stop::AofBuf, unlogged, has_no_log && in_memory.has_more),
            passing: in_memory.last_unanswered.map(Passing::Coming).or(passing),
            verdict: Verdict::in_memory(scene),
            loss: None,
        }
    }

    pub(super) fn with_loss(self, loss: Option<Loss>) -> AofBuf {
        AofBuf { loss, ..self }
    }

    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict.or(self.loss.as_ref().and_then(|loss| loss.verdict))
    }

    /// Whether writes are logged at all.
    pub fn takes_writes(&self) -> bool {
        self.state.is_some_and(|state| state != AofBufState::Off)
    }

    /// Whether all is as usual, and no write is passing through.
    pub fn is_at_rest(&self) -> bool {
        self.state == Some(AofBufState::Normal) && self.passing.is_none()
    }

    /// Its size or, if that is more telling, its state.
    fn detail(&self, words: &Words) -> String {
        match self.state {
            None => String::new(),
            Some(AofBufState::Off) => say!(words, "aof-buf-off.short"),
            Some(AofBufState::Postponed) => say!(words, "aof-buf-postponed.short"),
            Some(AofBufState::Failing) => say!(words, "aof-buf-failing.short"),
            Some(_) if self.size == 0 => say!(words, "buffer-empty"),
            Some(_) => units::bytes(self.size as u64),
        }
    }

    fn remark(&self, words: &Words) -> Option<String> {
        Some(match (self.state, self.passing) {
            (None, _) => say!(words, "aof-buf-down"),
            // The chips speak for themselves.
            (Some(AofBufState::Normal), _) if self.size > 0 => return None,
            (Some(AofBufState::Normal), Some(Passing::Coming(write))) => say!(words, "aof-buf-coming", write),
            (Some(AofBufState::Normal), Some(Passing::Left(write))) => say!(words, "aof-buf-left", write),
            (Some(state), _) => say!(words, format!("aof-buf-{}", <&str>::from(state))),
        })
    }

    /// The card of the buffer itself.
    pub fn buffer_card(&self, words: &Words) -> Card {
        Card {
            detail: self.detail(words),
            remarks: self.remark(words).into_iter().collect(),
            chips: self.chips.clone(),
            verdict: self.verdict,
            bytes: if self.verdict.is_none() { self.tail.clone() } else { String::new() },
            frame: if self.takes_writes() { Frame::Plain } else { Frame::Ghost },
            ..Card::new("aof-buf", Text::new(TITLE))
        }
    }

    /// The card for a band that stands for all of the server's memory.
    pub(super) fn card(&self, words: &Words) -> Card {
        if let Some(loss) = &self.loss {
            return loss.card();
        }
        let card = self.buffer_card(words);
        if self.unlogged.is_empty() {
            return card;
        }
        let title = Text::new(say!(words, "aof-buf-unlogged")).bold();
        Card { title, detail: String::new(), chips: self.unlogged.clone(), frame: Frame::Ghost, ..card }
    }

    /// Fills the canvas, under a heading.
    pub(super) fn draw_alone(&self, canvas: &mut Canvas) {
        let words = canvas.words();
        let mut area = canvas.area();
        canvas.heading(&mut area, TITLE, &[Text::new(self.detail(words))]);
        // Once the server is back, this card is about the buffer again.
        let loss = self.loss.as_ref().filter(|_| self.state.is_none());
        let card = loss.map_or_else(|| self.buffer_card(words), Loss::card);
        Card { title: Text::default(), ..card }.draw_contents(canvas, area);
    }
}

/// A buffer's newest bytes, escaped, after an ellipsis if there are older ones.
pub fn tail_of(buffer: &BufferView) -> String {
    let ellipsis = if buffer.held.bytes > buffer.tail.len() { "…" } else { "" };
    format!("{ellipsis}{}", readable(&buffer.tail, MAX_TAIL_CHARS))
}
