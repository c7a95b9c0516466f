import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./tests/browser/site.js";

export default defineConfig({
  testDir: "tests/browser",
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 60_000,
  globalSetup: "./tests/browser/site.js",
  use: {
    // Set by the global set-up before any worker reads this file.
    baseURL: process.env.DURASCOPE_URL,
    viewport: { width: 1440, height: 900 },
    locale: "en-US",
    serviceWorkers: "block",
    screenshot: "only-on-failure",
    launchOptions: chromiumOptions(),
  },
});
