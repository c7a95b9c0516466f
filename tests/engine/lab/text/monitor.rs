//! The output of MONITOR, replayed.

use std::time::Duration;

use durascope::{Lab, Options, Profile};

use super::{actions, assert_replays, new_lab, notes, replies, run_text};
use crate::support::real::PAIRS;

#[test]
fn it_is_replayed_with_its_timing() {
    let text = include_str!("cases/monitor.txt");
    let (status, stdout, stderr) = run_text(text);
    assert_eq!((status, stdout.as_str(), stderr.lines().count()), (0, "OK\n(integer) 1\n", 1), "{stderr}");

    // A slow command does not put off those after it, unless it is still running when they are due.
    let text =
        "7.000000 [0 a:1] \"SAVE\"\n7.000001 [0 a:1] \"PING\"\n9.500000 [0 a:1] \"PING\"\n9.501816 [0 a:1] \"PING\"";
    let mut lab = new_lab(Profile::V6_2);
    replies(&mut lab, text);
    let times: Vec<i64> = lab.history().unwrap().actions().skip(1).map(|(at, _)| at.time()).collect();
    assert!(times[1] - times[0] > 1);
    assert_eq!([times[2] - times[0], times[3] - times[0]], [2_500_000, 2_501_816]);
    assert_replays(&lab);
}

#[test]
fn each_client_has_its_connection_and_database() {
    let text = "SELECT 5\n\n$ redis-cli -p 7000 monitor\nOK\n1.000001 [0 [::1]:50] \"MULTI\"\n\
        1.000002 [3 unix:/run/r.sock] \"SET\" \"a\" \"\\xe4\\xb8\\xad\"\n1.000003 [0 [::1]:50] \"SELECT\" \"2\"\n\
        1.000004 [2 [::1]:50] \"EXEC\"\n1.000005 [3 lua] \"GET\" \"a\"\n^C\nPING";
    let expected = "SELECT 5|SELECT 0|MULTI|.client 2|SELECT 3|SET a 中|.client 1|SELECT 2|EXEC|.client 3|SELECT 3|GET a|\
        .client 1|PING";
    assert_eq!(actions(text).join("|"), expected);
}

#[test]
fn older_forms_and_coloured_ones_are_read() {
    for text in [
        "redis> MONITOR\nOK\n1339518083.107412 (db 1) \"GET\" \"a\"",
        "+OK\r\n+1339518083.107412 [1 127.0.0.1:60866] \"GET\" \"a\"\r\n",
        "1339518083.107412 [1 127.0.0.1:60866] \"\x1b[01;31m\x1b[KGET\x1b[m\x1b[K\" \"a\"",
    ] {
        assert_eq!(actions(text), ["SELECT 1", "GET a"], "{text}");
    }
}

#[test]
fn many_clients_share_connections_but_never_a_transaction() {
    let mut text = "1.000000 [0 first:1] \"MULTI\"\n".to_owned();
    for port in 0..30 {
        text += &format!("1.000000 [{} other:{port}] \"INCR\" \"n\"\n", port % 2);
    }
    text += "1.000000 [0 first:1] \"DISCARD\"\n1.000000 [0 first:1] \"GET\" \"n\"";
    let mut lab = new_lab(Profile::V6_2);
    assert_eq!(replies(&mut lab, &text).last().unwrap(), "\"15\"");
    assert!(notes(&mut lab)[0].ends_with("(commands: 33, clients: 31); the clients share nine connections"));
}

#[test]
fn a_clock_that_jumps_and_a_line_that_is_cut_do_no_harm() {
    let mut lab = Lab::new(Options::new().instant());
    replies(&mut lab, "50.000000 [0 a:1] \"PING\"\n20.000000 [0 a:1] \"PING\"\n4000000000.000000 [0 a:1] \"PING\"");
    assert_eq!(lab.elapsed(), Duration::from_secs(30 * 86_400));

    let (status, stdout, stderr) = run_text("1.000000 [0 a:1] \"PING\"\n1.000001 [0 a:1] \"SET\" \"a");
    assert_eq!((status, stdout.as_str()), (1, "PONG\n"));
    assert!(stderr.ends_with("error: line 2: the quote at column 24 is never closed\n"), "{stderr}");
}

#[test]
fn what_a_real_server_shows_gives_its_data_again() {
    for (profile, release) in PAIRS {
        let Some(setup) = release.setup() else { continue };
        let server = setup.start().unwrap();
        let mut monitor = server.connect();
        let mut text = format!("{}\n", monitor.run("MONITOR"));
        let mut client = server.connect();
        client.command(&[&b"SET"[..], b"odd", b"a \"b\"\\\n\xff"]);
        for line in ["SELECT 2", "MULTI", "RPUSH l a b", "SELECT 4", "INCR n", "EXEC", "INCR n", "ECHO end"] {
            client.run(line);
        }
        while !text.contains("\"end\"") {
            text += &format!("{}\n", monitor.receive().unwrap());
        }

        let mut lab = new_lab(profile);
        replies(&mut lab, &text);
        for question in ["SELECT 0", "GET odd", "SELECT 2", "LRANGE l 0 -1", "GET n", "SELECT 4", "GET n"] {
            assert_eq!(lab.run(question).unwrap().unwrap(), client.run(question), "{question}\n{text}");
        }
    }
}
