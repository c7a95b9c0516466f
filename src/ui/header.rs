//! The header: name, links, the current page's own controls, and the theme and language switches.

use leptos::{html, portal::Portal, prelude::*};

use super::{
    i18n::{self, live, t},
    route::{self, Page},
    theme,
};

const LINKS: [(Page, &str); 4] = [
    (Page::Lab, route::LAB),
    (Page::Lessons, route::LESSONS),
    (Page::Open, route::OPEN),
    (Page::Compare, route::COMPARE),
];

#[derive(Clone, Copy, Default)]
pub(super) struct ControlsSlot(NodeRef<html::Div>);

/// Shows its children in the header for as long as it is mounted. An embedded page has no header.
#[component]
pub fn HeaderControls(children: ChildrenFn) -> impl IntoView {
    let ControlsSlot(slot) = expect_context();
    move || {
        let children = children.clone();
        slot.get().map(|slot| view! { <Portal mount=web_sys::Element::from(slot)>{children()}</Portal> })
    }
}

#[component]
pub(super) fn Header() -> impl IntoView {
    let ControlsSlot(slot) = expect_context();
    let link = |(page, href): (Page, &'static str)| {
        let current = move || (route::page() == page).then_some("page");
        view! { <a href=href aria-current=current>{move || t!(page.title_key())}</a> }
    };
    let theme_label = || if theme::is_dark() { t!("theme-to-light") } else { t!("theme-to-dark") };
    let other_language = || i18n::language().other();

    view! {
        <header class="site-header">
            <a class="brand" href=route::LAB>
                <span class="logo" aria-hidden="true"></span>
                "Durascope"
            </a>
            <nav class="tabs" aria-label=live("nav-label")>{LINKS.map(link)}</nav>
            <div class="page-controls" node_ref=slot></div>
            <div class="switches">
                <button
                    class="button quiet icon theme-switch"
                    data-switch="theme"
                    title=theme_label
                    aria-label=theme_label
                    on:click=|_| theme::toggle()
                ></button>
                <button
                    class="button quiet"
                    data-switch="language"
                    lang=move || other_language().tag()
                    on:click=move |_| i18n::set_language(other_language())
                >
                    {live("language-other")}
                </button>
            </div>
        </header>
    }
}
