import { opened } from "./lab.js";
import { test, expect, visit, expectAccessible, expectNoSidewaysScroll } from "./support.js";

const SIZES = { B: 1, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, µs: 1, ms: 1e3, s: 1e6 };
const SMALL = "#/compare?preset=fsync&version=2&size=100&at=3500ms";

const finished = (page) => expect(page.locator(".compare-summary")).toBeVisible({ timeout: 45_000 });

/** A row of the summary, in writes, bytes or microseconds. */
async function row(page, name) {
  const cells = await page.locator(`[data-row="${name}"] td`).allTextContents();
  return cells.map((text) => text.replaceAll(",", "").split(" ")).map(([number, unit]) => number * (SIZES[unit] ?? 1));
}

// For each preset, a row of the summary and its runs from the least to the most.
const PRESETS = {
  fsync: ["lost", [0, 1, 2]],
  "slow-disk": ["median", [2, 1, 0]],
  formats: ["recovery", [0, 2, 1]],
  snapshots: ["written", [0, 1]],
  "crowded-disk": ["median", [0, 1]],
  pages: ["slowest", [0, 1, 2]],
  "big-key": ["extra", [2, 0, 1]],
  rewrites: ["buffers", [2, 1, 0]],
  incremental: ["written", [1, 0, 2]],
};

for (const [preset, [name, order]] of Object.entries(PRESETS)) {
  test(`the ${preset} preset shows its contrast`, async ({ page }) => {
    const link = `#/compare?preset=${preset}&version=2`;
    await visit(page, link);
    await finished(page);
    await expect(page.locator(".compare .tabs a")).toHaveCount(Object.keys(PRESETS).length);
    await expect(page.locator(".compare .tabs [aria-current]")).toHaveAttribute("href", link);
    const values = await row(page, name);
    expect(values).toHaveLength(order.length);
    order.slice(1).forEach((run, place) => expect(values[run]).toBeGreaterThan(values[order[place]]));
    await expect(page.locator(".compare-figure")).toHaveCount(8);
    await expect(page.locator(".compare .callout")).toHaveCount(0);
    await expect(page.locator(".compare-run [data-profile]").last()).toHaveText("Redis 7.0");
    await expect(page.locator('[data-plot="written"] .plot .run-line')).toHaveCount(order.length);
    await expect(page.locator('[data-plot="recovery"]')).toContainText("modelled");
    if (preset === "incremental") await expect(page.locator('[data-plot="trade"]')).toContainText(/for each changed key.*all 6,000 keys match/);
    await expectAccessible(page);
  });
}

test("the pointer and the keyboard read every plot at one moment", async ({ page }) => {
  await visit(page, SMALL);
  await finished(page);
  const [risk, written] = ["at-risk", "written"].map((name) => page.locator(`[data-plot="${name}"]`));
  await expect(written.locator(".plot-readout")).toContainText("Peak");
  await risk.getByRole("slider").press("Home");
  await risk.getByRole("slider").press("ArrowRight");
  await expect(risk.getByRole("slider")).toHaveAttribute("aria-valuetext", /^0\.02 s; A: 0; B: [12]; C: [12]$/);
  await expect(written.locator(".plot-readout")).toContainText("0.02 s");
  await risk.locator(".plot").hover();
  await expect(written.locator(".plot-readout")).toContainText(/1\.7\d s/);
});

test("settings are checked, run and kept in the address", async ({ page }) => {
  await visit(page, SMALL);
  await page.getByRole("button", { name: "Change the settings" }).click();
  await page.getByRole("button", { name: "Remove A" }).click();
  await expect(page.getByLabel("fsync policy").first()).toHaveValue("everysec");
  await page.getByLabel("Save points").last().fill("60");
  await page.getByRole("dialog").getByRole("button", { name: "Run" }).click();
  await expect(page.getByRole("alert").filter({ hasText: "Save points in B: give pairs" })).toBeVisible();
  await expect(page.getByLabel("Save points").last()).toBeFocused();
  await expectAccessible(page);

  await page.getByLabel("Save points").last().fill("1 1");
  await page.locator("#compare-0-crash").selectOption("kill");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/version=2&runs=2.*crash=kill.*b\.save=1%201/);
  await page.reload();
  await finished(page);
  expect(await row(page, "lost")).toEqual([0, 0]);
  expect(await row(page, "forks")).toEqual([0, 1]);
});

test("a link without a version gives the results that it was shared with, and leads to today's", async ({ page }) => {
  await visit(page, "#/compare?preset=fsync&at=9s&b.fsync-latency=3s&crash=kill");
  await finished(page);
  expect((await row(page, "slowest"))[1]).toBeLessThan(100);
  await expect(page.locator(".compare .callout")).toContainText("earlier Durascope");

  await page.getByRole("button", { name: "Change the settings" }).click();
  await page.getByLabel("write waits for fsync").nth(1).selectOption("yes");
  await page.getByRole("dialog").getByRole("button", { name: "Run" }).click();
  await expect(page).toHaveURL(/version=1.*b\.write-stalls=yes/);
  await expect.poll(async () => (await row(page, "slowest"))[1]).toBeGreaterThan(500_000);

  await page.getByRole("link", { name: "See today’s comparison" }).click();
  await expect(page).toHaveURL(/preset=fsync&version=2$/);
});

test("a link of a later version is not guessed at", async ({ page }) => {
  await visit(page, "#/compare?preset=pages&version=3&rate=fast");
  await expect(page.locator(".compare .callout")).toContainText("version “3”");
  await finished(page);
});

test("columns are named by what differs, and say which Redis runs", async ({ page }) => {
  await visit(page, `${SMALL}&c.appendfsync=everysec&c.profile=6.2`);
  await finished(page);
  const headings = page.locator(".compare-summary thead th.number");
  await expect(headings).toHaveText([/Sync every write.*Redis 7\.0/, /Sync once a second/, /appendfsync everysec.*Redis 6\.2/]);
});

test("failing fsyncs and SIGTERM are chosen in the settings, and such a run opens in the lab", async ({ page }) => {
  await visit(page, SMALL);
  await page.getByRole("button", { name: "Change the settings" }).click();
  await expect(page.getByLabel("Time to exit after SIGTERM")).toBeDisabled();
  await page.locator("#compare-0-crash").selectOption("term");
  await page.getByLabel("Time to exit after SIGTERM").fill("2s");
  for (const run of [0, 1]) await page.getByLabel("fsyncs fail").nth(run).selectOption("yes");
  const run = page.getByRole("dialog").getByRole("button", { name: "Run" });
  await run.click();
  await expect(page.getByRole("alert").filter({ hasText: "give a time before the crash" })).toBeVisible();
  await page.getByLabel("Big key or failing fsyncs after").fill("1s");
  await run.click();

  await expect(page.locator('[data-row="end"] td')).toHaveText(["exited on an error", "shut down in time", "shut down in time"]);
  expect((await row(page, "refused")).map(Boolean)).toEqual([false, true, false]);
  await page.getByRole("button", { name: "Open in the lab" }).first().click();
  await opened(page);
  await expect(page.locator(".process-head h2")).toHaveText("Redis");
});

test("a bad link says what is wrong", async ({ page }) => {
  await visit(page, "#/compare?preset=<b>old&rate=fast");
  await expect(page.locator(".compare .callout")).toContainText("“<b>old”");
  await expect(page.locator(".compare-waiting")).toContainText("SETs a second: give a whole number from 1 to 20,000.");
});

test("a long comparison can be cancelled, or left", async ({ page }) => {
  await visit(page, "#/compare?preset=fsync&at=1h&rate=130");
  await expect.poll(() => page.locator(".compare progress").evaluate((bar) => bar.value)).toBeGreaterThan(0);
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.locator(".compare-waiting")).toContainText("cancelled");
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await page.getByRole("button", { name: "Open in the lab" }).first().click();
  await expect(page).toHaveURL(/#\/$/);
});

test.describe("on a phone, in Chinese and in the dark", () => {
  test.use({ viewport: { width: 390, height: 844 }, locale: "zh-CN", colorScheme: "dark" });

  test("the page and its settings fit", async ({ page }) => {
    await visit(page, "#/compare?preset=incremental&version=2&keys=500&at=15s");
    await finished(page);
    await expect(page.locator('[data-plot="trade"]')).toContainText("假想方案");
    await expectNoSidewaysScroll(page);
    await expectAccessible(page);
    await page.getByRole("button", { name: "修改设置" }).click();
    await expectAccessible(page);
  });
});
