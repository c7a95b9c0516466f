// No text is under 13 px, on the pages around the lab and in its dialogs.
import { fromMenu, opened, send } from "./lab.js";
import { showLabs } from "./labs.js";
import { expect, expectNoSidewaysScroll, test, visit } from "./support.js";

const MIN_PX = 13;

/** Runs in the page. Gives each visible text within `root` and its size on screen, which in an SVG may be scaled. */
function measureTexts(root) {
  const texts = [];
  for (const element of [root, ...root.querySelectorAll("*")].filter((element) => element.checkVisibility())) {
    const scale = element.getScreenCTM?.()?.a ?? 1;
    const add = (text, style) => text?.trim() && texts.push({ text: text.slice(0, 40), px: parseFloat(style.fontSize) * scale });
    const own = [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE).map((node) => node.data);
    add(element.matches("input, select, textarea") ? element.value || element.placeholder : own.join(""), getComputedStyle(element));
    for (const pseudo of ["::before", "::after"]) {
      const style = getComputedStyle(element, pseudo);
      if (!/^(none|normal|"")/.test(style.content)) add(style.content, style);
    }
  }
  return texts;
}

async function expectReadable(place) {
  const texts = await place.evaluate(measureTexts);
  expect(texts.length).toBeGreaterThan(2);
  expect.soft(texts.filter(({ px }) => px < MIN_PX - 0.01).slice(0, 10)).toEqual([]);
  await expectNoSidewaysScroll(place.page());
}

async function expectReadableDialog(page) {
  const dialog = page.getByRole("dialog");
  await expect(dialog).toBeVisible();
  await dialog.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
  await expectReadable(dialog);
  expect.soft(await dialog.locator(".dialog-body").evaluate((body) => body.scrollWidth - body.clientWidth)).toBe(0);
  await page.keyboard.press("Escape");
}

for (const [locale, width, height] of [["en-US", 1366, 650], ["zh-CN", 390, 844], ["en-US", 360, 740]]) {
  test.describe(`${locale} at ${width} px`, () => {
    test.use({ locale, viewport: { width, height } });

    test("the course and a lesson's card have no small text", async ({ page }) => {
      await visit(page, "#/lessons");
      await expectReadable(page.locator("body"));
      await visit(page, "#/lessons/memory-forgets");
      const card = page.locator(".lesson");
      await expectReadable(card);
      await card.locator(".choices button").first().click();
      await expect(card.locator(".goals")).toBeVisible();
      await expectReadable(card);
    });

    test("the Open page has no small text", async ({ page }) => {
      await visit(page, "#/open");
      await expectReadable(page.locator("body"));
      await page.locator("[data-sample=ziplists]").click();
      await expect(page.locator("[data-sample]:visible")).toHaveCount(0);
      await expectReadable(page.locator("body"));
    });

    test("Compare has no small text", async ({ page }) => {
      await visit(page, "#/compare?preset=fsync&version=2&size=100&at=3500ms");
      await expect(page.locator(".compare-summary")).toBeVisible({ timeout: 45_000 });
      await expectReadable(page.locator("body"));
      await page.getByRole("button", { name: /Change the settings|修改设置/ }).click();
      await expectReadable(page.locator("body"));
    });

    test("the header's menu and the dialogs have no small text", async ({ page }) => {
      await visit(page);
      await opened(page);
      await send(page, "PING", "PONG");
      await page.locator("[data-action=lab-menu], .unfolder").filter({ visible: true }).click();
      await expectReadable(page.getByRole("banner"));
      await page.locator("[data-action=share]").click();
      await expectReadableDialog(page);
      await fromMenu(page, "settings");
      await expectReadableDialog(page);
      await showLabs(page);
      await expectReadableDialog(page);
      await page.locator("[data-action=faults]").click();
      await expectReadableDialog(page);
    });
  });
}
