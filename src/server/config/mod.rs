//! The settings: their table, their values in a running server, and the simulated redis.conf.

mod command;
mod value;

use std::collections::BTreeMap;

use value::{FileName, Int, Memory, Setting};
pub use value::{Fsync, SavePoint, is_file_name, parse_bytes};

use super::profile::{ProfileSpec, Release};
use crate::store::Limits;

const INT_MAX: i64 = i32::MAX as i64;

pub struct Row {
    pub name: &'static str,
    default: &'static str,
    /// CONFIG SET cannot change it.
    pub fixed: bool,
    since: Release,
    get: fn(&Config) -> String,
    set: fn(&mut Config, &str) -> Result<(), String>,
}

macro_rules! settings {
    ($($field:ident: $type:ty = $name:literal $default:literal $fixed:literal $since:ident;)*) => {
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Config {
            $(pub $field: $type,)*
        }

        const ROWS: &[Row] = &[$(Row {
            name: $name,
            default: $default,
            fixed: $fixed,
            since: Release::$since,
            get: |config| config.$field.show(),
            set: |config, text| Setting::parse(text).map(|value| config.$field = value),
        },)*];
    };
}

// field: type = name, default, fixed at startup, first release
settings! {
    appendonly: bool = "appendonly" "no" false V6_2;
    appendfsync: Fsync = "appendfsync" "everysec" false V6_2;
    no_appendfsync_on_rewrite: bool = "no-appendfsync-on-rewrite" "no" false V6_2;
    auto_aof_rewrite_percentage: Int<0, INT_MAX> = "auto-aof-rewrite-percentage" "100" false V6_2;
    auto_aof_rewrite_min_size: Memory = "auto-aof-rewrite-min-size" "64mb" false V6_2;
    aof_use_rdb_preamble: bool = "aof-use-rdb-preamble" "yes" false V6_2;
    aof_load_truncated: bool = "aof-load-truncated" "yes" false V6_2;
    aof_timestamp_enabled: bool = "aof-timestamp-enabled" "no" false V7_0;
    aof_rewrite_incremental_fsync: bool = "aof-rewrite-incremental-fsync" "yes" false V6_2;
    appendfilename: FileName = "appendfilename" "appendonly.aof" true V6_2;
    appenddirname: FileName = "appenddirname" "appendonlydir" true V7_0;
    save: Vec<SavePoint> = "save" "3600 1 300 100 60 10000" false V6_2;
    stop_writes_on_bgsave_error: bool = "stop-writes-on-bgsave-error" "yes" false V6_2;
    rdbcompression: bool = "rdbcompression" "yes" false V6_2;
    rdbchecksum: bool = "rdbchecksum" "yes" true V6_2;
    rdb_save_incremental_fsync: bool = "rdb-save-incremental-fsync" "yes" false V6_2;
    dbfilename: FileName = "dbfilename" "dump.rdb" false V6_2;
    rdb_key_save_delay: Int<0, INT_MAX> = "rdb-key-save-delay" "0" false V6_2;
    key_load_delay: Int<0, INT_MAX> = "key-load-delay" "0" false V6_2;
    loading_interval_bytes: Int<1024, INT_MAX> = "loading-process-events-interval-bytes" "2097152" false V7_0;
    hz: Int<0, INT_MAX> = "hz" "10" false V6_2;
    databases: Int<16, 16> = "databases" "16" true V6_2;
    lazyfree_lazy_expire: bool = "lazyfree-lazy-expire" "no" false V6_2;
    hash_entries: Int<0, { i64::MAX }> = "hash-max-ziplist-entries" "512" false V6_2;
    hash_value: Memory = "hash-max-ziplist-value" "64" false V6_2;
    zset_entries: Int<0, { i64::MAX }> = "zset-max-ziplist-entries" "128" false V6_2;
    zset_value: Memory = "zset-max-ziplist-value" "64" false V6_2;
    intset_entries: Int<0, { i64::MAX }> = "set-max-intset-entries" "512" false V6_2;
    list_fill: Int<{ -INT_MAX - 1 }, INT_MAX> = "list-max-ziplist-size" "-2" false V6_2;
}

/// How the names of real settings begin, for those that have no bearing on what we simulate.
const LEFT_OUT: &str = "acl active always-show aof-disable bind busy client cluster crash daemonize dir disable-thp \
    dynamic-hz enable hll ignore io-threads jemalloc latency lazyfree lfu list-compress log lua master max min- notify \
    oom pidfile port proc prot rdb-del repl requirepass sanitize set-proc shutdown slave slowlog stream supervised \
    syslog tcp timeout tls tracking unixsocket";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ConfigError {
    #[error("Redis has no setting called '{0}'")]
    Unknown(String),
    #[error("'{0}' is a real Redis setting, but Durascope does not simulate it")]
    LeftOut(String),
    #[error("invalid value for '{name}': {cause}")]
    Invalid { name: &'static str, cause: String },
}

pub fn rows(release: Release) -> impl Iterator<Item = &'static Row> {
    ROWS.iter().filter(move |row| row.since <= release)
}

impl Row {
    /// 7.0 renamed the ziplist settings, and kept the old names too.
    fn names(&self, release: Release) -> Vec<String> {
        let renamed = (release == Release::V7_0 && self.name.contains("ziplist"))
            .then(|| self.name.replace("ziplist", "listpack"));
        renamed.into_iter().chain([self.name.to_owned()]).collect()
    }

    pub fn find(name: &str, release: Release) -> Result<&'static Row, ConfigError> {
        let lower = name.to_ascii_lowercase();
        rows(release).find(|row| row.names(release).contains(&lower)).ok_or_else(|| {
            let real = LEFT_OUT.split(' ').any(|start| lower.starts_with(start));
            (if real { ConfigError::LeftOut } else { ConfigError::Unknown })(name.to_owned())
        })
    }
}

impl Config {
    pub fn defaults(spec: &ProfileSpec) -> Config {
        let mut config = Config::default();
        for row in ROWS {
            let own = spec.defaults.iter().find(|(name, _)| *name == row.name);
            config.set(row, own.map_or(row.default, |(_, value)| value)).expect("defaults are valid");
        }
        config
    }

    pub fn get(&self, row: &Row) -> String {
        (row.get)(self)
    }

    /// The error is Redis's wording of the cause.
    fn set(&mut self, row: &Row, text: &str) -> Result<(), String> {
        (row.set)(self, text).map_err(|cause| cause.replace("{name}", row.name))?;
        self.hz.0 = self.hz.0.clamp(1, 500);
        Ok(())
    }

    pub fn limits(&self, spec: &ProfileSpec) -> Limits {
        Limits {
            hash_entries: self.hash_entries.0 as u64,
            hash_value: self.hash_value.0,
            zset_entries: self.zset_entries.0 as u64,
            zset_value: self.zset_value.0,
            intset_entries: self.intset_entries.0 as u64,
            list_fill: self.list_fill.0,
            listpacks: spec.release == Release::V7_0,
        }
    }

    /// The path of a file in 7.0's AOF directory.
    pub fn in_aof_directory(&self, name: &str) -> String {
        format!("{}/{name}", self.appenddirname.0)
    }

    pub fn manifest_path(&self) -> String {
        self.in_aof_directory(&format!("{}.manifest", self.appendfilename.0))
    }
}

/// redis.conf. Lines are checked as they are added, so reading it cannot fail.
#[derive(Clone, Debug, Default)]
pub struct ConfFile(BTreeMap<&'static str, String>);

impl ConfFile {
    pub fn set(&mut self, name: &str, value: &str, spec: &ProfileSpec) -> Result<(), ConfigError> {
        let row = Row::find(name, spec.release)?;
        Config::defaults(spec).set(row, value).map_err(|cause| ConfigError::Invalid { name: row.name, cause })?;
        self.0.insert(row.name, value.to_owned());
        Ok(())
    }

    pub fn read(&self, spec: &ProfileSpec) -> Config {
        let mut config = Config::defaults(spec);
        for row in ROWS {
            if let Some(value) = self.0.get(row.name) {
                config.set(row, value).expect("lines are checked as they are added");
            }
        }
        config
    }

    /// CONFIG REWRITE.
    fn of(config: &Config) -> ConfFile {
        ConfFile(ROWS.iter().map(|row| (row.name, config.get(row))).collect())
    }
}
