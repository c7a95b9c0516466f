//! The size of an element, as a signal.

use leptos::{html, prelude::*};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::ResizeObserver;

use super::reactive::effect;

/// In pixels. All zero until the element is laid out.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
    pub rem: f64,
}

pub fn size_of_element(element: NodeRef<html::Div>) -> ReadSignal<Size> {
    let size = RwSignal::<Size>::default();
    let measure = move || {
        let Some(element) = element.try_get_untracked().flatten() else { return };
        let style = document().document_element().and_then(|root| window().get_computed_style(&root).ok()?);
        let rem = style.and_then(|style| style.get_property_value("font-size").ok()?.strip_suffix("px")?.parse().ok());
        let (width, height) = (element.client_width().into(), element.client_height().into());
        let new = Size { width, height, rem: rem.unwrap_or(16.0) };
        size.maybe_update(|size| std::mem::replace(size, new) != new);
    };
    let observer = StoredValue::new_local(None);
    effect(move || {
        let Some(element) = element.get() else { return };
        let callback = Closure::<dyn Fn()>::new(measure);
        if let Ok(new) = ResizeObserver::new(callback.as_ref().unchecked_ref()) {
            new.observe(&element);
            observer.set_value(Some(Observer(new, callback)));
        }
        measure();
    });
    size.read_only()
}

struct Observer(ResizeObserver, #[expect(dead_code, reason = "it must outlive the observer")] Closure<dyn Fn()>);

impl Drop for Observer {
    fn drop(&mut self) {
        self.0.disconnect();
    }
}
