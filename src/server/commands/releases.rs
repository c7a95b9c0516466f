//! Which releases have a command. A real server knows only its own commands, so Redis has nothing like this.

use crate::server::profile::Release;

/// A run of consecutive releases.
#[derive(Clone, Copy, Debug)]
pub struct Releases {
    /// The first release that has the command, or `None` if our oldest does.
    pub since: Option<Release>,
    /// The last release that has the command, or `None` if our newest does.
    pub until: Option<Release>,
}

impl Releases {
    /// Every release that we simulate.
    pub const ALL: Releases = Releases { since: None, until: None };

    /// Whether the command is in `release`. Nothing else among the commands compares releases.
    pub fn is_in(self, release: Release) -> bool {
        let too_early = self.since.is_some_and(|first| release < first);
        let too_late = self.until.is_some_and(|last| release > last);
        !too_early && !too_late
    }
}
