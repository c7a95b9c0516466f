//! Files that came together. A manifest makes one AOF of those that it lists.
//!
//! This mirrors `loadAppendOnlyFiles`, which loads the base and then each incr file, and forgives a cut end only in the
//! last. There is no redis.conf to say which files a server would look for, so every manifest and every other file is
//! judged as if it were the one.

use super::{Code, Finding, Kind, Release, Remedy, Report, Verdict};
use crate::format::{Bytes, manifest::Manifest};

/// How the names of Redis's data files end.
const DATA_ENDINGS: [&str; 3] = [".rdb", ".aof", ".manifest"];

/// A file that has been read.
#[derive(Debug)]
pub struct File {
    /// A relative path, with `/` between its parts.
    pub name: String,
    /// Its bytes, and what is known about them.
    pub report: Report,
}

/// Files that were opened together.
#[derive(Debug)]
pub struct Folder {
    /// The files, sorted by name. Methods take an index into this list.
    pub files: Vec<File>,
    aofs: Vec<MultiPartAof>,
}

/// A manifest and those of its parts that were opened, as indices into [`Folder::files`].
#[derive(Debug)]
struct MultiPartAof {
    manifest: usize,
    /// In the order in which they are loaded.
    parts: Vec<usize>,
}

/// What was opened, with one file repaired.
#[derive(Debug)]
#[non_exhaustive]
pub struct RepairedCopy<'a> {
    /// The repaired file's path. Beside other files it keeps its name, since a manifest may list it.
    pub name: String,
    /// The repaired file's contents.
    pub bytes: Bytes,
    /// All the other files, which need no change.
    pub others: Vec<&'a File>,
}

impl File {
    /// The path up to and including its last `/`.
    fn directory(&self) -> &str {
        match self.name.rfind('/') {
            Some(slash) => &self.name[..=slash],
            None => "",
        }
    }

    /// The name without its directory.
    pub fn base_name(&self) -> &str {
        &self.name[self.directory().len()..]
    }

    /// The paths of the files that this manifest has the server load, or Redis's words for what is wrong with it.
    pub fn listed(&self) -> Result<Vec<String>, String> {
        let manifest = Manifest::parse(&self.report.outline.bytes).map_err(|error| error.to_string())?;
        let paths = manifest.live().map(|part| format!("{}{}", self.directory(), part.name));
        Ok(paths.collect())
    }

    fn is_redis_data(&self) -> bool {
        !self.report.has(Code::NotRedis) && !self.report.has(Code::Skipped)
    }
}

impl Folder {
    /// Brings files together, and adds to their reports what only their names and neighbours can tell.
    pub fn new(mut files: Vec<File>) -> Folder {
        files.sort_by(|left, right| left.name.cmp(&right.name));
        let mut folder = Folder { files, aofs: Vec::new() };
        for index in 0..folder.files.len() {
            if folder.files[index].report.outline.kind == Kind::Manifest {
                folder.follow_manifest(index);
            }
        }
        for index in 0..folder.files.len() {
            if folder.aof_of(index).is_none() {
                folder.judge_loose_file(index);
            }
        }
        folder
    }

    /// Finds the parts that a manifest lists, and reports on the manifest those that are missing.
    fn follow_manifest(&mut self, manifest: usize) {
        let mut problems = Vec::new();
        let names = match self.files[manifest].listed() {
            Ok(names) => names,
            Err(reason) => {
                problems.push(Finding::new(Code::BadManifest).with("reason", reason.as_str()));
                Vec::new()
            }
        };
        let mut parts = Vec::new();
        for (place, name) in names.iter().enumerate() {
            let Some(part) = self.files.iter().position(|file| file.name == *name) else {
                problems.push(Finding::new(Code::MissingPart).with("name", name.as_bytes()));
                continue;
            };
            parts.push(part);
            // Later files go on from where this one should have ended, so cutting it would leave a gap.
            let is_last = place + 1 == names.len();
            let report = &mut self.files[part].report;
            if !is_last && matches!(report.remedy, Some(Remedy::Cut(_))) {
                report.remedy = None;
            }
        }
        self.files[manifest].report.problems.extend(problems);
        self.aofs.push(MultiPartAof { manifest, parts });
    }

    /// Judges a file that no manifest lists. Here alone names count, as they do for a server: where the content cannot
    /// say what a file was meant to be.
    fn judge_loose_file(&mut self, index: usize) {
        let file = &self.files[index];
        let is_named_as_data = DATA_ENDINGS.iter().any(|ending| file.name.ends_with(ending));
        let folder_has_data = self.files.iter().any(File::is_redis_data);

        let is_empty_snapshot = file.report.outline.kind == Kind::Empty && file.name.ends_with(".rdb");
        let is_bystander = file.report.has(Code::NotRedis) && folder_has_data && !is_named_as_data;
        let is_left_over = file.name.contains(".aof.") && self.has_manifest_beside(file);
        let looks_like_part = file.expected_manifest().is_some();

        let report = &mut self.files[index].report;
        if is_empty_snapshot {
            report.problems = vec![Finding::new(Code::EmptySnapshot)];
            report.notes.clear();
        } else if is_bystander {
            report.problems.clear();
            report.notes = vec![Finding::new(Code::Skipped)];
        } else if is_left_over {
            report.notes.push(Finding::new(Code::Unlisted));
        } else if looks_like_part {
            report.notes.push(Finding::new(Code::LonePart));
        }
    }

    /// Whether the file's directory has a manifest. One that cannot be read does not show that a file is unlisted.
    fn has_manifest_beside(&self, file: &File) -> bool {
        let mut manifests = self.aofs.iter().map(|aof| &self.files[aof.manifest]);
        manifests.any(|manifest| manifest.directory() == file.directory() && !manifest.report.has(Code::BadManifest))
    }

    /// The AOF of which a file is the manifest or a part.
    fn aof_of(&self, index: usize) -> Option<&MultiPartAof> {
        self.aofs.iter().find(|aof| aof.manifest == index || aof.parts.contains(&index))
    }

    /// Whether no file has a problem.
    pub fn is_sound(&self) -> bool {
        self.files.iter().all(|file| file.report.is_sound())
    }

    /// The files that a server loads together with this one, itself included: a manifest and then its parts in order,
    /// or else the file alone.
    pub fn unit(&self, index: usize) -> Vec<&File> {
        let Some(aof) = self.aof_of(index) else { return vec![&self.files[index]] };
        let mut unit = vec![&self.files[aof.manifest]];
        for &part in &aof.parts {
            unit.push(&self.files[part]);
        }
        unit
    }

    /// Whether this file is of use only with others that were opened: a manifest or a part, even one so damaged or
    /// compressed that only its name tells.
    pub fn needs_other_files(&self, index: usize) -> bool {
        let file = &self.files[index];
        let is_of_multi_part = self.aof_of(index).is_some()
            || file.expected_manifest().is_some()
            || file.base_name().contains(".manifest");
        is_of_multi_part && self.files.len() > 1
    }

    /// Repairs one file and keeps all the rest. `None` if it has no remedy, or that fails.
    pub fn repaired_copy(&self, index: usize) -> Option<RepairedCopy<'_>> {
        let file = &self.files[index];
        let remedy = file.report.remedy?;
        let bytes = remedy.apply(&file.report.outline.bytes)?;
        let mut others: Vec<&File> = self.files.iter().collect();
        others.remove(index);
        Some(RepairedCopy { name: repaired_name(file, &others), bytes, others })
    }

    /// What each release does with this file's [unit](Folder::unit). Nothing, for a file that was skipped.
    pub fn verdicts(&self, index: usize) -> Vec<(Release, Verdict)> {
        if self.files[index].report.has(Code::Skipped) {
            return Vec::new();
        }
        let unit = self.unit(index);
        Release::ALL.into_iter().map(|release| (release, verdict_on_unit(release, &unit))).collect()
    }
}

/// The path for the repaired copy of `file`, which is to lie among `others`.
fn repaired_name(file: &File, others: &[&File]) -> String {
    if let Some(uncompressed_name) = file.name.strip_suffix(".gz")
        && others.iter().all(|other| other.name != uncompressed_name)
    {
        uncompressed_name.to_owned()
    } else if others.is_empty() {
        format!("repaired-{}", file.base_name())
    } else {
        file.name.clone()
    }
}

/// The worst of a release's verdicts on files that it loads one after another.
fn verdict_on_unit(release: Release, unit: &[&File]) -> Verdict {
    let mut worst = Verdict::Loads;
    for (place, file) in unit.iter().enumerate() {
        let mut verdict = release.verdict(&file.report);
        // A server cuts off the end of the last file only.
        let is_last = place + 1 == unit.len();
        if verdict == Verdict::Truncates && !is_last {
            verdict = Verdict::Damaged;
        }
        worst = worst.max(verdict);
    }
    worst
}
