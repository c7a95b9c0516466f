// Labs when things go wrong: a tab that closes too soon, storage that is full or denied, and labs that will not replay.
import { randomBytes } from "node:crypto";
import { button, fromMenu, input, lastExchange, opened, panel, send, type } from "./lab.js";
import { HEADER, downloadAll, downloadFrom, expectStored, newTab, notice, openLab, press, reload } from "./labs.js";
import { row, rows, showLabs, storeAsFirstRelease, stored, storedTexts } from "./labs.js";
import { expect, test, visit } from "./support.js";

const history = (page) => panel(page, "console");
const rescueNotes = (page) => page.evaluate(() => Object.keys(localStorage).filter((key) => key.includes(".rescue.")));

/** Runs in the page. Until window.hasRoom is set, nothing can be written to IndexedDB. */
function fillDatabase() {
  const put = IDBObjectStore.prototype.put;
  IDBObjectStore.prototype.put = function (...values) {
    if (!window.hasRoom) throw new DOMException("full", "QuotaExceededError");
    return put.apply(this, values);
  };
}

test.describe("a write just before the end", () => {
  test("is kept, with the lines that wait behind it, by a reload and by closing", async ({ context }) => {
    const page = await newTab(context);
    for (const line of ["SAVE", "SET a 1", "SET b 2"]) await type(page, line);
    await reload(page);
    for (const line of ["SAVE", "SET c 3"]) await type(page, line);
    await page.close();
    const later = await newTab(context);
    await send(later, "MGET a b c", /"1"\s+2\) "2"\s+3\) "3"/);
    expect(await stored(later)).toHaveLength(1);
  });

  test("is rescued when IndexedDB never gets it, though another tab changed the long lab meanwhile", async ({ context }) => {
    const big = `SET big ${"x".repeat(300_000)}`;
    const first = await newTab(context);
    await send(first, big, "OK");
    await send(first, "PING", "PONG");
    await expectStored(first, "PING");
    const second = await newTab(context);
    await send(first, "SET first 1", "OK");
    await expectStored(first, "SET first 1");
    await second.evaluate(fillDatabase);
    await type(second, "SET second 1");
    await reload(second);
    await send(second, "EXISTS big second first", "(integer) 2");
    const texts = await downloadAll(second);
    expect(texts.map((text) => [big, "SET first", "SET second"].map((line) => text.includes(line)))).toEqual([
      [true, false, true],
      [true, true, false],
    ]);
    expect(await rescueNotes(second)).toEqual([]);
  });
});

test.describe("storage that fails", () => {
  test("when it is full the page says so once, offers the lab, and stores all when there is room", async ({ page }) => {
    await visit(page);
    await page.evaluate(fillDatabase);
    await send(page, "SET a 1", "OK");
    const full = notice(page, "storage for this site is full");
    expect(await downloadFrom(full, "Download this lab")).toContain("SET a 1\n");
    await press(full, "Dismiss");
    await fromMenu(page, "new-lab");
    await send(page, "SET b 1", "OK");
    await openLab(page, /Not saved.*SET a 1/);
    await send(page, "GET a", '"1"');
    await expect(full).toHaveCount(0);
    await expect(page.getByRole("banner")).toContainText("Not saved");

    await page.evaluate(() => (window.hasRoom = true));
    await showLabs(page);
    await expect(rows(page)).toHaveText([/GET a/, /SET b 1/]);
    await expect(page.getByText("Not saved")).toHaveCount(0);
    expect(await stored(page)).toHaveLength(2);
  });

  test("a lab that was opened unsaved, and is changed once there is room, stays one lab", async ({ page }) => {
    await visit(page);
    await page.evaluate(fillDatabase);
    await send(page, "SET a 1", "OK");
    await press(notice(page, "storage for this site is full"), "Dismiss");
    await fromMenu(page, "new-lab");
    await openLab(page, /Not saved.*SET a 1/);

    await page.evaluate(() => (window.hasRoom = true));
    await send(page, "SET b 2", "OK");
    await expect(page.getByRole("banner")).not.toContainText("Not saved");
    await showLabs(page);
    await expect(rows(page)).toHaveText([/SET b 2/]);
  });

  test("the browser's own quota leaves the stored lab whole, and leaving asks first", async ({ page, context, baseURL }) => {
    const devtools = await context.newCDPSession(page);
    await devtools.send("Storage.overrideQuotaForOrigin", { origin: new URL(baseURL).origin, quotaSize: 1 << 20 });
    await visit(page);
    await send(page, "SET a 1", "OK");
    await expectStored(page, "SET a 1");
    await button(page, "Pause").click();
    await type(page, `.file put big ${randomBytes(6 << 20).toString("base64")}`);
    await expect(notice(page, "storage for this site is full")).toBeVisible({ timeout: 30_000 });
    const asked = [];
    page.on("dialog", (dialog) => asked.push(dialog.type()) && dialog.accept());
    await reload(page);
    expect(asked).toEqual(["beforeunload"]);
    await expect(lastExchange(page)).toContainText("SET a 1");
  });

  test("when IndexedDB is denied the page says so at once, and the first release's lab still opens", async ({ page }) => {
    await page.addInitScript(() => {
      IDBFactory.prototype.open = () => {
        throw new DOMException("denied", "SecurityError");
      };
    });
    await storeAsFirstRelease(page, { "durascope.lab": `${HEADER}SET old 1\n` });
    await visit(page);
    const denied = notice(page, "does not let the page store");
    await expect(denied).toBeVisible();
    await send(page, "INCR old", "(integer) 2");
    expect(await downloadFrom(denied, "Download this lab")).toMatch(/SET old 1\n[^]*INCR old\n/);
    await reload(page);
    await send(page, "GET old", '"2"');
  });

  test.describe(() => {
    // Playwright's way of blocking service workers would itself throw in the frame.
    test.use({ serviceWorkers: "allow" });

    for (const route of ["#/", "#/embed", "#/lab?new"]) {
      test(`${route} works in a sandboxed iframe`, async ({ page, baseURL }) => {
        // The frame has no origin, so even the site's own files are another origin's.
        await page.route(/\.(js|wasm|ftl|toml)(\?|$)/, async (request) => {
          const response = await request.fetch();
          await request.fulfill({ response, headers: { ...response.headers(), "access-control-allow-origin": "*" } });
        });
        const body = `<link rel="icon" href="data:,"><iframe sandbox="allow-scripts" src="${baseURL}${route}" width="1400" height="860"></iframe>`;
        await page.route("**/host.html", (request) => request.fulfill({ contentType: "text/html", body }));
        await page.goto("host.html");
        const frame = page.frameLocator("iframe");
        await opened(frame);
        await send(frame, "SET a 1", "OK");
        await send(frame, "GET a", '"1"');
        await expect(notice(frame, "does not let the page store")).toHaveCount(route === "#/embed" ? 0 : 1);
      });
    }
  });
});

test.describe("a stored lab that does not replay", () => {
  test("one that cannot be read is set aside, and can be downloaded", async ({ page }) => {
    const text = `${HEADER}SET a 1\n.nonsense\n`;
    await storeAsFirstRelease(page, { "durascope.lab": text });
    await visit(page);
    expect(await downloadFrom(notice(page, /set aside.*\.nonsense/), "Download it")).toBe(text);
    await send(page, "SET b 1", "OK");
    await showLabs(page);
    expect(await downloadFrom(row(page, "Set aside"), "Download")).toBe(text);
  });

  test("one with a line that cannot run keeps its text, and the rest goes on as a copy", async ({ page }) => {
    const text = `${HEADER}SET a 1\n.file delete missing\nSET b 2\n`;
    await storeAsFirstRelease(page, { "durascope.lab": text });
    await visit(page);
    await expect(notice(page, /set aside.*Not every line could run/)).toBeVisible();
    await send(page, "INCR b", "(integer) 3");
    await reload(page);
    expect(await downloadAll(page)).toEqual([expect.stringContaining("INCR b"), text]);
  });

  test("a replay that is left, watched from another tab or cancelled changes nothing", async ({ page, context }) => {
    const text = `${HEADER}SET a 1\n.workload 50000 1000 10\n.wait 190s\n`;
    await storeAsFirstRelease(page, { "durascope.lab": text });
    const isReplaying = (tab) => expect.poll(() => tab.locator(".replaying progress").evaluate((bar) => bar.value)).toBeGreaterThan(0);
    await visit(page);
    await isReplaying(page);
    await page.reload();
    await isReplaying(page);
    const other = await context.newPage();
    await visit(other);
    await isReplaying(other);
    await other.close();
    await button(page, "Cancel").click();
    await send(page, "SET b 1", "OK");
    expect(await downloadAll(page)).toEqual([expect.stringContaining("SET b 1"), text]);
    await expect(page.locator(".notice")).toHaveCount(0);
  });

  test("what a newer release stored is left alone, and a damaged record is set aside", async ({ page }) => {
    await visit(page);
    await opened(page);
    const damaged = { id: "damaged", json: "{", text: "SET damaged 1\n" };
    const newer = { id: "newer", json: JSON.stringify({ version: 2, name: "From the future" }), text: "SET newer 1\n" };
    await stored(page, [damaged, newer]);
    await page.evaluate(() => localStorage.setItem("durascope.rescue.newer", '{"version":2}'));
    await page.goto("about:blank");
    await visit(page);
    await send(page, "SET a 1", "OK");
    await showLabs(page);
    await expect(row(page, "From the future").getByRole("button")).toHaveText(["Download"]);
    expect(await downloadFrom(row(page, "cannot be read"), "Download")).toBe(damaged.text);
    expect(await stored(page)).toEqual(expect.arrayContaining([damaged, newer]));
    expect(await rescueNotes(page)).toEqual(["durascope.rescue.newer"]);
  });

  test.describe(() => {
    test.use({ expectedErrors: /unreachable/ });
    const text = `${HEADER}SET fatal 1\n`;

    /** Runs in the page. A replay reads the real clock as it goes, which is our way into the middle of one. */
    function breakReplays(how) {
      const now = performance.now.bind(performance);
      performance.now = () => {
        if (!Object.keys(localStorage).some((key) => key.includes(".replaying."))) return now();
        if (how === "trap") throw new WebAssembly.RuntimeError("unreachable");
        console.log("hanging");
        for (;;);
      };
    }

    async function expectSetAside(page) {
      await expect(notice(page, /set aside.*failed or hung/)).toBeVisible({ timeout: 20_000 });
      await send(page, "GET fatal", "(nil)");
      await showLabs(page);
      expect(await downloadFrom(row(page, "Set aside"), "Download")).toBe(text);
    }

    test("one that traps the engine is set aside by a reload, and can be tried again", async ({ page }) => {
      await storeAsFirstRelease(page, { "durascope.lab": text });
      await page.evaluate(breakReplays, "trap");
      await visit(page);
      await expect(page.getByRole("alertdialog")).toBeVisible();
      await button(page, "Reload").click();
      await expectSetAside(page);
      await press(row(page, "Set aside"), "Try again");
      await expect(history(page)).toContainText("SET fatal 1");
      await showLabs(page);
      await expect(row(page, "Set aside")).toHaveCount(0);
    });

    test("the failure dialog starts afresh, and the lab stays", async ({ page }) => {
      await storeAsFirstRelease(page, { "durascope.lab": text });
      await page.evaluate(breakReplays, "trap");
      await visit(page);
      await button(page, "Start afresh").click();
      await expect(input(page)).toBeVisible({ timeout: 20_000 });
      await send(page, "GET fatal", "(nil)");
      expect(await storedTexts(page)).toContain(text);
    });

    test("one that hangs the page is set aside by the next visit", async ({ page, context }) => {
      await storeAsFirstRelease(page, { "durascope.lab": text });
      await page.evaluate(breakReplays, "hang");
      const hanging = page.waitForEvent("console", (message) => message.text() === "hanging");
      await page.evaluate(() => (location.hash = "#/"));
      await hanging;
      await page.close();
      await expectSetAside(await newTab(context));
    });
  });
});
