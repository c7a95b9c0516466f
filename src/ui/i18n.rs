//! `t!`, which words a Fluent message in the current language.
//!
//! A language is a folder of www/locales. It is fetched before it becomes the current one, so wording never waits.

use std::{borrow::Cow, cell::RefCell, collections::HashMap};

use fluent_bundle::{FluentArgs, FluentBundle, FluentResource, FluentValue};
use leptos::prelude::*;

use super::{
    language::Language,
    text_files::{self, FetchError},
    units,
};

/// `t!("key")` or `t!("key", name = value, other)`: the message as a `String`. Tracks the language.
///
/// The key may be any string expression; `key.attribute` names a Fluent attribute. Values are borrowed.
macro_rules! t {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    ($key:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::i18n::translate(
            &$key,
            &[$((stringify!($name), $crate::i18n::Argument::value(&$crate::i18n::t!(@value $name $($value)?)))),*],
        )
    };
}
pub(crate) use t;

/// `move || t!("key")`, for a label in a view that follows the language.
pub fn live(key: &'static str) -> impl Fn() -> String + Copy + Send + Sync {
    move || t!(key)
}

/// All the messages of one language.
type Bundle = FluentBundle<FluentResource>;

thread_local! {
    static CURRENT: ArcRwSignal<Language> = ArcRwSignal::new(Language::preferred());
    /// The languages that have been fetched.
    static BUNDLES: RefCell<HashMap<Language, Bundle>> = RefCell::default();
}

/// The current language. Tracked.
pub fn language() -> Language {
    CURRENT.with(|current| current.get())
}

/// Fetches a language's messages, unless they are here already. Nothing can be worded until the preferred one is.
pub async fn load(language: Language) -> Result<(), FetchError> {
    if BUNDLES.with_borrow(|bundles| bundles.contains_key(&language)) {
        return Ok(());
    }
    let files = text_files::fetch_folder(&format!("locales/{}/", language.tag())).await?;
    let bundle = parse_bundle(language, files.into_values());
    BUNDLES.with_borrow_mut(|bundles| bundles.insert(language, bundle));
    Ok(())
}

/// Changes the page's language, for this visit and later ones. If it cannot be fetched, nothing changes.
pub async fn switch_to(language: Language) -> Result<(), FetchError> {
    load(language).await?;
    language.remember();
    CURRENT.with(|current| current.set(language));
    Ok(())
}

fn parse_bundle(language: Language, sources: impl Iterator<Item = String>) -> Bundle {
    let locale = language.tag().parse().unwrap_or_default();
    let mut bundle = Bundle::new(vec![locale]);
    // Our languages run left to right, and isolation marks would end up in copied commands.
    bundle.set_use_isolating(false);
    bundle.add_function("COUNT", format_count).expect("a new bundle has no functions");
    for source in sources {
        // A mistake in one message spares the rest of its file.
        let resource = FluentResource::try_new(source).unwrap_or_else(|(sound_part, _errors)| sound_part);
        bundle.add_resource_overriding(resource);
    }
    bundle
}

/// `COUNT($n)` in a message: the number, with its thousands set apart.
fn format_count<'a>(positional: &[FluentValue<'a>], _named: &FluentArgs) -> FluentValue<'a> {
    match positional {
        [FluentValue::Number(number)] if number.value >= 0.0 => units::count(number.value as u64).into(),
        [other] => other.clone(),
        _ => FluentValue::Error,
    }
}

/// What `t!` calls. A missing message shows as its key, and is logged so that browser tests fail.
pub fn translate(key: &str, arguments: &[(&str, FluentValue)]) -> String {
    lookup(key, arguments).unwrap_or_else(|| {
        leptos::logging::error!("no translation for {key}");
        key.to_owned()
    })
}

/// Whether the current language has the message that this key names, or is an attribute of. Tracks the language.
pub fn has_message(key: &str) -> bool {
    let language = language();
    let id = key.split_once('.').map_or(key, |(id, _attribute)| id);
    BUNDLES.with_borrow(|bundles| bundles.get(&language).is_some_and(|bundle| bundle.has_message(id)))
}

/// The message with this key in the current language, if there is one. Tracks the language.
pub fn lookup(key: &str, arguments: &[(&str, FluentValue)]) -> Option<String> {
    let language = language();
    BUNDLES.with_borrow(|bundles| {
        let bundle = bundles.get(&language).expect("a language is loaded before it is used");
        format_message(bundle, key, arguments)
    })
}

fn format_message(bundle: &Bundle, key: &str, arguments: &[(&str, FluentValue)]) -> Option<String> {
    let pattern = match key.split_once('.') {
        Some((id, attribute)) => bundle.get_message(id)?.get_attribute(attribute)?.value(),
        None => bundle.get_message(key)?.value()?,
    };
    let arguments: FluentArgs = arguments.iter().cloned().collect();
    let mut errors = Vec::new();
    let text = bundle.format_pattern(pattern, Some(&arguments), &mut errors).into_owned();
    if !errors.is_empty() {
        leptos::logging::error!("{key} lacks an argument: {text}");
    }
    Some(text)
}

/// Something that can be given to a message.
pub trait Argument {
    /// The text or the number that Fluent sees.
    fn value(&self) -> FluentValue<'_>;
}

impl<T: Argument + ?Sized> Argument for &T {
    fn value(&self) -> FluentValue<'_> {
        T::value(self)
    }
}

/// Implements [`Argument`] for each of the types, with the same conversion.
macro_rules! impl_argument {
    ($($type:ty),* => |$this:ident| $value:expr) => {
        $(impl Argument for $type {
            fn value(&self) -> FluentValue<'_> {
                let $this = self;
                $value
            }
        })*
    };
}

/// Fluent's numbers are floats, which would round a larger integer. Such a one is given as text.
const MAX_EXACT_INTEGER: u64 = (1 << f64::MANTISSA_DIGITS) - 1;

impl_argument!(str, String, Cow<'_, str> => |text| text[..].into());
impl_argument!(u8, u16, u32, usize, i8, i16, i32, isize, f64 => |number| number.into());
impl_argument!(u64, i64 => |number| {
    let magnitude = number.abs_diff(0);
    if magnitude <= MAX_EXACT_INTEGER { number.into() } else { number.to_string().into() }
});
