//! "If it crashed now": what a kill and a power cut would each cost.
//!
//! The ledger's count of writes is shown while it is the whole story. When the engine has a doubt, a copy of the
//! machine is crashed and restarted, and the line speaks of keys instead.

use leptos::prelude::*;

use super::{
    Session,
    restart::{caveat_label, outcome_of, restart_view},
    throttled::throttled,
};
use crate::{
    dialog::Dialog,
    i18n::{live, t},
    rich::Rich,
};
use durascope::{Caveat, Crash, Lab, Restart, view::Status};

/// A lab with more data and files than this is tried only when the user asks, not after every change.
const MAX_BYTES_TRIED_UNASKED: u64 = 4 << 20;

fn is_quick_to_try(lab: &Lab) -> bool {
    lab.process().data_bytes + lab.disk_used_bytes() <= MAX_BYTES_TRIED_UNASKED
}

/// All that is known about one way to crash.
#[derive(Clone, Copy)]
pub struct Outlook {
    /// How many writes it would lose that clients have been told succeeded.
    pub writes: Memo<u64>,
    /// The reasons to doubt that those writes are all that it would lose.
    caveats: Memo<Vec<Caveat>>,
    /// What a trial restart found. `None` if there is no doubt to settle, or it has not been settled.
    restart: Memo<Option<Restart>>,
}

impl Outlook {
    /// The outlook for `crash`, which follows the lab.
    pub fn new(session: Session, crash: Crash) -> Outlook {
        let loss = session.memo(move |lab| lab.if_it_crashed(crash));
        let writes = Memo::new(move |_| loss.read().acknowledged());
        let caveats = Memo::new(move |_| loss.read().caveats().to_vec());
        let rehearsal = throttled(session, move |lab| {
            let is_in_doubt = lab.process().status == Status::Ready && !caveats.read_untracked().is_empty();
            (is_in_doubt && is_quick_to_try(lab)).then(|| lab.rehearse(crash))
        });
        // A trial follows the lab a moment late. One that was made under other doubts must not answer these.
        let restart = outcome_of(move || rehearsal.get().filter(|trial| trial.caveats() == caveats.read().as_slice()));
        Outlook { writes, caveats, restart }
    }

    /// Whether the count of writes may mislead, or is known to.
    fn is_alarming(self) -> bool {
        let is_cleared = self.restart.read().as_ref().is_some_and(|restart| !restart.is_surprising());
        !self.caveats.read().is_empty() && !is_cleared
    }

    /// What this crash does, as the end of a sentence.
    fn cost(self) -> String {
        if !self.is_alarming() {
            return t!("risk-writes", count = self.writes.get());
        }
        match &*self.restart.read() {
            Some(Restart::Refused { .. }) => t!("risk-refuses"),
            Some(Restart::Loaded { keys, .. }) if keys.lost.count > 0 => t!("risk-loses", count = keys.lost.count),
            Some(Restart::Loaded { keys, .. }) => t!("risk-changes", count = keys.count()),
            _ => t!("risk-unknown"),
        }
    }
}

/// The line that says what a crash would cost. If there is a caveat, it links to a trial of both crashes.
#[component]
pub fn Risk(kill: Outlook, power_cut: Outlook) -> impl IntoView {
    let session = expect_context::<Session>();
    let status = session.memo(|lab| lab.process().status);
    // The line has room for one, and the engine puts the likeliest first.
    let caveat = Memo::new(move |_| {
        let alarming = [kill, power_cut].into_iter().find(|outlook| outlook.is_alarming())?;
        let likeliest = alarming.caveats.read().first()?.clone();
        (status.get() == Status::Ready).then_some(likeliest)
    });
    let open = RwSignal::new(false);

    let text = move || match status.get() {
        Status::Ready if caveat.read().is_none() => {
            t!("control-risk", kill = kill.writes.get(), power = power_cut.writes.get())
        }
        Status::Ready if kill.cost() == power_cut.cost() => t!("risk-either", cost = kill.cost()),
        Status::Ready => t!("risk-each", kill = kill.cost(), power = power_cut.cost()),
        Status::Loading => t!("control-loading"),
        _ => t!("control-down"),
    };
    let is_at_risk = move || caveat.read().is_some() || kill.writes.get() > 0 || power_cut.writes.get() > 0;
    let show_trials = move |_| open.set(true);
    let reason = move || {
        let text = caveat_label(caveat.read().as_ref()?);
        Some(view! { " · "<button class="link" on:click=show_trials><Rich text /></button> })
    };
    view! {
        <span
            class="risk"
            class:in-doubt=move || caveat.read().is_some()
            data-kill=move || kill.writes.get()
            data-power-cut=move || power_cut.writes.get()
            class:at-risk=is_at_risk
        >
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

    let kill_caveats = kill.caveats().to_vec();
    let power_cut_caveats = power_cut.caveats().to_vec();
    // One after the other, because each holds a whole data set.
    let after_kill = outcome_of(move || Some(kill.clone()));
    let after_power_cut = outcome_of(move || after_kill.read().is_some().then(|| power_cut.clone()));
    view! {
        <p class="muted small">{live("risk-lead")}</p>
        <Trial title_key="risk-after-kill" outcome=after_kill caveats=kill_caveats />
        <Trial title_key="risk-after-power-cut" outcome=after_power_cut caveats=power_cut_caveats />
    }
}

/// What a restart finds after one of the crashes.
#[component]
fn Trial(title_key: &'static str, outcome: Memo<Option<Restart>>, caveats: Vec<Caveat>) -> impl IntoView {
    view! {
        <h3 class="eyebrow">{live(title_key)}</h3>
        {move || restart_view(outcome.read().as_ref(), &caveats)}
    }
}
