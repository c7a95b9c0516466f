//! The write path.

use leptos::prelude::*;

use crate::lab::{buffers::AofBuf, disk::Disk};

/// How much of the path is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Whole,
    AofBuf,
    Storage,
}

/// The write path.
#[component]
pub fn WritePathFigure(part: Part, children: Children) -> impl IntoView {
    view! { {(part != Part::Storage).then(AofBuf)}{(part != Part::AofBuf).then(Disk)} <div class="figure-corner">{children()}</div> }
}
