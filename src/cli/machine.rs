//! The options that `run` and `serve` share: which machine, and the files that go on and off its disk.

use std::{
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use super::out::{self, OutFolder, failed};
use durascope::{Lab, Options, Profile, internal::MAX_DISK_BYTES};

#[derive(clap::Args)]
pub struct Machine {
    /// Which Redis to simulate: textbook, 6.2 or 7.0 [default: 6.2]
    #[arg(long, value_parser = parse_profile)]
    pub profile: Option<Profile>,
    /// Copy the files of DIR onto the simulated disk first
    #[arg(long, value_name = "DIR")]
    pub from: Option<PathBuf>,
    /// Write the simulated disk's files into DIR, and remove there those that the run removed
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Do not keep the files that --out replaces or removes in DIR/.durascope-originals
    #[arg(long, requires = "out")]
    pub no_keep_originals: bool,
    /// Decides the order of hash tables and every random choice [default: 0]
    #[arg(long)]
    pub seed: Option<u64>,
}

fn parse_profile(name: &str) -> Result<Profile, &'static str> {
    name.parse().map_err(|_| "the profiles are textbook, 6.2 and 7.0")
}

/// Unix time in milliseconds.
pub fn real_time_ms() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u64)
}

impl Machine {
    /// A flag wins over a scenario's own header.
    pub fn overrule(&self, mut options: Options) -> Options {
        if let Some(profile) = self.profile {
            options = options.profile(profile);
        }
        if let Some(seed) = self.seed {
            options = options.seed(seed);
        }
        options
    }

    /// A lab with the files of `--from` on its disk.
    pub fn lab(&self, options: Options) -> Result<Lab, String> {
        let mut lab = Lab::new(self.overrule(options));
        if let Some(from) = &self.from {
            copy_in(&mut lab, from, "")?;
        }
        Ok(lab)
    }

    /// The `--out` folder, if there is one, for a lab that has not yet run.
    pub fn out_folder(&self, lab: &Lab) -> Result<Option<OutFolder>, String> {
        let Some(out) = &self.out else { return Ok(None) };
        OutFolder::open(out, self.from.as_deref(), lab, !self.no_keep_originals).map(Some)
    }
}

/// One level of directories is enough for Redis 7's AOF.
fn copy_in(lab: &mut Lab, directory: &Path, prefix: &str) -> Result<(), String> {
    let entries = fs::read_dir(directory).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(failed("read the directory", directory))?;
    paths.sort();
    for path in paths {
        let file_name = path.file_name().unwrap_or_default();
        if out::is_housekeeping(file_name) {
            continue;
        }
        let name = format!("{prefix}{}", file_name.to_string_lossy());
        if path.is_dir() && prefix.is_empty() {
            copy_in(lab, &path, &format!("{name}/"))?;
        } else if path.is_file() {
            if fs::metadata(&path).map_err(failed("read", &path))?.len() > MAX_DISK_BYTES {
                return Err(format!(
                    "{} is larger than the simulated disk of {} MiB",
                    path.display(),
                    MAX_DISK_BYTES >> 20
                ));
            }
            let bytes = fs::read(&path).map_err(failed("read", &path))?;
            lab.put_file(&name, bytes).map_err(|error| format!("cannot copy {}: {error}", path.display()))?;
        }
    }
    Ok(())
}
