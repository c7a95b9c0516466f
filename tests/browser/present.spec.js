// Presenting: a figure takes the stage, the keys step between decisive moments, and a picture is saved.
import { readFile } from "node:fs/promises";
import { button, input, lastExchange, panel, send, type } from "./lab.js";
import { expect, expectAccessible, test, visit } from "./support.js";

const present = (page, subject) => page.locator(`[data-present=${subject}]`).click();
const current = (page) => page.locator('[data-trail][aria-current="step"]');
const figure = (page) => page.locator(".stage .figure svg");

async function saved(page, format) {
  const download = page.waitForEvent("download");
  await page.locator(`.stage [data-save=${format}]`).click();
  return readFile(await (await download).path());
}

test.use({ viewport: { width: 1366, height: 650 } });
test.beforeEach(({ page }) => visit(page));

test("each figure takes the whole stage in larger type, and Escape gives it back", async ({ page }) => {
  for (const subject of ["write", "loop", "memory", "rewrite", "timers", "files", "timeline"]) {
    await present(page, subject);
    await expect(page.locator(`[data-subject=${subject}]`)).toBeFocused();
    await expect(figure(page)).toHaveCount(1);
    await expect.poll(async () => (await figure(page).boundingBox()).width).toBeGreaterThan(900);
    expect(await figure(page).evaluate((svg) => svg.getScreenCTM().a)).toBeGreaterThan(1.1);
    await page.keyboard.press("Escape");
    await expect(page.locator(`[data-present=${subject}]`)).toBeFocused();
  }
  await present(page, "loop");
  await expectAccessible(page);
});

test("the arrow and page keys go from one decisive moment to the next, and back", async ({ page }) => {
  await button(page, "Pause").click();
  await present(page, "write");
  await type(page, "SET name grace");
  await page.keyboard.press("PageDown");
  await expect(current(page)).toHaveAttribute("data-trail", "answered-in-cache");
  await expect(page.locator('[data-at-risk="power-cut"]')).toHaveAttribute("data-count", "1");
  await page.keyboard.press("ArrowRight");
  await expect(current(page)).toHaveAttribute("data-trail", "synced");

  await page.keyboard.press("ArrowLeft");
  await expect(current(page)).toHaveAttribute("data-trail", "answered-in-cache");
  await page.keyboard.press("PageUp");
  await expect(current(page)).toHaveAttribute("data-trail", "execute");
  for (const step of ["answered-in-cache", "synced"]) {
    await page.keyboard.press("PageDown");
    await expect(current(page)).toHaveAttribute("data-trail", step);
  }

  // The arrow keys are the console's own while there is something to edit.
  await input(page).fill("GET nme");
  for (const key of ["ArrowLeft", "ArrowLeft", "a"]) await page.keyboard.press(key);
  await expect(input(page)).toHaveValue("GET name");
  await expect(current(page)).toHaveAttribute("data-trail", "synced");
});

test("the next moment of a rewrite is its swap", async ({ page }) => {
  await send(page, "BGREWRITEAOF", /started/);
  await present(page, "rewrite");
  await page.keyboard.press("PageDown");
  await expect(current(page)).toHaveAttribute("data-trail", "swapped");
});

test("the event loop shows where it is stuck, and who waits", async ({ page }) => {
  await type(page, ".disk fsync-latency 5s");
  await send(page, "CONFIG SET appendfsync always", "OK");
  await button(page, "Pause").click();
  await present(page, "loop");
  await type(page, "SET name grace");
  await page.keyboard.press("PageDown");
  await expect(figure(page)).toContainText(/Stuck for 5 s more in fsync.*1 command waits\s*SET name grace/);
  await expect(lastExchange(page)).toContainText("no reply yet");
});

test("a figure is saved as an SVG that stands alone, and as a PNG", async ({ page }) => {
  await send(page, 'SET "<b>&键" "</text>"', "OK");
  await present(page, "write");
  const svg = String(await saved(page, "svg"));
  const parsed = await page.evaluate((text) => {
    const file = new DOMParser().parseFromString(text, "image/svg+xml");
    return { errors: file.querySelectorAll("parsererror, b").length, text: file.documentElement.textContent };
  }, svg);
  expect(parsed.errors).toBe(0);
  expect(parsed.text).toContain("<b>&键");
  expect(svg).not.toContain("var(--");

  const png = await saved(page, "png");
  expect(png.subarray(1, 4).toString()).toBe("PNG");
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([2560, 1440]);
  const colours = await page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (byte) => byte.charCodeAt(0))]));
    const context = new OffscreenCanvas(256, 144).getContext("2d");
    context.drawImage(image, 0, 0, 256, 144);
    return new Set(new Uint32Array(context.getImageData(0, 0, 256, 144).data.buffer)).size;
  }, png.toString("base64"));
  expect(colours).toBeGreaterThan(20);
});

test("a paused lab sets no timer and changes nothing on the page", async ({ page }) => {
  await page.addInitScript(() => {
    window.calls = 0;
    for (const name of ["setTimeout", "setInterval", "requestAnimationFrame"]) {
      const original = window[name];
      const counted = (callback) => (...values) => (window.calls++, callback(...values));
      window[name] = (callback, ...rest) => original(counted(callback), ...rest);
    }
  });
  await page.reload();
  await send(page, "BGSAVE", "Background saving started");
  await button(page, "Pause").click();
  const callsInASecond = () => page.evaluate(async () => {
    window.calls = 0;
    await new Promise((done) => AbortSignal.timeout(1000).addEventListener("abort", done));
    return window.calls + document.getAnimations().length;
  });
  await expect.poll(callsInASecond, { timeout: 15_000 }).toBe(0);

  // It wakes for a command.
  await type(page, "SET name grace");
  await page.locator('[data-control="step"]').click();
  await expect(panel(page, "console").locator('[data-write="11"]')).toBeVisible();
});
