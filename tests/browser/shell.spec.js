import { readFile } from "node:fs/promises";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const ROUTES = ["#/", "#/lessons", "#/open", "#/compare", "#/nowhere"];
const currentLink = (page) => page.locator(".site-header [aria-current=page]");

test("links, the Back button and deep links choose the page", async ({ page }) => {
  await visit(page, "#/compare?unused=%");
  await expect(currentLink(page)).toHaveText("Compare");
  await page.getByRole("banner").getByRole("link", { name: "Open a file" }).click();
  await expect(page).toHaveTitle("Open a file · Durascope");
  await page.goBack();
  await expect(currentLink(page)).toHaveText("Compare");

  await visit(page, "#/nowhere");
  await page.getByRole("link", { name: "Go to the lab" }).click();
  await expect(currentLink(page)).toHaveText("Lab");
});

test("a page's controls come and go with it, and an embedded page has no header", async ({ page }) => {
  const controls = page.locator(".page-controls > *");
  await visit(page);
  await expect(controls).toHaveCount(1);
  await visit(page, "#/nowhere");
  await expect(controls).toHaveCount(0);
  await visit(page, "#/embed");
  await expect(page.locator(".site-header")).toHaveCount(0);
  await visit(page);
  await expect(controls).toHaveCount(1);
});

test.describe("in a Chinese browser", () => {
  test.use({ locale: "zh-TW" });

  test("the page is Chinese until the switch says otherwise", async ({ page }) => {
    await visit(page);
    await expect(currentLink(page)).toHaveText("实验室");
    await expect(page.locator("html")).toHaveAttribute("lang", "zh-CN");
    await page.getByRole("button", { name: "English" }).click();
    await expect(currentLink(page)).toHaveText("Lab");
    await page.reload();
    await expect(currentLink(page)).toHaveText("Lab");
    await expect(page.locator("html")).toHaveAttribute("lang", "en");
  });
});

test("the theme follows the system until the switch says otherwise", async ({ page }) => {
  const html = page.locator("html");
  await visit(page);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(html).toHaveAttribute("data-theme", "dark");
  await page.getByRole("button", { name: "Switch to the light theme" }).click();
  await page.reload();
  await expect(html).toHaveAttribute("data-theme", "light");

  await page.getByRole("button", { name: "Switch to the dark theme" }).click();
  await page.emulateMedia({ colorScheme: "light" });
  await expect(html).toHaveAttribute("data-theme", "light");
});

test("the switches work without storage", async ({ page }) => {
  await page.addInitScript(() => {
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    });
  });
  await visit(page, "#/nowhere");
  await page.locator("[data-switch=theme]").click();
  await page.locator("[data-switch=language]").click();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await expect(page.getByRole("heading")).toHaveText("没有这个页面");
});

test("the first Tab offers to skip the header", async ({ page }) => {
  await visit(page, "#/nowhere");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button", { name: "Skip to the content" })).toBeInViewport();
  await page.keyboard.press("Enter");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("link", { name: "Go to the lab" })).toBeFocused();
});

test("a term is explained on hover and on focus", async ({ page }) => {
  await visit(page);
  const term = page.locator(".term").filter({ visible: true }).first();
  const tooltip = page.getByRole("tooltip");
  await term.hover();
  await expect(tooltip).toBeInViewport({ ratio: 1 });
  await page.mouse.move(0, 0);
  await expect(tooltip).toBeHidden();
  await term.focus();
  await expect(term).toHaveAccessibleDescription(/\w+ \w+ \w+/);
  await page.keyboard.press("Escape");
  await expect(tooltip).toBeHidden();
});

for (const colorScheme of ["light", "dark"]) {
  test(`every ${colorScheme} colour is readable on its backgrounds`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await visit(page, "#/nowhere");
    await page.locator("main").evaluate((main) => {
      const sample = (colour, background) => {
        const style = `color: var(--${colour}); background: var(--${background})`;
        main.append(Object.assign(document.createElement("p"), { textContent: style, style }));
      };
      const tones = ["accent", "memory", "cache", "disk", "shared", "copied", "child", "selection"];
      for (const colour of ["text", "muted", ...tones]) {
        for (const background of ["background", "surface", "sunken"]) sample(colour, background);
      }
      for (const tone of tones) {
        for (const colour of [tone, "text"]) sample(colour, `${tone}-soft`);
        sample("on-solid", tone);
      }
    });
    await expectAccessible(page);
  });

  for (const locale of ["en-US", "zh-CN"]) {
    test.describe(`${colorScheme}, ${locale}`, () => {
      test.use({ colorScheme, locale });
      for (const route of ROUTES) {
        test(`${route} is accessible and fits a phone`, async ({ page }) => {
          await visit(page, route);
          await expectAccessible(page);
          await page.setViewportSize({ width: 390, height: 844 });
          await expectNoSidewaysScroll(page);
          for (const control of await page.locator(".site-header :is(a, button, select):visible").all()) {
            await expect(control).toBeInViewport({ ratio: 0.99 });
          }
        });
      }
    });
  }
}

test.describe("failures", () => {
  test.use({ expectedErrors: /Failed to (load|fetch)|WebAssembly|unreachable/ });

  test("the page says that it is loading", async ({ page }) => {
    const held = new Promise((resolve) => page.route("**/*.wasm", resolve));
    await page.goto("", { waitUntil: "commit" });
    await expect(page.getByRole("status")).toContainText("Loading the lab");
    await (await held).continue();
    await expect(page.locator("#boot")).toHaveCount(0);
  });

  const faults = {
    "the wasm is missing": (page) => page.route("**/*.wasm", (route) => route.abort()),
    "the wasm is damaged": (page) => page.route("**/*.wasm", (route) => route.fulfill({ body: "not wasm" })),
    "its script is missing": (page) => page.route("**/durascope*.js", (route) => route.abort()),
    "WebAssembly is off": (page) => page.addInitScript(() => delete window.WebAssembly),
  };
  for (const [fault, arrange] of Object.entries(faults)) {
    test(`the page explains itself when ${fault}`, async ({ page }) => {
      await arrange(page);
      await page.goto("");
      await expect(page.getByRole("alert")).toContainText(/could not start[^]*无法启动/);
      await expect(page.locator("#loading")).toBeHidden();
    });
  }

  test("after a trap the scenario can still be downloaded", async ({ page }) => {
    await visit(page, "#/nowhere");
    await page.evaluate(() => {
      window.durascope.rememberScenario("SET 名字 ada");
      window.durascope.rememberLine("BGSAVE");
      setTimeout(() => {
        throw new WebAssembly.RuntimeError("unreachable");
      });
    });
    await expect(page.getByRole("alertdialog", { name: "The engine failed" })).toBeVisible();
    await expectAccessible(page);
    const download = page.waitForEvent("download");
    await page.getByRole("link", { name: "Download your scenario" }).click();
    expect(await readFile(await (await download).path(), "utf8")).toBe("SET 名字 ada\nBGSAVE\n");
  });
});

test.describe("without scripts", () => {
  test.use({ javaScriptEnabled: false });

  test("the page asks for them", async ({ page }) => {
    await page.goto("");
    await expect(page.locator("noscript p").first()).toBeVisible();
    await expect(page.locator("#loading")).toBeHidden();
  });
});
