// When a write's chip turns up at a later stop on its way, a copy of it flies there from where it was last seen.
// A chip in a figure names its stop, and the stops that it can come from. Inlined in index.html.
(() => {
  const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
  const FLIGHT = { duration: 380, easing: "cubic-bezier(0.3, 0, 0.2, 1)" };
  // Of more new chips than this, as when a figure takes the stage, only those of the newest write are followed.
  const MAX_AT_ONCE = 6;
  const MAX_REMEMBERED = 48;
  // A chip that passed over one of these on its way from the console would seem to be in it.
  const LATER_STOPS = '[data-band="page-cache"], [data-band="disk"], .figure [data-file]';
  const DROP_HEIGHT = 10;
  // Typing on finishes the writes before at once, so for this long their chips arrive without a flight.
  const HURRY_MS = 300;

  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  // Where each write was last seen at each stop, the latest sighting last.
  const sightings = new Map();
  // For each flight under way, the function that ends it.
  const inFlight = new Set();
  let arrivals = [];
  let landings = 0;
  let typed = { write: 0, at: 0 };

  const keyOf = (chip, stop = chip.dataset.stop ?? "console") => `${chip.dataset.write} ${stop}`;

  function remember(chip, { x, y }) {
    const holder = chip.closest(".figure, .console");
    sightings.delete(keyOf(chip));
    sightings.set(keyOf(chip), { chip, holder, landing: landings, x: x + scrollX, y: y + scrollY });
    if (sightings.size > MAX_REMEMBERED) sightings.delete(sightings.keys().next().value);
  }

  // Where in the window the chip's write has come from, if it has moved since it was last drawn at this stop.
  function originOf(chip) {
    const lastHere = sightings.get(keyOf(chip))?.landing ?? 0;
    const sources = (chip.dataset.from ?? "").split(" ").map((stop) => sightings.get(keyOf(chip, stop)));
    const source = sources.find((seen) => seen?.landing > lastHere && seen.holder?.isConnected);
    if (!source) return null;
    const rect = source.chip.isConnected ? source.chip.getBoundingClientRect() : null;
    if (rect?.width === 0) return null;
    const from = rect ?? { x: source.x - scrollX, y: source.y - scrollY };
    const to = chip.getBoundingClientRect();
    const isFromConsole = !("stop" in source.chip.dataset);
    return isFromConsole && crossesLaterStop(chip, from, to) ? { x: to.x, y: to.y - DROP_HEIGHT } : from;
  }

  // Whether the box around the chip's way overlaps a stop that is not the chip's own.
  function crossesLaterStop(chip, from, to) {
    const [left, top] = [Math.min(from.x, to.x), Math.min(from.y, to.y)];
    const [right, bottom] = [Math.max(from.x, to.x) + to.width, Math.max(from.y, to.y) + to.height];
    return [...document.querySelectorAll(LATER_STOPS)].some((stop) => {
      const rect = stop.getBoundingClientRect();
      return !stop.contains(chip) && rect.left < right && rect.right > left && rect.top < bottom && rect.bottom > top;
    });
  }

  // The copy has only the chip's marks, so it is neither a button nor a second chip of that write.
  function copyOf(chip, { width, height }) {
    const box = chip.getBBox();
    const copy = document.createElementNS(SVG_NAMESPACE, "svg");
    copy.classList.add("flying");
    copy.ariaHidden = true;
    copy.setAttribute("viewBox", `${box.x} ${box.y} ${box.width} ${box.height}`);
    copy.setAttribute("width", width);
    copy.setAttribute("height", height);
    copy.append(...chip.cloneNode(true).children);
    return copy;
  }

  function fly(chip, from, to) {
    const copy = copyOf(chip, to);
    document.body.append(copy);
    // The copy may be wider than the chip that it starts from, and on a phone it would stick out.
    const maxX = document.documentElement.clientWidth - to.width;
    const path = [from, to].map(({ x, y }) => ({ translate: `${Math.min(x, maxX)}px ${y}px` }));
    const flight = copy.animate(path, FLIGHT);
    const hiding = chip.animate({ opacity: [0, 0] }, FLIGHT);
    const end = () => {
      copy.remove();
      hiding.cancel();
      inFlight.delete(end);
    };
    inFlight.add(end);
    flight.onfinish = flight.oncancel = end;
  }

  function land() {
    let chips = arrivals.filter((chip) => chip.isConnected);
    arrivals = [];
    if (chips.length > MAX_AT_ONCE) {
      const newest = Math.max(...chips.map((chip) => chip.dataset.write));
      chips = chips.filter((chip) => Number(chip.dataset.write) === newest);
    }
    landings += 1;
    // The console's chips come first, since a write may be in a figure by the frame in which it is typed.
    chips.sort((one, other) => ("stop" in one.dataset) - ("stop" in other.dataset));
    const newestTyped = chips.findLast((chip) => !("stop" in chip.dataset));
    if (newestTyped && Number(newestTyped.dataset.write) !== typed.write) {
      typed = { write: Number(newestTyped.dataset.write), at: performance.now() };
      for (const end of inFlight) end();
    }
    const isHurried = (chip) => chip.dataset.write < typed.write && performance.now() - typed.at < HURRY_MS;
    const flights = chips.map((chip) => {
      const flight = { chip, from: originOf(chip), to: chip.getBoundingClientRect() };
      remember(chip, flight.to);
      return flight;
    });
    for (const { chip, from, to } of flights) {
      if (from && to.width > 0 && !isHurried(chip)) fly(chip, from, to);
    }
  }

  // Each new chip starts an animation, which is the cheapest way to hear of it.
  addEventListener("animationstart", ({ target, animationName }) => {
    if (animationName !== "arrive" || reducedMotion.matches) return;
    // A workload makes more chips than the eye could follow, and measuring each would slow the page.
    if (document.querySelector("[data-workload]")) return;
    arrivals.push(target);
    if (arrivals.length === 1) requestAnimationFrame(land);
  });
})();
