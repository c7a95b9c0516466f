//! What a write's place means for its client, said beside its chip. It is the loudest thing in a figure.

use crate::{
    Ending, Obstacle, Place,
    figure::{Canvas, Color, Entrance, FontSize, Group, Paint, Rect, Text, Tone, chip::Scene},
    lab::{
        trail::Fact,
        view::{stall::WriteStall, standing::Stranded, timers::Why},
    },
    os::SECOND,
    view::TimerKind,
    wording::{Words, say},
};

const PADDING_ACROSS: f64 = 7.0;
const PADDING_DOWN: f64 = 3.0;
/// A callout beside a chip is widened by this much at a time, until its text fits.
const WIDTH_STEP: f64 = 8.0;
/// Three lines. A sentence that needs more is not read at a glance.
const MAX_HEIGHT_BELOW: f64 = 3.0 * FontSize::Small.line() + 2.0 * PADDING_DOWN;

/// What there is to say of the writes in one place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// Clients have been answered, and a crash would take their writes.
    AtRisk { place: Place, write: u64, count: u64, is_ok: bool, is_news: bool },
    /// `always` holds the reply back until the write is on the disk.
    Waits { write: u64, is_ok: bool },
    /// The main thread is stuck in `write`.
    Stuck { behind: Obstacle, seconds: i64, commands: usize },
    /// The latest write has reached the disk.
    Safe { write: u64 },
    /// It has, and its client was answered only then.
    SafeFirst { write: u64, is_ok: bool },
    /// The end of the process has taken some writes.
    Lost { ending: Ending, write: u64, count: u64, answered: u64, is_news: bool },
}

impl Verdict {
    /// Of the writes that no file has.
    pub fn in_memory(scene: &Scene) -> Option<Verdict> {
        if let Some(WriteStall { behind, time_left, waiting_commands }) = scene.lab.write_stall() {
            let seconds = (time_left + SECOND - 1) / SECOND;
            return Some(Verdict::Stuck { behind, seconds, commands: waiting_commands });
        }
        Verdict::at_risk(scene, Place::Memory, &scene.standings.in_memory())
    }

    /// Of the writes that a file has, but not on the disk.
    pub fn in_page_cache(scene: &Scene) -> Option<Verdict> {
        let stranded = scene.standings.in_page_cache();
        match stranded.last_unanswered {
            Some(write) if scene.lab.is_running() && fsync_timer(scene) == Why::EveryWrite => {
                Some(Verdict::Waits { write, is_ok: scene.lab.is_reply_ok(write) })
            }
            _ => Verdict::at_risk(scene, Place::PageCache, &stranded),
        }
    }

    /// Of the latest write, from when it reaches the disk until a trail has something else to tell.
    pub fn on_disk(scene: &Scene) -> Option<Verdict> {
        let last = scene.lab.last_write();
        match scene.lab.trails()?.latest()?.fact {
            _ if scene.standings.place_of(last) != Place::Disk => None,
            Fact::AnsweredOnDisk { write, is_ok, .. } if write == last => Some(Verdict::SafeFirst { write, is_ok }),
            Fact::Synced { write } | Fact::WrittenBack { write } | Fact::Committed { write } if write == last => {
                Some(Verdict::Safe { write })
            }
            _ => None,
        }
    }

    fn at_risk(scene: &Scene, place: Place, stranded: &Stranded) -> Option<Verdict> {
        let write = stranded.last_answered?;
        let is_news = match scene.lab.step_just_taken().map(|step| step.fact) {
            Some(Fact::AnsweredInCache { write: told, .. } | Fact::AnsweredInMemory { write: told, .. }) => {
                told == write
            }
            _ => false,
        };
        let is_ok = scene.lab.is_reply_ok(write);
        Some(Verdict::AtRisk { place, write, count: stranded.answered, is_ok, is_news })
    }

    /// Whether it is worth more than the command on a chip, or the name of a file.
    pub fn is_warning(self) -> bool {
        !matches!(self, Verdict::Safe { .. } | Verdict::SafeFirst { .. })
    }

    /// What it is called in `data-verdict`, and in the keys of its messages.
    fn name(self) -> &'static str {
        match self {
            Verdict::AtRisk { place: Place::Memory, .. } => "only-in-memory",
            Verdict::AtRisk { .. } => "not-on-disk",
            Verdict::Waits { .. } => "reply-waits",
            Verdict::Stuck { .. } => "stuck",
            Verdict::Safe { .. } => "safe",
            Verdict::SafeFirst { .. } => "safe-first",
            Verdict::Lost { .. } => "lost",
        }
    }

    fn tone(self) -> Tone {
        match self {
            Verdict::AtRisk { place, .. } => Tone::of_place(place),
            Verdict::Waits { .. } => Tone::ACCENT,
            Verdict::Stuck { .. } | Verdict::Lost { .. } => Tone::DANGER,
            Verdict::Safe { .. } | Verdict::SafeFirst { .. } => Tone::DISK,
        }
    }

    /// What may last for minutes is loud only at first.
    fn is_loud(self) -> bool {
        match self {
            Verdict::AtRisk { is_news, .. } | Verdict::Lost { is_news, .. } => is_news,
            _ => self.is_warning(),
        }
    }

    /// The whole sentence.
    pub fn sentence(self, words: &Words) -> String {
        self.say(words, "")
    }

    fn say(self, words: &Words, attribute: &str) -> String {
        let key = format!("callout-{}{attribute}", self.name());
        let reply = |is_ok: bool| say!(words, if is_ok { "callout-reply.ok" } else { "callout-reply" });
        match self {
            Verdict::AtRisk { write, count, is_ok, .. } => {
                say!(words, key, write, others = count - 1, reply = reply(is_ok))
            }
            Verdict::Waits { write, is_ok } | Verdict::SafeFirst { write, is_ok } => {
                say!(words, key, write, reply = reply(is_ok))
            }
            Verdict::Stuck { behind, seconds, commands } => {
                let behind = if behind == Obstacle::Fsync { "fsync" } else { "writeback" };
                say!(words, key, behind, seconds, commands)
            }
            Verdict::Safe { write } => say!(words, key, write),
            Verdict::Lost { ending, write, count, answered, .. } => {
                let ending = say!(words, format!("ending-{}", <&str>::from(ending)));
                say!(words, key, ending, write, count, answered)
            }
        }
    }

    /// Its wordings, the fullest first.
    pub(super) fn callouts(self, words: &Words) -> [Callout; 2] {
        let ink = if self.is_loud() { Color::OnSolid } else { self.tone().ink };
        ["", ".short"]
            .map(|attribute| Callout { verdict: self, text: Text::new(self.say(words, attribute)).color(ink) })
    }
}

/// Why the AOF is being synced, or is not.
pub fn fsync_timer(scene: &Scene) -> Why {
    let timer = scene.lab.timers().into_iter().find(|timer| timer.kind == TimerKind::Fsync);
    timer.map_or(Why::AofOff, |timer| timer.why)
}

/// A verdict in one of its wordings.
pub(super) struct Callout {
    verdict: Verdict,
    text: Text,
}

impl Callout {
    /// Cuts its room off the bottom of `area`, if that leaves `height_to_leave`.
    pub fn take_bottom(&self, area: &mut Rect, height_to_leave: f64) -> Option<Rect> {
        let room = Rect { height: area.height - height_to_leave, ..*area };
        let height = self.text.height_in(area.width - 2.0 * PADDING_ACROSS) + 2.0 * PADDING_DOWN;
        (height <= MAX_HEIGHT_BELOW && self.fits(room)).then(|| area.take_bottom(height.min(room.height)))
    }

    /// Cuts its room off the right of `area`, if that leaves `width_to_leave`.
    pub fn take_right(&self, area: &mut Rect, width_to_leave: f64) -> Option<Rect> {
        let mut room = Rect { width: area.width - width_to_leave, ..*area };
        if !self.fits(room) {
            return None;
        }
        // It is as narrow as it can be without another line.
        let height = self.text.height_in(room.width - 2.0 * PADDING_ACROSS);
        room.width = room.width.min(self.text.width() + 2.0 * PADDING_ACROSS + 1.0);
        while self.fits(Rect { width: room.width - WIDTH_STEP, height, ..room }) {
            room.width -= WIDTH_STEP;
        }
        Some(area.take_right(room.width))
    }

    fn fits(&self, rect: Rect) -> bool {
        rect.width > 2.0 * PADDING_ACROSS && self.text.fits(rect.inset(PADDING_ACROSS, 0.0))
    }

    pub fn draw(&self, canvas: &mut Canvas, rect: Rect) {
        let tone = self.verdict.tone();
        let fill = if self.verdict.is_loud() { tone.ink } else { tone.soft };
        let name = self.verdict.name();
        let group = Group::keyed(name).class("telling").hook("data-verdict", name);
        canvas.group(group.entering(Entrance::Fade), |canvas| {
            canvas.rect(rect, Paint::fill(fill).rounded(6.0));
            canvas.text(rect.inset(PADDING_ACROSS, 0.0), &self.text);
        });
    }
}
