// The short run that Firefox and WebKit both make. Each has its own driver, behind a fixture called `lab`:
// click(selector), enter(selector, line), reload(), and evaluate(work, ...arguments), which awaits what `work` returns.
import { expect } from "@playwright/test";

export const INPUT = "[data-panel=console] input";
const PATIENCE = { timeout: 20_000 };

/** Waits for an element's text: await textOf(lab, "h1").toContain("Lab"). */
const textOf = (lab, selector) =>
  expect.poll(() => lab.evaluate((selector) => document.querySelector(selector)?.textContent ?? "", selector), PATIENCE);

export function shortRun(test, browser) {
  test(`the page starts, routes and changes language in ${browser}`, async ({ lab }) => {
    const currentLink = ".site-header [aria-current=page]";
    await textOf(lab, currentLink).toBe("Lab");
    await lab.click("[data-action=lab-menu]");
    await lab.click("[name=policy][value=always]");
    await textOf(lab, "[data-action=lab-menu]").toBe("Textbook Redis · always");
    await lab.click(".site-header a[href='#/lessons']");
    await textOf(lab, currentLink).toBe("Lessons");
    await lab.click("[data-switch=language]");
    await textOf(lab, currentLink).toBe("课程");
    await expect.poll(() => lab.evaluate(() => navigator.serviceWorker.controller !== null), PATIENCE).toBe(true);
  });

  test(`a write during BGSAVE copies a page in ${browser}`, async ({ lab }) => {
    for (const line of [".child hold", "BGSAVE", "SET name grace"]) await lab.enter(INPUT, line);
    await textOf(lab, "[data-panel=memory]").toMatch(/child still\s*sees\s*"ada"/);
  });

  test(`a write typed just before a reload is kept in ${browser}`, async ({ lab }) => {
    for (const key of ["first", "second"]) {
      await lab.enter(INPUT, `SET ${key} 1`);
      await lab.reload();
      await textOf(lab, "[data-panel=console]").toContain(`SET ${key} 1`);
    }
    await lab.evaluate(() => document.querySelector("[role=log]").focus());
    await textOf(lab, "[data-panel=console]").toContain("SET first 1");
  });
}
