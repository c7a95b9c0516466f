//! The tree that the byte viewer draws.

use durascope::inspect::{
    Label, Outline,
    browse::{self, Node},
    rows::Rows,
    samples::Sample,
};

use super::{invariants, rdb};

fn node_at(outline: &Outline, offset: usize) -> Node {
    Node::at(outline, &browse::path_to(outline, offset..offset + 1).unwrap()).unwrap()
}

#[test]
fn a_huge_value_is_listed_a_piece_at_a_time() {
    let elements: Vec<u8> = (0..400_000u32).flat_map(|number| [&[0xC2][..], &number.to_le_bytes()].concat()).collect();
    let outline = Outline::of(rdb("REDIS0009", &[b"\x01\x01k\x80", &400_000u32.to_be_bytes(), &elements]));
    let node = node_at(&outline, 17 + 5 * 333_333);
    assert_eq!(
        node.chain().iter().map(|span| span.label).collect::<Vec<_>>(),
        [Label::Entry, Label::Piece, Label::Piece, Label::Element]
    );
    assert_eq!(node.range(&outline), 17 + 5 * 333_333..17 + 5 * 333_334);
    assert!(node.chain().iter().all(|span| outline.children(span).len() < 1000));
    invariants::check(&rdb("REDIS0009", &[b"\x01\x01k\x80", &4000u32.to_be_bytes(), &elements[..20_000]]));
}

#[test]
fn a_back_reference_points_at_what_it_repeats() {
    // "abc", then 6 bytes from 3 back, then "d".
    let outline = Outline::of(rdb("REDIS0009", &[b"\0\x01k\xC3\x08\x0A\x02abc\x80\x02\0d"]));
    let unpacked = node_at(&outline, 19).unpacked(&outline).unwrap();
    assert_eq!(&unpacked.bytes[..], b"abcabcabcd");
    assert_eq!((unpacked.marked, unpacked.repeats, unpacked.origin), (3..9, Some(0..6), Some(16..19)));
}

#[test]
fn a_selection_follows_its_key_into_a_changed_file() {
    let [old, new] = [&b"\0\x01a\x011\0\x01b\x012"[..], b"\0\x01b\x03two\0\x01c\x013"]
        .map(|keys| Outline::of(rdb("REDIS0009", &[keys])));
    let carried = |offset| {
        Some(Node::at(&new, &browse::carry_over(&old, &new, &browse::path_to(&old, offset..offset + 1)?)?)?.range(&new))
    };
    assert_eq!(carried(18), Some(13..16));
    assert_eq!(carried(13), None);
}

#[test]
fn rows_and_paths_agree() {
    let outline = Outline::of(Sample::Hybrid.files().remove(0).1);
    let rows = Rows::new(&outline, &browse::open_at_first(&outline));
    // Five sections, two records about the database, ten keys and seven commands.
    assert_eq!(rows.count, 5 + 2 + 10 + 7);
    assert!((0..rows.count).all(|row| rows.row(&rows.path(row).unwrap()) == Some(row)));
    assert_eq!(rows.path(rows.count), None);
    let found = |query: &str| {
        (0..outline.records()).filter(|&record| browse::matches(&outline, record, query.as_bytes())).count()
    };
    assert_eq!([found("user:*"), found("VISIT"), found("lpop"), found("nowhere")], [2, 2, 1, 0]);
}
