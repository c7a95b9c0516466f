//! The story's figures as HTML: a still at each size, the controls, and what the prose says of them.

use std::collections::{BTreeMap, BTreeSet};

use durascope::story::{Frame, MAX_WORDS_CHARS, Size, State, Story, rich_text};
use minijinja::{Template, Value, context};

use super::Result;

/// The attributes of the message `page`, which are the words of the templates.
const PAGE_WORDS: [&str; 21] = [
    "description",
    "lab",
    "story",
    "lessons",
    "open",
    "compare",
    "pages",
    "other_language",
    "theme",
    "contents",
    "open_in_lab",
    "save_picture",
    "download",
    "back",
    "next",
    "from_start",
    "time",
    "address",
    "starting",
    "failed",
    "no_script",
];

/// The figures of one page.
pub struct Figures<'a> {
    story: Story,
    template: Template<'a, 'a>,
    /// The way from the page to the top of the site.
    pub root: &'a str,
    shown: BTreeSet<String>,
}

/// What a link of the prose means by `ID.NUMBER?choice=NAME&at=STOP`. All but the id may be left out.
pub struct Reference {
    pub id: String,
    pub number: String,
    /// The figure's first state, as the query changes it.
    pub state: State,
    pub has_query: bool,
}

impl<'a> Figures<'a> {
    pub fn new(story: Story, template: Template<'a, 'a>, root: &'a str) -> Figures<'a> {
        Figures { story, template, root, shown: BTreeSet::new() }
    }

    pub fn page_words(&self) -> BTreeMap<&'static str, String> {
        PAGE_WORDS.into_iter().map(|name| (name, self.story.words().say(&format!("page.{name}"), &[]))).collect()
    }

    /// The `<figure>` with this id.
    pub fn html(&mut self, id: &str) -> Result<String> {
        if !self.shown.insert(id.to_owned()) {
            return Err(format!("the figure {id} is shown twice").into());
        }
        let start = self.story.exhibit(id)?.start.clone();
        let [wide, narrow] = Size::ALL.map(|size| self.story.frame(id, &start, size));
        let wide = wide?;
        let exhibit = self.story.exhibit(id)?;
        let word = |name: &str| self.story.words().lookup(&format!("{id}.{name}"), &[]);
        let label = |name: &str| word(name).unwrap_or_else(|| name.to_owned());
        let title = word("title").ok_or_else(|| format!("the figure {id} has no title"))?;
        let figure = context! {
            id,
            start,
            root => self.root,
            say => self.page_words(),
            title => Value::from_safe_string(rich_text(&title)),
            label => word("label"),
            choices => exhibit.choice_names().into_iter().map(label).collect::<Vec<String>>(),
            max_words => MAX_WORDS_CHARS,
            chooser => exhibit.chooser,
            motion => exhibit.motion,
            plays => exhibit.plays,
            file_name => exhibit.download,
            narrow_svg => narrow?.svg,
            frame => wide,
        };
        Ok(self.template.render(figure)?)
    }

    pub fn check_all_are_shown(&self) -> Result<()> {
        match self.story.ids().into_iter().find(|id| !self.shown.contains(id)) {
            Some(id) => Err(format!("the figure {id} is not in the text").into()),
            None => Ok(()),
        }
    }

    pub fn reference(&self, text: &str) -> Result<Reference> {
        let (target, query) = text.split_once('?').unwrap_or((text, ""));
        let (id, number) = target.split_once('.').unwrap_or((target, ""));
        let exhibit = self.story.exhibit(id)?;
        let mut state = exhibit.start.clone();
        for pair in query.split_terminator('&') {
            match pair.split_once('=') {
                Some(("at", stop)) => state.at = stop.parse()?,
                Some(("words", words)) => state.words = Some(words.to_owned()),
                Some(("choice", name)) => {
                    let index = exhibit.choice_names().iter().position(|own| own.replace(' ', "") == name);
                    state.choice = index.ok_or_else(|| format!("{id} has no choice called {name}"))?;
                }
                _ => return Err(format!("cannot read {pair} in {text}").into()),
            }
        }
        Ok(Reference { id: id.to_owned(), number: number.to_owned(), state, has_query: !query.is_empty() })
    }

    /// Fails if the figure has no such state.
    pub fn frame(&mut self, reference: &Reference) -> Result<Frame> {
        let frame = self.story.frame(&reference.id, &reference.state, Size::Wide)?;
        if frame.at != reference.state.at {
            return Err(format!("{} has no stop {}", reference.id, reference.state.at).into());
        }
        Ok(frame)
    }
}
