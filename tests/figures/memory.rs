use durascope::{
    Lab, Profile,
    figure::{
        Act, Drawing, Paper,
        memory::{BUTTON_ANCHOR, Focus, HEAT_MAP_ANCHOR, Memory},
    },
    internal::Db,
};

use crate::{
    scenes::{Data, moment, opening, play},
    support::{LANGUAGES, draw_at_any_size, leave_sheet, proofread, stages, text_of, words},
};

const CARD: Paper = Paper::new(672.0, 210.0).with_corner(150.0);
const ROOMY: Paper = Paper::new(740.0, 400.0).with_corner(150.0);
const FORK: &str = ".child hold\nBGSAVE";

fn papers() -> Vec<Paper> {
    let small = [Paper::new(500.0, 210.0).with_corner(150.0), Paper::new(520.0, 165.0).with_corner(150.0)];
    let with_hold = Paper::new(340.0, 250.0).with_corner(140.0);
    [&[CARD, ROOMY, with_hold], &small[..], &stages()].concat()
}

fn after(data: Data, lines: &str) -> Lab {
    let mut lab = opening(Profile::Textbook, data);
    lab.run_scenario(lines).unwrap();
    lab
}

/// The figure as the page has it, which selects the page of a write that has had one copied.
fn as_in_page(lab: &Lab) -> Memory {
    let touch = lab.touch(lab.last_write()).filter(|touch| !touch.is_before_fork);
    let page = touch.and_then(|touch| touch.main_page).filter(|&page| lab.page(page).unwrap().is_copied());
    Memory::with_focus(lab, &Focus { write: Some(lab.last_write()), page, ..Focus::default() })
}

#[track_caller]
fn assert_says(figure: &Memory, paper: Paper, parts: &[&str]) {
    let text = text_of(figure, paper);
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
}

fn markup(figure: &Memory, paper: Paper) -> String {
    Drawing::of(figure, paper, &words("en")).svg().to_markup()
}

#[test]
fn every_scene_is_whole() {
    proofread("memory", &Data::SMALL, &papers(), as_in_page);
}

#[test]
fn every_scene_is_whole_with_a_million_keys() {
    proofread("memory", &[Data::Million], &papers(), as_in_page);
}

/// States that the common scenes do not reach.
fn rare_figures() -> Vec<(String, Memory)> {
    let many = "DEBUG POPULATE 20000";
    let cases = [
        (Data::Empty, "PING".to_owned()),
        (Data::Empty, "SET name ada".to_owned()),
        (Data::Sample, "SET name grace".to_owned()),
        (Data::Sample, "SET city oslo".to_owned()),
        (Data::Sample, "DEL name".to_owned()),
        (Data::Sample, "FLUSHALL".to_owned()),
        (Data::Sample, FORK.to_owned()),
        (Data::Sample, format!("{FORK}\nSET name grace")),
        (Data::Sample, format!("{FORK}\nINCR visits\nINCR visits")),
        (Data::Sample, format!("{FORK}\nSET name grace\nSET city oslo\nHSET user:1 plan gold")),
        (Data::Sample, format!("{FORK}\nDEL name")),
        (Data::Sample, format!("{FORK}\nEXPIRE name 100")),
        (Data::Sample, format!("{FORK}\nSET name grace\n.child release\n.wait 9s")),
        (Data::Sample, format!(".memory huge-pages yes\n{FORK}\nSET name grace")),
        (Data::Sample, ".memory dataset 24gb\n.disk bandwidth 1gb\nBGSAVE\n.wait 5s\nINCR visits".to_owned()),
        (Data::Sample, format!("{FORK}\n.workload 200 50 20\n.wait 1s")),
        (Data::Sample, ".kill\n.boot\n.step 7".to_owned()),
        (Data::Chinese, format!("{FORK}\nSET 城市 北京")),
        (Data::Empty, many.to_owned()),
        (Data::Empty, format!("{many}\nSET key:7 x")),
        (Data::Empty, format!("{many}\n{FORK}\nSET key:7 x")),
        (Data::Empty, format!("{many}\n.memory huge-pages yes\nBGSAVE\n.wait 2s\nSET key:7 x")),
        (Data::Empty, format!("DEBUG POPULATE 1 big 1000000\n{FORK}\nAPPEND big:0 z")),
    ];
    let mut figures = Vec::new();
    for (data, lines) in cases {
        figures.push((lines.replace('\n', "; "), as_in_page(&after(data, &lines))));
    }
    let lab = after(Data::Sample, FORK);
    for page in lab.pages().step_by(4) {
        let focus = Focus { page: Some(page.number), ..Focus::default() };
        figures.push((format!("page {}", page.number), Memory::with_focus(&lab, &focus)));
    }
    figures
}

#[test]
fn rare_states_are_whole_at_any_size() {
    let figures = rare_figures();
    let mut faults = Vec::new();
    for language in LANGUAGES {
        let words = words(language);
        for paper in papers() {
            let name = format!("memory-rare-{language}-{}x{}", paper.width, paper.height);
            let draw = |(lines, figure): &(String, Memory)| (lines.clone(), Drawing::of(figure, paper, &words));
            let sheet: Vec<(String, Drawing)> = figures.iter().map(draw).collect();
            for (lines, drawing) in &sheet {
                faults.extend(drawing.faults().iter().map(|fault| format!("{fault}: {name} {lines}")));
            }
            leave_sheet(&name, &sheet);
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    for (_, figure) in &figures {
        draw_at_any_size(figure);
    }
}

#[test]
fn a_set_lights_the_bytes_that_it_wrote() {
    let figure = Memory::of(&after(Data::Sample, "SET name grace"));
    let sentence = r#"#11 changed name from "ada" to "grace"."#;
    assert_says(&figure, CARD, &["key → value", r#"name → "grace""#, "#11 wrote 8 B", "#11 wrote 25 B", sentence]);
    assert!(markup(&figure, CARD).contains(r#"data-lit-by="11""#));
}

#[test]
fn a_read_changes_nothing() {
    let mut lab = after(Data::Sample, "SET name grace");
    let before = Memory::of(&lab);
    lab.run_scenario("GET name\n.wait 3s").unwrap();
    assert_eq!(Memory::of(&lab), before);
}

#[test]
fn a_fork_shares_every_page_and_lights_nothing() {
    let figure = Memory::of(&after(Data::Sample, FORK));
    assert_says(&figure, CARD, &["pages shared", "held", "share every page", r#"name → "ada""#]);
    assert!(!markup(&figure, CARD).contains("data-lit-by"));
}

#[test]
fn a_fault_shows_the_old_value_beside_the_new_on_every_paper() {
    let figure = as_in_page(&after(Data::Sample, &format!("{FORK}\nSET name grace")));
    for paper in papers() {
        assert_says(&figure, paper, &[r#""ada" |"#, r#""grace" |"#, "by #11", "the child still sees"]);
        assert!(markup(&figure, paper).contains("slides-in"));
    }
    assert_says(&figure, CARD, &["10 pages shared · 2 copied (+8 KiB) · child held at 0%"]);
    assert_says(
        &figure,
        ROOMY,
        &["copied by #11", "To change 33 B, #11 had the kernel copy 8 KiB", "only the child’s"],
    );
}

#[test]
fn the_copy_has_its_write_from_the_step_in_which_it_is_made() {
    let moments = play("fault", after(Data::Sample, FORK), "INCR visits");
    assert!(moments[1].name.starts_with("execute"), "{}", moments[1].name);
    assert_says(&Memory::of(&moments[1].lab), CARD, &["copied by #11"]);
}

#[test]
fn a_second_write_to_a_copied_page_is_free() {
    let figure = Memory::of(&after(Data::Sample, &format!("{FORK}\nINCR visits\nINCR visits")));
    assert_says(
        &figure,
        ROOMY,
        &["copied earlier, by #11", "#12 copied nothing", r#"= "302"; the child still sees "300""#],
    );
}

#[test]
fn new_and_deleted_keys_are_told_apart() {
    for (lines, sentence) in [
        ("SET city oslo".to_owned(), r#"#11 added city = "oslo"."#),
        ("DEL name".to_owned(), r#"#11 deleted name, which was "ada"."#),
        (format!("{FORK}\nSET city oslo"), "the child has no such key"),
        (format!("{FORK}\nDEL name"), r#"The parent has deleted name; the child still sees "ada"."#),
    ] {
        assert_says(&Memory::of(&after(Data::Sample, &lines)), CARD, &[sentence]);
    }
}

#[test]
fn values_that_begin_alike_are_quoted_from_where_they_part() {
    let start = "x".repeat(45);
    let figure = Memory::of(&after(Data::Empty, &format!("SET k {start}old\nSET k {start}new")));
    assert_says(&figure, CARD, &[r#"from …xxxold" to …xxxnew""#]);
}

#[test]
fn a_write_that_was_loaded_from_a_file_is_not_lit() {
    let figure = Memory::of(&after(Data::Sample, "SET name grace\n.kill\n.start"));
    assert!(!markup(&figure, CARD).contains("data-lit-by"));
    assert_says(&figure, CARD, &["200 keys", "table", "171 entries", "keys"]);
}

#[test]
fn the_folds_lead_to_every_page() {
    let lab = after(Data::Sample, "PING");
    let mut reached = std::collections::BTreeSet::new();
    let mut waiting = vec![None];
    while let Some(page) = waiting.pop() {
        let drawing = Drawing::of(&Memory::with_focus(&lab, &Focus { page, ..Focus::default() }), CARD, &words("en"));
        assert_eq!(drawing.anchor(BUTTON_ANCHOR).is_some(), page.is_some());
        for act in (0..).map_while(|index| drawing.act(index)) {
            let &Act::SelectPage(page) = act else { panic!("{act:?}") };
            if reached.insert(page) {
                waiting.push(Some(page));
            }
        }
    }
    assert_eq!(reached, lab.pages().map(|page| page.number).collect());
}

#[test]
fn a_selected_key_shows_its_pages() {
    let focus = Focus { key: Some((Db(0), b"stock:7".to_vec())), ..Focus::default() };
    let figure = Memory::with_focus(&after(Data::Sample, "PING"), &focus);
    assert_says(&figure, CARD, &["stock:7 has parts on 2 pages."]);
}

#[test]
fn a_heat_map_is_a_few_paths_beside_the_latest_write() {
    let figure = Memory::of(&after(Data::Empty, &format!("DEBUG POPULATE 20000\n{FORK}\nSET key:7 x")));
    assert_says(&figure, CARD, &["all pages", r#""value:7" |"#, r#""x" |"#, "copied by #1"]);
    assert!(Drawing::of(&figure, CARD, &words("en")).anchor(HEAT_MAP_ANCHOR).is_some());
    assert!(markup(&figure, CARD).matches("<path").count() < 20);
}

#[test]
fn what_the_picture_leaves_out_is_said() {
    let huge = after(Data::Sample, &format!(".memory huge-pages yes\n{FORK}\nSET name grace"));
    assert_says(&Memory::of(&huge), CARD, &["copy 2 MiB: a huge page is copied whole"]);
    assert_says(&Memory::of(&after(Data::Sample, ".memory dataset 24gb")), CARD, &["counts as 24 GiB"]);
    assert_says(&Memory::of(&after(Data::Empty, "PING")), CARD, &["No keys yet"]);
    assert_says(&Memory::of(&after(Data::Sample, ".kill")), CARD, &["Its memory is gone"]);
    assert_says(&Memory::of(&after(Data::Sample, ".kill\n.boot\n.step 7")), CARD, &["Loading appendonly.aof"]);
}

#[test]
fn an_older_write_tells_its_own_change() {
    let lab = after(Data::Sample, "SET name grace\nSET name edsger");
    let figure = Memory::with_focus(&lab, &Focus { write: Some(11), ..Focus::default() });
    assert_says(&figure, CARD, &[r#"#11 changed name from "ada" to "grace"."#, r#"name → "edsger""#]);
    assert!(!markup(&figure, CARD).contains("line-through"));
}

/// The child's frame is memory as it was before the write, so every byte that differs from it must be lit.
#[test]
fn every_byte_that_a_write_changes_is_lit() {
    let commands = ["SET name grace", "SET city oslo EX 9", "DEL chorus", "HSET user:1 age 37", "RPUSH queue x"];
    for command in commands.into_iter().chain(["APPEND order:1 z", "ZADD scores 1 grey", "RENAME name who"]) {
        let lab = after(Data::Sample, &format!("{FORK}\n{command}"));
        let touch = lab.touch(lab.last_write()).unwrap();
        let mut changed = 0;
        for page in lab.pages().filter(|page| page.is_copied()).map(|page| page.number) {
            let pairs = lab.page_in_parent(page).unwrap().iter().zip(lab.page_in_child(page).unwrap());
            for (offset, _) in pairs.enumerate().filter(|(_, (parent, child))| parent != child) {
                assert!(touch.bytes[&page].iter().any(|run| run.contains(&offset)), "{command}: {page} {offset}");
                changed += 1;
            }
        }
        assert!(changed > 0, "{command}");
    }
}

#[test]
fn after_a_restart_it_says_what_became_of_the_key_of_a_lost_write() {
    let said = |data, part| text_of(&Memory::of(moment(data, "power-cut", part)), stages()[2]);
    assert!(said(Data::Sample, "ready").contains(r#"#12 was lost. After the restart, name is "ada"."#));
    assert!(said(Data::Empty, "ready").contains("#2 was lost. After the restart, there is no name."));
    let starting = said(Data::Sample, "start plain");
    assert!(starting.contains("Redis is starting") && !starting.contains("grace"));
}

#[test]
fn a_copied_page_keeps_its_name_on_any_phone() {
    let figure = as_in_page(&after(Data::Sample, &format!("{FORK}\nSET name grace")));
    for width in (340..=420).step_by(4) {
        let said = text_of(&figure, Paper::new(f64::from(width), 400.0)).replace(' ', "");
        assert_eq!(said.matches("key→value").count(), 2, "{width}: {said}");
    }
}
