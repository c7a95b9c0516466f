//! How the commands on keys differ between releases.

/// What a release's commands accept, answer and count as a change.
#[derive(Debug)]
pub struct CommandRules {}

pub(super) const REDIS_6_2: CommandRules = CommandRules {};

pub(super) const REDIS_7_0: CommandRules = CommandRules {};
