//! The rewrite: the old log beside the new one, and the way that writes made meanwhile take into each.
//!
//! The old log stays on the left and the new one on the right: at the swap only the arrow and the "in use" mark move.
//! With little room, the figure is only what this profile keeps those writes in: the rewrite buffer, its pipe, or the
//! manifest.
//!
//! A rewrite need not shrink the log. Two MSETs write most of the sample, and as commands its keys take a SET each.

mod cards;
mod compact;
mod layout;
mod phase;

use self::phase::Phase;
use super::{
    Canvas, Figure,
    card::{Flow, Verdict},
    chip::{Chips, Scene, Stop},
    write_path::{AofBuf, tail_of},
};
use crate::{
    Lab,
    lab::{
        trail::{Fact, Spot},
        view::logs::LogView,
    },
    view::{BufferView, HandOff, Handshake, Held, RewriteView},
};

/// With less room than this, only the rewrite buffer or the manifest is drawn.
const MIN_FULL_WIDTH: f64 = 320.0;
const MIN_FULL_HEIGHT: f64 = 196.0;

/// A buffer, or a stage of the pipe.
#[derive(Clone, Debug, PartialEq)]
struct Holder {
    size: usize,
    chips: Chips,
}

impl Holder {
    fn of(scene: &Scene, stop: Stop, held: &Held) -> Holder {
        Holder { size: held.bytes, chips: scene.chips_in(stop, held) }
    }
}

/// The way from the rewrite buffer to the child.
#[derive(Clone, Debug, PartialEq)]
struct Pipe {
    in_pipe: Holder,
    in_child: Holder,
    handshake: Handshake,
}

/// A log, with the chips of its newest writes.
#[derive(Clone, Debug, PartialEq)]
struct Log {
    view: LogView,
    chips: Chips,
}

impl Log {
    fn of(scene: &Scene, stop: Stop, view: LogView) -> Log {
        Log { chips: scene.chips_in(stop, &view.held), view }
    }
}

/// The card at which the trail's latest step has happened.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Lit {
    Buffers,
    OpenLog,
    NewLog,
}

/// An AOF rewrite, or the time between two.
#[derive(Clone, Debug, PartialEq)]
pub struct Rewrite {
    hand_off: HandOff,
    phase: Phase,
    /// How many rewrites have succeeded. It tells one log from the next.
    swaps: u64,
    /// The write that is being carried out, or the last one that was during this rewrite.
    command: Chips,
    aof_buf: AofBuf,
    write: Flow,
    buffer: Holder,
    /// The newest bytes of the rewrite buffer, escaped.
    buffer_tail: String,
    pipe: Option<Pipe>,
    manifest: Option<String>,
    /// The AOF that is in force, without its open incr file.
    current: Option<Log>,
    /// The incr file that is being appended to.
    incr: Option<Log>,
    /// The child's file.
    new: Option<Log>,
    /// Of the writes in the file that is being appended to.
    verdict: Option<Verdict>,
    lit: Option<Lit>,
}

impl Rewrite {
    /// The chips of write number `selected` are marked.
    pub fn of(lab: &Lab, selected: Option<u64>) -> Rewrite {
        let scene = Scene::of(lab, selected);
        let RewriteView { hand_off, buffer, pipe, manifest, .. } = lab.rewrite();
        let record = lab.rewrite_record();
        let phase = Phase::of(lab, record.outcome);
        let is_under_way = phase.is_under_way();
        let buffer = if is_under_way { buffer } else { BufferView::default() };
        let pipe = pipe.filter(|_| is_under_way).map(|pipe| Pipe {
            in_pipe: Holder::of(&scene, Stop::Pipe, &pipe.in_pipe),
            in_child: Holder::of(&scene, Stop::Child, &pipe.in_child),
            handshake: pipe.handshake,
        });
        let incr = lab.open_log().filter(|_| hand_off == HandOff::Manifest);
        let mut rewrite = Rewrite {
            hand_off,
            swaps: record.swaps,
            command: Chips::NONE,
            aof_buf: AofBuf::of(&scene),
            write: Flow::of_write(&scene, lab.aof_buf().state),
            buffer: Holder::of(&scene, Stop::RewriteBuf, &buffer.held),
            buffer_tail: tail_of(&buffer),
            pipe,
            manifest,
            current: lab.replaceable_log().map(|view| Log::of(&scene, Stop::Log, view)),
            incr: incr.map(|view| Log::of(&scene, Stop::Log, view)),
            new: lab.child_file().filter(|_| is_under_way).map(|view| Log::of(&scene, Stop::NewLog, view)),
            verdict: Verdict::in_page_cache(&scene).or_else(|| Verdict::on_disk(&scene)),
            lit: lit_in(lab),
            phase,
        };
        let last = lab.last_write();
        if last > 0 && (!scene.standings.is_answered(last) || rewrite.has_kept_aside(last)) && lab.is_running() {
            rewrite.command = scene.chips(Stop::Command, &[last], false);
        }
        rewrite
    }

    /// Whether `write` is the newest of those that this rewrite's child cannot see.
    fn has_kept_aside(&self, write: u64) -> bool {
        let piped = self.pipe.iter().flat_map(|pipe| [&pipe.in_pipe.chips, &pipe.in_child.chips]);
        let in_files = self.incr.iter().chain(&self.new).map(|log| &log.chips);
        let mut all = piped.chain(in_files).chain([&self.buffer.chips]);
        self.phase.is_under_way() && all.any(|chips| chips.newest() == Some(write))
    }
}

fn lit_in(lab: &Lab) -> Option<Lit> {
    let step = lab.step_just_taken()?;
    match step.spot() {
        _ if step.fact == Fact::Swapped => Some(Lit::NewLog),
        Spot::RewriteBuf => Some(Lit::NewLog),
        Spot::AofBuf => Some(Lit::Buffers),
        Spot::PageCache | Spot::Disk if step.fact != Fact::Plain => Some(Lit::OpenLog),
        _ => None,
    }
}

impl Figure for Rewrite {
    fn draw(&self, canvas: &mut Canvas) {
        canvas.describe(&self.sentences(canvas.words())[0]);
        let area = canvas.area();
        if area.width >= MIN_FULL_WIDTH && area.height >= MIN_FULL_HEIGHT {
            self.draw_in_full(canvas);
        } else {
            self.draw_compact(canvas);
        }
    }
}
