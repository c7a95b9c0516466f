//! Sessions of redis-cli from books and terminals.

use durascope::Profile;

use super::{actions, new_lab, notes, replies, run_text};

#[test]
fn a_books_transcript_runs_only_its_commands() {
    let text = include_str!("cases/book-transcript.txt");
    assert_eq!(run_text(text), (0, "OK\nOK\n".to_owned(), String::new()));
    let mut lab = new_lab(Profile::Textbook);
    replies(&mut lab, text);
    assert_eq!(lab.elapsed().as_secs(), 1);
}

#[test]
fn a_reply_is_dropped_whatever_it_looks_like() {
    let info = include_str!("cases/info.txt").to_owned() + "\r\n# Keyspace\r\ndb0:keys=1\r\n";
    for reply in [
        "ok",
        "flushall",
        "a\nsave\nshutdown",
        "set",
        "\nset",
        "1) \"a\"\n2) 1) \"b\"\n......\n(1.02s)",
        "(error) ERR it's \"odd",
        "appendonly\nyes",
        ".hidden",
        "（整数）1\n\n这条命令返回 1。",
        "*2\n$4\nINCR\n$1\na",
        &info,
    ] {
        assert_eq!(actions(&format!("redis> GET a\n{reply}\nredis> GET b\n{reply}")), ["GET a", "GET b"], "{reply}");
    }
}

#[test]
fn a_command_under_a_whole_reply_or_a_blank_line_runs() {
    assert_eq!(actions("> SET a 1\nOK\nGET a\nGET b"), ["SET a 1", "GET a", "GET b"]);
    assert_eq!(actions("> GET a\nraw\n\nGET b"), ["GET a", "GET b"]);
    assert_eq!(actions("> GET a\n.kill\n.start\nGET b"), ["GET a", ".kill", ".boot", "GET b"]);
    assert_eq!(actions("redis>\nGET b"), ["GET b"]);
    assert!(new_lab(Profile::V6_2).run_scenario("> SET a 1\nOK\n.wiat 1s").is_err());
}

#[test]
fn a_reply_that_could_be_a_command_is_not_dropped_silently() {
    let mut lab = new_lab(Profile::V6_2);
    assert_eq!(replies(&mut lab, "> PING\nSET b 1\nSET c 2"), ["PONG"]);
    let [note] = &notes(&mut lab)[..] else { panic!("one note") };
    assert!(note.starts_with("line 2: this is taken for the reply"), "{note}");
}

#[test]
fn every_kind_of_prompt_goes() {
    for prompt in [
        "\u{feff}127.0.0.1:6379>",
        "redis 127.0.0.1:6379[2]>",
        "[::1]:6379(TX)>",
        "redis /tmp/redis.sock>",
        "not connected>",
        "valkey >",
        "\u{3000}127.0.0.1：6379＞",
        "redis》",
        "\x1b[32mredis>\x1b[0m",
    ] {
        assert_eq!(actions(&format!("{prompt} SET b a>b\r\nOK\r\n")), ["SET b \"a>b\""], "{prompt}");
    }
    assert_eq!(actions("SET url host:80> x\nSET 书 《红楼梦》"), ["SET url \"host:80>\" x", "SET 书 《红楼梦》"]);
}

#[test]
fn what_only_redis_cli_saw_is_left_out_of_a_session() {
    let session = "ada@box:~$ docker exec -it db redis-cli\n127.0.0.1:6379> help set\n\n  SET key value [EX seconds]\n\
        summary: …\n\n127.0.0.1:6379> clear\n127.0.0.1:6379> PING\nPONG\n127.0.0.1:6379> exit";
    assert_eq!(actions(session), ["PING"]);

    let error = new_lab(Profile::V6_2).run_scenario("redis> PING\nPONG\n$ kill -9 12\nredis> PING").unwrap_err();
    assert_eq!(error.to_string(), "line 3: this is a line for a shell, and the lab has none; try .kill");
}

#[test]
fn a_books_remark_after_a_command_is_dropped_with_one_note() {
    let text = "redis> SAVE  // blocks\nOK\nredis> RPUSH l a //两个\nredis> SADD tags #redis \"# x\" //host # tags\nSADD s # x";
    assert_eq!(actions(text), ["SAVE", "RPUSH l a", "SADD tags \"#redis\" \"# x\" //host"]);
    let mut lab = new_lab(Profile::V6_2);
    replies(&mut lab, text);
    assert_eq!(notes(&mut lab).iter().filter(|note| note.contains("trailing comment")).count(), 1);
    assert_eq!(actions("SADD s # x"), ["SADD s \"#\" x"]);
}

#[test]
fn colour_codes_go_unless_they_are_quoted() {
    let text = "\x1b[1;32mSET\x1b[0m a \x1b[33m\"1\"\x1b(B\x1b[m\n\x1b[2K.kill\n.start\nSET b \"\x1b[31mred\"";
    assert_eq!(actions(text), ["SET a 1", ".kill", ".boot", "SET b \"\\x1b[31mred\""]);
}

#[test]
fn chinese_punctuation_works_in_dot_lines_and_stays_in_data() {
    let text =
        "＃ 注释\n// 注释\n\u{3000}。disk\u{3000}fsync－latency １。5s\n．send SET a 你好。\nSET b 。wait\n。power—cut";
    assert_eq!(actions(text), [".disk fsync-latency 1500ms", "SET a 你好。", "SET b 。wait", ".power-cut"]);
}
