//! Every step that the main thread can take, and the one place that runs them.
//!
//! A step has the name of the Redis function that it mirrors, or says what a stretch of such a function does. It holds
//! no data: what a job has to remember between its steps is in the part of the server that the job belongs to.
//! The order of steps is in lists such as [`EVENT_LOOP`](super::event_loop::EVENT_LOOP), each beside its steps' code.

use super::{
    Server,
    aof::{self, Urgency, hand_off, multi_part, rewrite},
    child,
    control::{self, debug, transaction},
    cron, event_loop, execute, expire, load,
    profile::{HandOff, ProfileSpec},
    propagate, rdb, replication, shutdown, startup,
};

/// The smallest piece of the main thread's work. The machine can be paused, copied or crashed between any two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "camelCase")]
pub enum Step {
    // The event loop
    ReadQueryFromClient,
    ProcessCommand,
    AofChildWriteDiffData,
    ServerCron,
    FlushAppendOnlyFile,
    HandleClientsWithPendingWrites,

    // The rest of a command
    HandlePageFaults,
    CheckMemoryLimit,
    ExecQueuedCommand,
    PropagatePendingCommands,
    AddReply,
    FinishCommand,
    DebugPopulate,
    DebugReload,

    // serverCron
    CheckShutdown,
    ActiveExpireCycle,
    PropagateDeletions,
    TryResizeHashTables,
    StartScheduledRewrite,
    CheckChildrenDone,
    ResetChildState,
    CheckSavePoints,
    CheckAofGrowth,
    RetryAofWrite,
    StartScheduledBgsave,
    ReplicationStartPendingFork,
    SetNextTick,

    // The AOF
    ForceFlushAppendOnlyFile,
    AofWrite,
    FsyncByPolicy,
    StartAppendOnly,
    ForgetAofErrors,
    ReplyToStartAppendOnly,
    FsyncBeforeClose,
    StopAppendOnly,

    // rdbSave and BGSAVE
    CreateTempFile,
    RdbSaveRio,
    FlushTempFile,
    FsyncTempFile,
    RenameTempFile,
    FsyncFileDir,
    FinishSave,
    RdbSaveBackground,
    ReplyToBgsave,
    KillRdbChild,

    // A rewrite, and its end where the AOF is a single file
    ForkRewriteChild,
    AofRewriteBufferWrite,
    FsyncBeforeRename,
    RenameRewrittenFile,
    FsyncAfterRename,
    FinishRewrite,
    CleanUpRewrite,

    // The multi-part AOF
    OpenNewIncrAofForAppend,
    SwitchToNewIncrFile,
    RenameBaseFile,
    RenameTempIncrFile,
    CommitNewBase,
    TakeNewFilesIntoUse,
    AofDelHistoryFiles,
    RemoveHistoryFile,
    ForgetHistoryFiles,
    FsyncManifest,
    RenameManifest,
    FsyncAofDirectory,

    // Starting and loading
    InitServer,
    AofLoadManifestFromDisk,
    MoveOldStyleAof,
    MeasureFilesToLoad,
    LoadDataFromDisk,
    RdbLoadRio,
    LoadAppendOnlyFile,
    AofOpenIfNeededOnServerStart,
    OpenIncrFile,
    LogFirstIncrFile,
    AcceptConnections,
    ReadSyncBulkPayload,
    FinishFullSync,

    // SHUTDOWN
    WhileBlockedCron,
    PrepareForShutdown,
    KillChildBeforeExit,
    FsyncBeforeExit,
    SaveAndExit,
}

impl Step {
    /// Its name as Redis spells its functions: `flushAppendOnlyFile`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether this version of Redis has the step at all. If not, a list that names it passes over it.
    pub fn exists_in(self, spec: &ProfileSpec) -> bool {
        match self {
            Step::AofChildWriteDiffData => spec.hand_off == HandOff::Pipe,
            Step::FsyncFileDir => spec.syncs_directory_after_save,
            Step::WhileBlockedCron => !spec.exits_in_handler_while_loading,
            Step::FsyncBeforeRename => spec.syncs_rewritten_aof_before_rename,
            Step::AofLoadManifestFromDisk
            | Step::MeasureFilesToLoad
            | Step::OpenIncrFile
            | Step::AofDelHistoryFiles => spec.has_multi_part_aof(),
            _ => true,
        }
    }
}

/// Does the work of one step.
pub fn run(server: &mut Server, step: Step) {
    match step {
        Step::ReadQueryFromClient => server.clients.read_sockets(),
        Step::ProcessCommand => execute::process_next_command(server),
        Step::AofChildWriteDiffData => rewrite::serve_pipes(server),
        Step::ServerCron => cron::server_cron(server),
        Step::FlushAppendOnlyFile => aof::flush_append_only_file(server, Urgency::MayPostpone),
        Step::HandleClientsWithPendingWrites => event_loop::handle_clients_with_pending_writes(server),

        Step::HandlePageFaults => child::handle_page_faults(server),
        Step::CheckMemoryLimit => server.enforce_memory_limit(),
        Step::ExecQueuedCommand => transaction::exec_queued_command(server),
        Step::PropagatePendingCommands => propagate::propagate_pending_commands(server),
        Step::AddReply => server.clients.add_deferred_reply(),
        Step::FinishCommand => execute::finish_command(server),
        Step::DebugPopulate => debug::populate_some(server),
        Step::DebugReload => debug::reload(server),

        Step::CheckShutdown => shutdown::check_shutdown(server),
        Step::ActiveExpireCycle => expire::active_expire_cycle(server),
        Step::PropagateDeletions => expire::propagate_deletions(server),
        Step::TryResizeHashTables => cron::try_resize_hash_tables(server),
        Step::StartScheduledRewrite => cron::start_scheduled_rewrite(server),
        Step::CheckChildrenDone => cron::check_children_done(server),
        Step::ResetChildState => server.child = None,
        Step::CheckSavePoints => cron::check_save_points(server),
        Step::CheckAofGrowth => cron::check_aof_growth(server),
        Step::RetryAofWrite => cron::retry_aof_write(server),
        Step::StartScheduledBgsave => cron::start_scheduled_bgsave(server),
        Step::ReplicationStartPendingFork => replication::master::replication_start_pending_fork(server),
        Step::SetNextTick => cron::set_next_tick(server),

        Step::ForceFlushAppendOnlyFile => aof::flush_append_only_file(server, Urgency::Force),
        Step::AofWrite => aof::aof_write(server),
        Step::FsyncByPolicy => aof::fsync_after_write(server),
        Step::StartAppendOnly => aof::start_append_only(server),
        Step::ForgetAofErrors => aof::forget_aof_errors(server),
        Step::ReplyToStartAppendOnly => control::config::reply_to_start_append_only(server),
        Step::FsyncBeforeClose => aof::fsync_before_close(server),
        Step::StopAppendOnly => aof::stop_append_only(server),

        Step::CreateTempFile => rdb::save::create_temp_file(server),
        Step::RdbSaveRio => rdb::save::rdb_save_rio(server),
        Step::FlushTempFile => rdb::save::flush_temp_file(server),
        Step::FsyncTempFile => rdb::save::fsync_temp_file(server),
        Step::RenameTempFile => rdb::save::rename_temp_file(server),
        Step::FsyncFileDir => rdb::save::fsync_file_dir(server),
        Step::FinishSave => rdb::save::finish_save(server),
        Step::RdbSaveBackground => rdb::bgsave::rdb_save_background(server),
        Step::ReplyToBgsave => rdb::bgsave::reply_to_bgsave(server),
        Step::KillRdbChild => rdb::bgsave::kill_rdb_child(server),

        Step::ForkRewriteChild => rewrite::fork_rewrite_child(server),
        Step::AofRewriteBufferWrite => hand_off::aof_rewrite_buffer_write(server),
        Step::FsyncBeforeRename => hand_off::fsync_before_rename(server),
        Step::RenameRewrittenFile => hand_off::rename_rewritten_file(server),
        Step::FsyncAfterRename => hand_off::fsync_after_rename(server),
        Step::FinishRewrite => rewrite::finish_rewrite(server),
        Step::CleanUpRewrite => rewrite::clean_up_rewrite(server),

        Step::OpenNewIncrAofForAppend => multi_part::rewrite::open_new_incr_aof_for_append(server),
        Step::SwitchToNewIncrFile => multi_part::rewrite::switch_to_new_incr_file(server),
        Step::RenameBaseFile => multi_part::rewrite::rename_base_file(server),
        Step::RenameTempIncrFile => multi_part::rewrite::rename_temp_incr_file(server),
        Step::CommitNewBase => multi_part::rewrite::commit_new_base(server),
        Step::TakeNewFilesIntoUse => multi_part::rewrite::take_new_files_into_use(server),
        Step::AofDelHistoryFiles => multi_part::aof_del_history_files(server),
        Step::RemoveHistoryFile => multi_part::remove_history_file(server),
        Step::ForgetHistoryFiles => multi_part::forget_history_files(server),
        Step::FsyncManifest => multi_part::fsync_manifest(server),
        Step::RenameManifest => multi_part::rename_manifest(server),
        Step::FsyncAofDirectory => multi_part::fsync_aof_directory(server),

        Step::InitServer => startup::init_server(server),
        Step::AofLoadManifestFromDisk => multi_part::startup::aof_load_manifest_from_disk(server),
        Step::MoveOldStyleAof => multi_part::startup::move_old_style_aof(server),
        Step::MeasureFilesToLoad => multi_part::startup::measure_files_to_load(server),
        Step::LoadDataFromDisk => startup::load_data_from_disk(server),
        Step::RdbLoadRio | Step::LoadAppendOnlyFile => load::load_some(server),
        Step::AofOpenIfNeededOnServerStart => startup::aof_open_if_needed_on_server_start(server),
        Step::OpenIncrFile => multi_part::startup::open_incr_file(server),
        Step::LogFirstIncrFile => multi_part::startup::log_first_incr_file(server),
        Step::AcceptConnections => startup::accept_connections(server),
        Step::ReadSyncBulkPayload => replication::replica::read_sync_bulk_payload(server),
        Step::FinishFullSync => replication::replica::finish_full_sync(server),

        Step::WhileBlockedCron => shutdown::signal::while_blocked_cron(server),
        Step::PrepareForShutdown => shutdown::prepare_for_shutdown(server),
        Step::KillChildBeforeExit => shutdown::kill_child_before_exit(server),
        Step::FsyncBeforeExit => shutdown::fsync_before_exit(server),
        Step::SaveAndExit => shutdown::save_and_exit(server),
    }
}
