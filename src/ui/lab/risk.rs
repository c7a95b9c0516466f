//! "If it crashed now".
//!
//! The ledger's count of writes is shown while it is the whole story. When the engine has a doubt, a copy of the
//! machine is crashed and restarted, and the line speaks of keys instead.

use leptos::prelude::*;

use super::{
    Session,
    calm::calm,
    restart::{caveat_label, outcome_of, restart_view},
};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    reactive::Memo,
    rich::Rich,
};
use durascope::{Caveat, Crash, Lab, Rehearsal, Restart, view::Status};

/// A lab with more data and files than this is tried only when the user asks, not after every change.
const MAX_BYTES_TRIED_UNASKED: u64 = 4 << 20;

fn is_quick_to_try(lab: &Lab) -> bool {
    let server = &lab.world.master;
    server.store.heap.allocator.used_bytes() + server.host.disk.used_bytes() <= MAX_BYTES_TRIED_UNASKED
}

/// All that is known about one way to crash.
#[derive(Clone, Copy)]
struct Outlook {
    writes: Memo<u64>,
    caveats: Memo<Vec<Caveat>>,
    /// `None` if there is no doubt to settle, or it has not been settled.
    restart: Memo<Option<Restart>>,
}

impl Outlook {
    fn new(session: Session, crash: Crash) -> Outlook {
        let loss = session.memo(move |lab| lab.if_it_crashed(crash));
        let caveats = Memo::new(move |_| loss.read().caveats().to_vec());
        let rehearsal = calm(session, move |lab| {
            let is_wanted = lab.world.master.status == Status::Ready && !caveats.read_untracked().is_empty();
            (is_wanted && is_quick_to_try(lab)).then(|| lab.rehearse(crash))
        });
        // A trial follows the lab a moment late. One that was made under other doubts must not answer these.
        let restart = outcome_of(move || rehearsal.get().filter(|trial| *trial.caveats() == **caveats.read()));
        Outlook { writes: Memo::new(move |_| loss.read().acknowledged()), caveats, restart }
    }

    /// Whether the count of writes may mislead, or is known to.
    fn is_alarming(self) -> bool {
        let is_cleared = self.restart.read().as_ref().is_some_and(|restart| !restart.is_surprising());
        !self.caveats.read().is_empty() && !is_cleared
    }

    /// What this crash does, as the end of a sentence.
    fn cost(self) -> String {
        match &*self.restart.read() {
            _ if !self.is_alarming() => t!("risk-writes", count = self.writes.get()),
            Some(Restart::Refused { .. }) => t!("risk-refuses"),
            Some(Restart::Loaded { keys, .. }) if keys.lost.count > 0 => t!("risk-loses", count = keys.lost.count),
            Some(Restart::Loaded { keys, .. }) => t!("risk-changes", count = keys.count()),
            None => t!("risk-unknown"),
        }
    }
}

#[component]
pub fn Risk() -> impl IntoView {
    let session = expect_context::<Session>();
    let status = session.memo(|lab| lab.world.master.status);
    let kill = Outlook::new(session, Crash::Kill);
    let power_cut = Outlook::new(session, Crash::PowerCut);
    let caveat = Memo::new(move |_| {
        let alarming = [kill, power_cut].into_iter().find(|outlook| outlook.is_alarming())?;
        alarming.caveats.read().first().cloned().filter(|_| status.get() == Status::Ready)
    });
    let text = move || match status.get() {
        Status::Loading => t!("control-loading"),
        Status::Down | Status::NeverStarted => t!("control-down"),
        Status::Ready if caveat.read().is_none() => {
            t!("control-risk", kill = kill.writes.get(), power = power_cut.writes.get())
        }
        Status::Ready if kill.cost() == power_cut.cost() => t!("risk-either", cost = kill.cost()),
        Status::Ready => t!("risk-each", kill = kill.cost(), power = power_cut.cost()),
    };
    let is_at_risk = move || caveat.read().is_some() || kill.writes.get() > 0 || power_cut.writes.get() > 0;
    let open = RwSignal::new(false);
    let reason = move || {
        let text = caveat_label(caveat.read().as_ref()?);
        Some(view! { " · "<button class="link" on:click=move |_| open.set(true)><Rich text /></button> })
    };
    view! {
        <span class="risk push" data-kill=move || kill.writes.get() data-power-cut=move || power_cut.writes.get() class:at-risk=is_at_risk>
            <Rich text />
            {reason}
        </span>
        <Dialog open title=live("risk-title") wide=true><Trials /></Dialog>
    }
}

/// Both crashes, tried on the lab as it was when the dialog opened, whatever its size.
#[component]
fn Trials() -> impl IntoView {
    let session = expect_context::<Session>();
    let kill = session.peek(|lab| lab.rehearse(Crash::Kill));
    let power_cut = session.peek(|lab| lab.rehearse(Crash::PowerCut));
    let section = |title: &'static str, trial: Rehearsal, may_begin: Signal<bool>| {
        let caveats = trial.caveats().to_vec();
        let outcome = outcome_of(move || may_begin.get().then(|| trial.clone()));
        let view = view! {
            <h3 class="eyebrow">{live(title)}</h3>
            {move || restart_view(outcome.read().as_ref(), &caveats)}
        };
        (view, outcome)
    };
    let (first, first_outcome) = section("risk-after-kill", kill, Signal::stored(true));
    // One after the other, because each holds a whole data set.
    let (second, _) =
        section("risk-after-power-cut", power_cut, Signal::derive(move || first_outcome.read().is_some()));
    view! {
        <p class="muted small">{live("risk-lead")}</p>
        {first}
        {second}
    }
}
