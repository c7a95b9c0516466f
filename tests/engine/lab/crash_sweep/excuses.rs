//! When a caveat may excuse a prediction that did not come true.
//!
//! A ledger that always raised a caveat would never be wrong. So one counts only if the scenario has done something
//! that can bring it about, and only for the kind of surprise that it warns of.

use std::collections::BTreeSet;

use durascope::Caveat;

/// Something that a scenario has done, after which the lost writes may not be the whole story.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// Files were there from the beginning, and have not been loaded yet.
    FirstFiles,
    ChangedFile,
    SwitchedAof,
    Populate,
    Reload,
    FullDisk,
    FailingDisk,
    StrictLoading,
    Tear,
    /// The log holds other commands than those that ran, and they may mean something else after a gap.
    RewrittenWrites,
}

/// How the lines begin that bring each cause.
const LINES: [(&str, Cause); 14] = [
    (".file", Cause::ChangedFile),
    (".conf appendonly", Cause::SwitchedAof),
    (".send CONFIG SET appendonly", Cause::SwitchedAof),
    (".send DEBUG POPULATE", Cause::Populate),
    (".send DEBUG RELOAD", Cause::Reload),
    (".disk free 0", Cause::FullDisk),
    (".disk free 40", Cause::FullDisk),
    (".disk free 200", Cause::FullDisk),
    (".disk free 300", Cause::FullDisk),
    (".disk writable no", Cause::FailingDisk),
    (".disk fsync-errors yes", Cause::FailingDisk),
    (".conf aof-load-truncated no", Cause::StrictLoading),
    (".power-cut torn", Cause::Tear),
    (".power-cut zeros", Cause::Tear),
];

/// How a restart can differ from its prediction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surprise {
    Refusal,
    OtherData,
}

/// The causes that let a caveat excuse a surprise.
fn causes_of(caveat: &str, surprise: Surprise) -> &'static [Cause] {
    use Cause::*;
    match (caveat, surprise) {
        ("missing-file" | "changed-file", _) => &[FirstFiles, ChangedFile],
        ("aof-read-in-place-of-dump" | "dump-read-in-place-of-aof", Surprise::OtherData) => &[SwitchedAof],
        ("other-data", Surprise::OtherData) => &[ChangedFile, SwitchedAof, Populate, Reload, FullDisk, Tear],
        ("other-data", Surprise::Refusal) => &[ChangedFile, Tear],
        ("never-logged", Surprise::OtherData) => &[Populate],
        ("cannot-write", Surprise::Refusal) => &[FullDisk, FailingDisk],
        ("unfinished-tail", Surprise::Refusal) => &[StrictLoading],
        ("damaged-tail", Surprise::Refusal) => &[Tear],
        ("gap-in-log", Surprise::OtherData) => &[RewrittenWrites],
        ("carried-over", Surprise::OtherData) => &[FullDisk],
        _ => &[],
    }
}

/// What a scenario has done so far.
#[derive(Clone, Default)]
pub struct Causes(BTreeSet<Cause>);

impl Causes {
    pub fn add(&mut self, cause: Cause) {
        self.0.insert(cause);
    }

    pub fn remove(&mut self, cause: Cause) {
        self.0.remove(&cause);
    }

    pub fn note_line(&mut self, line: &str) {
        self.0.extend(LINES.iter().filter(|(start, _)| line.starts_with(start)).map(|(_, cause)| cause));
    }

    /// The name of the first of `caveats` that excuses the surprise.
    pub fn excuse(&self, caveats: &[Caveat], surprise: Surprise) -> Option<&'static str> {
        let mut names = caveats.iter().map(<&str>::from);
        names.find(|name| causes_of(name, surprise).iter().any(|cause| self.0.contains(cause)))
    }

    /// Whether nothing has been done that `appendfsync always` is helpless against.
    pub fn let_always_keep_its_promise(&self) -> bool {
        [Cause::ChangedFile, Cause::SwitchedAof, Cause::Reload, Cause::Tear].iter().all(|cause| !self.0.contains(cause))
    }
}
