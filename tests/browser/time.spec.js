// The timeline and the timers.
import { button, opened, panel, replay } from "./lab.js";
import { expect, expectAccessible, test, visit } from "./support.js";

test.use({ viewport: { width: 1366, height: 650 } });

const AOF = ".profile textbook\n.conf appendonly yes\n.start";

async function open(page, scenario) {
  await visit(page);
  await replay(page, `${AOF}\n${scenario}`);
  await opened(page);
}

const timeline = (page) => page.locator('[data-figure="timeline"]');
const slider = (page) => page.getByRole("slider", { name: /history/ });
const seconds = async (page) => Number((await page.locator(".clock").textContent()).match(/[\d.]+/)[0]);
const left = async (locator) => (await locator.first().boundingBox()).x;
const enlarge = (page, name) => panel(page, name).locator(".enlarge").click();

test("the axis stays put while it is dragged, and the handle stays under the pointer", async ({ page }) => {
  await open(page, ".wait 30s\nSET a 1\nBGSAVE\n.wait 4s");
  const fork = page.locator('[data-bars="fork"]');
  const forkAt = await left(fork);
  const { y, height } = await slider(page).boundingBox();
  await page.mouse.move(forkAt + 60, y + height / 2);
  await page.mouse.down();
  for (const x of [forkAt + 60, forkAt + 20, forkAt + 1, forkAt - 15]) {
    await page.mouse.move(x, y + height / 2);
    await expect.poll(async () => Math.abs((await left(page.locator(".knob"))) + 6 - x)).toBeLessThan(3);
    expect(await left(fork)).toBe(forkAt);
  }
  await page.mouse.up();
  // The fork is yet to come, and is still drawn.
  expect(await seconds(page)).toBeLessThan(30);
  expect(await left(fork)).toBe(forkAt);
  await expect(slider(page)).toBeFocused();
});

test("the pointer and the keys reach what is beyond the axis", async ({ page }) => {
  await open(page, "SET a 1\n.wait 100s\nSET b 2");
  await expect(timeline(page)).toContainText("10 s across");
  const { x, y, width, height } = await slider(page).boundingBox();
  await page.mouse.move(x + width / 4, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x - width / 8, y + height / 2);
  await page.mouse.up();
  await expect.poll(() => seconds(page)).toBeLessThan(95);
  await expect.poll(() => left(page.locator(".knob"))).toBeGreaterThan(x + width / 3);

  await slider(page).press("Home");
  await expect(page.locator(".clock")).toHaveText("t = 0.000 s");
  await slider(page).press("ArrowRight");
  await expect(slider(page)).toHaveAttribute("aria-valuetext", "0.200 s");
  await expect(timeline(page)).toContainText("1 at risk");
  await slider(page).press("PageUp");
  await expect(page.locator(".clock")).toHaveText("t = 5.200 s");
  await slider(page).press("End");
  await expect.poll(() => seconds(page)).toBeGreaterThanOrEqual(100);
});

test("bars move on with the axis, and are never drawn in the future", async ({ page }) => {
  await open(page, ".child duration 8s\n.wait 22s\nBGSAVE\nSET name bob");
  await page.clock.install();
  await button(page, "Play").click();
  while ((await seconds(page)) < 37) await page.clock.runFor(1000);
  await button(page, "Pause").click();
  const child = await page.locator('[data-bars="rdb-child"]').boundingBox();
  expect(child.x + child.width).toBeLessThan(await left(page.locator(".knob")));
  expect(Math.abs((await left(page.locator('[data-labels="fork"]'))) - child.x)).toBeLessThan(12);
});

test("on the stage it has lanes, and the reader chooses the span", async ({ page }) => {
  await open(page, ".workload 5 9 8\n.wait 30s\nBGSAVE\n.wait 500ms");
  await enlarge(page, "timeline");
  await expect(timeline(page)).toContainText(/main thread.*other clients/);
  await expect(timeline(page)).toContainText("a power cut now would lose");
  await expectAccessible(page);

  const fork = page.locator('[data-bars="fork"] rect');
  const span = page.getByRole("combobox", { name: "Time shown" });
  const { y, height } = await slider(page).boundingBox();
  await page.mouse.click((await left(fork)) + 2, y + height / 2);
  await span.selectOption("2 ms");
  await expect.poll(async () => (await fork.boundingBox()).width).toBeGreaterThan(25);
  await span.selectOption("All");
  await expect(timeline(page)).toContainText("40 s across");
});

test("a save point that has fired says so while its child runs", async ({ page }) => {
  await open(page, 'CONFIG SET save "500 2"\n.child hold\nSET a 1\nSET b 2');
  await expect(panel(page, "cron")).toContainText(/save 500 2.*in 501 s/);
  await enlarge(page, "cron");
  await expect(panel(page, "cron")).toContainText("✓ 2 changes");
  await panel(page, "cron").getByRole("button", { name: "To next save point" }).click();
  await expect(page.locator("[data-fired]")).toContainText("save 500 2 fired: 2 changes in 500 s → BGSAVE");
  await expectAccessible(page);
});

test("paused, neither figure changes", async ({ page }) => {
  await page.clock.install();
  await open(page, "SET a 1\n.wait 300ms");
  await expect(timeline(page)).toContainText("1 at risk");
  await page.clock.runFor(1000);
  await page.evaluate(() => {
    globalThis.changes = 0;
    const observer = new MutationObserver((records) => (globalThis.changes += records.length));
    for (const figure of document.querySelectorAll('.timeline, [data-figure="timers"]')) {
      observer.observe(figure, { subtree: true, childList: true, attributes: true, characterData: true });
    }
  });
  await page.clock.runFor(3000);
  expect(await page.evaluate(() => globalThis.changes)).toBe(0);
  await button(page, "Play").click();
  await page.clock.runFor(500);
  expect(await page.evaluate(() => globalThis.changes)).toBeGreaterThan(0);
});
