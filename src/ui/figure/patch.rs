//! Brings the page's SVG up to date with a new drawing, by changing only what differs.
//!
//! An element that stays keeps its focus and its animation. Nothing is ever parsed as HTML.

use std::sync::Arc;

use leptos::prelude::*;
use web_sys::Element as Node;

use durascope::figure::{Drawing, Element};

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";

/// A drawing, and the node that shows it.
pub struct Mounted {
    node: Node,
    drawing: Arc<Drawing>,
}

impl Mounted {
    /// Shows `drawing` in `parent`.
    pub fn new(parent: &Node, drawing: Arc<Drawing>) -> Mounted {
        let node = create(drawing.svg());
        // Leptos may hand on the elements of a figure that has gone, with its drawing still in them.
        parent.replace_children_with_node_1(&node);
        Mounted { node, drawing }
    }

    /// Shows `drawing` instead.
    pub fn update(self, drawing: Arc<Drawing>) -> Mounted {
        patch(&self.node, self.drawing.svg(), drawing.svg());
        Mounted { drawing, ..self }
    }
}

fn create(element: &Element) -> Node {
    let node = document().create_element_ns(Some(SVG_NAMESPACE), element.tag).expect("our tags are valid names");
    patch(&node, &Element::default(), element);
    node
}

/// Makes `node`, which shows `old`, show `new`.
fn patch(node: &Node, old: &Element, new: &Element) {
    for (name, _) in old.attributes.iter().filter(|(name, _)| new.attribute(name).is_none()) {
        _ = node.remove_attribute(name);
    }
    for (name, value) in new.attributes.iter().filter(|(name, value)| old.attribute(name) != Some(value)) {
        _ = node.set_attribute(name, value);
    }
    if old.text != new.text {
        // This also removes any children.
        node.set_text_content(Some(&new.text));
        patch_children(node, &[], &new.children);
    } else if old.children != new.children {
        patch_children(node, &old.children, &new.children);
    }
}

/// A child that is on screen, and has not yet been matched with a new one.
struct Spare<'a> {
    element: &'a Element,
    node: Node,
}

fn patch_children(parent: &Node, old: &[Element], new: &[Element]) {
    let nodes = std::iter::successors(parent.first_element_child(), Node::next_element_sibling);
    let mut spares: Vec<Spare> = old.iter().zip(nodes).map(|(element, node)| Spare { element, node }).collect();

    let mut wanted = Vec::new();
    for element in new {
        let is_same = |spare: &Spare| spare.element.tag == element.tag && spare.element.key == element.key;
        wanted.push(match spares.iter().position(is_same) {
            Some(index) => {
                let spare = spares.remove(index);
                patch(&spare.node, spare.element, element);
                spare.node
            }
            None => create(element),
        });
    }
    for spare in spares {
        spare.node.remove();
    }
    put_in_order(parent, &wanted);
}

/// Moves only the nodes that are out of place, since moving one restarts its animation.
fn put_in_order(parent: &Node, wanted: &[Node]) {
    let mut next = parent.first_element_child();
    for node in wanted {
        if next.as_ref() == Some(node) {
            next = node.next_element_sibling();
        } else {
            _ = parent.insert_before(node, next.as_deref());
        }
    }
}
