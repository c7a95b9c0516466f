//! The profiles. The first is spelt out, and each of the others lists how it differs.

use super::{HandOff, ProfileSpec, Release, Wrapping, Yield, commands, messages};

pub const REDIS_6_2: ProfileSpec = ProfileSpec {
    version: "6.2.14",
    release: Release::V6_2,
    is_idealised: false,
    defaults: &[],
    commands: commands::REDIS_6_2,
    messages: messages::REDIS_6_2,

    rdb_version: 9,
    uses_listpacks: false,
    preamble_aux_field: "aof-preamble",
    saves_expired_keys: true,
    waits_for_incremental_fsync: true,
    syncs_directory_after_save: false,
    flushall_counts_as_change: true,

    hand_off: HandOff::Pipe,
    syncs_rewritten_aof_before_rename: true,
    always_catches_up_on_fsync: false,
    refused_fork_fails_rewrite: false,
    backs_off_failed_rewrites: false,
    wrapping: Wrapping::AsItRuns,
    reads_aof_annotations: false,

    rdb_yield: Yield::Bytes,
    aof_yield_commands: 1000,
    only_pubsub_while_loading: false,
    replica_hides_expired_keys: true,
    reload_survives_damage: false,

    waits_for_replica_at_shutdown: false,
    shutdown_kills_any_rewrite: false,
    exits_in_handler_while_loading: true,

    defers_forks_in_exec: false,
    refuses_save_in_multi: false,
    watch_forgives_expired_keys: false,

    shutdown_options: &["save", "nosave"],
    shutdown_combines_options: false,
    config_takes_many: false,
    protected_settings: &[],
    config_get_echoes_name: false,
    only_config_get_while_loading: true,
    checks_subcommand_arity: false,
    info_takes_many: false,
    missing_info_fields: &[
        "async_loading",
        "current_cow_peak",
        "rdb_saves",
        "rdb_last_load_keys_expired",
        "rdb_last_load_keys_loaded",
        "aof_rewrites",
        "aof_rewrites_consecutive_failures",
    ],
};

/// Persistence as the books describe it, which is about Redis 2.8's.
pub const TEXTBOOK: ProfileSpec = ProfileSpec {
    is_idealised: true,
    defaults: &[
        ("save", "900 1 300 10 60 10000"),
        ("auto-aof-rewrite-min-size", "1mb"),
        ("aof-use-rdb-preamble", "no"),
    ],
    saves_expired_keys: false,
    // In the books, a save that has finished is on the disk.
    syncs_directory_after_save: true,
    hand_off: HandOff::Buffer,
    syncs_rewritten_aof_before_rename: false,
    rdb_yield: Yield::Keys(1000),
    only_pubsub_while_loading: true,
    replica_hides_expired_keys: false,
    ..REDIS_6_2
};

pub const REDIS_7_0: ProfileSpec = ProfileSpec {
    version: "7.0.15",
    release: Release::V7_0,
    defaults: &[("repl-diskless-sync", "yes")],
    commands: commands::REDIS_7_0,
    messages: messages::REDIS_7_0,

    rdb_version: 10,
    uses_listpacks: true,
    preamble_aux_field: "aof-base",
    waits_for_incremental_fsync: false,
    syncs_directory_after_save: true,
    flushall_counts_as_change: false,

    hand_off: HandOff::Manifest,
    always_catches_up_on_fsync: true,
    refused_fork_fails_rewrite: true,
    backs_off_failed_rewrites: true,
    wrapping: Wrapping::AtTheEnd,
    reads_aof_annotations: true,
    aof_yield_commands: 1024,
    reload_survives_damage: true,

    waits_for_replica_at_shutdown: true,
    shutdown_kills_any_rewrite: true,
    exits_in_handler_while_loading: false,

    defers_forks_in_exec: true,
    refuses_save_in_multi: true,
    watch_forgives_expired_keys: true,

    shutdown_options: &["save", "nosave", "now", "force", "abort"],
    shutdown_combines_options: true,
    config_takes_many: true,
    protected_settings: &["dbfilename", "dir"],
    config_get_echoes_name: true,
    only_config_get_while_loading: false,
    checks_subcommand_arity: true,
    info_takes_many: true,
    missing_info_fields: &["aof_rewrite_buffer_length"],
    ..REDIS_6_2
};
