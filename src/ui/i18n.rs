//! The page's languages, and `t!`, which words a Fluent message in the current one.

use std::{borrow::Cow, cell::LazyCell};

use fluent_bundle::{FluentArgs, FluentBundle, FluentResource, FluentValue};
use leptos::prelude::*;

use super::{storage, units};

macro_rules! areas {
    ($($area:literal,)*) => {
        const ENGLISH: &[&str] = &[$(include_str!(concat!("../../www/locales/en/", $area, ".ftl"))),*];
        const CHINESE: &[&str] = &[$(include_str!(concat!("../../www/locales/zh-CN/", $area, ".ftl"))),*];
    };
}

// One line for each file in www/locales/*/.
areas! {
    "bytes",
    "compare",
    "course",
    "durability",
    "engine",
    "lab",
    "labs",
    "open",
    "shell",
    "terms",
}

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

/// `move || t!("key")`, for a view. All of these are one type, which keeps the download small.
pub fn live(key: &'static str) -> impl Fn() -> String + Copy + Send + Sync {
    move || t!(key)
}

const STORAGE_KEY: &str = "language";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    English,
    Chinese,
}

impl Language {
    pub fn tag(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::Chinese => "zh-CN",
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::English => Self::Chinese,
            Self::Chinese => Self::English,
        }
    }

    fn from_tag(tag: &str) -> Option<Self> {
        match tag.split('-').next()? {
            "en" => Some(Self::English),
            "zh" => Some(Self::Chinese),
            _ => None,
        }
    }

    /// The remembered choice, or else the first of the browser's languages that we speak.
    fn preferred() -> Self {
        let browser = window().navigator().languages().into_iter().filter_map(|tag| tag.as_string());
        storage::get(STORAGE_KEY)
            .into_iter()
            .chain(browser)
            .find_map(|tag| Self::from_tag(&tag))
            .unwrap_or(Self::English)
    }
}

type Bundle = FluentBundle<FluentResource>;

thread_local! {
    static LANGUAGE: ArcRwSignal<Language> = ArcRwSignal::new(Language::preferred());
    /// Indexed by language; each is parsed when first used.
    static BUNDLES: [LazyCell<Bundle>; 2] =
        [LazyCell::new(|| bundle(Language::English, ENGLISH)), LazyCell::new(|| bundle(Language::Chinese, CHINESE))];
}

fn bundle(language: Language, sources: &[&str]) -> Bundle {
    let mut bundle = Bundle::new(language.tag().parse().into_iter().collect());
    // Both languages run left to right, and isolation marks would end up in copied commands.
    bundle.set_use_isolating(false);
    _ = bundle.add_function("COUNT", |arguments, _| match arguments {
        [FluentValue::Number(number)] if number.value >= 0.0 => units::count(number.value as u64).into(),
        [other] => other.clone(),
        _ => FluentValue::Error,
    });
    for source in sources {
        bundle.add_resource_overriding(FluentResource::try_new(source.to_string()).unwrap_or_else(|(sound, _)| sound));
    }
    bundle
}

/// The current language. Tracked.
pub fn language() -> Language {
    LANGUAGE.with(|language| language.get())
}

pub fn set_language(language: Language) {
    // Without storage the choice still holds for this visit.
    _ = storage::set(STORAGE_KEY, language.tag());
    LANGUAGE.with(|current| current.set(language));
}

/// What `t!` calls. A missing message shows as its key, and is logged so that browser tests fail.
pub fn translate(key: &str, arguments: &[(&str, FluentValue)]) -> String {
    lookup(key, arguments).unwrap_or_else(|| {
        leptos::logging::error!("no translation for {key}");
        key.to_owned()
    })
}

/// The message, if there is one.
pub fn lookup(key: &str, arguments: &[(&str, FluentValue)]) -> Option<String> {
    let language = language();
    BUNDLES.with(|bundles| {
        let bundle = &bundles[language as usize];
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
    })
}

/// Something that can be given to a message.
pub trait Argument {
    fn value(&self) -> FluentValue<'_>;
}

impl<T: Argument + ?Sized> Argument for &T {
    fn value(&self) -> FluentValue<'_> {
        T::value(self)
    }
}

macro_rules! arguments {
    ($($type:ty),* => |$this:ident| $value:expr) => {
        $(impl Argument for $type {
            fn value(&self) -> FluentValue<'_> {
                let $this = self;
                $value
            }
        })*
    };
}

arguments!(str, String, Cow<'_, str> => |text| text[..].into());
arguments!(u8, u16, u32, usize, i8, i16, i32, isize, f64 => |number| number.into());
// Fluent's numbers are floats, which would round a large integer.
arguments!(u64, i64 => |n| if n.abs_diff(0) < 1 << f64::MANTISSA_DIGITS { n.into() } else { n.to_string().into() });
