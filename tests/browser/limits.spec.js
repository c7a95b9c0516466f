// The lab at its limits: too much asked of it, a long history, a forgotten tab and a failed engine.
import { readFile } from "node:fs/promises";
import { button, lastExchange, panel, replay, send, type } from "./lab.js";
import { expect, test, visit } from "./support.js";

const seconds = async (page) => Number((await page.locator(".clock").textContent()).match(/[\d.]+/)[0]);

test("what is past a limit is refused, and the lab is kept", async ({ page }) => {
  await visit(page);
  await send(page, "SET kept yes", "OK");
  await send(page, "DEBUG POPULATE 9999999999", /Durascope/);
  await send(page, "SETRANGE big 9999999999 x", /exceeds maximum allowed size/);
  await type(page, ".wait 3650d");
  await expect(lastExchange(page).locator(".failed")).toContainText("3650d");
  await send(page, "MGET kept big", /"yes"\s+2\) \(nil\)/);
});

test("after a long seek every panel shows the place that was sought", async ({ page }) => {
  await visit(page);
  await replay(page, ".start\n.wait 1s\nDEBUG POPULATE 100000\n.wait 1s\nDBSIZE");
  await expect(lastExchange(page)).toContainText("100000", { timeout: 30_000 });
  await page.getByRole("slider").fill("100");
  await expect(panel(page, "memory")).toContainText("0 keys on 1 page");
  await page.getByRole("slider").fill("1000");
  await expect(page.locator(".working")).toBeHidden();
  await expect(lastExchange(page)).toContainText("DBSIZE");
  await expect(panel(page, "memory")).toContainText("100,000 keys");
});

test("a tab that was asleep for a day has nothing to catch up on", async ({ page }) => {
  await page.clock.install({ time: 0 });
  await visit(page);
  await page.clock.pauseAt(3_600_000);
  await page.clock.runFor(200);
  const before = await seconds(page);
  await page.clock.fastForward(86_400_000);
  await page.clock.runFor(200);
  expect(await seconds(page)).toBeGreaterThan(before);
  expect(await seconds(page)).toBeLessThan(before + 1);
});

test.describe(() => {
  test.use({ expectedErrors: /unreachable/ });

  test("a trap in the middle of a command offers the scenario, that command included", async ({ page }) => {
    await visit(page);
    await send(page, "SET first 1", "OK");
    // The engine reads the real clock as soon as it is given a line.
    await page.evaluate(() => {
      const trap = () => {
        throw new WebAssembly.RuntimeError("unreachable");
      };
      addEventListener("keydown", () => (performance.now = trap), { capture: true });
    });
    await type(page, "SET second 2");
    await expect(page.getByRole("alertdialog", { name: "The engine failed" })).toBeVisible();
    const download = page.waitForEvent("download");
    await page.getByRole("link", { name: "Download your scenario" }).click();
    expect(await readFile(await (await download).path(), "utf8")).toMatch(/^\.version 2\n[^]*SET first 1\n[^]*SET second 2\n$/);
    await expect(button(page, "Reload")).toBeVisible();
  });
});

test("a lab that would exhaust the page's memory stops, and can still be read and stored", async ({ page }) => {
  test.setTimeout(240_000);
  await visit(page);
  await send(page, "SET kept yes", "OK");
  await type(page, ".workload 500 5000 100kb");
  await type(page, ".wait 90s");
  const stop = panel(page, "console").locator(".failed");
  await expect(stop).toContainText("stopped before the page runs out of memory", { timeout: 180_000 });
  await expect(button(page, "Play")).toBeVisible();
  await type(page, ".workload off");
  await type(page, "GET kept");
  await expect(panel(page, "console").locator(".reply").last()).toHaveText('"yes"', { timeout: 30_000 });
  await button(page, "Share").click();
  await expect(page.getByRole("textbox", { name: /The scenario/ })).toHaveValue(/\.workload 500 5000 \w+\n\.wait \d/);
});
