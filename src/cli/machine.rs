//! The options that `run` and `serve` share: which machine, and the files that go on and off its disk.

use std::{
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use crate::{Lab, Options, Profile, os::model::MOST_DISK_BYTES};

#[derive(clap::Args)]
pub struct Machine {
    /// Which Redis to simulate: textbook, 6.2 or 7.0 [default: 6.2]
    #[arg(long, value_parser = parse_profile)]
    pub profile: Option<Profile>,
    /// Copy the files of DIR onto the simulated disk first
    #[arg(long, value_name = "DIR")]
    pub from: Option<PathBuf>,
    /// Copy the simulated disk's files into DIR at the end
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Decides the order of hash tables and every random choice [default: 0]
    #[arg(long)]
    pub seed: Option<u64>,
}

fn parse_profile(name: &str) -> Result<Profile, &'static str> {
    name.parse().map_err(|_| "the profiles are textbook, 6.2 and 7.0")
}

fn failed(doing: &str, path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("cannot {doing} {}: {error}", path.display())
}

pub fn real_time_ms() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u64)
}

impl Machine {
    /// A flag wins over a scenario's own header.
    pub fn overrule(&self, options: Options) -> Options {
        let (profile, seed) = (self.profile.unwrap_or(options.profile), self.seed.unwrap_or(options.seed));
        options.profile(profile).seed(seed)
    }

    /// Also makes the `--out` directory, so that a bad one is found before any work is done.
    pub fn lab(&self, options: Options) -> Result<Lab, String> {
        let mut lab = Lab::new(self.overrule(options));
        if let Some(from) = &self.from {
            copy_in(&mut lab, from, "")?;
        }
        if let Some(out) = &self.out {
            fs::create_dir_all(out).map_err(failed("create", out))?;
        }
        Ok(lab)
    }

    /// Each file is written beside its place and renamed, so a failure leaves the one that was there.
    pub fn copy_out(&self, lab: &Lab) -> Result<(), String> {
        let Some(out) = &self.out else { return Ok(()) };
        let mut names = lab.file_names();
        // A manifest must not name files that are not there yet.
        names.sort_by_key(|name| name.ends_with(".manifest"));
        for name in names {
            let (path, partial) = (out.join(&name), out.join(format!("{name}.partial")));
            fs::create_dir_all(path.parent().unwrap_or(out)).map_err(failed("create the directory of", &path))?;
            let written =
                fs::write(&partial, lab.file(&name).unwrap_or_default()).and_then(|()| fs::rename(&partial, &path));
            written.inspect_err(|_| _ = fs::remove_file(&partial)).map_err(failed("write", &path))?;
        }
        Ok(())
    }
}

/// One level of directories is enough for Redis 7's AOF.
fn copy_in(lab: &mut Lab, directory: &Path, prefix: &str) -> Result<(), String> {
    let entries = fs::read_dir(directory).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(failed("read the directory", directory))?;
    paths.sort();
    for path in paths {
        let name = format!("{prefix}{}", path.file_name().unwrap_or_default().to_string_lossy());
        if path.is_dir() && prefix.is_empty() {
            copy_in(lab, &path, &format!("{name}/"))?;
        } else if path.is_file() {
            if fs::metadata(&path).map_err(failed("read", &path))?.len() > MOST_DISK_BYTES {
                return Err(format!(
                    "{} is larger than the simulated disk of {} MiB",
                    path.display(),
                    MOST_DISK_BYTES >> 20
                ));
            }
            let bytes = fs::read(&path).map_err(failed("read", &path))?;
            lab.put_file(&name, bytes).map_err(|error| format!("cannot copy {}: {error}", path.display()))?;
        }
    }
    Ok(())
}
