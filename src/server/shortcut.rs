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
    /// A `save` line of redis.conf replaces the one just before it, instead of adding to it.
    OneSaveLine,
}
