//! The file layout.

use std::{cell::RefCell, collections::BTreeSet, sync::Arc};

use durascope::{
    Lab, Options, Profile,
    figure::{
        Act, Drawing, Element, Paper,
        file_layout::{FileLayout, Subject, Watch},
    },
    inspect::{
        Outline,
        browse::{Children, Pick},
        samples::Sample,
    },
    wording::Words,
};
use strum::IntoEnumIterator;

use crate::{
    scenes::{Data, opening, play},
    support::{LANGUAGES, draw_at_any_size, leave_sheet, proofread, said_by, stages, text_of, words},
};

/// The laptop's column, whose heading is under the page's controls.
const COLUMN: Paper = Paper::new(290.0, 516.0).with_corner(290.0);
const LESSON: Paper = Paper::new(920.0, 540.0);

fn papers() -> Vec<Paper> {
    let embed = Paper::new(255.0, 440.0).with_corner(255.0);
    let essay = [Paper::new(340.0, 200.0), Paper::new(950.0, 300.0)];
    [&[COLUMN, embed, Paper::new(370.0, 760.0)][..], &essay, &stages()].concat()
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
    proofread_file("layout-rdb", &Data::SMALL, &papers(), |_| None);
}

#[test]
fn the_aof_is_whole_in_every_scene() {
    proofread_file("layout-aof", &Data::SMALL, &papers(), last_aof);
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
fn a_write_selects_the_bytes_that_it_changed_and_says_what_they_were() {
    let mut viewer = sample_viewer(None);
    let write = viewer.lab.last_write() + 1;
    let figure = viewer.after("SET name grace");
    assert_eq!(picked_bytes(&figure), b"\x05grace");
    let sentence = format!("#{write} changed these bytes, from 03 61 64 61 (\"ada\"), and so the checksum.");
    assert_says(&figure, COLUMN, &[&sentence]);

    let figure = viewer.after("EXPIRE name 60");
    assert_eq!(picked_bytes(&figure)[0], 0xFC);
    assert_says(&figure, LESSON, &["added these 9 B", "expire time", "1 min after the save"]);
    assert_says(&viewer.after("PERSIST name"), COLUMN, &["changed these bytes, from FC "]);
    assert_says(&viewer.after("SET name grace"), COLUMN, &["left these bytes as they were"]);
    assert_says(&viewer.after("DEL name"), COLUMN, &["took name out"]);
    assert_eq!(picked_bytes(&viewer.after("SET k v")), b"\0\x01k\x01v");
    // Nothing is known of the snapshot between these two.
    assert_says(&viewer.after("SET k w\nSET k x"), COLUMN, &["wrote this key"]);
}

#[test]
fn a_write_to_a_collection_selects_the_entries_that_it_changed() {
    let mut viewer = sample_viewer(None);
    assert_says(&viewer.after("HSET user:1 plan gold"), COLUMN, &["(\"free\")"]);
    assert!(picked_bytes(&viewer.look()).ends_with(b"\x04gold"));
    assert!(picked_bytes(&viewer.after("HSET user:1 city rome")).ends_with(b"city\x06\x04rome"));
    assert_eq!(picked_bytes(&viewer.after("SADD primes 17")), [17, 0]);
    assert!(picked_bytes(&viewer.after("LPUSH queue print")).ends_with(b"\x05print"));
    assert_says(&viewer.after("LPOP queue"), COLUMN, &["changed these bytes"]);
}

#[test]
fn a_file_says_which_write_it_lacks() {
    let mut viewer = sample_viewer(Some("dump.rdb"));
    let figure = viewer.after("SET name grace");
    assert_eq!(picked_bytes(&figure), b"\0\x04name\x03ada");
    assert_says(&figure, COLUMN, &["is not in this file"]);
    assert!(!text_of(&viewer.after("SAVE"), COLUMN).contains("is not in this file"));
    assert_says(
        &sample_viewer(None).after("SET name grace\n.power-cut\n.start"),
        COLUMN,
        &["ada", "is not in this file"],
    );
}

#[test]
fn an_aof_selects_the_learners_command_and_not_what_redis_put_around_it() {
    let mut lab = Lab::new(Options::new());
    lab.run_scenario(".conf appendonly yes\n.start\n.wait 1500ms").unwrap();
    let mut viewer = Viewer::of(lab, Some("appendonly.aof"));
    let figure = viewer.after("SET name ada");
    assert_eq!(picked_bytes(&figure), b"*3\r\n$3\r\nSET\r\n$4\r\nname\r\n$3\r\nada\r\n");
    assert_says(&figure, COLUMN, &["SELECT 0", "SET name ada", r"*3\r\n", r"$4\r\n name\r\n", "#1 added this command"]);
}

#[test]
fn each_write_of_a_transaction_selects_its_own_command() {
    for profile in Profile::iter() {
        let lab = opening(profile, Data::Empty);
        let file = last_aof(&lab);
        let mut viewer = Viewer::of(lab, file.as_deref());
        viewer.after("MULTI\nSET a 1 EX 100\nINCR b\nDEL a\nEXEC\n.wait 3s");
        for (write, command) in [(1, "SET"), (2, "INCR"), (3, "DEL")] {
            viewer.subject.write = Some(write);
            let picked = String::from_utf8_lossy(picked_bytes(&viewer.look())).into_owned();
            assert!(picked.contains(command), "{profile:?}, #{write}: {picked}");
        }
    }
}

#[test]
fn an_aof_says_what_is_only_in_the_page_cache() {
    let mut viewer = sample_viewer(Some("appendonly.aof"));
    assert_says(
        &viewer.after("INCR visits\n.wait 1100ms\n.disk fsync-latency 1s\nSET name grace"),
        COLUMN,
        &["The last 34 B"],
    );
    assert!(!text_of(&viewer.after(".wait 4s"), COLUMN).contains("page cache"));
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
    Viewer::of(lab, step["tab"].as_str()).look()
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

#[test]
fn blocks_open_down_to_the_bits_of_a_length() {
    let figure = choose(&sample_viewer(None).look(), &["key name", "length"]);
    assert_says(&figure, COLUMN, &["tag | 00 | number | 000100", "the other six are the number: 4"]);
}

/// Presses whichever button holds the byte at `offset` and is smallest, until that is the byte or a number.
fn presses_to_reach(figure: &FileLayout, offset: usize, paper: Paper, words: &Words) -> usize {
    let mut figure = figure.clone();
    for presses in 0..40 {
        let range = figure.picked_range().unwrap();
        let block = &figure.descent().unwrap().block;
        let is_innermost = range == block.range && Children::of(figure.outline(), block).count() == 0;
        if is_innermost && range.contains(&offset) {
            return presses;
        }
        let next = choices(&figure, paper, words).into_iter().map(|(_, pick)| figure.picking(pick));
        let holding = next.rev().filter(|next| next.picked_range().unwrap().contains(&offset));
        figure = holding.min_by_key(|next| next.picked_range().unwrap().len()).expect("some button leads towards it");
    }
    panic!("{offset} was not reached: {}", text_of(&figure, paper));
}

#[test]
fn any_byte_is_a_few_presses_away() {
    let words = words("en");
    for file in [None, Some("appendonly.aof")] {
        let figure = sample_viewer(file).look();
        for offset in (0..figure.outline().bytes.len()).step_by(397) {
            assert!(presses_to_reach(&figure, offset, COLUMN, &words) <= 10, "{file:?} {offset}");
        }
    }
}

#[test]
fn a_million_keys_are_followed_and_any_can_be_reached() {
    proofread_file("layout-rdb", &[Data::Million], &[COLUMN, Paper::new(360.0, 256.0), LESSON], |_| None);
    let lab = crate::scenes::moment(Data::Million, "everysec", "before");
    let figure = Viewer::of(lab.clone(), None).after("SET name grace");
    assert_says(&figure, COLUMN, &["from 03 61 64 61", "1,001 of 1,000,001 keys"]);

    let mut viewer = Viewer::of(lab.clone(), Some("dump.rdb"));
    assert_says(&viewer.look(), COLUMN, &["Too large to follow live"]);
    let mut scan = viewer.watch.begin_scan(lab).unwrap();
    scan.step(usize::MAX, |_, _, _| {});
    viewer.watch.finish_scan(scan);
    let figure = viewer.look();
    assert_eq!(viewer.watch.unread_size(), None);
    for offset in (1000..figure.outline().bytes.len()).step_by(4_000_003) {
        assert!(presses_to_reach(&figure, offset, COLUMN, &words("en")) <= 12, "{offset}");
    }
    let middle = Pick::of_record(figure.outline(), 654_321).unwrap();
    assert_whole("layout-million", &[figure.picking(middle.clone()), choose(&figure.picking(middle), &["654,"])]);
}

/// Fails if any of the figures has a fault on any paper, and leaves sheets of them.
fn assert_whole(name: &str, figures: &[FileLayout]) {
    let mut faults = BTreeSet::new();
    for language in LANGUAGES {
        let words = words(language);
        for paper in papers().into_iter().chain([LESSON]) {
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

/// One figure for each sort of block that a file has, however deep it lies.
fn sorts_of_block(file: &FileLayout, seen: &mut BTreeSet<String>) -> Vec<FileLayout> {
    let outline = file.outline();
    let top = Children::of(outline, &durascope::inspect::browse::Block::of_file(outline));
    let mut paths: Vec<Vec<usize>> = (0..top.count().min(40)).map(|place| vec![place]).collect();
    let mut figures = Vec::new();
    while let Some(path) = paths.pop() {
        let figure = file.picking(Pick::at(path.clone()));
        let block = &figure.descent().unwrap().block;
        if !block.is_leaf() {
            let count = Children::of(outline, block).count().min(40);
            paths.extend((0..count).map(|place| [&path[..], &[place]].concat()));
        }
        if seen.insert(format!("{:?}", block.span().map(|span| (span.label, span.form)))) {
            figures.push(figure);
        }
    }
    figures
}

#[test]
fn every_sort_of_block_in_the_samples_is_whole() {
    let mut seen = BTreeSet::new();
    let mut figures = Vec::new();
    for (name, bytes) in Sample::iter().flat_map(Sample::files) {
        let file = FileLayout::of_file(&name, Arc::new(Outline::of(bytes)));
        figures.extend(sorts_of_block(&file, &mut seen));
        figures.push(file);
    }
    assert!(seen.len() > 60, "{}", seen.len());
    assert_whole("layout-samples", &figures);
}

#[test]
fn a_file_can_be_drawn_however_it_is_damaged() {
    let words = words("en");
    for (name, bytes) in Sample::iter().flat_map(Sample::files) {
        for offset in (0..bytes.len()).step_by(bytes.len() / 25 + 1) {
            let mut changed = bytes.clone();
            changed[offset] ^= 0xC1;
            for damaged in [changed, bytes[..offset].to_vec()] {
                let figure = FileLayout::of_file(&name, Arc::new(Outline::of(damaged)));
                let drawing = Drawing::of(&figure, COLUMN, &words);
                assert_eq!(drawing.faults(), [""; 0], "{name} at {offset}");
                let is_said = said_by(drawing.svg()).contains("Reading stopped");
                assert!(
                    is_said || figure.outline().problem.is_none() || figure.outline().wrong_checksum().is_some(),
                    "{name} at {offset}"
                );
            }
        }
    }
}
