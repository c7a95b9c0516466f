//! The server's memory or, while there is no server, what became of it.

use leptos::prelude::*;

use crate::{
    figure::{FigureView, LiveFigure},
    lab::{
        Session,
        memory::{HeatMapControl, HoldButton, LookInside, PageSearch},
        recovery::Down,
        throttled::throttled,
    },
};
use durascope::{
    Lab,
    figure::memory::{Focus, Memory},
};

/// The pages of memory, and what the selected or the latest write did to them.
#[component]
pub fn MemoryFigure(children: Children) -> impl IntoView {
    let session = expect_context::<Session>();
    let is_running = session.memo(Lab::is_running);
    let search = PageSearch::new(session);
    // While the disk takes a large data set, the child gets on with only the clock moving.
    let percent_sent =
        Memo::new(move |_| session.with_clock(|lab| Some((100.0 * lab.child_ballast()?.share_done()) as u64)));
    // A heat map looks at every page, which is too slow to do at every move.
    let memory = throttled(session, move |lab| {
        percent_sent.with(|_| ());
        let selection = session.selection.get_untracked();
        let keys_on_page = search.keys_for_figure.get();
        Memory::with_focus(
            lab,
            &Focus { write: selection.write, key: selection.key, page: selection.page, keys_on_page },
        )
    });
    let figure = LiveFigure::new("memory", memory);
    view! {
        <div class="memory" class:is-down=move || !is_running.get()>
            <FigureView figure on_act=move |act| session.do_act(act)>
                <HoldButton />
                {children()}
            </FigureView>
            <Show when=move || is_running.get() fallback=Down>
                <HeatMapControl figure />
                <LookInside figure search />
            </Show>
        </div>
    }
}
