//! The story's Markdown as HTML. Links of our own kinds, which docs/story.md lists, tie the prose to the figures.

use minijinja::HtmlEscape;
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

use super::{Result, figures::Figures};

/// Each kind of mark, and the class that gives it its colours.
const MARKS: [(&str, &str); 6] = [
    ("memory", "in-memory"),
    ("cache", "in-cache"),
    ("disk", "on-disk"),
    ("shared", "tone-shared"),
    ("copied", "tone-copied"),
    ("child", "tone-child"),
];

/// The text of one language.
pub struct Prose {
    /// Its first heading, as plain text.
    pub title: String,
    pub html: String,
}

/// A heading, as plain text, and its anchor.
struct Heading {
    level: HeadingLevel,
    id: String,
    text: String,
}

pub fn render(markdown: &str, figures: &mut Figures) -> Result<Prose> {
    let options = Options::ENABLE_HEADING_ATTRIBUTES | Options::ENABLE_TABLES;
    let events: Vec<Event> = Parser::new_ext(markdown, options).collect();
    let headings = headings_in(&events)?;

    let mut written = Vec::new();
    let mut rest = &events[..];
    while let [first, others @ ..] = rest {
        rest = match rest {
            [
                Event::Start(Tag::Paragraph),
                Event::Start(Tag::Link { dest_url, .. }),
                _,
                _,
                Event::End(TagEnd::Paragraph),
                after @ ..,
            ] if let Some(block) = block(dest_url, &headings, figures)? => {
                written.push(Event::Html(block.into()));
                after
            }
            [Event::Start(Tag::Link { dest_url, .. }), ..] => {
                let (inner, after) = split_at_end(others, TagEnd::Link);
                written.push(Event::InlineHtml(link(dest_url, &html_of(inner), figures)?.into()));
                after
            }
            [Event::Start(Tag::Heading { level: HeadingLevel::H2, id: Some(id), .. }), ..] => {
                let (inner, after) = split_at_end(others, TagEnd::Heading(HeadingLevel::H2));
                written.push(Event::Html(
                    format!("<h2 id=\"{id}\"><a href=\"#{id}\">{}</a></h2>\n", html_of(inner)).into(),
                ));
                after
            }
            _ => {
                written.push(first.clone());
                others
            }
        };
    }
    let title = headings.first().ok_or("the text has no title")?.text.clone();
    Ok(Prose { title, html: html_of(&written) })
}

fn html_of(events: &[Event]) -> String {
    let mut text = String::new();
    html::push_html(&mut text, events.iter().cloned());
    text
}

/// The events before the first `end`, and those after it.
fn split_at_end<'a, 'b>(events: &'a [Event<'b>], end: TagEnd) -> (&'a [Event<'b>], &'a [Event<'b>]) {
    let index = events.iter().position(|event| *event == Event::End(end)).expect("the parser closes all that it opens");
    (&events[..index], &events[index + 1..])
}

fn headings_in(events: &[Event]) -> Result<Vec<Heading>> {
    let mut headings = Vec::new();
    for (index, event) in events.iter().enumerate() {
        let Event::Start(Tag::Heading { level, id, .. }) = event else { continue };
        let (inner, _after) = split_at_end(&events[index + 1..], TagEnd::Heading(*level));
        let mut text = String::new();
        for event in inner {
            if let Event::Text(part) | Event::Code(part) = event {
                text += part;
            }
        }
        let id = id.as_ref().ok_or_else(|| format!("the heading \"{text}\" has no {{#anchor}}"))?.to_string();
        headings.push(Heading { level: *level, id, text });
    }
    Ok(headings)
}

/// What a paragraph that is only a link to `address` stands for. `None` if it is just that.
fn block(address: &str, headings: &[Heading], figures: &mut Figures) -> Result<Option<String>> {
    if let Some(id) = address.strip_prefix("figure:") {
        return figures.html(id).map(Some);
    }
    if address != "contents:" {
        return Ok(None);
    }
    let item = |Heading { id, text, .. }: &Heading| format!("<li><a href=\"#{id}\">{}</a></li>", HtmlEscape(text));
    let items: String = headings.iter().filter(|heading| heading.level == HeadingLevel::H2).map(item).collect();
    let label = &figures.page_words()["contents"];
    Ok(Some(format!("<nav class=\"contents\" aria-label=\"{}\"><ol>{items}</ol></nav>\n", HtmlEscape(label))))
}

/// A link to `address` that says `words`, which are HTML.
fn link(address: &str, words: &str, figures: &mut Figures) -> Result<String> {
    if words.contains("<a ") {
        return Err(format!("the link {address} has another inside it").into());
    }
    match address.split_once(':') {
        Some(("number", target)) => {
            let reference = figures.reference(target)?;
            let numbers = figures.frame(&reference)?.numbers;
            let number = numbers.get(&reference.number).ok_or_else(|| format!("there is no number {target}"))?;
            let follows = if reference.has_query { String::new() } else { format!(" data-follows=\"{target}\"") };
            Ok(format!("<span class=\"number\"{follows}>{}</span>", HtmlEscape(number)))
        }
        Some(("set", target)) => {
            let reference = figures.reference(target)?;
            figures.frame(&reference)?;
            let state = serde_json::to_string(&reference.state)?;
            Ok(format!("<a href=\"#{}\" data-sets=\"{}\">{words}</a>", reference.id, HtmlEscape(&state)))
        }
        Some(("mark", kind)) => {
            let (_, class) = MARKS.iter().find(|(own, _)| *own == kind).ok_or_else(|| format!("no mark is {kind}"))?;
            Ok(format!("<span class=\"mark {class}\">{words}</span>"))
        }
        Some(("site", path)) => Ok(format!("<a href=\"{}{}\">{words}</a>", figures.root, HtmlEscape(path))),
        None if address.starts_with('#') => Ok(format!("<a href=\"{}\">{words}</a>", HtmlEscape(address))),
        _ => Err(format!("cannot read the link {address}").into()),
    }
}
