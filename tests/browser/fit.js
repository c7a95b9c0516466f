// Looks for what a reader could not see: text that is too small, cut off or written over, and a page that scrolls.
import { expect } from "./support.js";

/** Runs in the page. Text inside something that the user can scroll may be out of sight, but not small. */
function findFaults() {
  const SLACK = 1.5;
  const faults = [];
  const window = new DOMRect(0, 0, innerWidth, innerHeight);
  const sticksOut = (inner, outer) =>
    inner.left < outer.left - SLACK || inner.right > outer.right + SLACK || inner.top < outer.top - SLACK || inner.bottom > outer.bottom + SLACK;

  function isCutOff(box, element) {
    for (let holder = element; holder; holder = holder.parentElement) {
      const { overflowX, overflowY, textOverflow } = getComputedStyle(holder);
      if (/auto|scroll/.test(overflowY) || textOverflow === "ellipsis") return false;
      const clips = overflowX !== "visible" || holder.matches(".card, .figure-surface");
      if (clips && sticksOut(box, holder.getBoundingClientRect())) return true;
    }
    return sticksOut(box, window);
  }

  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const inFigures = [];
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const element = node.parentElement;
    const text = node.data.trim();
    const isSeen = text && element.checkVisibility({ visibilityProperty: true });
    if (!isSeen || element.closest(".visually-hidden, .skip-link, .flying, title, option")) continue;
    const range = document.createRange();
    range.selectNode(node);
    const box = range.getBoundingClientRect();
    if (box.width === 0) continue;
    const size = parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM?.().a ?? 1);
    if (size < 12.95) faults.push(`${size.toFixed(1)} px: ${text}`);
    if (isCutOff(box, element)) faults.push(`cut off: ${text}`);
    if (element.closest(".figure-surface")) inFigures.push({ box, text, size, line: element.parentElement });
  }

  // A line's box has room above and below its letters, so only its middle counts.
  const middle = ({ box }) => box.top + box.height / 2;
  const overlap = (one, other) =>
    Math.min(one.box.right, other.box.right) - Math.max(one.box.left, other.box.left) > SLACK && Math.abs(middle(one) - middle(other)) < 0.8 * one.size;
  for (const [index, one] of inFigures.entries()) {
    const other = inFigures.slice(0, index).find((earlier) => earlier.line !== one.line && overlap(one, earlier));
    if (other) faults.push(`${one.text} is written over ${other.text}`);
  }

  const { scrollWidth, scrollHeight } = document.documentElement;
  if (scrollWidth > innerWidth || scrollHeight > innerHeight) faults.push(`the page scrolls: ${scrollWidth}x${scrollHeight}`);
  return faults;
}

/** Fails unless all of the page can be read without scrolling it. */
export async function expectFit(page, what = "") {
  await expect.poll(() => page.evaluate(findFaults), { message: what, timeout: 5000 }).toEqual([]);
}
