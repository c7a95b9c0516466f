//! Marks that belong together: they can be chosen, named, lit, and followed from one drawing to the next.

use std::mem;

use super::{
    Canvas,
    element::{Element, length},
    geometry::Point,
};
use crate::{figure::Act, wording::markup};

/// How a group makes itself noticed when it is first drawn. `www/styles/figure.css` has the motions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entrance {
    /// It fades in.
    Fade,
    /// It blinks twice.
    Flash,
    /// It comes from this far away, as a copy comes out of its original.
    SlideFrom(Point),
}

/// What is known of some marks, besides what they look like.
#[derive(Clone, Debug, Default)]
pub struct Group {
    key: Option<String>,
    attributes: Vec<(&'static str, String)>,
    classes: Vec<&'static str>,
    tip: Option<String>,
    act: Option<Act>,
    is_tab_stop: bool,
    origin: Option<Point>,
}

impl Group {
    /// A group that is the same one in the next drawing if it has the same key. Its siblings must have other keys.
    pub fn keyed(key: impl ToString) -> Group {
        Group { key: Some(key.to_string()), ..Group::default() }
    }

    /// With an attribute for tests and scripts, such as `data-write`.
    pub fn hook(mut self, name: &'static str, value: impl ToString) -> Group {
        self.attributes.push((name, value.to_string()));
        self
    }

    /// With a class, for styles.
    pub fn class(mut self, class: &'static str) -> Group {
        self.classes.push(class);
        self
    }

    /// With a sentence that shows under the pointer.
    pub fn tip(self, tip: &str) -> Group {
        Group { tip: Some(markup::plain(tip)), ..self }
    }

    /// As one picture, of which a screen reader says `label` and nothing more.
    pub fn picture(self, label: &str) -> Group {
        self.hook("role", "img").hook("aria-label", markup::plain(label))
    }

    /// As a button. The arrow keys go from one button of a figure to the next, so that Tab does not stop at each.
    pub fn button(self, act: Act, label: &str) -> Group {
        Group { act: Some(act), ..self }.hook("role", "button").hook("aria-label", markup::plain(label))
    }

    /// As a button that is, or is not, the chosen one.
    pub fn pressed(self, is_pressed: bool) -> Group {
        self.hook("aria-pressed", is_pressed)
    }

    /// As a button that Tab stops at, since nothing else leads to what it does.
    pub fn tab_stop(self) -> Group {
        Group { is_tab_stop: true, ..self }
    }

    /// Making an entrance whenever its key is new.
    pub fn entering(self, entrance: Entrance) -> Group {
        match entrance {
            Entrance::Fade => self.class("fades-in"),
            Entrance::Flash => self.class("flashes"),
            Entrance::SlideFrom(from) => {
                self.class("slides-in").hook("style", format!("--from: {}px {}px", length(from.x), length(from.y)))
            }
        }
    }

    /// Gliding to its new place, rather than jumping, when `origin` is not where it was in the last drawing.
    pub fn gliding(self, origin: Point) -> Group {
        Group { origin: Some(origin), ..self }.class("glides")
    }
}

impl Canvas<'_> {
    /// Makes a group of whatever `draw` draws.
    pub fn group<T>(&mut self, mut group: Group, draw: impl FnOnce(&mut Self) -> T) -> T {
        if !self.has_buttons() && group.act.take().is_some() {
            group.attributes.retain(|(name, _)| *name != "role" && !name.starts_with("aria-"));
        }
        let mut element = Element { key: group.key, attributes: group.attributes, ..Element::new("g") };
        if !group.classes.is_empty() {
            element.set("class", group.classes.join(" "));
        }
        if let Some(act) = group.act {
            let is_tab_stop = group.is_tab_stop || !mem::replace(&mut self.has_way_in, true);
            element.set("tabindex", if is_tab_stop { "0" } else { "-1" });
            element.set("data-act", self.acts.len().to_string());
            self.acts.push(act);
        }

        let siblings = mem::take(&mut self.elements);
        let result = draw(self);
        element.children = mem::replace(&mut self.elements, siblings);

        if let Some(origin) = group.origin {
            hang_from(origin, &mut element);
        }
        if let Some(tip) = group.tip {
            element.children.insert(0, Element::saying("title", tip));
        }
        self.elements.push(element);
        result
    }
}

/// Moves a group to `origin`, and its contents back by as much. Nothing changes on screen, but the group's place is now
/// one attribute, which a browser can change smoothly.
fn hang_from(origin: Point, group: &mut Element) {
    let mut contents = Element { children: mem::take(&mut group.children), ..Element::new("g") };
    contents.set("transform", format!("translate({} {})", length(-origin.x), length(-origin.y)));
    group.set("transform", format!("translate({} {})", length(origin.x), length(origin.y)));
    group.children.push(contents);
}
