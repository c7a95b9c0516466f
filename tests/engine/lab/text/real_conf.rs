//! Settings, with real servers as the judges.

use std::{fs, path::Path, process::Command};

use durascope::Profile;
use tempfile::TempDir;

use super::{new_lab, notes, replies, setting};
use crate::{
    lab::PROFILES,
    support::{
        client::{bulk, items},
        real::{PAIRS, RealServer, Release},
    },
};

fn start_from(release: Release, conf: &Path) -> Option<RealServer> {
    let mut command = Command::new(release.program()?);
    command.arg(conf);
    Some(release.setup_with(command).start().unwrap())
}

/// The names and values that match a pattern.
fn config_get(server: &RealServer, pattern: &str) -> Vec<[String; 2]> {
    let words = items(server.connect().command(&["CONFIG", "GET", pattern]));
    let words: Vec<String> = words.into_iter().map(|word| String::from_utf8(bulk(word)).unwrap()).collect();
    words.as_chunks().0.to_vec()
}

#[test]
fn a_file_of_all_that_a_real_server_has_works_on_every_profile() {
    for release in [Release::V6_2, Release::V7_0, Release::Valkey] {
        let Some(setup) = release.setup() else { continue };
        let settings = config_get(&setup.start().unwrap(), "*");
        let conf: String = settings.iter().map(|[name, value]| format!("{name} \"{value}\"\n")).collect();
        for profile in PROFILES {
            let mut lab = new_lab(profile);
            assert_eq!(replies(&mut lab, &conf), [""; 0]);
            let notes = notes(&mut lab);
            let names: Vec<&str> = notes.iter().flat_map(|note| note.split_once(": ").unwrap().1.split(", ")).collect();
            for [name, _] in &settings {
                assert_eq!(names.iter().filter(|own| *own == name).count(), 1, "{release:?} on {profile}: {name}");
            }
            assert_eq!(replies(&mut lab, "PING"), ["PONG"]);
        }
    }
}

#[test]
fn a_file_that_a_real_server_rewrote_gives_the_same_settings() {
    for (profile, release) in PAIRS {
        let home = TempDir::new().unwrap();
        let path = home.path().join("redis.conf");
        fs::write(&path, "save 900 1\nhz 20\nsave \"\"\nsave 300 10\nappendfsync no\nsave 60 5\n").unwrap();
        let Some(server) = start_from(release, &path) else { continue };
        let before = fs::read_to_string(&path).unwrap();
        for line in ["CONFIG SET maxmemory 1gb", "CONFIG REWRITE"] {
            assert_eq!(server.connect().run(line).to_string(), "OK");
        }

        for conf in [before, fs::read_to_string(&path).unwrap()] {
            let mut lab = new_lab(profile);
            lab.load_conf(&conf).unwrap();
            for name in ["save", "hz", "appendfsync"] {
                assert_eq!(setting(&mut lab, name), config_get(&server, name)[0][1], "{conf}");
            }
        }
    }
}

#[test]
fn a_real_server_reads_our_redis_conf_as_we_do() {
    for (profile, release) in [PAIRS[0], PAIRS[1], (Profile::Textbook, Release::V6_2)] {
        let mut lab = new_lab(profile);
        replies(&mut lab, ".conf save 900 1 300 10\n.conf dbfilename \"my dump.rdb\"\n.conf appendfsync always");
        let conf = lab.redis_conf();
        assert!(conf.contains("\nsave 900 1\nsave 300 10\n"), "{conf}");

        let home = TempDir::new().unwrap();
        let path = home.path().join("redis.conf");
        fs::write(&path, &conf).unwrap();
        let Some(server) = start_from(release, &path) else { continue };
        for line in conf.lines() {
            let name = line.split(' ').next().unwrap();
            assert_eq!(setting(&mut lab, name), config_get(&server, name)[0][1], "{profile}: {name}");
        }
    }
}
