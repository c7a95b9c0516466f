//! The page in a browser, the command line elsewhere.

#[cfg(target_arch = "wasm32")]
fn main() {
    durascope::start_page();
}

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    durascope::run_command_line()
}
