//! Lists the text files that the page fetches, so that adding a lesson is only adding a file.
//!
//! Each line of the list is a file's address, with the checksum of its contents:
//!
//! ```text
//! course/lessons/00-first-copy.toml?sha256=9f86d081…
//! ```
//!
//! src/ui/text_files.rs compiles the list into the wasm, and www/service-worker.js finds it there.

use std::{
    env,
    error::Error,
    fs, io,
    path::{Path, PathBuf},
};

use sha2::{Digest, Sha256};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_PAGE").is_none() {
        return Ok(());
    }

    let languages = addresses("locales", "ftl")?;
    let course = addresses("course", "toml")?;
    // The first line break parts the list from whatever lies before it in the wasm.
    let list = format!("\n{languages}{course}");
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out_dir.join("text-files.txt"), list)?;
    Ok(())
}

/// A line for each file `www/<root>/*/*.<extension>`.
fn addresses(root: &str, extension: &str) -> io::Result<String> {
    let directory = Path::new("www").join(root);
    println!("cargo::rerun-if-changed={}", directory.display());

    let mut lines = String::new();
    for folder in sorted_names(&directory)? {
        if !directory.join(&folder).is_dir() {
            continue;
        }
        for name in sorted_names(&directory.join(&folder))? {
            let path = directory.join(&folder).join(&name);
            if path.extension().is_some_and(|found| found == extension) {
                let checksum = Sha256::digest(fs::read(path)?);
                lines += &format!("{root}/{folder}/{name}?sha256={checksum:x}\n");
            }
        }
    }
    Ok(lines)
}

/// The names in a directory, sorted so that the same files always give the same build.
fn sorted_names(directory: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(directory)? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    Ok(names)
}
