//! Where a script cannot install something, it says what to install.
#![cfg(unix)]

use std::{
    env, fs,
    os::unix::fs::{PermissionsExt, symlink},
    process::Command,
};

/// Calls a set-up function on a system that has only basic tools and the given stand-ins; returns its complaint.
fn complaint(function: &str, stand_ins: &[(&str, &str)]) -> String {
    let home = tempfile::tempdir().unwrap();
    for tool in ["bash", "cmp", "dirname", "env", "grep", "head", "mkdir", "sed", "sort"] {
        let found =
            env::split_paths(&env::var_os("PATH").unwrap()).map(|dir| dir.join(tool)).find(|path| path.exists());
        symlink(found.unwrap(), home.path().join(tool)).unwrap();
    }
    for (name, body) in [("id", "echo 1000")].iter().chain(stand_ins) {
        let path = home.path().join(name);
        fs::write(&path, format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let output = Command::new(home.path().join("bash"))
        .arg("-euc")
        .arg(format!("for part in common wasm servers browsers; do source scripts/lib/$part.sh; done; {function}"))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_clear()
        .envs([("HOME", home.path()), ("PATH", home.path())])
        .env("CI", "true")
        .output()
        .unwrap();
    assert!(!output.status.success(), "{function} succeeded");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn every_dead_end_names_the_way_out() {
    let apt = ("apt-get", "exit 100");
    let offline_cargo = ("cargo", "[ $1 = --version ] && echo cargo 1.200.0");
    let cases: [(&str, &[_], &str); 10] = [
        ("ensure_rust", &[], "or later from https://rustup.rs"),
        ("ensure_rust", &[("cargo", "echo cargo 1.9.0")], "not cargo 1.9.0. Run: rustup update stable"),
        ("ensure_rust", &[offline_cargo], "install a C compiler"),
        ("ensure_rust", &[offline_cargo, ("cc", "")], ": cargo fetch --locked"),
        ("ensure_node_modules", &[("node", "echo v8.1.0"), ("npm", "")], "v8.1.0 is too old; install Node.js"),
        ("use_debian_rust", &[], "rustup target add wasm32-unknown-unknown"),
        ("ensure_servers", &[], "Put its redis-server and redis-cli in"),
        ("ensure_chromium", &[], "set DURASCOPE_BROWSER"),
        ("ensure_firefox", &[apt], "Ask an administrator to run: apt-get install firefox-esr"),
        (
            "ensure_firefox",
            &[apt, ("id", "echo 0")],
            "Check the network, then run as root: apt-get install firefox-esr",
        ),
    ];
    for (function, stand_ins, advice) in cases {
        let said = complaint(function, stand_ins);
        assert!(said.contains(advice), "{function} with {stand_ins:?} said:\n{said}");
    }
}
