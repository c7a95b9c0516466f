//! Draws figures, proofreads them, and leaves them where they can be looked at.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use durascope::{
    Lab,
    figure::{Drawing, Element, Figure, Paper},
    wording::Words,
};

use crate::scenes::{Data, moments};

pub const LANGUAGES: [&str; 2] = ["en", "zh-CN"];

/// The stage of a phone, that stage above the keyboard, that of a laptop, and a saved slide.
pub fn stages() -> Vec<Paper> {
    vec![
        Paper::new(360.0, 430.0).with_corner(30.0),
        Paper::new(360.0, 256.0),
        Paper::new(980.0, 460.0).with_corner(130.0).for_stage(),
        Paper::new(1200.0, 640.0).for_stage(),
    ]
}

pub fn www() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("www")
}

pub fn words(language: &str) -> Words {
    words_with(language, String::new())
}

/// The lab's messages, and those of one more Fluent file.
pub fn words_with(language: &str, more: String) -> Words {
    let files = fs::read_dir(www().join("locales").join(language)).unwrap();
    let sources = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
    Words::new(language, sources.chain([more]), |fault| panic!("{fault}"))
}

/// All that a figure says in English, with ` | ` between its texts.
pub fn text_of(figure: &dyn Figure, paper: Paper) -> String {
    said_by(Drawing::of(figure, paper, &words("en")).svg())
}

pub fn said_by(element: &Element) -> String {
    let separator = if element.tag == "text" || element.tag == "tspan" { "" } else { " | " };
    let parts = element.children.iter().filter(|child| child.tag != "title").map(said_by);
    element.text.clone() + &parts.filter(|part| !part.is_empty()).collect::<Vec<String>>().join(separator)
}

/// Fails if the figure has a fault at any moment of any scene, on any of the papers.
pub fn proofread<F: Figure + PartialEq>(name: &str, data: &[Data], papers: &[Paper], of: impl Fn(&Lab) -> F) {
    // Each fault, and the first place that has it.
    let mut faults = BTreeMap::new();
    for &data in data {
        let mut figures: Vec<_> = moments(data).iter().map(|moment| (moment, of(&moment.lab))).collect();
        figures.dedup_by(|(moment, figure), (earlier, earlier_figure)| {
            moment.scene == earlier.scene && figure == earlier_figure
        });
        for language in LANGUAGES {
            let words = words(language);
            for &paper in papers {
                let size = format!("{}x{}", paper.width, paper.height);
                let mut sheet = Vec::new();
                for (moment, figure) in &figures {
                    let drawing = Drawing::of(figure, paper, &words);
                    let caption = format!("{}: {}", moment.scene, moment.name);
                    for fault in drawing.faults() {
                        faults.entry(fault).or_insert_with(|| format!("{data} {language} {size} {caption}"));
                    }
                    sheet.push((caption, drawing));
                }
                leave_sheet(&format!("{name}-{data}-{language}-{size}"), &sheet);
            }
        }
    }
    let report: Vec<String> = faults.iter().take(40).map(|(fault, place)| format!("{fault}: {place}")).collect();
    assert!(faults.is_empty(), "{name} has {} faults:\n{}", faults.len(), report.join("\n"));
}

/// Writes a page of drawings, each under its caption.
pub fn leave_sheet(name: &str, drawings: &[(String, Drawing)]) {
    let tokens = fs::read_to_string(www().join("styles/tokens.css")).unwrap();
    let mut page = format!(
        "<!doctype html><meta charset=utf-8><style>{tokens} body {{ background: var(--sunken); color: var(--text) }} \
         figure {{ display: inline-grid; margin: 4px; padding: 6px; background: var(--surface) }} \
         figcaption {{ contain: inline-size; height: 1.3em; overflow: hidden }} text {{ white-space: pre }}</style>"
    );
    for (caption, drawing) in drawings {
        let caption = caption.replace('<', "&lt;");
        page += &format!("<figure><figcaption>{caption}</figcaption>{}</figure>\n", drawing.svg().to_markup());
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("figures");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(format!("{name}.html")), page).unwrap();
}

/// Draws a figure on papers from none at all to a wall. However little it can show, it must not fail.
pub fn draw_at_any_size(figure: &dyn Figure) {
    let words = words("en");
    for width in [0.0, 1.0, 40.0, 150.0, 300.0, 700.0, 4000.0] {
        for height in [0.0, 1.0, 30.0, 90.0, 250.0, 3000.0] {
            let markup = Drawing::of(figure, Paper::new(width, height).with_corner(30.0), &words).svg().to_markup();
            assert!(!markup.contains("width=\"-") && !markup.contains("height=\"-"), "{width}x{height}");
        }
    }
}
