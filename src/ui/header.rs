//! The header: name, links, the current page's own controls, and the language.
//!
//! A page with a lab keeps all but one of its controls in a [`HeaderMenu`], and the theme goes there too. On a narrow
//! screen the whole header folds behind one button, and that menu lies open in it, so nothing is a third press away.

use leptos::{ev, html, portal::Portal, prelude::*, task::spawn_local};
use wasm_bindgen::JsCast;

use super::{
    i18n::{self, live, t},
    language::Language,
    notice,
    route::{self, Page},
    theme,
};

/// What leads elsewhere, and so closes the menu that it is in. A switch or a choice leaves it open.
const LEAVES_MENU: &str = "a, button:not([data-switch], [aria-expanded])";

/// The part of the header that [`HeaderControls`] fills.
#[derive(Clone, Copy, Default)]
pub(super) struct ControlsSlot {
    element: NodeRef<html::Div>,
    /// How many are filling it. One page's controls may be mounted before those of the last are taken down.
    users: RwSignal<usize>,
}

/// Shows its children in the header for as long as it is mounted. An embedded page has no header.
#[component]
pub fn HeaderControls(children: ChildrenFn) -> impl IntoView {
    let slot = expect_context::<ControlsSlot>();
    slot.users.update(|users| *users += 1);
    on_cleanup(move || slot.users.update(|users| *users -= 1));
    move || {
        let element = web_sys::Element::from(slot.element.get()?);
        let children = children.clone();
        Some(view! { <Portal mount=element>{children()}</Portal> })
    }
}

/// Whether a click is on something that leads out of its menu.
fn leaves_menu(click: &ev::MouseEvent) -> bool {
    let target = click.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    target.is_some_and(|target| matches!(target.closest(LEAVES_MENU), Ok(Some(_))))
}

/// A button among the [`HeaderControls`], and the popover that it opens. The browser closes that on Escape.
#[component]
pub fn HeaderMenu(
    /// What the button says.
    #[prop(into)]
    label: Signal<String>,
    children: Children,
) -> impl IntoView {
    let button = NodeRef::<html::Button>::new();
    let popover = NodeRef::<html::Div>::new();
    // This comes before the item's own handler, so that a dialog which that opens gives the focus back to the button.
    let close = move |click: ev::MouseEvent| {
        if leaves_menu(&click)
            && let Some(popover) = popover.get_untracked()
            && let Some(button) = button.get_untracked()
        {
            _ = popover.hide_popover();
            _ = button.focus();
        }
    };
    view! {
        <button class="select menu-opener" node_ref=button popovertarget="header-menu" data-action="lab-menu">
            {label}
        </button>
        <div class="header-menu" id="header-menu" node_ref=popover popover="auto" on:click:capture=close>
            {children()}
        </div>
    }
}

/// The bar at the top of every page.
#[component]
pub(super) fn Header() -> impl IntoView {
    let slot = expect_context::<ControlsSlot>();
    let has_lab = Memo::new(move |_| route::page() == Page::Lab || slot.users.get() > 0);
    let is_unfolded = RwSignal::new(false);
    let unfolder = NodeRef::<html::Button>::new();
    let toggle = move |_| is_unfolded.update(|is_unfolded| *is_unfolded = !*is_unfolded);
    let fold = move || {
        if is_unfolded.get_untracked()
            && let Some(unfolder) = unfolder.get_untracked()
        {
            is_unfolded.set(false);
            _ = unfolder.focus();
        }
    };
    let fold_on_leaving = move |click: ev::MouseEvent| {
        if leaves_menu(&click) {
            fold();
        }
    };
    let fold_on_escape = move |key: ev::KeyboardEvent| {
        if key.key() == "Escape" {
            fold();
        }
    };
    view! {
        <header
            class="site-header"
            class:folds=has_lab
            class:unfolded=is_unfolded
            on:click:capture=fold_on_leaving
            on:keydown=fold_on_escape
        >
            <span class="brand">
                <span class="logo" aria-hidden="true"></span>
                "Durascope"
            </span>
            <button
                class="button quiet unfolder"
                node_ref=unfolder
                aria-expanded=move || is_unfolded.get().to_string()
                on:click=toggle
            >
                {live("nav-menu")}
            </button>
            <nav class="tabs" aria-label=live("nav-label")>
                <PageLink page=Page::Lab href=route::LAB />
                <a href=route::story>{live("nav-story")}</a>
                <PageLink page=Page::Lessons href=route::LESSONS />
                <PageLink page=Page::Open href=route::OPEN />
                <PageLink page=Page::Compare href=route::COMPARE />
            </nav>
            <div class="page-controls" node_ref=slot.element></div>
            <div class="switches">
                <Show when=move || !has_lab.get()><ThemeSwitch /></Show>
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
pub fn ThemeSwitch() -> impl IntoView {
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
