//! The end of the server's log.

use std::sync::Arc;

use leptos::prelude::*;

use crate::{i18n::live, lab::Session};
use durascope::{Lab, internal::LogLine};

const MAX_LINES: u64 = 200;
/// How the first lines of every start begin. Redis logs them as warnings, but they would outshine those that matter.
const BANNER: [&str; 5] =
    ["oO0Oo", "Redis version=", "Configuration loaded", "Warning: no config", "Server initialized"];

/// The newest lines of the log, with its warnings marked.
#[component]
pub fn Log() -> impl IntoView {
    let lines = expect_context::<Session>().memo(newest_lines);
    // Two lines may read the same, so each is known by its address.
    view! {
        <div class="record log mono small" role="log" tabindex="0" aria-label=live("layout-log")>
            <div><For each=move || lines.get() key=|line| Arc::as_ptr(line) as usize children=line_view /></div>
        </div>
    }
}

fn newest_lines(lab: &Lab) -> Vec<Arc<LogLine>> {
    let skipped = lab.log_count().saturating_sub(MAX_LINES);
    lab.log_since(skipped).cloned().collect()
}

fn line_view(line: Arc<LogLine>) -> impl IntoView {
    let is_banner = BANNER.iter().any(|start| line.text().starts_with(start));
    let is_warning = line.is_warning() && !is_banner;
    view! {
        <p class:warning=is_warning>
            <span class="muted">{line.prefix()}" "</span>
            {line.text().to_owned()}
        </p>
    }
}
