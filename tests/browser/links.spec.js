// A teacher's link: it opens live, its comments are its captions, and it can be watched from its start.
import { button, chooseProfile, input, lastExchange, opened, panel, replay, send, shareLink, type } from "./lab.js";
import { downloadFrom, expectStored, reload } from "./labs.js";
import { expect, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

const LESSON = `# What does a power cut cost?
# <b>Watch</b> the \`second\` write.
.conf appendonly yes
# This one has time.
SET old 1
.wait 10m
# 这一条没有时间。
SET new 2
.power-cut
# Now restart it.
`;
const [INTRO, ...LATER] = [
  "What does a power cut cost? <b>Watch</b> the `second` write.",
  "This one has time.",
  "这一条没有时间。",
  "Now restart it.",
];

const caption = (page) => page.locator(".caption-text");
const comments = (page) => page.locator(".comment");
const watch = (page) => page.locator("[data-action=watch]");
const sharedStep = (page) => page.locator("[data-action=shared-step]");
const play = (page) => page.locator("[data-control=play]");
const scenarioBox = (page) => page.getByRole("textbox", { name: /The scenario/ });
const linkBox = (page) => page.getByRole("textbox", { name: /A link that replays/ });
const pausedBox = (page) => page.getByRole("checkbox", { name: /Open it paused/ });
const embedded = (link, panels) => `${link.replace("#/lab", "#/embed")}&panels=${panels}`;

/** The link that a teacher gets by writing a scenario in Share. */
async function linkTo(page, scenario) {
  await visit(page);
  await button(page, "Share").click();
  await scenarioBox(page).fill(scenario);
  const link = await linkBox(page).inputValue();
  await page.keyboard.press("Escape");
  return link;
}

async function openLesson(page) {
  await visit(page, await linkTo(page, LESSON));
  await expect(caption(page)).toHaveText(INTRO);
}

/** Moves the page's clock on until an element has this text. */
async function runUntil(page, locator, text) {
  for (let turn = 0; turn < 150 && !(await locator.textContent()).includes(text); turn++) await page.clock.runFor(250);
  await expect(locator).toContainText(text);
}

async function stopClock(page) {
  await page.clock.pauseAt(await page.evaluate(() => Date.now() + 2000));
}

test("a link opens live with the teacher's words, each comment beside its lines", async ({ page }) => {
  await openLesson(page);
  await expect(page.locator(".welcome")).toHaveCount(0);
  await expect(play(page)).toHaveText("Pause");
  await page.getByRole("log").focus();
  const record = page.locator(".comment, .typed > span");
  const lines = ["> .conf appendonly yes", "> .start", LATER[0], "> SET old 1", LATER[1], "> SET new 2", "> .power-cut", LATER[2]];
  await expect(record).toHaveText(lines);
  await expect(page.locator(".comment.current")).toHaveText(LATER[2]);
  await expectAccessible(page);

  await type(page, ".start");
  await send(page, "MGET old new", /"1"\s+2\) \(nil\)/);
});

test("one button plays the scenario from its start, a caption at a time", async ({ page }) => {
  test.slow();
  await page.clock.install();
  await openLesson(page);
  await stopClock(page);
  await watch(page).click();
  await expect(page.getByRole("log")).not.toContainText("SET");
  for (const [index, next] of ["SET old", "SET new"].entries()) {
    await runUntil(page, caption(page), LATER[index]);
    await page.clock.runFor(1000);
    await expect(page.getByRole("log"), "the caption is read before its line runs").not.toContainText(next);
  }
  await runUntil(page, page.getByRole("log"), "SET new");
  await expect(page.locator(".trail .to-come"), "no step is told ahead").toHaveCount(0);
  await runUntil(page, caption(page), LATER[2]);
  await runUntil(page, watch(page), "Watch from the start");
  await expect(page.locator(".caption")).toContainText("4 of 4");
  await expect(play(page)).toHaveText("Pause");
});

test("typing on, or sharing, while it plays loses none of the scenario", async ({ page }) => {
  await openLesson(page);
  await watch(page).click();
  await button(page, "Share").click();
  await expect(scenarioBox(page)).toHaveValue(/# Now restart it\.\n/);
  await page.keyboard.press("Escape");
  await type(page, ".start");
  await send(page, "GET old", '"1"');
  await expect(caption(page)).toHaveText(LATER[2]);
});

test("comments survive storage, a change of profile and an export, and a typed one counts", async ({ page }) => {
  await openLesson(page);
  await type(page, "# Mine.");
  await expect(caption(page)).toHaveText("Mine.");
  await expectStored(page, "# Mine.");
  await reload(page);
  await expect(caption(page)).toHaveText(INTRO);
  await type(page, "# And after a reload.");
  await chooseProfile(page, "7.0");
  await expect(comments(page).last()).toHaveText("And after a reload.");
  await button(page, "Share").click();
  const text = await downloadFrom(page.getByRole("dialog"), "Export as a file");
  expect(text).toContain(".profile 7.0");
  expect(text.match(/^#.*/gm)).toEqual([...LESSON.match(/^#.*/gm), "# Mine.", "# And after a reload."]);
});

test("a comment typed at an earlier step is stored there, and the later lines stay", async ({ page }) => {
  await visit(page);
  await replay(page, "# Two writes.\nSET early 1\n.wait 2s\nSET late 1");
  await opened(page);
  await reload(page);
  await page.getByRole("button", { name: /Changed the data/ }).first().click();
  await type(page, "# Right here.");
  await expect(play(page)).toHaveText("Play");
  await expectStored(page, "# Right here.");
  await reload(page);
  await page.getByRole("log").focus();
  await expect(page.locator(".comment, .typed > span")).toHaveText([/start/, /SET early/, "Right here.", /SET late/]);
});

test("a link that was shared at a chosen step waits there until its reader acts, and leads back", async ({ page }) => {
  await visit(page);
  await send(page, "SET shared 1", "OK");
  await page.getByRole("button", { name: /Changed the data/ }).click();
  const link = await shareLink(page);
  const chip = panel(page, "console").locator('[data-write="11"]');

  await visit(page, link);
  await expect(sharedStep(page)).toContainText("Paused");
  await reload(page);
  await expect(chip).toHaveClass(/in-memory/);
  await sharedStep(page).click();
  await expect(chip).toHaveClass(/on-disk/, { timeout: 20_000 });
  await sharedStep(page).click();
  await expect(chip).toHaveClass(/in-memory/);

  await watch(page).click();
  await expect(sharedStep(page)).toContainText("Paused", { timeout: 20_000 });
  await expect(chip).toHaveClass(/in-memory/);
  await page.locator('[data-at-risk="kill"]').click();
  await expect(play(page)).toHaveText("Pause");
});

test("Share's box decides whether a link opens paused", async ({ page }) => {
  await visit(page);
  for (const [scenario, paused, label] of [["SET a 1", true, "Play"], [".send SET b 1\n.step", false, "Pause"]]) {
    await button(page, "Share").click();
    await scenarioBox(page).fill(scenario);
    await pausedBox(page).setChecked(paused);
    const link = await linkBox(page).inputValue();
    await page.keyboard.press("Escape");
    await visit(page, link);
    await expect(lastExchange(page)).toContainText(scenario.match(/SET \w/)[0]);
    await expect(play(page)).toHaveText(label);
  }
});

test("Share offers no link to a text that could not be opened, and an embed of the chosen parts", async ({ page }) => {
  await visit(page);
  await button(page, "Share").click();
  await page.getByRole("checkbox", { name: "Console" }).uncheck();
  await page.getByRole("checkbox", { name: "serverCron" }).check();
  await expect(page.getByRole("textbox", { name: /embed/ })).toHaveValue(/&panels=memory,cron,timeline" .*height="560"/);
  await scenarioBox(page).fill("SET a 1\n.wiat 1s");
  await expect(page.getByRole("dialog")).toContainText(/Line 2.*\.wiat/);
  await expect(linkBox(page)).toHaveCount(0);
});

test("an embed with no console or controls has its captions, and can be watched and paused", async ({ page }) => {
  const link = await linkTo(page, LESSON);
  await page.setViewportSize({ width: 700, height: 400 });
  await visit(page, embedded(link, "disk"));
  await expect(caption(page)).toHaveText(INTRO);
  await watch(page).click();
  await expect(caption(page)).toHaveText(LATER[0], { timeout: 20_000 });
  await button(page, "Pause").click();
  await expect(button(page, "Play")).toBeVisible();
  await watch(page).click();
  await expect(caption(page)).toHaveText(LATER[2]);
  await expect(page.locator(".caption")).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);
});

test("on a phone the longest caption takes three lines, and the console stays in view", async ({ page }) => {
  const link = await linkTo(page, `# ${"长话".repeat(300)}${"x".repeat(600)}\n.send SET a 1`);
  await page.setViewportSize({ width: 390, height: 700 });
  await visit(page, link);
  await expect(caption(page)).toHaveText(/^长话.*x…$/);
  const lines = await caption(page).evaluate((text) => text.clientHeight / parseFloat(getComputedStyle(text).lineHeight));
  expect(lines).toBeCloseTo(3, 1);
  await expect(input(page)).toBeInViewport({ ratio: 1 });
  await expectNoSidewaysScroll(page);
});

test("the welcome makes way for the first line that is typed", async ({ page }) => {
  await visit(page);
  await expect(page.locator(".welcome")).toBeVisible();
  await send(page, "PING", "PONG");
  await expect(page.locator(".welcome")).toHaveCount(0);
});
