//! The frame around every page.

use leptos::{html, prelude::*};

use super::{
    compare::ComparePage,
    course::{CoursePage, TeachPage, intake},
    glossary::Tooltip,
    handover::Handover,
    header::{ControlsSlot, Header},
    i18n::{self, live, t},
    lab::{EmbedPage, LabPage},
    labs::source,
    notice::Notices,
    on_change::on_change,
    open::OpenPage,
    route::{self, Page},
    theme,
};

/// The whole site: the header, the page that the address names, and what floats above them.
#[component]
pub fn App() -> impl IntoView {
    route::follow_address();
    source::forget_unless_returning();
    theme::follow_changes();
    intake::watch_page();
    provide_context(Handover::default());
    provide_context(ControlsSlot::default());

    // A memo, so that a change of lesson or query leaves the page mounted.
    let page = Memo::new(|_| route::page());
    Effect::new(move || label_document(page.get()));
    on_change(move || _ = page.get(), || window().scroll_to_with_x_and_y(0.0, 0.0));

    let main = NodeRef::<html::Main>::new();
    let is_embedded = move || page.get() == Page::Embed;
    let skip_header = move |_| {
        if let Some(main) = main.get_untracked() {
            _ = main.focus();
        }
    };
    view! {
        <Show when=move || !is_embedded()>
            <button class="button skip-link" on:click=skip_header>{live("app-skip")}</button>
            <Header />
        </Show>
        <main node_ref=main tabindex="-1" class:embedded=is_embedded>
            {move || page_view(page.get())}
        </main>
        <Notices />
        <Tooltip />
    }
}

/// Gives the browser the page's title and language. Tracks the language.
fn label_document(page: Page) {
    document().set_title(&t!("app-title", page = t!(page.title_key())));
    if let Some(root) = document().document_element() {
        _ = root.set_attribute("lang", i18n::language().tag());
    }
}

fn page_view(page: Page) -> AnyView {
    match page {
        Page::Lab => view! { <LabPage /> }.into_any(),
        Page::Lessons => view! { <CoursePage /> }.into_any(),
        Page::Teach => view! { <TeachPage /> }.into_any(),
        Page::Open => view! { <OpenPage /> }.into_any(),
        Page::Compare => view! { <ComparePage /> }.into_any(),
        Page::Embed => view! { <EmbedPage /> }.into_any(),
        Page::NotFound => view! { <NotFound /> }.into_any(),
    }
}

/// The page of an address that names no other.
#[component]
fn NotFound() -> impl IntoView {
    view! {
        <div class="page not-found">
            <h1>{live("not-found-title")}</h1>
            <p class="lead">{live("not-found-text")}</p>
            <a class="button primary" href=route::LAB>{live("not-found-action")}</a>
        </div>
    }
}
