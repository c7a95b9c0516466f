// Plays a short session and saves the README's picture of it.
import { chromium } from "@playwright/test";
import { button, send, type } from "./lab.js";
import { chromiumOptions, serve } from "./site.js";

const site = await serve();
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, locale: "en-US" });
  await page.goto(site.url);
  await send(page, "LPOP queue", '"resize"');
  await page.waitForTimeout(2500);
  await send(page, "BGREWRITEAOF", /started/);
  await page.waitForTimeout(2000);
  await send(page, "INCR visits", "(integer) 301");
  await page.waitForTimeout(2500);
  await button(page, "Pause").click();
  await type(page, "SET name grace");
  for (let i = 0; i < 3; i++) await page.locator('[data-control="step"]').click();
  await page.locator('[data-panel="console"] [data-write]').last().evaluate((chip) => {
    if (chip.ariaPressed !== "true") chip.click();
  });
  await page.waitForTimeout(500);
  await page.screenshot({ path: "docs/screenshot.png" });
} finally {
  await browser.close();
  site.close();
}
