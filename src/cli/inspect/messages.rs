//! The page's English messages, built into the program, so that both word a finding in the same way.

use fluent_bundle::{FluentArgs, FluentBundle, FluentResource, FluentValue};

use durascope::inspect::Arg;

const SOURCES: [&str; 2] =
    [include_str!("../../../www/locales/en/open.ftl"), include_str!("../../../www/locales/en/bytes.ftl")];

/// The messages about files, ready to be filled in.
pub struct Messages {
    bundle: FluentBundle<FluentResource>,
}

impl Messages {
    /// The command line speaks no other language.
    pub fn english() -> Messages {
        let english = "en".parse().expect("this is a language tag");
        let mut bundle = FluentBundle::new(vec![english]);
        // Otherwise Fluent puts invisible direction marks around each argument.
        bundle.set_use_isolating(false);
        // The page groups a count's digits. Ungrouped ones can be pasted into another command.
        let added =
            bundle.add_function("COUNT", |arguments, _| arguments.first().cloned().unwrap_or(FluentValue::Error));
        added.expect("a new bundle has no functions");
        for source in SOURCES {
            let resource = FluentResource::try_new(source.to_owned()).expect("our own messages are valid Fluent");
            bundle.add_resource_overriding(resource);
        }
        Messages { bundle }
    }

    /// The text for `key`, which is `message` or `message.attribute`. If there is none, the key stands in for it.
    pub fn word(&self, key: &str, arguments: &[(&str, Arg)]) -> String {
        self.format(key, arguments).unwrap_or_else(|| key.to_owned())
    }

    fn format(&self, key: &str, arguments: &[(&str, Arg)]) -> Option<String> {
        let pattern = match key.split_once('.') {
            Some((id, attribute)) => self.bundle.get_message(id)?.get_attribute(attribute)?.value(),
            None => self.bundle.get_message(key)?.value()?,
        };
        let arguments: FluentArgs = arguments.iter().map(|(name, value)| (*name, FluentValue::from(value))).collect();
        // Fluent writes a placeholder for whatever it cannot fill in, which is all that we could do.
        let mut errors = Vec::new();
        Some(self.bundle.format_pattern(pattern, Some(&arguments), &mut errors).into_owned())
    }
}
