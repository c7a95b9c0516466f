// The trail under each command, and the moments on which the page rests.
import { readFile } from "node:fs/promises";
import { button, choosePolicy, input, lastExchange, panel, send, shareLink, type } from "./lab.js";
import { expect, expectAccessible, test, visit } from "./support.js";

const step = (page, name) => page.locator(`[data-trail="${name}"]`).last();
const lastTrail = (page) => page.locator(".trail").last();
const names = (trail) => trail.locator("[data-trail]").evaluateAll((steps) => steps.map((step) => step.dataset.trail));
const atRisk = (page, crash) => page.locator(`[data-at-risk="${crash}"]`);

/** The page's own clock, which a test can stop and move, so that nothing here depends on the machine's speed. */
async function stopClock(page) {
  await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 2000);
}

/** Lets the page's time pass, a little at a time, until the trail has a step. */
async function runUntil(page, name) {
  for (let turns = 0; turns < 200 && (await step(page, name).count()) === 0; turns++) await page.clock.runFor(50);
  await expect(step(page, name)).toBeVisible();
}

test.beforeEach(async ({ page }) => {
  await page.clock.install();
  await visit(page);
  await expect(input(page)).toBeVisible();
});

test("under everysec the page rests for over a second on an OK that a power cut would break", async ({ page }) => {
  await stopClock(page);
  await type(page, "SET name grace");
  await runUntil(page, "answered-in-cache");
  await page.clock.runFor(1500);
  await expect(lastExchange(page).locator(".reply")).toHaveText("OK");
  await expect(step(page, "answered-in-cache")).toHaveAttribute("aria-current", "step");
  await expect(step(page, "answered-in-cache")).toContainText("The client has its OK, but #11 is not on the disk");
  await expect(lastTrail(page).locator(".next")).toContainText("fsync takes it to the disk");
  await expect(page.locator(".workbench")).toHaveAttribute("data-lit", "page-cache");
  await expect(atRisk(page, "power-cut")).toHaveAttribute("data-count", "1");
  await expect(atRisk(page, "kill")).toHaveAttribute("data-count", "0");

  await runUntil(page, "synced");
  await expect(atRisk(page, "power-cut")).toHaveAttribute("data-count", "0");
  expect(await names(lastTrail(page))).toEqual(["execute", "feed", "written", "answered-in-cache", "synced"]);
});

test("cutting the power during that rest loses the write", async ({ page }) => {
  await stopClock(page);
  await type(page, "SET name grace");
  await runUntil(page, "answered-in-cache");
  await type(page, ".power-cut");
  await runUntil(page, "lost");
  await expect(step(page, "lost")).toContainText("#11 is lost");
});

test("under always the page rests on an OK that waits for the disk", async ({ page }) => {
  await choosePolicy(page, "always");
  await stopClock(page);
  await type(page, "SET name grace");
  await runUntil(page, "reply-waits");
  await page.clock.runFor(1500);
  await expect(lastExchange(page)).toContainText("no reply yet");
  await expect(step(page, "reply-waits")).toHaveAttribute("aria-current", "step");
  await runUntil(page, "answered-on-disk");
  await expect(lastExchange(page).locator(".reply")).toHaveText("OK");
  await expect(step(page, "answered-in-cache")).toHaveCount(0);
});

test("typing on finishes what is playing, and the next write finds the disk free", async ({ page }) => {
  await stopClock(page);
  await type(page, "SET first 1");
  await type(page, "SET second 2");
  await page.clock.runFor(100);
  await expect(page.locator(".exchange", { hasText: "SET first" }).locator(".reply")).toHaveText("OK");
  await expect(lastExchange(page)).toContainText(/SET second.*no reply yet/);
  await page.clock.runFor(1500);
  expect(await names(lastTrail(page))).toEqual(["execute", "feed", "written", "answered-in-cache"]);
});

test("a download finishes a SAVE that is playing, and has its keys", async ({ page }) => {
  await send(page, "SET newest 1", "OK");
  await stopClock(page);
  await type(page, "SAVE");
  const download = page.waitForEvent("download");
  await page.locator('[data-download="dump.rdb"]').click();
  await page.clock.runFor(100);
  expect(await readFile(await (await download).path(), "latin1")).toContain("newest");
});

test("a step leads back to its moment, names its function, and leaves the later steps to be chosen", async ({ page }) => {
  await send(page, "SET name grace", "OK");
  await expect(step(page, "synced")).toBeVisible({ timeout: 15_000 });
  await step(page, "feed").click();
  await expect(button(page, "Play")).toBeVisible();
  await expect(step(page, "feed")).toContainText("feedAppendOnlyFile");
  await expect(panel(page, "aof-buf")).toContainText("#11 SET name grace");
  await expect(page.locator(".workbench")).toHaveAttribute("data-lit", "aof-buf");
  await expect(step(page, "feed")).toBeFocused();

  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(step(page, "written")).toContainText("flushAppendOnlyFile");
  await expect(panel(page, "console").locator('[data-write="11"]')).toHaveClass(/in-cache/);
  await page.clock.resume();
  await expectAccessible(page);
});

test("what the server does by itself is told after the last line", async ({ page }) => {
  await expect(page.locator("[data-trail]")).toHaveCount(0);
  await send(page, "INCR visits", "(integer) 301");
  await button(page, "More…").click();
  await button(page, "To next save point").click();
  await expect(page.locator(".trail.meanwhile")).toContainText(/save 900 1 is met.*Forked a child/, { timeout: 15_000 });
});

test("an embed without a console still tells each step", async ({ page }) => {
  await send(page, "SET name grace", "OK");
  const link = await shareLink(page);
  await visit(page, `${link.replace("#/lab", "#/embed")}&panels=disk,timeline`);
  await expect(panel(page, "console")).toHaveCount(0);
  await expect(page.locator(".narration")).toContainText(/The client has its OK|It is safe/);
});
