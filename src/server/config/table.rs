//! Every setting that we simulate, in one table. It yields both the fields of [`Config`] and the list of [`SETTINGS`].

use super::value::{FileName, Fsync, Int, Memory, Permission, SavePoint, Value};
use crate::server::{
    host::Host,
    profile::Release::{self, V7_0},
    shortcut::Shortcut,
    shutdown::ShutdownFlags,
};

const INT_MIN: i64 = i32::MIN as i64;
const INT_MAX: i64 = i32::MAX as i64;

/// One row of the table.
pub struct Setting {
    /// As redis.conf spells it.
    pub name: &'static str,
    /// Whether it is read only at startup, so that CONFIG SET cannot change it.
    pub is_immutable: bool,
    pub(super) default: &'static str,
    pub(super) show: fn(&Config) -> String,
    pub(super) parse: fn(&mut Config, &str) -> Result<(), String>,
    since: Release,
    /// Whether [`Shortcut::FewerSettings`] hides it.
    is_optional: bool,
    /// Another name, and the first release that has it. The old name goes on working.
    new_name: Option<(&'static str, Release)>,
}

impl Setting {
    const fn immutable(self) -> Setting {
        Setting { is_immutable: true, ..self }
    }

    const fn since(self, since: Release) -> Setting {
        Setting { since, ..self }
    }

    const fn renamed(self, name: &'static str, since: Release) -> Setting {
        Setting { new_name: Some((name, since)), ..self }
    }

    const fn optional(self) -> Setting {
        Setting { is_optional: true, ..self }
    }

    /// Whether CONFIG GET and CONFIG SET know it on this machine.
    pub fn is_known_to(&self, host: &Host) -> bool {
        !(self.is_optional && host.takes(Shortcut::FewerSettings))
    }

    pub(super) fn is_in(&self, release: Release) -> bool {
        self.since <= release
    }

    /// What `release` calls it, the newest name first.
    pub fn names(&self, release: Release) -> impl Iterator<Item = &'static str> {
        let new_name = self.new_name.filter(|(_, since)| *since <= release).map(|(name, _)| name);
        new_name.into_iter().chain([self.name])
    }
}

/// Each row is `field: Type = ("name", "default")`, and then any of `Setting`'s `const fn`s.
macro_rules! settings {
    ($($field:ident: $type:ty = ($name:literal, $default:literal) $(.$method:ident($($argument:expr),*))*;)*) => {
        /// The value of every setting. A release that lacks one keeps its default.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Config {
            $(#[doc = concat!("`", $name, "`.")] pub $field: $type,)*
        }

        /// The rows, in the order of CONFIG GET.
        pub const SETTINGS: &[Setting] = &[$(
            Setting {
                name: $name,
                is_immutable: false,
                default: $default,
                show: |config| config.$field.show(),
                parse: |config, text| {
                    config.$field = Value::parse(text)?;
                    Ok(())
                },
                since: Release::OLDEST,
                is_optional: false,
                new_name: None,
            }
            $(.$method($($argument),*))*,
        )*];
    };
}

settings! {
    // The AOF
    appendonly: bool = ("appendonly", "no");
    appendfsync: Fsync = ("appendfsync", "everysec");
    no_appendfsync_on_rewrite: bool = ("no-appendfsync-on-rewrite", "no");
    auto_aof_rewrite_percentage: Int<0, INT_MAX> = ("auto-aof-rewrite-percentage", "100");
    auto_aof_rewrite_min_size: Memory = ("auto-aof-rewrite-min-size", "64mb");
    aof_use_rdb_preamble: bool = ("aof-use-rdb-preamble", "yes");
    aof_load_truncated: bool = ("aof-load-truncated", "yes");
    aof_timestamp_enabled: bool = ("aof-timestamp-enabled", "no").since(V7_0);
    aof_rewrite_incremental_fsync: bool = ("aof-rewrite-incremental-fsync", "yes");
    appendfilename: FileName = ("appendfilename", "appendonly.aof").immutable();
    appenddirname: FileName = ("appenddirname", "appendonlydir").immutable().since(V7_0);

    // Snapshots
    save: Vec<SavePoint> = ("save", "3600 1 300 100 60 10000");
    stop_writes_on_bgsave_error: bool = ("stop-writes-on-bgsave-error", "yes");
    rdbcompression: bool = ("rdbcompression", "yes");
    rdbchecksum: bool = ("rdbchecksum", "yes").immutable();
    rdb_save_incremental_fsync: bool = ("rdb-save-incremental-fsync", "yes");
    dbfilename: FileName = ("dbfilename", "dump.rdb");

    // A replica, and shutting down
    repl_diskless_sync: bool = ("repl-diskless-sync", "no").optional();
    repl_diskless_sync_delay: Int<0, INT_MAX> = ("repl-diskless-sync-delay", "5").optional();
    shutdown_timeout: Int<0, INT_MAX> = ("shutdown-timeout", "10").since(V7_0).optional();
    shutdown_on_sigterm: ShutdownFlags = ("shutdown-on-sigterm", "default").since(V7_0).optional();

    // Redis's own aids for testing: microseconds a key, and how often loading lets clients in
    rdb_key_save_delay: Int<0, INT_MAX> = ("rdb-key-save-delay", "0");
    key_load_delay: Int<0, INT_MAX> = ("key-load-delay", "0");
    loading_interval_bytes: Int<1024, INT_MAX> = ("loading-process-events-interval-bytes", "2097152").since(V7_0);

    // The server
    hz: Int<0, INT_MAX> = ("hz", "10");
    databases: Int<16, 16> = ("databases", "16").immutable();
    lazyfree_lazy_expire: bool = ("lazyfree-lazy-expire", "no");
    enable_protected_configs: Permission = ("enable-protected-configs", "no").immutable().since(V7_0).optional();

    // Compact encodings
    hash_entries: Int<0, { i64::MAX }> = ("hash-max-ziplist-entries", "512").renamed("hash-max-listpack-entries", V7_0);
    hash_value: Memory = ("hash-max-ziplist-value", "64").renamed("hash-max-listpack-value", V7_0);
    zset_entries: Int<0, { i64::MAX }> = ("zset-max-ziplist-entries", "128").renamed("zset-max-listpack-entries", V7_0);
    zset_value: Memory = ("zset-max-ziplist-value", "64").renamed("zset-max-listpack-value", V7_0);
    intset_entries: Int<0, { i64::MAX }> = ("set-max-intset-entries", "512");
    list_fill: Int<INT_MIN, INT_MAX> = ("list-max-ziplist-size", "-2").renamed("list-max-listpack-size", V7_0);
}
