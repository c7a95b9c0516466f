// When a write's chip turns up further down the machine, a copy of it flies there from where it was last seen.
// The panels clip their contents, so the copy belongs to the body. Inlined in index.html.
(() => {
  const STAGES = [".console", '[data-panel="aof-buf"]', '[data-panel="rewrite-buf"]', ".cached", ".stored"];
  // A write goes on from aof_buf, never from the rewrite buffer.
  const REWRITE_BUFFER_STAGE = 2;
  const FLIGHT_MS = 380;
  // A workload makes more chips than the eye could follow, and measuring each would slow the page.
  const MAX_AT_ONCE = 3;
  const MAX_REMEMBERED = 16;

  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  const lastSeen = new Map();
  let arrivals = [];

  function fly(chip, from, to) {
    const copy = document.createElement("span");
    copy.className = `${chip.className} flying`;
    copy.ariaHidden = true;
    copy.textContent = chip.firstChild.textContent;
    document.body.append(copy);
    const timing = { duration: FLIGHT_MS, easing: "cubic-bezier(0.3, 0, 0.2, 1)" };
    // The copy may be wider than the chip that it starts from. On a phone it would stick out, and widen the page.
    const maxX = scrollX + document.documentElement.clientWidth - copy.offsetWidth;
    const path = [from, to].map(({ x, y }) => ({ translate: `${Math.min(x, maxX)}px ${y}px` }));
    copy.animate(path, timing).onfinish = () => copy.remove();
    chip.animate({ opacity: [0, 0] }, timing);
  }

  function land() {
    const chips = arrivals.filter((chip) => chip.isConnected);
    arrivals = [];
    if (chips.length > MAX_AT_ONCE) return;
    for (const chip of chips) {
      const { x, y } = chip.getBoundingClientRect();
      const here = { stage: STAGES.findIndex((stage) => chip.closest(stage)), x: x + scrollX, y: y + scrollY };
      const before = lastSeen.get(chip.dataset.write);
      if (before?.stage < here.stage) fly(chip, before, here);
      if (here.stage !== REWRITE_BUFFER_STAGE) lastSeen.set(chip.dataset.write, here);
      if (lastSeen.size > MAX_REMEMBERED) lastSeen.delete(lastSeen.keys().next().value);
    }
  }

  // Each new chip starts an animation, which is the cheapest way to hear of it.
  addEventListener("animationstart", ({ target, animationName }) => {
    if (animationName !== "arrive" || reducedMotion.matches) return;
    if (document.querySelector("[data-workload]")) return;
    arrivals.push(target);
    if (arrivals.length === 1) requestAnimationFrame(land);
  });
})();
