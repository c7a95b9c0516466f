// Crashes, recovery, time travel, and keeping and sharing a lab.
import { button, lastExchange, panel, replay, send, shareLink, type } from "./lab.js";
import { picked } from "./layout.js";
import { expect, test, visit } from "./support.js";

const UNSYNCED = ".conf appendonly yes\nSET old 1\n.wait 2s\nCONFIG SET appendfsync no\nSET new 2";
const risk = (page) => page.locator(".risk");
const clock = (page) => page.locator(".clock");

test.beforeEach(({ page }) => visit(page));

test("a power cut loses what was predicted, and a kill does not", async ({ page }) => {
  await replay(page, UNSYNCED);
  await expect(risk(page)).toContainText("a kill loses 0 acknowledged writes, a power cut 1");
  await button(page, "Cut power").click();
  await expect(panel(page, "memory")).toContainText(/#2 SET new 2\s*was in the page cache\s*the client was told/);
  await button(page, "Start Redis").click();
  await send(page, "MGET old new", /1\) "1"\s+2\) \(nil\)/);
  await expect(panel(page, "console").locator('[data-write="2"]')).toHaveClass(/lost/);

  await replay(page, UNSYNCED);
  await button(page, "Kill process").click();
  await expect(panel(page, "memory")).toContainText("lost nothing");
  await button(page, "Start Redis").click();
  await send(page, "GET new", '"2"');
});

test("a zero-filled tail stops the server until the offered repair is made", async ({ page }) => {
  await replay(page, UNSYNCED);
  await button(page, "More…").click();
  await button(page, "Power cut, zero-filled tail").click();
  await button(page, "Start Redis").click();
  await expect(panel(page, "memory")).toContainText("Bad file format reading the append only file");
  await expect(panel(page, "memory")).toContainText(/would cut appendonly.aof at offset 52, discarding these 29 B/);
  await button(page, "Cut it").click();
  await button(page, "Start Redis").click();
  await send(page, "KEYS *", '1) "old"');
});

test("loading can be stepped through, command by command", async ({ page }) => {
  await replay(page, `${UNSYNCED}\n.kill\n.boot\n.step 2`);
  await expect(panel(page, "console")).toContainText("appendonly is yes, so it loads appendonly.aof");
  for (const command of ["SELECT 0", "SET old 1"]) {
    await page.locator('[data-control="step"]').click();
    await expect(panel(page, "console")).toContainText(`The fake client sends ${command}`);
  }
  await expect(panel(page, "memory")).toContainText("1 key on");
  await expect(picked(page)).toContainText("SET old 1");
  await expect(panel(page, "aof-buf")).toContainText("being loaded");
});

test("stepping back undoes a crash, and acting in the past takes another path", async ({ page }) => {
  await replay(page, `${UNSYNCED}\n.power-cut`);
  await expect(button(page, "Start Redis")).toBeVisible();
  await page.locator('[data-control="back"]').click();
  await expect(risk(page)).toContainText("a power cut 1");
  await page.locator('[data-control="step"]').click();
  await expect(button(page, "Start Redis")).toBeVisible();

  await page.getByRole("slider").fill("500");
  await expect(clock(page)).toHaveText("t = 1.000 s");
  await expect(panel(page, "console")).not.toContainText("SET new");
  await send(page, "SET other 3", "OK");
  await type(page, ".wait 5s");
  await send(page, "MGET new other", /1\) \(nil\)\s+2\) "3"/);
});

test("a reload restores the lab", async ({ page }) => {
  await send(page, "SET kept 名字", "OK");
  await page.reload();
  await expect(lastExchange(page)).toContainText("SET kept 名字");
  await send(page, "GET kept", '"名字"');
});

test("a link opens at the same step, in the lab or embedded", async ({ page, browser }) => {
  await button(page, "Pause").click();
  await type(page, "SET shared 1");
  for (let i = 0; i < 2; i++) await page.locator('[data-control="step"]').click();
  const [link, time] = [await shareLink(page), await clock(page).textContent()];

  const other = await browser.newPage();
  await visit(other, link);
  await expect(panel(other, "aof-buf")).toContainText("#11 SET shared 1");
  await expect(clock(other)).toHaveText(time);
  await visit(other, `${link.replace("#/lab", "#/embed")}&panels=aof-buf`);
  await expect(panel(other, "aof-buf")).toContainText("#11 SET shared 1");
  await expect(other.locator("[data-panel]")).toHaveCount(1);
  await other.close();
});

test("a link that is cut short, too large or too new leaves the lab alone", async ({ page }) => {
  await send(page, "SET mine 1", "OK");
  const link = await shareLink(page);
  const bad = [
    [link.slice(0, -5), "cut short"],
    [link + "A".repeat(40_000), "at most 32,000 characters"],
    [link.replace("s=1.", "s=99."), "newer Durascope"],
  ];
  for (const [address, cause] of bad) {
    await page.goto(address);
    await expect(page.getByRole("alert").filter({ hasText: cause })).toBeVisible();
    await expect(lastExchange(page)).toContainText("SET mine 1");
  }
});

test("a scenario is exported, imported from GBK, and the previous lab comes back", async ({ page }) => {
  await send(page, "SET mine 1", "OK");
  await button(page, "Share").click();
  await expect(page.getByRole("textbox", { name: /The scenario/ })).toHaveValue(/^\.version 2\n[^]*\nSET mine 1\n/);
  const buffer = Buffer.concat([Buffer.from("ECHO "), Buffer.from([0xc3, 0xfb, 0xd7, 0xd6]), Buffer.from("\r\n")]);
  await page.locator('input[type="file"]').setInputFiles({ name: "gbk.txt", mimeType: "text/plain", buffer });
  await expect(lastExchange(page)).toContainText('"名字"');
  await button(page, "Share").click();
  await button(page, "Back to my previous lab").click();
  await expect(lastExchange(page)).toContainText("SET mine 1");
});

test("a long replay shows progress, and cancelling it leaves the lab alone", async ({ page }) => {
  await send(page, "SET mine 1", "OK");
  await replay(page, ".workload 50000 1000 10\n.wait 190s");
  await expect(page.locator(".replaying progress")).toBeVisible();
  await page.locator(".replaying").getByRole("button").click();
  await send(page, "GET mine", '"1"');
});
