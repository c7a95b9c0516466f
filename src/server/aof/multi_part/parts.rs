//! The manifest in memory, Redis's `aofManifest`, and the changes to it that are under way.

use crate::{
    format::manifest::{Listed, Manifest},
    os::disk::Inode,
    server::config::Config,
};

/// An incr file that has been created, and is not yet appended to.
#[derive(Clone, Debug)]
pub(super) struct NewIncr {
    pub name: String,
    pub file: Inode,
}

/// A manifest that is in its temporary file, and not yet in force.
#[derive(Clone, Debug)]
struct Persisting {
    manifest: Manifest,
    file: Inode,
}

/// The files of a multi-part AOF. Where the AOF is a single file, the manifest stays empty.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    manifest: Manifest,
    /// The highest sequence number that an incr file has had, so that no name is used twice.
    incr_seq: i64,
    /// A copy that is being edited. The manifest itself changes only once the one on the disk has.
    draft: Option<Manifest>,
    persisting: Option<Persisting>,
    has_persisting_failed: bool,
    new_incr: Option<NewIncr>,
}

impl Parts {
    /// The manifest that is in force.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    pub(super) fn adopt(&mut self, manifest: Manifest) {
        if let Some(last) = manifest.incrs.last() {
            self.incr_seq = self.incr_seq.max(last.seq);
        }
        self.manifest = manifest;
    }

    /// The first base file reaches the manifest on the disk together with the first incr file.
    pub(super) fn set_first_base(&mut self, base: Listed) {
        assert!(self.manifest.live().next().is_none(), "the AOF has no files yet");
        self.manifest.base = Some(base);
    }

    /// `getNewIncrAofName`.
    pub(super) fn next_incr(&self, config: &Config) -> Listed {
        let seq = self.incr_seq + 1;
        Listed { name: format!("{}.{seq}.incr.aof", config.appendfilename.0), seq }
    }

    /// The name that the next rewrite's file will get.
    pub(super) fn next_base(&self, config: &Config) -> Listed {
        let seq = self.manifest.base.as_ref().map_or(0, |base| base.seq) + 1;
        let extension = if config.aof_use_rdb_preamble { "rdb" } else { "aof" };
        Listed { name: format!("{}.{seq}.base.{extension}", config.appendfilename.0), seq }
    }

    pub(super) fn begin_draft(&mut self, manifest: Manifest) {
        assert!(self.draft.is_none(), "one change is drafted at a time");
        self.draft = Some(manifest);
    }

    pub(super) fn draft(&mut self) -> &mut Manifest {
        self.draft.as_mut().expect("a change is being drafted")
    }

    pub(super) fn take_draft(&mut self) -> Manifest {
        self.draft.take().expect("a change is being drafted")
    }

    pub(super) fn begin_persisting(&mut self, manifest: Manifest, file: Inode) {
        assert!(self.persisting.is_none(), "one manifest is persisted at a time");
        self.persisting = Some(Persisting { manifest, file });
        self.has_persisting_failed = false;
    }

    pub(super) fn temp_manifest_file(&self) -> Inode {
        self.persisting.as_ref().expect("a manifest is being persisted").file
    }

    pub(super) fn end_persisting(&mut self) {
        let persisting = self.persisting.take().expect("a manifest is being persisted");
        self.adopt(persisting.manifest);
    }

    pub(super) fn fail_persisting(&mut self) {
        self.persisting.take().expect("a manifest is being persisted");
        self.has_persisting_failed = true;
    }

    /// Whether the latest manifest to reach its temporary file got no further.
    pub(super) fn has_persisting_failed(&self) -> bool {
        self.has_persisting_failed
    }

    pub(super) fn note_new_incr(&mut self, new_incr: NewIncr) {
        self.new_incr = Some(new_incr);
    }

    pub(super) fn take_new_incr(&mut self) -> Option<NewIncr> {
        self.new_incr.take()
    }
}
