// The lab fits each screen and each frame: nothing scrolls, is cut off, or is smaller than 13 px.
import { expectFit } from "./fit.js";
import { input, lastExchange, opened, panel, send, shareLink, type } from "./lab.js";
import { expect, test, visit } from "./support.js";

const PANELS = ["console", "aof-buf", "rewrite-buf", "memory", "cron", "bytes", "disk", "timeline"];
const SUBJECTS = ["write", "loop", "memory", "rewrite", "timers", "files", "timeline"];
const LONG_KEY = "用户:杭州市西湖区文三路:购物车:二〇二六年双十一预售定金与尾款合并支付记录";

/** A rewrite that is held, with a copied page and a write that a power cut would lose. */
async function makeBusy(page, key) {
  await send(page, `SET ${key} 旧的收货地址`, "OK");
  for (const line of [".child hold", "CONFIG SET appendfsync no"]) await type(page, line);
  await send(page, "BGREWRITEAOF", /started/);
  await send(page, `SET ${key} "\\x00\\xff 新的收货地址就在学校的南门外"`, "OK");
}

for (const [locale, key] of [["en-US", "name"], ["zh-CN", LONG_KEY]]) {
  test.describe(locale, () => {
    test.use({ locale, reducedMotion: "reduce" });

    test("a laptop shows the whole machine: new, busy and crashed", async ({ page }) => {
      const expectAllSizesToFit = async (state) => {
        for (const [width, height] of [[1920, 1000], [1280, 600], [1280, 720], [1366, 650]]) {
          await page.setViewportSize({ width, height });
          await expectFit(page, `${state} at ${width}x${height}`);
          for (const name of PANELS) await expect(panel(page, name)).toBeInViewport({ ratio: 0.99 });
        }
      };
      await visit(page);
      await expectAllSizesToFit("new");
      await makeBusy(page, key);
      await expectAllSizesToFit("busy");
      await expect(panel(page, "memory")).toContainText(/the child still sees|子进程/i);
      await type(page, ".power-cut");
      await expect(page.locator("[data-lost-keys]")).toBeAttached();
      await expectAllSizesToFit("crashed");
    });

    test("each figure fits the stage of a phone, a tablet and a projector", async ({ page }) => {
      await visit(page);
      await makeBusy(page, key);
      await page.locator("[data-present=memory]").click();
      for (const [width, height] of [[1920, 1080], [1366, 650], [1024, 700], [768, 1024], [390, 750]]) {
        await page.setViewportSize({ width, height });
        for (const subject of SUBJECTS) {
          await page.locator(`[data-subject=${subject}]`).click();
          await expect(page.locator(".stage .figure svg")).toBeVisible();
          await expectFit(page, `${subject} at ${width}x${height}`);
        }
      }
    });

    test("each figure fits above a phone's keyboard", async ({ page }) => {
      await page.setViewportSize({ width: 390, height: 750 });
      await visit(page);
      await makeBusy(page, key);
      for (const subject of SUBJECTS) {
        await page.setViewportSize({ width: 390, height: 750 });
        await page.locator(`[data-subject=${subject}]`).click();
        await input(page).focus();
        await page.setViewportSize({ width: 390, height: 440 });
        await expect(page.locator(".stage .figure svg")).toBeInViewport({ ratio: 0.99 });
        await expect(lastExchange(page)).toBeAttached();
        await expectFit(page, subject);
      }
    });
  });
}

test("the first screen has few controls", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 650 });
  await visit(page);
  await expect(page.locator("[data-download='dump.rdb']")).toBeVisible();
  const controls = page.locator(":is(a, button, input, select, [data-download]):visible:not(.skip-link)");
  expect(await controls.count()).toBeLessThanOrEqual(33);
});

test("an embed fits its frame, whichever panels it asks for", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await visit(page);
  await makeBusy(page, "name");
  const embed = (await shareLink(page)).replace("#/lab", "#/embed");
  const choices = ["", "console,memory", "console,aof-buf,disk,timeline", "memory,cron", "console,rewrite-buf,bytes", ...PANELS];
  for (const choice of choices) {
    await visit(page, `${embed}&panels=${choice}`);
    await expect(page.locator(".replaying")).toHaveCount(0);
    if (choice === "") await opened(page);
    for (const width of [360, 700, 1100]) {
      await page.setViewportSize({ width, height: 560 });
      await expectFit(page, `panels=${choice} at ${width}`);
    }
    const wanted = choice === "" ? PANELS : choice.split(",");
    for (const name of PANELS) await expect(panel(page, name), `${name} of ${choice}`).toHaveCount(wanted.includes(name) ? 1 : 0);
  }
});
