import { spawnSync } from "node:child_process";
import { button, chooseProfile, fromMenu, input, lastExchange, panel, replay, send, type } from "./lab.js";
import { show } from "./layout.js";
import { REDIS_6, REDIS_7, VALKEY, askAfterLoading } from "./real-server.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const PANELS = ["console", "aof-buf", "rewrite-buf", "memory", "cron", "bytes", "disk", "timeline"];
const step = (page) => page.locator('[data-control="step"]').click();

async function downloaded(page, name) {
  const download = page.waitForEvent("download");
  await page.locator(`[data-download="${name}"]`).click();
  return (await download).path();
}

test.beforeEach(({ page }) => visit(page));

test("a write during BGSAVE copies a page, and real servers load the files", async ({ page }) => {
  await send(page, "SET name 张三", "OK");
  await type(page, ".child hold");
  await send(page, "BGSAVE", "Background saving started");
  await expect(page.locator('[data-state="copied"]')).toHaveCount(0);
  await send(page, "SET name grace", "OK");
  await send(page, "LPUSH queue first", "(integer) 4");
  await expect(page.locator('[data-state="copied"]').first()).toBeVisible();
  await panel(page, "console").locator('[data-write="12"]').click();
  await expect(panel(page, "memory")).toContainText('The parent sees name = "grace"; the child still sees "张三"');
  await button(page, "Look inside").click();
  await expect(page.locator(".page-keys .differs").first()).toContainText(/name.*"grace".*"张三"/);
  await page.keyboard.press("Escape");

  await button(page, "Release the child").click();
  await type(page, ".wait 10s");
  await expect(page.locator('[data-file="dump.rdb"]').last()).toContainText("lacks #12 and #13");
  const questions = ["GET name", "LINDEX queue 0", "DBSIZE", "ZSCORE scores green"];
  const [rdb, aof] = [await downloaded(page, "dump.rdb"), await downloaded(page, "appendonly.aof")];
  expect(await askAfterLoading(REDIS_6, "appendonly.aof", aof, questions)).toEqual(["grace", "first", "200", "87.5"]);
  for (const server of [REDIS_6, REDIS_7, VALKEY]) {
    expect(await askAfterLoading(server, "dump.rdb", rdb, questions)).toEqual(["张三", "resize", "200", "87.5"]);
  }
});

test("a write is stepped from memory through aof_buf and the page cache to the disk", async ({ page }) => {
  await button(page, "Pause").click();
  await type(page, "SET k v");
  const chip = panel(page, "console").locator('[data-write="11"]');
  await step(page);
  await expect(chip).toHaveClass(/in-memory/);
  await step(page);
  await expect(panel(page, "aof-buf")).toContainText("*3\\r\\n$3\\r\\nSET\\r\\n$1\\r\\nk");
  await expect(panel(page, "console")).toContainText("feedAppendOnlyFile");
  await step(page);
  await expect(chip).toHaveClass(/in-cache/);
  await expect(lastExchange(page)).toContainText("no reply yet");
  await button(page, "Play").click();
  await expect(chip).toHaveClass(/on-disk/);
});

test("each profile shows where writes go during a rewrite", async ({ page }) => {
  await type(page, ".child hold");
  await send(page, "BGREWRITEAOF", /rewriting started/);
  await send(page, "INCR visits", "(integer) 301");
  await expect(panel(page, "rewrite-buf")).toContainText("#11 INCR visits");
  await chooseProfile(page, "6.2");
  await expect(panel(page, "rewrite-buf").locator('[data-stop="pipe"]')).toContainText("#11");
  await chooseProfile(page, "7.0");
  await expect(panel(page, "rewrite-buf")).toContainText(/2\.incr\.aof, since the rewrite began.*#11 INCR visits/);
  await expect(lastExchange(page)).toContainText("(integer) 301");
});

test("a command that is logged differently shows both forms and the reason", async ({ page }) => {
  await send(page, "expire name 100", "(integer) 1");
  await expect(lastExchange(page)).toContainText(/Logged as PEXPIREAT name \d{13}: a relative time/);
  await expect(panel(page, "bytes")).toContainText("name");
});

test("mistakes get a clear error and change nothing, and text stays text", async ({ page }) => {
  await send(page, "STE name x", /unknown command `STE`/);
  await type(page, 'SET name "x');
  await expect(lastExchange(page)).toContainText("The quote at column 10 is never closed");
  await send(page, "CONFIG SET appendfsync often", /must be one of the following/);
  await type(page, ".conf hz fast");
  await expect(lastExchange(page)).toContainText("Invalid value for hz");
  await type(page, ".wait 9999d");
  await expect(lastExchange(page)).toContainText("out of range");
  await send(page, "DEBUG POPULATE 9999999999", /at most 1 GiB/);
  await send(page, "SET name “a b”", /syntax error/);
  await expect(panel(page, "console")).toContainText("Curly quotes");
  await fromMenu(page, "settings");
  await page.locator("#save").fill("10");
  await page.locator("#save").press("Enter");
  await expect(page.getByRole("dialog")).toContainText("Invalid value for save");
  await page.keyboard.press("Escape");
  await send(page, "GET name", '"ada"');
  await send(page, 'SET "<img src=x onerror=alert(1)>" "**`b`**"', "OK");
  await show(page, "keys");
  await expect(panel(page, "bytes")).toContainText(/<img src=x onerror=alert\(1\)>.*"\*\*`b`\*\*"/);
  await expect(page.locator("main img")).toHaveCount(0);
});

test("the console completes, hints, recalls, takes a pasted session and waits for an IME", async ({ page }) => {
  await input(page).pressSequentially("hse");
  await input(page).press("Tab");
  await expect(input(page)).toHaveValue("HSET");
  await expect(page.locator(".ghost")).toContainText("key field value");
  await send(page, "PING", "PONG");
  await input(page).press("ArrowUp");
  await expect(input(page)).toHaveValue("PING");
  await input(page).dispatchEvent("keydown", { key: "Enter", isComposing: true });
  await expect(input(page)).toHaveValue("PING");
  await input(page).fill("");
  await input(page).evaluate((element) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", "127.0.0.1:6379> SET n 41\r\nOK\r\n\r\nredis> INCR n\r\n(integer) 42\r\n");
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  });
  await expect(lastExchange(page)).toContainText(/INCR n.*\(integer\) 42/);
});

test("earlier lines are there when the console is scrolled back", async ({ page }) => {
  await replay(page, Array.from({ length: 60 }, (_, i) => `ECHO line-${i}.`).join("\n"));
  await expect(lastExchange(page)).toContainText("line-59.");
  await page.getByRole("log").hover();
  await page.mouse.wheel(0, -200);
  await page.getByText('"line-0."').scrollIntoViewIfNeeded();
  await send(page, "PING", "PONG");
  await expect(lastExchange(page)).toBeInViewport();
});

test("skipping to the next save point starts a snapshot", async ({ page }) => {
  await panel(page, "cron").locator(".enlarge").click();
  await expect(button(page, "To next save point")).toBeDisabled();
  await send(page, "INCR visits", "(integer) 301");
  await expect(panel(page, "cron")).toContainText(/save 900 1\s*fires in \d+ s/);
  await button(page, "To next save point").click();
  await expect(page.locator("[data-fired]")).toContainText("save 900 1 fired: 1 change in 900 s", { timeout: 15_000 });
});

test("the keys and the files' timers follow the lab", async ({ page }) => {
  await show(page, "keys");
  await send(page, "SET fresh 1", "OK");
  await expect(panel(page, "bytes").locator("tbody tr").first()).toContainText(/fresh.*"1"/);
  await type(page, ".wait 1m");
  await expect(lastExchange(page)).toHaveText("> .wait 1m");
  await expect(page.locator('[data-file="dump.rdb"]')).toContainText(/lacks #\d+ · .*min old/);
});

test("a replica's keys stand beside the master's", async ({ page }) => {
  await replay(page, ".replica start\nSET k v PX 1000\n.wait 500ms\n.replica lag 1h\n.wait 2s");
  await show(page, "keys");
  await expect(panel(page, "bytes").locator("tbody tr")).toContainText(/k\s*–.*"v".*expired, not yet deleted/);
});

test("a scenario has the same fingerprint in wasm as natively", async ({ page }) => {
  for (const profile of ["textbook", "6.2", "7.0"]) {
    const scenario = `.profile ${profile}\n.seed 7\n.clock 1800000000123\n.conf appendonly yes\n.sample\n.child duration 1s
      .workload 500 300 80\n.replica start\n.wait 2s\nBGREWRITEAOF\nINCRBYFLOAT f 0.1\nSPOP primes 2\nZADD z 1e17 a 0.1 b
      SET t 1 PX 300\n.wait 1500ms\n.power-cut torn\n.start\nBGSAVE\n.wait 300ms\n`;
    const program = process.env.DURASCOPE_BIN ?? "target/debug/durascope";
    const native = spawnSync(program, ["run", "--fingerprint", "-"], { input: scenario, encoding: "utf8" });
    const inWasm = await page.evaluate((text) => window.wasmBindings.fingerprint(text), scenario);
    expect(native.stderr).toBe(`fingerprint: ${inWasm}\n`);
  }
});

test("the whole lab fits one screen, and a phone without scrolling sideways", async ({ page }) => {
  for (const size of [{ width: 1440, height: 900 }, { width: 1366, height: 768 }]) {
    await page.setViewportSize(size);
    for (const name of PANELS) await expect(panel(page, name)).toBeInViewport({ ratio: 0.98 });
  }
  await page.setViewportSize({ width: 390, height: 844 });
  await expectNoSidewaysScroll(page);
});

for (const [colorScheme, locale] of [["light", "en-US"], ["dark", "zh-CN"]]) {
  test.describe(`${colorScheme}, ${locale}`, () => {
    test.use({ colorScheme, locale });

    test("the busy lab, its dialogs and a crash are accessible", async ({ page }) => {
      for (const line of [".child hold", "BGREWRITEAOF", ".help", "EXPIRE name 50"]) await type(page, line);
      await expect(lastExchange(page).locator(".reply")).toHaveText("(integer) 1", { timeout: 15_000 });
      await page.locator('[data-control="play"]').click();
      await expectAccessible(page);
      await fromMenu(page, "settings");
      await expectAccessible(page);
      await page.keyboard.press("Escape");
      for (const name of [/ · everysec$/, /^(Share|分享)$/, /^(More|更多)…$/]) {
        await page.getByRole("button", { name }).click();
        await expectAccessible(page);
        await page.keyboard.press("Escape");
      }
      await type(page, ".power-cut");
      await expect(page.locator("[data-lost]")).toBeVisible();
      await expectAccessible(page);
    });
  });
}
