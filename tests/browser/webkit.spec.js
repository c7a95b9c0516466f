// Playwright drives only its own build of WebKit, so WebKitGTK is driven over WebDriver by Selenium.
// It has no headless mode, and draws on a virtual screen.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test as base, expect } from "@playwright/test";
import { By, Key, WebDriver, until } from "selenium-webdriver";
import { Executor, HttpClient } from "selenium-webdriver/http/index.js";
import { DriverService } from "selenium-webdriver/remote/index.js";
import { INPUT, shortRun } from "./short-run.js";
import { findProgram } from "./site.js";

const driverPath = findProgram("DURASCOPE_WEBKIT_DRIVER", ["WebKitWebDriver"]);
const xvfbPath = findProgram("DURASCOPE_XVFB", ["Xvfb"]);
const PATIENCE_MS = 30_000;

/** Runs in the page. The driver tells nothing of the console, so the page keeps its errors, across reloads too. */
function keepErrors() {
  const keep = (text) => (sessionStorage.errors = `${sessionStorage.errors ?? ""}${text}\n`);
  addEventListener("error", (event) => keep(event.message));
  addEventListener("unhandledrejection", (event) => keep(event.reason));
  console.error = (...parts) => keep(parts.join(" "));
}

const test = base.extend({
  // The name of a virtual screen. Xvfb picks a free number, and writes it out once it is ready.
  display: async ({ viewport }, use) => {
    const screen = `${viewport.width}x${viewport.height}x24`;
    const xvfb = spawn(xvfbPath, ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", screen], { stdio: ["ignore", "pipe", "ignore"] });
    const [number] = await once(xvfb.stdout, "data");
    await use(`:${parseInt(number)}`);
    xvfb.kill();
  },

  driver: async ({ display }, use) => {
    const environment = { ...process.env, DISPLAY: display, GDK_BACKEND: "x11", LANGUAGE: "en_US", LC_ALL: "C.UTF-8" };
    const service = new DriverService.Builder(driverPath).setLoopback(true).setEnvironment(environment).build();
    try {
      const executor = new Executor(new HttpClient(await service.start()));
      const driver = WebDriver.createSession(executor, { browserName: "MiniBrowser" });
      await driver.getSession();
      await use(driver);
      await driver.quit();
    } finally {
      await service.kill();
    }
  },

  // The lab, open in a new browser. An error in the page fails the test.
  lab: async ({ driver, baseURL, viewport }, use) => {
    const find = (selector) => driver.wait(until.elementLocated(By.css(selector)), PATIENCE_MS);
    const awaitLab = async () => {
      await driver.executeScript(keepErrors);
      await find(INPUT);
    };
    await driver.manage().window().setRect(viewport);
    await driver.get(baseURL);
    await awaitLab();
    await use({
      click: (selector) => find(selector).click(),
      enter: (selector, line) => find(selector).sendKeys(line, Key.ENTER),
      reload: () => driver.navigate().refresh().then(awaitLab),
      evaluate: (work, ...values) => driver.executeScript(work, ...values),
    });
    expect(await driver.executeScript(() => sessionStorage.errors ?? "")).toBe("");
  },
});

test.skip(!(driverPath && xvfbPath) && !process.env.CI, "install WebKitGTK's WebKitWebDriver and Xvfb");

shortRun(test, "WebKit");
