//! The nested blocks that a file's figure draws.

use durascope::inspect::{
    Label, Outline,
    browse::{self, Block, Children, Content, Descent, Pick},
    samples::Sample,
};

use super::{invariants, rdb};

fn descent_to(outline: &Outline, offset: usize) -> Descent {
    Descent::to(outline, &Pick::of_byte(outline, offset).unwrap()).unwrap()
}

fn inside(outline: &Outline, block: &Block) -> Vec<Block> {
    let children = Children::of(outline, block);
    (0..children.count()).map(|place| children.get(outline, place)).collect()
}

#[test]
fn a_huge_value_is_listed_a_piece_at_a_time() {
    let elements: Vec<u8> = (0..400_000u32).flat_map(|number| [&[0xC2][..], &number.to_le_bytes()].concat()).collect();
    let outline = Outline::of(rdb("REDIS0009", &[b"\x01\x01k\x80", &400_000u32.to_be_bytes(), &elements]));
    let descent = descent_to(&outline, 17 + 5 * 333_333);
    let labels: Vec<_> = descent.levels.iter().filter_map(|level| level.parent.label()).collect();
    assert_eq!(labels, [Label::Entry, Label::Piece, Label::Piece]);
    assert_eq!(descent.block.label(), Some(Label::Element));
    assert_eq!(descent.range_in_file, 17 + 5 * 333_333..17 + 5 * 333_334);
    assert!(descent.levels.iter().all(|level| level.children.count() < 1000));
    invariants::check(&rdb("REDIS0009", &[b"\x01\x01k\x80", &4000u32.to_be_bytes(), &elements[..20_000]]));
}

#[test]
fn a_back_reference_points_at_what_it_repeats() {
    // "abc", then 6 bytes from 3 back, then "d".
    let outline = Outline::of(rdb("REDIS0009", &[b"\0\x01k\xC3\x08\x0A\x02abc\x80\x02\0d"]));
    let repeat = descent_to(&outline, 19).repeat.unwrap();
    assert_eq!((&repeat.copied[..], &repeat.yielded[..], repeat.origin), (&b"abc"[..], &b"abcabc"[..], 16..19));
}

#[test]
fn a_pick_follows_its_key_into_a_changed_file() {
    let [old, new] = [&b"\0\x01a\x011\0\x01b\x012"[..], b"\0\x01b\x03two\0\x01c\x013"]
        .map(|keys| Outline::of(rdb("REDIS0009", &[keys])));
    let carried = |offset| Some(Descent::to(&new, &Pick::of_byte(&old, offset)?.carried_over(&old, &new)?)?.range);
    assert_eq!(carried(18), Some(13..16));
    assert_eq!(carried(13), None);
}

#[test]
fn a_key_is_an_expire_time_a_type_a_key_and_a_value() {
    let outline = Outline::of(rdb("REDIS0009", &[b"\xFC\x01\0\0\0\0\0\0\0\x02\x01s\x02\x01a\x01b"]));
    let parts = inside(&outline, &Block::of_record(&outline, 1));
    assert_eq!(parts.iter().map(|part| part.range.clone()).collect::<Vec<_>>(), [9..18, 18..19, 19..21, 21..26]);
    assert!(matches!(parts[0].content, Content::ExpireTime(_)) && matches!(parts[3].content, Content::Value(_)));
    assert_eq!(inside(&outline, &parts[3]).len(), 3);
}

#[test]
fn a_hybrid_file_is_a_preamble_and_then_commands() {
    let outline = Outline::of(Sample::Hybrid.files().remove(0).1);
    let blocks = inside(&outline, &Block::of_file(&outline));
    assert_eq!((&blocks[0].content, blocks.len()), (&Content::Preamble, 1 + 7));
    // REDIS, the version, the metadata, one database, EOF and the checksum.
    assert_eq!(inside(&outline, &blocks[0]).len(), 6);
    let found = |query: &str| {
        (0..outline.records()).filter(|&record| browse::matches(&outline, record, query.as_bytes())).count()
    };
    assert_eq!([found("user:*"), found("VISIT"), found("lpop"), found("nowhere")], [2, 2, 1, 0]);
}
