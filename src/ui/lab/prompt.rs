//! The console's input line: history, completion, argument hints and suggestions.

use leptos::{ev, html, prelude::*};

use super::{Session, console::prompt_of};
use crate::{
    i18n::{live, t},
    reactive::Memo,
};

/// The key code that Safari gives the Enter that ends a composition, which it reports as over already.
const IME_KEY_CODE: u32 = 229;

#[component]
pub fn Prompt() -> impl IntoView {
    let session = expect_context::<Session>();
    let (text, input) = (RwSignal::new(String::new()), NodeRef::<html::Input>::new());
    // What was sent, how far back in it the user is, and the line they left to go there.
    let history = StoredValue::new((Vec::<String>::new(), 0usize, String::new()));
    let completion = Memo::new(move |_| session.peek(|lab| lab.complete(&text.read())));
    let connection = session.memo(|lab| lab.world.console.connection);
    let backlog = Memo::new(move |_| session.with(|_| session.player.read_value().script.backlog()));

    let send = move |line: String| {
        history.update_value(|(sent, back, _)| {
            sent.extend(
                (sent.last() != Some(&line) && !line.trim().is_empty() && !line.contains('\n')).then(|| line.clone()),
            );
            *back = 0;
        });
        session.submit(&line);
    };
    let recall = move |step: isize| {
        history.update_value(|(sent, back, draft)| {
            if *back == 0 {
                *draft = text.get_untracked();
            }
            *back = back.saturating_add_signed(step).min(sent.len());
            text.set(sent.get(sent.len() - *back).unwrap_or(draft).clone());
        });
    };
    // Returns whether there was anything to add.
    let complete_to = move |word: &str, whole: bool| {
        let typed = text.get_untracked();
        let completed =
            format!("{}{word}{}", &typed[..completion.read_untracked().start], if whole { " " } else { "" });
        (completed.len() > typed.len()).then(|| text.set(completed)).is_some()
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let handled = match event.key().as_str() {
            _ if event.is_composing() || event.key_code() == IME_KEY_CODE => false,
            "Enter" => {
                send(std::mem::take(&mut *text.write()));
                true
            }
            key @ ("ArrowUp" | "ArrowDown") => {
                recall(if key == "ArrowUp" { 1 } else { -1 });
                true
            }
            // With nothing to complete, Tab moves on as it does everywhere else.
            "Tab" if !event.shift_key() => {
                let found = completion.get_untracked();
                complete_to(found.common(), found.candidates.len() == 1)
            }
            _ => false,
        };
        if handled {
            event.prevent_default();
        }
    };
    let on_paste = move |event: ev::ClipboardEvent| {
        let pasted = event.clipboard_data().and_then(|data| data.get_data("text").ok()).unwrap_or_default();
        if pasted.trim().contains(['\n', '\r']) {
            event.prevent_default();
            send(std::mem::take(&mut *text.write()) + &pasted);
        }
    };
    let offer = move |line: String, runs: bool| {
        let shown = line.clone();
        let choose = move |_| {
            if runs {
                send(line.clone());
            } else {
                complete_to(&line, true);
                input.get_untracked().into_iter().for_each(|input| _ = input.focus());
            }
        };
        view! { <button class="chip mono" on:click=choose>{shown}</button> }
    };
    let offers = move || match completion.get().candidates {
        candidates if candidates.len() > 1 => {
            candidates.into_iter().take(6).map(|word| offer(word, false)).collect_view().into_any()
        }
        _ if backlog.get() > 0 => t!("console-backlog", count = backlog.get()).into_any(),
        _ if session.suggestions.read().is_empty() => t!("console-tip").into_any(),
        _ => (t!("console-try"), session.suggestions.get().into_iter().map(|line| offer(line, true)).collect_view())
            .into_any(),
    };
    view! {
        <div class="offers small muted">{offers}</div>
        <label class="prompt mono">
            <span aria-hidden="true">{move || prompt_of(connection.get())}</span>
            <span class="entry">
                <span class="ghost" aria-hidden="true"><span>{text}</span>{move || completion.get().ghost}</span>
                <input
                    node_ref=input
                    type="text"
                    aria-label=live("console-input")
                    placeholder=live("console-placeholder")
                    autocomplete="off"
                    autocapitalize="off"
                    spellcheck="false"
                    enterkeyhint="send"
                    bind:value=text
                    on:keydown=on_key
                    on:paste=on_paste
                />
            </span>
        </label>
    }
}
