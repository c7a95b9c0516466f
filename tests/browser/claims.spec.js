import { readFile, readdir } from "node:fs/promises";

import { panel } from "./lab.js";
import { test, expect, visit, expectAccessible, expectNoSidewaysScroll } from "./support.js";

const idOf = (file) => file.replace(/^\d+-|\.toml$/g, "");
const claimOf = (page, id) => page.locator(`[data-claim="${id}"]`);
const guess = (claim, verdict) => claim.locator(`[data-guess="${verdict}"]`).click();
const score = (page) => page.locator(".claims-score");
const stored = async (page) => JSON.parse(await page.evaluate(() => localStorage.getItem("durascope.progress"))).done;

test("every claim runs to the verdict in its file, and one answer for all is right about half the time", async ({ page }) => {
  test.slow();
  await visit(page, "#/lessons");
  const names = await readdir("www/course/claims");
  let right = 0;
  for (const name of names) {
    const [, verdict] = (await readFile(`www/course/claims/${name}`, "utf8")).match(/^verdict = "(\w+)"/m);
    const claim = claimOf(page, idOf(name));
    await expect(claim.locator("[data-verdict], table")).toHaveCount(0);
    await guess(claim, "true");
    await expect(claim.locator("table")).toBeVisible();
    await expect(claim.locator("[data-verdict]")).toHaveAttribute("data-verdict", verdict);
    await expect(claim.getByRole("status")).toContainText(verdict === "true" ? "You were right" : "You said “True”");
    if (verdict === "true") right += 1;
  }
  await expect(score(page)).toHaveText(`${right} right at the first guess · ${names.length} of ${names.length} settled`);
});

test("only the first guess counts, after a reload and in another tab", async ({ page, context }) => {
  const other = await context.newPage();
  await visit(other, "#/lessons");
  await visit(page, "#/lessons");
  await guess(claimOf(page, "two-logs"), "false");
  await guess(claimOf(page, "point-in-time"), "true");
  await guess(claimOf(other, "two-logs"), "dated");
  await expect(claimOf(other, "two-logs").getByRole("status")).toHaveText("Seen Answer: True once");

  await page.reload();
  await expect(claimOf(page, "two-logs").getByRole("button")).toHaveText(["Why?"]);
  await expect(claimOf(page, "point-in-time").getByRole("status")).toContainText("You were right");
  expect(await stored(page)).toEqual({ "point-in-time": "understood", "two-logs": "finished" });
});

test("a link to a claim asks first, and the experiment opens in the lab", async ({ page }) => {
  await visit(page, "#/lessons/replica-serves-expired");
  const claim = claimOf(page, "replica-serves-expired");
  await expect(claim).toBeInViewport();
  await expect(claim.locator("[data-verdict], table")).toHaveCount(0);
  await guess(claim, "dated");
  await page.reload();
  await expect(claim.getByRole("row", { name: /Reply to GET/ }).locator("td")).toHaveText(['"1234"', "(nil)", "(nil)"]);
  await claim.getByRole("button", { name: /Textbook/ }).click();
  await expect(panel(page, "console")).toContainText('"1234"');
});

test("the keyboard keeps its place after a guess", async ({ page }) => {
  await visit(page, "#/lessons");
  const claim = claimOf(page, "two-logs");
  await claim.getByRole("group", { name: /two logs/ }).getByRole("button", { name: "True once" }).press("Enter");
  await expect(claim.getByRole("button", { name: "Hide" })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(claim.locator("table")).toHaveCount(0);
  await expect(claim.getByRole("button", { name: "Why?" })).toBeFocused();
});

for (const [locale, width, colorScheme] of [["en-GB", 390, "dark"], ["zh-CN", 390, "light"], ["en-GB", 1366, "light"]]) {
  test.describe(`${locale} at ${width} px`, () => {
    test.use({ locale, colorScheme, viewport: { width, height: 768 } });

    test("claims are accessible and fit, before and after a guess", async ({ page }) => {
      await visit(page, "#/lessons");
      await guess(claimOf(page, "bgsave-skips-fsync"), "dated");
      await guess(claimOf(page, "rewrite-from-1mb"), "dated");
      await expect(page.locator(".claim table")).toHaveCount(2);
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);
    });
  });
}
