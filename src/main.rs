//! The page in a browser, the command line elsewhere.
fn main() {
    #[cfg(target_arch = "wasm32")]
    durascope::start_page();
}
