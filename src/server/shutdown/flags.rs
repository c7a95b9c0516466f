//! The options of SHUTDOWN. The setting `shutdown-on-sigterm` gives a signal the same ones.

/// What a shutdown was asked to do. The default is what a bare SHUTDOWN does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShutdownFlags {
    save: bool,
    nosave: bool,
    now: bool,
    force: bool,
}

impl ShutdownFlags {
    /// NOSAVE NOW.
    pub(super) const AT_ONCE: ShutdownFlags = ShutdownFlags { save: false, nosave: true, now: true, force: false };

    /// The options whose names `has` says yes to. `None` if they contradict each other.
    pub fn of(has: impl Fn(&str) -> bool) -> Option<ShutdownFlags> {
        let flags = ShutdownFlags { save: has("save"), nosave: has("nosave"), now: has("now"), force: has("force") };
        if flags.save && flags.nosave { None } else { Some(flags) }
    }

    /// The names of those that are set.
    pub fn names(self) -> Vec<&'static str> {
        let all = [("save", self.save), ("nosave", self.nosave), ("now", self.now), ("force", self.force)];
        all.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name).collect()
    }

    /// Whether to write a last snapshot.
    pub(super) fn saves(self, has_save_points: bool) -> bool {
        self.save || (has_save_points && !self.nosave)
    }

    /// Whether to exit without waiting for a replica.
    pub(super) fn is_now(self) -> bool {
        self.now
    }

    /// Whether to exit even if that loses data.
    pub(super) fn is_forced(self) -> bool {
        self.force
    }
}
