//! Puts things into words, in any of our languages. The page and the figures share it.
//!
//! The engine has no sentences for readers. They are in the Fluent files of `www/locales`, which the caller brings.

mod argument;
mod data;
pub mod markup;
pub mod names;
pub mod units;

use fluent_bundle::{FluentArgs, FluentBundle, FluentResource, FluentValue};

pub use self::argument::Argument;

/// `say!(words, "key")` or `say!(words, "key", name = value, other)`: the message as a `String`.
///
/// The key may be any string expression; `key.attribute` names a Fluent attribute. Values are borrowed.
macro_rules! say {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    ($words:expr, $key:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $words.say(
            &$key,
            &[$((stringify!($name), $crate::wording::Argument::value(&$crate::wording::say!(@value $name $($value)?)))),*],
        )
    };
}
pub(crate) use say;

/// All the messages of one language.
pub struct Words {
    bundle: FluentBundle<FluentResource>,
    /// The ids of the glossary's terms. A bundle cannot list its messages.
    terms: Vec<String>,
    /// Is told of a message that is missing, or that lacks an argument.
    complain: fn(&str),
}

impl Words {
    /// The language with this tag, from the text of its Fluent files.
    pub fn new(tag: &str, sources: impl Iterator<Item = String>, complain: fn(&str)) -> Words {
        let locale = tag.parse().unwrap_or_default();
        let mut bundle = FluentBundle::new(vec![locale]);
        // Our languages run left to right, and isolation marks would end up in copied commands.
        bundle.set_use_isolating(false);
        bundle.add_function("COUNT", format_count).expect("a new bundle has no functions");
        let mut terms = Vec::new();
        for source in sources {
            terms.extend(source.lines().filter_map(term_defined_by).map(str::to_owned));
            // A mistake in one message spares the rest of its file.
            let resource = FluentResource::try_new(source).unwrap_or_else(|(sound_part, _errors)| sound_part);
            bundle.add_resource_overriding(resource);
        }
        Words { bundle, terms, complain }
    }

    /// The ids that `[[term]]` takes, in the glossary's order.
    pub fn terms(&self) -> &[String] {
        &self.terms
    }

    /// The message with this key. A missing one shows as its key.
    pub fn say(&self, key: &str, arguments: &[(&str, FluentValue)]) -> String {
        self.lookup(key, arguments).unwrap_or_else(|| {
            (self.complain)(&format!("no translation for {key}"));
            key.to_owned()
        })
    }

    /// The message with this key, if there is one.
    pub fn lookup(&self, key: &str, arguments: &[(&str, FluentValue)]) -> Option<String> {
        let pattern = match key.split_once('.') {
            Some((id, attribute)) => self.bundle.get_message(id)?.get_attribute(attribute)?.value(),
            None => self.bundle.get_message(key)?.value()?,
        };
        let arguments: FluentArgs = arguments.iter().cloned().collect();
        let mut errors = Vec::new();
        let text = self.bundle.format_pattern(pattern, Some(&arguments), &mut errors).into_owned();
        if !errors.is_empty() {
            (self.complain)(&format!("{key} lacks an argument: {text}"));
        }
        Some(text)
    }
}

/// The id in a line such as `term-fork = fork`.
fn term_defined_by(line: &str) -> Option<&str> {
    line.strip_prefix("term-")?.split_once(" =").map(|(id, _name)| id)
}

/// `COUNT($n)` in a message: the number, with its thousands set apart.
fn format_count<'a>(positional: &[FluentValue<'a>], _named: &FluentArgs) -> FluentValue<'a> {
    match positional {
        [FluentValue::Number(number)] if number.value >= 0.0 => units::count(number.value as u64).into(),
        [other] => other.clone(),
        _ => FluentValue::Error,
    }
}
