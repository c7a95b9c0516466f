//! The site that the story goes into, and the list by which the service worker knows the story's files.

use std::{collections::BTreeSet, fs, path::PathBuf};

use sha2::{Digest, Sha256};

use super::Result;

/// The part of index.html that the list goes into. www/service-worker.js reads it there.
const LIST_START: &str = r#"<meta name="story-files" content=""#;

/// A site that Trunk has built.
pub struct Site {
    folder: PathBuf,
    /// The addresses of what the story needs offline, from the top of the site.
    addresses: BTreeSet<String>,
}

impl Site {
    pub fn new(folder: PathBuf) -> Site {
        Site { folder, addresses: BTreeSet::new() }
    }

    fn write(&self, path: &str, bytes: &[u8]) -> Result<()> {
        let file = self.folder.join(path);
        fs::create_dir_all(file.parent().expect("a file is in a folder"))?;
        Ok(fs::write(file, bytes)?)
    }

    /// Copies a file of www into the site, and returns its bytes.
    pub fn copy(&self, path: &str) -> Result<Vec<u8>> {
        let bytes = fs::read(format!("www/{path}")).map_err(|error| format!("www/{path}: {error}"))?;
        self.write(path, &bytes)?;
        Ok(bytes)
    }

    /// Copies a file that the story needs. Its address has its checksum, by which caches keep its versions apart.
    pub fn publish(&mut self, path: &str) -> Result<String> {
        let address = format!("{path}?sha256={:x}", Sha256::digest(self.copy(path)?));
        // The wasm lists the lab's languages.
        if path.starts_with("story/") {
            self.addresses.insert(address.clone());
        }
        Ok(address)
    }

    /// Writes the `index.html` of `folder`.
    pub fn add_page(&mut self, folder: &str, html: &str) -> Result<()> {
        // Some hosts add to every page, so this cannot be checked as a checksum is. It only tells editions apart.
        self.addresses.insert(format!("{folder}?edition={:x}", Sha256::digest(html)));
        self.write(&format!("{folder}index.html"), html.as_bytes())
    }

    /// The name of the script that starts the wasm. Trunk puts a hash in it.
    pub fn engine_script(&self) -> Result<String> {
        for entry in fs::read_dir(&self.folder)? {
            if let Some(stem) = entry?.file_name().to_string_lossy().strip_suffix("_bg.wasm") {
                return Ok(format!("{stem}.js"));
            }
        }
        Err(format!("{} has no wasm", self.folder.display()).into())
    }

    /// With the list in it, index.html changes whenever the story does, and so makes a new build.
    pub fn list_files_in_index(self) -> Result<()> {
        let index = fs::read_to_string(self.folder.join("index.html"))?;
        let (before, rest) = index.split_once(LIST_START).ok_or("index.html has no place for the story's files")?;
        let (_old_list, after) = rest.split_once('"').ok_or("index.html is cut short")?;
        let list = Vec::from_iter(self.addresses.iter().cloned()).join(" ");
        self.write("index.html", format!("{before}{LIST_START}{list}\"{after}").as_bytes())
    }
}

/// The paths of the files in a folder of www, in order.
pub fn files_in(folder: &str) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(format!("www/{folder}"))? {
        paths.push(format!("{folder}/{}", entry?.file_name().to_string_lossy()));
    }
    paths.sort();
    Ok(paths)
}
