//! Markup and quantities.

use durascope::wording::{
    markup::{Piece, parse, verbatim},
    units,
};
use proptest::{prelude::*, test_runner::RngSeed};

fn text(text: &str) -> Piece {
    Piece::Text(text.into())
}

#[test]
fn marks_nest_except_in_code() {
    let term = Piece::Term { id: "fork".into(), shown: Some(vec![Piece::Code("fork()".into())]) };
    assert_eq!(
        parse("先 **[[fork|`fork()`]]**, `**[[x]]` [[aof]]"),
        [
            text("先 "),
            Piece::Bold(vec![term]),
            text(", "),
            Piece::Code("**[[x]]".into()),
            text(" "),
            Piece::Term { id: "aof".into(), shown: None },
        ]
    );
}

#[test]
fn unclosed_marks_are_text() {
    assert_eq!(parse("a ` b ** c [[ <d>"), [text("a ` b ** c [[ <d>")]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn verbatim_text_is_never_markup(user in r"[`*\[\]|a键]{1,12}") {
        let pieces = parse(&format!("`{0}`{0}", verbatim(&user)));
        prop_assert_eq!(pieces, [Piece::Code(user.clone()), text(&user)]);
    }
}

#[test]
fn quantities_round_into_the_next_unit() {
    assert_eq!([0, 999, 1000, 1_002_003].map(units::count), ["0", "999", "1,000", "1,002,003"]);
    assert_eq!(
        [0, 1023, 4096, 8090, (1 << 20) - 1, 177 << 20, u64::MAX].map(units::bytes),
        ["0 B", "1,023 B", "4 KiB", "7.9 KiB", "1 MiB", "177 MiB", "16,777,216 TiB"]
    );
    assert_eq!(
        [0, 40, 1500, 999_600, 5_760_000, 59_990_000, 900_000_000, 86_400_000_000].map(units::duration),
        ["0 s", "40 µs", "1.5 ms", "1 s", "5.8 s", "1 min", "15 min", "1 d"]
    );
    assert_eq!([0, 5_060_999].map(units::clock), ["0.000 s", "5.060 s"]);
}
