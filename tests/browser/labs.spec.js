// Labs are a list, and nothing but Delete takes one out of it.
import { readFileSync, readdirSync } from "node:fs";
import { button, chooseProfile, chosenProfile, fromMenu, input, lastExchange, opened, panel, replay, send, shareLink, type } from "./lab.js";
import { HEADER, downloadAll, downloadFrom, expectStored, newTab, notice, openLab, press, reload } from "./labs.js";
import { row, rows, showLabs, storeAsFirstRelease, stored, storedTexts } from "./labs.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const RELEASED = new URL("../released/", import.meta.url);
const released = (name) => readFileSync(new URL(name, RELEASED), "utf8");
const LINKS = readdirSync(RELEASED).filter((name) => name.endsWith(".link"));
const history = (page) => panel(page, "console");
/** The keys that each scenario sets, such as ["a b", "a c"]. */
const keysSet = (texts) => texts.map((text) => [...text.matchAll(/SET (\w+) /g)].map(([, key]) => key).join(" ")).sort();

async function importFile(page, name, text) {
  await button(page, "Share").click();
  await page.locator('input[type="file"]').setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
}

test.describe("tabs", () => {
  test("an idle tab writes nothing, whichever closes first", async ({ context }) => {
    const first = await newTab(context);
    await send(first, "SET a 1", "OK");
    await expectStored(first, "SET a 1");
    const idle = await newTab(context);
    await expect(history(idle)).toContainText("SET a 1");
    await send(first, "SET b 2", "OK");
    await first.close();
    await idle.close();
    const later = await newTab(context);
    await send(later, "MGET a b", /"1"\s+2\) "2"/);
    expect(keysSet(await downloadAll(later))).toEqual(["a b"]);
  });

  test("two tabs that change one lab keep both results, and each reloads to its own", async ({ context }) => {
    const first = await newTab(context);
    await send(first, "SET both 1", "OK");
    await expectStored(first, "SET both 1");
    const second = await newTab(context);
    await send(first, "SET first 1", "OK");
    await expectStored(first, "SET first 1");
    await send(second, "SET second 1", "OK");
    await expect(notice(second, "Another tab has changed this lab")).toContainText("My lab (second tab)");
    await send(second, "SET more 1", "OK");
    await reload(first);
    await reload(second);
    await send(first, "MGET first second", /"1"\s+2\) \(nil\)/);
    await send(second, "MGET first second", /\(nil\)\s+2\) "1"/);
    expect(keysSet(await downloadAll(first))).toEqual(["both first", "both second more"]);
  });

  test("the bare address opens the lab that was changed last, in a used tab too", async ({ context }) => {
    const first = await newTab(context);
    await send(first, "SET a 1", "OK");
    const second = await newTab(context, "#/lab?new");
    await send(second, "SET b 1", "OK");
    await expectStored(second, "SET b 1");
    await first.goto("about:blank");
    await visit(first);
    await expect(lastExchange(first)).toContainText("SET b 1");
  });

  test("a lab that is deleted in one tab and changed in another is kept whole", async ({ context }) => {
    const first = await newTab(context);
    await send(first, "SET a 1", "OK");
    await expectStored(first, "SET a 1");
    const second = await newTab(context);
    await showLabs(second);
    await press(rows(second), "Delete");
    await expect(rows(second)).toHaveCount(0);
    await send(first, "SET b 1", "OK");
    expect(keysSet(await downloadAll(first))).toEqual(["a b"]);
  });
});

test.describe("another lab takes the screen", () => {
  test.beforeEach(async ({ page }) => {
    await visit(page);
    await send(page, "SET mine 1", "OK");
  });

  test("links, even the same one twice, join the list only once they are changed", async ({ page }) => {
    const [one, other] = LINKS.map((name) => released(name).trim());
    for (const link of [one, one, other]) {
      await page.goto(link);
      await expect(page).toHaveURL(/#\/$/);
      await opened(page);
    }
    await reload(page);
    await expect(history(page)).toContainText("MGET 名字 brief");
    expect(keysSet(await downloadAll(page))).toEqual(["mine"]);
    await send(page, "SET linked 1", "OK");
    await showLabs(page);
    await expect(rows(page)).toHaveText([/From a link.*SET linked 1/, /My lab.*SET mine 1/]);
  });

  test("New lab keeps a lab with a 2.7 MB value, and a reload stays on the new one", async ({ page }) => {
    await type(page, `SET big ${"x".repeat(2_700_000)}`);
    await fromMenu(page, "new-lab");
    await expect(history(page)).not.toContainText("SET mine");
    await fromMenu(page, "new-lab");
    await reload(page);
    await expect(history(page)).not.toContainText("SET mine");
    await openLab(page, "SET big");
    await send(page, "STRLEN big", "(integer) 2700000");
    await send(page, "GET mine", '"1"');
  });

  test("an import, a replayed text and real files are each a lab in the list", async ({ page }) => {
    await importFile(page, "homework.txt", "SET imported 1\n");
    await expect(lastExchange(page)).toContainText("SET imported 1");
    await replay(page, "SET replayed 1");
    await expect(lastExchange(page)).toContainText("SET replayed 1");
    await visit(page, "#/open");
    const buffer = Buffer.from("*3\r\n$3\r\nSET\r\n$4\r\nreal\r\n$1\r\n1\r\n");
    await page.locator('input[type="file"]').first().setInputFiles({ name: "appendonly.aof", mimeType: "text/plain", buffer });
    await page.locator("[data-action=to-lab]").click();
    await page.locator("[data-action=start-lab]").click();
    await expect(panel(page, "memory")).toContainText("1 key on");
    await reload(page);
    await send(page, "GET real", '"1"');
    await showLabs(page);
    await expect(rows(page).getByRole("heading")).toHaveText([/appendonly/, "Replayed text", "homework", "My lab"]);
  });

  test("a change of profile makes a copy, and changing back returns to the original", async ({ page }) => {
    const lines = [".conf aof-timestamp-enabled yes", ".file copy appendonlydir/appendonly.aof.manifest kept"];
    await replay(page, `${HEADER}.conf appendonly yes\n${lines[0]}\n.start\nSET seven 1\n${lines[1]}`);
    await expect(chosenProfile(page)).toHaveValue("7.0");
    await chooseProfile(page, "6.2");
    await expect(notice(page, "the original is as it was")).toBeVisible();
    await reload(page);
    await expect(chosenProfile(page)).toHaveValue("6.2");
    await chooseProfile(page, "textbook");
    await opened(page);
    await chooseProfile(page, "7.0");
    await expect(history(page)).toContainText(lines[1]);
    await send(page, "CONFIG GET aof-timestamp-enabled", /"yes"/);

    await chooseProfile(page, "6.2");
    await expect(history(page)).not.toContainText(lines[1]);
    await send(page, "SET six 1", "OK");
    const texts = await downloadAll(page);
    expect(keysSet(texts)).toEqual(["mine", "seven", "seven six"]);
    for (const line of lines) expect(texts[1]).toContain(line);
  });

  test("a long scenario is replayed whole from Share, and one too long to show is not replaced by nothing", async ({ page }) => {
    await send(page, `SET big ${"x".repeat(150_000)}`, "OK");
    await button(page, "Share").click();
    await button(page, "Replay this text").click();
    await opened(page);
    await send(page, "STRLEN big", "(integer) 150000");

    await send(page, `APPEND big ${"y".repeat(600_000)}`, "(integer) 750000");
    await button(page, "Share").click();
    await expect(page.getByRole("dialog")).toContainText("too long to show here");
    await button(page, "Replay this text").click();
    await expect(notice(page, "no text to replay")).toBeVisible();
    expect(await downloadFrom(page.getByRole("dialog"), "Export as a file")).toContain("y".repeat(600_000));
    await page.keyboard.press("Escape");
    await send(page, "STRLEN big", "(integer) 750000");
  });
});

test.describe("what is stored", () => {
  test.beforeEach(({ page }) => visit(page));

  test("rewinding loses no action, and acting in the past keeps both paths", async ({ page }) => {
    await replay(page, "SET early 1\n.wait 2s\nSET late 1");
    await send(page, "PING", "PONG");
    await page.getByRole("slider").fill("300");
    await expect(history(page)).not.toContainText("SET late");
    await reload(page);
    await expect(history(page)).toContainText("SET late");

    await page.getByRole("slider").fill("300");
    await expect(history(page)).not.toContainText("SET late");
    await send(page, "SET other 1", "OK");
    await expect(notice(page, "The later actions are kept")).toBeVisible();
    await reload(page);
    await send(page, "MGET early late other", /"1"\s+2\) \(nil\)\s+3\) "1"/);
    expect(keysSet(await downloadAll(page))).toEqual(["early late", "early other"]);
  });

  test("a typed wait is a change", async ({ page }) => {
    await type(page, ".wait 5m");
    await expect(lastExchange(page)).toHaveText("> .wait 5m");
    await reload(page);
    await expect(page.locator(".clock")).toHaveText(/t = 3\d\d\./);
  });

  test("a long history with a large file is kept, and a save writes only its end", async ({ page }) => {
    test.slow();
    const file = `.file put big ${Buffer.alloc(6 << 20, "durascope").toString("base64")}\n`;
    await importFile(page, "long.txt", `${file}${"INCR n\n".repeat(5000)}`);
    await expect(lastExchange(page)).toContainText("5000", { timeout: 90_000 });
    await expectStored(page, "INCR n");
    await reload(page);
    await page.evaluate(() => {
      const put = IDBObjectStore.prototype.put;
      window.written = 0;
      IDBObjectStore.prototype.put = function (value, key) {
        window.written += value.length;
        return put.call(this, value, key);
      };
    });
    await send(page, "INCRBY n 2", "(integer) 5002");
    await expectStored(page, "INCRBY n 2");
    expect(await page.evaluate(() => window.written)).toBeLessThan(100_000);
    await type(page, "INCR n");
    await reload(page);
    await send(page, "GET n", '"5003"');
    expect((await storedTexts(page)).map((text) => text.includes(file))).toEqual([true]);
  });
});

test("My labs renames, copies, downloads and deletes, with undo", async ({ page }) => {
  const name = "<b>作业</b> 1/2";
  await visit(page);
  await showLabs(page);
  await expect(page.getByRole("dialog")).toContainText("No labs yet");
  await page.keyboard.press("Escape");
  await send(page, "SET a 1", "OK");
  await showLabs(page);
  for (const [text, key] of [[name, "Enter"], ["not this", "Escape"], ["nor this", "Enter"]]) {
    await press(rows(page), "Rename");
    await page.getByRole("textbox", { name: "The lab’s name" }).fill(text);
    await page.keyboard.press(key);
    await expect(rows(page).getByRole("heading")).toHaveText(key === "Enter" ? text : name);
  }
  await button(page, "Undo").click();
  await expect(rows(page).getByRole("heading")).toHaveText(name);

  await press(rows(page), "Copy");
  await expect(rows(page).getByRole("heading")).toHaveText([`${name} (copy)`, name]);
  const text = await downloadFrom(rows(page).first(), "Download");
  expect(text).toMatch(/^\.version 2\n[^]*SET a 1\n/);
  for (const left of [1, 0]) {
    await press(rows(page).first(), "Delete");
    await expect(rows(page)).toHaveCount(left);
  }
  await expect(button(page, "Undo")).toBeFocused();
  expect(await stored(page)).toEqual([]);
  await page.keyboard.press("Escape");
  await expect(history(page)).not.toContainText("SET a 1");

  await showLabs(page);
  for (const back of [1, 2]) {
    await button(page, "Undo").click();
    await expect(rows(page)).toHaveCount(back);
  }
  await reload(page);
  await openLab(page, "(copy)");
  await send(page, "SET b 1", "OK");
  expect(keysSet(await downloadAll(page))).toEqual(["a", "a b"]);
});

for (const [colorScheme, locale] of [["light", "en-US"], ["dark", "zh-CN"]]) {
  test.describe(`${colorScheme}, ${locale}`, () => {
    test.use({ colorScheme, locale });

    test("My labs is accessible and fits a phone", async ({ page }) => {
      await storeAsFirstRelease(page, { "durascope.lab": ".nonsense\n", "durascope.lab.previous": `${HEADER}SET a 1\n` });
      await visit(page);
      await send(page, `SET long ${"长".repeat(200)}`, "OK");
      await showLabs(page);
      await expect(rows(page)).toHaveCount(3);
      await rows(page).last().getByRole("button").last().click();
      await expect(rows(page)).toHaveCount(2);
      await page.locator("[data-action=rename]").first().click();
      await expectAccessible(page);
      await page.setViewportSize({ width: 390, height: 844 });
      await expectNoSidewaysScroll(page);
      expect(await page.locator(".my-labs").evaluate((list) => list.scrollWidth - list.clientWidth)).toBe(0);
    });
  });
}

test.describe("what the first release stored", () => {
  const entries = JSON.parse(released("localStorage.json"));

  test("its browser storage opens whole", async ({ page }) => {
    await storeAsFirstRelease(page, entries);
    await page.goto("about:blank");
    await visit(page);
    await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
    await expect(page.locator("html")).toHaveAttribute("lang", "zh-CN");
    await send(page, "GET kept", '"名字"');
    await openLab(page, "上一个实验");
    await send(page, "GET earlier", '"1"');
    await expect(page.locator(".notice")).toHaveCount(0);
    await visit(page, "#/lessons");
    await expect(page.locator('[data-lesson="first-copy"]')).toContainText("已学完");
  });

  test("two tabs migrate it once, and what an old copy of the page writes later is added", async ({ page, context }) => {
    const { "durascope.lab": current, "durascope.lab.previous": previous } = entries;
    await storeAsFirstRelease(page, { "durascope.lab": current, "durascope.lab.previous": previous });
    const [first, second] = await Promise.all([newTab(context), newTab(context)]);
    expect((await storedTexts(second)).sort()).toEqual([previous, current]);

    await send(first, "SET since 1", "OK");
    await storeAsFirstRelease(page, { "durascope.lab": `${current}SET old 1\n`, "durascope.lab.previous": current });
    await showLabs(first);
    await press(row(first, "My previous lab"), "Delete");
    await expect(rows(first)).toHaveCount(2);
    await reload(first);
    expect(keysSet(await downloadAll(first))).toEqual(["kept cart old", "kept cart since"]);
  });

  for (const name of LINKS) {
    test(`${name} opens whole`, async ({ page }) => {
      await visit(page, released(name).trim());
      await opened(page);
      await expect(button(page, "Pause")).toBeVisible();
      // Its clock has run on by now, so the state is compared in a lab that waits at the link's last step.
      await visit(page, released(name).trim().replace("?", "?paused=yes&"));
      await expect(button(page, "Play")).toBeVisible();
      await expect(page.locator(".notice")).toHaveCount(0);
      await button(page, "Share").click();
      const text = await page.getByRole("textbox", { name: /The scenario/ }).inputValue();
      const fingerprints = await page.evaluate(
        (texts) => texts.map((text) => window.wasmBindings.fingerprint(text)),
        [text, released(name.replace(".link", ".txt"))],
      );
      expect(fingerprints[0]).toBe(fingerprints[1]);
      const lastReply = released(name.replace(".link", ".stdout")).trim().split("\n").at(-1);
      await expect(lastExchange(page).locator(".reply")).toContainText(lastReply);
    });
  }
});

const SEEDS = Number(process.env.DURASCOPE_EFFORT ?? 1) * 2;
const MOVES = 40;
const MAX_TABS = 3;

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`no changed lab goes missing among tabs, links, reloads and new labs (seed ${seed})`, async ({ context }) => {
    test.setTimeout(300_000);
    let state = seed * 7919;
    const pick = (items) => items[(state = (state * 48_271) % 2_147_483_647) % items.length];
    const tabs = [await newTab(context)];
    const links = [await shareLink(tabs[0])];
    // For each write, the keys that its lab then had. Some lab must still have those, in that order.
    const promised = [];
    const keysShown = async (page) => (await history(page).locator(".typed").allTextContents()).join(" ").match(/\bk\d+\b/g) ?? [];

    async function write(page) {
      const key = `k${promised.length}`;
      const shown = await keysShown(page);
      promised.push([...shown, key]);
      await type(page, `SET ${key} 1`);
      return key;
    }
    async function close(page) {
      tabs.splice(tabs.indexOf(page), 1);
      await page.close();
      if (tabs.length === 0) tabs.push(await newTab(context));
    }
    const writeAndWait = async (page) => expect(history(page)).toContainText(`SET ${await write(page)} 1`, { timeout: 20_000 });
    const moves = [
      writeAndWait,
      writeAndWait,
      writeAndWait,
      async (page) => {
        const key = await write(page);
        await reload(page);
        await expect(history(page)).toContainText(`SET ${key} 1`);
      },
      async (page) => {
        await write(page);
        await close(page);
      },
      async (page) => {
        const before = await keysShown(page);
        await reload(page);
        // Another tab may have added to the lab.
        await expect.poll(() => keysShown(page)).toEqual(expect.arrayContaining(before.slice(-1)));
      },
      async (page) => (tabs.length < MAX_TABS ? tabs.push(await newTab(context)) : close(page)),
      async (page) => (tabs.length < MAX_TABS ? tabs.push(await newTab(context, pick(links))) : close(page)),
      async (page) => links.push(await shareLink(page)),
      async (page) => {
        await page.goto(pick(links));
        await expect(page).toHaveURL(/#\/$/);
        await opened(page);
      },
      async (page) => {
        await fromMenu(page, "new-lab");
        await expect.poll(() => keysShown(page)).toEqual([]);
      },
    ];
    for (let count = 0; count < MOVES; count++) {
      const page = pick(tabs);
      await page.bringToFront();
      await expect(input(page)).toBeVisible();
      await pick(moves)(page);
    }
    for (const page of tabs) await page.close();

    const labs = keysSet(await downloadAll(await newTab(context)));
    expect(promised.length).toBeGreaterThan(MOVES / 4);
    expect(promised.filter((keys) => !labs.some((lab) => ` ${lab} `.includes(` ${keys.join(" ")} `)))).toEqual([]);
  });
}
