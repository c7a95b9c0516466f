import { readFile } from "node:fs/promises";
import { button, choosePolicy, chooseProfile, fromMenu, send, switchTheme } from "./lab.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const ROUTES = ["#/", "#/lessons", "#/open", "#/compare", "#/nowhere"];
const currentLink = (page) => page.locator(".site-header [aria-current=page]");
const languageSwitch = (page) => page.locator("[data-switch=language]");

/** Gives a list that grows by the path of each language or course file that the page asks for. */
function watchTextRequests(page) {
  const paths = [];
  page.on("request", (request) => {
    const { pathname } = new URL(request.url());
    if (/^\/(locales|course)\//.test(pathname)) paths.push(pathname);
  });
  return paths;
}

const foldersOf = (paths) => [...new Set(paths.map((path) => path.replace(/[^/]+$/, "")))].sort();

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

test("the header's row fits the narrowest window that has one, in the lab and in a lesson", async ({ page }) => {
  for (const route of ["#/", "#/lessons/life-of-a-write"]) {
    await visit(page, route);
    for (const width of [861, 1081]) {
      await page.setViewportSize({ width, height: 650 });
      await expect(page.locator("[data-switch=language]")).toBeInViewport({ ratio: 1 });
    }
  }
});

test("the lab's header has eight controls in one low row, and its menu has the rest", async ({ page }) => {
  await visit(page);
  const header = page.getByRole("banner");
  const controls = header.locator(":is(a, button, input, select):visible");
  await expect(controls).toHaveText(["Lab", "Story", "Lessons", "Open a file", "Compare", "Textbook Redis · everysec", "Share", "中文"]);
  for (const width of [1366, 861, 860, 390]) {
    await page.setViewportSize({ width, height: 650 });
    expect((await header.boundingBox()).height).toBe(44);
  }

  await page.setViewportSize({ width: 1366, height: 650 });
  const opener = page.locator("[data-action=lab-menu]");
  await opener.press("Enter");
  await expect(page.locator(".header-menu")).toBeInViewport({ ratio: 1 });
  await page.getByRole("radio", { name: /^everysec About a second/ }).press("ArrowUp");
  await expect(opener).toHaveText("Textbook Redis · always");
  await button(page, "Settings").press("Enter");
  await expect(page.locator("#appendfsync")).toHaveValue("always");
  await page.keyboard.press("Escape");
  await expect(opener).toBeFocused();

  await chooseProfile(page, "7.0");
  await send(page, "CONFIG SET appendonly no", "OK");
  await expect(opener).toHaveText("Redis 7.0 · no AOF");
});

for (const route of ["#/", "#/lessons/fsync-policies"]) {
  test(`on a phone, the Menu of ${route} has every choice, and folds away after one`, async ({ page }) => {
    await page.setViewportSize({ width: 390, height: 844 });
    await visit(page, route);
    await choosePolicy(page, "no");
    await fromMenu(page, "settings");
    await expect(page.locator("#appendfsync")).toHaveValue("no");
    await page.keyboard.press("Escape");
    await expect(button(page, "Menu")).toBeFocused();
    await button(page, "Menu").click();
    for (const control of await page.locator(".site-header :is(a, button, input):visible").all()) {
      await expect(control).toBeInViewport({ ratio: 0.99 });
    }
    await expectAccessible(page);
  });
}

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

for (const [locale, own, other] of [["en-US", "en", "zh-CN"], ["zh-TW", "zh-CN", "en"]]) {
  test.describe(`text in a browser set to ${locale}`, () => {
    test.use({ locale });

    test("is fetched only when it is needed, and once", async ({ page }) => {
      const paths = watchTextRequests(page);
      await visit(page);
      await send(page, "PING", "PONG");
      expect(foldersOf(paths)).toEqual([`/locales/${own}/`]);

      for (const tag of [other, own, other]) {
        await languageSwitch(page).click();
        await expect(page.locator("html")).toHaveAttribute("lang", tag);
      }
      expect(foldersOf(paths)).toEqual(["/locales/en/", "/locales/zh-CN/"]);

      for (const route of ["#/lessons", "#/nowhere", "#/lessons"]) await visit(page, route);
      await expect(page.locator("[data-lesson=first-copy]")).toBeVisible();
      expect(paths).toEqual([...new Set(paths)]);
    });
  });
}

test("the language is asked for before the wasm has arrived", async ({ page }) => {
  const paths = watchTextRequests(page);
  await page.route("**/*.wasm", () => {});
  await page.goto("", { waitUntil: "commit" });
  await expect.poll(() => paths).toContain("/locales/en/shell.ftl");
});

test("a cached language of another version is fetched again", async ({ page }) => {
  await page.route(/shell\.ftl$/, (route) => route.fulfill({ body: "nav-lab = Stale" }));
  await visit(page);
  await expect(currentLink(page)).toHaveText("Lab");
});

test("the theme follows the system until the switch says otherwise", async ({ page }) => {
  const html = page.locator("html");
  await visit(page);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(html).toHaveAttribute("data-theme", "dark");
  await switchTheme(page);
  await page.reload();
  await expect(html).toHaveAttribute("data-theme", "light");

  await visit(page, "#/compare");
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
    "its script is missing": (page) => page.route("**/page-*.js", (route) => route.abort()),
    "its language is missing": (page) => page.route(/lab\.ftl/, (route) => route.fulfill({ status: 404 })),
    "its language is damaged": (page) => page.route(/lab\.ftl/, (route) => route.fulfill({ body: "<!doctype html>" })),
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

  test("a language that does not arrive changes nothing, and can be tried again", async ({ page }) => {
    const file = /zh-CN\/lab\.ftl/;
    const notice = page.getByRole("alert").filter({ hasText: "could not be switched to 中文" });
    await page.route(file, (route) => route.abort());
    await visit(page);
    await send(page, "SET kept 1", "OK");
    await languageSwitch(page).click();
    await expect(notice).toBeVisible();
    await expect(currentLink(page)).toHaveText("Lab");
    expect(await page.evaluate(() => localStorage.getItem("durascope.language"))).toBeNull();

    await page.unroute(file);
    await languageSwitch(page).click();
    await expect(currentLink(page)).toHaveText("实验室");
    await expect(notice).toHaveCount(0);
    await send(page, "GET kept", '"1"');
  });

  test("the lessons say that they are loading, and which file failed, and can be tried again", async ({ page }) => {
    const file = /02-misconf\.toml/;
    const held = new Promise((resolve) => page.route(file, resolve));
    await page.goto("#/lessons/memory-forgets");
    await expect(page.locator("main").getByRole("status")).toHaveText("Loading the lessons…", { timeout: 20_000 });
    await (await held).fulfill({ status: 503 });
    await expect(page.getByRole("alert")).toContainText(/did not load[^]*02-misconf.toml: HTTP 503/);
    await expectAccessible(page);

    await page.unroute(file);
    await button(page, "Try again").click();
    await expect(page.locator("h1")).toHaveText("Memory forgets");
  });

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
