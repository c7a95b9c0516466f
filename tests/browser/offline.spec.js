import { cp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { DIST, serve } from "./site.js";
import { expect, test as base, visit } from "./support.js";

// A copy of the site under a sub-path, which a test may change or shut down.
const test = base.extend({
  site: async ({ page }, use, testInfo) => {
    const folder = testInfo.outputPath("site");
    await cp(DIST, folder, { recursive: true });
    const site = await serve({ folder, base: "/some/course/" });
    await visit(page, site.url);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await use({ ...site, folder });
    site.close();
    await rm(folder, { recursive: true });
  },
});

test.use({ serviceWorkers: "allow" });

const cacheNames = (page) => page.evaluate(() => caches.keys());
const build = (page) => page.evaluate(() => getComputedStyle(document.body).getPropertyValue("--build"));

/** Publishes a build that differs by one style sheet. */
async function publishUpdate({ folder }) {
  const index = join(folder, "index.html");
  const html = await readFile(index, "utf8");
  await writeFile(join(folder, "update.css"), "body { --build: second }");
  await writeFile(index, html.replace("<link", '<link rel="stylesheet" href="./update.css"><link'));
}

test("one visit under a sub-path is enough to work offline", async ({ page, context, site }) => {
  const stored = await page.evaluate(async () => {
    const cache = await caches.open((await caches.keys())[0]);
    return (await cache.keys()).map(({ url }) => url);
  });
  const entries = await readdir(DIST, { recursive: true });
  const files = entries.filter((name) => name.includes(".") && name !== "service-worker.js");
  expect(stored.sort()).toEqual(files.map((name) => site.url + name.replace("index.html", "")).sort());

  site.close();
  const later = await context.newPage();
  await visit(later, `${site.url}index.html?from=mail#/lessons`);
  await expect(later.locator(".site-header [aria-current=page]")).toHaveText("Lessons");
});

test("an update arrives with the next visit and replaces the stored build", async ({ page, site }) => {
  const [first] = await cacheNames(page);
  await page.evaluate(() => caches.open("another site"));
  await publishUpdate(site);
  await page.reload();
  expect(await build(page)).toBe("second");
  await expect.poll(() => cacheNames(page)).toEqual(["another site", expect.not.stringContaining(first)]);

  site.close();
  await page.reload();
  await expect(page.locator("main")).toBeAttached();
  expect(await build(page)).toBe("second");
});

test.describe(() => {
  test.use({ expectedErrors: /404/ });

  test("an update that is only half published leaves the stored build working", async ({ page, site }) => {
    await publishUpdate(site);
    await rm(join(site.folder, "update.css"));
    await page.reload();
    await expect.poll(() => page.evaluate(async () => (await navigator.locks.query()).held)).toEqual([]);

    site.close();
    await page.reload();
    await expect(page.locator("main")).toBeAttached();
    await expect(page.locator("link[href*=update]")).toHaveCount(0);
  });
});
