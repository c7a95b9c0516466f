//! The part of the `wasm-bindgen` command that Trunk uses.
//!
//! The real command comes with a test runner and a web server, and takes several times as long to compile.
//! Both do their work through the same library.

use std::env;

use anyhow::{Context, Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let mut bindgen = Bindgen::new();
    let mut out_dir: Option<String> = None;
    let mut input: Option<String> = None;

    for argument in env::args().skip(1) {
        match argument.split_once('=').unwrap_or((&argument, "")) {
            ("--version", _) => {
                println!("wasm-bindgen {}", env!("CARGO_PKG_VERSION"));
                return Ok(());
            }
            ("--target", "web") => _ = bindgen.web(true)?,
            ("--out-dir", path) => out_dir = Some(path.to_owned()),
            ("--out-name", name) => _ = bindgen.out_name(name),
            ("--no-typescript", _) => _ = bindgen.typescript(false),
            ("--keep-debug", _) => _ = bindgen.keep_debug(true),
            (flag, _) if flag.starts_with('-') => bail!("{argument} needs the full wasm-bindgen-cli"),
            _ => input = Some(argument.clone()),
        }
    }

    bindgen.input_path(input.context("no wasm file was given")?);
    bindgen.omit_default_module_path(false);
    bindgen.generate(out_dir.context("--out-dir is missing")?)
}
