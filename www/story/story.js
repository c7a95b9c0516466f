// Brings the story's figures to life. The page is whole without this: it has the text, and a still of each figure.
import { listen } from "./controls.js";
import { Engine } from "./engine.js";
import { Exhibit, isWide } from "./exhibit.js";

/** www/text.js reads it. */
const LANGUAGE_KEY = "durascope.language";
/** A figure that plays moves on this often, by as many stops as keep it near the speed of real time. */
const PLAY_EVERY_MS = 100;
const STOPS_PER_MOVE = 3;
/** An arrow key moves a timeline by this many stops. */
const STOPS_PER_KEY = 10;

const { dataset } = document.body;
const engine = new Engine(dataset.engine ?? "");
const exhibits = Array.from(document.querySelectorAll("figure"), (figure) => new Exhibit(figure, engine));

/**
 * Lets time run in a figure while it is in sight, until the reader takes over.
 * @param {Exhibit} exhibit
 */
function play(exhibit) {
  let timer = 0;
  const move = () => {
    if (exhibit.isTouched) clearInterval(timer);
    else if (!document.hidden) exhibit.move({ at: (exhibit.state.at + STOPS_PER_MOVE) % exhibit.last });
  };
  const observer = new IntersectionObserver((entries) => {
    clearInterval(timer);
    if (entries.at(-1)?.isIntersecting) timer = setInterval(move, PLAY_EVERY_MS);
  });
  observer.observe(exhibit.all(".plate")[0]);
}

/**
 * A link of the prose sets a figure, and brings it into sight if it is not.
 * @param {HTMLAnchorElement} link
 */
function followLink(link) {
  const exhibit = exhibits.find(({ figure }) => `#${figure.id}` === link.hash);
  exhibit?.set(JSON.parse(link.dataset.sets ?? ""));
  exhibit?.figure.scrollIntoView({ block: "nearest" });
}

/** The figure that has the focus, or else the one nearest to the middle of the window. */
function currentExhibit() {
  /** @type {(exhibit: Exhibit) => number} */
  const distance = ({ figure }) => {
    const { top, bottom } = figure.getBoundingClientRect();
    const isInUse = figure.contains(document.activeElement) && bottom > 0 && top < innerHeight;
    return isInUse ? 0 : Math.abs(top + bottom - innerHeight);
  };
  return exhibits.reduce((nearest, exhibit) => (distance(exhibit) < distance(nearest) ? exhibit : nearest));
}

/**
 * A presenter's clicker goes through a figure's states, and then on to the next figure. It sends the left and right
 * arrows, or the page keys. Those scroll, as always, unless a figure has the focus.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const target = /** @type {Element} */ (event.target);
  const pageStep = target.closest("figure") ? 1 : 0;
  const direction = { ArrowLeft: -1, ArrowRight: 1, PageUp: -pageStep, PageDown: pageStep }[event.key];
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (!direction || hasModifier || event.defaultPrevented || target.matches("input, textarea")) return;
  event.preventDefault();

  const exhibit = currentExhibit();
  const { choice, at } = exhibit.state;
  const choices = exhibit.all("button[name=choice], .slider b").length;
  const stride = exhibit.all("input[name=at]").length > 0 ? STOPS_PER_KEY : 1;
  const nextStop = Math.min(Math.max(at + direction * stride, 0), exhibit.last);
  const hasNextChoice = exhibit.last === 0 && choice + direction >= 0 && choice + direction < choices;
  if (nextStop !== at) exhibit.set({ at: nextStop });
  else if (hasNextChoice) exhibit.set({ choice: choice + direction });
  else return turnTo(exhibits[exhibits.indexOf(exhibit) + direction] ?? exhibit);
  exhibit.figure.scrollIntoView({ block: "nearest" });
}

/** @param {Exhibit} exhibit */
function turnTo({ figure }) {
  figure.tabIndex = -1;
  figure.focus({ preventScroll: true });
  figure.scrollIntoView({ block: "center", behavior: "instant" });
}

/** @param {MouseEvent} event */
function onClick(event) {
  const target = /** @type {Element} */ (event.target);
  if (target.closest("[data-switch=theme]")) Reflect.get(window, "durascope").toggleTheme();
  const link = target.closest("a");
  if (link?.dataset.sets) {
    event.preventDefault();
    followLink(link);
  } else if (link && link.pathname !== location.pathname && !link.download) {
    // The lab is to speak the language that the reader has been reading, or has just asked for.
    rememberLanguage(link.hreflang || document.documentElement.lang);
    // Both languages have the same anchors.
    if (link.hreflang) link.hash = location.hash;
  }
}

/** @param {string} tag */
function rememberLanguage(tag) {
  try {
    localStorage.setItem(LANGUAGE_KEY, tag);
  } catch {
    // The lab then goes by the browser's language.
  }
}

async function start() {
  try {
    await engine.started;
  } catch {
    // A figure says so when it is touched.
    dataset.engineState = "failed";
    return;
  }
  dataset.engineState = "ready";
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) {
    exhibits.filter(({ figure }) => "plays" in figure.dataset).forEach(play);
  }
  try {
    // Only now, so that storing the whole site does not hold up the engine.
    await navigator.serviceWorker.register(`${dataset.root}service-worker.js`);
  } catch {
    // Refused outside HTTPS and in some private windows; the story then just needs the network.
  }
}

exhibits.forEach(listen);
addEventListener("keydown", onKey);
addEventListener("click", onClick);
// The still of the other size is as the figure began.
isWide.addEventListener("change", () => exhibits.filter(({ isTouched }) => isTouched).forEach((exhibit) => exhibit.draw()));
start();
