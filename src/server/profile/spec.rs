//! The behaviours in which versions of Redis differ, each with a name. Their values are in [`table`](super::table).

use super::{CommandRules, Messages, Release};

/// Where writes go while a rewrite child runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HandOff {
    /// To the rewrite buffer, which the parent appends at the end.
    Buffer,
    /// To the rewrite buffer, which drains through a pipe to the child.
    Pipe,
    /// To a new incr file, listed in the manifest.
    Manifest,
}

/// When MULTI and EXEC are put around commands that have to be replayed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapping {
    /// A transaction is logged command by command, after a MULTI that goes out with its first write.
    /// Outside one, only what stands for a single command is wrapped.
    AsItRuns,
    /// All that a request logs is held until it is over, and wrapped if it is more than one command.
    AtTheEnd,
}

/// How often loading a snapshot lets clients in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    /// After each this many keys.
    Keys(u64),
    /// As often as `loading-process-events-interval-bytes` says.
    Bytes,
}

/// How one version of Redis behaves.
#[derive(Debug)]
pub struct ProfileSpec {
    /// What it calls itself in INFO and in its files.
    pub version: &'static str,
    /// Decides which commands and settings it has.
    pub release: Release,
    /// Whether it is its release as books tell it, rather than as it is.
    pub is_idealised: bool,
    /// Settings whose default is not the one in the table of settings.
    pub defaults: &'static [(&'static str, &'static str)],
    /// How its commands on keys behave.
    pub commands: CommandRules,
    /// How it words its errors and its log.
    pub messages: Messages,

    // Snapshots
    /// The format that it writes, and the newest that it loads.
    pub rdb_version: u32,
    /// Whether small values are listpacks, rather than ziplists.
    pub uses_listpacks: bool,
    /// The AUX field that says whether an RDB begins an AOF.
    pub preamble_aux_field: &'static str,
    /// Whether a new RDB or rewritten AOF holds keys that are past their deadline.
    pub saves_expired_keys: bool,
    /// Whether a save waits for an fsync after every 32 MiB. Otherwise it starts a writeback after every 4 MiB.
    pub waits_for_incremental_fsync: bool,
    /// Whether a save syncs the directory, so that its rename survives a power cut.
    pub syncs_directory_after_save: bool,
    /// Whether FLUSHALL adds one to `dirty`, and keeps `dirty` through the save that it makes.
    pub flushall_counts_as_change: bool,

    // The AOF
    /// Where writes go while a rewrite child runs.
    pub hand_off: HandOff,
    /// Whether a rewritten single-file AOF is synced before it is renamed, rather than after.
    pub syncs_rewritten_aof_before_rename: bool,
    /// Whether `always` syncs bytes that were left unsynced, without waiting for another write.
    pub always_catches_up_on_fsync: bool,
    /// Whether a rewrite whose fork is refused shows as failed in INFO.
    pub refused_fork_fails_rewrite: bool,
    /// Whether the cron tries less and less often after rewrites have failed.
    pub backs_off_failed_rewrites: bool,
    /// When logged commands are wrapped in MULTI and EXEC.
    pub wrapping: Wrapping,
    /// Whether loading passes over lines that begin with `#`.
    pub reads_aof_annotations: bool,

    // Loading and replicas
    /// How often loading a snapshot lets clients in.
    pub rdb_yield: Yield,
    /// Replaying an AOF lets them in after each this many commands.
    pub aof_yield_commands: u64,
    /// Whether they can then use only pub/sub, whatever the command table says.
    pub only_pubsub_while_loading: bool,
    /// Whether a replica answers nil for an expired key while it waits for the master's DEL.
    pub replica_hides_expired_keys: bool,
    /// Whether DEBUG RELOAD answers with an error if the file is damaged after its header, rather than exit.
    pub reload_survives_damage: bool,

    // Shutting down
    /// Whether it waits for a replica that lags.
    pub waits_for_replica_at_shutdown: bool,
    /// Whether it kills a rewrite child even if the AOF is off.
    pub shutdown_kills_any_rewrite: bool,
    /// Whether SIGTERM ends a load there and then, rather than when the loader next lets clients in.
    pub exits_in_handler_while_loading: bool,

    // Transactions
    /// Whether a fork that is asked for inside EXEC is left to the cron, so that it never sees half a transaction.
    pub defers_forks_in_exec: bool,
    /// Whether SAVE and SHUTDOWN cannot be queued, for the same reason.
    pub refuses_save_in_multi: bool,
    /// Whether a key that had expired before its WATCH may vanish without spoiling the transaction.
    pub watch_forgives_expired_keys: bool,

    // Commands on the server
    /// The options that SHUTDOWN knows.
    pub shutdown_options: &'static [&'static str],
    /// Whether it takes more than one of them.
    pub shutdown_combines_options: bool,
    /// Whether CONFIG GET and CONFIG SET take several settings at once.
    pub config_takes_many: bool,
    /// The settings that CONFIG SET changes only under `enable-protected-configs`, as they decide where files go.
    pub protected_settings: &'static [&'static str],
    /// Whether CONFIG GET gives a name back as it was typed.
    pub config_get_echoes_name: bool,
    /// Whether GET is all that CONFIG can do while the server loads.
    pub only_config_get_while_loading: bool,
    /// Whether a known subcommand with the wrong number of arguments has an error of its own.
    pub checks_subcommand_arity: bool,
    /// Whether INFO takes several sections at once.
    pub info_takes_many: bool,
    /// The fields that other releases' INFO has, and this one's does not.
    pub missing_info_fields: &'static [&'static str],
}

impl ProfileSpec {
    /// Whether its AOF is a directory with a manifest, rather than a single file.
    pub fn has_multi_part_aof(&self) -> bool {
        self.hand_off == HandOff::Manifest
    }
}
