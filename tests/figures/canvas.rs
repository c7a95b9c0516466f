//! What all figures are drawn with.

use durascope::figure::{Act, Canvas, Color, Drawing, Figure, Group, Paint, Paper, Rect, Text};

use crate::{
    scenes::{Data, moment},
    support::{draw_at_any_size, proofread, said_by, stages, text_of, words},
};

struct Sketch<F>(F);

impl<F: Fn(&mut Canvas)> Figure for Sketch<F> {
    fn draw(&self, canvas: &mut Canvas) {
        self.0(canvas);
    }
}

fn drawn(draw: impl Fn(&mut Canvas)) -> Drawing {
    Drawing::of(&Sketch(draw), Paper::new(200.0, 100.0).with_corner(20.0), &words("en"))
}

fn lines(text: Text, width: f64, height: f64) -> Vec<String> {
    let drawing = drawn(|canvas| _ = canvas.text(Rect::new(0.0, 0.0, width, height), &text));
    drawing.svg().children[0].children.iter().map(said_by).collect()
}

#[test]
fn lines_break_where_each_language_allows() {
    assert_eq!(lines(Text::new("The **child** keeps the old page"), 110.0, 60.0), ["The child keeps ", "the old page"]);
    // No line begins with a comma.
    assert_eq!(lines(Text::new("子进程不变，父进程复制"), 66.0, 60.0), ["子进程不", "变，父进程", "复制"]);
    assert_eq!(lines(Text::new("one\ntwo"), 150.0, 60.0), ["one ", "two"]);
}

#[test]
fn a_users_text_ends_in_an_ellipsis_and_is_never_markup() {
    assert_eq!(lines(Text::code("SET **name** grace"), 100.0, 20.0), ["SET **name*…"]);
    let drawing = drawn(|canvas| _ = canvas.text(canvas.area(), &Text::code("</text>&\0")));
    assert!(drawing.svg().to_markup().contains(">&lt;/text&gt;&amp;\u{fffd}<"));
}

#[test]
fn proofreading_finds_each_kind_of_fault() {
    let drawing = drawn(|canvas| {
        canvas.text(Rect::new(0.0, 0.0, 30.0, 20.0), &Text::new("too long for it"));
        canvas.text(Rect::new(0.0, 40.0, 99.0, 20.0), &Text::new("under"));
        canvas.text(Rect::new(9.0, 45.0, 99.0, 20.0), &Text::new("over"));
        canvas.text(Rect::new(170.0, 0.0, 30.0, 20.0), &Text::new("end"));
        canvas.text(Rect::new(0.0, 95.0, 99.0, 20.0), &Text::new("low"));
    });
    assert_eq!(
        drawing.faults(),
        [
            r#""too long for it" is cut short"#,
            r#""over" is written over "under""#,
            r#""end" is under a button"#,
            r#""low" is off the paper"#
        ]
    );
}

#[test]
fn tab_stops_once_in_a_figure() {
    let drawing = drawn(|canvas| {
        for write in 1..=3 {
            canvas.group(Group::keyed(write).button(Act::SelectWrite(write), "a write"), |_| ());
        }
    });
    let stops: Vec<_> = drawing.svg().children.iter().filter_map(|button| button.attribute("tabindex")).collect();
    assert_eq!(stops, ["0", "-1", "-1"]);
    assert_eq!(drawing.act(2), Some(&Act::SelectWrite(3)));
}

#[test]
fn a_saved_file_needs_no_styles() {
    let drawing = drawn(|canvas| {
        canvas.rect(canvas.area(), Paint::fill(Color::CacheSoft));
        canvas.text(canvas.area(), &Text::code("x"));
    });
    let file = drawing.to_file(10.0, &|variable| format!("value of {variable}"));
    assert!(file.contains(r#"fill="value of --cache-soft""#) && file.contains(r#"viewBox="0 0 220 120""#));
    assert!(!file.contains("var("));
}

#[derive(PartialEq)]
struct Latest(String);

impl Figure for Latest {
    fn draw(&self, canvas: &mut Canvas) {
        let mut area = canvas.area();
        canvas.heading(&mut area, "Write", &[]);
        canvas.text(area, &Text::code(&self.0));
    }
}

#[test]
fn a_users_command_fits_on_any_stage() {
    let of = |lab: &durascope::Lab| {
        Latest(lab.write(lab.last_write()).map(|write| write.command.to_string()).unwrap_or_default())
    };
    proofread("command", &Data::SMALL, &stages(), of);
    let latest = of(moment(Data::Sample, "everysec", "answered-in-cache"));
    assert_eq!(text_of(&latest, stages()[0]), "Write | SET name grace");
    draw_at_any_size(&latest);
}
