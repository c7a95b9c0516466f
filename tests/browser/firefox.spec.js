// Playwright drives only its own build of Firefox, so the installed one is driven over WebDriver BiDi by Puppeteer.
import { test as base, expect } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { INPUT, shortRun } from "./short-run.js";
import { findProgram } from "./site.js";

const executablePath = findProgram("DURASCOPE_FIREFOX", ["firefox-esr", "firefox"]);

const test = base.extend({
  // The lab, open in a new browser. An error in the page fails the test.
  lab: async ({ baseURL, viewport }, use) => {
    const browser = await puppeteer.launch({ browser: "firefox", executablePath, defaultViewport: viewport });
    try {
      const page = await browser.newPage();
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      await page.goto(baseURL);
      await page.waitForSelector(INPUT);
      await use({
        click: async (selector) => (await page.waitForSelector(selector, { visible: true })).click(),
        enter: async (selector, line) => {
          await page.type(selector, line);
          await page.keyboard.press("Enter");
        },
        reload: () => page.reload(),
        evaluate: (work, ...values) => page.evaluate(work, ...values),
      });
      expect(errors).toEqual([]);
    } finally {
      await browser.close();
    }
  },
});

test.skip(!executablePath && !process.env.CI, "install Firefox, or set DURASCOPE_FIREFOX to its path");

shortRun(test, "Firefox");
