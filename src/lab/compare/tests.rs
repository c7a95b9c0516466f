//! Each preset makes the point that it claims, a form refuses what it should, and deltas restore the data.

use std::collections::BTreeMap;

use strum::{VariantArray, VariantNames};

use super::{
    delta::{DeltaError, DeltaWriter, Restorer, Tracker},
    form::{CONFIGURATION, Flaw, Form, Kind, WORKLOAD},
    preset::{PRESETS, Preset},
    record::Plot,
    run::{End, Outcome, Run, Stage},
};
use crate::{
    Crash, Lab, Options, Profile,
    format::{Bytes, rdb::Value},
    os::random::Random,
    server::Server,
    store::{Store, keyspace::Db, object::Obj, transfer},
};

/// The form that a link with this query leads to.
fn form_of_link(query: &str) -> Form {
    let params: BTreeMap<&str, &str> = query.split('&').filter_map(|change| change.split_once('=')).collect();
    let param = |name: &str| params.get(name).map(|text| text.to_string());
    Preset::of_link(param).unwrap().form().edited(param)
}

/// One of today's presets, edited as by a link with the parameters `changes`.
fn form(preset: &str, changes: &str) -> Form {
    form_of_link(&format!("{}&{changes}", Preset::find(preset).unwrap().query()))
}

fn run_to_the_end(form: &Form, index: usize) -> Outcome {
    let mut run = Run::new(form, index, Options::new()).unwrap();
    loop {
        if let Some(outcome) = run.step().unwrap() {
            return outcome;
        }
    }
}

/// Runs every configuration, and prints its figures for whoever has to read a failure.
fn outcomes<const RUNS: usize>(form: &Form) -> [Outcome; RUNS] {
    assert_eq!(form.check(), Ok(()));
    assert_eq!(form.configurations().len(), RUNS);
    std::array::from_fn(|index| {
        let outcome = run_to_the_end(form, index);
        let peaks: Vec<_> = Plot::VARIANTS.iter().map(|&plot| (plot, outcome.timeline.peak(plot))).collect();
        let Outcome { lost, latency, recovery, verdict, timeline, .. } = &outcome;
        println!("{index}: {lost} lost, {latency:?} {recovery:?} {verdict:?} {peaks:?} {:?}", timeline.children);
        outcome
    })
}

fn peak(outcome: &Outcome, plot: Plot) -> u64 {
    outcome.timeline.peak(plot).unwrap()
}

fn last(outcome: &Outcome, plot: Plot) -> u64 {
    *outcome.timeline.points(plot).last().unwrap()
}

/// How many points of the latency plot are above `least` microseconds.
fn stalls(outcome: &Outcome, least: u64) -> usize {
    outcome.timeline.points(Plot::Latency).iter().filter(|&&wait| wait > least).count()
}

/// Whether a child was alive in the interval of this point.
fn has_child_at(outcome: &Outcome, point: usize) -> bool {
    let end = outcome.timeline.time_of(point);
    outcome.timeline.children.iter().any(|life| life.start <= end && end - outcome.timeline.interval <= life.end)
}

fn median(outcome: &Outcome) -> u64 {
    outcome.latency.unwrap()[0]
}

#[test]
fn always_loses_nothing_and_makes_every_write_wait() {
    let form = form("fsync", "");
    let [always, everysec, no] = outcomes(&form);
    let rate = form.workload().number("rate");
    assert_eq!((always.lost, peak(&always, Plot::AtRisk)), (0, 0));
    assert!(everysec.lost > 0 && peak(&everysec, Plot::AtRisk).abs_diff(rate) <= 2);
    assert!(no.lost > 10 * everysec.lost && peak(&no, Plot::AtRisk).abs_diff(30 * rate) <= 2);
    assert!(always.latency.unwrap()[0] > 100 * everysec.latency.unwrap()[1]);
    // Only `no` has a writeback to wait for, and only once.
    assert_eq!((stalls(&everysec, 1000), stalls(&no, 1000)), (0, 1));
}

#[test]
fn a_slow_disk_holds_clients_up_under_every_policy() {
    let form = form("slow-disk", "");
    let fsync = form.configurations()[0].duration("fsync-latency") as u64;
    let [always, everysec, no] = outcomes(&form);
    assert!(median(&always) > fsync && always.lost == 0);
    assert!(stalls(&everysec, fsync / 4) >= 5 && peak(&everysec, Plot::Latency) < fsync);
    assert!(peak(&everysec, Plot::AtRisk) > 4 * form.workload().number("rate"));
    assert!(stalls(&no, fsync * 9 / 10) == 1 && median(&no) < 100);

    // It is the `write` that waits, and nothing else.
    let [_, everysec, no] = outcomes(&self::form("slow-disk", "b.write-stalls=no&c.write-stalls=no"));
    assert_eq!((stalls(&everysec, 1000), stalls(&no, 1000)), (0, 0));
}

#[test]
fn frequent_snapshots_crowd_a_disk_with_a_bandwidth() {
    let [rare, frequent] = outcomes(&form("crowded-disk", ""));
    assert!(median(&frequent) > 10 * median(&rare));
    assert!(peak(&frequent, Plot::Written) > 3 * peak(&rare, Plot::Written));
    let slow = 5 * median(&rare);
    assert!(stalls(&rare, slow) > 0 && stalls(&frequent, slow) > 3 * stalls(&rare, slow));
    for (point, &wait) in frequent.timeline.points(Plot::Latency).iter().enumerate() {
        assert!(wait < slow || has_child_at(&frequent, point) || has_child_at(&frequent, point - 1), "{point}");
    }

    let [rare, frequent] = outcomes(&form("crowded-disk", "a.bandwidth=&b.bandwidth="));
    assert!(median(&frequent) < 2 * median(&rare));
}

#[test]
fn a_big_key_that_moves_stalls_clients_and_is_held_twice_while_a_child_lives() {
    let form = form("big-key", "");
    let size = form.configurations()[0].number("big-key") << 20;
    let [setrange, append, no_child] = outcomes(&form);
    assert!(peak(&append, Plot::Latency) > 20 * peak(&setrange, Plot::Latency));
    assert!(peak(&no_child, Plot::Latency) > 20 * peak(&setrange, Plot::Latency));
    let slowest = append.timeline.points(Plot::Latency).iter().position(|&wait| wait > 10_000).unwrap();
    assert!(has_child_at(&append, slowest));
    assert!(peak(&append, Plot::Extra) >= size && peak(&setrange, Plot::Extra) < size / 20);
    assert_eq!(peak(&no_child, Plot::Extra), 0);
}

#[test]
fn failing_fsyncs_end_always_and_make_everysec_refuse_writes() {
    for crash in ["kill", "power-cut", "term"] {
        let failing = "a.fsync-errors=yes&b.fsync-errors=yes&c.fsync-errors=yes";
        let form = form("fsync", &format!("{failing}&fault-at=2s&at=6s&crash={crash}"));
        let [always, everysec, no] = outcomes(&form);
        assert_eq!((always.end, always.has_given_up, always.lost), (End::GaveUp, true, 0));
        assert!(!everysec.has_given_up && everysec.timeline.refused > 2 * form.workload().number("rate"));
        assert_eq!((no.has_given_up, no.timeline.refused), (false, 0));
        crate::course::play(&mut Lab::new(Options::new()), &form.scenario(0, true)).unwrap();
    }
}

#[test]
fn sigterm_saves_everything_unless_the_last_snapshot_outlasts_its_grace() {
    let changes = "crash=term&grace=10s&at=5s&process=2&b.save=60 1&a.bandwidth=1gb&b.bandwidth=100mb";
    let [fast, slow] = outcomes(&form("snapshots", changes));
    assert_eq!((fast.end, fast.lost), (End::ShutDown, 0));
    assert_eq!((slow.end, slow.lost), (End::Killed, slow.acknowledged));
    assert!(slow.lost > 0);
}

/// The figures are those of the release that made such links.
#[test]
fn a_link_without_a_version_gives_the_results_that_it_was_shared_with() {
    // For each run: the bytes written, the slowest reply, and the forks.
    let links: [(&str, &[[u64; 3]]); 6] = [
        ("preset=fsync", &[[535081, 5030, 0], [535081, 30, 0], [535081, 30, 0]]),
        ("preset=fsync&at=9s&b.fsync-latency=3s&crash=kill", &[[121241, 5030, 0], [107491, 55, 0], [121241, 30, 0]]),
        ("preset=formats", &[[369970, 16, 2], [747138, 16860, 1], [794614, 19525, 2]]),
        ("preset=snapshots&a.profile=textbook&b.profile=6.2", &[[558989, 32970, 1], [8384835, 34370, 15]]),
        ("preset=pages", &[[24289970, 16, 2], [24289970, 2058, 2]]),
        ("preset=rewrites", &[[12116674, 1598, 1], [12951283, 56, 1], [9528877, 20005, 1]]),
    ];
    for (query, expected) in links {
        let form = form_of_link(query);
        let figures = |run| {
            let outcome = run_to_the_end(&form, run);
            [peak(&outcome, Plot::Written), peak(&outcome, Plot::Latency), outcome.timeline.children.len() as u64]
        };
        assert_eq!((0..expected.len()).map(figures).collect::<Vec<_>>(), expected, "{query}");
    }
}

#[test]
fn a_link_is_of_version_1_unless_it_says_otherwise_or_could_not_be() {
    let first_line = |query| form_of_link(query).scenario(0, false).lines().next().unwrap().to_owned();
    for query in ["preset=fsync", "preset=pages&rate=5", "preset=fsync&version=1"] {
        assert_eq!(first_line(query), ".version 1", "{query}");
    }
    for query in ["", "preset=big-key", "preset=fsync&version=2"] {
        assert_eq!(first_line(query), ".version 2", "{query}");
    }
    assert_eq!(Preset::of_link(|_| Some("3".to_owned())), Err("3".to_owned()));
}

#[test]
fn killing_the_process_loses_nothing_under_any_policy() {
    for outcome in outcomes::<3>(&form("fsync", "crash=kill&at=5s")) {
        assert_eq!((outcome.lost, peak(&outcome, Plot::AtRisk)), (0, 0));
    }
}

#[test]
fn the_hybrid_is_as_safe_as_the_aof_and_nearer_the_rdb_in_size_and_speed() {
    let [rdb, aof, hybrid] = outcomes(&form("formats", ""));
    assert!(rdb.lost > 5 * aof.lost && aof.lost.abs_diff(hybrid.lost) <= 2);
    assert!(last(&rdb, Plot::Files) < last(&hybrid, Plot::Files));
    assert!(last(&hybrid, Plot::Files) < last(&aof, Plot::Files));
    assert!(rdb.recovery_time() < hybrid.recovery_time() && 3 * hybrid.recovery_time() < 2 * aof.recovery_time());
    assert_eq!((aof.recovery[Stage::Snapshot as usize], rdb.recovery[Stage::Commands as usize]), (0, 0));
    assert!(!aof.timeline.children.is_empty() && !hybrid.timeline.children.is_empty());
}

#[test]
fn frequent_snapshots_risk_less_and_write_more() {
    let [rare, frequent] = outcomes(&form("snapshots", ""));
    assert!(peak(&rare, Plot::AtRisk) > 7 * peak(&frequent, Plot::AtRisk) && rare.lost > 5 * frequent.lost);
    assert!(peak(&frequent, Plot::Written) > 10 * peak(&rare, Plot::Written));
    for run in [rare, frequent] {
        let stalls = run.timeline.points(Plot::Latency).iter().filter(|&&wait| wait > 20_000);
        assert_eq!(stalls.count(), run.timeline.children.len());
    }
}

#[test]
fn huge_pages_copy_nearly_everything_and_stall_writes_unless_they_are_split() {
    let [small, split, huge] = outcomes(&form("pages", ""));
    assert_eq!(peak(&split, Plot::Copied), peak(&small, Plot::Copied));
    assert!(peak(&huge, Plot::Latency) > 5 * peak(&split, Plot::Latency));
    assert!(peak(&huge, Plot::Copied) > 5 * peak(&small, Plot::Copied));
    assert!(peak(&huge, Plot::Copied) > last(&huge, Plot::Files));
    assert!(peak(&huge, Plot::Latency) > 1000 && peak(&huge, Plot::Latency) > 5 * peak(&small, Plot::Latency));
}

#[test]
fn pipes_drain_the_rewrite_buffer_and_the_manifest_writes_once() {
    let [textbook, pipes, manifest] = outcomes(&form("rewrites", ""));
    let during_rewrite = peak(&textbook, Plot::Buffers);
    assert!(during_rewrite > 1_000_000 && during_rewrite > 10 * peak(&pipes, Plot::Buffers));
    assert!(peak(&pipes, Plot::Buffers) > peak(&manifest, Plot::Buffers));
    assert!(peak(&textbook, Plot::Latency) > 5 * peak(&pipes, Plot::Latency));
    for twice in [&textbook, &pipes] {
        // What 6.2 pipes away is still in memory, in the child.
        assert!(peak(twice, Plot::Extra) > during_rewrite * 9 / 10);
        assert!(peak(twice, Plot::Extra) > 5 * peak(&manifest, Plot::Extra));
        assert!(peak(twice, Plot::Written) > peak(&manifest, Plot::Written) + during_rewrite * 9 / 10);
    }
}

#[test]
fn deltas_save_bytes_and_cost_memory_and_recovery() {
    let [full, deltas, hybrid] = outcomes(&form("incremental", ""));
    let verdict = deltas.verdict.clone().unwrap();
    assert_eq!((verdict.keys, verdict.mismatches, deltas.lost), (6000, 0, full.lost));
    assert_eq!(verdict.full_written, peak(&full, Plot::Written));
    assert_eq!(verdict.full_recovery as u64, full.recovery_time());
    assert!(2 * peak(&deltas, Plot::Written) < peak(&full, Plot::Written));
    assert!(peak(&deltas, Plot::Written) < peak(&hybrid, Plot::Written) && 4 * hybrid.lost < deltas.lost);
    assert_eq!(peak(&full, Plot::Buffers), 0);
    // To remember a small key takes over a third of what the key itself does.
    let per_tracked_key = peak(&deltas, Plot::Buffers) / verdict.tracked_keys as u64;
    assert!(3 * per_tracked_key > verdict.data_bytes / verdict.keys as u64);
    assert!(10 * peak(&deltas, Plot::Buffers) > verdict.data_bytes);
    assert!(2 * deltas.recovery_time() > 3 * full.recovery_time());
}

fn pick<'a>(random: &mut Random, choices: &[&'a str]) -> &'a str {
    choices[random.below(choices.len())]
}

/// A valid form with a short workload, whose crash and first configuration are random.
fn random_form(random: &mut Random) -> Form {
    let mut form = form("snapshots", "keys=600&rate=150&process=0&fault-at=900ms");
    let workload = &mut form.groups[0];
    workload.set("at", &format!("{}ms", 1000 + random.below(9000)));
    workload.set("crash", pick(random, &["kill", "power-cut"]));
    workload.set("child", pick(random, &["0s", "700ms", "3s"]));
    let configuration = &mut form.groups[1];
    for field in CONFIGURATION {
        if let Kind::Choice(choices) = field.kind {
            configuration.set(field.name, pick(random, choices));
        }
    }
    configuration.set("save", pick(random, &["", "1 1", "2 100"]));
    configuration.set("fsync-latency", pick(random, &["0s", "5ms", "2500ms"]));
    configuration.set("bandwidth", pick(random, &["", "1mb"]));
    configuration.set("big-key", pick(random, &["0", "0", "1"]));
    if form.check().is_err() {
        form.groups[1].set("incremental", "no");
    }
    form
}

/// The plot, the summary and the lab that a run opens in all tell the same story.
#[test]
fn random_forms_agree_with_their_scenarios() {
    let mut random = Random::new(6);
    for _ in 0..60 {
        let form = random_form(&mut random);
        let [outcome, _] = outcomes(&form);
        let scenario = form.scenario(0, outcome.has_given_up);

        let mut lab = Lab::new(Options::new());
        crate::course::play(&mut lab, &form.lines_until_crash(0)).unwrap();
        let crash = if form.workload().get("crash") == "kill" { Crash::Kill } else { Crash::PowerCut };
        if !outcome.has_given_up {
            assert_eq!(outcome.lost, lab.if_it_crashed(crash).acknowledged(), "{scenario}");
        }
        assert!(last(&outcome, Plot::AtRisk) >= outcome.lost, "{scenario}");
        assert!(outcome.recovery_time() > 300, "the first keys were lost:\n{scenario}");
        assert_eq!(outcome.verdict.map_or(0, |verdict| verdict.mismatches), 0, "{scenario}");
    }
}

#[test]
fn a_bad_value_names_its_field() {
    let problem = |changes| form("fsync", changes).check().map_err(|it| (it.group, it.field, it.flaw)).unwrap_err();
    assert_eq!(problem("keys=0"), (0, "keys", Flaw::Number { least: 1, most: 200_000 }));
    assert_eq!(problem("at=10"), (0, "at", Flaw::Duration { least: "1s".into(), most: "1h".into() }));
    assert_eq!(problem("c.huge-pages=1"), (3, "huge-pages", Flaw::Choice { choices: "no, split, yes".into() }));
    for bandwidth in ["a.bandwidth=fast", "a.bandwidth=0", "a.bandwidth=65gb", "a.bandwidth=1mb\n.kill"] {
        assert_eq!(problem(bandwidth), (1, "bandwidth", Flaw::Bandwidth));
    }
    assert_eq!(problem("b.big-key=1&at=10s"), (0, "fault-at", Flaw::AfterCrash));
    let deltas = |changes| form("incremental", changes).check().unwrap_err().flaw;
    assert_eq!(deltas("crash=term"), Flaw::NeedsCrash);
    assert_eq!(deltas("process=1&b.bandwidth=1mb"), Flaw::NeedsRealSize);
    assert_eq!(problem("b.save=1 1\"\n.kill"), (2, "save", Flaw::SavePoints));
    assert_eq!(problem("a.incremental=yes"), (1, "incremental", Flaw::NeedsSnapshots));
    assert_eq!(problem("keys=600&size=60000"), (0, "keys", Flaw::TooMuchData { most: 32 }));
    assert_eq!(problem("rate=20000"), (0, "rate", Flaw::TooManyWrites { most: 500_000 }));
    assert_eq!(problem("rate=2000&size=5000"), (0, "rate", Flaw::TooMuchTraffic { most: 64 }));
}

#[test]
fn a_link_holds_only_what_was_changed() {
    let link = "runs=3&seed=7&c.save=1 2";
    let changes = form("snapshots", link).changes(form("snapshots", ""));
    assert_eq!(changes.iter().map(|(name, text)| format!("{name}={text}")).collect::<Vec<_>>().join("&"), link);
    assert_eq!(form("formats", "").distinctions(0), [("appendonly", "no"), ("save", "10 1")]);
}

#[test]
fn everything_has_its_words() {
    let mut keys = Vec::new();
    for preset in PRESETS {
        keys.push(format!("preset-{}", preset.id));
        keys.extend(preset.runs.iter().map(|run| format!("run-{}", run.name)));
    }
    keys.extend(WORKLOAD.iter().chain(CONFIGURATION).map(|field| format!("field-{}", field.name)));
    keys.extend(Flaw::VARIANTS.iter().map(|name| format!("flaw-{name}")));
    keys.extend(Plot::VARIANTS.iter().map(|plot| format!("plot-{}", <&str>::from(plot))));
    keys.extend(Stage::VARIANTS.iter().map(|stage| format!("stage-{}", <&str>::from(stage))));
    keys.extend(End::VARIANTS.iter().map(|end| format!("end-{}", <&str>::from(end))));
    for key in keys {
        assert!(include_str!("../../../www/locales/en/compare.ftl").contains(&format!("\ncompare-{key} =")), "{key}");
    }
}

/// The items of a value, whatever its encoding and the order of its table.
fn items(value: Value) -> String {
    let Value::Set(members) = value else { return format!("{value:?}") };
    let mut members: Vec<String> = members.iter().map(|member| format!("{member:?}")).collect();
    members.sort();
    members.join(" ")
}

/// Every key with its deadline and its items, sorted.
fn contents(store: &Store) -> Vec<String> {
    let mut lines = Vec::new();
    for db in Db::all() {
        for entry in db.keys().entries(store) {
            let key = entry.key(store);
            let value = transfer::export(store, Obj(entry.value(store)));
            lines.push(format!("{} {key:?} {:?} {}", db.0, db.deadline(store, &key), items(value)));
        }
    }
    lines.sort();
    lines
}

fn restore(files: Vec<Bytes>, like: &Store) -> Result<Store, DeltaError> {
    let mut restorer = Restorer::new(files, like.limits);
    while restorer.step()? {}
    Ok(restorer.store().clone())
}

/// A line for the lab. Now and then it replaces a whole database.
fn random_line(random: &mut Random) -> String {
    /// K stands for a key, V for a value and D for a database.
    const TEMPLATES: &str = "SET K V|SET K V PX 300|SET K V EX 1000|APPEND K V|INCR K|DEL K|PERSIST K|EXPIRE K 50|\
        RENAME K K|COPY K K REPLACE|MOVE K D|SELECT D|RPUSH K V V|LPOP K|RPOPLPUSH K K|HSET K V V|HDEL K V|SADD K V V|\
        SPOP K|SMOVE K K V|SUNIONSTORE K K K|ZADD K 1 V|ZPOPMIN K|MSET K V K V|GETDEL K|GET K|.wait 100ms";
    let templates: Vec<&str> = TEMPLATES.split('|').collect();
    let template = match random.below(150) {
        0 => "FLUSHALL",
        1 => "FLUSHDB",
        2 | 3 => "SWAPDB D D",
        _ => pick(random, &templates),
    };
    let mut words = Vec::new();
    for word in template.split(' ') {
        words.push(match word {
            "K" => format!("k:{}", random.below(30)),
            "V" => format!("v{}", random.below(5)),
            "D" => random.below(3).to_string(),
            _ => word.to_owned(),
        });
    }
    words.join(" ")
}

/// The delta of all that has changed since the server's changes were last taken.
fn write_delta(server: &mut Server, previous: &[u8]) -> Bytes {
    let mut tracker = Tracker::new(server.store().limits);
    tracker.note(server.take_changes());
    let mut writer = DeltaWriter::new(tracker, previous);
    loop {
        if let Some(delta) = writer.step(server.store()) {
            return delta;
        }
    }
}

/// Runs random commands, and checks after each delta that the chain restores the live data. Returns both.
fn chain(seed: u64) -> (Vec<Bytes>, Store) {
    let mut random = Random::new(seed);
    let profile = if seed.is_multiple_of(2) { Profile::V6_2 } else { Profile::V7_0 };
    let mut lab = Lab::new(Options::new().seed(seed).profile(profile));
    lab.run_scenario("DEBUG POPULATE 20 k\nSAVE").unwrap();
    let mut files = vec![lab.file("dump.rdb").unwrap()];
    for _ in 0..12 {
        lab.world.master.take_changes();
        for _ in 0..random.below(60) {
            lab.run(&random_line(&mut random)).unwrap();
        }
        let server = &mut lab.world.master;
        let delta = write_delta(server, files.last().unwrap());
        files.push(delta);
        let restored = restore(files.clone(), server.store()).unwrap();
        assert_eq!(contents(&restored), contents(server.store()), "seed {seed}");
    }
    (files, lab.world.master.store().clone())
}

#[test]
fn a_snapshot_and_its_deltas_restore_the_live_data() {
    let keys: usize = (0..40).map(|seed| Db::total_keys(&chain(seed).1)).sum();
    assert!(keys > 400, "the commands left too little to compare");
}

#[test]
fn a_broken_chain_is_refused() {
    let (files, store) = chain(1);
    let error = |delta: &[u8]| restore(vec![files[0].clone(), delta.to_vec()], &store).err();
    assert_eq!(error(&files[1]), None);
    assert_eq!(error(&files[2]), Some(DeltaError::OutOfOrder));
    assert_eq!(error(&files[0]), Some(DeltaError::NotADelta));
    assert_eq!(error(b"DURADELTA\x02"), Some(DeltaError::NewerVersion(2)));
    for at in 0..files[1].len() {
        let mut flipped = files[1].clone();
        flipped[at] ^= 1;
        assert!(error(&flipped).is_some() && error(&files[1][..at]).is_some(), "{at}");
    }
}
