// The write path and the rewrite, as they play in the page.
import { readFileSync } from "node:fs";
import { button, choosePolicy, opened, panel, replay, send, type } from "./lab.js";
import { expect, expectAccessible, test, visit } from "./support.js";

const chip = (page, stop, write) => page.locator(`[data-stop="${stop}"][data-write="${write}"]`);
const verdict = (page, name) => page.locator(`[data-verdict="${name}"]`);

async function open(page, scenario) {
  await replay(page, scenario);
  await opened(page);
}

/** From now on, notes where each flying chip sets out and lands, and how wide the page is meanwhile. */
function watchFlights(page) {
  return page.evaluate(() => {
    window.flights = [];
    const note = (copy) => {
      const [from, to] = copy.getAnimations()[0].effect.getKeyframes().map(({ translate }) => translate.split(" ").map(parseFloat));
      const right = Math.max(from[0], to[0]) + copy.width.baseVal.value;
      window.flights.push({ text: copy.textContent, fromY: from[1], toY: to[1], right, pageWidth: document.documentElement.scrollWidth });
    };
    const added = (changes) => changes.flatMap((change) => [...change.addedNodes]).filter((node) => node.matches?.(".flying"));
    new MutationObserver((changes) => added(changes).forEach(note)).observe(document.body, { childList: true });
  });
}

const flights = (page) => page.evaluate(() => window.flights);

test.use({ viewport: { width: 1366, height: 650 } });
test.beforeEach(({ page }) => visit(page));

test("under everysec the OK is ahead of the disk, and under always it waits for it", async ({ page }) => {
  await type(page, "SET name grace");
  await expect(verdict(page, "not-on-disk")).toHaveText(/The client has its OK.\s+A power cut would lose #11./);
  await expect(chip(page, "disk", 11)).toBeVisible();
  await expect(verdict(page, "safe")).toContainText("#11 is safe");

  await choosePolicy(page, "always");
  await type(page, "SET name ada");
  await expect(verdict(page, "reply-waits")).toContainText("The client has no OK yet.");
  await expect(verdict(page, "safe-first")).toBeVisible();
  await expect(chip(page, "disk", 12)).toBeVisible();
  await expect(chip(page, "disk", 11)).toBeVisible();
});

test("a power cut shows the write that it took, where that was", async ({ page }) => {
  await choosePolicy(page, "no");
  await send(page, "SET name grace", "OK");
  await page.locator('[data-at-risk="power-cut"]').click();
  await expect(page.locator(".cached").locator('[data-place="lost"]')).toHaveText("#11 SET name grace");
  await expect(verdict(page, "lost")).toContainText("The power cut lost #11.");
  await expectAccessible(page);
});

test("a chip, a name and the downloads work from the keyboard", async ({ page }) => {
  await chip(page, "disk", 10).press("Enter");
  await expect(chip(page, "disk", 10)).toHaveAttribute("aria-pressed", "true");
  await button(page, "Show the bytes of appendonly.aof").press("Enter");
  await expect(panel(page, "bytes")).toContainText("appendonly.aof");

  for (const [name, start] of [["dump.rdb", "REDIS"], ["appendonly.aof", "*2"], ["redis-data.zip", "PK"]]) {
    const mark = page.locator(`[data-download="${name}"]`);
    await expect(mark).toBeInViewport();
    await expect(mark).toHaveAttribute("tabindex", "0");
    const [download] = await Promise.all([page.waitForEvent("download"), mark.press("Enter")]);
    expect(readFileSync(await download.path(), "latin1").slice(0, start.length)).toBe(start);
  }
});

test("on the stage a write enters both buffers, and the new log takes the old one's place", async ({ page }) => {
  await open(page, ".profile textbook\n.conf appendonly yes\nSET a 1\nSET a 2\nSET a 3\n.child hold\nBGREWRITEAOF\n.wait 1s\nSET b 4\n.wait 2s");
  await panel(page, "rewrite-buf").locator(".enlarge").click();
  await expect(chip(page, "rewrite-buf", 4)).toHaveText("#4 SET b 4");
  await expect(chip(page, "log", 4)).toBeVisible();
  await expect(chip(page, "log", 1)).toBeVisible();
  await expectAccessible(page);

  await type(page, ".child release");
  await type(page, ".wait 10s");
  await expect(page.locator("[data-phase]")).toHaveAttribute("data-phase", "swapped", { timeout: 20_000 });
  await expect(chip(page, "log", 4)).toBeVisible();
  await expect(chip(page, "log", 1)).toHaveCount(0);
});

for (const [width, height] of [[1366, 650], [390, 750]]) {
  test(`at ${width} px a chip flies to aof_buf and then down twice, within the page`, async ({ page }) => {
    await page.setViewportSize({ width, height });
    await watchFlights(page);
    await expect(chip(page, "disk", 10)).toBeVisible();
    await button(page, "Pause").click();
    await type(page, "SET name grace");
    for (const [index, stop] of ["aof-buf", "page-cache", "disk"].entries()) {
      await expect(async () => {
        if (await chip(page, stop, 11).isHidden()) await page.locator('[data-control="step"]').click();
        await expect(chip(page, stop, 11)).toBeVisible({ timeout: 700 });
      }).toPass({ intervals: [0] });
      await expect.poll(() => flights(page)).toHaveLength(index + 1);
    }
    const all = await flights(page);
    for (const { text, right, pageWidth } of all) {
      expect(text).toContain("#11");
      expect(Math.max(Math.floor(right), pageWidth)).toBeLessThanOrEqual(width);
    }
    const pageCache = await page.locator('[data-band="page-cache"]').boundingBox();
    expect(all[0].fromY, "the way to aof_buf stays above the page cache").toBeLessThan(pageCache.y);
    for (const { fromY, toY } of all.slice(1)) expect(toY).toBeGreaterThan(fromY);
    await expect(page.locator(".flying")).toHaveCount(0);
  });
}

test("with reduced motion nothing flies", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await watchFlights(page);
  await type(page, "SET name grace");
  await expect(chip(page, "disk", 11)).toBeVisible({ timeout: 15_000 });
  expect(await flights(page)).toEqual([]);
});
