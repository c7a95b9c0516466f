import { opened, panel, send, type } from "./lab.js";
import { block, caption, layout, picked, show, showAs } from "./layout.js";
import { expect, expectAccessible, test, visit } from "./support.js";

test.use({ viewport: { width: 1366, height: 650 } });

test.describe("in the lab", () => {
  test.beforeEach(async ({ page }) => {
    await visit(page);
    await opened(page);
    await expect(picked(page)).toHaveAccessibleName("key-value pair name ada");
  });

  test("a SET selects the bytes that it changed, and says what they were, on the stage too", async ({ page }) => {
    await send(page, "SET name grace", "OK");
    const sentence = /#\d+ changed these bytes, from 03\s61\s64\s61 \("ada"\), and so the checksum/;
    await expect(picked(page)).toContainText("05 67 72 61 63 65");
    await expect(caption(page)).toContainText(sentence);
    await expectAccessible(page);

    await panel(page, "bytes").locator(".figure-corner > button").click();
    await expect(block(page, "version 9")).toBeVisible();
    await expect(caption(page)).toContainText(sentence);
    await showAs(page, "hex");
    await expect(page.locator(".hex-bytes .selected")).toHaveText(["05", "67", "72", "61", "63", "65"]);
  });

  test("a fold opens, and the key picked in it stays picked until the next command", async ({ page }) => {
    await block(page, /^\d+ keys$/).first().click();
    await layout(page).getByRole("button").last().click();
    await block(page, /^key-value pair order:/).last().click();
    await block(page, /^key order:/).click();
    await block(page, /^length/).click();
    await expect(layout(page).locator("[data-bits]").first()).toHaveText("tag00");

    await send(page, "INCR visits", "(integer) 301");
    await expect(picked(page)).toHaveAccessibleName("value 301");
  });

  test("an AOF reads as text, and says what is only in the page cache", async ({ page }) => {
    await show(page, "file:appendonly.aof");
    await type(page, ".disk fsync-latency 60s");
    await send(page, "SET name grace", "OK");
    await expect(picked(page)).toHaveAccessibleName("command SET name grace");
    await expect(block(page, "argument grace")).toContainText(String.raw`$5\r\n grace\r\n`);
    await expect(layout(page)).toContainText("only in the page cache");
  });

  test("the column has few controls, and its list reaches the keys and the log", async ({ page }) => {
    await expect(panel(page, "bytes").locator("button:visible, select:visible, input:visible")).toHaveCount(4);
    await show(page, "keys");
    await expect(panel(page, "bytes").locator("tbody tr").first()).toContainText("name");
    await expect(layout(page)).toBeHidden();
    await show(page, "log");
    await expect(panel(page, "bytes").getByRole("log")).toContainText("Ready to accept connections");
    await show(page, "saved-now");
    await expect(picked(page)).toBeVisible();
  });
});

test("incident 7 has its damage in sight once its AOF is opened", async ({ page }) => {
  await visit(page, "#/lessons/bad-length");
  await show(page, "file:appendonly.aof");
  await expect(caption(page)).toContainText("Reading stopped at offset 90: there is no CR LF here");
  await expect(block(page, "unreadable")).toBeInViewport();
});
