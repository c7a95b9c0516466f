//! The Chinese under www/ has one term for each thing.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// A word that would be a second name for something, or one name for several things.
struct Banned {
    word: &'static str,
    /// What to write in its place.
    instead: &'static str,
    /// The phrases in which it is right.
    allowed_in: &'static [&'static str],
}

const BANNED: [Banned; 9] = [
    Banned { word: "主服务器", instead: "主节点", allowed_in: &[] },
    Banned { word: "从服务器", instead: "从节点", allowed_in: &["从服务器日志"] },
    Banned { word: "宕机", instead: "崩溃, 进程被杀 or 断电", allowed_in: &[] },
    Banned { word: "刷盘", instead: "落盘, or fsync for the call", allowed_in: &[] },
    Banned { word: "增长到", instead: "增长了 for growth by, 达到 for growth to", allowed_in: &[] },
    Banned { word: "暂停子进程", instead: "挂起子进程", allowed_in: &[] },
    Banned { word: "故障排查", instead: "事故排查", allowed_in: &[] },
    Banned {
        word: "日志",
        instead: "AOF, 服务器日志 or 文件系统的元数据提交",
        allowed_in: &["服务器日志", "写前日志", "写后日志", "预写日志"],
    },
    // The page fetches its own files. Redis loads data.
    Banned {
        word: "加载",
        instead: "载入",
        allowed_in: &["加载课程", "课程加载", "语言文件加载", "加载页面", "页面加载"],
    },
];

/// A complaint for each banned word in each line of a file.
fn complaints(name: &str, text: &str) -> Vec<String> {
    let mut complaints = Vec::new();
    for (index, line) in text.lines().enumerate() {
        for Banned { word, instead, allowed_in } in &BANNED {
            let rest = allowed_in.iter().fold(line.to_owned(), |rest, phrase| rest.replace(phrase, " "));
            if rest.contains(word) {
                complaints.push(format!("{name}:{}: for {word}, write {instead}", index + 1));
            }
        }
    }
    complaints
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn no_text_uses_a_banned_term() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = files_under(&root.join("www"));
    assert!(paths.iter().any(|path| path.ends_with("zh-CN/terms.ftl")));

    let mut found = Vec::new();
    for path in paths {
        // Pictures and sample dumps are not text.
        let Ok(text) = String::from_utf8(fs::read(&path).unwrap()) else { continue };
        found.extend(complaints(&path.strip_prefix(root).unwrap().display().to_string(), &text));
    }
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}

#[test]
fn a_banned_term_is_named_with_its_line_even_beside_an_allowed_phrase() {
    let found = complaints("a.ftl", "先看服务器日志。\n服务器日志说，从服务器没有写日志。");
    assert_eq!(
        found,
        ["a.ftl:2: for 从服务器, write 从节点", "a.ftl:2: for 日志, write AOF, 服务器日志 or 文件系统的元数据提交"]
    );
}
