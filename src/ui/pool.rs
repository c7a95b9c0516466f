//! The memory that all the labs of this page share. Wasm cannot recover from running out, so they stop first.

use durascope::{
    Options,
    internal::{PAGE_POOL_BYTES, Pool},
};

thread_local! {
    static POOL: Pool = Pool::new(PAGE_POOL_BYTES);
}

/// A handle on the one pool that this page has.
pub fn pool() -> Pool {
    POOL.with(Pool::clone)
}

/// The options that every lab in the page begins with: it starts about now, stays within the pool, and has trails.
pub fn lab_options() -> Options {
    let now_ms = js_sys::Date::now() as u64;
    Options::new().start_about(now_ms).within(&pool()).keep_trails()
}
