//! One measurement of the engine, in a new process.

use std::{env, fs, hint::black_box, path::Path, process::Command, time::Duration};

use durascope::{Lab, Options, Profile};
use nix::sys::{
    resource::{UsageWho, getrusage},
    time::TimeValLike,
};

use crate::{
    logs::{INCR_FILE, MANIFEST},
    support::data::{Dice, Redis},
};

fn processor_ms(who: UsageWho) -> f64 {
    let usage = getrusage(who).unwrap();
    (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e3
}

fn time(work: impl FnOnce()) -> f64 {
    let before = processor_ms(UsageWho::RUSAGE_SELF);
    work();
    processor_ms(UsageWho::RUSAGE_SELF) - before
}

/// Of a whole program, which must succeed.
pub fn time_program(command: &mut Command) -> f64 {
    let before = processor_ms(UsageWho::RUSAGE_CHILDREN);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    processor_ms(UsageWho::RUSAGE_CHILDREN) - before
}

/// `VmRSS` is what this process holds now, and `VmHWM` the most that it has held.
fn megabytes(field: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").expect("memory is measured on Linux");
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() * 1024.0 / 1e6
}

/// The figures that [`serve`] prints for `task`.
pub fn ask<const N: usize>(task: &str, input: impl AsRef<Path>) -> [f64; N] {
    let output = Command::new(env::current_exe().unwrap()).args(["probe", task]).arg(input.as_ref()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut figures = str::from_utf8(&output.stdout).unwrap().split_whitespace();
    std::array::from_fn(|_| figures.next().unwrap().parse().unwrap())
}

/// `input` is a file or a count.
pub fn serve(task: &str, input: &str) {
    let options = Options::new().profile(Profile::V7_0);
    let figures = match task {
        "populate" => populate(Lab::new(options), input),
        "load" => start(Lab::new(options), "dump.rdb", input),
        "replay" => start(Lab::new(options), INCR_FILE, input),
        "inspect" => {
            let inspect = || assert!(durascope::inspect::Report::of(fs::read(input).unwrap(), 0).is_sound());
            vec![time(inspect), megabytes("VmHWM")]
        }
        "history" => history(Lab::new(options.keep_history()), input.parse().unwrap(), 10_000),
        "wide-history" => history(Lab::new(options.keep_history()), input.parse().unwrap(), usize::MAX),
        "idle" => idle(Lab::new(options.keep_history())),
        _ => panic!("there is no task called {task}"),
    };
    figures.iter().for_each(|figure| println!("{figure}"));
}

/// The time, and the whole process's memory.
fn populate(mut lab: Lab, count: &str) -> Vec<f64> {
    vec![time(|| _ = lab.ask(&["DEBUG", "POPULATE", count, "key", "100"])), megabytes("VmRSS")]
}

/// The time to start from a file, the peak memory, the time of a SAVE afterwards, and the keys.
fn start(mut lab: Lab, name: &str, path: &str) -> Vec<f64> {
    lab.put_file(name, fs::read(path).unwrap()).unwrap();
    if name == INCR_FILE {
        lab.put_file(MANIFEST.0, MANIFEST.1).unwrap();
        lab.run_scenario(".conf appendonly yes\n.conf auto-aof-rewrite-percentage 0").unwrap();
    }
    lab.run(".conf save \"\"").unwrap();
    let load = time(|| _ = lab.run(".start").unwrap());
    let peak = megabytes("VmHWM");
    let save = time(|| assert_eq!(lab.ask(&["SAVE"]).to_string(), "OK"));
    let durascope::Reply::Integer(keys) = lab.ask(&["DBSIZE"]) else { panic!("DBSIZE gives a number") };
    vec![load, peak, save, keys as f64]
}

/// The time to play so many commands, the memory then, and the slowest and the median of 200 seeks among them.
fn history(mut lab: Lab, commands: usize, keys: usize) -> Vec<f64> {
    let (mut dice, mut positions) = (Dice::new(3), Vec::new());
    lab.run(".conf appendonly yes").unwrap();
    let play = time(|| {
        for number in 0..commands {
            lab.ask(&["SET", &format!("key:{}", dice.below(keys)), &format!("{number:0100}")]);
            positions.push(lab.position());
        }
    });
    let memory = megabytes("VmRSS");
    let mut seeks: Vec<f64> = (0..200).map(|_| dice.pick(&positions)).map(|place| time(|| lab.seek(place))).collect();
    seeks.sort_by(f64::total_cmp);
    vec![play, memory, seeks[seeks.len() - 1], seeks[seeks.len() / 2]]
}

/// The memory before a day without writes and after it, and its time. It passes as in the page, a frame at a time.
fn idle(mut lab: Lab) -> Vec<f64> {
    const FRAME: Duration = Duration::from_millis(16);
    lab.run_scenario(".conf appendonly yes\n.sample\n.wait 2h").unwrap();
    let (before, end) = (megabytes("VmRSS"), lab.elapsed() + Duration::from_secs(86_400));
    let day = time(|| {
        while lab.elapsed() < end {
            black_box(lab.wait(FRAME)).unwrap();
        }
    });
    vec![before, megabytes("VmRSS"), day]
}
