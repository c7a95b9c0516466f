// Plays a short session and saves the README's picture of it.
import { chromium } from "@playwright/test";
import { send, type } from "./lab.js";
import { chromiumOptions, serve } from "./site.js";

const site = await serve();
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({ viewport: { width: 1366, height: 720 }, locale: "en-US" });
  await page.goto(site.url);
  await send(page, "BGREWRITEAOF", /started/);
  await page.waitForTimeout(2500);
  await send(page, "INCR visits", "(integer) 301");
  await page.locator('[data-trail="synced"]').waitFor();
  await type(page, "SET name grace");
  await page.locator('[data-trail="answered-in-cache"]').nth(1).waitFor();
  // The page rests for two seconds, and the chip has landed after one.
  await page.waitForTimeout(1000);
  await page.screenshot({ path: "docs/screenshot.png" });
} finally {
  await browser.close();
  site.close();
}
