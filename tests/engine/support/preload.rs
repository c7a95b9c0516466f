//! Builds the small C libraries that are preloaded into real servers.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::NamedTempFile;

/// Compiles `NAME.c` of this folder, and returns the library's path.
pub fn build(name: &str) -> PathBuf {
    // Built under another name first, as another run of the tests may be using the last one.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let built = NamedTempFile::new_in(folder).unwrap().into_temp_path();
    let source = format!("{}/tests/engine/support/{name}.c", env!("CARGO_MANIFEST_DIR"));
    let status = Command::new("cc").args(["-shared", "-fPIC", &source, "-ldl", "-o"]).arg(&built).status();
    assert!(status.expect("a C compiler is installed").success());
    let library = folder.join(format!("{name}.so"));
    built.persist(&library).unwrap();
    library
}
