// Saves the README's picture, of a short session in the lab, and those that links to the story are shown with.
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

  // The size that chat programs ask for.
  const preview = await browser.newPage({ viewport: { width: 1200, height: 630 }, reducedMotion: "reduce" });
  for (const [tag, folder] of [["en", "story/"], ["zh-CN", "story/zh-CN/"]]) {
    await preview.goto(site.url + folder);
    await preview.addStyleTag({ content: ".story-header, h1 + p, .exhibit-links, #plug ~ * { display: none } body { zoom: 1.14 }" });
    await preview.screenshot({ path: `www/story/preview-${tag}.png` });
  }
} finally {
  await browser.close();
  site.close();
}
