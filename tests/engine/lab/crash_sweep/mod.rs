//! Crashes random scenarios at every step, restarts them, and checks what was said would come back.
//!
//! | Module | Job |
//! | --- | --- |
//! | `settings`, `moves` | Make up a scenario |
//! | `run` | Plays it a step at a time |
//! | `oracle`, `apply` | Work out what the data should be, from the commands that ran and without the ledger |
//! | `data_set` | Reads what the data is |
//! | `check` | Judges one crash point |
//! | `excuses` | Says when a caveat may excuse a prediction |
//! | `real` | Starts a real server from the same files |
//! | `tally` | Counts, and knows which situations must have been reached |
//! | `mistakes` | The predictions that are easiest to get wrong, each as a small test |

mod apply;
mod check;
mod data_set;
mod excuses;
mod mistakes;
mod moves;
mod oracle;
mod real;
mod run;
mod settings;
mod tally;

use self::{real::RealServers, run::Run, settings::COMBINATIONS, tally::Tally};
use super::seeds;

/// How many scenarios each combination of profile, policy and version gets.
const SCENARIOS: u64 = 4;
/// Any change to the engine can change the scenarios, so the sweep may play this many more to reach a rare situation.
const MAX_EXTRA_SCENARIOS: u64 = 300;

#[test]
fn a_restart_brings_back_what_was_predicted() {
    let real_servers = RealServers::find();
    let mut tally = Tally::default();
    let planned = seeds(SCENARIOS * COMBINATIONS).end;
    for seed in 0..planned + MAX_EXTRA_SCENARIOS {
        if seed >= planned && tally.not_reached(real_servers.are_there()).is_empty() {
            break;
        }
        Run::play(seed, &real_servers, &mut tally);
    }
    println!("{tally}");
    tally.assert_nothing_was_wrong();
    tally.assert_most_predictions_stood_alone();
    let not_reached = tally.not_reached(real_servers.are_there());
    assert!(not_reached.is_empty(), "no scenario got to {not_reached:?}");
}
