//! The simulated redis.conf, and how it is edited.
//!
//! A line replaces any earlier one of its name, except that in a real file the `save` lines add up. Ours do while one
//! edit lasts: the first replaces the file's save points, and those that follow add to it.

use super::{Config, ConfigError, Setting, find, value::Value};
use crate::server::{Server, profile::ProfileSpec, shortcut::Shortcut};

/// Whether it is the name of the setting whose lines add up.
pub fn is_save(name: &str) -> bool {
    name.eq_ignore_ascii_case("save")
}

/// redis.conf, held as the settings that it gives. Lines are checked as they are added, so reading it cannot fail.
#[derive(Clone, Debug, Default)]
pub struct ConfFile {
    config: Config,
    /// Whether the edit that is under way has written a `save` line.
    has_fresh_save_line: bool,
}

impl ConfFile {
    /// A file with no lines, which leaves every setting at the profile's default.
    pub fn empty(spec: &ProfileSpec) -> ConfFile {
        ConfFile::of(&Config::defaults(spec))
    }

    /// CONFIG REWRITE: the file that would start a server with `config`.
    pub fn of(config: &Config) -> ConfFile {
        ConfFile { config: config.clone(), has_fresh_save_line: false }
    }

    /// Adds a line, in place of any other for that setting. A line that is refused changes nothing.
    pub fn set(&mut self, name: &str, value: &str, spec: &ProfileSpec) -> Result<(), ConfigError> {
        self.config.set_from_file(find(name, spec.release)?, value)?;
        self.has_fresh_save_line |= is_save(name);
        Ok(())
    }

    /// Whether the edit that is under way has written a `save` line, which another would add to.
    pub fn has_fresh_save_line(&self) -> bool {
        self.has_fresh_save_line
    }

    /// Whether a line would add to the save points of this edit. `save ""` drops them instead.
    fn would_add(&self, name: &str, value: &str) -> bool {
        is_save(name) && self.has_fresh_save_line && !value.trim().is_empty()
    }

    /// Adds a `save` line after those that the file has. A line that is refused changes nothing.
    fn add_save_points(&mut self, value: &str, spec: &ProfileSpec) -> Result<(), ConfigError> {
        let mut addition = ConfFile::default();
        addition.set("save", value, spec)?;
        self.config.save.extend(addition.config.save);
        Ok(())
    }

    /// `loadServerConfig`: the defaults, as the lines change them.
    pub fn read(&self) -> &Config {
        &self.config
    }
}

impl Server {
    /// Edits redis.conf, which a running server does not notice. A line that is refused changes nothing.
    pub fn edit_conf(&mut self, name: &str, value: &str) -> Result<(), ConfigError> {
        if self.host.conf.would_add(name, value) && !self.host.takes(Shortcut::OneSaveLine) {
            self.host.conf.add_save_points(value, self.spec)
        } else {
            self.host.conf.set(name, value, self.spec)
        }
    }

    /// Ends an edit of redis.conf, so that the next `save` line replaces the save points.
    pub fn close_conf(&mut self) {
        self.host.conf.has_fresh_save_line = false;
    }

    /// What [`Server::edit_conf`] must be given for a line to add up as it does in a real file.
    pub fn value_for_added_line(&self, name: &str, value: &str) -> String {
        let file = &self.host.conf;
        if file.would_add(name, value) && self.host.takes(Shortcut::OneSaveLine) {
            format!("{} {value}", file.config.save.show()).trim_start().to_owned()
        } else {
            value.to_owned()
        }
    }

    /// Whether it accepts a setting and then does nothing with it. Only a shortcut can make it so.
    pub fn ignores(&self, setting: &Setting) -> bool {
        let never_writes_back =
            !self.spec.waits_for_incremental_fsync && self.host.takes(Shortcut::NoIncrementalWriteback);
        never_writes_back && setting.name.ends_with("-incremental-fsync")
    }
}
