//! The settings: their table, their values in a running server, and the simulated redis.conf. This is Redis's
//! `config.c`.
//!
//! A running server and its redis.conf are two things. CONFIG SET changes only the first, and a restart reads only the
//! second, which is behind many a lost data set.
//!
//! `left_out` lists the settings that we do not simulate, which are `include` and those with no bearing on persistence.

mod file;
mod left_out;
mod table;
mod value;

use strum::IntoEnumIterator;

use self::table::SETTINGS;
pub use self::{
    file::{ConfFile, is_save},
    left_out::{begins_like_left_out, missed_by_config_get},
    table::{Config, Setting},
    value::{Fsync, SavePoint, is_file_name, parse_bytes},
};
use super::profile::{Profile, ProfileSpec, Release};
use crate::store::Limits;

/// Redis takes any `hz`, and silently keeps it within these.
const MIN_HZ: i64 = 1;
const MAX_HZ: i64 = 500;

/// Why a line of redis.conf was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ConfigError {
    #[error("Redis has no setting called '{0}'")]
    Unknown(String),
    #[error("'{0}' is a real Redis setting, but Durascope does not simulate it")]
    LeftOut(String),
    #[error("'{name}' is not a setting of this profile; profile {profile} has it")]
    OtherProfile { name: String, profile: Profile },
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
    let find_in = |release| settings(release).find(|setting| setting.names(release).any(|own| own == lower));
    if let Some(setting) = find_in(release) {
        Ok(setting)
    } else if let Some(profile) = Profile::iter().find(|profile| find_in(profile.spec().release).is_some()) {
        Err(ConfigError::OtherProfile { name: name.to_owned(), profile })
    } else if left_out::contains(&lower) {
        Err(ConfigError::LeftOut(name.to_owned()))
    } else {
        Err(ConfigError::Unknown(name.to_owned()))
    }
}

/// The setting that any profile has under that name.
pub fn find_in_any_release(name: &str) -> Result<&'static Setting, ConfigError> {
    find(name, Release::NEWEST)
}

/// Whether some Redis has a setting of that name, simulated or not.
pub fn is_real(name: &str) -> bool {
    !matches!(find_in_any_release(name), Err(ConfigError::Unknown(_)))
}

/// Whether a profile that has the setting would take this line of redis.conf.
pub fn check(name: &str, value: &str) -> Result<(), ConfigError> {
    Config::default().set_from_file(find_in_any_release(name)?, value)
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

    /// Like [`Config::set`], for a line of redis.conf. A line that is refused changes nothing.
    fn set_from_file(&mut self, setting: &Setting, text: &str) -> Result<(), ConfigError> {
        self.set(setting, text).map_err(|cause| {
            // Redis takes any number of databases, and we have only the usual one.
            if setting.name == "databases" && text.parse::<u32>().is_ok_and(|count| count > 0) {
                ConfigError::LeftOut(format!("databases {text}"))
            } else {
                ConfigError::Invalid { name: setting.name, cause }
            }
        })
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
