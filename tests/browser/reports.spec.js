// The crash report, "if it crashed now" and the file cards say only what is so.
import { button, panel, replay, type } from "./lab.js";
import { expect, expectAccessible, test, visit } from "./support.js";

const risk = (page) => page.locator(".risk");
const report = (page) => panel(page, "memory").locator(".report");
const card = (page, band, name) => page.locator(`.${band} [data-file="${name}"]`);

test.beforeEach(({ page }) => visit(page));

test("an AOF that is read in place of the dump is foretold, and its lost keys are named", async ({ page }) => {
  await replay(page, "MSET 名字 1 <b> 2\nSAVE\n.wait 6s\n.kill\n.start\n.conf appendonly yes");
  await expect(risk(page)).toContainText("loses 2 keys · the AOF is read in place of the dump");
  await button(page, "Kill process").click();
  await expect(report(page).locator("[data-lost-keys]")).toHaveAttribute("data-lost-keys", "2");
  await expect(report(page).locator('[data-keys="lost"] .chip')).toHaveText(["<b>", "名字"]);
  await expect(report(page)).toContainText("The AOF is read in place of the dump.");
  await expectAccessible(page);

  await button(page, "Start Redis").click();
  await expect(card(page, "stored", "dump.rdb")).toContainText("not this server’s data");
  await button(page, "Last crash").click();
  await expect(page.getByRole("dialog", { name: "Last crash" })).toContainText("2 keys lost");
});

test("populated keys are never logged, and a crash does not lose nothing", async ({ page }) => {
  await replay(page, ".conf appendonly yes\nSAVE\n.wait 6s\nDEBUG POPULATE 1000");
  await expect(risk(page)).toContainText("loses 1,000 keys · never logged");
  await expect(card(page, "stored", "dump.rdb")).toContainText("lacks the keys of DEBUG POPULATE");
  await button(page, "Kill process").click();
  await expect(report(page)).toContainText(/1,000 keys lost:.*and 988 more.*were never logged/);
  await expect(report(page)).not.toContainText("lost nothing");
});

test("a large lab warns at once, and is tried when the user asks", async ({ page }) => {
  await replay(page, ".conf appendonly yes\nDEBUG POPULATE 60000 key 100");
  await expect(risk(page)).toContainText("may lose keys", { timeout: 20_000 });
  await risk(page).getByRole("button", { name: "never logged" }).click();
  const trials = page.getByRole("dialog", { name: "If it crashed now" });
  await expect(trials.locator('[data-lost-keys="60000"]')).toHaveCount(2, { timeout: 20_000 });
});

for (const [damage, scenario, cause] of [
  ["an edited dump", "SET a 1\nSAVE\n.wait 6s\n.file edit dump.rdb 0 X", "Wrong signature"],
  [
    "a deleted base file",
    ".profile 7.0\n.conf appendonly yes\nSET a 1\n.wait 2s\n.file delete appendonlydir/appendonly.aof.1.base.rdb",
    "Unable to obtain the AOF file",
  ],
]) {
  test(`${damage} is reported as a refusal to start`, async ({ page }) => {
    await replay(page, scenario);
    await expect(risk(page)).toContainText("unable to start");
    await expect(panel(page, "disk")).not.toContainText("a restart loads this");
    await button(page, "Kill process").click();
    await expect(report(page).locator("[data-refuses]")).toContainText(cause);
    await expect(report(page)).not.toContainText("lost nothing");
  });
}

test("changed and returning keys are named too", async ({ page }) => {
  await replay(page, "MSET a 1 b 2\nSAVE\nSET a 9\nDEL b\n.kill");
  await expect(report(page).locator('[data-keys="changed"]')).toHaveText("1 key changed:a");
  await expect(report(page).locator('[data-keys="came-back"]')).toHaveText("1 key comes back:b");
});

test("a dump is not among what survives a power cut until its rename does", async ({ page }) => {
  await replay(page, ".profile 6.2\nSET a 1\nSAVE");
  await expect(card(page, "cached", "dump.rdb")).toContainText("its name is not on the disk yet");
  await expect(card(page, "cached", "dump.rdb").locator('[data-download="dump.rdb"]')).toBeVisible();
  await expect(card(page, "stored", "dump.rdb")).toHaveCount(0);
  await type(page, ".wait 6s");
  await expect(card(page, "stored", "dump.rdb")).toContainText("up to date");

  await replay(page, ".profile 6.2\nSET a 1\nSAVE\n.wait 6s\nSET b 2\nSAVE");
  await expect(card(page, "stored", "dump.rdb")).toContainText("the old file, which a power cut brings back");
  await expect(page.locator('[data-download="dump.rdb"]')).toHaveCount(1);
});

test("a file card does not count an expired key as saved", async ({ page }) => {
  await replay(page, "SET gone 1 PX 1\nSET kept 1\nDEBUG SET-ACTIVE-EXPIRE 0\n.wait 5ms\n.send SAVE\n.step 4");
  await expect(panel(page, "disk")).toContainText("1 of 2 keys; 1 expired, left out");
});

test("a SHUTDOWN is not called a crash", async ({ page }) => {
  await replay(page, "SET a 1\nSHUTDOWN");
  await expect(report(page)).toContainText("The shutdown lost nothing.");
  await expect(button(page, "Last shutdown")).toBeVisible();
  await expect(button(page, "Last crash")).toHaveCount(0);
});
