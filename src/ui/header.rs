//! The header: name, links, the current page's own controls, and the theme and language switches.

use leptos::{html, portal::Portal, prelude::*, task::spawn_local};

use super::{
    i18n::{self, live, t},
    language::Language,
    notice,
    route::{self, Page},
    theme,
};

/// The element of the header that [`HeaderControls`] fills.
#[derive(Clone, Copy, Default)]
pub(super) struct ControlsSlot(NodeRef<html::Div>);

/// Shows its children in the header for as long as it is mounted. An embedded page has no header.
#[component]
pub fn HeaderControls(children: ChildrenFn) -> impl IntoView {
    let ControlsSlot(slot) = expect_context();
    move || {
        let element = web_sys::Element::from(slot.get()?);
        let children = children.clone();
        Some(view! { <Portal mount=element>{children()}</Portal> })
    }
}

/// The bar at the top of every page.
#[component]
pub(super) fn Header() -> impl IntoView {
    let ControlsSlot(slot) = expect_context();
    // On a phone the lab needs the whole screen, so all but the name folds into a menu.
    let has_menu = move || route::page() == Page::Lab;
    let is_menu_open = RwSignal::new(false);
    let toggle_menu = move |_| is_menu_open.update(|is_open| *is_open = !*is_open);
    view! {
        <header class="site-header" class:has-menu=has_menu class:menu-open=is_menu_open>
            <a class="brand" href=route::LAB>
                <span class="logo" aria-hidden="true"></span>
                "Durascope"
            </a>
            <button class="button quiet menu" aria-expanded=move || is_menu_open.get().to_string() on:click=toggle_menu>
                {live("nav-menu")}
            </button>
            <nav class="tabs" aria-label=live("nav-label")>
                <PageLink page=Page::Lab href=route::LAB />
                <PageLink page=Page::Lessons href=route::LESSONS />
                <PageLink page=Page::Open href=route::OPEN />
                <PageLink page=Page::Compare href=route::COMPARE />
            </nav>
            <div class="page-controls" node_ref=slot></div>
            <div class="switches">
                <ThemeSwitch />
                <LanguageSwitch />
            </div>
        </header>
    }
}

/// A link that is marked while its page is the current one.
#[component]
fn PageLink(page: Page, href: &'static str) -> impl IntoView {
    let current = move || (route::page() == page).then_some("page");
    view! { <a href=href aria-current=current>{live(page.title_key())}</a> }
}

/// The button that changes between the light and the dark theme.
#[component]
fn ThemeSwitch() -> impl IntoView {
    let label = || if theme::is_dark() { t!("theme-to-light") } else { t!("theme-to-dark") };
    view! {
        <button
            class="button quiet icon theme-switch"
            data-switch="theme"
            title=label
            aria-label=label
            on:click=|_| theme::toggle()
        ></button>
    }
}

/// The button that names the next language, in that language, and changes to it.
#[component]
fn LanguageSwitch() -> impl IntoView {
    let offered = || i18n::language().next();
    let is_fetching = RwSignal::new(false);
    let switch = move |_| {
        // One at a time, or a slow answer could undo a later choice.
        if is_fetching.get_untracked() {
            return;
        }
        is_fetching.set(true);
        let language = untrack(offered);
        spawn_local(async move {
            switch_or_explain(language).await;
            // The header may be gone by now.
            is_fetching.try_set(false);
        });
    };
    view! {
        <button
            class="button quiet"
            data-switch="language"
            lang=move || offered().tag()
            aria-busy=move || is_fetching.get().then_some("true")
            on:click=switch
        >
            {move || offered().name()}
        </button>
    }
}

async fn switch_or_explain(language: Language) {
    let failure = untrack(|| t!("language-failed", name = language.name()));
    match i18n::switch_to(language).await {
        // An earlier try may have left its notice.
        Ok(()) => notice::dismiss(&failure),
        Err(_) => notice::error(failure),
    }
}
