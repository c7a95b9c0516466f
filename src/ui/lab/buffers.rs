//! The panels for writes on their way to a file: `aof_buf`, and whatever holds the writes made during a rewrite.

use leptos::prelude::*;

use super::{Panel, Session, chips::Chips, words, workbench::Framed};
use crate::{
    i18n::{live, t},
    rich::Rich,
    units,
};
use durascope::{
    Lab, Obstacle,
    internal::{SECOND, WriteStall, words::readable},
    view::{AofBufState, AofBufView, BufferView, HandOff, Held, PipeView, RewriteView},
};

/// The newest bytes of a buffer are shown in at most this many characters.
const MAX_TAIL_CHARS: usize = 120;

/// `aof_buf`: the commands that have run and are not yet in a file.
#[component]
pub fn AofBuf() -> impl IntoView {
    let session = expect_context::<Session>();
    let aof_buf = session.memo(Lab::aof_buf);
    let buffer = Signal::derive(move || aof_buf.get().buffer);
    let held = Signal::derive(move || buffer.get().held);
    let state = Memo::new(move |_| state_worth_a_remark(&aof_buf.read()));
    let is_alarming =
        move || matches!(state.get(), Some(AofBufState::Postponed | AofBufState::Failing | AofBufState::Stalled));
    let remark = move || match state.get() {
        Some(AofBufState::Stalled) => session.with_clock(Lab::write_stall).map(describe_stall).unwrap_or_default(),
        Some(state) => t!(format!("aof-buf-{}", <&str>::from(state))),
        None => String::new(),
    };
    view! {
        <Framed panel=Panel::AofBuf class="card buffer">
            <div class="card-head">
                <h3><Rich text="[[aof-buf|aof_buf]]" /></h3>
                <Size held />
            </div>
            <p class="empty" class:alarming=is_alarming><Rich text=remark /></p>
            <Contents buffer />
        </Framed>
    }
}

/// Who waits for what, and for how many seconds more.
fn describe_stall(stall: WriteStall) -> String {
    let behind = if stall.behind == Obstacle::Fsync { "fsync" } else { "writeback" };
    let seconds = (stall.time_left + SECOND - 1) / SECOND;
    t!("aof-buf-stalled", behind, seconds, commands = stall.waiting_commands)
}

/// `None` while commands pass through as usual, since they speak for themselves.
fn state_worth_a_remark(aof_buf: &AofBufView) -> Option<AofBufState> {
    let is_in_normal_use = aof_buf.state == AofBufState::Normal && aof_buf.buffer.held.bytes > 0;
    if is_in_normal_use { None } else { Some(aof_buf.state) }
}

/// Where the writes go that a rewrite child cannot see: a buffer, a buffer and a pipe, or a file in the manifest.
#[component]
pub fn RewriteBuf() -> impl IntoView {
    let rewrite = expect_context::<Session>().memo(Lab::rewrite);
    let buffer = Memo::new(move |_| {
        let RewriteView { is_rewriting, buffer, .. } = rewrite.get();
        if is_rewriting { buffer } else { BufferView::default() }
    });
    let held = Signal::derive(move || buffer.get().held);
    let uses_manifest = Memo::new(move |_| rewrite.read().hand_off == HandOff::Manifest);
    let has_pipe = Memo::new(move |_| rewrite.read().pipe.is_some());
    let remark_key = Memo::new(move |_| rewrite_remark_key(&rewrite.read()));

    let title = move || if uses_manifest.get() { t!("rewrite-manifest-title") } else { t!("rewrite-title") };
    let size = move || (!uses_manifest.get()).then(|| view! { <Size held /> });
    let manifest = move || {
        let text = rewrite.get().manifest.filter(|_| uses_manifest.get())?;
        Some(view! { <pre class="manifest">{shorten_manifest(&text)}</pre> })
    };
    let part_of_pipe =
        move |pick: fn(PipeView) -> Held| Signal::derive(move || rewrite.get().pipe.map(pick).unwrap_or_default());
    let pipe = move || {
        has_pipe.get().then(|| {
            view! {
                <PipeStage label_key="rewrite-pipe" held=part_of_pipe(|pipe| pipe.in_pipe) />
                <PipeStage label_key="rewrite-child" held=part_of_pipe(|pipe| pipe.in_child) />
            }
        })
    };
    let remark = move || remark_key.get().map(|key| t!(key)).unwrap_or_default();
    view! {
        <Framed panel=Panel::RewriteBuf class="card buffer">
            <div class="card-head">
                <h3><Rich text=title /></h3>
                {size}
            </div>
            {manifest}
            <Contents buffer />
            {pipe}
            <p class="empty"><Rich text=remark /></p>
        </Framed>
    }
}

/// The message that says what is going on. `None` if the commands in the buffer say it.
fn rewrite_remark_key(rewrite: &RewriteView) -> Option<String> {
    if let Some(pipe) = &rewrite.pipe {
        return Some(format!("rewrite-{}", <&str>::from(pipe.handshake)));
    }
    let key = match rewrite.hand_off {
        HandOff::Manifest if rewrite.is_rewriting && rewrite.manifest.is_some() => "rewrite-manifest-running",
        HandOff::Manifest => "rewrite-manifest-idle",
        HandOff::Buffer if !rewrite.is_rewriting => "rewrite-idle-textbook",
        HandOff::Buffer if rewrite.buffer.held.bytes == 0 => "rewrite-empty",
        HandOff::Buffer => return None,
        _ => "rewrite-idle",
    };
    Some(key.to_owned())
}

/// Leaves out what every line of a manifest begins with, so that the rest fits the panel.
fn shorten_manifest(text: &str) -> String {
    text.replace("file ", "").replace(words::AOF_PREFIX, "")
}

/// The writes that have left the rewrite buffer and are in the pipe, or in the child.
#[component]
fn PipeStage(label_key: &'static str, held: Signal<Held>) -> impl IntoView {
    view! {
        <div class="stage small">
            <span>{live(label_key)}</span>
            <Size held />
            <Chips held max_shown=1 max_named=0 />
        </div>
    }
}

/// How many bytes a buffer holds.
#[component]
fn Size(held: Signal<Held>) -> impl IntoView {
    view! { <span class="small muted">{move || units::bytes(held.read().bytes as u64)}</span> }
}

/// A buffer's newest writes, as chips and as the bytes that spell them.
#[component]
fn Contents(#[prop(into)] buffer: Signal<BufferView>) -> impl IntoView {
    let held = Signal::derive(move || buffer.get().held);
    view! {
        <Chips held max_shown=4 max_named=2 />
        <p class="resp mono muted">{move || tail_text(&buffer.read())}</p>
    }
}

/// The newest bytes, escaped, after an ellipsis if there are older ones.
fn tail_text(buffer: &BufferView) -> String {
    let ellipsis = if buffer.held.bytes > buffer.tail.len() { "…" } else { "" };
    format!("{ellipsis}{}", readable(&buffer.tail, MAX_TAIL_CHARS))
}
