import { readFile, readdir } from "node:fs/promises";

import { panel } from "./lab.js";
import { test, expect, visit } from "./support.js";

const idOf = (file) => file.replace(/^\d+-|\.toml$/g, "");

test("every claim runs to the verdict in its file", async ({ page }) => {
  test.slow();
  await visit(page, "#/lessons");
  for (const name of await readdir("www/course/claims")) {
    const [, verdict] = (await readFile(`www/course/claims/${name}`, "utf8")).match(/^verdict = "(\w+)"/m);
    const claim = page.locator(`[data-claim="${idOf(name)}"]`);
    await expect(claim.locator("[data-verdict]")).toHaveCount(0);
    await claim.getByRole("button").click();
    await expect(claim.locator("table")).toBeVisible();
    await expect(claim.locator("[data-verdict]")).toHaveAttribute("data-verdict", verdict);
  }
});

test("a claim has its own link, and opens in the lab", async ({ page }) => {
  await visit(page, "#/lessons/replica-serves-expired");
  const claim = page.locator('[data-claim="replica-serves-expired"]');
  await expect(claim.getByRole("row", { name: /Reply to GET/ }).locator("td")).toHaveText(['"1234"', "(nil)", "(nil)"]);
  await expect(claim).toBeInViewport();
  await claim.getByRole("button", { name: /Textbook/ }).click();
  await expect(panel(page, "console")).toContainText('"1234"');
});
