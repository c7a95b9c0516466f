// The panels say what happened, and not something like it.
import { lastExchange, opened, panel, replay, send, type } from "./lab.js";
import { expect, test, visit } from "./support.js";

async function open(page, scenario) {
  await visit(page);
  await replay(page, scenario);
  await opened(page);
}

test("“if saved now” never shows another lab's keys", async ({ page }) => {
  await open(page, "SET first 1");
  await expect(panel(page, "bytes")).toContainText("first");
  await replay(page, "SET other 1");
  await expect(panel(page, "bytes")).toContainText("other");
  await replay(page, "DEBUG POPULATE 30 large 100000");
  await expect(panel(page, "bytes")).toContainText("Too large to follow live");
  await expect(panel(page, "bytes")).not.toContainText("other");

  await panel(page, "bytes").getByRole("button", { name: /^Read/ }).click();
  await expect(panel(page, "bytes")).toContainText("large:");
  await send(page, "FLUSHDB", "OK");
  await expect(panel(page, "bytes")).not.toContainText("large:");
});

test("a save says which keys it left out", async ({ page }) => {
  const keys = "DEBUG SET-ACTIVE-EXPIRE 0\nSET kept 1\nSET gone 2 PX 1\n.wait 10ms";
  await open(page, `.profile textbook\n${keys}\n.child duration 1s\nBGSAVE\n.wait 700ms`);
  await expect(panel(page, "memory")).toContainText("1 of 2 keys, 1 left out as expired");
});

test("a manual rewrite is not shown as automatic", async ({ page }) => {
  await open(page, ".conf appendonly yes\n.child hold\nSET a 1\nBGREWRITEAOF");
  await expect(panel(page, "cron")).toContainText(/auto rewrite.*waits/);
  await expect(panel(page, "cron").locator("[data-fired]")).toHaveCount(0);
});

test("a shutdown is not shown as a crash, nor .boot as .start", async ({ page }) => {
  await open(page, ".boot\n.wait 1s\nSET a 1\nSHUTDOWN\n.wait 9s");
  await expect(panel(page, "console")).toContainText("> .boot");
  await expect(lastExchange(page)).toContainText("shut down as asked");
  await expect(page.locator('[data-labels="shut-down"]')).toContainText("shut down");
  await expect(page.locator('[data-bars="down"]')).toHaveCount(0);
});

test("huge pages are counted as huge pages", async ({ page }) => {
  await open(page, "DEBUG POPULATE 12000 key 300\n.child hold\n.memory huge-pages yes\nBGSAVE\nSET key:7 x");
  await expect(panel(page, "memory")).toContainText(/1 huge page shared · 2 copied \(\+4 MiB\)/);
});

test("a step that moves the clock far says so", async ({ page }) => {
  await open(page, '.conf save ""\nSET a 1 EX 100000000\nSET b 1 EX 200000000');
  await page.getByRole("button", { name: /^Step/ }).click();
  await expect(lastExchange(page)).toContainText("moved the clock by 1,157 d");
  await type(page, ".step");
  await expect(panel(page, "console").getByText("moved the clock by")).toHaveCount(2);
});
