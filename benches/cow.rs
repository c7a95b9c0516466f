//! `current_cow_size` during a BGSAVE, in the engine and in a real Redis 7.0 with jemalloc.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/engine/support/mod.rs"]
mod support;

use durascope::{Lab, Options, Profile};
use rand_core::{RngCore, SeedableRng};
use support::{
    client::info_field,
    real::{Release, wait_until},
};

const KEYS: u32 = 100_000;
const TOLERANCE: f64 = 1.5;

fn main() {
    println!("| Overwrites | Durascope | Redis 7.0 | Ratio |\n| ---: | ---: | ---: | ---: |");
    for overwrites in [1_000, 10_000] {
        let Some(setup) = Release::V7_0.setup() else { return };
        // The delay, in microseconds a key, keeps the real child alive for the measurement.
        let server = setup.option("save", "").option("rdb-key-save-delay", "300").start().unwrap();
        let mut client = server.connect();
        let mut lab = Lab::new(Options::new().profile(Profile::V7_0).instant());
        lab.run(".child hold").unwrap();

        let mut random = rand_pcg::Pcg32::seed_from_u64(1);
        let set = |key: u32, letter: &str| format!("SET key:{key:06} {}", letter.repeat(100));
        let fill = (0..KEYS).map(|key| set(key, "x"));
        let overwrite = (0..overwrites).map(|_| set(random.next_u32() % KEYS, "y"));
        // The pause lets the cron finish rehashing.
        for line in fill.chain(["pause".to_owned(), "BGSAVE".to_owned()]).chain(overwrite) {
            if line == "pause" {
                lab.run(".wait 2s").unwrap();
                std::thread::sleep(std::time::Duration::from_secs(2));
            } else {
                assert_eq!(lab.run(&line).unwrap(), Some(client.run(&line)));
            }
        }

        // The child reports once a second. The second report from now was surely measured after the last write.
        for _ in 0..2 {
            let reported = client.info("current_save_keys_processed");
            wait_until("the child reports", || client.info("current_save_keys_processed") != reported);
        }
        assert_eq!(client.info("rdb_bgsave_in_progress"), "1");
        let infos = [lab.command(&["INFO"]).unwrap(), client.run("INFO")];
        let [ours, real] = infos.map(|info| info_field(info, "current_cow_size").parse::<f64>().unwrap() / 1e6);
        // Ends the real child, which would outlive its parent.
        client.run("FLUSHALL");
        println!("| {overwrites} | {ours:.2} MB | {real:.2} MB | {:.2} |", ours / real);
        assert!(ours / real < TOLERANCE && real / ours < TOLERANCE);
    }
}
