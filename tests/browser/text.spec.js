// Text as people bring it to the console: typed, pasted or dropped.
import { readFileSync } from "node:fs";
import { button, fromMenu, input, lastExchange, panel, send, type } from "./lab.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const sample = (name) => readFileSync(`tests/engine/lab/text/cases/${name}`, "utf8");
const record = (page) => panel(page, "console").getByRole("log");

const CONF = `# A cache
bind 127.0.0.1
port 6379
requirepass secret
maxmemory 1gb
save 900 2
appendfsync always
save 60 5
appenddirname logs
`;

async function paste(page, text) {
  await input(page).evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** Drops a file on the memory panel, as a drop need not hit the console. */
async function drop(page, bytes) {
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], "redis.conf"));
      return data;
    },
    [...bytes],
  );
  await panel(page, "memory").dispatchEvent("drop", { dataTransfer });
}

/** The lines of the lab's scenario that do more than let time pass. */
async function actions(page) {
  await button(page, "Share").click();
  const scenario = await page.getByRole("textbox", { name: /The scenario/ }).inputValue();
  await page.keyboard.press("Escape");
  return scenario.split("\n").filter((line) => !/^(\.wait|\.step|$)/.test(line));
}

async function expectSavePointsAfterRestart(page, points) {
  await paste(page, ".kill\n.start\nCONFIG GET save");
  await expect(lastExchange(page).locator(".reply")).toHaveText(`1) "save"\n2) "${points}"`, { timeout: 15_000 });
}

test.beforeEach(async ({ page }) => {
  await visit(page);
  await expect(input(page)).toBeVisible();
});

test("a pasted redis.conf is accounted for, and counts from the next start", async ({ page }) => {
  await paste(page, CONF);
  await expect(record(page)).toContainText("It is read at the next start");
  await expect(record(page)).toContainText("This profile lacks a setting that Redis 7.0 has:appenddirname");
  await expect(lastExchange(page)).toContainText("These 4 settings are not simulated");
  await expect(lastExchange(page).locator("details")).not.toHaveAttribute("open");
  await lastExchange(page).getByText("bind, port, requirepass and 1 more").click();
  await expect(lastExchange(page).locator("details[open]")).toContainText("maxmemory");
  await expectAccessible(page);

  await expectSavePointsAfterRestart(page, "900 2 60 5");
  expect((await actions(page)).join()).not.toContain("secret");
  await page.reload();
  await send(page, "CONFIG GET appendfsync", '1) "appendfsync"\n2) "always"');
});

test("a dropped file is taken as if it were pasted, unless it is not text", async ({ page }) => {
  await drop(page, Buffer.from("REDIS0009\xfa", "latin1"));
  await expect(page.getByText("This is an RDB or an AOF, not commands")).toBeVisible();
  await drop(page, Buffer.from(`\ufeff${CONF.replaceAll("\n", "\r\n")}`, "utf16le"));
  await expect(record(page)).toContainText("These 4 settings are not simulated");
  await expectSavePointsAfterRestart(page, "900 2 60 5");
});

test("typed save lines add up, while the settings dialog replaces them and shows a line for each", async ({ page }) => {
  await type(page, ".kill");
  await type(page, "save 900 2");
  await type(page, "save 60 5  # a minute");
  await expect(lastExchange(page)).toContainText("Redis itself allows no comment after a setting");

  await fromMenu(page, "settings");
  await page.getByText("The whole redis.conf").click();
  await expect(page.locator("dialog[open] pre")).toContainText("\nsave 900 2\nsave 60 5\n");
  await page.locator("input#save").fill("30 1 10 4");
  await page.locator("input#save").press("Enter");
  const download = page.waitForEvent("download");
  await page.locator('[data-download="redis.conf"]').click();
  const conf = readFileSync(await (await download).path(), "utf8");
  expect(conf.match(/^save .*/gm)).toEqual(["save 30 1", "save 10 4"]);
});

test("a transcript and MONITOR's output run only their commands", async ({ page }) => {
  const before = await actions(page);
  await paste(page, sample("book-transcript.txt"));
  await expect(lastExchange(page)).toContainText(".wait 1s", { timeout: 20_000 });
  await paste(page, sample("monitor.txt"));
  await expect(lastExchange(page).locator(".reply")).toHaveText("(integer) 1", { timeout: 15_000 });
  await expect(record(page)).toContainText("with its timing: 2 commands from one client.");
  expect(await actions(page)).toEqual([...before, "set a 1", "save", "SET a 1", 'RPUSH l "x y"']);
});

test("what is not commands gets one message and changes nothing", async ({ page }) => {
  const before = await actions(page);
  const cases = [
    [sample("info.txt"), "This is the output of INFO"],
    [`SET a 1\n${sample("server.log")}`, "Line 2: This is a server’s log"],
    ["chmod 555 data", "Try .disk writable yes|no"],
    ["HELP", "HELP belongs to redis-cli"],
    [".disk bandwidth fast", /fast is not a size.*Expected \.disk bandwidth SIZE\|none/s],
    [".conf appenddirname logs", "Redis 7.0 has it"],
  ];
  for (const [text, message] of cases) {
    await (text.includes("\n") ? paste : type)(page, text);
    await expect(lastExchange(page).locator(".failed")).toContainText(message);
  }
  await record(page).focus();
  await expect(record(page).locator(".failed")).toHaveCount(cases.length);
  expect(await actions(page)).toEqual(before);
});

test("CONFIG GET of a setting that is not simulated says why it finds nothing", async ({ page }) => {
  await type(page, "CONFIG GET maxmemory");
  await expect(record(page)).toContainText(/\(empty array\).*because it is not simulated:maxmemory/s);
});

test.describe("in Chinese, on a phone", () => {
  test.use({ locale: "zh-CN", viewport: { width: 390, height: 844 } });

  test("settings, a log and a Chinese dot are understood", async ({ page }) => {
    await paste(page, CONF);
    await expect(lastExchange(page)).toContainText("以下 4 项没有模拟");
    await paste(page, sample("server.log"));
    await expect(lastExchange(page)).toContainText("这是服务器日志");
    await expectNoSidewaysScroll(page);
    await type(page, "。kill");
    await expect(lastExchange(page)).toContainText("> .kill");
  });
});
