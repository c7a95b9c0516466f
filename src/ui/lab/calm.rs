//! Lets the panels that are costly to draw follow the lab a moment late.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::Session;
use crate::reactive::{Memo, effect_with};

const LAG_MS: u32 = 60;
const LONG_LAG_MS: u32 = 250;

/// A memo of `read` that follows the lab a moment late, so that the console is drawn first.
/// During a workload or other long work it changes only a few times a second.
pub fn calm<T: PartialEq + Send + Sync + 'static>(
    session: Session,
    read: impl Fn(&durascope::Lab) -> T + Send + Sync + 'static,
) -> Memo<T> {
    let Pulse(pulse) = expect_context();
    Memo::new(move |_| (pulse.track(), session.peek(&read)).1)
}

/// In the context of every panel.
#[derive(Clone, Copy)]
pub struct Pulse(Trigger);

impl Pulse {
    pub fn following(session: Session) -> Pulse {
        let (pulse, is_due) = (Trigger::new(), StoredValue::new(false));
        effect_with(move |timer: Option<Option<Timeout>>| {
            session.selection.track();
            let is_long = session.with(|lab| {
                let player = session.player.read_value();
                let has_work =
                    lab.world.workload.is_some() || lab.bulk_progress().is_some() || player.script.backlog() > 3;
                player.seeking.is_some() || has_work && session.playing.get_untracked()
            });
            if std::mem::replace(&mut *is_due.write_value(), true) {
                return timer.flatten();
            }
            Some(Timeout::new(if is_long { LONG_LAG_MS } else { LAG_MS }, move || {
                (is_due.set_value(false), pulse.notify()).1
            }))
        });
        Pulse(pulse)
    }
}
