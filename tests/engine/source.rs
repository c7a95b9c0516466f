//! What the docs say of the source stays true.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_in(&path, extension));
        } else if path.extension().is_some_and(|own| own == extension) {
            files.push(path);
        }
    }
    files
}

/// The text and the target of each link in a page that is not to another site.
fn links(page: &str) -> Vec<(&str, &str)> {
    let link = |(at, _): (usize, &str)| {
        let text = page[..at].rsplit_once('[')?.1;
        let target = page[at + 2..].split_once(')')?.0;
        (!target.contains("://")).then_some((text, target))
    };
    page.match_indices("](").filter_map(link).collect()
}

/// What GitHub makes of each heading.
fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
        kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
    };
    page.lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_in_the_docs_leads_somewhere() {
    let mut pages = files_in(&root().join("docs"), "md");
    pages.extend(["README.md", "README.zh-CN.md"].map(|name| root().join(name)));
    for page in pages {
        for (_, target) in links(&fs::read_to_string(&page).unwrap()) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(file.exists(), "{}: {target}", page.display());
            if !anchor.is_empty() {
                let anchors = anchors(&fs::read_to_string(file).unwrap());
                assert!(anchors.iter().any(|own| own == anchor), "{}: {target}", page.display());
            }
        }
    }
}

/// A link such as ``[`rdb_save`](../src/server/rdb/save.rs)`` says that the file defines that item.
#[test]
fn every_item_that_the_tour_names_is_in_the_file_that_it_links_to() {
    let tour = fs::read_to_string(root().join("docs/tour.md")).unwrap();
    let mut checked = 0;
    for (text, target) in links(&tour).into_iter().filter(|(_, target)| target.ends_with(".rs")) {
        let Some(path) = text.strip_prefix('`').and_then(|text| text.strip_suffix('`')) else { continue };
        let name = path.rsplit("::").next().unwrap();
        let source = fs::read_to_string(root().join("docs").join(target)).unwrap();
        let words: Vec<&str> = source.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let defines =
            |pair: &[&str]| ["fn", "const", "static", "struct", "enum", "trait"].contains(&pair[0]) && pair[1] == name;
        assert!(words.windows(2).any(defines), "{target} does not define {name}");
        checked += 1;
    }
    assert!(checked > 40, "only {checked} links were recognised");
}

#[test]
fn only_the_tables_name_a_release() {
    let tables = [
        "src/server/profile",
        "src/server/commands/table.rs",
        "src/server/commands/left_out.rs",
        "src/server/config/table.rs",
    ];
    let folders = ["server", "store", "lab", "course"].map(|folder| root().join("src").join(folder));
    for file in folders.iter().flat_map(|folder| files_in(folder, "rs")) {
        let is_test = file.file_name().unwrap() == "tests.rs";
        if !is_test && !tables.iter().any(|table| file.starts_with(root().join(table))) {
            let source = fs::read_to_string(&file).unwrap();
            let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            assert!(!code.contains("V6_2") && !code.contains("V7_0"), "{} names a release", file.display());
        }
    }
}

#[test]
fn every_module_begins_by_saying_what_it_is_for() {
    for file in files_in(&root().join("src"), "rs") {
        let is_test = file.file_name().unwrap() == "tests.rs";
        assert!(is_test || fs::read_to_string(&file).unwrap().starts_with("//! "), "{}", file.display());
    }
}

/// The compiler cannot tell that a function is dead once a type that the page uses has made it public.
#[test]
fn every_public_function_is_called_from_somewhere() {
    let folders = ["src", "tests", "benches", "examples"].map(|folder| root().join(folder));
    let files: Vec<PathBuf> = folders.iter().flat_map(|folder| files_in(folder, "rs")).collect();
    let sources: Vec<String> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    let code_lines = || sources.iter().flat_map(|source| source.lines()).filter(|line| !line.trim().starts_with("//"));

    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut used = HashSet::new();
    for line in code_lines() {
        let words: Vec<&str> = line.split(|c| !is_in_name(c)).filter(|word| !word.is_empty()).collect();
        for (index, word) in words.iter().enumerate() {
            let is_definition = index > 0 && words[index - 1] == "fn";
            let is_field = line.contains(&format!("{word}: ")) || line.contains(&format!(".{word},"));
            if !is_definition && (!is_field || line.contains(&format!("{word}("))) {
                used.insert(*word);
            }
        }
    }
    let defined = code_lines().filter_map(|line| line.trim().strip_prefix("pub fn ")?.split(|c| !is_in_name(c)).next());
    let dead: Vec<&str> = defined.filter(|name| !used.contains(name)).collect();
    assert!(dead.is_empty(), "nothing calls {dead:?}");
}

/// A setting that nothing reads would be accepted and then ignored, without a word.
#[test]
fn every_setting_in_the_table_is_read_somewhere() {
    let table_path = root().join("src/server/config/table.rs");
    let mut engine = String::new();
    for file in files_in(&root().join("src/server"), "rs").into_iter().filter(|file| *file != table_path) {
        let source = fs::read_to_string(&file).unwrap();
        engine += &if file.ends_with("config/mod.rs") { source.replace("self.", "config.") } else { source };
    }
    let table = fs::read_to_string(table_path).unwrap();
    let rows = table.split_once("\nsettings! {").unwrap().1.lines().filter(|line| line.contains(" = (\""));
    let fields = rows.map(|row| row.trim().split_once(':').unwrap().0);
    let unread: Vec<&str> = fields.filter(|field| !engine.contains(&format!("config.{field}"))).collect();
    // It can have only one value, and any other is refused as not simulated.
    assert_eq!(unread, ["databases"]);
}
