// Import `test` from here: it fails on a page error, a console error or a request to another origin.
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

export { expect };

export const test = base.extend({
  // A pattern for the errors that a test causes on purpose: test.use({ expectedErrors: /…/ }).
  expectedErrors: [null, { option: true }],

  watchdog: [
    async ({ context, expectedErrors }, use) => {
      const problems = [];
      const onError = (text) => expectedErrors?.test(text) || problems.push(text);
      context.on("weberror", (event) => onError(String(event.error())));
      context.on("console", (message) => message.type() === "error" && onError(message.text()));
      context.on("request", (request) => {
        const { protocol, origin } = new URL(request.url());
        const asker = request.serviceWorker() ?? (request.isNavigationRequest() ? request : request.frame());
        if (protocol.startsWith("http") && origin !== new URL(asker.url()).origin) {
          problems.push(`request to another origin: ${request.url()}`);
        }
      });
      await use();
      expect(problems).toEqual([]);
    },
    { auto: true },
  ],
});

/** Opens a route such as "#/lessons" and waits for the wasm to start, and for any lessons to arrive. */
export async function visit(page, route = "#/") {
  await page.goto(route);
  await expect(page.locator("main")).toBeAttached({ timeout: 20_000 });
  await expect(page.locator("[data-course=fetching]")).toHaveCount(0, { timeout: 20_000 });
}

/** Fails on anything that axe rates serious or critical. */
export async function expectAccessible(page) {
  // Half-faded text would count as poor contrast.
  await page.evaluate(() => {
    for (const animation of document.getAnimations()) {
      if (animation.effect.getComputedTiming().endTime !== Infinity) animation.finish();
    }
  });
  const { violations } = await new AxeBuilder({ page }).analyze();
  const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(grave.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.target}: ${node.failureSummary}`))).toEqual([]);
}

export async function expectNoSidewaysScroll(page) {
  const excess = () => page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
  await expect.poll(excess).toBe(0);
}
