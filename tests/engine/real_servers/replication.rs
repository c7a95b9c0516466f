//! A master with a replica: the sync, what snapshots say of it, and the wait for it at shutdown.

use std::net::TcpListener;

use durascope::{Profile, Reply};
use nix::sys::signal::Signal;

use super::{Files, Pair, assert_same, by_writer, comparable, without_numbers};
use crate::support::{
    client::{Client, encode, items},
    data::Redis,
    real::{PAIRS, RealServer, Release, wait_until},
};

/// A lab with its replica, and a real master with its own.
struct Linked {
    master: Pair,
    replica: RealServer,
}

impl Linked {
    /// Runs `lines` on both masters, and then connects the replicas. It does not wait for the sync.
    fn start((profile, release): (Profile, Release), settings: &[(&str, &str)], lines: &str) -> Option<Linked> {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string();
        // We leave out pings, which would move the offset.
        let setup = release.setup()?.option("bind", "127.0.0.1").option("port", &port);
        let mut master = Pair::launch(
            profile,
            setup.option("repl-ping-replica-period", "3600").option("repl-timeout", "7200"),
            settings,
            &Files::new(),
        );
        master.agree(lines);
        master.lab.run(".replica start").unwrap();
        let setup = release.setup()?.option("save", "").option("replica-announce-port", "6380");
        let replica = setup.option("replicaof", "127.0.0.1").argument(&port).start().unwrap();
        Some(Linked { master, replica })
    }

    fn wait_for_sync(&mut self) {
        self.master.lab.run(".wait 6s").unwrap();
        wait_until("the replica has synced", || {
            self.replica.log().contains("Finished with success")
                && self.master.real.log().contains("Synchronization with replica")
        });
    }

    /// A 7.0 master whose replica has synced, and has then stopped short of one write.
    fn lagging(settings: &[(&str, &str)]) -> Option<Linked> {
        let settings = [&[("repl-diskless-sync-delay", "0")], settings].concat();
        let mut linked = Linked::start(PAIRS[1], &settings, "PING")?;
        linked.wait_for_sync();
        linked.master.lab.run(".replica lag 1h").unwrap();
        linked.replica.signal(Signal::SIGSTOP);
        linked.master.agree("SET a 1");
        Some(linked)
    }

    /// Sends a command whose reply does not come yet, on a connection of its own.
    fn send(&mut self, client: u8, line: &str) -> Client {
        self.master.lab.run_scenario(&format!(".client {client}\n.send {line}\n.wait 1ms\n.client 1")).unwrap();
        let before: usize = self.master.client().info("blocked_clients").parse().unwrap();
        let mut connection = self.master.real.connect();
        connection.send(&encode(&line.split(' ').collect::<Vec<&str>>()));
        wait_until("it is blocked", || self.master.client().info("blocked_clients") == (before + 1).to_string());
        connection
    }

    fn assert_same_shutdown(&self, context: &str) {
        let from_request = |log: Vec<String>| log.into_iter().skip_while(|line| !line.contains("User requested"));
        assert_same(self.master.logs().map(|log| from_request(log).map(|line| shape(&line)).collect()), context);
    }
}

/// A line of a log without its numbers and replication IDs.
fn shape(line: &str) -> String {
    let pieces = line.split_inclusive(|c: char| !c.is_ascii_hexdigit());
    without_numbers(&pieces.map(|piece| if piece.len() >= 40 { &piece[40..] } else { piece }).collect::<String>())
}

/// A snapshot without the values of the AUX fields that differ from run to run, and without its checksum.
fn steady_part(dump: &[u8]) -> String {
    let mut bytes = dump[..dump.len() - 8].to_vec();
    for (name, value_bytes) in [("ctime", 5), ("used-mem", 5), ("repl-id", 41)] {
        if let Some(at) = bytes.windows(name.len()).position(|window| window == name.as_bytes()) {
            bytes.drain(at + name.len()..at + name.len() + value_bytes);
        }
    }
    bytes.escape_ascii().to_string()
}

#[test]
fn a_sync_gives_the_same_files_counters_and_logs() {
    let delay = ("repl-diskless-sync-delay", "1");
    for pair in PAIRS {
        for chosen in [None, Some(("repl-diskless-sync", "yes")), Some(("repl-diskless-sync", "no"))] {
            let settings = Vec::from_iter([("save", ""), delay].into_iter().chain(chosen));
            let Some(mut linked) = Linked::start(pair, &settings, "SET a 1") else { continue };
            linked.wait_for_sync();
            let context = format!("{}, {chosen:?}", pair.0);
            let Linked { master, replica } = &mut linked;

            assert_same(
                master.files().map(|files| files.iter().map(|(_, dump)| steady_part(dump)).collect()),
                &context,
            );
            master.assert_same_info(&context);
            // A real replica may report that it has loaded the snapshot before its master has reaped the child.
            assert_same(master.logs().map(|log| by_writer(log.iter().map(|line| shape(line)))), &context);
            let logs = [comparable(master.lab.replica_log()), comparable(replica.log().lines().map(str::to_owned))];
            assert_same(logs.map(|log| log.iter().map(|line| shape(line)).collect()), &context);
        }
    }
}

#[test]
fn snapshots_say_how_far_replication_has_got() {
    for pair in PAIRS {
        let Some(mut linked) = Linked::start(pair, &[("repl-diskless-sync-delay", "0")], "SET a 1") else { continue };
        linked.wait_for_sync();
        let both = &mut linked.master;
        for lines in ["SAVE", "SELECT 2; SET b 2; BGSAVE; settle", "MULTI; INCR b; SELECT 1; INCR b; EXEC; SAVE"] {
            both.agree(lines);
            let [ours, real] = [both.lab.file("dump.rdb"), both.real.file("dump.rdb")].map(Option::unwrap);
            assert!(steady_part(&real).contains("repl-offset"));
            assert_eq!(steady_part(&ours), steady_part(&real), "{}: {lines}", pair.0);
            let [ours, real] = both.replies("ROLE").map(|role| items(role).remove(1));
            assert_eq!(ours, real, "{}: {lines}", pair.0);
        }

        let offset = items(both.client().run("ROLE")).remove(1);
        wait_until("the replica has caught up", || items(linked.replica.connect().run("ROLE"))[4] == offset);
        let replies = both.lab.run_scenario(".wait 1s\n.client replica\nROLE\n.client 1").unwrap();
        assert_eq!(items(replies[0].clone())[4], offset);

        // An AOF's snapshot has no such fields.
        both.agree("BGREWRITEAOF; settle");
        for files in both.files() {
            let (_, aof) = files.iter().find(|(name, _)| name.starts_with("appendonly")).unwrap();
            assert!(aof.starts_with(b"REDIS") && !aof.escape_ascii().to_string().contains("repl-"));
        }
    }
}

#[test]
fn shutdown_gives_up_on_a_replica_that_lags() {
    for (timeout, line) in [("1", "SHUTDOWN"), ("0", "SHUTDOWN"), ("3600", "SHUTDOWN NOW"), ("1", "SHUTDOWN FORCE")] {
        let Some(mut linked) = Linked::lagging(&[("shutdown-timeout", timeout)]) else { return };
        linked.master.shut_down(line);
        linked.assert_same_shutdown(&format!("{line}, {timeout}"));
    }
}

#[test]
fn shutdown_goes_on_when_the_replica_has_caught_up() {
    let Some(mut linked) = Linked::lagging(&[("shutdown-timeout", "3000")]) else { return };
    let _asker = linked.send(2, "SHUTDOWN");
    let mut writer = linked.send(3, "SET late 1");
    linked.replica.signal(Signal::SIGCONT);
    linked.master.lab.run_scenario(".replica lag 1ms\n.wait 200ms").unwrap();
    wait_until("the master has exited", || !linked.master.real.is_running());

    linked.assert_same_shutdown("catching up");
    assert!(writer.receive().is_err());
    for files in linked.master.files() {
        assert!(!files[0].1.escape_ascii().to_string().contains("late"));
    }
}

#[test]
fn writes_are_paused_until_the_shutdown_is_aborted() {
    let Some(mut linked) = Linked::lagging(&[("shutdown-timeout", "3000")]) else { return };
    linked.master.agree("DEBUG SET-ACTIVE-EXPIRE 0; SET old 1 PX 1");
    let lines = ["SHUTDOWN", "SHUTDOWN NOW", "INCR a", "PUBLISH c x"];
    let mut blocked = Vec::from_iter((2..).zip(lines).map(|(client, line)| linked.send(client, line)));
    let both = &mut linked.master;
    both.agree("DEBUG SET-ACTIVE-EXPIRE 1; DEBUG SLEEP 0.2; GET a; GET old; DBSIZE; PING; SET a; MULTI; GET a; EXEC");
    assert!(both.lab.text(&["INFO", "server"]).contains("shutdown_in_milliseconds:29"));
    assert!(both.client().text(&["INFO", "server"]).contains("shutdown_in_milliseconds:29"));

    let mut real = vec![both.client().run("SHUTDOWN ABORT")];
    real.extend(blocked.iter_mut().map(|client| client.receive().unwrap()));
    let ours: Vec<Reply> = both.lab.run_scenario("SHUTDOWN ABORT\n.wait 1ms").unwrap();
    assert_eq!(ours, real);
    both.agree("GET a; SHUTDOWN ABORT; SET b 1");
    linked.assert_same_shutdown("aborting");
}

#[test]
fn sigterm_waits_for_the_replica_too() {
    let Some(mut linked) = Linked::lagging(&[("shutdown-timeout", "1")]) else { return };
    linked.master.terminate();
    linked.master.wait_for_exit();
    linked.assert_same_shutdown("SIGTERM");
}
