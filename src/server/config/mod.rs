//! The settings: their table, their values in a running server, and the simulated redis.conf. This is Redis's
//! `config.c`.
//!
//! A running server and its redis.conf are two things. CONFIG SET changes only the first, and a restart reads only the
//! second, which is behind many a lost data set.
//!
//! Left out: every setting that has no bearing on persistence, and `include`.

mod table;
mod value;

use self::table::SETTINGS;
pub use self::{
    table::{Config, Setting},
    value::{Fsync, SavePoint, is_file_name, parse_bytes},
};
use super::profile::{ProfileSpec, Release};
use crate::store::Limits;

/// Redis takes any `hz`, and silently keeps it within these.
const MIN_HZ: i64 = 1;
const MAX_HZ: i64 = 500;

/// How the names of real settings begin, for those that have no bearing on what we simulate.
const LEFT_OUT: &str = "acl active always-show aof-disable bind busy client cluster crash daemonize dir disable-thp \
    dynamic-hz enable hll ignore io-threads jemalloc latency lazyfree lfu list-compress log lua master max min- notify \
    oom pidfile port proc prot rdb-del repl requirepass sanitize set-proc shutdown slave slowlog stream supervised \
    syslog tcp timeout tls tracking unixsocket";

/// Why a line of redis.conf was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ConfigError {
    #[error("Redis has no setting called '{0}'")]
    Unknown(String),
    #[error("'{0}' is a real Redis setting, but Durascope does not simulate it")]
    LeftOut(String),
    #[error("invalid value for '{name}': {cause}")]
    Invalid { name: &'static str, cause: String },
}

/// The settings that a release has, in the order of the table.
pub fn settings(release: Release) -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(move |setting| setting.is_in(release))
}

/// The setting of that name, in any letter case.
pub fn find(name: &str, release: Release) -> Result<&'static Setting, ConfigError> {
    let lower = name.to_ascii_lowercase();
    if let Some(setting) = settings(release).find(|setting| setting.names(release).any(|own| own == lower)) {
        Ok(setting)
    } else if LEFT_OUT.split(' ').any(|start| lower.starts_with(start)) {
        Err(ConfigError::LeftOut(name.to_owned()))
    } else {
        Err(ConfigError::Unknown(name.to_owned()))
    }
}

impl Config {
    /// What a server runs with if redis.conf is empty.
    fn defaults(spec: &ProfileSpec) -> Config {
        let mut config = Config::default();
        for setting in SETTINGS {
            let own_default = spec.defaults.iter().find(|(name, _)| *name == setting.name);
            let text = own_default.map_or(setting.default, |(_, text)| text);
            config.set(setting, text).expect("defaults are valid");
        }
        config
    }

    /// A setting's value, as CONFIG GET shows it.
    pub fn get(&self, setting: &Setting) -> String {
        (setting.show)(self)
    }

    /// The error is Redis's wording of the cause.
    pub fn set(&mut self, setting: &Setting, text: &str) -> Result<(), String> {
        (setting.parse)(self, text).map_err(|cause| cause.replace("{name}", setting.name))?;
        self.hz.0 = self.hz.0.clamp(MIN_HZ, MAX_HZ);
        Ok(())
    }

    /// The sizes at which values leave their compact encodings.
    pub fn limits(&self, spec: &ProfileSpec) -> Limits {
        Limits {
            hash_entries: self.hash_entries.0 as u64,
            hash_value: self.hash_value.0,
            zset_entries: self.zset_entries.0 as u64,
            zset_value: self.zset_value.0,
            intset_entries: self.intset_entries.0 as u64,
            list_fill: self.list_fill.0,
            listpacks: spec.uses_listpacks,
        }
    }

    /// The path of a file in a multi-part AOF's directory.
    pub fn in_aof_directory(&self, name: &str) -> String {
        format!("{}/{name}", self.appenddirname.0)
    }

    /// The path of a multi-part AOF's manifest.
    pub fn manifest_path(&self) -> String {
        self.in_aof_directory(&format!("{}.manifest", self.appendfilename.0))
    }
}

/// redis.conf, held as the settings that it gives. Lines are checked as they are added, so reading it cannot fail.
#[derive(Clone, Debug, Default)]
pub struct ConfFile {
    config: Config,
}

impl ConfFile {
    /// A file with no lines, which leaves every setting at the profile's default.
    pub fn empty(spec: &ProfileSpec) -> ConfFile {
        ConfFile { config: Config::defaults(spec) }
    }

    /// CONFIG REWRITE: the file that would start a server with `config`.
    pub fn of(config: &Config) -> ConfFile {
        ConfFile { config: config.clone() }
    }

    /// Adds a line, in place of any other for that setting. A line that is refused changes nothing.
    pub fn set(&mut self, name: &str, value: &str, spec: &ProfileSpec) -> Result<(), ConfigError> {
        let setting = find(name, spec.release)?;
        self.config.set(setting, value).map_err(|cause| ConfigError::Invalid { name: setting.name, cause })
    }

    /// `loadServerConfig`: the defaults, as the lines change them.
    pub fn read(&self) -> &Config {
        &self.config
    }
}
