//! The native figures in docs/performance.md: `cargo bench --bench engine [-- peer scale history]`.
//!
//! Times are processor time, user and system, so waiting for a disk or for a core does not count.
//! Each measurement of ours runs in a process of its own, as each of Redis's does.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/engine/support/mod.rs"]
mod support;

mod logs;
mod peer;
mod probe;
mod scale;

const ROUNDS: usize = 5;

/// The least of each figure: other work on the machine can only add to one.
fn least_of<const N: usize>(rounds: impl Iterator<Item = [f64; N]>) -> [f64; N] {
    rounds.fold([f64::INFINITY; N], |a, b| std::array::from_fn(|i| a[i].min(b[i])))
}

fn least<const N: usize>(mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    least_of((0..ROUNDS).map(|_| round()))
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}

fn main() {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    if let ["probe", task, input] = args[..] {
        return probe::serve(task, input);
    }
    let parts: [(&str, fn()); 3] = [("peer", peer::run), ("scale", scale::tenfold), ("history", scale::history)];
    for arg in &args {
        assert!(parts.iter().any(|(name, _)| name == arg), "'{arg}' is not one of peer, scale and history");
    }
    parts.iter().filter(|(name, _)| args.is_empty() || args.contains(name)).for_each(|(_, part)| part());
}
