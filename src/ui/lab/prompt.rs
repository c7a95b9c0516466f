//! The console's input line: history, completion, argument hints and suggestions.

use leptos::{ev, html, prelude::*};

use super::{Session, console::prompt_of};
use crate::i18n::{live, t};
use durascope::{Lab, internal::Completion};

/// The key code that Safari gives the Enter that ends a composition, which it reports as over already.
const IME_KEY_CODE: u32 = 229;
/// How many completions are offered as chips.
const MAX_CANDIDATES: usize = 6;

/// The lines that were sent, for the arrow keys to go through.
#[derive(Default)]
struct SentLines {
    /// Oldest first.
    lines: Vec<String>,
    /// How far back the user has gone. 0 is the line that they were typing.
    steps_back: usize,
    /// The line that they left to go back.
    draft: String,
}

/// Which way an arrow key goes through the lines that were sent.
#[derive(Clone, Copy)]
enum Direction {
    Older,
    Newer,
}

impl SentLines {
    /// Keeps a line, unless it is blank, a repeat, or several lines, which the input could not show.
    fn record(&mut self, line: &str) {
        let is_repeat = self.lines.last().is_some_and(|last| last == line);
        if !is_repeat && !line.trim().is_empty() && !line.contains('\n') {
            self.lines.push(line.to_owned());
        }
        self.steps_back = 0;
    }

    /// Goes one line on, and returns what is to take the place of `typed`.
    fn recall(&mut self, direction: Direction, typed: String) -> String {
        if self.steps_back == 0 {
            self.draft = typed;
        }
        self.steps_back = match direction {
            Direction::Older => (self.steps_back + 1).min(self.lines.len()),
            Direction::Newer => self.steps_back.saturating_sub(1),
        };
        if self.steps_back == 0 { self.draft.clone() } else { self.lines[self.lines.len() - self.steps_back].clone() }
    }
}

/// The line that is being typed, and what keys and chips do to it.
#[derive(Clone, Copy)]
struct Editor {
    session: Session,
    text: RwSignal<String>,
    input: NodeRef<html::Input>,
    sent: StoredValue<SentLines>,
    /// It follows the text alone, so that a lab that is playing does not look for completions at every turn.
    completion: Memo<Completion>,
}

impl Editor {
    fn new(session: Session) -> Editor {
        let text = RwSignal::new(String::new());
        Editor {
            session,
            text,
            input: NodeRef::new(),
            sent: StoredValue::default(),
            completion: Memo::new(move |_| session.peek(|lab| lab.complete(&text.read()))),
        }
    }

    /// Sends what is in the input with `pasted` after it, and empties the input.
    fn send_typed(self, pasted: &str) {
        let lines = self.text.get_untracked() + pasted;
        self.send(&lines);
        self.text.set(String::new());
    }

    fn send(self, line: &str) {
        self.sent.update_value(|sent| sent.record(line));
        self.session.submit(line);
    }

    fn recall(self, direction: Direction) {
        let line = self.sent.write_value().recall(direction, self.text.get_untracked());
        self.text.set(line);
    }

    /// Puts `word` in place of the one that is being typed, if that adds anything. Returns whether it did.
    fn complete_to(self, word: &str) -> bool {
        let typed = self.text.get_untracked();
        let start = self.completion.read_untracked().start;
        let completed = format!("{}{word}", &typed[..start]);
        let is_longer = completed.len() > typed.len();
        if is_longer {
            self.text.set(completed);
        }
        is_longer
    }

    /// Adds what all the candidates share, and a space if there is only one. Returns whether there was anything to add.
    fn complete(self) -> bool {
        let completion = self.completion.get_untracked();
        let ending = if completion.candidates.len() == 1 { " " } else { "" };
        self.complete_to(&format!("{}{ending}", completion.common()))
    }

    /// Completes to a candidate that was clicked, and lets the user type on.
    fn choose(self, candidate: &str) {
        self.complete_to(&format!("{candidate} "));
        if let Some(input) = self.input.get_untracked() {
            _ = input.focus();
        }
    }

    fn on_key(self, event: &ev::KeyboardEvent) {
        // While a character is being composed, the keys belong to the input method.
        if event.is_composing() || event.key_code() == IME_KEY_CODE {
            return;
        }
        match event.key().as_str() {
            "Enter" => self.send_typed(""),
            "ArrowUp" => self.recall(Direction::Older),
            "ArrowDown" => self.recall(Direction::Newer),
            "Tab" if !event.shift_key() => {
                let has_completed = self.complete();
                // With nothing to complete, Tab moves on as it does everywhere else.
                if !has_completed {
                    return;
                }
            }
            _ => return,
        }
        event.prevent_default();
    }

    /// Several lines are sent at once, since the input would join them into one.
    fn on_paste(self, event: &ev::ClipboardEvent) {
        let pasted = event.clipboard_data().and_then(|data| data.get_data("text").ok()).unwrap_or_default();
        if pasted.trim().contains(['\n', '\r']) {
            event.prevent_default();
            self.send_typed(&pasted);
        }
    }
}

/// The input line, under a row of things to type.
#[component]
pub fn Prompt() -> impl IntoView {
    let session = expect_context::<Session>();
    let editor = Editor::new(session);
    let Editor { text, input, completion, .. } = editor;
    let connection = session.memo(Lab::connection);
    view! {
        <Offers editor />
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
                    on:focus=move |_| session.is_typing.set(true)
                    // The input also loses the focus when it is taken down with its lab.
                    on:blur=move |_| _ = session.is_typing.try_set(false)
                    on:keydown=move |event| editor.on_key(&event)
                    on:paste=move |event| editor.on_paste(&event)
                />
            </span>
        </label>
    }
}

/// The first of these that there is: several completions, how many lines are waiting, lines to try, or a tip.
#[component]
fn Offers(editor: Editor) -> impl IntoView {
    let session = editor.session;
    let backlog = Memo::new(move |_| session.backlog());
    let candidate_chip = move |word: String| chip(editor, word, Editor::choose);
    let suggestion_chip = move |line: String| chip(editor, line, Editor::send);
    let offers = move || {
        let candidates = editor.completion.get().candidates;
        if candidates.len() > 1 {
            candidates.into_iter().take(MAX_CANDIDATES).map(candidate_chip).collect_view().into_any()
        } else if backlog.get() > 0 {
            t!("console-backlog", count = backlog.get()).into_any()
        } else if session.suggestions.read().is_empty() {
            t!("console-tip").into_any()
        } else {
            let chips = session.suggestions.get().into_iter().map(suggestion_chip).collect_view();
            (view! { <span class="visually-hidden">{t!("console-try")}</span> }, chips).into_any()
        }
    };
    view! { <div class="offers small muted">{offers}</div> }
}

/// A button that shows `text`, and gives it to `action` when it is pressed.
fn chip(editor: Editor, text: String, action: fn(Editor, &str)) -> impl IntoView {
    let label = text.clone();
    view! { <button class="chip mono" on:click=move |_| action(editor, &text)>{label}</button> }
}
