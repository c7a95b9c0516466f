// Brings a figure's SVG up to date with a new frame, by changing only what differs.
// A mark that stays keeps its focus, and glides to its new place.

/**
 * Makes `node` like `model`, whose children it may take.
 * @param {Element} node
 * @param {Element} model
 */
function morph(node, model) {
  for (const name of node.getAttributeNames()) {
    if (!model.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of model.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  // An element has either text or children.
  if (node.childElementCount > 0 && model.childElementCount > 0) morphChildren(node, model);
  else node.replaceChildren(...model.childNodes);
}

/**
 * @param {Element} parent
 * @param {Element} model
 */
function morphChildren(parent, model) {
  const spares = [...parent.children];
  const wanted = [...model.children].map((child) => {
    const key = child.getAttribute("data-key");
    const index = spares.findIndex((spare) => spare.tagName === child.tagName && spare.getAttribute("data-key") === key);
    if (index < 0) return child;
    const [spare] = spares.splice(index, 1);
    if (!spare.isEqualNode(child)) morph(spare, child);
    return spare;
  });
  for (const spare of spares) spare.remove();
  // Moving a node restarts its animation, so only those that are out of place are moved.
  let next = parent.firstElementChild;
  for (const node of wanted) {
    if (node === next) next = node.nextElementSibling;
    else parent.insertBefore(node, next);
  }
}

/**
 * Shows the figure of `markup` in `holder`. The engine has escaped all the text in it.
 * @param {Element} holder
 * @param {string} markup
 */
export function showMarkup(holder, markup) {
  const template = document.createElement("template");
  template.innerHTML = `<div>${markup}</div>`;
  morphChildren(holder, template.content.children[0]);
}
