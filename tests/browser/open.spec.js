import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { send } from "./lab.js";
import { block, caption, picked, showAs } from "./layout.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const bytes = (text) => Buffer.from(text, "latin1");
const string = (text) => String.fromCharCode(text.length) + text;
const rdb = (records) => bytes(`REDIS0009${records}\xff${"\0".repeat(8)}`);
const command = (...words) => `*${words.length}\r\n${words.map((word) => `$${word.length}\r\n${word}\r\n`).join("")}`;

const card = (page) => page.locator(".bytes-card");
const cell = (page, offset) => page.locator(`.scroller .hex-bytes [data-offset="${offset}"]`);
const marked = (page, mark) => page.locator(`.scroller .hex-bytes .${mark}`);
const pick = (page, name, buffer) => page.locator("[data-pick=files]").setInputFiles({ name, mimeType: "application/octet-stream", buffer });

async function sample(page, name) {
  await page.locator(`[data-sample=${name}]`).click();
  await expect(picked(page)).toBeVisible();
}

async function saved(page, selector) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator(selector).click()]);
  return download.path();
}

async function enter(page, label, text) {
  await page.getByLabel(label).fill(text);
  await page.keyboard.press("Enter");
}

test.beforeEach(({ page }) => visit(page, "#/open"));

test("the layout and the hex select each other, and a number opens into its bits", async ({ page }) => {
  await sample(page, "ziplists");
  await showAs(page, "hex");
  await cell(page, 108).click();
  await expect(marked(page, "selected")).toHaveText(["C1", "2C", "01"]);
  await expect(card(page)).toContainText("0x012C is 300");

  await showAs(page, "layout");
  await expect(picked(page)).toHaveAccessibleName("value 300");
  await expect(page.locator("[data-bits]")).toHaveText(["tag11", "format000001", "number00101100 00000001"]);
  await expect(caption(page)).toContainText("0x012C is 300");

  await enter(page, "Find a key", "name");
  await showAs(page, "hex");
  await expect(marked(page, "selected")).toHaveText(["00", "04", "6E", "61", "6D", "65", "03", "61", "64", "61"]);
});

test("the keyboard reaches every block and every byte", async ({ page }) => {
  await sample(page, "listpacks");
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await block(page, "REDIS").focus();
  await press(...Array(5).fill("ArrowRight"), "Enter");
  await expect(caption(page)).toContainText(/stored (\w{16}), computed \1/);
  await expect(picked(page)).toBeFocused();
  await press("ArrowLeft", "ArrowLeft", "ArrowLeft", " ");
  await expect(block(page, /redis-ver/)).toBeVisible();

  await showAs(page, "hex");
  await cell(page, 0).click();
  await press("ArrowDown", "ArrowLeft");
  await expect(marked(page, "caret")).toHaveAttribute("data-offset", "15");
  await expect(card(page)).toContainText("The release that wrote the file");
});

test("a back-reference shows what it repeats, and a compressed ziplist opens", async ({ page }) => {
  await sample(page, "ziplists");
  await enter(page, "Go to offset", "168");
  await expect(picked(page)).toHaveAccessibleName(/29 bytes from 15 back/);
  await expect(page.locator("[data-bits]").filter({ hasText: "copied from here" })).toContainText("rite it down, w");
  await showAs(page, "hex");
  await expect(page.locator(".scroller .hex-text .repeated")).toHaveText([..."rite it down, w"]);

  await showAs(page, "layout");
  await enter(page, "Find a key", "user:2");
  await expect(picked(page)).toHaveAccessibleName(/user:2/);
  for (const name of [/^value/, /^decompressed/, /home page/]) await block(page, name).last().click();
  await expect(picked(page)).toHaveAccessibleName(/home page/);
  await expect(caption(page)).toContainText("once decompressed");
});

test("the layout saves as a picture that names its file", async ({ page }) => {
  await sample(page, "hybrid");
  await block(page, /^RDB preamble/).click();
  const picture = readFileSync(await saved(page, "[data-save=svg]"), "utf8");
  for (const text of ["appendonly.aof", "database 0", "checksum"]) expect(picture).toContain(text);
});

test("a key that looks like HTML or markup stays text", async ({ page }) => {
  const key = "<img src=x onerror=alert(1)>**`x`**";
  const entry = `\0${string(key)}${string(key)}`;
  await pick(page, "<img src=x>.rdb", rdb(entry + entry));
  await expect(page.locator("[data-problem=duplicate-key]")).toContainText(key);
  await expect(picked(page)).toContainText(key);
  await expect(page.locator("main img")).toHaveCount(0);
});

test("a damaged file gets its cause, its place and a repaired copy", async ({ page }) => {
  const whole = command("SET", "a", "1");
  await pick(page, "named-like.rdb", bytes(whole + "\0".repeat(512)));
  await expect(page.locator("[data-problem=zero-tail]")).toContainText("Reading stopped at offset 27");
  await expect(picked(page)).toHaveAccessibleName("unreadable");
  await showAs(page, "hex");
  await expect(marked(page, "caret")).toHaveAttribute("data-offset", "27");
  await expect(page.locator("[data-verdict=damaged]")).toHaveCount(7);
  expect(readFileSync(await saved(page, "[data-repair=download]"), "latin1")).toBe(whole);
  await page.locator("[data-repair=open]").click();
  await expect(page.locator("[data-sound=true]")).toBeVisible();
  await expect(page.locator("[data-facts]")).toHaveText("AOF · 27 B · 1 command");

  await page.getByRole("button", { name: "Open another" }).click();
  await sample(page, "flipped-bit");
  await expect(page.locator("[data-problem=bad-checksum]")).toBeVisible();
  await expect(page.locator("[data-repair]")).toHaveCount(0);
});

test("pasted text is read, or its bad line is named", async ({ page }) => {
  await page.getByRole("button", { name: "Paste bytes" }).click();
  const submit = async (text) => {
    await page.getByRole("textbox").fill(text);
    await page.getByRole("button", { name: "Explain these bytes" }).click();
  };
  await submit("5245\nnot hex");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Line 2");
  await submit(String.raw`"\x00\xc0\n\t\x00\xbem\x06\x89Z(\x00\n"`);
  await expect(page.locator("[data-facts]")).toContainText("DUMP payload · version 9");
  await expect(page.locator("[data-sound=true]")).toBeVisible();
  await expect(block(page, "value 10")).toBeVisible();
});

test("a folder opens as one AOF, whether picked or dropped, and exports", async ({ page, context }, testInfo) => {
  const folder = testInfo.outputPath("appendonlydir");
  mkdirSync(folder, { recursive: true });
  const files = {
    "a.base": rdb(`\0${string("k")}${string("v")}`),
    "a.incr": bytes(command("DEL", "k")),
    "a.manifest": bytes("file a.base seq 1 type b\nfile a.incr seq 1 type i\n"),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(`${folder}/${name}`, content);
  await page.locator("[data-pick=folder]").setInputFiles(folder);
  await expect(page.locator("[data-verdict=multi-part]")).toContainText("Redis 6.2");
  const { files: values } = JSON.parse(readFileSync(await saved(page, '[data-download="a.base.json"]')));
  expect(values.flatMap(({ keys, commands }) => [...keys.map(({ value }) => value), ...commands])).toEqual(["v", ["DEL", "k"]]);
  const { spans } = JSON.parse(readFileSync(await saved(page, '[data-download="a.base.fields.json"]')));
  expect(spans.at(-1).end).toBe(files["a.base"].length);

  await page.getByRole("button", { name: "Open another" }).click();
  const session = await context.newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 700, y: 300, data: { items: [], files: [folder], dragOperationsMask: 1 } });
  }
  await expect(page.getByRole("navigation", { name: "Files" }).getByRole("button")).toHaveText(Object.keys(files));
  const unzipped = testInfo.outputPath("unzipped");
  execFileSync("python3", ["-m", "zipfile", "-e", await saved(page, '[data-download="data.zip"]'), unzipped]);
  for (const [name, content] of Object.entries(files)) expect(readFileSync(`${unzipped}/appendonlydir/${name}`)).toEqual(content);
});

test.describe("a multi-part AOF", () => {
  const incr = "appendonly.aof.1.incr.aof";
  const files = {
    "appendonly.aof.1.base.rdb": rdb(`\0${string("old")}${string("1")}`),
    [incr]: bytes(command("SET", "new", "2")),
    "appendonly.aof.manifest": bytes(`file appendonly.aof.1.base.rdb seq 1 type b\nfile ${incr} seq 1 type i\n`),
  };

  test("keeps all its parts through a repair", async ({ page }, testInfo) => {
    const folder = testInfo.outputPath("appendonlydir");
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of Object.entries(files)) writeFileSync(`${folder}/${name}`, content);
    truncateSync(`${folder}/${incr}`, 4096);
    await page.locator("[data-pick=folder]").setInputFiles(folder);

    const unzipped = testInfo.outputPath("unzipped");
    execFileSync("python3", ["-m", "zipfile", "-e", await saved(page, "[data-repair=download]"), unzipped]);
    for (const [name, content] of Object.entries(files)) expect(readFileSync(`${unzipped}/appendonlydir/${name}`)).toEqual(content);

    await page.locator("[data-repair=open]").click();
    await expect(page.getByRole("navigation", { name: "Files" }).getByRole("button")).toHaveText(Object.keys(files));
    await page.locator("[data-action=to-lab]").click();
    await expect(page.getByRole("dialog")).toContainText("Nothing is left out.");
    await page.locator("[data-action=start-lab]").click();
    await send(page, "EXISTS old new", "(integer) 2");
  });

  test("is not passed off as whole when only one part is opened", async ({ page }) => {
    await pick(page, incr, files[incr]);
    await expect(page.locator("[data-note=lone-part]")).toContainText("may hold only some");
    await page.locator("[data-action=to-lab]").click();
    await expect(page.locator("[data-left-out=no-manifest] li")).toHaveText("appendonly.aof.manifest");
    await expect(page.getByRole("dialog")).not.toContainText("Nothing is left out");
  });
});

test("what the lab cannot hold is listed before it starts", async ({ page }) => {
  await sample(page, "valkey");
  await page.locator("[data-action=to-lab]").click();
  await expect(page.locator("[data-left-out] li")).toHaveText(["sensor:1", "session:42", "#!lua name=greet"]);
  await expectAccessible(page);
  expect(readFileSync(await saved(page, '[data-download="left-out.tsv"]'), "utf8")).toContain("stream\t0\tsensor:1\n");
  await page.locator("[data-action=start-lab]").click();
  await expect(page.locator(".opened")).toHaveCount(0);
  await page.goBack();
  await expect(page.locator("[data-facts]")).toContainText("Valkey 9.1.2");
});

test("a file over the limit is refused", async ({ page }, testInfo) => {
  const path = testInfo.outputPath("huge.rdb");
  writeFileSync(path, "");
  truncateSync(path, 2 ** 30 + 1);
  await page.locator("[data-pick=files]").setInputFiles(path);
  await expect(page.getByRole("alert")).toContainText("The limit is 1 GiB");
});

test("a large file shows progress, and only what is in view is drawn", async ({ page }, testInfo) => {
  const path = testInfo.outputPath("large.rdb");
  const records = Array.from({ length: 600_000 }, (_, index) => `\0${string(`key:${index}`)}${string("v".repeat(60))}`);
  const file = rdb(records.join(""));
  writeFileSync(path, file);
  await page.evaluate(() => {
    window.fractions = new Set();
    const note = () => window.fractions.add(document.querySelector("main progress")?.value);
    new MutationObserver(note).observe(document.body, { subtree: true, attributes: true });
  });
  await page.locator("[data-pick=files]").setInputFiles(path);
  await expect(page.locator("[data-facts]")).toContainText("600,000 keys", { timeout: 40_000 });
  expect(await page.evaluate(() => window.fractions.size)).toBeGreaterThan(5);

  await enter(page, "Go to offset", `0x${(file.length - 1).toString(16)}`);
  await expect(picked(page)).toHaveAccessibleName(/^checksum/);
  await page.getByLabel("Find a key").fill("key:3456?8");
  await page.getByRole("button", { name: "key:345678" }).click();
  await expect(picked(page)).toHaveAccessibleName(/key:345678/);
  await expect(picked(page)).toBeInViewport();
  await showAs(page, "hex");
  await expect(cell(page, file.indexOf("key:345678"))).toBeInViewport();
  expect(await page.locator("[data-act], .hex-row").count()).toBeLessThan(80);

  // A notch of the wheel moves a few rows, though the scrollbar stands for millions.
  const top = async () => Number(await page.locator(".hex [data-offset]").first().getAttribute("data-offset"));
  const before = await top();
  await page.locator(".scroller.hex").hover();
  await page.mouse.wheel(0, 110);
  await expect.poll(top).toBe(before + 5 * 16);
  await page.locator(".scroller.hex").evaluate((hex) => hex.scrollTo(0, hex.scrollHeight));
  await expect(cell(page, file.length - 1)).toBeInViewport();
});

for (const [colorScheme, width] of [["light", 1440], ["dark", 390]]) {
  test(`the page is accessible and fits: ${colorScheme}, ${width} px`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    await expectAccessible(page);
    for (const [name, offset] of [["multi-part", 164], ["zero-tail", 10]]) {
      await sample(page, name);
      await enter(page, "Go to offset", String(offset));
      await expectAccessible(page);
      await showAs(page, "hex");
      await expect(marked(page, "caret")).toHaveAttribute("data-offset", String(offset));
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);
      await page.getByRole("button", { name: "Open another" }).click();
    }
  });
}
