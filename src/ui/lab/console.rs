//! The console's record: what was typed, the replies, and where each write has got to.

use std::sync::Arc;

use leptos::{html, prelude::*};

use super::{
    Panel, Session,
    chips::WriteChip,
    prompt::Prompt,
    session::{Note, Remark},
    words,
    workbench::Framed,
};
use crate::{
    i18n::{live, t},
    markup::verbatim,
    measure::size_of_element,
    reactive::{For, on_change},
    rich::Rich,
    units,
};
use durascope::{
    Reply,
    internal::{AofState, Connection, Exchange, HELP, State, help_key, text::Hint, words::readable},
};

/// No line of the record is lower than this.
const LINE_REM: f64 = 1.1;

#[derive(Clone, PartialEq)]
enum Row {
    Exchange(Arc<Exchange>),
    Note(Note),
}

/// How many of the last rows are sure to overfill `lines` lines, so that the record can be scrolled.
fn enough_for(lines: usize, rows: &[(u64, Row)]) -> usize {
    let mut filled = 0;
    let is_needed = |(_, row): &&(u64, Row)| {
        let before = filled;
        filled += 1 + if let Row::Exchange(exchange) = row { exchange.replies.len() } else { 0 };
        before <= lines
    };
    rows.iter().rev().take_while(is_needed).count()
}

pub fn prompt_of(connection: Connection) -> String {
    match connection {
        Connection::Master(1) => ">".to_owned(),
        Connection::Master(id) => format!("{id}>"),
        Connection::Replica => "replica>".to_owned(),
    }
}

#[component]
pub fn Console() -> impl IntoView {
    let session = expect_context::<Session>();
    // The record is laid out from the bottom, so 0 is its end.
    let record = NodeRef::<html::Div>::new();
    let size = size_of_element(record);
    let lines = Memo::new(move |_| size.with(|size| (size.height / size.rem / LINE_REM).ceil() as usize));
    let looks_back = RwSignal::new(false);
    let look_back = move || looks_back.maybe_update(|looks| !std::mem::replace(looks, true));
    let rows = session.console_memo(move |lab| {
        let exchanges = &lab.world.console.exchanges;
        let numbered = (exchanges.total - exchanges.iter().len() as u64..).zip(exchanges.iter());
        let backstage = session.backstage.get();
        let shown = numbered.filter(|(index, exchange)| *index >= backstage || !exchange.input.starts_with('.'));
        let mut rows: Vec<(u64, Row)> =
            shown.map(|(index, exchange)| (2 * index + 1, Row::Exchange(exchange.clone()))).collect();
        rows.extend(session.notes.read().iter().map(|note| (2 * note.after, Row::Note(note.clone()))));
        rows.sort_by_key(|(order, _)| *order);
        // Earlier ones are drawn when the user scrolls, as drawing them all would slow a seek.
        rows.split_off(if looks_back.get() { 0 } else { rows.len() - enough_for(lines.get(), &rows) })
    });
    // An exchange that changes is a new allocation, since this list still holds the old one.
    let identity = |(_, row): &(u64, Row)| match row {
        Row::Exchange(exchange) => (Arc::as_ptr(exchange) as usize, 0),
        Row::Note(note) => (0, note.id),
    };
    let draw = |(_, row): (u64, Row)| match row {
        Row::Exchange(exchange) => exchange_view(&exchange).into_any(),
        Row::Note(note) => note_view(note).into_any(),
    };
    let typed = session
        .console_memo(move |lab| (lab.world.console.exchanges.total, session.notes.read().last().map(|note| note.id)));
    on_change(
        move || _ = typed.get(),
        move || {
            if looks_back.get_untracked() {
                looks_back.set(false);
                record.get_untracked().into_iter().for_each(|record| record.set_scroll_top(0));
            }
        },
    );
    view! {
        <Framed panel=Panel::Console class="card always-dark console">
            <div
                class="record mono"
                node_ref=record
                role="log"
                tabindex="0"
                aria-label=live("console-record")
                on:wheel=move |_| look_back()
                on:focus=move |_| look_back()
                on:scroll=move |_| record.get_untracked().filter(|record| record.scroll_top() != 0).into_iter().for_each(|_| look_back())
            >
                <div><For each=move || rows.get() key=identity children=draw /></div>
            </div>
            <Prompt />
        </Framed>
    }
}

fn exchange_view(exchange: &Exchange) -> impl IntoView + use<> {
    let session = expect_context::<Session>();
    let reply = |reply: &Reply| {
        let text =
            exchange.as_text(reply).unwrap_or_else(|| reply.render(&|bytes| format!("\"{}\"", readable(bytes, 2000))));
        view! { <pre class="reply" class:failed=matches!(reply, Reply::Error(_))>{text}</pre> }
    };
    let rewritten = |number: u64| {
        let (reason, logged) = session.peek(|lab| lab.world.master.host.ledger.write(number)?.rewritten.clone())?;
        let is_off = session.peek(|lab| lab.world.master.aof.state == AofState::Off);
        let text = move || {
            t!(
                if is_off { "console-would-log" } else { "console-logged-as" },
                logged = verbatim(&logged.join("; ")),
                why = t!(format!("reason-{}", <&str>::from(reason)))
            )
        };
        Some(view! { <p class="aside"><Rich text /></p> })
    };
    let populated = exchange.input.to_ascii_uppercase().starts_with("DEBUG POPULATE")
        && exchange.replies.first() == Some(&Reply::ok());
    let status = match exchange.state {
        State::Waiting => Some("console-waiting"),
        State::Cut => Some("console-cut"),
        State::ShutDown => Some("console-shut-down"),
        State::Done if populated => Some("console-populated"),
        State::Done => None,
    };
    let writes = || exchange.writes.clone().take(8);
    view! {
        <div class="exchange" class:machine=exchange.input.starts_with('.')>
            <div class="typed">
                <span>{format!("{} {}", prompt_of(exchange.connection), exchange.input)}</span>
                {writes().map(|number| view! { <WriteChip number bare=true /> }).collect_view()}
            </div>
            {exchange.replies.iter().map(reply).collect_view()}
            {status.map(|key| view! { <p class="aside">{live(key)}</p> })}
            {writes().filter_map(rewritten).collect_view()}
        </div>
    }
}

fn note_view(Note { input, remark, .. }: Note) -> impl IntoView {
    let failed = matches!(remark, Remark::Error(_));
    let is_machine = input.starts_with('.');
    let text = move || match &remark {
        Remark::Error(error) => words::error(error),
        Remark::Hint(Hint::CurlyQuotes) => t!("hint-curly-quotes"),
        Remark::Hint(Hint::WideSpace) => t!("hint-wide-space"),
        Remark::Waited => String::new(),
        Remark::ClockJump(length) => t!("console-clock-jump", time = units::duration(*length as u64)),
        Remark::Help => {
            let line = |(form, _): &(&str, &str)| format!("`{}`\n  {}", verbatim(form), t!(help_key(form)));
            HELP.iter().map(line).collect::<Vec<String>>().join("\n")
        }
    };
    view! {
        <div class="exchange" class:machine=is_machine>
            {(!input.is_empty()).then(|| view! { <div class="typed">{format!("> {input}")}</div> })}
            <p class="aside note" class:failed=failed><Rich text /></p>
        </div>
    }
}
