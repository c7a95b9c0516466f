// The lab on a phone: one subject at a time, above a console that stays in view.
import { button, input, lastExchange, panel, send, type } from "./lab.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const tab = (page, subject) => page.locator(`[data-subject="${subject}"]`);
const wholly = { ratio: 0.98, timeout: 15_000 };

test.use({ viewport: { width: 390, height: 750 } });
test.beforeEach(({ page }) => visit(page));

for (const height of [750, 440]) {
  test(`at ${height} px a write's whole way is in view while the user types`, async ({ page }) => {
    await page.setViewportSize({ width: 390, height });
    await send(page, "CONFIG SET appendfsync no", "OK");
    await send(page, "SET name grace", "OK");
    await expect(input(page)).toBeFocused();
    const parts = [
      panel(page, "aof-buf"),
      page.locator('[data-band="page-cache"] [data-write="11"]'),
      page.locator('[data-band="disk"] [data-write="10"]'),
      lastExchange(page).locator(".typed"),
      page.locator('[data-trail="answered-in-cache"]'),
      input(page),
    ];
    for (const part of parts) await expect(part).toBeInViewport(wholly);
    await expect(panel(page, "memory")).toBeHidden();
    await expectNoSidewaysScroll(page);
    await expectAccessible(page);
  });
}

test("above the keyboard, a SET that copies pages stays in view with its sentence", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 440 });
  await send(page, "BGSAVE", "Background saving started");
  await expect(panel(page, "memory")).toContainText("its copy, the child");
  await type(page, "SET name grace");
  await expect(page.locator('[data-trail="page-fault"]')).toBeInViewport(wholly);
  const typed = await lastExchange(page).locator(".typed").boundingBox();
  const record = await page.locator(".record").boundingBox();
  expect(typed.y).toBeGreaterThanOrEqual(record.y);
});

test("the subject follows the action until the user chooses one", async ({ page }) => {
  await type(page, ".child hold");
  await send(page, "BGSAVE", "Background saving started");
  await expect(panel(page, "memory")).toBeVisible();

  await tab(page, "timers").click();
  await send(page, "SET name grace", "OK");
  await expect(tab(page, "write")).toHaveClass("has-action");
  await expect(panel(page, "cron")).toBeVisible();

  await tab(page, "write").click();
  await page.locator('[data-at-risk="power-cut"]').click();
  await expect(page.locator("[data-lost]")).toBeVisible();
});

test("every panel and control is within two taps", async ({ page }) => {
  const panels = { memory: "memory", rewrite: "rewrite-buf", timers: "cron", files: "bytes", write: "disk" };
  for (const [subject, name] of Object.entries(panels)) {
    await tab(page, subject).click();
    await expect(panel(page, name)).toBeInViewport(wholly);
    await expect(input(page)).toBeInViewport(wholly);
  }
  await page.locator('[data-band="disk"] [data-file="dump.rdb"] .file-name').click();
  await expect(panel(page, "bytes")).toBeVisible();

  await tab(page, "timeline").click();
  for (const part of [page.getByRole("slider"), page.locator(".risk")]) await expect(part).toBeInViewport(wholly);
  await expectAccessible(page);

  await button(page, "More…").click();
  for (const name of ["kill -9", "10×", "Save as PNG"]) await expect(button(page, name)).toBeInViewport(wholly);
  await page.keyboard.press("Escape");

  await expect(button(page, "Share")).toBeHidden();
  await button(page, "Menu").click();
  for (const control of [button(page, "Share"), page.getByRole("link", { name: "Lessons", exact: true })]) {
    await expect(control).toBeInViewport(wholly);
  }
});

test("a save point that fires is shown by its timer", async ({ page }) => {
  await send(page, 'CONFIG SET save "5 1"', "OK");
  await send(page, "INCR visits", "(integer) 301");
  await expect(page.locator('.trail.meanwhile [data-trail="save-keys"]')).toBeVisible({ timeout: 20_000 });
  await expect(panel(page, "cron")).toContainText("save 5 1 fired");
});
