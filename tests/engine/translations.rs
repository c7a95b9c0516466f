//! The Fluent files agree with each other and with the page's code.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use fluent_syntax::{
    ast::{Entry, Expression, InlineExpression, Pattern, PatternElement},
    parser,
};

use durascope::wording::markup::{self, Piece};

/// The script that lists the languages, and the files that it fetches early.
const TEXT_JS: &str = include_str!("../../www/text.js");

/// The Fluent sources of each language, by its tag.
type Sources = BTreeMap<String, Vec<String>>;

/// What a message or attribute needs.
#[derive(Default)]
struct Uses {
    variables: BTreeSet<String>,
    /// Other messages, including glossary entries.
    keys: BTreeSet<String>,
}

impl Uses {
    fn pattern(&mut self, pattern: &Pattern<&str>) {
        let mut text = String::new();
        for element in &pattern.elements {
            match element {
                PatternElement::TextElement { value } => text += value,
                PatternElement::Placeable { expression } => self.expression(expression),
            }
        }
        self.glossary_terms(&markup::parse(&text));
    }

    fn glossary_terms(&mut self, pieces: &[Piece]) {
        for piece in pieces {
            match piece {
                Piece::Bold(inner) => self.glossary_terms(inner),
                Piece::Term { id, .. } => self.keys.extend([format!("term-{id}"), format!("term-{id}.about")]),
                Piece::Text(_) | Piece::Code(_) => {}
            }
        }
    }

    fn expression(&mut self, expression: &Expression<&str>) {
        match expression {
            Expression::Inline(inline) => self.inline(inline),
            Expression::Select { selector, variants } => {
                self.inline(selector);
                variants.iter().for_each(|variant| self.pattern(&variant.value));
            }
        }
    }

    fn inline(&mut self, inline: &InlineExpression<&str>) {
        match inline {
            InlineExpression::VariableReference { id } => _ = self.variables.insert(id.name.to_owned()),
            InlineExpression::MessageReference { id, attribute } => {
                self.keys.insert(key(id.name, attribute.as_ref().map(|attribute| attribute.name)));
            }
            InlineExpression::TermReference { id, .. } => _ = self.keys.insert(format!("-{}", id.name)),
            InlineExpression::FunctionReference { arguments, .. } => {
                arguments.positional.iter().for_each(|argument| self.inline(argument));
            }
            InlineExpression::Placeable { expression } => self.expression(expression),
            InlineExpression::StringLiteral { .. } | InlineExpression::NumberLiteral { .. } => {}
        }
    }
}

fn key(id: &str, attribute: Option<&str>) -> String {
    attribute.map_or(id.to_owned(), |attribute| format!("{id}.{attribute}"))
}

#[derive(Default)]
struct Catalogue {
    messages: BTreeMap<String, Uses>,
    problems: Vec<String>,
}

impl Catalogue {
    fn parse(sources: &[String]) -> Self {
        let mut catalogue = Self::default();
        for source in sources {
            let variants = source.lines().filter(|line| line.trim_start_matches([' ', '*']).starts_with('['));
            let padded = variants.filter(|line| line.contains("]  ") || line.ends_with(' '));
            catalogue.problems.extend(padded.map(|line| format!("Fluent drops the outer spaces of {}", line.trim())));
            let resource = parser::parse(source.as_str()).unwrap_or_else(|(resource, _)| resource);
            for entry in resource.body {
                let (id, value, attributes) = match entry {
                    Entry::Message(message) => (message.id.name.to_owned(), message.value, message.attributes),
                    Entry::Term(term) => (format!("-{}", term.id.name), Some(term.value), term.attributes),
                    Entry::Junk { content } => {
                        catalogue.problems.push(format!("not Fluent: {}", content.trim()));
                        continue;
                    }
                    _ => continue,
                };
                if let Some(value) = &value {
                    catalogue.add(id.clone(), value);
                }
                for attribute in &attributes {
                    catalogue.add(key(&id, Some(attribute.id.name)), &attribute.value);
                }
            }
        }
        catalogue
    }

    fn add(&mut self, key: String, pattern: &Pattern<&str>) {
        let mut uses = Uses::default();
        uses.pattern(pattern);
        if self.messages.insert(key.clone(), uses).is_some() {
            self.problems.push(format!("{key} is defined twice"));
        }
    }
}

/// The keys of `t!("…")`, `live("…")` and `say!(words, "…")` in Rust source, outside comment lines.
fn literal_keys(code: &str) -> Vec<String> {
    let code: String = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let calls = code
        .match_indices("t!(")
        .chain(code.match_indices("live("))
        .chain(code.match_indices("say!(words,"))
        .filter(|(at, _)| !code[..*at].ends_with(|c: char| c.is_alphanumeric() || c == '_'));
    calls
        .filter_map(|(at, call)| {
            Some(code[at + call.len()..].trim_start().strip_prefix('"')?.split_once('"')?.0.to_owned())
        })
        .collect()
}

/// Everything wrong with the Fluent sources of each language, given the code that uses them.
fn problems(sources: &Sources, code: &str) -> Vec<String> {
    let catalogues: Vec<Catalogue> = sources.values().map(|sources| Catalogue::parse(sources)).collect();
    let mut needed: BTreeSet<String> = literal_keys(code).into_iter().collect();
    for (key, uses) in catalogues.iter().flat_map(|catalogue| &catalogue.messages) {
        needed.extend(uses.keys.iter().chain([key]).cloned());
    }

    let mut problems = Vec::new();
    for (language, catalogue) in sources.keys().zip(&catalogues) {
        problems.extend(catalogue.problems.iter().map(|problem| format!("{language}: {problem}")));
        for key in &needed {
            let Some(own) = catalogue.messages.get(key) else {
                problems.push(format!("{language}: {key} is missing"));
                continue;
            };
            let all = catalogues.iter().filter_map(|catalogue| catalogue.messages.get(key));
            let lacking = all.flat_map(|uses| uses.variables.difference(&own.variables));
            problems.extend(lacking.map(|variable| format!("{language}: {key} does not use ${variable}")));
        }
    }
    problems
}

fn files(directory: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(directory)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(path) } else { vec![path] }).collect()
}

fn texts(directory: &str) -> Vec<String> {
    files(directory).iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// The tags in the list of languages.
fn listed_languages() -> BTreeSet<&'static str> {
    let rows = TEXT_JS.split("{ tag: \"").skip(1);
    rows.map(|row| row.split_once('"').unwrap().0).collect()
}

#[test]
fn every_language_is_complete() {
    let mut sources = Sources::new();
    for tag in listed_languages() {
        sources.insert(tag.to_owned(), texts(&format!("www/locales/{tag}")));
    }
    let problems = problems(&sources, &["src/ui", "src/figure", "src/wording"].map(texts).concat().concat());
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}

#[test]
fn every_language_is_listed_and_exactly_its_files_are_fetched_early() {
    let early_line = TEXT_JS.lines().find(|line| line.contains("const EARLY_FILES")).unwrap();
    // Every second piece is inside quotes.
    let early_names = early_line.split('"').skip(1).step_by(2);
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("www/locales");
    let mut listed = BTreeSet::new();
    for name in early_names {
        for tag in listed_languages() {
            listed.insert(root.join(tag).join(format!("{name}.ftl")));
        }
    }
    let present = BTreeSet::from_iter(files("www/locales"));
    let differing: Vec<_> = listed.symmetric_difference(&present).collect();
    assert!(differing.is_empty(), "www/text.js and www/locales disagree about {differing:?}");
}

#[test]
fn each_kind_of_fault_is_found() {
    let found = |english: &str, chinese: &str, code| {
        let sources = Sources::from([("en".into(), vec![english.into()]), ("zh-CN".into(), vec![chinese.into()])]);
        problems(&sources, code)
    };
    assert_eq!(found("a = x\nb = x", "a = x", ""), ["zh-CN: b is missing"]);
    assert_eq!(found("a = x", "a = x\n .b = x", ""), ["en: a.b is missing"]);
    assert_eq!(found("a = { $n ->\n *[other] { COUNT($m) }\n}", "a = { $n }", ""), ["zh-CN: a does not use $m"]);
    assert_eq!(found("a = x\na = y", "a = x", ""), ["en: a is defined twice"]);
    assert_eq!(found("a = x\nb = {", "a = x", ""), ["en: not Fluent: b = {"]);
    assert_eq!(found("a = { 1 ->\n *[b]  x\n}", "a = x", ""), ["en: Fluent drops the outer spaces of *[b]  x"]);
    let code = "format!(\"c\", t!(\"a\"), t!(\n  \"b\", n = 1))\n// t!(\"d\")";
    assert_eq!(found("a = x", "a = x", code), ["en: b is missing", "zh-CN: b is missing"]);
    assert_eq!(found("a = x", "a = x", "live(\"b\")"), ["en: b is missing", "zh-CN: b is missing"]);
    assert_eq!(found("a = **[[b|x]]**", "a = x", "")[..2], ["en: term-b is missing", "en: term-b.about is missing"]);
}
