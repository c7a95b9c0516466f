//! The engine on its own, through the public API.

mod children;
mod crash_sweep;
mod history;
mod large;
mod limits;
mod machine;
mod reports;
mod run;
mod stories;
mod text;
mod version_1;
mod views;

use durascope::{Lab, Options, Profile};

const PROFILES: [Profile; 3] = [Profile::Textbook, Profile::V6_2, Profile::V7_0];

fn play(options: Options, scenario: &str) -> Lab {
    let mut lab = Lab::new(options);
    lab.run_scenario(scenario).unwrap_or_else(|error| panic!("{error}\n{scenario}"));
    lab
}

/// How many seeds a random test tries. DURASCOPE_EFFORT multiplies it.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("DURASCOPE_EFFORT").map_or(1, |times| times.parse().expect("a whole number"))
}
