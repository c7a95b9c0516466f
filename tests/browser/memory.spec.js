// The Memory figure in the page, and the crash report that takes its place.
import { button, panel, replay, send, type } from "./lab.js";
import { expect, expectAccessible, test, visit } from "./support.js";

const memory = (page) => panel(page, "memory");
const sentence = (page, text) => memory(page).locator("text", { hasText: text });

test.use({ viewport: { width: 1366, height: 650 } });
test.beforeEach(({ page }) => visit(page));

test("a SET lights the bytes that it wrote", async ({ page }) => {
  await send(page, "SET name grace", "OK");
  await expect(memory(page)).toContainText('#11 changed name from "ada" to "grace".');
  await expect(memory(page).locator('[data-lit-by="11"]', { hasText: 'name → "grace"' })).toHaveClass("flashes");
  await expect(button(page, "Hold the child")).toHaveCount(0);
});

test("a write during BGSAVE slides a copy out, and a laptop shows both values whole", async ({ page }) => {
  await send(page, "BGSAVE", "Background saving started");
  await button(page, "Hold the child").click();
  await send(page, "SET name grace", "OK");
  await expect(memory(page).locator(".slides-in", { hasText: 'name → "grace"' })).toBeVisible();
  await expect(memory(page)).toContainText(/name → "ada".*name → "grace".*copied by #11/s);
  await expect(sentence(page, 'the child still sees "ada"')).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);

  await button(page, "Release the child").click();
  await type(page, ".wait 10s");
  await expect(memory(page)).toContainText("The child has ended", { timeout: 20_000 });
});

test("pages are chosen by keyboard, and the dialog turns to those that are folded up", async ({ page }) => {
  await memory(page).getByRole("button", { name: /^Page of table/ }).focus();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await expect(memory(page)).toContainText(/This page holds parts of \d+ keys/);
  await button(page, "Look inside").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog.locator(".page-keys")).toContainText("order:1");
  const title = await dialog.getByRole("heading").textContent();
  await button(page, "Next page").click();
  await expect(dialog.getByRole("heading")).not.toHaveText(title);
  await page.keyboard.press("Escape");

  await send(page, "SET name grace", "OK");
  await expect(memory(page)).toContainText("#11 changed name");
});

test("many pages become a heat map, whose squares can be chosen", async ({ page }) => {
  await send(page, "DEBUG POPULATE 5000", "OK");
  await send(page, "SET key:7 x", "OK");
  await expect(memory(page)).toContainText('changed key:7 from "value:7" to "x"');
  await page.locator(".heat").click();
  await expect(memory(page)).toContainText("This page holds");
  const chosen = memory(page).locator('[data-page][aria-pressed="true"]');
  const number = await chosen.getAttribute("data-page");
  await page.keyboard.press("ArrowUp");
  await expect(chosen).not.toHaveAttribute("data-page", number);
  await expectAccessible(page);
});

for (const [width, height] of [[1366, 650], [390, 844], [390, 440]]) {
  test(`a crash report has its sentence and Start in view at ${width}x${height}`, async ({ page }) => {
    await replay(page, `.conf appendonly yes\n.conf appendfsync no\n${"INCR visits\n".repeat(30)}.power-cut zeros`);
    await page.setViewportSize({ width, height });
    await expect(memory(page).locator('[data-lost="30"]')).toBeInViewport({ ratio: 1 });
    await expect(button(page, "Start Redis")).toBeInViewport({ ratio: 1 });
    const overflow = await memory(page).evaluate((card) => card.scrollHeight - card.clientHeight);
    expect(overflow).toBe(0);
  });
}
