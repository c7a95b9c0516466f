//! The places where a machine can be told to be simpler than a real one, and that no redis.conf has a setting for.
//!
//! A new lab takes none of these. They exist so that a scenario of [version 1](crate::lab::version) gives the replies
//! that it was stored with. To learn what Redis does, read every `takes(Shortcut::…)` as false.

/// One way of being simpler than the real thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Shortcut {
    /// Touching a new page and moving a value take no time, and the zeros that pad a string take no pages.
    FreeGrowth,
    /// A directory that is not writable refuses only new files, and still allows renames and unlinks.
    RenamesInUnwritableDirectory,
    /// A save that should start a writeback after every 4 MiB leaves it all to the last fsync.
    NoIncrementalWriteback,
    /// The fsync of an incr file that is being closed counts as the AOF's own, and so postpones writes.
    ClosingIncrPostponesWrites,
    /// A multi-part AOF is not rewritten while `aof_buf` cannot be written.
    NoRewriteAfterFailedWrite,
    /// A rewrite of a single-file AOF ends the refusal of writes after a failed one.
    RewriteClearsWriteError,
    /// A rewrite whose fork is refused counts as failed in every release.
    RefusedForkFailsRewrite,
    /// A profile that idealises its release leaves a snapshot's rename unsynced, as that release does.
    UnsyncedRenameInIdealSave,
    /// SHUTDOWN kills a rewrite child in every release, even with the AOF off.
    ShutdownKillsAnyRewrite,
    /// Neither a snapshot nor ROLE says how far replication has got.
    NoReplicationOffsets,
    /// CONFIG knows none of the settings for diskless syncs, shutdown and protected settings.
    FewerSettings,
    /// CONFIG RESETSTAT leaves the count of failed rewrites alone.
    ResetStatKeepsBackoff,
    /// DEBUG RELOAD of a damaged file always ends the process.
    DamagedReloadExits,
    /// During a load, INFO gives only the size of the file that is being read and how much of it has been.
    ShortInfoWhileLoading,
    /// A random member is one of a random bucket, so those that share a bucket come up less often.
    UnevenDraws,
    /// A `save` line of redis.conf replaces the one just before it, instead of adding to it.
    OneSaveLine,
    /// CONFIG SET judges whether a setting is real, and only left out, by how its name begins.
    LeftOutByPrefix,
}
