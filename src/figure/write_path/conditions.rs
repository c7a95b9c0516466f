//! The ways in which the disk is out of the ordinary.

use std::time::Duration;

use crate::{
    Lab,
    figure::{Canvas, Group, Paint, Rect, Text, Tone},
    wording::{Words, say, units},
};

/// With less room than this, the disk is pointed out as nearly full.
pub const MIN_USUAL_FREE_BYTES: u64 = 100 << 20;
/// With a slower fsync than this, the disk is pointed out as slow.
const MAX_USUAL_FSYNC: Duration = Duration::from_millis(50);
const PADDING: f64 = 6.0;

/// One of those ways.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    NearlyFull { free_bytes: u64 },
    Unwritable,
    Slow { fsync: Duration },
    FsyncErrors,
    Bandwidth { bytes_a_second: u64 },
    NoStalls,
}

impl Condition {
    /// Those that hold, the worst first.
    pub fn all_of(lab: &Lab) -> Vec<Condition> {
        let machine = lab.conditions();
        let all = [
            (machine.disk_free < MIN_USUAL_FREE_BYTES)
                .then_some(Condition::NearlyFull { free_bytes: machine.disk_free }),
            machine.has_fsync_errors.then_some(Condition::FsyncErrors),
            (!machine.is_disk_writable).then_some(Condition::Unwritable),
            (machine.fsync_latency > MAX_USUAL_FSYNC).then_some(Condition::Slow { fsync: machine.fsync_latency }),
            machine.disk_bandwidth.map(|bytes_a_second| Condition::Bandwidth { bytes_a_second }),
            (!machine.write_stalls).then_some(Condition::NoStalls),
        ];
        all.into_iter().flatten().collect()
    }

    fn text(self, words: &Words) -> Text {
        Text::new(match self {
            Condition::NearlyFull { free_bytes } => say!(words, "disk-free", size = units::bytes(free_bytes)),
            Condition::Unwritable => say!(words, "disk-unwritable"),
            Condition::Slow { fsync } => say!(words, "disk-slow", time = units::duration(fsync.as_micros() as u64)),
            Condition::FsyncErrors => say!(words, "disk-fsync-errors"),
            Condition::Bandwidth { bytes_a_second } => {
                say!(words, "disk-bandwidth", size = units::bytes(bytes_a_second))
            }
            Condition::NoStalls => say!(words, "disk-no-stalls"),
        })
    }

    fn tone(self) -> Tone {
        match self {
            // These are ways for a disk to be, rather than things that are wrong with it.
            Condition::Bandwidth { .. } | Condition::NoStalls => Tone::CACHE,
            _ => Tone::DANGER,
        }
    }

    pub fn width(self, words: &Words) -> f64 {
        self.text(words).width() + 2.0 * PADDING
    }

    pub fn draw(self, canvas: &mut Canvas, rect: Rect) {
        canvas.group(Group::default().class("condition"), |canvas| {
            canvas.rect(rect, Paint::fill(self.tone().soft).rounded(6.0));
            canvas.first_that_fits(rect, &[self.text(canvas.words()).color(self.tone().ink).centered()]);
        });
    }
}
