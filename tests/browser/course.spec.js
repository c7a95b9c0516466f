import { readFileSync, readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";

import { parse } from "smol-toml";

import { button, fromMenu, input, panel, send, setSpeed, type as typeLine } from "./lab.js";
import { test, expect as hasty, visit, expectAccessible, expectNoSidewaysScroll } from "./support.js";

// The lab dwells on each event, and a busy machine stretches that.
const expect = hasty.configure({ timeout: 40_000 });
test.describe.configure({ timeout: 120_000 });

const STORED = "durascope.progress";
const progress = (done, version = 2) => JSON.stringify({ format: "durascope-progress", version, done });
const stored = (page, key = STORED) => page.evaluate((key) => localStorage.getItem(key), key);
const tile = (page, id) => page.locator(`[data-lesson="${id}"]`);
const expectPhase = (page, phase) => expect(page.locator(".lesson")).toHaveAttribute("data-phase", phase);
const idOf = (file) => file.replace(/^\d+-|\.toml$/g, "");

async function type(page, ...lines) {
  for (const line of lines) await typeLine(page, line);
}

const card = (page) => page.locator(".lesson");
const done = (page) => page.locator('[data-goal="done"]');
const detour = (page) => page.locator("[data-detour]");
const log = (page) => panel(page, "console").getByRole("log");
const choose = (page, choice) => page.locator(`[data-choice="${choice}"]`).click();
const next = (page) => page.locator("[data-next]").click();
const figures = (page) => page.locator(".workbench [data-figure]");
const standings = async (page) => JSON.parse(await stored(page)).done;

const COURSE = ["lessons", "puzzles"].flatMap((folder) =>
  readdirSync(`www/course/${folder}`).map((file) => ({
    id: idOf(file),
    address: folder === "puzzles" ? `incident-${parseInt(file, 10)}` : idOf(file),
    steps: parse(readFileSync(`www/course/${folder}/${file}`, "utf8")).step,
  })),
);
const stepsOf = (id) => COURSE.find((lesson) => lesson.id === id).steps;

/** Answers a step rightly and types its solution. Lines that must follow each other at once go by their button. */
async function solve(page, step) {
  if (step.answer) await choose(page, step.answer);
  const goals = step.goals ?? [];
  for (const [index, goal] of goals.entries()) {
    for (const entry of goal.run) {
      const lines = entry.trim().split("\n");
      const offered = card(page).locator(".command", { hasText: lines.join(" ") });
      if (lines.length > 1 && (await offered.count())) await offered.first().click();
      else await type(page, ...lines);
    }
    if (index + 1 < goals.length) await expect(done(page).nth(index).or(page.locator(".verdict")).first()).toBeAttached();
  }
  if (step.trial) await page.locator("[data-trial]").click();
  await expectPhase(page, "explain");
}

async function showMe(page) {
  await button(page, "Show me").click();
  await expectPhase(page, "explain");
}

async function solveWarmUp(page) {
  await visit(page, "#/lessons/first-copy");
  await setSpeed(page, 10);
  await solve(page, stepsOf("first-copy")[0]);
  await next(page);
  await solve(page, stepsOf("first-copy")[1]);
}

function importText(page, text) {
  return page.locator(".course-progress input[type=file]").setInputFiles({ name: "mine.json", mimeType: "application/json", buffer: Buffer.from(text) });
}

test("a newcomer copies a page in four clicks, does the task, and it is remembered", async ({ page }) => {
  await visit(page, "#/lessons");
  await page.getByRole("link", { name: /^Start/ }).click();
  await choose(page, 2);
  await page.locator(".lesson .command", { hasText: "BGSAVE" }).click();
  await page.locator(".lesson .command", { hasText: "SET visits" }).click();
  await expectPhase(page, "explain");
  await expect(card(page)).toContainText("You predicted: Just that key. Your lab says: The block");
  await expect(card(page)).toContainText("You ran BGSAVE, SET visits 301. You made the kernel copy 4 KiB.");

  await next(page);
  await expect(card(page)).toContainText("On your own");
  await expect(page.locator(".lesson .command, .offers .chip")).toHaveCount(0);
  await solve(page, stepsOf("first-copy")[1]);
  await next(page);
  await expect(page.locator("h1")).toHaveText("Memory forgets");
  await page.goto("#/lessons");
  await page.reload();
  await expect(tile(page, "first-copy")).toContainText("Understood");
  await expect(page.getByRole("link", { name: "Continue: Lesson 1" })).toBeVisible();
});

for (const [index, { id, address, steps }] of COURSE.entries()) {
  test(`${id} is played to “understood”, and leads on`, async ({ page }) => {
    test.slow();
    await visit(page, `#/lessons/${address}`);
    await setSpeed(page, 3);
    for (const step of steps) {
      await expect(page.locator(".workbench.guided")).toBeVisible();
      await solve(page, step);
      await expect(page.locator(".verdict .tone-success")).toBeVisible();
      await expect(card(page)).not.toContainText(/[{}`]|\*\*|\[\[/);
      await next(page);
    }
    expect(await standings(page)).toEqual({ [id]: "understood" });
    await expect(page).toHaveURL(new RegExp(`/${COURSE[index + 1]?.address ?? "lessons"}$`));
  });
}

test("“Show me” on a task gives only finished, until the learner starts over", async ({ page }) => {
  const task = stepsOf("first-copy")[1];
  await visit(page, "#/lessons/first-copy");
  await setSpeed(page, 10);
  await showMe(page);
  await next(page);
  await showMe(page);
  await button(page, "Try it myself").click();
  await page.reload();
  await solve(page, task);
  expect(await standings(page)).toEqual({ "first-copy": "finished" });

  await page.locator("[data-shortfall] button").click();
  await showMe(page);
  await next(page);
  await solve(page, task);
  expect(await standings(page)).toEqual({ "first-copy": "understood" });
});

test("a step shows only its figures, unless the whole machine is asked for", async ({ page }) => {
  await visit(page, "#/lessons/first-copy");
  await expect(figures(page)).toHaveCount(1);
  expect((await panel(page, "memory").boundingBox()).width).toBeGreaterThan(page.viewportSize().width * 0.6);
  await page.locator("[data-action=whole-machine]").click();
  await expect(panel(page, "cron")).toBeVisible();
  await page.goto("#/lessons/disk-stalls");
  await expect(figures(page)).toHaveCount(stepsOf("disk-stalls")[0].figures.length);
});

test("the lab stops at the evidence, and phrases lead to their moments whatever is typed meanwhile", async ({ page }) => {
  const copies = panel(page, "memory").locator("[data-state=copied]");
  await visit(page, "#/lessons/first-copy");
  await solve(page, stepsOf("first-copy")[0]);
  await expect(page.locator("[data-control=play]")).toHaveText("Play");
  await expect(copies.first()).toBeVisible();
  await button(page, "At first").press("Enter");
  await expect(copies).toHaveCount(0);
  await type(page, ".kill");
  await button(page, "Your write").click();
  await expect(copies.first()).toBeVisible();
  await expect(button(page, "Your write")).toHaveAttribute("aria-current", "true");
});

test("the verdict goes by what happened in the learner's lab", async ({ page }) => {
  await visit(page, "#/lessons/memory-forgets");
  await choose(page, 2);
  await type(page, "SET name `ada**", "SAVE", ".kill", ".start", "GET name");
  await expectPhase(page, "explain");
  await expect(page.locator(".verdict")).toContainText("You predicted: Nothing. Your lab says: The value");
  await expect(page.locator(".verdict")).toContainText("You ran SET name `ada**, SAVE, .kill, .start, GET name.");
  await expect(page.locator("[data-another-way]")).toContainText("Nothing");
});

test("every detour gets a sentence, and a way back if it needs one", async ({ page }) => {
  await visit(page, "#/lessons/first-copy");
  await choose(page, 1);
  await type(page, "PING");
  await expect(page.locator("[data-harmless]")).toContainText("PING did no harm");
  for (const [line, sentence] of [["SET visits 5", "There is no child yet"], ["MULTI", "just before MULTI"]]) {
    await type(page, line);
    await expect(detour(page)).toContainText(sentence);
    await button(page, "Go back").click();
    await expect(detour(page)).toHaveCount(0);
    await expect(log(page)).not.toContainText(line);
  }
  await type(page, "BGSAVE", "SET visits 301");
  await expect(page.locator(".verdict")).toContainText("You ran PING, BGSAVE, SET visits 301.");
  await next(page);
  await type(page, ".disk free 1gb");
  await expect(detour(page)).toContainText("is not allowed in this step");
});

test("a detour that takes minutes gets its sentence while it is still running", async ({ page }) => {
  await visit(page, "#/lessons/while-loading");
  await setSpeed(page, 10);
  const [first, second] = stepsOf("while-loading");
  await solve(page, first);
  await next(page);
  await setSpeed(page, 1);
  await choose(page, second.answer);
  await type(page, ".start");
  await expect(detour(page)).toContainText("waits until loading is over");
  await page.locator("[data-go-back]").click();
  await expect(detour(page)).toHaveCount(0);
  await setSpeed(page, 10);
  await solve(page, { ...second, answer: null });
});

test("a failed trial is taken back, and “Show me” passes it", async ({ page }) => {
  test.slow();
  await visit(page, "#/lessons/fsync-policies");
  await setSpeed(page, 10);
  for (let step = 1; step < stepsOf("fsync-policies").length; step++) {
    await showMe(page);
    await next(page);
  }
  await page.locator("[data-trial]").click();
  await expect(detour(page)).toBeVisible();
  await expect(page.locator("[data-trial]")).toHaveCount(0);
  await button(page, "Go back").click();
  await expect(page.locator("[data-trial]")).toBeVisible();
  await showMe(page);
});

test("on a phone, the card, the figure and the console are in sight together", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 664 });
  await visit(page, "#/lessons/first-copy");
  await expect(page.locator(".choice").last()).toBeInViewport({ ratio: 1 });
  await solve(page, stepsOf("first-copy")[0]);
  for (const part of [card(page), panel(page, "memory"), input(page)]) await expect(part).toBeInViewport({ ratio: 1 });
  await expect(panel(page, "memory").locator("[data-state=copied]").first()).toBeInViewport();

  await next(page);
  await input(page).focus();
  await page.setViewportSize({ width: 390, height: 400 });
  for (const part of [page.locator('[data-goal="current"]'), panel(page, "memory"), input(page)]) {
    await expect(part).toBeInViewport({ ratio: 1 });
  }
});

test("a lesson can be played with the keyboard alone, and survives a change of language", async ({ page }) => {
  await visit(page, "#/lessons/memory-forgets");
  await page.locator('[data-choice="2"]').press("Enter");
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
});

test("free play puts the lesson aside, and starting over forgets what was done", async ({ page }) => {
  await visit(page, "#/lessons/memory-forgets");
  await button(page, "Hint").click();
  await expect(page.locator(".lesson")).toContainText("no chance to tidy up");
  await fromMenu(page, "free-play");
  await expect(page.locator(".lesson-body")).toBeHidden();
  await type(page, "SET mine 1");
  await expect(panel(page, "console").getByRole("log")).toContainText("SET mine 1");
  await fromMenu(page, "start-over");
  await expect(page.locator(".choices")).toBeVisible();
  await expect(panel(page, "console").getByRole("log")).not.toContainText("SET mine 1");
});

test("an incident keeps its cause to itself until it is diagnosed", async ({ page }) => {
  const overcommit = page.getByRole("group", { name: /overcommit/i }).locator("[aria-pressed=true]");
  await visit(page, "#/lessons");
  await tile(page, "fork-refused").click();
  await expect(page).toHaveURL(/incident-3$/);
  await expect(log(page)).toBeEmpty();
  await send(page, "BGSAVE", /ERR/);
  await expect(page.locator(".condition, [data-trail]")).toHaveCount(0);
  await expect(page.locator("[data-action=whole-machine]")).toBeHidden();
  await page.locator("[data-action=faults]").click();
  await expect(overcommit).toHaveCount(0);
  await page.keyboard.press("Escape");

  await choose(page, stepsOf("fork-refused")[0].answer);
  await expect(page.locator(".conditions")).toContainText("strict overcommit");
  await page.locator("[data-action=faults]").click();
  await expect(overcommit).toHaveCount(1);
});

test("an unknown lesson leads to the list", async ({ page }) => {
  await visit(page, "#/lessons/<b>nope");
  await expect(page.getByRole("alert")).toContainText("“<b>nope”");
  await expect(tile(page, "hybrid")).toBeVisible();
});

test.describe("a lesson's place", () => {
  const LESSON = "#/lessons/memory-forgets";
  const PLACE = "durascope.place.memory-forgets";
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
    await expect(notices(page)).toBeEmpty();
  });

  test("keeps an incident's wrong guess, its secret and its detour", async ({ page }) => {
    const [diagnosis, task] = stepsOf("disk-full");
    await visit(page, "#/lessons/disk-full");
    await choose(page, diagnosis.answer + 1);
    await expect(card(page)).toContainText("Not that.");
    await page.reload();
    await expect(page.locator(".choice[aria-disabled=true]")).toHaveCount(1);
    await expect(log(page)).toBeEmpty();
    await solve(page, diagnosis);
    await next(page);
    await type(page, ".kill");
    await expect(detour(page)).toBeVisible();
    await page.reload();
    await button(page, "Go back").click();
    await solve(page, task);
    expect(await standings(page)).toEqual({ "disk-full": "finished" });
  });

  test("lets “Show me” finish, opens a finished lesson at its end, and can start over", async ({ page }) => {
    await visit(page, "#/lessons/first-copy");
    await button(page, "Show me").click();
    await expectPhase(page, "act");
    await page.reload();
    await next(page);
    await showMe(page);
    await page.reload();
    await expect(page.locator("[data-shortfall]")).toBeVisible();
    await expect(page.locator("a[data-next]")).toBeVisible();
    await fromMenu(page, "start-over");
    await page.reload();
    await expectAt(page, 1, "ask");
    expect(await standings(page)).toEqual({ "first-copy": "finished" });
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
    const newer = await comeBackTo(page, (place) => JSON.stringify({ ...place, version: 3 }));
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

  test("of version 1 is kept as finished, an import adds to it, and it is exported", async ({ page }) => {
    await begin(page, progress({ hybrid: "solved", startup: "shown" }, 1));
    await visit(page, "#/lessons");
    await importText(page, progress({ startup: "understood" }));
    await expect(tile(page, "startup")).toContainText("Understood");
    await importText(page, progress({ startup: "shown", misconf: "solved" }, 1));
    await expect(tile(page, "misconf")).toContainText("Finished");
    const download = page.waitForEvent("download");
    await button(page, "Export").click();
    const exported = JSON.parse(await readFile(await (await download).path(), "utf8"));
    expect(exported).toEqual(JSON.parse(progress({ hybrid: "finished", misconf: "finished", startup: "understood" })));
  });

  test("refuses a damaged or newer file", async ({ page }) => {
    await visit(page, "#/lessons");
    await importText(page, "REDIS0009");
    await expect(page.locator(".notices")).toContainText("mine.json is not a Durascope progress file");
    await importText(page, progress({ hybrid: "finished" }, 3));
    await expect(page.locator(".notices")).toContainText("mine.json comes from a newer Durascope");
    expect(await stored(page)).toBeNull();
  });

  test("that is damaged is set aside", async ({ page }) => {
    await begin(page, "{oops");
    await solveWarmUp(page);
    await expect(page.locator(".notices")).toContainText("is damaged");
    expect(await stored(page, `${STORED}-damaged`)).toBe("{oops");
    expect(JSON.parse(await stored(page)).done).toEqual({ "first-copy": "understood" });
  });

  test("that is newer is left alone", async ({ page }) => {
    await begin(page, progress([], 3));
    await solveWarmUp(page);
    await expect(page.locator(".notices")).toContainText("comes from a newer Durascope");
    expect(await stored(page)).toBe(progress([], 3));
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
      await expect(tile(page, "first-copy")).toContainText("Understood");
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
        await visit(page, "#/lessons");
        await importText(page, progress({ hybrid: "understood", startup: "finished" }));
        await check();
        await page.goto("#/lessons/first-copy");
        await page.locator(".lesson footer button").first().click();
        await check();
        await choose(page, 1);
        await type(page, "SET visits 5");
        await expect(detour(page)).toBeVisible();
        await check();
        await page.locator("[data-go-back]").click();
        await type(page, "BGSAVE", "SET visits 301");
        await expectPhase(page, "explain");
        await check();
        await next(page);
        await check();
      });
    });
  }
}
