// The faults that make the machine block, and what the panels say of them.
import { button, opened, panel, replay, send, type } from "./lab.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

async function open(page, scenario) {
  await visit(page);
  await replay(page, scenario);
  await opened(page);
}

const choice = (page, dial, name) => page.getByRole("group", { name: dial }).getByRole("button", { name, exact: true });
const condition = (page, text) => page.locator(".condition", { hasText: text });

// A dial, a choice, the chip that it brings, and the choice that takes the chip away.
const DIALS = {
  "en-US": [
    ["write waits for a running fsync", "No", "write never waits", "Yes"],
    ["Bandwidth", "100 MiB/s", "100 MiB/s", "No limit"],
    ["fsyncs fail", "Yes", "fsyncs fail", "No"],
    ["Huge pages", "Split", "split on a write", "Off"],
    ["Huge pages", "Copied whole", "old Linux", "Off"],
    ["Overcommit", "Strict", "strict overcommit", "Allowed"],
  ],
  "zh-CN": [
    ["write 要等进行中的 fsync", "否", "write 从不等待", "是"],
    ["带宽", "100 MiB/s", "100 MiB/s", "不限"],
    ["fsync 出错", "是", "fsync 出错", "否"],
    ["内存大页", "拆分", "写入时拆分", "关闭"],
    ["内存大页", "整页复制", "旧版 Linux", "关闭"],
    ["内存超额分配", "严格", "严格 overcommit", "允许"],
  ],
};

for (const [locale, dials] of Object.entries(DIALS)) {
  test.describe(locale, () => {
    test.use({ locale, viewport: { width: 390, height: 844 } });

    test("each dial sets a condition, which is shown while it holds", async ({ page }) => {
      await visit(page);
      await opened(page);
      await button(page, /^(More|更多)…$/).click();
      for (const [dial, on, chip, off] of dials) {
        await expect(choice(page, dial, off)).toHaveAttribute("aria-pressed", "true");
        await choice(page, dial, on).click();
        await expect(choice(page, dial, on)).toHaveAttribute("aria-pressed", "true");
        await expect(condition(page, chip)).toHaveCount(1);
        await choice(page, dial, off).click();
        await expect(condition(page, chip)).toHaveCount(0);
      }
      if (locale === "zh-CN") {
        const names = await page.locator(".dial button").allTextContents();
        expect(names.filter((name) => !/^\d|\p{Script=Han}/u.test(name))).toEqual([]);
      }
      await expectNoSidewaysScroll(page);
      await expectAccessible(page);
    });
  });
}

test("SIGTERM counts its grace down, and kills a server whose last snapshot is too slow", async ({ page }) => {
  await open(page, "SET a 1\n.memory dataset 16gb\n.disk bandwidth 10mb");
  const terminate = async (grace) => {
    await button(page, "More…").click();
    await page.getByLabel("Time to exit").fill(grace);
    await button(page, "SIGTERM, then kill").click();
  };
  await terminate("soon");
  await expect(panel(page, "console")).toContainText("soon");
  await expect(condition(page, "SIGTERM")).toHaveCount(0);
  await terminate("2s");
  await expect(condition(page, "SIGTERM: killed in 2 s")).toBeVisible();
  await button(page, "Play").click();
  await expect(page.locator(".process-head")).toContainText("not running", { timeout: 20_000 });
  await expect(condition(page, "SIGTERM")).toHaveCount(0);
  await expect(page.locator('[data-labels="kill"]')).toContainText("killed");
});

test("a stuck write says who waits for what", async ({ page }) => {
  await open(page, ".conf appendonly yes\n.start\n.disk fsync-latency 10s\n.workload 10 5 8\n.wait 4s");
  await expect(panel(page, "aof-buf")).toContainText(/write\(\) waits \d s more for the fsync; \d+ commands wait for it/);
  await expect(panel(page, "disk")).toContainText("write() is stuck");
  await expect(page.locator(".paused-step")).toContainText("stuck, and every client with it");
  await expect(page.locator('[data-labels="write-stall"]')).toContainText("write is stuck");
});

test("a big key that moves while a child lives is shown at its full cost", async ({ page }) => {
  await open(page, "DEBUG POPULATE 1 big 16777216\n.child hold\nBGSAVE\n.wait 3s");
  await button(page, "Play").click();
  await send(page, "APPEND big:0 z", "(integer) 16777217");
  await expect(panel(page, "memory")).toContainText("+16 MiB on new pages");
  await expect(page.locator('[data-layer="added"] path')).toBeVisible();
  await expect(page.locator('[data-trail="grow"]')).toContainText(/16 MiB moved.*needed twice/);
  await expect(page.locator('[data-labels="grow"]')).toContainText(/new pages \d\d(\.\d)? ms/);
});

test("a save of a modelled data set shows its progress, though it has one key", async ({ page }) => {
  await open(page, "SET a 1\n.memory dataset 1gb\n.disk bandwidth 100mb\nBGSAVE\n.wait 2s");
  const percent = () => page.locator("[data-child-percent]").evaluate((bar) => Number(bar.dataset.childPercent));
  await expect(panel(page, "memory")).toContainText(/\d+ MiB of 1 GiB written/);
  await expect(page.locator('.cached [data-file^="temp-"]')).toContainText("of 1 GiB written");
  const before = await percent();
  await button(page, "Play").click();
  await type(page, ".wait 4s");
  await expect.poll(percent).toBeGreaterThan(before + 30);
});
