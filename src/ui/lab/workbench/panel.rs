//! Panels: the parts of the workbench that lessons, embeds and tests know by name.

use leptos::prelude::*;
use strum::IntoEnumIterator;

use crate::i18n::t;

/// A part of the workbench, by the name that lessons and the address of an embedded lab know it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter)]
#[strum(serialize_all = "kebab-case")]
pub enum Panel {
    Console,
    AofBuf,
    RewriteBuf,
    Memory,
    Cron,
    Bytes,
    Disk,
    Timeline,
}

/// The panels to draw the eye to. It is in the context of every panel.
#[derive(Clone, Copy)]
pub struct Focus(pub Signal<Vec<Panel>>);

/// The panels that a workbench has. An embed may ask for only some.
#[derive(Clone, Copy)]
pub struct Shown(StoredValue<Vec<Panel>>);

impl Shown {
    /// All the panels, unless `only` lists some.
    pub fn new(only: Option<Vec<Panel>>) -> Shown {
        Shown(StoredValue::new(only.unwrap_or_else(|| Panel::iter().collect())))
    }

    pub fn has(self, panel: Panel) -> bool {
        self.0.read_value().contains(&panel)
    }

    pub fn has_all(self) -> bool {
        Panel::iter().all(|panel| self.has(panel))
    }
}

/// The frame of a panel, which names it for a screen reader and lights up while it is in focus.
#[component]
pub fn Framed(panel: Panel, class: &'static str, children: Children) -> impl IntoView {
    let Focus(focus) = expect_context();
    let is_focused = move || focus.read().contains(&panel);
    let label = move || t!(format!("panel-{panel}"));
    view! {
        <section class=class class:focused=is_focused data-panel=panel.to_string() aria-label=label>
            {children()}
        </section>
    }
}
