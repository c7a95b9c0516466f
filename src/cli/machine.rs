//! The options that `run` and `serve` share: which machine, and the files that go on and off its disk.

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::SystemTime,
};

use super::{
    out::{self, OriginalsPolicy, OutFolder, failed},
    terminal::Terminal,
    text_file,
};
use durascope::{Lab, Options, Profile, internal::MAX_DISK_BYTES};

const MIB: u64 = 1 << 20;

/// The simulated machine, as the command line describes it.
#[derive(clap::Args)]
pub struct Machine {
    /// Which Redis to simulate: textbook, 6.2 or 7.0 [default: 6.2]
    #[arg(long, value_parser = parse_profile)]
    profile: Option<Profile>,
    /// Start from the settings of a real redis.conf, and say which of them are not simulated
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Copy the files of DIR onto the simulated disk first
    #[arg(long, value_name = "DIR")]
    from: Option<PathBuf>,
    /// Write the simulated disk's files into DIR, and remove there those that the run removed
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Do not keep the files that --out replaces or removes in DIR/.durascope-originals
    #[arg(long, requires = "out")]
    no_keep_originals: bool,
    /// Decides the order of hash tables and every random choice [default: 0]
    #[arg(long)]
    seed: Option<u64>,
}

fn parse_profile(name: &str) -> Result<Profile, &'static str> {
    name.parse().map_err(|_| "the profiles are textbook, 6.2 and 7.0")
}

/// Unix time in milliseconds.
pub fn real_time_ms() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u64)
}

impl Machine {
    /// Whether it starts with real files on its disk.
    pub fn has_real_files(&self) -> bool {
        self.from.is_some()
    }

    /// A flag wins over a scenario's own header.
    fn overrule(&self, mut options: Options) -> Options {
        if let Some(profile) = self.profile {
            options = options.profile(profile);
        }
        if let Some(seed) = self.seed {
            options = options.seed(seed);
        }
        options
    }

    /// A lab with the settings of `--config`, and the files of `--from` on its disk.
    pub fn lab(&self, options: Options, terminal: &mut Terminal) -> Result<Lab, String> {
        let mut lab = Lab::new(self.overrule(options));
        if let Some(config) = &self.config {
            load_conf(&mut lab, config, terminal)?;
        }
        if let Some(from) = &self.from {
            copy_directory(&mut lab, from, "")?;
        }
        Ok(lab)
    }

    /// The `--out` folder, if there is one, for a lab that has not yet run.
    pub fn out_folder(&self, lab: &Lab) -> Result<Option<OutFolder>, String> {
        let Some(out) = &self.out else { return Ok(None) };
        let policy = if self.no_keep_originals { OriginalsPolicy::Discard } else { OriginalsPolicy::Keep };
        let folder = OutFolder::open(out, self.from.as_deref(), lab, policy)?;
        Ok(Some(folder))
    }
}

/// Like Redis, it gives up at a line that it cannot understand.
fn load_conf(lab: &mut Lab, path: &Path, terminal: &mut Terminal) -> Result<(), String> {
    let name = text_file::name_of(path);
    let text = text_file::read(path, terminal)?;
    lab.load_conf(&text).map_err(|error| format!("{name}: {error}"))?;
    let notes = lab.take_notes();
    if notes.is_empty() {
        terminal.remark(format_args!("note: {name} has no settings, so the defaults apply"));
    }
    for note in notes {
        terminal.remark(format_args!("note: {name}: {note}"));
    }
    Ok(())
}

/// Puts a real directory's files on the lab's disk, with `prefix` before their names.
fn copy_directory(lab: &mut Lab, directory: &Path, prefix: &str) -> Result<(), String> {
    // One level of directories is enough for Redis 7's AOF.
    let is_top_level = prefix.is_empty();
    for path in sorted_entries(directory).map_err(failed("read the directory", directory))? {
        let file_name = path.file_name().unwrap_or_default();
        if out::is_housekeeping(file_name) {
            continue;
        }
        let name = format!("{prefix}{}", file_name.to_string_lossy());
        if path.is_dir() && is_top_level {
            copy_directory(lab, &path, &format!("{name}/"))?;
        } else if path.is_file() {
            copy_file(lab, &path, &name)?;
        }
    }
    Ok(())
}

/// The order of a real directory is the file system's own, and must not make two runs differ.
fn sorted_entries(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(directory)? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

fn copy_file(lab: &mut Lab, path: &Path, name: &str) -> Result<(), String> {
    // The lab would refuse it too, but only once it had all been read into memory.
    let size = fs::metadata(path).map_err(failed("read", path))?.len();
    if size > MAX_DISK_BYTES {
        return Err(format!("{} is larger than the simulated disk of {} MiB", path.display(), MAX_DISK_BYTES / MIB));
    }
    let bytes = fs::read(path).map_err(failed("read", path))?;
    lab.put_file(name, bytes).map_err(|error| format!("cannot copy {}: {error}", path.display()))?;
    Ok(())
}
