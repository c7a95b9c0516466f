//! Colours, by the names that they have in `www/styles/tokens.css`. The theme decides what each looks like.

use crate::Place;

/// A colour of the theme. Text in a strong one can be read on its soft one, and on the three surfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[allow(missing_docs, reason = "tokens.css says what each is for")]
pub enum Color {
    Background,
    Surface,
    Sunken,
    Border,
    BorderStrong,
    Text,
    Muted,
    OnSolid,
    Accent,
    AccentSoft,
    Memory,
    MemorySoft,
    Cache,
    CacheSoft,
    CacheBand,
    Disk,
    DiskSoft,
    DiskBand,
    Shared,
    SharedSoft,
    Copied,
    CopiedSoft,
    CopiedMark,
    Child,
    ChildSoft,
    Selection,
    SelectionSoft,
    Danger,
    DangerSoft,
}

impl Color {
    /// As CSS spells it.
    pub fn css(self) -> String {
        format!("var(--{self})")
    }
}

/// A background, and the colour of what is written on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tone {
    /// For text and outlines.
    pub ink: Color,
    /// For the background.
    pub soft: Color,
}

#[allow(missing_docs, reason = "each is the colours of the same name")]
impl Tone {
    pub const PLAIN: Tone = Tone { ink: Color::Text, soft: Color::Sunken };
    pub const MUTED: Tone = Tone { ink: Color::Muted, soft: Color::Sunken };
    pub const ACCENT: Tone = Tone { ink: Color::Accent, soft: Color::AccentSoft };
    pub const MEMORY: Tone = Tone { ink: Color::Memory, soft: Color::MemorySoft };
    pub const CACHE: Tone = Tone { ink: Color::Cache, soft: Color::CacheSoft };
    pub const DISK: Tone = Tone { ink: Color::Disk, soft: Color::DiskSoft };
    pub const SHARED: Tone = Tone { ink: Color::Shared, soft: Color::SharedSoft };
    pub const COPIED: Tone = Tone { ink: Color::Copied, soft: Color::CopiedSoft };
    pub const CHILD: Tone = Tone { ink: Color::Child, soft: Color::ChildSoft };
    pub const SELECTION: Tone = Tone { ink: Color::Selection, soft: Color::SelectionSoft };
    pub const DANGER: Tone = Tone { ink: Color::Danger, soft: Color::DangerSoft };

    /// That of a write which has got as far as `place`.
    pub fn of_place(place: Place) -> Tone {
        match place {
            Place::Memory => Tone::MEMORY,
            Place::PageCache => Tone::CACHE,
            Place::Disk => Tone::DISK,
            Place::Lost => Tone::MUTED,
        }
    }
}
