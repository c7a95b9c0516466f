//! Puts one Redis 7 AOF in the place of another, in a single step.
//!
//! All such AOFs have the same few file names, so the folder's manifest may list names that are about to get other
//! contents. Replacing those one by one would leave, for a moment, one AOF's base with another's commands.
//!
//! So the new parts are first written under spare names, and a manifest that lists these stand-ins switches to the new
//! AOF in one rename. Nothing lists the real names then, and they can be replaced as usual.

use std::{collections::BTreeMap, fs, io::Write, path::PathBuf};

use super::{
    Files, Known, OutFolder, failed,
    real_file::{self, Staged},
};
use crate::terminal::Terminal;
use durascope::internal::disk_files::{self, DiskFile};

impl OutFolder {
    /// Makes the switch if writing `changed` needs one, and leaves in `changed` what has still to be written.
    /// Returns the stand-ins, which can go once that is done.
    pub(super) fn switch_to_stand_ins(
        &mut self,
        manifest_name: &str,
        disk: &Files,
        changed: &mut Files,
        terminal: &mut Terminal,
    ) -> Result<Vec<PathBuf>, String> {
        let in_use = self.parts_at_risk(manifest_name, changed)?;
        if in_use.is_empty() {
            return Ok(Vec::new());
        }
        let new_manifest = disk[manifest_name].contents();
        let new_parts = disk_files::parts_of(manifest_name, &new_manifest);
        if new_parts.is_empty() {
            // The run damaged its manifest, so there is no whole AOF to switch to.
            return Ok(Vec::new());
        }

        let mut stand_ins = BTreeMap::new();
        for name in &new_parts {
            if in_use.contains(name) {
                stand_ins.insert(name.as_str(), self.write_stand_in(name, &disk[name], disk)?);
            } else if let Some(file) = changed.remove(name) {
                self.write(name, &file, terminal)?;
            }
        }
        let interim = disk_files::with_parts_renamed(manifest_name, &new_manifest, &stand_ins);
        let origin = self.replace(manifest_name, |real| real.write_all(&interim), terminal)?;
        self.known.insert(manifest_name.to_owned(), Known { file: disk[manifest_name].clone(), origin });
        changed.insert(manifest_name.to_owned(), disk[manifest_name].clone());
        Ok(stand_ins.into_values().map(|name| self.root.join(name)).collect())
    }

    /// The `changed` files that the folder's manifest lists. Empty if they can be written one by one without harm.
    fn parts_at_risk(&self, manifest_name: &str, changed: &Files) -> Result<Vec<String>, String> {
        let manifest_path = self.root.join(manifest_name);
        let is_all_appending = changed.iter().all(|(name, file)| self.has_only_grown(name, file));
        if is_all_appending || !manifest_path.is_file() {
            return Ok(Vec::new());
        }
        let old_manifest = fs::read(&manifest_path).map_err(failed("read", &manifest_path))?;
        let mut in_use = disk_files::parts_of(manifest_name, &old_manifest);
        in_use.retain(|name| changed.contains_key(name));
        let takes_one_step = in_use.len() == 1 && !changed.contains_key(manifest_name);
        let have_only_grown = in_use.iter().all(|name| self.has_only_grown(name, &changed[name]));
        if takes_one_step || have_only_grown {
            return Ok(Vec::new());
        }
        Ok(in_use)
    }

    /// Writes `file` beside `name` under a name that is free, and returns that name.
    fn write_stand_in(&self, name: &str, file: &DiskFile, disk: &Files) -> Result<String, String> {
        let is_free = |spare: &String| !disk.contains_key(spare) && !real_file::is_taken(&self.root.join(spare));
        let spare = (1..).map(|number| format!("{name}.new-{number}")).find(is_free).expect("the numbers never end");
        let path = self.root.join(&spare);
        let staged = Staged::write(&path, &self.root.join(name), |real| file.write_to(real));
        staged.and_then(Staged::create).map_err(failed("write", &path))?;
        Ok(spare)
    }
}
