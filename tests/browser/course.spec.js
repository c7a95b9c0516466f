import { readFile, readdir } from "node:fs/promises";

import { button, fromMenu, panel, send, setSpeed, type as typeLine } from "./lab.js";
import { test, expect as hasty, visit, expectAccessible, expectNoSidewaysScroll } from "./support.js";

// The lab dwells on each event, and a busy machine stretches that.
const expect = hasty.configure({ timeout: 40_000 });
test.describe.configure({ timeout: 120_000 });

const STORED = "durascope.progress";
const progress = (done, version = 1) => JSON.stringify({ format: "durascope-progress", version, done });
const stored = (page, key = STORED) => page.evaluate((key) => localStorage.getItem(key), key);
const tile = (page, id) => page.locator(`[data-lesson="${id}"]`);
const expectPhase = (page, phase) => expect(page.locator(".lesson")).toHaveAttribute("data-phase", phase);
const idOf = (file) => file.replace(/^\d+-|\.toml$/g, "");

async function type(page, ...lines) {
  for (const line of lines) await typeLine(page, line);
}

async function solveWarmUp(page) {
  await visit(page, "#/lessons/first-copy");
  await page.locator('[data-choice="3"]').click();
  await type(page, "BGSAVE", "SET visits 301");
  await expectPhase(page, "explain");
}

function importText(page, text) {
  return page.locator("input[type=file]").setInputFiles({ name: "mine.json", mimeType: "application/json", buffer: Buffer.from(text) });
}

test("a newcomer copies a page in four clicks, and it is remembered", async ({ page }) => {
  await visit(page, "#/lessons");
  await page.getByRole("link", { name: /^Start/ }).click();
  await page.locator('[data-choice="2"]').click();
  await page.locator(".lesson .command", { hasText: "BGSAVE" }).click();
  await page.locator(".lesson .command", { hasText: "SET visits" }).click();
  await expectPhase(page, "explain");
  await expect(page.locator(".lesson")).toContainText("Not what you predicted. The answer: The 4 KiB");
  await expect(page.locator(".lesson")).toContainText("You made the kernel copy 4 KiB.");

  await page.locator("[data-next]").click();
  await expect(page.locator("h1")).toHaveText("Memory forgets");
  await page.goto("#/lessons");
  await page.reload();
  await expect(tile(page, "first-copy")).toContainText("Solved");
  await expect(page.getByRole("link", { name: "Continue: Lesson 1" })).toBeVisible();
});

test("shown is not solved, until you do it yourself", async ({ page }) => {
  await visit(page, "#/lessons/first-copy");
  await button(page, "Show me").click();
  await expectPhase(page, "explain");
  expect(JSON.parse(await stored(page)).done).toEqual({ "first-copy": "shown" });

  await button(page, "Try it myself").click();
  await expect(page.locator('[data-goal="done"]')).toHaveCount(0);
  await type(page, "bgsave", "DEL order:7");
  await expectPhase(page, "explain");
  expect(JSON.parse(await stored(page)).done).toEqual({ "first-copy": "solved" });
});

test("“Show me” plays every step, and each lesson leads to the next", async ({ page }) => {
  test.slow();
  const files = [...(await readdir("www/course/lessons")), ...(await readdir("www/course/puzzles"))];
  const card = page.locator(".lesson");
  await visit(page, "#/lessons/first-copy");
  for (const id of files.map(idOf)) {
    await expect(page).toHaveURL(new RegExp(`/${id}$`));
    await expectPhase(page, "ask");
    await setSpeed(page, 10);
    for (let isLast = false; !isLast; ) {
      await button(page, "Show me").click();
      await expect(card, id).toHaveAttribute("data-phase", "explain");
      await expect(card, id).not.toContainText(/[{}`]|\*\*|\[\[/);
      isLast = (await card.locator("a[data-next]").count()) > 0;
      await card.locator("[data-next]").click();
    }
  }
  await expect(page.locator(".tile", { hasText: "Shown" })).toHaveCount(files.length);
});

test("on a phone, the page copy happens in sight", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await solveWarmUp(page);
  await expect(panel(page, "memory").locator("[data-state=copied]").first()).toBeInViewport();
  await expect(panel(page, "cron")).toBeHidden();
  await page.locator("[data-subject=timers]").click();
  await expect(panel(page, "cron")).toBeVisible();
});

test("a lesson can be played with the keyboard alone, and survives a change of language", async ({ page }) => {
  await visit(page, "#/lessons/memory-forgets");
  await expect(page.locator(".risk")).toBeHidden();
  await page.locator('[data-choice="2"]').press("Enter");
  await expect(page.locator(".risk")).toBeVisible();
  await expect(page.locator(".lesson-body")).toBeFocused();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(page.locator('[data-goal="done"]')).toHaveCount(1);
  await page.locator('[data-switch="language"]').click();
  await expect(page.locator('[data-goal="done"]')).toContainText("存入一个名字");
  await type(page, ".kill", ".start", "GET name");
  await page.locator("[data-next]").press("Enter");
  await expect(page.locator(".lesson")).toHaveAttribute("data-step", "2");
  await expect(page.locator(".lesson-body")).toBeFocused();
  await expect(panel(page, "console")).toContainText("(nil)");
});

test("free play puts the lesson aside, and starting over forgets what was done", async ({ page }) => {
  await visit(page, "#/lessons/memory-forgets");
  await button(page, "Hint").click();
  await expect(page.locator(".lesson")).toContainText("no chance to tidy up");
  await button(page, "Free play").click();
  await expect(page.locator(".lesson-body")).toBeHidden();
  await type(page, "SET mine 1");
  await expect(panel(page, "console").getByRole("log")).toContainText("SET mine 1");
  await fromMenu(page, "start-over");
  await expect(page.locator(".choices")).toBeVisible();
  await expect(panel(page, "console").getByRole("log")).not.toContainText("SET mine 1");
});

test("a puzzle keeps its cause to itself, and says when the data is gone", async ({ page }) => {
  await visit(page, "#/lessons/disk-full");
  await expect(panel(page, "console")).toContainText("SET payment:42 paid");
  await expect(panel(page, "console")).not.toContainText(".disk free");
  await page.locator('[data-choice="1"]').click();
  await expect(page.locator(".lesson")).toContainText("Not that.");
  await page.locator('[data-choice="3"]').click();
  await expectPhase(page, "act");
  await expect(page.locator(".lesson .command")).toHaveCount(0);
  await type(page, ".kill");
  await expect(page.locator(".lesson [role=alert]")).toContainText("The last copy of the data is gone");
  await button(page, "Reset").click();
  await type(page, ".file delete debug.log", ".wait 3s");
  await expect(page.locator('[data-goal="done"]')).toHaveCount(1);
  await type(page, ".power-cut", ".start");
  await expectPhase(page, "explain");
});

test("an unknown lesson leads to the list", async ({ page }) => {
  await visit(page, "#/lessons/<b>nope");
  await expect(page.getByRole("alert")).toContainText("“<b>nope”");
  await expect(tile(page, "hybrid")).toBeVisible();
});

test.describe("a lesson's place", () => {
  const LESSON = "#/lessons/memory-forgets";
  const PLACE = "durascope.place.memory-forgets";
  const log = (page) => panel(page, "console").getByRole("log");
  const done = (page) => page.locator('[data-goal="done"]');
  const notices = (page) => page.locator(".notices");

  async function expectAt(page, step, phase) {
    await expect(page.locator(".lesson")).toHaveAttribute("data-step", String(step));
    await expectPhase(page, phase);
  }

  /** Has step 1 shown, and makes a prediction in step 2. */
  async function reachStepTwo(page) {
    await visit(page, LESSON);
    await setSpeed(page, 10);
    await button(page, "Show me").click();
    await page.locator("[data-next]").click();
    await page.locator('[data-choice="1"]').click();
    await expectAt(page, 2, "act");
  }

  async function leave(page) {
    await page.goto("#/lessons");
    await expect(tile(page, "hybrid")).toBeVisible();
  }

  /** Leaves the lesson, has `change` make a new text of its stored place, and comes back. Returns that text. */
  async function comeBackTo(page, change) {
    await leave(page);
    const text = change(JSON.parse(await stored(page, PLACE)));
    await page.evaluate(([key, text]) => localStorage.setItem(key, text), [PLACE, text]);
    await page.goto(LESSON);
    return text;
  }

  const withLines = (lines) => (place) => JSON.stringify({ ...place, machine: { ...place.machine, scenario: place.machine.scenario + lines } });

  test("survives a reload and a visit to another page, in each phase", async ({ page }) => {
    await visit(page, LESSON);
    await page.locator('[data-choice="1"]').click();
    await button(page, "Hint").click();
    await type(page, "SET name ada");
    await expect(done(page)).toHaveCount(1);
    await send(page, "SET mine 北京", "OK");
    const card = await page.locator(".lesson").innerText();
    await page.reload();
    await expect(page.locator(".lesson")).toHaveText(card, { useInnerText: true });
    await send(page, "INCR mine:too", "(integer) 1");
    await leave(page);
    await page.goBack();
    await expect(done(page)).toHaveCount(1);
    await send(page, "EXISTS name mine mine:too", "(integer) 3");

    await type(page, ".kill", ".start", "GET name");
    await expectAt(page, 1, "explain");
    const explanation = await page.locator(".lesson").innerText();
    await page.reload();
    await expect(page.locator(".lesson")).toHaveText(explanation, { useInnerText: true });
    await page.locator("[data-next]").click();
    await expectAt(page, 2, "ask");
    await page.reload();
    await expectAt(page, 2, "ask");
    await expect(log(page)).toContainText("INCR mine:too");
    await expect(notices(page)).toBeEmpty();
  });

  test("keeps an incident's wrong guesses, its secret and its dead end", async ({ page }) => {
    await visit(page, "#/lessons/disk-full");
    await page.locator('[data-choice="1"]').click();
    await page.reload();
    await expect(page.locator('[data-choice="1"]')).toHaveAttribute("aria-disabled", "true");
    await expect(log(page)).toContainText("SET payment:42 paid");
    await expect(log(page)).not.toContainText(".disk free");
    await page.locator('[data-choice="3"]').click();
    await type(page, ".kill");
    await expect(page.locator(".lesson [role=alert]")).toBeVisible();
    await page.reload();
    await expect(page.locator(".lesson [role=alert]")).toContainText("The last copy of the data is gone");
  });

  test("lets “Show me” finish, opens a finished lesson at its end, and can start over", async ({ page }) => {
    await visit(page, "#/lessons/first-copy");
    await button(page, "Show me").click();
    await expectPhase(page, "act");
    await page.reload();
    await expectPhase(page, "explain");
    await page.reload();
    await expect(page.locator(".lesson")).toContainText("Marked as shown");
    await expect(page.locator("a[data-next]")).toBeVisible();
    await fromMenu(page, "start-over");
    await page.reload();
    await expectAt(page, 1, "ask");
    expect(JSON.parse(await stored(page)).done).toEqual({ "first-copy": "shown" });
    await expect(notices(page)).toBeEmpty();
  });

  test("is not undone by an idle tab", async ({ page, context }) => {
    const early = await context.newPage();
    await visit(early, LESSON);
    await reachStepTwo(page);
    const late = await context.newPage();
    await visit(late, LESSON);
    await expectAt(late, 2, "act");
    await send(page, "SET mine 1", "OK");
    await leave(page);
    const place = await stored(page, PLACE);

    await button(early, "Hint").click();
    await leave(early);
    await late.reload();
    await expect(log(late)).toContainText("SET mine 1");
    expect(await stored(page, PLACE)).toBe(place);
  });

  test("keeps time that was skipped, though an idle tab leaves later", async ({ page, context }) => {
    await reachStepTwo(page);
    const idle = await context.newPage();
    await visit(idle, LESSON);
    await expectAt(idle, 2, "act");
    await type(page, ".wait 30m");
    await expect(log(page)).toContainText(".wait 30m");
    await leave(page);
    await leave(idle);
    const [, micros] = JSON.parse(await stored(page, PLACE)).machine.end;
    expect(micros).toBeGreaterThan(30 * 60e6);
  });

  test("falls back on the start of the step when it cannot be used", async ({ page }) => {
    await reachStepTwo(page);
    const faults = [
      ["is damaged", (place) => JSON.stringify({ ...place, chosen: [0] })],
      ["has changed since", (place) => JSON.stringify({ ...place, edition: 1 })],
      ["could not be brought back", withLines(".child kill\n")],
    ];
    for (const [message, change] of faults) {
      await comeBackTo(page, change);
      await expect(notices(page)).toContainText(message);
      await expectAt(page, 2, "ask");
      await page.locator('[data-choice="1"]').click();
    }
    await leave(page);
    expect(JSON.parse(await stored(page, PLACE)).shown.slice(0, 2)).toEqual([true, false]);
    await comeBackTo(page, () => "{oops");
    await expectAt(page, 1, "ask");
  });

  test("that is slow to replay can be skipped, and is given up in the end", async ({ page }) => {
    await reachStepTwo(page);
    await comeBackTo(page, withLines(`.workload 1000 100 8\n${".wait 1h\n".repeat(100)}`));
    await button(page, "Start this step afresh").click();
    await expectAt(page, 2, "ask");
    await page.reload();
    await expect(notices(page)).toContainText("would take too long");
    await expectAt(page, 2, "ask");
  });

  test("whose replay brought the page down is not replayed again", async ({ page }) => {
    await reachStepTwo(page);
    await leave(page);
    await page.evaluate(() => localStorage.setItem("durascope.place-replaying", "memory-forgets"));
    await page.goto(LESSON);
    await expect(notices(page)).toContainText("could not be brought back");
    await page.locator('[data-choice="1"]').click();
    await page.reload();
    await expectAt(page, 2, "act");
  });

  test("that is newer is left alone until the learner starts over", async ({ page }) => {
    await reachStepTwo(page);
    const newer = await comeBackTo(page, (place) => JSON.stringify({ ...place, version: 2 }));
    await expect(notices(page)).toContainText("newer Durascope");
    await page.locator('[data-choice="1"]').click();
    await page.reload();
    await expectAt(page, 2, "ask");
    expect(await stored(page, PLACE)).toBe(newer);
    await fromMenu(page, "start-over");
    await page.reload();
    await expectAt(page, 1, "ask");
  });

  test("says at once that a machine is too large, and keeps the step", async ({ page }) => {
    await reachStepTwo(page);
    await type(page, `SET big ${"v".repeat(200_000)}`);
    await expect(notices(page)).toContainText("has grown too large");
    await page.reload();
    await expect(notices(page)).toContainText("was too large");
    await expectAt(page, 2, "ask");
  });
});

test.describe("progress", () => {
  const begin = async (page, text) => {
    await visit(page, "#/open");
    await page.evaluate(([key, text]) => localStorage.setItem(key, text), [STORED, text]);
  };

  test("is exported, and an import adds to it", async ({ page }) => {
    await begin(page, progress({ hybrid: "solved", startup: "shown" }));
    await visit(page, "#/lessons");
    await importText(page, progress({ hybrid: "shown", misconf: "solved" }));
    await expect(tile(page, "misconf")).toContainText("Solved");
    const download = page.waitForEvent("download");
    await button(page, "Export").click();
    const exported = JSON.parse(await readFile(await (await download).path(), "utf8"));
    expect(exported).toEqual(JSON.parse(progress({ hybrid: "solved", misconf: "solved", startup: "shown" })));
  });

  test("refuses a damaged or newer file", async ({ page }) => {
    await visit(page, "#/lessons");
    await importText(page, "REDIS0009");
    await expect(page.locator(".notices")).toContainText("mine.json is not a Durascope progress file");
    await importText(page, progress({ hybrid: "solved" }, 2));
    await expect(page.locator(".notices")).toContainText("mine.json comes from a newer Durascope");
    expect(await stored(page)).toBeNull();
  });

  test("that is damaged is set aside", async ({ page }) => {
    await begin(page, "{oops");
    await solveWarmUp(page);
    await expect(page.locator(".notices")).toContainText("is damaged");
    expect(await stored(page, `${STORED}-damaged`)).toBe("{oops");
    expect(JSON.parse(await stored(page)).done).toEqual({ "first-copy": "solved" });
  });

  test("that is newer is left alone", async ({ page }) => {
    await begin(page, progress([], 2));
    await solveWarmUp(page);
    await expect(page.locator(".notices")).toContainText("comes from a newer Durascope");
    expect(await stored(page)).toBe(progress([], 2));
  });

  const faults = {
    "storage for this site is full": () => {
      Storage.prototype.setItem = () => {
        throw new DOMException("", "QuotaExceededError");
      };
    },
    "does not let the page store": () => {
      Object.defineProperty(window, "localStorage", {
        get() {
          throw new DOMException("", "SecurityError");
        },
      });
    },
  };
  for (const [message, fault] of Object.entries(faults)) {
    test(`lasts the visit and says: ${message}`, async ({ page }) => {
      await page.addInitScript(fault);
      await solveWarmUp(page);
      await expect(page.locator(".notices")).toContainText(message);
      await page.goto("#/lessons");
      await expect(tile(page, "first-copy")).toContainText("Solved");
      await tile(page, "first-copy").click();
      await expectPhase(page, "explain");
    });
  }
});

for (const locale of ["en-GB", "zh-CN"]) {
  for (const colorScheme of ["light", "dark"]) {
    test.describe(`${locale}, ${colorScheme}`, () => {
      test.use({ locale, colorScheme, viewport: { width: colorScheme === "dark" ? 390 : 1366, height: 768 } });

      test("the list and each phase of a lesson are accessible and fit", async ({ page }) => {
        test.slow();
        const check = async () => {
          await expectAccessible(page);
          await expectNoSidewaysScroll(page);
        };
        await visit(page, "#/lessons/two-logs");
        await importText(page, progress({ hybrid: "solved", startup: "shown" }));
        await expect(page.locator(".claim table")).toBeVisible();
        await check();
        await page.goto("#/lessons/read-an-rdb");
        await page.locator(".lesson footer button").first().click();
        await check();
        await page.locator('[data-choice="1"]').click();
        await check();
        await type(page, "SET name ada", "SAVE");
        await expectPhase(page, "explain");
        await check();
      });
    });
  }
}
