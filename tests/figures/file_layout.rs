//! The file layout.

mod any_file;
mod reaching;
mod writes;

use std::{cell::RefCell, collections::BTreeSet};

use durascope::{
    Lab, Options, Profile,
    figure::{
        Act, Drawing, Element, Paper,
        file_layout::{FileLayout, Subject, Watch},
    },
    inspect::browse::Pick,
    wording::Words,
};

use crate::{
    scenes::{Data, opening, play},
    support::{LANGUAGES, draw_at_any_size, leave_sheet, proofread, said_by, stages, text_of, words},
};

/// The laptop's column, whose heading is under the page's controls.
const COLUMN: Paper = Paper::new(290.0, 516.0).with_corner(290.0);
const LESSON: Paper = Paper::new(920.0, 540.0);
/// Odd text is hardest to fit where there is least room.
const ODD_DATA: [Data; 3] = [Data::Empty, Data::Chinese, Data::Binary];
const TIGHT_PAPERS: [Paper; 2] = [COLUMN, Paper::new(360.0, 256.0)];

fn papers() -> Vec<Paper> {
    let embed = Paper::new(255.0, 440.0).with_corner(255.0);
    let essay = [Paper::new(340.0, 200.0), Paper::new(950.0, 300.0)];
    let open_page = Paper::new(1000.0, 490.0).with_corner(260.0);
    [&[COLUMN, embed, open_page, Paper::new(370.0, 760.0)][..], &essay, &stages()].concat()
}

/// Follows one file of a lab, as the page does.
struct Viewer {
    lab: Lab,
    watch: Watch,
    subject: Subject,
}

impl Viewer {
    fn of(lab: Lab, file: Option<&str>) -> Viewer {
        let subject = Subject { file: file.map(str::to_owned), ..Subject::default() };
        let mut viewer = Viewer { lab, watch: Watch::default(), subject };
        viewer.look();
        viewer
    }

    fn look(&mut self) -> FileLayout {
        self.watch.look(&self.lab, &self.subject)
    }

    fn after(&mut self, lines: &str) -> FileLayout {
        self.lab.run_scenario(lines).unwrap();
        self.look()
    }
}

fn sample_viewer(file: Option<&str>) -> Viewer {
    Viewer::of(opening(Profile::Textbook, Data::Sample), file)
}

fn buttons(element: &Element) -> Vec<&Element> {
    let own = element.attribute("data-act").map(|_| element);
    own.into_iter().chain(element.children.iter().flat_map(buttons)).collect()
}

/// What each button of a drawing is called, and what it picks.
fn choices(figure: &FileLayout, paper: Paper, words: &Words) -> Vec<(String, Pick)> {
    let drawing = Drawing::of(figure, paper, words);
    let choice = |(index, button): (usize, &Element)| {
        let Some(Act::PickBlocks(pick)) = drawing.act(index) else { panic!("every button picks blocks") };
        (button.attribute("aria-label").unwrap().to_owned(), pick.clone())
    };
    buttons(drawing.svg()).into_iter().enumerate().map(choice).collect()
}

/// Presses the last button whose name starts with each of `names` in turn.
fn choose(figure: &FileLayout, names: &[&str]) -> FileLayout {
    let words = words("en");
    let mut figure = figure.clone();
    for name in names {
        let choices = choices(&figure, LESSON, &words);
        let found = choices.iter().rfind(|(label, _)| label.starts_with(name));
        figure = figure.picking(found.unwrap_or_else(|| panic!("no {name} in {choices:?}")).1.clone());
    }
    figure
}

#[track_caller]
fn assert_says(figure: &FileLayout, paper: Paper, parts: &[&str]) {
    let text = text_of(figure, paper).replace('\u{a0}', " ");
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text:?}");
    }
}

fn picked_bytes(figure: &FileLayout) -> &[u8] {
    &figure.outline().bytes[figure.picked_range().unwrap()]
}

fn proofread_file(name: &str, data: &[Data], papers: &[Paper], file_of: impl Fn(&Lab) -> Option<String>) {
    let watch = RefCell::new(Watch::default());
    proofread(name, data, papers, |lab| {
        watch.borrow_mut().look(lab, &Subject { file: file_of(lab), ..Subject::default() })
    });
}

fn last_aof(lab: &Lab) -> Option<String> {
    lab.file_names().into_iter().rfind(|name| name.ends_with(".aof") && !name.contains("temp"))
}

#[test]
fn the_snapshot_is_whole_in_every_scene() {
    proofread_file("layout-rdb", &[Data::Sample], &papers(), |_| None);
    proofread_file("layout-rdb", &ODD_DATA, &TIGHT_PAPERS, |_| None);
}

#[test]
fn the_aof_is_whole_in_every_scene() {
    proofread_file("layout-aof", &[Data::Sample], &papers(), last_aof);
    proofread_file("layout-aof", &ODD_DATA, &TIGHT_PAPERS, last_aof);
}

#[test]
fn a_first_visit_opens_the_last_key_in_the_books_words() {
    let figure = sample_viewer(None).look();
    let top = "REDIS | 52 45 44 49 53 | version | 30 30 30 39 | metadata";
    let names = ["database 0 | 200 keys | EOF | FF | checksum", "select DB | FE 00 | table sizes", "key-value pair"];
    assert_says(&figure, LESSON, &[top, "name → ada", "type | 00 | string | key | 04 6E 61 6D 65 | name"]);
    assert_says(&figure, LESSON, &names);
    assert_says(&figure, COLUMN, &["REDIS | 0009", "DB 0 | 200 keys", "value | 03 61 64 61 | ada"]);
    draw_at_any_size(&figure);
}

#[test]
fn a_preamble_opens_as_an_rdb_and_a_manifest_reads_as_text() {
    let mut viewer = Viewer::of(opening(Profile::V6_2, Data::Sample), Some("appendonly.aof"));
    let figure = viewer.after("BGREWRITEAOF\n.wait 10s\nSET name grace");
    assert_says(&figure, COLUMN, &["RDB preamble", "SET name grace"]);
    assert_says(&choose(&figure, &["RDB preamble"]), LESSON, &["REDIS", "database 0 | 200 keys", "SET name grace"]);

    let mut viewer = Viewer::of(opening(Profile::V7_0, Data::Empty), Some("appendonlydir/appendonly.aof.manifest"));
    assert_says(&viewer.look(), COLUMN, &["base.rdb seq 1 type b", "incr.aof seq 1 type i"]);
}

fn incident_7() -> FileLayout {
    let lesson: toml::Table = toml::from_str(include_str!("../../www/course/puzzles/07-bad-length.toml")).unwrap();
    let step = &lesson["step"][0];
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(step["setup"].as_str().unwrap()).expect_err("the server refuses the file");
    Viewer::of(lab, Some("appendonly.aof")).look()
}

#[test]
fn incident_7_opens_at_its_damage() {
    let stop = "Reading stopped at offset 90: there is no CR LF here.";
    assert_says(&incident_7(), COLUMN, &[r"$4\r\n caf\xc3", "unreadable", stop]);
}

fn loading_figures() -> Vec<FileLayout> {
    let moments = play("restart", opening(Profile::Textbook, Data::Sample), ".kill");
    let mut viewer = Viewer::of(moments.last().unwrap().lab.clone(), Some("appendonly.aof"));
    viewer.lab.run_scenario(".boot").unwrap();
    let mut figures = Vec::new();
    while figures.is_empty() || viewer.lab.process().loading.is_some() {
        viewer.lab.step();
        figures.extend(Some(viewer.look()).filter(|figure| figure.loaded_to().is_some()));
    }
    figures
}

#[test]
fn loading_shows_how_far_the_loader_is() {
    let figures = loading_figures();
    let part_way: Vec<_> = figures.iter().filter(|figure| figure.loaded_to() > Some(0)).collect();
    assert!(part_way.len() > 1);
    for figure in part_way {
        assert_eq!(Some(figure.picked_range().unwrap().end), figure.loaded_to());
        assert_says(figure, COLUMN, &["Loading: "]);
    }
}

/// Fails if any of the figures has a fault on any paper, and leaves sheets of them.
fn assert_whole(name: &str, figures: &[FileLayout]) {
    let mut faults = BTreeSet::new();
    for language in LANGUAGES {
        let words = words(language);
        for paper in papers() {
            let size = format!("{}x{}", paper.width, paper.height);
            let sheet: Vec<_> =
                figures.iter().map(|figure| (String::new(), Drawing::of(figure, paper, &words))).collect();
            for (index, (_, drawing)) in sheet.iter().enumerate() {
                assert!(!said_by(drawing.svg()).is_empty());
                faults.extend(drawing.faults().into_iter().map(|fault| format!("{size} {language} #{index}: {fault}")));
            }
            leave_sheet(&format!("{name}-{language}-{size}"), &sheet);
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults: {:#?}",
        faults.len(),
        faults.iter().step_by(faults.len() / 30 + 1).collect::<Vec<_>>()
    );
}

#[test]
fn a_tour_of_the_lab_is_whole() {
    let mut viewer = sample_viewer(None);
    let first = viewer.look();
    let mut figures = vec![first.clone()];
    for line in ["SET name grace", "SET visits 300 EX 60", "HSET user:1 age 37", "RPUSH queue a b", "DEL name"] {
        figures.push(viewer.after(line));
    }
    figures.push(choose(&first, &["key name", "length"]));
    figures.push(choose(&first, &["metadata"]));
    figures.push(choose(&figures[3], &["value 6"]));
    figures.push(first.picking(Pick { count: 140, ..Pick::at(vec![3, 2]) }));
    figures.push(
        sample_viewer(Some("appendonly.aof"))
            .after("INCR visits\n.wait 1100ms\n.disk fsync-latency 1s\nSET name grace"),
    );
    figures.push(incident_7());
    figures.push(loading_figures().swap_remove(3));
    let mut hybrid = Viewer::of(opening(Profile::V6_2, Data::Sample), Some("appendonly.aof"));
    figures.push(choose(&hybrid.after("BGREWRITEAOF\n.wait 10s\nSET name grace"), &["RDB preamble", "database"]));
    figures.push(Viewer::of(opening(Profile::V7_0, Data::Empty), Some("appendonlydir/appendonly.aof.manifest")).look());
    figures.push(Viewer::of(opening(Profile::V7_0, Data::Empty), None).look());
    assert_whole("layout-tour", &figures);
}
