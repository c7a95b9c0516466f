// The short run that Firefox and WebKit both make. Each has its own driver, behind a fixture called `lab`:
// click(selector), enter(selector, line), reload(), and evaluate(work, ...arguments), which awaits what `work` returns.
import { expect } from "@playwright/test";

export const INPUT = "[data-panel=console] input";
const PATIENCE = { timeout: 20_000 };

/** Waits for an element's text: await textOf(lab, "h1").toContain("Lab"). */
const textOf = (lab, selector) =>
  expect.poll(() => lab.evaluate((selector) => document.querySelector(selector)?.textContent ?? "", selector), PATIENCE);

/** Runs in the page. Presses Pause as soon as this is on screen, which a driver would be too slow to do. */
function pauseOn(selector) {
  const observer = new MutationObserver(() => {
    if (!document.querySelector(selector)) return;
    observer.disconnect();
    document.querySelector("[data-control=play]").click();
  });
  observer.observe(document.body, { subtree: true, childList: true, attributes: true });
}

/** Runs in the page. How many texts the figure on the stage has, and those that this browser lays out beyond its edge. */
function inspectFigure(name) {
  const svg = document.querySelector(`.stage [data-figure=${name}] svg`);
  if (!svg) return null;
  const edge = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")].filter((text) => text.getBoundingClientRect().width > 0);
  const sticksOut = (box) => box.left < edge.left - 2 || box.right > edge.right + 2 || box.top < edge.top - 4 || box.bottom > edge.bottom + 4;
  const outside = texts.filter((text) => sticksOut(text.getBoundingClientRect())).map((text) => text.textContent);
  return { isDrawn: texts.length > 2, outside };
}

/** Runs in the page. Takes the next download, which neither driver can, and describes it in `window.saved`. */
function catchPicture() {
  HTMLAnchorElement.prototype.click = async function () {
    const blob = await (await fetch(this.href)).blob();
    const picture = await createImageBitmap(blob);
    const { width, height } = picture;
    const context = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
    context.drawImage(picture, 0, 0);
    const colours = new Set(new Uint32Array(context.getImageData(0, 0, width, height).data.buffer));
    window.saved = { name: this.download, type: blob.type, width, height, isBlank: colours.size < 50 };
  };
}

/** The name of each subject's figure. */
const FIGURES = {
  write: "write-path",
  loop: "event-loop",
  memory: "memory",
  rewrite: "rewrite",
  timers: "timers",
  files: "file-layout",
  timeline: "timeline",
};

export function shortRun(test, browser) {
  // Each test starts a browser, which compiles the wasm anew.
  test.describe.configure({ timeout: 180_000 });

  test(`a SET rests on an OK that is not durable in ${browser}`, async ({ lab }) => {
    const current = "[data-trail][aria-current]";
    await lab.evaluate(pauseOn, `${current}[data-trail=answered-in-cache]`);
    await lab.enter(INPUT, "SET name grace");
    await textOf(lab, "[data-control=play]").toBe("Play");
    await textOf(lab, current).toContain("The client has its OK, but #11 is not on the disk");
    const atRisk = () => lab.evaluate(() => document.querySelector("[data-at-risk=power-cut]").dataset.count);
    await expect.poll(atRisk, PATIENCE).toBe("1");
    await lab.click("[data-control=play]");
    await expect.poll(atRisk, PATIENCE).toBe("0");
  });

  test(`every figure is drawn, and one saves as a PNG, in ${browser}`, async ({ lab }) => {
    for (const line of [".child hold", "BGREWRITEAOF", "SET name grace"]) await lab.enter(INPUT, line);
    await textOf(lab, "[data-panel=console]").toContain("fsync took #11 to the disk");
    await lab.click("[data-present=memory]");
    for (const [subject, name] of Object.entries(FIGURES)) {
      await lab.click(`[data-subject=${subject}]`);
      await expect.poll(() => lab.evaluate(inspectFigure, name), { ...PATIENCE, message: name }).toEqual({ isDrawn: true, outside: [] });
    }

    await lab.click("[data-subject=memory]");
    await lab.evaluate(catchPicture);
    await lab.click("[data-save=png]");
    const picture = { name: "durascope-memory.png", type: "image/png", width: 2560, height: 1440, isBlank: false };
    await expect.poll(() => lab.evaluate(() => window.saved), PATIENCE).toEqual(picture);
  });

  test(`the page starts, routes and changes language in ${browser}`, async ({ lab }) => {
    const currentLink = ".site-header [aria-current=page]";
    await textOf(lab, currentLink).toBe("Lab");
    await lab.click("[data-action=lab-menu]");
    await lab.click("[name=policy][value=always]");
    await textOf(lab, "[data-action=lab-menu]").toBe("Textbook Redis · always");
    await lab.click(".site-header a[href='#/lessons']");
    await textOf(lab, currentLink).toBe("Lessons");
    await lab.click("[data-switch=language]");
    await textOf(lab, currentLink).toBe("课程");
    await expect.poll(() => lab.evaluate(() => navigator.serviceWorker.controller !== null), PATIENCE).toBe(true);
  });

  test(`the story's figures come alive in ${browser}`, async ({ lab }) => {
    await lab.evaluate(() => void setTimeout(() => document.querySelector(".site-header a[href='story/']").click()));
    const engineState = () => lab.evaluate(() => document.body?.dataset.engineState).catch(() => "still leaving the lab");
    await expect.poll(engineState, { timeout: 60_000 }).toBe("ready");
    await lab.evaluate(() => document.querySelector("[href='#plug'][data-sets]").click());
    await textOf(lab, "#plug .caption").toContain("3 writes are gone");
    const lostChips = () => lab.evaluate(() => document.querySelectorAll("#plug [data-place=lost]").length);
    await expect.poll(lostChips, PATIENCE).toBe(3);
  });

  test(`a write during BGSAVE copies a page in ${browser}`, async ({ lab }) => {
    for (const line of [".child hold", "BGSAVE", "SET name grace"]) await lab.enter(INPUT, line);
    await textOf(lab, "[data-panel=memory]").toMatch(/child still\s*sees\s*"ada"/);
  });

  test(`a write typed just before a reload is kept in ${browser}`, async ({ lab }) => {
    for (const key of ["first", "second"]) {
      await lab.enter(INPUT, `SET ${key} 1`);
      await lab.reload();
      await textOf(lab, "[data-panel=console]").toContain(`SET ${key} 1`);
    }
    await lab.evaluate(() => document.querySelector("[role=log]").focus());
    await textOf(lab, "[data-panel=console]").toContain("SET first 1");
  });
}
