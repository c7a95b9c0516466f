//! The scenes that the lab has to explain, played on several kinds of data.

use std::sync::OnceLock;

use durascope::{
    Lab, Options, Profile,
    internal::{Cause, Script, trail::Pace},
};
use strum::{EnumCount, IntoEnumIterator};

/// What is in the server, and the write that the scenes make.
#[derive(Clone, Copy, Debug, PartialEq, strum::Display, strum::EnumIter, strum::EnumCount)]
#[strum(serialize_all = "kebab-case")]
pub enum Data {
    Sample,
    Empty,
    Chinese,
    Binary,
    Million,
}

const CHINESE_KEY: &str = "用户:杭州市西湖区文三路:购物车:二〇二六年双十一预售定金与尾款合并支付记录";

impl Data {
    /// All but the one that takes seconds to make.
    pub const SMALL: [Data; 4] = [Data::Sample, Data::Empty, Data::Chinese, Data::Binary];

    fn filling(self) -> String {
        match self {
            Data::Sample => ".sample".to_owned(),
            Data::Empty => String::new(),
            Data::Chinese => format!("SET {CHINESE_KEY} 旧的收货地址在很远很远的地方\nSET 城市 杭州"),
            Data::Binary => r#"SET "\x00\xff<b>`**" "\x01\x02\r\n\xfe""#.to_owned(),
            Data::Million => "DEBUG POPULATE 1000000\nSET name ada".to_owned(),
        }
    }

    fn write(self) -> String {
        match self {
            Data::Chinese => format!("SET {CHINESE_KEY} 新的收货地址就在学校的南门外"),
            Data::Binary => r#"SET "\x00\xff<b>`**" "</text>\x00\xef\xbf\xbf\x80""#.to_owned(),
            _ => "SET name grace".to_owned(),
        }
    }
}

/// A name, a profile and lines, in which `$WRITE` stands for the data's write.
const SCENES: [(&str, Profile, &str); 11] = [
    ("always", Profile::Textbook, "CONFIG SET appendfsync always\n$WRITE"),
    ("everysec", Profile::Textbook, "INCR visits\n$WRITE\n.wait 1500ms"),
    ("no", Profile::Textbook, "CONFIG SET appendfsync no\n$WRITE\n.wait 36s"),
    ("bgsave", Profile::Textbook, "BGSAVE\n.wait 2s\n$WRITE\nINCR visits\n.wait 8s"),
    ("rewrite", Profile::Textbook, REWRITE),
    ("rewrite-6.2", Profile::V6_2, REWRITE),
    ("rewrite-7.0", Profile::V7_0, REWRITE),
    ("stall", Profile::Textbook, ".disk fsync-latency 5s\n$WRITE\n.wait 1s\nINCR visits\n.wait 2500ms\nGET visits"),
    ("save-point", Profile::Textbook, "CONFIG SET save \"5 2\"\n$WRITE\nINCR visits\n.wait 14s"),
    ("power-cut", Profile::Textbook, "INCR visits\n.wait 1500ms\n$WRITE\n.power-cut\n.start"),
    ("no-aof", Profile::V7_0, "CONFIG SET appendonly no\n$WRITE\nSAVE"),
];
const REWRITE: &str = "INCR visits\nBGREWRITEAOF\n.wait 2s\nINCR visits\n.wait 1s\n$WRITE\n.wait 8s";

/// A lab, at a step on which the page rests or at the end of a line.
pub struct Moment {
    pub scene: &'static str,
    /// The step, or the line that has ended.
    pub name: String,
    pub lab: Lab,
}

/// A lab as a visitor finds it.
pub fn opening(profile: Profile, data: Data) -> Lab {
    let mut lab = Lab::new(Options::new().profile(profile).keep_history().keep_trails());
    let lines =
        format!(".conf appendonly yes\n.child duration 8s\n.start\n{}\n.wait 10ms\nSAVE\n.wait 1200ms", data.filling());
    lab.run_scenario(&lines).unwrap();
    lab
}

/// Plays `lines` on `lab`.
pub fn play(scene: &'static str, mut lab: Lab, lines: &str) -> Vec<Moment> {
    let mut moments = vec![Moment { scene, name: "before".to_owned(), lab: lab.clone() }];
    for line in lines.lines() {
        let mut script = Script::parse(line).unwrap();
        while !script.is_done() {
            let seen = lab.moment_count();
            if let Err(error) = lab.step_script(&mut script) {
                assert!(matches!(error.cause(), Cause::RefusedToStart { .. } | Cause::NoReply { .. }), "{error}");
            }
            let step = lab.step_just_taken().filter(|step| lab.moment_count() > seen && step.pace >= Pace::Brief);
            if let Some(step) = step {
                let name = format!("{} {}", step.event.kind(), <&str>::from(step.fact));
                moments.push(Moment { scene, name, lab: lab.clone() });
            }
        }
        if moments.last().unwrap().lab.position() != lab.position() {
            moments.push(Moment { scene, name: format!("after {line}"), lab: lab.clone() });
        }
    }
    moments
}

/// The moments of all scenes. They are played once, for all tests.
pub fn moments(data: Data) -> &'static [Moment] {
    static PLAYED: [OnceLock<Vec<Moment>>; Data::COUNT] = [const { OnceLock::new() }; Data::COUNT];
    PLAYED[data as usize].get_or_init(|| {
        let mut moments = Vec::new();
        for profile in Profile::iter() {
            let lab = opening(profile, data);
            for (scene, _, lines) in SCENES.into_iter().filter(|&(_, own_profile, _)| own_profile == profile) {
                moments.extend(play(scene, lab.clone(), &lines.replace("$WRITE", &data.write())));
            }
        }
        moments
    })
}

/// The last moment of a scene whose name has `part` in it.
pub fn moment(data: Data, scene: &str, part: &str) -> &'static Lab {
    let of_scene = || moments(data).iter().filter(|moment| moment.scene == scene);
    let names: Vec<&str> = of_scene().map(|moment| moment.name.as_str()).collect();
    &of_scene().rfind(|moment| moment.name.contains(part)).unwrap_or_else(|| panic!("no {part} in {names:?}")).lab
}
