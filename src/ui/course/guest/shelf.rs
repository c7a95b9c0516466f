//! The lessons that a teacher has put beside this copy of the site, and their part of the list of lessons.

use durascope::course::{
    lesson::Lesson,
    own::{self, Flaw, MAX_LESSON_BYTES, Mistake, shelf},
};
use futures_util::future::join_all;
use js_sys::Uint8Array;
use leptos::{prelude::*, task::spawn_local_scoped_with_cancellation};
use wasm_bindgen::{JsCast, JsValue, prelude::wasm_bindgen};

use super::Origin;
use crate::{
    course::{
        contents::{Part, Tile},
        teach::is_term,
    },
    i18n::live,
    lab::text_file::gbk,
    pacer::Pacer,
};

/// What the ids of these lessons begin with. Unlike a stranger's, their standings are exported with the course's.
const ID_PREFIX: &str = "file:";
/// A text in UTF-16 can be twice its size in UTF-8.
const MAX_FILE_BYTES: usize = 2 * MAX_LESSON_BYTES;

// See www/teach.js.
#[wasm_bindgen(js_namespace = durascope)]
extern "C" {
    #[wasm_bindgen(catch, js_name = fetchBeside)]
    async fn fetch_beside(name: &str, max_bytes: usize) -> Result<JsValue, JsValue>;
}

/// The id of the lesson in the file so named.
pub fn id_of(name: &str) -> String {
    format!("{ID_PREFIX}{}", shelf::file_name(name).unwrap_or_default())
}

/// The text of a lesson beside the site. Nothing is asked for unless the name is a plain one.
pub async fn fetch_lesson(name: &str) -> Result<String, Mistake> {
    let name = shelf::file_name(name).ok_or(Flaw::NotAPlainName {})?;
    let text = fetch_text(&name).await?;
    // Some hosts answer with a page of their own for any file that they lack.
    if text.trim_start().starts_with('<') {
        return Err(Flaw::NotOnSite { name, reason: "HTML".to_owned() }.into());
    }
    Ok(text)
}

async fn fetch_text(name: &str) -> Result<String, Mistake> {
    let bytes = match fetch_beside(name, MAX_FILE_BYTES).await {
        Ok(bytes) => bytes.unchecked_into::<Uint8Array>().to_vec(),
        Err(error) => {
            let reason = error.unchecked_into::<js_sys::Error>().message().into();
            return Err(Flaw::NotOnSite { name: name.to_owned(), reason }.into());
        }
    };
    own::check_size(bytes.len().div_ceil(2))?;
    own::decode(&bytes, gbk)
}

/// A name in the list.
#[derive(Clone)]
struct Listed {
    name: String,
    /// `None` if the file is missing or cannot be read.
    lesson: Option<&'static Lesson>,
}

/// What the site's list names. A site with no list has nothing.
async fn fetch_listed() -> Vec<Listed> {
    let names = shelf::listed(&fetch_text(shelf::LIST_NAME).await.unwrap_or_default());
    let texts = join_all(names.iter().map(|name| fetch_lesson(name))).await;
    let mut pacer = Pacer::new();
    let mut listed = Vec::new();
    for (name, text) in names.into_iter().zip(texts) {
        let lesson = text.ok().and_then(|text| {
            let lesson = own::read(&text, &is_term)?;
            Some(super::admit(lesson, id_of(&name), text))
        });
        listed.push(Listed { name, lesson });
        pacer.pace().await;
    }
    listed
}

/// The tiles of the site's own lessons, if it has any.
#[component]
pub fn Shelf() -> impl IntoView {
    let listed = RwSignal::new(Vec::new());
    spawn_local_scoped_with_cancellation(async move { listed.set(fetch_listed().await) });
    view! {
        <Show when=move || !listed.read().is_empty()>
            <Part name="shelf">
                <ol class="lesson-tiles">{move || listed.get().into_iter().map(tile).collect_view()}</ol>
            </Part>
        </Show>
    }
}

/// A file that cannot be played has a tile too, which leads to the reason.
fn tile(Listed { name, lesson }: Listed) -> AnyView {
    let href = Origin::Shelf(name.clone()).route();
    if let Some(lesson) = lesson {
        return view! { <Tile lesson href /> }.into_any();
    }
    view! {
        <li>
            <a class="card tile" href=href data-faulty>
                <code>{name}</code>
                <h3>{live("guest-refused")}</h3>
                <span class="muted">{live("guest-see-why")}</span>
            </a>
        </li>
    }
    .into_any()
}
