//! The console's record: what was typed, the replies, and the trail of what became of each line.
//!
//! Its rows are the lab's exchanges, with comments and the page's own notes between them. Only the last are drawn until
//! the user scrolls, as drawing them all would slow a seek.

use leptos::{html, prelude::*};

use super::{
    Panel, Session,
    chips::WriteChip,
    console_rows::{Row, all_rows, last_rows},
    prompt::Prompt,
    session::{Note, Remark},
    status::StatusLines,
    text_file::take_dropped_files,
    trail::{ShownTrails, TrailSteps},
    words,
    workbench::Framed,
};
use crate::{
    i18n::{live, t},
    markup::verbatim,
    measure::size_of_element,
    on_change::on_change,
    rich::Rich,
    units,
};
use durascope::{
    Reply,
    internal::{Connection, Exchange, HELP, State, help_key, text::Hint, words::readable},
};

/// No line of the record is lower than this.
const MIN_LINE_REM: f64 = 1.1;
/// A longer string in a reply is cut short.
const MAX_REPLY_CHARS: usize = 2000;
/// How many of an exchange's writes are shown. An EXEC can make any number.
const MAX_WRITES: usize = 8;
/// How many of the settings that a note is about are shown before the user asks for all.
const MAX_UNFOLDED_NAMES: usize = 3;

/// Whether a line is for the machine, as `.kill` is, rather than a command for Redis.
pub fn is_dot_line(line: &str) -> bool {
    line.starts_with('.')
}

/// What stands before a line that is typed on this connection.
pub fn prompt_of(connection: Connection) -> String {
    match connection {
        Connection::Master(1) => ">".to_owned(),
        Connection::Master(id) => format!("{id}>"),
        Connection::Replica => "replica>".to_owned(),
    }
}

/// The record, above the line to type in.
#[component]
pub fn Console() -> impl IntoView {
    let session = expect_context::<Session>();
    take_dropped_files(session);
    // The record is laid out from the bottom, so a scroll position of 0 is its end.
    let record = NodeRef::<html::Div>::new();
    let size = size_of_element(record);
    let lines = Memo::new(move |_| size.with(|size| (size.height / size.rem / MIN_LINE_REM).ceil() as usize));
    let is_looking_back = RwSignal::new(false);
    // Trails follow a turn after the reply, as the other panels do.
    let trails = session.memo(move |_| session.shown_trails());
    provide_context(ShownTrails(trails));
    let comments_told = session.comments_told_memo();
    let rows = session.console_memo(move |lab| {
        let backstage = session.backstage.get();
        let mut rows = all_rows(lab, backstage, comments_told.get(), &session.notes.read(), &trails.read());
        if session.hides_backstage_commands.get() {
            rows.retain(|row| !matches!(row, Row::Exchange { index, .. } if *index < backstage));
        }
        if session.hides_conditions.get() {
            // A trail would explain what the learner has to work out.
            rows.retain(|row| !matches!(row, Row::Trail { .. }));
        }
        if is_looking_back.get() { rows } else { last_rows(rows, lines.get()) }
    });

    // A new row takes the user back to the end.
    let newest = session.console_memo(move |lab| {
        let last_note = session.notes.read().last().map(|note| note.id);
        (lab.exchange_count(), last_note, comments_told.get())
    });
    let return_to_end = move || {
        if is_looking_back.get_untracked() {
            is_looking_back.set(false);
            if let Some(record) = record.get_untracked() {
                record.set_scroll_top(0);
            }
        }
    };
    // Only a memo that is read is computed, and only one that has been computed can change.
    on_change(move || _ = newest.get(), return_to_end);

    let look_back = move || {
        if is_looking_back.try_get_untracked() == Some(false) {
            is_looking_back.set(true);
        }
    };
    let on_scroll = move |_| {
        if record.get_untracked().is_some_and(|record| record.scroll_top() != 0) {
            look_back();
        }
    };
    view! {
        <Framed panel=Panel::Console class="card always-dark console">
            <div
                class="record mono"
                class:looking-back=is_looking_back
                node_ref=record
                role="log"
                tabindex="0"
                aria-label=live("console-record")
                on:wheel=move |_| look_back()
                on:focus=move |_| look_back()
                on:scroll=on_scroll
            >
                <div><For each=move || rows.get() key=Row::key children=move |row| row_view(row, comments_told) /></div>
            </div>
            <StatusLines />
            <Prompt />
        </Framed>
    }
}

fn row_view(row: Row, comments_told: Memo<usize>) -> AnyView {
    match row {
        Row::Exchange { exchange, .. } => exchange_view(&exchange).into_any(),
        Row::Trail { owner, .. } => view! { <TrailSteps owner /> }.into_any(),
        Row::Note(note) => note_view(note).into_any(),
        Row::Comment { index, comment } => {
            let is_current = move || comments_told.get() == index + 1;
            view! { <p class="comment" class:current=is_current>{comment.text}</p> }.into_any()
        }
    }
}

/// A typed line with a chip for each of its writes, then its replies, then what else there is to say of it.
fn exchange_view(exchange: &Exchange) -> impl IntoView + use<> {
    let session = expect_context::<Session>();
    let writes = || exchange.writes.clone().take(MAX_WRITES);
    view! {
        <div class="exchange" class:machine=is_dot_line(&exchange.input)>
            <div class="typed">
                <span>{format!("{} {}", prompt_of(exchange.connection), exchange.input)}</span>
                {writes().map(|number| view! { <WriteChip number /> }).collect_view()}
            </div>
            {exchange.replies.iter().map(|reply| reply_view(exchange, reply)).collect_view()}
            {status_key(exchange).map(|key| view! { <p class="aside">{live(key)}</p> })}
            {writes().filter_map(|number| logged_as_view(session, number)).collect_view()}
        </div>
    }
}

/// A reply as redis-cli prints it, but with readable text left unescaped.
fn reply_view(exchange: &Exchange, reply: &Reply) -> impl IntoView + use<> {
    let quote = |bytes: &[u8]| format!("\"{}\"", readable(bytes, MAX_REPLY_CHARS));
    let text = exchange.as_text(reply).unwrap_or_else(|| reply.render(&quote));
    let is_error = matches!(reply, Reply::Error(_));
    view! { <pre class="reply" class:failed=is_error>{text}</pre> }
}

/// The message that explains a reply that is missing, or one that says too little.
fn status_key(exchange: &Exchange) -> Option<&'static str> {
    match exchange.state {
        State::Waiting => Some("console-waiting"),
        State::Cut => Some("console-cut"),
        State::ShutDown => Some("console-shut-down"),
        State::Done if has_populated(exchange) => Some("console-populated"),
        State::Done => None,
    }
}

/// Whether it is a DEBUG POPULATE that worked.
fn has_populated(exchange: &Exchange) -> bool {
    let is_populate = exchange.input.to_ascii_uppercase().starts_with("DEBUG POPULATE");
    is_populate && matches!(exchange.replies.first(), Some(Reply::Status(status)) if status == "OK")
}

/// What the AOF gets for a write, and why. `None` if it gets what was typed.
fn logged_as_view(session: Session, write: u64) -> Option<impl IntoView> {
    let rewritten = session.peek(|lab| lab.write(write)?.rewritten.clone())?;
    let is_aof_on = session.peek(|lab| lab.process().is_aof_on);
    let key = if is_aof_on { "console-logged-as" } else { "console-would-log" };
    let text = move || {
        let logged = verbatim(&rewritten.commands.join("; "));
        let why = t!(format!("reason-{}", <&str>::from(rewritten.reason)));
        t!(key, logged, why)
    };
    Some(view! { <p class="aside"><Rich text /></p> })
}

/// What the page says, under the line that it answers if there is one.
fn note_view(note: Note) -> impl IntoView {
    let Note { input, remark, .. } = note;
    let is_error = matches!(remark, Remark::Error(_));
    let is_for_machine = is_dot_line(&input);
    let typed = (!input.is_empty()).then(|| view! { <div class="typed">{format!("> {input}")}</div> });
    let names = if let Remark::Lab(note) = &remark { names_view(note.remark().names()) } else { None };
    let text = move || remark_text(&remark);
    view! {
        <div class="exchange" class:machine=is_for_machine>
            {typed}
            <p class="aside note" class:failed=is_error><Rich text /></p>
            {names}
        </div>
    }
}

/// The settings that a note is about. Many are folded away, so that a whole redis.conf takes a few lines.
fn names_view(names: &[String]) -> Option<AnyView> {
    let count = names.len();
    let (first, folded) = names.split_at(count.min(MAX_UNFOLDED_NAMES));
    let first = first.join(", ");
    if count == 0 {
        None
    } else if folded.is_empty() {
        Some(view! { <p class="names muted">{first}</p> }.into_any())
    } else {
        let more = folded.len();
        let summary = move || t!("note-more-names", first, more);
        Some(
            view! { <details class="names muted"><summary>{summary}</summary>{folded.join(", ")}</details> }.into_any(),
        )
    }
}

/// A remark in the page's language. Tracked.
fn remark_text(remark: &Remark) -> String {
    match remark {
        Remark::Error(error) => words::error(error),
        Remark::Hint(Hint::CurlyQuotes) => t!("hint-curly-quotes"),
        Remark::Hint(Hint::WideSpace) => t!("hint-wide-space"),
        Remark::Lab(note) => words::note(note),
        Remark::Waited => String::new(),
        Remark::ClockJump(length) => t!("console-clock-jump", time = units::duration(*length as u64)),
        Remark::Help => help_text(),
    }
}

/// The form of each dot line, above what it does. Tracked.
fn help_text() -> String {
    let mut entries = Vec::new();
    for (form, _) in HELP {
        entries.push(format!("`{}`\n  {}", verbatim(form), t!(help_key(form))));
    }
    entries.join("\n")
}
