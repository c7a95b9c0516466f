// Playwright drives only its own build of Firefox, so the installed one is driven over WebDriver BiDi by Puppeteer.
import { test as base, expect } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { findProgram } from "./site.js";

const executablePath = findProgram("DURASCOPE_FIREFOX", ["firefox-esr", "firefox"]);

const test = base.extend({
  // A Puppeteer page that shows the lab. An error in the page fails the test.
  firefox: async ({ baseURL, viewport }, use) => {
    const browser = await puppeteer.launch({ browser: "firefox", executablePath, defaultViewport: viewport });
    try {
      const page = await browser.newPage();
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      await page.goto(baseURL);
      await page.waitForSelector("[data-panel=console] input");
      await use(page);
      expect(errors).toEqual([]);
    } finally {
      await browser.close();
    }
  },
});

test.skip(!executablePath && !process.env.CI, "install Firefox, or set DURASCOPE_FIREFOX to its path");

/** Waits for an element's text: await textOf(firefox, "h1").toContain("Lab"). */
const textOf = (page, selector) =>
  expect.poll(() => page.evaluate((selector) => document.querySelector(selector)?.textContent ?? "", selector));

test("the page starts, routes and changes language in Firefox", async ({ firefox }) => {
  const currentLink = ".site-header [aria-current=page]";
  await textOf(firefox, currentLink).toBe("Lab");
  await firefox.click(".site-header a[href='#/lessons']");
  await textOf(firefox, currentLink).toBe("Lessons");
  await firefox.click("[data-switch=language]");
  await textOf(firefox, currentLink).toBe("课程");
  await firefox.waitForFunction(() => navigator.serviceWorker.controller !== null);
});

test("a write during BGSAVE copies a page in Firefox", async ({ firefox }) => {
  for (const line of [".child hold", "BGSAVE", "SET name grace"]) {
    await firefox.type("[data-panel=console] input", line);
    await firefox.keyboard.press("Enter");
  }
  await firefox.waitForSelector("[data-state=copied]");
  await textOf(firefox, "[data-panel=memory]").toContain('the child still sees "ada"');
});

test("a write typed just before a reload is kept in Firefox", async ({ firefox }) => {
  for (const key of ["first", "second"]) {
    await firefox.type("[data-panel=console] input", `SET ${key} 1`);
    await firefox.keyboard.press("Enter");
    await firefox.reload();
    await textOf(firefox, "[data-panel=console]").toContain(`SET ${key} 1`);
  }
  await textOf(firefox, "[data-panel=console]").toContain("SET first 1");
});
