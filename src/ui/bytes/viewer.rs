//! The state that the figure, the hex and the card share.

use leptos::prelude::*;

use durascope::{figure::file_layout::FileLayout, inspect::browse::Pick};

/// How a file is shown.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Mode {
    Layout,
    Hex,
}

/// A handle on a file and on what is picked in it.
#[derive(Clone, Copy)]
pub struct Viewer {
    /// The two change together, so no pick is ever read in the wrong file.
    pub figure: Memo<FileLayout>,
    pub mode: RwSignal<Mode>,
    /// Fires at each of the reader's picks, even of what was picked already.
    picked: Trigger,
    on_pick: Callback<FileLayout>,
}

impl Viewer {
    /// A viewer of `figure`. At each of the reader's picks, `on_pick` gets what that figure is to become.
    pub fn new(figure: Memo<FileLayout>, on_pick: Callback<FileLayout>) -> Viewer {
        Viewer { figure, mode: RwSignal::new(Mode::Layout), picked: Trigger::new(), on_pick }
    }

    /// Picks blocks on the reader's behalf.
    pub fn pick(self, pick: Pick) {
        let picked = self.figure.with_untracked(|figure| figure.picking(pick));
        self.on_pick.run(picked);
        self.picked.notify();
    }

    /// Picks the field that holds the byte at `offset`.
    pub fn pick_byte(self, offset: usize) {
        if let Some(pick) = self.figure.with_untracked(|figure| Pick::of_byte(figure.outline(), offset)) {
            self.pick(pick);
        }
    }

    /// Picks the key, the command or the other record with this number.
    pub fn pick_record(self, record: usize) {
        if let Some(pick) = self.figure.with_untracked(|figure| Pick::of_record(figure.outline(), record)) {
            self.pick(pick);
        }
    }

    /// Has the calling effect run again whenever the reader picks something.
    pub(super) fn track_picks(self) {
        self.picked.track();
    }
}
