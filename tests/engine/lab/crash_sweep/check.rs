//! One crash point: a copy of the lab is crashed and restarted, and what was said of it is compared with what it holds.

use std::{collections::BTreeSet, rc::Rc};

use durascope::{Caveat, Crash, KeyChanges, KeyList, Lab, Loss, Restart};

use super::{
    data_set::{DataSet, Key, Value, alive, difference, now_ms},
    excuses::{Causes, Surprise},
    run::Run,
};

/// One crash point in this many also gets a real server. Those with something unusual get one more often.
const POINTS_PER_REAL_START: usize = 600;
const UNUSUAL_POINTS_PER_REAL_START: usize = 100;
/// One in this many is also rehearsed beforehand, which has to give the report's own result.
const POINTS_PER_REHEARSAL: usize = 16;

/// Something that the lab said, and that is not so.
pub struct Wrong {
    pub what: &'static str,
    pub details: String,
}

pub fn ensure(is_right: bool, what: &'static str, details: impl FnOnce() -> String) -> Result<(), Wrong> {
    if is_right { Ok(()) } else { Err(Wrong { what, details: details() }) }
}

/// A server that has been restarted and is ready.
pub struct Restarted {
    pub data: Rc<DataSet>,
    pub now_ms: i64,
}

pub struct CrashPoint<'r, 'a> {
    run: &'r mut Run<'a>,
    /// The scenario's causes, and that of this crash.
    causes: Causes,
    /// What the report says: the writes that are lost, and what a restart finds.
    loss: Loss,
    lost: Vec<u64>,
    reported: Restart,
    /// What a restart did find. `None` if it was refused.
    restarted: Option<Restarted>,
}

impl CrashPoint<'_, '_> {
    /// Crashes a copy of the lab with `line`. `predicted` is what "if it crashed now" said, for a tear of a clean cut.
    pub fn check(run: &mut Run, line: &'static str, predicted: &Loss) -> Result<(), Wrong> {
        let mut copy = run.lab.clone();
        let (loss, reported) = if line == ".kill" && !copy.is_running() {
            (predicted.clone(), copy.rehearse(Crash::Kill).finish())
        } else {
            copy.run(line).unwrap();
            let report = copy.crash_report().unwrap();
            (report.loss().clone(), report.rehearsal().finish())
        };
        let mut causes = run.causes.clone();
        causes.note_line(line);
        let is_unusual = !matches!(line, ".kill" | ".power-cut") || !loss.caveats().is_empty();
        let rarity = if is_unusual { UNUSUAL_POINTS_PER_REAL_START } else { POINTS_PER_REAL_START };
        let for_real_server = (run.sampling.below(rarity) == 0).then(|| copy.clone());
        let restarted = restart(run, copy);
        run.tally.note_crash_point(line);

        let lost = loss.writes().collect();
        let mut point = CrashPoint { run, causes, loss, lost, reported, restarted };
        point.check_report_repeats_prediction(line, predicted)?;
        point.check_acknowledged()?;
        point.check_writes()?;
        point.check_keys()?;
        match for_real_server {
            Some(crashed) => run.real_servers.compare(&crashed, &mut run.reader, run.tally),
            None => Ok(()),
        }
    }

    /// A torn tail may keep some of the writes that a clean cut loses.
    fn check_report_repeats_prediction(&mut self, line: &str, predicted: &Loss) -> Result<(), Wrong> {
        let agrees = match line {
            // In a log that is out of step with memory, more bytes can mean fewer of the writes that memory has.
            ".power-cut torn" if predicted.caveats().contains(&Caveat::OtherData) => true,
            ".power-cut torn" => self.lost.iter().all(|&lost| predicted.writes().any(|number| number == lost)),
            ".power-cut zeros" => predicted.writes().eq(self.loss.writes()),
            _ => *predicted == self.loss,
        };
        ensure(agrees, "the report differs from the prediction", || format!("{predicted:?}\n{:?}", self.loss))?;
        if self.loss.count() < predicted.count() {
            self.run.tally.note("a torn tail that keeps some writes");
        }

        let crash = match line {
            ".kill" => Crash::Kill,
            ".power-cut" => Crash::PowerCut,
            _ => return Ok(()),
        };
        if self.run.sampling.below(POINTS_PER_REHEARSAL) > 0 {
            return Ok(());
        }
        let rehearsed = self.run.lab.rehearse(crash).finish();
        let details = || format!("{rehearsed:?}\n{:?}", self.reported);
        ensure(rehearsed == self.reported, "the report differs from the rehearsal", details)
    }

    fn check_acknowledged(&mut self) -> Result<(), Wrong> {
        let acknowledged = self.run.oracle.count_acknowledged(&self.lost);
        let details = || format!("{acknowledged} were acknowledged, of {:?}", self.loss);
        ensure(acknowledged == self.loss.acknowledged(), "the count of acknowledged writes", details)?;
        if acknowledged > 0 {
            self.run.tally.note("acknowledged writes lost");
        }
        if self.run.settings.promises_all && self.run.causes.let_always_keep_its_promise() {
            self.run.tally.note("always is held to its promise");
            ensure(acknowledged == 0, "always loses an acknowledged write", details)?;
        }
        Ok(())
    }

    /// The data has to be what the writes make that were not said to be lost.
    fn check_writes(&mut self) -> Result<(), Wrong> {
        let oracle = &self.run.oracle;
        let Some(restarted) = &self.restarted else {
            return self.excuse(Surprise::Refusal, "a refusal that was not foreseen", format!("{:?}", self.reported));
        };
        if !oracle.can_take_back(&self.lost) {
            self.run.tally.note_not_judged();
            return Ok(());
        }
        let expected = oracle.without(&self.lost).map_err(|number| Wrong {
            what: "a write that is gone already is said to be lost",
            details: format!("write {number} of {:?}", self.loss),
        })?;
        if let Some(difference) = difference(&expected, &restarted.data, restarted.now_ms) {
            return self.excuse(Surprise::OtherData, "other data than was predicted", difference);
        }
        if oracle.leaves_a_gap(&self.lost) {
            self.run.tally.note("a write that outlives an earlier one");
        }
        self.run.tally.note_right(!self.loss.caveats().is_empty());
        Ok(())
    }

    fn excuse(&mut self, surprise: Surprise, what: &'static str, details: String) -> Result<(), Wrong> {
        let Some(caveat) = self.causes.excuse(self.loss.caveats(), surprise) else {
            return Err(Wrong { what, details: format!("{:?}\n{details}", self.loss) });
        };
        self.run.tally.note_excused(caveat);
        Ok(())
    }

    /// The report has to name just the keys that differ between memory and the restart. No caveat excuses it.
    fn check_keys(&mut self) -> Result<(), Wrong> {
        let details = || format!("{:?}\n{:?}", self.loss, self.reported);
        let (keys, goes_beyond_writes, restarted) = match (&self.reported, &self.restarted) {
            (Restart::Loaded { keys, goes_beyond_writes, .. }, Some(restarted)) => {
                (keys, *goes_beyond_writes, restarted)
            }
            (Restart::Refused { .. }, None) => return Ok(()),
            _ => return ensure(false, "the report is wrong about whether the server starts", details),
        };
        let crashed_ms = now_ms(&self.run.lab);
        let mut reported = Changes::reported(keys);
        let mut found = Changes::between(&self.run.memory, &restarted.data, crashed_ms);
        // The report is of the moment of the crash. A restart takes time, and drops the keys that expire meanwhile.
        if self.run.oracle.has_deadline_in(crashed_ms..restarted.now_ms) {
            reported.keep_only(&restarted.data);
            found.keep_only(&restarted.data);
        }
        ensure(reported == found, "the report names the wrong keys", || format!("{reported:?}\nfound {found:?}"))?;

        let has_other_cause = self.causes.excuse(self.loss.caveats(), Surprise::OtherData).is_some();
        let may_blame_writes = !self.lost.is_empty() || keys.count() == 0;
        ensure(goes_beyond_writes || may_blame_writes, "the report blames writes, and none was lost", details)?;
        if goes_beyond_writes && !has_other_cause {
            // A gap is a cause even where the oracle can follow it.
            let has_gap = self.loss.caveats().iter().any(|caveat| matches!(caveat, Caveat::GapInLog { .. }));
            ensure(has_gap, "the report sees more than lost writes, without a cause", details)?;
        }
        for situation in found.situations(&self.run.memory, &restarted.data) {
            self.run.tally.note(situation);
        }
        Ok(())
    }
}

/// Starts the server as the crash has left the machine, faults included. Only what would waste time is switched off.
fn restart(run: &mut Run, mut crashed: Lab) -> Option<Restarted> {
    crashed.run_scenario(".workload off\n.disk fsync-latency 0s\n.start").ok()?;
    Some(Restarted { data: run.reader.memory_of(&crashed), now_ms: now_ms(&crashed) })
}

/// How the keys differ after a restart.
#[derive(Debug, Default, PartialEq)]
struct Changes {
    lost: BTreeSet<Key>,
    changed: BTreeSet<Key>,
    came_back: BTreeSet<Key>,
    /// The counts of those three, and of the unchanged keys.
    counts: [u64; 4],
}

impl Changes {
    fn reported(keys: &KeyChanges) -> Changes {
        let set = |list: &KeyList| {
            list.named.iter().map(|key| (key.db, String::from_utf8(key.name.clone()).unwrap())).collect()
        };
        let counts = [keys.lost.count, keys.changed.count, keys.came_back.count, keys.unchanged];
        Changes { lost: set(&keys.lost), changed: set(&keys.changed), came_back: set(&keys.came_back), counts }
    }

    fn between(before: &DataSet, after: &DataSet, now_ms: i64) -> Changes {
        let mut changes = Changes::default();
        let mut unchanged = 0;
        for (key, old) in alive(before, now_ms) {
            match after.get(key).filter(|new| new.is_alive(now_ms)) {
                None => _ = changes.lost.insert(key.clone()),
                Some(new) if new != old => _ = changes.changed.insert(key.clone()),
                Some(_) => unchanged += 1,
            }
        }
        for (key, _) in alive(after, now_ms) {
            if !before.get(key).is_some_and(|old| old.is_alive(now_ms)) {
                changes.came_back.insert(key.clone());
            }
        }
        changes.counts =
            [changes.lost.len(), changes.changed.len(), changes.came_back.len(), unchanged].map(|n| n as u64);
        changes
    }

    /// Leaves out the keys that are not in `data`, and so the counts.
    fn keep_only(&mut self, data: &DataSet) {
        for keys in [&mut self.lost, &mut self.changed, &mut self.came_back] {
            keys.retain(|key| data.contains_key(key));
        }
        self.counts = [0; 4];
    }

    /// The kinds of change among them.
    fn situations(&self, before: &DataSet, after: &DataSet) -> BTreeSet<&'static str> {
        let mut situations = BTreeSet::new();
        situations.extend((!self.lost.is_empty()).then_some("a key lost"));
        situations.extend((!self.came_back.is_empty()).then_some("a key that comes back"));
        for key in &self.changed {
            situations.extend((key.0 != 0).then_some("a key changed in another database"));
            situations.insert(match &before[key].value {
                value if *value == after[key].value => "only a deadline changed",
                Value::String(_) => "a string changed",
                Value::List(_) => "a list changed",
                Value::Set(_) => "a set changed",
                Value::Hash(_) => "a hash changed",
                Value::Zset(_) => "a sorted set changed",
            });
        }
        situations
    }
}
