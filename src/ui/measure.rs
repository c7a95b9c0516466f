//! The size of an element, as a signal. The browser's `ResizeObserver` keeps it up to date.

use leptos::{ev, html, prelude::*};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{Element, ResizeObserver, ResizeObserverEntry};

/// The size of a rem in pixels where the browser does not tell it: the usual one.
pub const DEFAULT_REM: f64 = 16.0;

/// The room inside an element, in pixels. All zero until the element is laid out.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Size {
    /// Its width, without padding or a scrollbar.
    pub width: f64,
    /// Its height, without padding or a scrollbar.
    pub height: f64,
    /// The page's font size, which the user can change, and in which the styles measure.
    pub rem: f64,
}

/// The size of `element`, for as long as the calling component lives.
pub fn size_of_element(element: NodeRef<html::Div>) -> ReadSignal<Size> {
    let size = RwSignal::<Size>::default();
    // The size is taken from the browser's report. Asking an element for it would have the whole page laid out there
    // and then, once for each figure of a new scene.
    let measure = move |entries: Vec<ResizeObserverEntry>| {
        let Some(room) = entries.last().map(ResizeObserverEntry::content_rect) else { return };
        let rem = root_font_size().unwrap_or(DEFAULT_REM);
        let measured = Size { width: room.width().round(), height: room.height().round(), rem };
        // The browser may report once more while the component is being taken down.
        if size.try_get_untracked().is_some_and(|known| known != measured) {
            size.set(measured);
        }
    };
    // Stored, so that it is dropped with the component.
    let observer = StoredValue::new_local(None);
    Effect::new(move || {
        let Some(element) = element.get() else { return };
        if let Some(started) = Observer::start(&element, Closure::new(measure)) {
            observer.set_value(Some(started));
        }
    });
    size.read_only()
}

/// The size of the window, or of the frame that the page is embedded in.
pub fn size_of_window() -> ReadSignal<Size> {
    let measure = || {
        let pixels = |length: Result<JsValue, JsValue>| length.ok().and_then(|length| length.as_f64()).unwrap_or(0.0);
        let rem = root_font_size().unwrap_or(DEFAULT_REM);
        Size { width: pixels(window().inner_width()), height: pixels(window().inner_height()), rem }
    };
    let size = RwSignal::new(measure());
    let listener = window_event_listener(ev::resize, move |_| size.set(measure()));
    on_cleanup(move || listener.remove());
    size.read_only()
}

/// The size of a rem, in pixels.
fn root_font_size() -> Option<f64> {
    let root = document().document_element()?;
    let style = window().get_computed_style(&root).ok()??;
    let font_size = style.get_property_value("font-size").ok()?;
    font_size.strip_suffix("px")?.parse().ok()
}

type Callback = Closure<dyn Fn(Vec<ResizeObserverEntry>)>;

/// Calls back when an element is first laid out and whenever it changes its size, until it is dropped.
struct Observer {
    observer: ResizeObserver,
    /// It must outlive the observer, which has only a reference to it.
    _callback: Callback,
}

impl Observer {
    fn start(element: &Element, callback: Callback) -> Option<Observer> {
        let observer = ResizeObserver::new(callback.as_ref().unchecked_ref()).ok()?;
        observer.observe(element);
        Some(Observer { observer, _callback: callback })
    }
}

impl Drop for Observer {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}
