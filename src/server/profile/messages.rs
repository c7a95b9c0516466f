//! The replies and log lines that releases word differently. Those that all word alike are where they are used.

use crate::server::log::Level;

/// One release's words. A message with blanks is a function of what goes in them.
#[derive(Debug)]
pub struct Messages {
    // Saving
    /// The file that a save could not create, from the snapshot's name and the temporary file's.
    pub unopened_rdb: fn(&str, &str) -> String,
    /// What comes before the cause, when a snapshot could not be written.
    pub rdb_write_failed: fn(function: &str) -> String,
    /// The rewrite child's success, from the name of its file.
    pub rewrite_written: fn(&str) -> String,
    /// A child's last line, from what it was for and the MiB that were copied.
    pub copy_on_write: fn(&str, u64) -> String,
    /// The middle of the MISCONF error, after a BGSAVE has failed.
    pub unable_to_persist: &'static str,
    /// What is logged when SHUTDOWN is refused, besides the cause.
    pub shutdown_failed: Option<&'static str>,
    /// The same, when it was a signal that asked.
    pub sigterm_failed: &'static str,
    /// What the warning about overcommit says between the danger and the cure.
    pub overcommit_detail: &'static str,

    // Loading
    /// What follows "AOF" or "append only file" in a message about the file of this name.
    pub which_aof: fn(&str) -> String,
    /// The command that would repair an AOF.
    pub repair_command: &'static str,
    /// The level of "Done loading RDB".
    pub done_loading_level: Level,

    // Commands
    /// The commands that a subscriber may send.
    pub allowed_while_subscribed: &'static str,
    /// What comes before the name of a subcommand that is not known.
    pub unknown_subcommand: &'static str,
    /// The same words for a subcommand of DEBUG, which has no table of them.
    pub unknown_debug_subcommand: &'static str,
    /// CONFIG SET's error for a name that it does not know.
    pub unknown_setting: fn(&str) -> String,
    /// CONFIG SET's error for the name of a setting that cannot change.
    pub immutable_setting: fn(&str) -> String,
    /// CONFIG SET's error for a value that it will not take, from the name, the value and the cause.
    pub invalid_setting: fn(&str, &str, &str) -> String,
}

pub const REDIS_6_2: Messages = Messages {
    unopened_rdb: |name, _| format!("the RDB file {name}"),
    rdb_write_failed: |_| "Write error saving DB on disk".to_owned(),
    rewrite_written: |_| "SYNC append only file rewrite performed".to_owned(),
    copy_on_write: |job, mb| format!("{job}: {mb} MB of memory used by copy-on-write"),
    unable_to_persist: "it is currently not able to persist on disk",
    shutdown_failed: None,
    sigterm_failed: "SIGTERM received but errors trying to shut down the server, check the logs for more information",
    overcommit_detail: "",

    which_aof: |_| String::new(),
    repair_command: "./redis-check-aof --fix <filename>",
    done_loading_level: Level::Warning,

    allowed_while_subscribed: "(P)SUBSCRIBE / (P)UNSUBSCRIBE / PING / QUIT / RESET",
    unknown_subcommand: "Unknown subcommand or wrong number of arguments for",
    unknown_debug_subcommand: "Unknown subcommand or wrong number of arguments for",
    unknown_setting: |name| format!("ERR Unsupported CONFIG parameter: {name}"),
    immutable_setting: |name| format!("ERR Unsupported CONFIG parameter: {name}"),
    invalid_setting: |name, value, cause| {
        let error = format!("ERR Invalid argument '{value}' for CONFIG SET '{name}'");
        // `save` has a parser of its own, which gives no cause.
        if name.eq_ignore_ascii_case("save") { error } else { format!("{error} - {cause}") }
    },
};

pub const REDIS_7_0: Messages = Messages {
    unopened_rdb: |_, temp| format!("the temp RDB file {temp}"),
    rdb_write_failed: |function| format!("Write error saving DB on disk({function})"),
    rewrite_written: |name| format!("Successfully created the temporary AOF base file {name}"),
    copy_on_write: |job, mb| format!("Fork CoW for {job}: current {mb} MB, peak {mb} MB, average {mb} MB"),
    unable_to_persist: "it's currently unable to persist to disk",
    shutdown_failed: Some("Errors trying to shut down the server. Check the logs for more information."),
    sigterm_failed: "Errors trying to shut down the server. Check the logs for more information.",
    overcommit_detail: "Being disabled, it can can also cause failures without low memory condition, \
                        see https://github.com/jemalloc/jemalloc/issues/1328. ",

    which_aof: |name| format!(" {name}"),
    repair_command: "./redis-check-aof --fix <filename.manifest>",
    done_loading_level: Level::Notice,

    allowed_while_subscribed: "(P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET",
    unknown_subcommand: "unknown subcommand",
    unknown_debug_subcommand: "unknown subcommand or wrong number of arguments for",
    unknown_setting: |name| format!("ERR Unknown option or number of arguments for CONFIG SET - '{name}'"),
    immutable_setting: |name| {
        format!("ERR CONFIG SET failed (possibly related to argument '{name}') - can't set immutable config")
    },
    invalid_setting: |name, _, cause| {
        let cause = cause.replace("argument must be one of", "argument(s) must be one of");
        format!("ERR CONFIG SET failed (possibly related to argument '{name}') - {cause}")
    },
};
