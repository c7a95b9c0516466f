//! A tree of SVG elements, and its text. Users' words are only ever the text of an element, so none can become markup.

/// One element, with all that is inside it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    /// Its name: `rect`, `text`.
    pub tag: &'static str,
    /// What tells it from its siblings, from one drawing to the next. Without one, its place among them does.
    pub key: Option<String>,
    /// Names and values.
    pub attributes: Vec<(&'static str, String)>,
    /// What it says. An element that says something has no children.
    pub text: String,
    /// From the back to the front.
    pub children: Vec<Element>,
}

impl Element {
    pub(super) fn new(tag: &'static str) -> Element {
        Element { tag, ..Element::default() }
    }

    pub(super) fn saying(tag: &'static str, text: String) -> Element {
        Element { tag, text, ..Element::default() }
    }

    pub(super) fn set(&mut self, name: &'static str, value: impl Into<String>) {
        self.attributes.push((name, value.into()));
    }

    pub(super) fn set_length(&mut self, name: &'static str, pixels: f64) {
        self.set(name, length(pixels));
    }

    /// The value of one of its attributes.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own_name, _)| *own_name == name).map(|(_, value)| value.as_str())
    }

    /// Replaces each `var(--name)` with what `value_of` says for `--name`. Few programs but browsers know variables.
    pub(super) fn resolve_variables(&mut self, value_of: &dyn Fn(&str) -> String) {
        for (name, value) in &mut self.attributes {
            let takes_variables = ["fill", "stroke", "font-family"].contains(name);
            let variable = value.strip_prefix("var(").and_then(|rest| rest.strip_suffix(')'));
            if takes_variables && let Some(variable) = variable {
                *value = value_of(variable);
            }
        }
        for child in &mut self.children {
            child.resolve_variables(value_of);
        }
    }

    /// Its text, which is both XML and HTML.
    pub fn to_markup(&self) -> String {
        let attribute = |(name, value): &(&str, String)| format!(" {name}=\"{}\"", escape(value));
        let attributes: String = self.attributes.iter().map(attribute).collect();
        let children: String = self.children.iter().map(Element::to_markup).collect();
        format!("<{tag}{attributes}>{}{children}</{tag}>", escape(&self.text), tag = self.tag)
    }
}

/// A number of pixels, to a tenth. Finer changes would redraw an element and show nothing.
pub(super) fn length(pixels: f64) -> String {
    let tenths = (pixels * 10.0).round() as i64;
    let sign = if tenths < 0 { "-" } else { "" };
    match tenths.abs() % 10 {
        0 => (tenths / 10).to_string(),
        decimal => format!("{sign}{}.{decimal}", tenths.abs() / 10),
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\n' | '\t' => escaped.push(' '),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}
