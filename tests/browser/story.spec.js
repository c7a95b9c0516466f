import { readFile } from "node:fs/promises";
import { REDIS_7, askAfterLoading } from "./real-server.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const EDITIONS = ["story/", "story/zh-CN/"];
const [LAPTOP, PHONE] = [{ width: 1366, height: 650 }, { width: 360, height: 740 }];
const PATIENCE = { timeout: 30_000 };

test.describe.configure({ timeout: 180_000 });
test.use({ viewport: LAPTOP });

/** Opens the story with its first figure at rest, and waits for the engine. */
async function read(page, address = "story/") {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.goto(address);
  await expect(page.locator("body")).toHaveAttribute("data-engine-state", "ready", PATIENCE);
}

const caption = (page, id) => page.locator(`#${id} .caption`);

/** Runs in the page. Where each block of the story is, and what each figure has drawn. */
const layout = () => ({
  tops: [...document.querySelectorAll(".story > *")].map((block) => block.getBoundingClientRect().top + scrollY),
  drawings: [...document.querySelectorAll(".still")].map((still) => still.innerHTML),
});

test.describe("without scripts", () => {
  test.use({ javaScriptEnabled: false });

  for (const edition of EDITIONS) {
    test(`${edition} has its chapters, a still of each figure and a link preview`, async ({ page, request }) => {
      await page.goto(edition);
      await expect(page.locator("h2[id]")).toHaveCount(10);
      await expect(page.locator(".contents a")).toHaveCount(10);
      const figures = await page.locator("figure[id]").count();
      expect(figures).toBeGreaterThanOrEqual(14);
      await expect(page.locator("figure svg:visible")).toHaveCount(figures);
      await expect(page.locator("figure .to-lab:visible")).toHaveCount(figures);
      await expect(page.locator("figure :is(button, input, textarea):visible")).toHaveCount(0);
      expect(await page.locator("main").textContent()).not.toMatch(/\*\*|\]\(|number:|\{ ?\$/);

      const ids = await page.locator("[id]").evaluateAll((all) => all.map(({ id }) => `#${id}`));
      expect(new Set(ids).size).toBe(ids.length);
      const targets = await page.locator("a[href^='#']").evaluateAll((all) => all.map(({ hash }) => hash));
      expect(targets.filter((target) => !ids.includes(target))).toEqual([]);

      const meta = (name) => page.locator(`meta[property="og:${name}"]`).getAttribute("content");
      expect(await meta("title")).toBe(await page.locator("h1").textContent());
      const [picture] = (await meta("image")).match(/story\/preview.*/);
      expect((await request.get(picture)).headers()["content-type"]).toBe("image/png");
    });
  }
});

for (const edition of EDITIONS) {
  for (const viewport of [LAPTOP, PHONE]) {
    test(`${edition} at ${viewport.width} px is readable, and nothing moves when it comes alive`, async ({ page, context }) => {
      await page.setViewportSize(viewport);
      await page.emulateMedia({ reducedMotion: "reduce", colorScheme: viewport === PHONE ? "dark" : "light" });
      let letLoad;
      const mayLoad = new Promise((resolve) => (letLoad = resolve));
      await context.route("**/*.wasm", (route) => mayLoad.then(() => route.continue()));
      await page.goto(edition);
      const before = await page.evaluate(layout);
      letLoad();
      await expect(page.locator("body")).toHaveAttribute("data-engine-state", "ready", PATIENCE);

      // Saving a picture has the engine draw the figure as it is.
      await page.evaluate(async () => {
        for (const button of document.querySelectorAll("[name=save]")) {
          await new Promise((saved) => {
            HTMLAnchorElement.prototype.click = saved;
            button.click();
          });
        }
      });
      expect(await page.evaluate(layout)).toEqual(before);

      const smallest = await page.locator(".still:visible text").evaluateAll((texts) => {
        return Math.min(...texts.map((text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a));
      });
      expect(smallest).toBeGreaterThanOrEqual(13);
      await expectNoSidewaysScroll(page);
      await expectAccessible(page);
    });
  }
}

test("all of the first figure is in a laptop's first screen", async ({ page }) => {
  await read(page);
  await expect(page.locator("#plug [name=switch]")).toBeInViewport({ ratio: 1 });
});

test("a crash is dragged along time, the prose follows, and the lab opens on that step", async ({ page }) => {
  await read(page, "story/#policies");
  const axis = await page.locator("#policies .still:visible .scrubber").last().boundingBox();
  await page.mouse.move(axis.x + axis.width * 0.7, axis.y + 30);
  await page.mouse.down();
  await page.mouse.move(axis.x + axis.width * 0.38, axis.y + 30, { steps: 5 });
  await page.mouse.up();
  await expect(page.locator("[data-follows='policies.no']")).toHaveText("9", PATIENCE);
  await expect(page.locator("#policies .still:visible")).toContainText("no loses 9");

  await page.getByRole("link", { name: "here", exact: true }).click();
  await expect(caption(page, "plug")).toContainText("3 writes are gone");
  await page.getByRole("button", { name: "Undo the cut" }).click();
  await expect(caption(page, "plug")).toContainText("would lose 3 writes");
  await page.locator("#plug .to-lab").click();
  await expect(page.locator("[data-at-risk=power-cut]")).toHaveAttribute("data-count", "3", PATIENCE);
});

test("the first figure plays only while it is in sight and untouched", async ({ page }) => {
  await page.goto("story/");
  const at = () => page.locator("#plug").getAttribute("data-at");
  const expectStill = async () => {
    await page.waitForTimeout(1500);
    const stopped = await at();
    await page.waitForTimeout(1000);
    expect(await at()).toBe(stopped);
    return stopped;
  };
  await expect.poll(at, PATIENCE).not.toBe("140");
  await page.locator("#snapshots").evaluate((heading) => heading.scrollIntoView({ behavior: "instant" }));
  const stopped = await expectStill();
  await page.locator("h1").evaluate((heading) => heading.scrollIntoView({ behavior: "instant" }));
  await expect.poll(at).not.toBe(stopped);
  await page.getByRole("button", { name: "Cut the power" }).click();
  await expectStill();
});

test("a finger drags a timeline sideways, and scrolls the page over it", async ({ browser, baseURL }) => {
  const page = await browser.newPage({ baseURL, viewport: PHONE, isMobile: true, hasTouch: true, serviceWorkers: "block" });
  await read(page);
  const devtools = await page.context().newCDPSession(page);
  const swipe = async (across, down) => {
    const axis = await page.locator("#plug .still:visible .scrubber").boundingBox();
    const point = (share) => [{ x: axis.x + axis.width * 0.7 + across * share, y: axis.y + 40 + down * share }];
    await devtools.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: point(0) });
    for (let step = 1; step <= 8; step++) await devtools.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: point(step / 8) });
    await devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  const slider = page.locator("#plug [name=at]");
  await swipe(-150, 4);
  await expect.poll(async () => Number(await slider.inputValue())).toBeLessThan(60);
  const dragged = await slider.inputValue();
  await swipe(3, -200);
  await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(100);
  await expect(slider).toHaveValue(dragged);
  await page.close();
});

test("a figure waits at its most telling step, is stepped through from the start, and a clicker goes on", async ({ page }) => {
  await read(page, "story/#copy-on-write");
  await expect(caption(page, "copy-on-write")).toContainText("the kernel copied them");
  await page.locator("#copy-on-write").getByRole("button", { name: "From the start" }).click();
  await expect(caption(page, "copy-on-write")).toContainText("Redis holds two keys");
  await page.keyboard.press("PageDown");
  await expect(caption(page, "copy-on-write")).toContainText("None was copied");
  for (let press = 0; press < 5; press++) await page.keyboard.press("ArrowRight");
  await expect(caption(page, "copy-on-write")).toContainText("Nothing has to be merged");
  await expect(caption(page, "big-writes")).toContainText("outgrew its place", PATIENCE);
  await expect(page.locator("#big-writes .plate")).toBeInViewport();
});

test("the reader's words stay text, open down to their bytes, and load in a real server", async ({ page }) => {
  const words = '<img src=x onerror="alert(1)"> 你好 **';
  await read(page, "story/#your-rdb");
  await page.getByLabel("Your words").fill(words);
  const drawing = page.locator("#your-rdb .still:visible");
  await expect(drawing).toContainText("<img src=x");
  await expect(page.locator("#your-rdb img")).toHaveCount(0);
  await drawing.getByRole("button", { name: /checksum/i }).press("Enter");
  await expect(drawing).toContainText("8 B at offset");

  const downloaded = page.waitForEvent("download");
  await page.locator("[data-download='dump.rdb']").click();
  const path = await (await downloaded).path();
  await expect(page.locator("[data-follows='your-rdb.size']")).toHaveText(`${(await readFile(path)).length}\u00a0B`);
  expect(await askAfterLoading(REDIS_7, "dump.rdb", path, ["GET words"])).toEqual([words]);
});

test("the reader's settings are tried, and a mistake in them is named by its line", async ({ page }) => {
  await read(page, "story/zh-CN/#yours");
  const field = page.getByLabel("redis.conf");
  await field.fill("appendonly yes\nappendfsync sometimes");
  await expect(caption(page, "yours")).toContainText("第 2 行", PATIENCE);
  await expect(field).toHaveValue(/sometimes/);
  await field.fill("appendonly yes\nappendfsync always");
  await expect(caption(page, "yours")).toContainText("断电丢 0 次", PATIENCE);
  await page.getByRole("link", { name: "不做持久化" }).click();
  await expect(field).toHaveValue(/save ""/, PATIENCE);
});

test("a saved picture stands alone", async ({ page }) => {
  await read(page);
  const saved = page.waitForEvent("download");
  await page.locator("#plug [name=save]").click();
  const picture = await readFile(await (await saved).path(), "utf8");
  expect(picture).toMatch(/^<svg xmlns=.*Page cache/s);
  expect(picture).not.toMatch(/var\(|fill=""/);
});

test.describe("when the engine does not arrive", () => {
  test.use({ expectedErrors: /Failed to load|net::/ });

  test("a figure says so, and the text stays", async ({ page, context }) => {
    await context.route("**/*.wasm", (route) => route.abort());
    await page.goto("story/");
    await page.getByRole("button", { name: "Cut the power" }).click();
    await expect(page.locator("#plug .plate")).toHaveAttribute("data-status", /could not start/, PATIENCE);
    await expect(caption(page, "plug")).toContainText("would lose 3 writes");
  });
});

test("the lab leads to the story in its language, and the story back to the lab", async ({ page }) => {
  await visit(page);
  await page.getByRole("link", { name: /Read the story/ }).click();
  await expect(page.locator("h1")).toContainText("Redis said OK");
  await page.locator(".contents a[href='#rdb']").click();
  await page.locator("[data-switch=language]").dispatchEvent("click");
  await expect(page).toHaveURL(/story\/zh-CN\/#rdb$/);
  await page.locator(".brand").dispatchEvent("click");
  await expect(page.locator(".site-header").getByRole("link", { name: "图解" })).toHaveAttribute("href", "story/zh-CN/", PATIENCE);
});
