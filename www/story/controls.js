// What the reader's pointer and keys do to a figure.

/** @import { Exhibit } from "./exhibit.js" */

/** A finger may land this many pixels above or below a timeline, and still drag it. */
const REACH = 12;

/** @param {Exhibit} exhibit */
export function listen(exhibit) {
  const { figure } = exhibit;
  figure.addEventListener("click", ({ target }) => onClick(exhibit, /** @type {Element} */ (target)));
  figure.addEventListener("input", ({ target }) => {
    const { name, value } = /** @type {HTMLInputElement} */ (target);
    exhibit.set({ [name]: name === "words" ? value : Number(value) });
  });
  figure.addEventListener("keydown", (event) => onBlockKey(exhibit, event));
  listenForDrags(exhibit);
}

/**
 * @param {Exhibit} exhibit
 * @param {Element} target
 */
function onClick(exhibit, target) {
  const block = target.closest("[data-act]");
  if (block) exhibit.press(Number(block.getAttribute("data-act")));
  const button = target.closest("button");
  const { choice, at } = exhibit.state;
  if (button?.name === "choice") exhibit.set({ choice: Number(button.value) });
  if (button?.name === "switch") exhibit.set({ choice: 1 - choice });
  if (button?.name === "back") exhibit.set({ at: Math.max(at - 1, 0) });
  if (button?.name === "next") exhibit.set({ at: exhibit.startsOver() ? 0 : at + 1 });
  if (button?.name === "save") exhibit.save();
}

/**
 * Tab stops at one block of a file. The arrow keys reach the others, and Enter opens one.
 * @param {Exhibit} exhibit
 * @param {KeyboardEvent} event
 */
function onBlockKey(exhibit, event) {
  const block = /** @type {Element} */ (event.target).closest("[data-act]");
  if (!block) return;
  const blocks = [...(block.closest("svg")?.querySelectorAll("[data-act]") ?? [])];
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (step) /** @type {SVGElement | undefined} */ (blocks[blocks.indexOf(block) + step])?.focus();
  else if (event.key === "Enter" || event.key === " ") onClick(exhibit, block);
  else return;
  event.preventDefault();
}

/** @param {Exhibit} exhibit */
function listenForDrags(exhibit) {
  const [plate] = exhibit.all(".plate");
  /**
   * The timeline that is being dragged.
   * @type {DOMRect | undefined}
   */
  let axis;
  /** @param {PointerEvent} event */
  const follow = ({ clientX }) => {
    if (!axis) return;
    const share = Math.min(Math.max((clientX - axis.left) / axis.width, 0), 1);
    exhibit.set({ at: Math.round(share * exhibit.last) });
  };
  plate.addEventListener("pointerdown", (event) => {
    const axes = exhibit.all(".scrubber").map((scrubber) => scrubber.getBoundingClientRect());
    axis = axes.find(({ width, top, bottom }) => width > 0 && event.clientY >= top - REACH && event.clientY <= bottom + REACH);
    if (!axis || event.button !== 0) return void (axis = undefined);
    plate.setPointerCapture(event.pointerId);
    // A finger may only be starting to scroll. If so, the browser cancels it before it moves or lifts.
    if (event.pointerType === "mouse") follow(event);
  });
  plate.addEventListener("pointermove", (event) => {
    if (Math.abs(event.movementX) >= Math.abs(event.movementY) || event.pointerType === "mouse") follow(event);
  });
  plate.addEventListener("pointerup", follow);
  plate.addEventListener("lostpointercapture", () => (axis = undefined));
}
