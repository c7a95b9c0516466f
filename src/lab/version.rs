//! The versions of the scenario format. They have the same lines, and differ in what the machine does by default.
//!
//! What users have stored must replay as it did, to the reply and the microsecond. So an old version is a list of
//! settings that are laid over today's defaults, and the engine itself never asks which version it runs.

use strum::VariantArray;

use crate::server::{Server, host::Host, shortcut::Shortcut};

/// What version 1 has in redis.conf before any line of the scenario.
const SETTINGS_OF_VERSION_1: [(&str, &str); 3] =
    [("repl-diskless-sync", "no"), ("shutdown-timeout", "0"), ("enable-protected-configs", "yes")];

/// A version of the scenario format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
pub enum Version {
    /// A machine that blocks less than a real one.
    #[strum(to_string = "1")]
    One,
    /// What new labs are, and what a scenario without a `.version` line is.
    #[default]
    #[strum(to_string = "2")]
    Two,
}

impl Version {
    /// The version with this number. `None` if it is from a newer release, where the lines could mean something else.
    pub fn numbered(number: u64) -> Option<Version> {
        match number {
            1 => Some(Version::One),
            2 => Some(Version::Two),
            _ => None,
        }
    }

    /// The version whose settings have been laid over a machine. Only the first takes any shortcut.
    pub(super) fn of(host: &Host) -> Version {
        if Shortcut::VARIANTS.iter().any(|&shortcut| host.takes(shortcut)) { Version::One } else { Version::Two }
    }

    /// Lays its settings over those of a machine.
    pub(super) fn lay_over(self, server: &mut Server) {
        if self == Version::One {
            server.model_mut().write_stalls = false;
            server.take_shortcuts(Shortcut::VARIANTS);
            for (name, value) in SETTINGS_OF_VERSION_1 {
                server.preset(name, value);
            }
        }
    }
}
