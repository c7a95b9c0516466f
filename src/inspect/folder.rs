//! Files that came together. A manifest makes one AOF of those that it lists.

use std::ops::Range;

use super::{Code, Finding, Kind, Release, Remedy, Report, Verdict};
use crate::format::{Bytes, manifest::Manifest};

#[derive(Debug)]
pub struct File {
    /// A relative path, with `/` between its parts.
    pub name: String,
    pub report: Report,
}

#[derive(Debug)]
pub struct Folder {
    pub files: Vec<File>,
    /// Each manifest, followed by its parts in the order in which they are loaded.
    logs: Vec<Vec<usize>>,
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
    fn directory(&self) -> Range<usize> {
        0..self.name.rfind('/').map_or(0, |slash| slash + 1)
    }

    fn is_beside(&self, other: &File) -> bool {
        self.name[self.directory()] == other.name[other.directory()]
    }

    pub fn base_name(&self) -> &str {
        &self.name[self.directory().end..]
    }

    /// The paths of the files that this manifest has the server load.
    pub fn listed(&self) -> Result<Vec<String>, String> {
        let manifest = Manifest::parse(&self.report.outline.bytes).map_err(|error| error.to_string())?;
        Ok(manifest.live().map(|listed| format!("{}{}", &self.name[self.directory()], listed.name)).collect())
    }
}

impl Folder {
    pub fn new(mut files: Vec<File>) -> Folder {
        files.sort_by(|a, b| a.name.cmp(&b.name));
        let mut folder = Folder { files, logs: Vec::new() };
        let all = 0..folder.files.len();
        for index in all.clone() {
            if folder.files[index].report.outline.kind == Kind::Manifest {
                folder.follow_manifest(index);
            }
        }
        all.for_each(|index| folder.judge_loose_file(index));
        folder
    }

    fn follow_manifest(&mut self, manifest: usize) {
        let mut log = vec![manifest];
        let mut problems = Vec::new();
        let names = self.files[manifest].listed().unwrap_or_else(|reason| {
            problems.push(Finding::new(Code::BadManifest).with("reason", &*reason));
            Vec::new()
        });
        for (place, name) in names.iter().enumerate() {
            let Some(part) = self.files.iter().position(|file| file.name == *name) else {
                problems.push(Finding::new(Code::MissingPart).with("name", name.as_bytes()));
                continue;
            };
            log.push(part);
            // Later files go on from where this one should have ended, so cutting it would leave a gap.
            if place + 1 < names.len() {
                self.files[part].report.remedy.take_if(|remedy| matches!(remedy, Remedy::Cut(_)));
            }
        }
        self.files[manifest].report.problems.extend(problems);
        self.logs.push(log);
    }

    /// Here alone names count, as they do for a server: where the content cannot say what a file was meant to be.
    fn judge_loose_file(&mut self, index: usize) {
        if self.logs.iter().any(|log| log.contains(&index)) {
            return;
        }
        // A manifest that cannot be read does not show that a file is unlisted.
        let beside_manifest = self
            .logs
            .iter()
            .map(|log| &self.files[log[0]])
            .any(|manifest| manifest.is_beside(&self.files[index]) && !manifest.report.has(Code::BadManifest));
        let looks_like_part = self.files[index].expected_manifest().is_some();
        let has_company =
            self.files.iter().any(|file| !file.report.has(Code::NotRedis) && !file.report.has(Code::Skipped));
        let File { name, report } = &mut self.files[index];
        let named_as_data = [".rdb", ".aof", ".manifest"].iter().any(|ending| name.ends_with(ending));
        if report.outline.kind == Kind::Empty && name.ends_with(".rdb") {
            (report.problems, report.notes) = (vec![Finding::new(Code::EmptySnapshot)], Vec::new());
        } else if report.has(Code::NotRedis) && has_company && !named_as_data {
            (report.problems, report.notes) = (Vec::new(), vec![Finding::new(Code::Skipped)]);
        } else if beside_manifest && name.contains(".aof.") {
            report.notes.push(Finding::new(Code::Unlisted));
        } else if looks_like_part {
            report.notes.push(Finding::new(Code::LonePart));
        }
    }

    pub fn is_sound(&self) -> bool {
        self.files.iter().all(|file| file.report.is_sound())
    }

    /// The files that a server loads together with this one, itself included, in order.
    pub fn unit(&self, index: usize) -> Vec<&File> {
        match self.logs.iter().find(|log| log.contains(&index)) {
            Some(log) => log.iter().map(|&part| &self.files[part]).collect(),
            None => vec![&self.files[index]],
        }
    }

    /// Whether this file is of use only with others that were opened: a manifest or a part, even one so damaged or
    /// compressed that only its name tells.
    pub fn needs_other_files(&self, index: usize) -> bool {
        let file = &self.files[index];
        let is_of_multi_part = self.logs.iter().any(|log| log.contains(&index))
            || file.expected_manifest().is_some()
            || file.base_name().contains(".manifest");
        is_of_multi_part && self.files.len() > 1
    }

    /// Repairs one file and keeps all the rest. `None` if it has no remedy, or that fails.
    pub fn repaired_copy(&self, index: usize) -> Option<RepairedCopy<'_>> {
        let file = &self.files[index];
        let bytes = file.report.remedy?.apply(&file.report.outline.bytes)?;
        let others: Vec<&File> = self.files.iter().filter(|other| !std::ptr::eq(*other, file)).collect();
        let is_free = |name: &str| others.iter().all(|other| other.name != name);
        let name = match file.name.strip_suffix(".gz") {
            Some(unpacked) if is_free(unpacked) => unpacked.to_owned(),
            _ if others.is_empty() => format!("repaired-{}", file.base_name()),
            _ => file.name.clone(),
        };
        Some(RepairedCopy { name, bytes, others })
    }

    /// What each release does with this file's unit. Nothing, for a file that is none of Redis's business.
    pub fn verdicts(&self, index: usize) -> Vec<(Release, Verdict)> {
        let unit = self.unit(index);
        let of_unit = |release: Release| {
            let verdicts = unit.iter().enumerate().map(|(place, file)| match release.verdict(&file.report) {
                Verdict::Truncates if place + 1 < unit.len() => Verdict::Damaged,
                verdict => verdict,
            });
            (release, verdicts.fold(Verdict::Loads, Verdict::max))
        };
        if self.files[index].report.has(Code::Skipped) { Vec::new() } else { Release::ALL.map(of_unit).into() }
    }
}
