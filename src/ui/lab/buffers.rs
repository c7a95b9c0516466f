//! `aof_buf`, and whatever holds the writes made during a rewrite.

use leptos::prelude::*;

use super::{Panel, Session, chips::Chips, words, workbench::Framed};
use crate::{
    i18n::{live, t},
    reactive::Memo,
    rich::Rich,
    units,
};
use durascope::view::{AofBufState, BufferView, HandOff, Held, RewriteView};

fn size(held: Signal<Held>) -> impl IntoView {
    view! { <span class="small muted">{move || units::bytes(held.read().bytes as u64)}</span> }
}

fn contents(buffer: Signal<BufferView>) -> impl IntoView {
    view! {
        <Chips held=Signal::derive(move || buffer.get().held) most=4 named=2 />
        <p class="resp mono muted">{move || buffer.get().resp}</p>
    }
}

#[component]
pub fn AofBuf() -> impl IntoView {
    let both = expect_context::<Session>().memo(|lab| lab.aof_buf_view());
    let buffer = Signal::derive(move || both.get().1);
    let remark = Memo::new(move |_| {
        both.with(|(state, buffer)| (*state != AofBufState::Normal || buffer.held.bytes == 0).then_some(*state))
    });
    let alarming = move || matches!(remark.get(), Some(AofBufState::Postponed | AofBufState::Failing));
    view! {
        <Framed panel=Panel::AofBuf class="card buffer">
            <div class="card-head"><h3><Rich text="[[aof-buf|aof_buf]]" /></h3>{size(Signal::derive(move || buffer.get().held))}</div>
            <p class="empty" class:alarming=alarming>
                <Rich text=move || remark.get().map(|state| t!(format!("aof-buf-{}", <&str>::from(state)))).unwrap_or_default() />
            </p>
            {contents(buffer)}
        </Framed>
    }
}

#[component]
pub fn RewriteBuf() -> impl IntoView {
    let state = expect_context::<Session>().memo(|lab| lab.rewrite_view());
    let buffer = Memo::new(move |_| match state.get() {
        RewriteView::Buffer(buffer) | RewriteView::Piped { buffer, .. } => buffer,
        _ => BufferView::default(),
    });
    let remark = Memo::new(move |_| match &*state.read() {
        RewriteView::Idle(HandOff::Manifest) | RewriteView::Manifest { rewriting: false, .. } => {
            "rewrite-manifest-idle".to_owned()
        }
        RewriteView::Manifest { .. } => "rewrite-manifest-running".to_owned(),
        RewriteView::Idle(HandOff::Buffer) => "rewrite-idle-textbook".to_owned(),
        RewriteView::Idle(HandOff::Pipe) => "rewrite-idle".to_owned(),
        RewriteView::Buffer(buffer) if buffer.held.bytes == 0 => "rewrite-empty".to_owned(),
        RewriteView::Buffer(_) => String::new(),
        RewriteView::Piped { handshake, .. } => format!("rewrite-{}", <&str>::from(handshake)),
    });
    let is_manifest = Memo::new(move |_| remark.read().contains("manifest"));
    let is_piped = Memo::new(move |_| matches!(*state.read(), RewriteView::Piped { .. }));
    let stage = move |key: &'static str, in_child: bool| {
        let held = Signal::derive(move || match state.get() {
            RewriteView::Piped { pipe, child, .. } => {
                if in_child {
                    child
                } else {
                    pipe
                }
            }
            _ => Held::default(),
        });
        view! { <div class="stage small"><span>{live(key)}</span>{size(held)}<Chips held most=1 named=0 /></div> }
    };
    let manifest = move || match state.get() {
        RewriteView::Manifest { text, .. } => {
            Some(view! { <pre class="manifest">{text.replace("file ", "").replace(words::AOF_PREFIX, "")}</pre> })
        }
        _ => None,
    };
    view! {
        <Framed panel=Panel::RewriteBuf class="card buffer">
            <div class="card-head">
                <h3><Rich text=move || if is_manifest.get() { t!("rewrite-manifest-title") } else { t!("rewrite-title") } /></h3>
                {move || (!is_manifest.get()).then(|| size(Signal::derive(move || buffer.get().held)))}
            </div>
            {manifest}
            {contents(buffer.into())}
            {move || is_piped.get().then(|| [stage("rewrite-pipe", false), stage("rewrite-child", true)])}
            <p class="empty"><Rich text=move || Some(remark.get()).filter(|key| !key.is_empty()).map(|key| t!(key)).unwrap_or_default() /></p>
        </Framed>
    }
}
