//! The languages that the page speaks. www/text.js lists them, because it must choose one before the wasm has loaded.

use std::sync::LazyLock;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = durascope)]
extern "C" {
    #[wasm_bindgen(js_name = languageTags)]
    fn language_tags() -> Vec<String>;

    #[wasm_bindgen(js_name = languageName)]
    fn language_name(tag: &str) -> String;

    #[wasm_bindgen(js_name = firstLanguage)]
    fn first_language() -> String;

    #[wasm_bindgen(js_name = rememberLanguage)]
    fn remember_language(tag: &str);
}

static TAGS: LazyLock<Vec<String>> = LazyLock::new(language_tags);

/// One of the page's languages, whether or not its text has been fetched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Language {
    /// Its place in the list.
    index: usize,
}

impl Language {
    /// The language that this visit begins in: the remembered choice, or else one of the browser's.
    pub fn preferred() -> Language {
        let preferred = first_language();
        let index = TAGS.iter().position(|tag| *tag == preferred).expect("text.js chooses from its own list");
        Language { index }
    }

    /// Its tag, such as `zh-CN`, which also names its folder in www/locales.
    pub fn tag(self) -> &'static str {
        &TAGS[self.index]
    }

    /// What the language calls itself.
    pub fn name(self) -> String {
        language_name(self.tag())
    }

    /// The language that the switch offers after this one.
    pub fn next(self) -> Language {
        Language { index: (self.index + 1) % TAGS.len() }
    }

    /// Makes later visits begin in this language, if the browser lets the page store anything.
    pub fn remember(self) {
        remember_language(self.tag());
    }
}
