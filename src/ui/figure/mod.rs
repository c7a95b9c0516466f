//! Shows a figure in the page: measures its room, has it drawn, and passes on what the reader chooses in it.

mod input;
mod patch;
mod save;
mod turns;

use std::sync::Arc;

use leptos::{html, prelude::*};

use self::patch::Mounted;
pub use self::save::SaveButtons;
use super::{
    glossary,
    i18n::with_words,
    measure::{DEFAULT_REM, size_of_element},
};
use durascope::figure::{Act, Drawing, Figure, Paper};

/// Between a heading and the buttons at the end of it, in pixels.
const CORNER_GAP: f64 = 6.0;

/// Draws a figure as it is now. Tracks the figure and the language.
type Draw = Box<dyn Fn(Paper) -> Drawing + Send + Sync>;

/// In the context of a figure that has the stage to itself, and so is drawn larger. The figure puts itself in here,
/// where the stage finds it to save it.
#[derive(Clone, Copy)]
pub struct OnStage(pub RwSignal<Option<LiveFigure>>);

/// A figure that follows its data.
#[derive(Clone, Copy)]
pub struct LiveFigure {
    /// What its saved pictures are called.
    name: &'static str,
    draw: StoredValue<Draw>,
    /// `None` while it has no room, and so is not drawn.
    paper: RwSignal<Option<Paper>>,
    /// What is on screen.
    pub drawing: Memo<Option<Arc<Drawing>>>,
}

impl LiveFigure {
    /// A figure that is drawn again whenever `figure` changes. That is not even read while there is no room for it.
    pub fn new<F: Figure + Send + Sync + 'static>(name: &'static str, figure: Memo<F>) -> LiveFigure {
        let draw = move |paper| figure.with(|figure| with_words(|words| Drawing::of(figure, paper, words)));
        let draw = StoredValue::<Draw>::new(Box::new(draw));
        let paper = RwSignal::new(None);
        let drawing = Memo::new(move |_| Some(Arc::new(draw.read_value()(paper.get()?))));
        LiveFigure { name, draw, paper, drawing }
    }
}

/// A figure that fills the room that its parent gives it.
#[component]
pub fn FigureView(
    figure: LiveFigure,
    /// Does what the reader has asked for by choosing a mark.
    #[prop(optional, into)]
    on_act: Option<Callback<Act>>,
    /// Buttons, for the right end of its heading.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let stage = use_context::<OnStage>();
    if let Some(OnStage(on_stage)) = stage {
        on_stage.set(Some(figure));
        // The next figure may have taken its place already.
        let leave = move |shown: &mut Option<LiveFigure>| _ = shown.take_if(|shown| shown.paper == figure.paper);
        on_cleanup(move || _ = on_stage.try_update(leave));
    }
    let surface = NodeRef::<html::Div>::new();
    let corner = NodeRef::<html::Div>::new();
    follow_size(figure, surface, corner, stage.is_some());
    follow_drawing(figure, surface);

    let choose = move |index: usize| {
        let act = figure.drawing.get_untracked().and_then(|drawing| drawing.act(index).cloned());
        if let Some(on_act) = on_act
            && let Some(act) = act
        {
            on_act.run(act);
        }
    };
    view! {
        <div class="figure" data-figure=figure.name>
            <div
                class="figure-surface"
                node_ref=surface
                on:click=move |event| input::click(&event, choose)
                on:keydown=move |event| input::key(&event, choose)
                on:mouseover=|event| input::hover(&event)
                on:mouseleave=|_| glossary::hide_once_left()
            ></div>
            <div class="figure-corner" node_ref=corner>{children.map(|children| children())}</div>
        </div>
    }
}

fn follow_size(figure: LiveFigure, surface: NodeRef<html::Div>, corner: NodeRef<html::Div>, is_on_stage: bool) {
    // The browser reports in this order, so the first drawing already leaves room for the buttons.
    let corner_size = size_of_element(corner);
    let surface_size = size_of_element(surface);
    let has_room = Memo::new(move |_| surface_size.with(|size| size.width > 0.0 && size.height > 0.0));
    let has_had_turn = RwSignal::new(false);
    Effect::new(move || {
        if has_room.get() && !has_had_turn.get_untracked() {
            // The figure may be gone by then.
            turns::in_turn(move || _ = has_had_turn.try_set(true));
        }
    });
    Effect::new(move || {
        let size = surface_size.get();
        let buttons_width = corner_size.get().width;
        let corner = if buttons_width > 0.0 { buttons_width + CORNER_GAP } else { 0.0 };
        // A reader who has asked the browser for larger text gets it in figures too.
        let scale = (size.rem / DEFAULT_REM).max(1.0);
        let paper = Paper { width: size.width, height: size.height, scale, corner };
        let paper = if is_on_stage { paper.for_stage() } else { paper };
        figure.paper.set((has_room.get() && has_had_turn.get()).then_some(paper));
    });
}

fn follow_drawing(figure: LiveFigure, surface: NodeRef<html::Div>) {
    Effect::new(move |mounted: Option<Option<Mounted>>| {
        let mounted = mounted.flatten();
        let (Some(surface), Some(drawing)) = (surface.get(), figure.drawing.get()) else { return mounted };
        Some(match mounted {
            Some(mounted) => mounted.update(drawing),
            None => Mounted::new(&surface, drawing),
        })
    });
}
