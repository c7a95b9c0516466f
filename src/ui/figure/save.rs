//! Saves a figure as a picture for a slide, in the colours of the page's theme.

use js_sys::{Promise, encode_uri_component};
use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, CanvasRenderingContext2d, HtmlCanvasElement, HtmlImageElement};

use super::LiveFigure;
use crate::{
    download::{download, download_blob, report_failure},
    i18n::{live, t},
};
use durascope::figure::Paper;

/// A picture is the size of a slide, whatever screen it is saved from. In pixels.
const SLIDE_WIDTH: f64 = 1280.0;
const SLIDE_HEIGHT: f64 = 720.0;
const MARGIN: f64 = 40.0;
/// A PNG has this many pixels to each of those, so that it stays sharp on a projector.
const PNG_DENSITY: f64 = 2.0;

/// The two buttons that save `figure` as it is now.
#[component]
pub fn SaveButtons(figure: LiveFigure) -> impl IntoView {
    let name = move |extension: &str| format!("durascope-{}.{extension}", figure.name);
    let save_svg = move |_| download(&name("svg"), slide_of(figure).as_bytes());
    let save_png = move |_| {
        let slide = slide_of(figure);
        spawn_local(async move {
            match to_png(&slide).await {
                Ok(png) => download_blob(&name("png"), &png),
                Err(_) => report_failure(&name("png")),
            }
        });
    };
    let label = |format: &'static str| move || t!("figure-save-as", format);
    view! {
        <div class="save-picture" role="group" aria-label=live("figure-save")>
            <button class="button small" data-save="svg" aria-label=label("SVG") title=label("SVG") on:click=save_svg>
                "SVG"
            </button>
            <button class="button small" data-save="png" aria-label=label("PNG") title=label("PNG") on:click=save_png>
                "PNG"
            </button>
        </div>
    }
}

/// The text of an SVG file.
fn slide_of(figure: LiveFigure) -> String {
    let paper = Paper::new(SLIDE_WIDTH - 2.0 * MARGIN, SLIDE_HEIGHT - 2.0 * MARGIN).for_stage();
    let drawing = untrack(|| figure.draw.read_value()(paper));
    drawing.to_file(MARGIN, &|variable| style_variable(variable).unwrap_or_default())
}

fn style_variable(name: &str) -> Option<String> {
    let style = window().get_computed_style(&document().document_element()?).ok()??;
    Some(style.get_property_value(name).ok()?.trim().to_owned())
}

/// Has the browser paint an SVG file on a canvas.
async fn to_png(svg: &str) -> Result<Blob, JsValue> {
    let image = HtmlImageElement::new()?;
    image.set_src(&format!("data:image/svg+xml,{}", encode_uri_component(svg)));
    JsFuture::from(image.decode()).await?;

    let width = SLIDE_WIDTH * PNG_DENSITY;
    let height = SLIDE_HEIGHT * PNG_DENSITY;
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(width as u32);
    canvas.set_height(height as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width, height)?;

    let encoded = Promise::new(&mut |resolve, reject| {
        if let Err(error) = canvas.to_blob(&resolve) {
            _ = reject.call1(&JsValue::NULL, &error);
        }
    });
    JsFuture::from(encoded).await?.dyn_into()
}
