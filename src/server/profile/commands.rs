//! How the commands on keys differ between releases.
//!
//! Which commands a release has, and with what arity and flags, is in the rows of the command table. Every other
//! difference is a field here, so that a command asks what to do and never which release it is in.

/// What a release's commands accept, answer and count as a change.
///
/// In the text of an error, `{command}` stands for the command's name in lower case.
#[derive(Debug)]
pub struct CommandRules {
    /// Whether SETBIT counts a change, and so is logged, even if the bit already had that value.
    pub setbit_always_counts: bool,
    /// Whether FLUSHDB is logged even if the database was empty.
    pub flushdb_always_logged: bool,
    /// Whether RESTORE logs a relative time to live as a deadline. If not, each replay extends the key's life.
    pub restore_logs_deadline: bool,
    /// Whether an over-long field or value makes HSETNX turn a compact hash into a table even if it stores nothing.
    pub hsetnx_always_converts: bool,

    /// Whether SET takes NX and GET together.
    pub set_allows_nx_with_get: bool,
    /// Whether BITCOUNT takes BYTE or BIT after its range.
    pub bitcount_takes_unit: bool,
    /// Whether DECRBY refuses the lowest integer, which has no negation. If not, it adds that integer.
    pub decrby_refuses_lowest_integer: bool,
    /// Whether ZPOPMIN and ZPOPMAX refuse a negative count. If not, a count below 1 gets an empty array at once,
    /// whatever the key holds.
    pub zpop_refuses_negative_count: bool,

    /// The error for a time to live that is out of range.
    pub invalid_expire_time_error: &'static str,
    /// The error for an MSET or MSETNX whose last key has no value.
    pub unpaired_mset_error: &'static str,
    /// The error for a ZUNION, or one of its family, with a `numkeys` below 1.
    pub no_input_keys_error: &'static str,
    /// The error for `LPOS … RANK 0`.
    pub zero_rank_error: &'static str,

    /// What the error for an unknown command puts on both sides of the name and of each argument.
    pub unknown_command_quote: &'static str,
    /// What the error for an unknown command puts after each quoted argument.
    pub unknown_command_separator: &'static str,
    /// How many bytes of the name the error for an unknown command repeats.
    pub unknown_command_max_name_len: usize,

    /// How many fields COMMAND gives for each command.
    pub command_info_fields: usize,
    /// Whether COMMAND INFO without names describes every command. If not, it describes none.
    pub command_info_defaults_to_all: bool,
    /// Whether there is a COMMAND LIST.
    pub has_command_list: bool,
}

/// The rules of Redis 6.2.
pub(super) const REDIS_6_2: CommandRules = CommandRules {
    setbit_always_counts: true,
    flushdb_always_logged: false,
    restore_logs_deadline: false,
    hsetnx_always_converts: true,

    set_allows_nx_with_get: false,
    bitcount_takes_unit: false,
    decrby_refuses_lowest_integer: false,
    zpop_refuses_negative_count: false,

    invalid_expire_time_error: "invalid expire time in {command}",
    unpaired_mset_error: "wrong number of arguments for MSET",
    no_input_keys_error: "at least 1 input key is needed for {command}",
    zero_rank_error: "RANK can't be zero: use 1 to start from the first match, 2 from the second, ...",

    unknown_command_quote: "`",
    unknown_command_separator: ", ",
    unknown_command_max_name_len: usize::MAX,

    // The seventh is the ACL categories.
    command_info_fields: 7,
    command_info_defaults_to_all: false,
    has_command_list: false,
};

/// The rules of Redis 7.0.
pub(super) const REDIS_7_0: CommandRules = CommandRules {
    setbit_always_counts: false,
    flushdb_always_logged: true,
    restore_logs_deadline: true,
    hsetnx_always_converts: false,

    set_allows_nx_with_get: true,
    bitcount_takes_unit: true,
    decrby_refuses_lowest_integer: true,
    zpop_refuses_negative_count: true,

    invalid_expire_time_error: "invalid expire time in '{command}' command",
    unpaired_mset_error: "wrong number of arguments for '{command}' command",
    no_input_keys_error: "at least 1 input key is needed for '{command}' command",
    zero_rank_error: "RANK can't be zero: use 1 to start from the first match, 2 from the second ... \
                      or use negative to start from the end of the list",

    unknown_command_quote: "'",
    unknown_command_separator: " ",
    unknown_command_max_name_len: 128,

    // After the ACL categories come tips, key specifications and subcommands.
    command_info_fields: 10,
    command_info_defaults_to_all: true,
    has_command_list: true,
};
