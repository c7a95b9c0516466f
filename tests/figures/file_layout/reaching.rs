//! Every byte can be reached by pressing blocks.

use durascope::{
    figure::{Paper, file_layout::FileLayout},
    inspect::browse::{Children, Pick},
    wording::Words,
};

use super::{COLUMN, LESSON, Viewer, assert_says, assert_whole, choices, choose, proofread_file, sample_viewer};
use crate::{
    scenes::{Data, moment},
    support::{text_of, words},
};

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
fn a_narrow_row_of_many_databases_still_starts_with_redis() {
    let lines: String = (1..9).map(|db| format!("SELECT {db}\nSET k v\n")).collect();
    assert_says(&sample_viewer(None).after(&lines), COLUMN, &["REDIS | 0009", "DB 8"]);
}

#[test]
fn a_million_keys_are_followed_and_any_can_be_reached() {
    proofread_file("layout-rdb", &[Data::Million], &[COLUMN, Paper::new(360.0, 256.0), LESSON], |_| None);
    let lab = moment(Data::Million, "everysec", "before");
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
