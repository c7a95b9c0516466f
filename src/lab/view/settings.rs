//! Settings by name, for the page's dialog, and what else the page has to know of a profile.

use crate::{
    Error, Lab, Profile,
    inspect::handover::Target,
    lab::error::Cause,
    server::{commands, config},
};

/// One setting, in the running server and in redis.conf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingView {
    /// What CONFIG GET would say. `None` while no server runs.
    pub running: Option<String>,
    /// What the next start would use.
    pub in_file: String,
    /// Whether CONFIG SET cannot change it.
    pub is_immutable: bool,
}

#[doc(hidden)]
impl Lab {
    /// `None` if this profile has no setting of that name.
    pub fn setting(&self, name: &str) -> Option<SettingView> {
        let server = self.master();
        let setting = config::find(name, server.spec().release).ok()?;
        Some(SettingView {
            running: server.is_running().then(|| server.config().get(setting)),
            in_file: server.host().read_conf().get(setting),
            is_immutable: setting.is_immutable,
        })
    }

    /// Whether redis.conf would take this line. It changes nothing.
    pub fn check_setting(&self, name: &str, value: &str) -> Result<(), Error> {
        let mut trial = self.master().host().conf().clone();
        trial.set(name, value, self.master().spec()).map_err(|error| Cause::from(error).at(None))
    }
}

#[doc(hidden)]
impl Profile {
    /// Whether only pub/sub works while it loads.
    pub fn has_only_pubsub_while_loading(self) -> bool {
        self.spec().only_pubsub_while_loading
    }

    /// Whether its snapshots hold keys that are past their deadline.
    pub fn saves_expired_keys(self) -> bool {
        self.spec().saves_expired_keys
    }

    /// The newest RDB format that it loads.
    pub fn rdb_version(self) -> u32 {
        self.spec().rdb_version
    }

    /// Whether its AOF is several files and a manifest.
    pub fn has_multi_part_aof(self) -> bool {
        self.spec().has_multi_part_aof()
    }

    /// Calls `plan` with what a lab of this profile can load, if it starts at `now_ms`.
    pub fn as_target<T>(self, now_ms: i64, plan: impl FnOnce(&Target) -> T) -> T {
        let spec = self.spec();
        let knows = |name: &[u8]| commands::find(name, spec.release).is_some();
        plan(&Target { rdb_version: spec.rdb_version, multi_part: spec.has_multi_part_aof(), knows: &knows, now_ms })
    }
}
