import { createHash } from "node:crypto";
import { once } from "node:events";
import { cp, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import sirv from "sirv";
import { send } from "./lab.js";
import { DIST } from "./site.js";
import { expect, test as base, visit } from "./support.js";

const BASE = "/some/course/";
const LESSON = "course/lessons/01-memory-forgets.toml";

/** A host that can go wrong: `faults` maps a file's name to what answers in its place. */
async function serve(folder) {
  const files = sirv(folder, { dev: true });
  const faults = new Map();
  const server = createServer((request, response) => {
    if (!request.url.startsWith(BASE)) return response.writeHead(404).end();
    request.url = request.url.slice(BASE.length - 1);
    const [name] = request.url.slice(1).split("?");
    const fault = faults.get(name || "index.html");
    if (fault) fault(response);
    else files(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}${BASE}`, faults, close };
}

// A copy of the site under a sub-path, which a test may change or shut down.
const test = base.extend({
  site: async ({ page }, use, testInfo) => {
    const folder = testInfo.outputPath("site");
    await cp(DIST, folder, { recursive: true });
    const site = await serve(folder);
    await visit(page, site.url);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await use({ ...site, folder });
    site.close();
    await rm(folder, { recursive: true });
  },
});

test.use({ serviceWorkers: "allow" });

const cacheNames = (page) => page.evaluate(() => caches.keys());
const build = (page) => page.evaluate(() => getComputedStyle(document.body).getPropertyValue("--build"));

const checksum = (text) => createHash("sha256").update(text).digest("hex");

/** Rewords a text file of the site, and puts its new checksum in the wasm, as building again would. */
async function reword(folder, wasmName, name, oldWords, newWords) {
  const oldText = await readFile(join(folder, name), "utf8");
  const newText = oldText.replace(oldWords, newWords);
  await writeFile(join(folder, name), newText);
  // Latin-1 maps each byte to one character, so the rest of the wasm comes through unchanged.
  const wasm = await readFile(join(folder, wasmName), "latin1");
  expect(wasm.includes(checksum(oldText)), `the wasm lists ${name}`).toBe(true);
  await writeFile(join(folder, wasmName), wasm.replaceAll(checksum(oldText), checksum(newText)), "latin1");
}

/**
 * Publishes a build with one more style sheet, new words in a language and in a lesson, and new names for its script
 * and its wasm. Returns the names.
 */
async function publishUpdate({ folder }) {
  const index = join(folder, "index.html");
  const html = await readFile(index, "utf8");
  const [, old] = html.match(/(page-\w+)_bg\.wasm/);
  const names = { page: "index.html", style: "update.css", script: "second.js", wasm: "second_bg.wasm", lesson: LESSON };
  await rename(join(folder, `${old}.js`), join(folder, names.script));
  await rename(join(folder, `${old}_bg.wasm`), join(folder, names.wasm));
  await reword(folder, names.wasm, "locales/en/shell.ftl", "nav-lessons = Lessons", "nav-lessons = Classes");
  await reword(folder, names.wasm, LESSON, "Memory forgets", "Memory fades");
  await writeFile(join(folder, names.style), "body { --build: second }");
  const renamed = html.replaceAll(`${old}.js`, names.script).replaceAll(`${old}_bg.wasm`, names.wasm);
  await writeFile(index, renamed.replace("<link", `<link rel="stylesheet" href="./${names.style}"><link`));
  return names;
}

/** Reloads, and gives the build that then runs: "" for the first. */
async function reload(page) {
  await page.reload();
  await expect(page.locator("main")).toBeAttached({ timeout: 20_000 });
  return build(page);
}

/** An update that is slow to download runs from the visit after. */
const expectUpdate = (page) => expect.poll(() => reload(page), { timeout: 40_000 }).toBe("second");

async function expectWords(page, link, title) {
  await page.locator(".site-header").getByRole("link", { name: link }).click();
  await expect(page.locator("[data-lesson=memory-forgets] h3")).toHaveText(title);
}

const expectOldWords = (page) => expectWords(page, "Lessons", "Memory forgets");
const expectNewWords = (page) => expectWords(page, "Classes", "Memory fades");

test("one visit under a sub-path is enough to work offline", async ({ page, context, site }) => {
  const stored = await page.evaluate(async () => {
    const cache = await caches.open((await caches.keys())[0]);
    return (await cache.keys()).map(({ url }) => url.split("?")[0]);
  });
  const entries = await readdir(DIST, { recursive: true });
  // The course's picture is inside the wasm, and only other sites show the story's. A teacher's list is never stored.
  const files = entries.filter((name) => name.includes(".") && !/service-worker.js|lessons.txt|course\/picture.svg|story\/preview/.test(name));
  expect(stored.sort()).toEqual(files.map((name) => site.url + name.replace("index.html", "")).sort());

  site.close();
  const later = await context.newPage();
  await visit(later, `${site.url}index.html?from=mail#/lessons`);
  await expect(later.locator(".site-header [aria-current=page]")).toHaveText("Lessons");
});

test("after a visit to the lab in English, a lesson works offline in Chinese", async ({ page, site }) => {
  site.close();
  await page.locator("[data-switch=language]").click();
  await expect(page.locator("html")).toHaveAttribute("lang", "zh-CN");
  await page.reload();
  await visit(page, `${site.url}#/lessons/memory-forgets`);
  await expect(page.locator("h1")).toHaveText("内存会遗忘");
  await page.locator('[data-choice="1"]').click();
  await send(page, "PING", "PONG");
});

test("new text is not taken while the host still has some of the old", async ({ page, site }) => {
  test.slow();
  const first = await cacheNames(page);
  const oldLesson = await readFile(join(site.folder, LESSON));
  await publishUpdate(site);
  site.faults.set(LESSON, (response) => response.end(oldLesson));
  expect(await reload(page)).toBe("");
  await expectOldWords(page);
  expect(await cacheNames(page)).toEqual(first);

  site.faults.clear();
  await expectUpdate(page);
  site.close();
  await reload(page);
  await expectNewWords(page);
});

test("an update replaces the stored build", async ({ page, site }) => {
  const [first] = await cacheNames(page);
  await page.evaluate(() => caches.open("another site"));
  await publishUpdate(site);
  await page.reload();
  // The old build stays a little longer if the download was so slow that this visit ran on it.
  const kept = (await build(page)) === "second" ? [] : [first];
  await expect.poll(() => cacheNames(page), { timeout: 20_000 }).toEqual([...kept, "another site", expect.not.stringContaining(first)]);
  await expectUpdate(page);

  site.close();
  await page.reload();
  await expect(page.locator("main")).toBeAttached();
  expect(await build(page)).toBe("second");
});

const half = (bytes) => bytes.subarray(0, bytes.length >> 1);
const FAULTS = {
  missing: (response) => response.writeHead(404).end(),
  failing: (response) => response.writeHead(503).end(),
  refused: (response) => response.destroy(),
  empty: (response) => response.end(),
  "half uploaded": (response, bytes) => response.end(half(bytes)),
  "cut off on its way": (response, bytes) => response.writeHead(200, { "Content-Length": bytes.length }).write(half(bytes), () => response.destroy()),
  "a fallback page": (response) => response.writeHead(200, { "Content-Type": "text/html" }).end("<!doctype html><html>Welcome</html>"),
  silent: () => {},
  "hanging half-way": (response, bytes) => response.writeHead(200, { "Content-Length": bytes.length }).write(half(bytes)),
};

for (const file of ["wasm", "script", "style", "page", "lesson"]) {
  test(`the stored build runs until an update's ${file} arrives whole`, async ({ page, site }) => {
    test.slow();
    const first = await cacheNames(page);
    const name = (await publishUpdate(site))[file];
    const bytes = await readFile(join(site.folder, name));
    for (const [fault, answer] of Object.entries(FAULTS)) {
      // Nothing marks the end of a style sheet. The real ones are inside index.html.
      if (file === "style" && fault === "half uploaded") continue;
      site.faults.set(name, (response) => answer(response, bytes));
      expect(await reload(page), fault).toBe("");
      expect(await cacheNames(page), fault).toEqual(first);
    }

    site.faults.clear();
    await expectUpdate(page);
    site.close();
    expect(await reload(page)).toBe("second");
  });
}

test("a slow update is stored while the old build runs, and is there at the next visit", async ({ page, site }) => {
  const { style } = await publishUpdate(site);
  const asked = new Promise((resolve) => site.faults.set(style, resolve));
  expect(await reload(page)).toBe("");
  (await asked).writeHead(200, { "Content-Type": "text/css" }).end("body { --build: second }");
  const pages = () => page.evaluate(async (url) => {
    const found = await Promise.all((await caches.keys()).map((cacheName) => caches.match(url, { cacheName })));
    return found.filter(Boolean).length;
  }, site.url);
  await expect.poll(pages, { timeout: 20_000 }).toBe(2);
  // The page that is running keeps to its own text.
  await expectOldWords(page);
  site.close();
  expect(await reload(page)).toBe("second");
});

test("a site that has moved is followed", async ({ page, site }) => {
  await writeFile(join(site.folder, "moved.html"), '<link rel="icon" href="logo.svg"><h1>Moved</h1>');
  site.faults.set("index.html", (response) => response.writeHead(302, { Location: "moved.html" }).end());
  await page.reload();
  await expect(page.locator("h1")).toHaveText("Moved");
});

test("after a visit to the lab, the story works offline in both languages", async ({ page, site }) => {
  site.close();
  for (const [folder, caption] of [["story/", "0 keys"], ["story/zh-CN/index.html?from=chat", "0 个键"]]) {
    await page.goto(`${site.url}${folder}#forgets`);
    for (let step = 0; step < 3; step++) await page.locator("#forgets [name=next]").click();
    await expect(page.locator("#forgets .caption")).toContainText(caption, { timeout: 20_000 });
  }
  await page.locator("#forgets .to-lab").click();
  await expect(page.locator("[data-panel=console]")).toContainText("(nil)", { timeout: 20_000 });
});

base("a visit to the story alone, under a sub-path, is enough to read it offline", async ({ page }) => {
  const site = await serve(DIST);
  await page.goto(`${site.url}story/`);
  await page.waitForFunction(() => navigator.serviceWorker.controller, null, { timeout: 60_000 });
  site.close();
  await page.reload();
  await page.locator("#after button", { hasText: "INCR name" }).click();
  await expect(page.locator("#after .caption")).toContainText("Nothing was logged", { timeout: 20_000 });
});
