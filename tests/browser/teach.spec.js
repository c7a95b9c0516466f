// Teachers' own lessons: written on the page, and brought as a file, a paste, a link or a file beside the site.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { button, fromMenu, input, opened, send, type } from "./lab.js";
import { DIST, serve } from "./site.js";
import { expect as hasty, expectAccessible, expectNoSidewaysScroll, test, visit } from "./support.js";

// The lab dwells on each event, and a busy machine stretches that.
const expect = hasty.configure({ timeout: 30_000 });

const EXAMPLE = readFileSync("www/teach/example.en.toml", "utf8");
const RELEASED = readFileSync("tests/released/lesson.toml", "utf8");
/** One task, in one language. */
const task = ({ language = "en", title = "One key", text = "The server is empty.", setup = "" } = {}) => `version = 2
${language}.title = '${title}'
${language}.summary = 's'
[[step]]
setup = """
.profile 6.2
.start
${setup}
"""
goals = [{ run = ["SET a 1"], check = "value a = 1" }]
[step.${language}]
text = '${text}'
goals = ['Set a to 1.']
hint = 'h'
explain = 'e'
`;

const editor = (page) => page.locator("[data-lesson-text]");
const card = (page) => page.locator(".lesson");
const title = (page) => card(page).getByRole("heading", { level: 1 });
const mistakes = (page) => page.locator("[data-mistake]");
const action = (page, name) => page.locator(`[data-action=${name}]`);
const expectFindings = (page, state) => expect(page.locator("[data-findings]")).toHaveAttribute("data-findings", state);
const lineOf = (text, part) => String(text.split("\n").findIndex((line) => line.includes(part)) + 1);
const stored = (page) => page.evaluate(() => ({ ...localStorage }));

async function drop(page, contents, name = "lesson.toml") {
  const makeTransfer = ([base64, name]) => {
    const data = new DataTransfer();
    data.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
    return data;
  };
  const dataTransfer = await page.evaluateHandle(makeTransfer, [Buffer.from(contents).toString("base64"), name]);
  await page.locator("main").dispatchEvent("drop", { dataTransfer });
}

const paste = (target, text) =>
  target.evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);

async function solveTask(page) {
  await type(page, "SET a 1");
  await expect(card(page)).toHaveAttribute("data-phase", "explain");
}

test.describe("the teacher's page", () => {
  test("names mistakes by line in both languages, and keeps the draft through a reload", async ({ page }) => {
    await visit(page, "#/lessons");
    await page.getByRole("link", { name: "Write a lesson" }).first().click();
    await expectFindings(page, "sound");
    await expectAccessible(page);

    const faulty = EXAMPLE.replace("[[snapshot]]", "[[snapshoot]]").replace(".conf save", ".cnof save");
    await editor(page).fill(faulty);
    await expect(mistakes(page)).toHaveCount(2);
    await expect(mistakes(page).first()).toHaveAttribute("data-line", lineOf(faulty, "snapshoot"));
    await expect(action(page, "try-lesson")).toBeDisabled();
    await expectAccessible(page);

    await mistakes(page).last().getByRole("button").click();
    await expect(editor(page)).toBeFocused();
    expect(await editor(page).evaluate((box) => box.value.substr(box.selectionStart, 5))).toBe(".cnof");

    await page.reload();
    await expect(editor(page)).toHaveValue(faulty);
    await button(page, "中文").click();
    await expect(mistakes(page).first()).toContainText("术语表里没有 snapshoot");
  });

  test("plays the solution, and its numbers stay beside their lines on a phone", async ({ page }) => {
    await page.setViewportSize({ width: 390, height: 760 });
    await visit(page, "#/teach");
    await editor(page).fill(EXAMPLE.replace('"value name"', '"value name = grace"'));
    await expect(mistakes(page)).toHaveText([/does not reach this goal\.\s*value name = grace reads ada/]);
    await expectNoSidewaysScroll(page);
    // The text wraps as the numbered rows behind it do, so it is as tall as they are.
    const excess = await editor(page).evaluate((box) => {
      box.style.height = "0";
      return box.scrollHeight - (box.previousElementSibling.lastElementChild.getBoundingClientRect().bottom - box.getBoundingClientRect().top);
    });
    expect(Math.abs(excess)).toBeLessThan(2);
  });

  test("tries the draft, downloads it, and links to it", async ({ page, context }) => {
    await visit(page, "#/teach");
    await editor(page).fill(task());
    await action(page, "try-lesson").click();
    await solveTask(page);
    await button(page, "Back to the editor").click();

    const downloading = page.waitForEvent("download");
    await action(page, "download-lesson").click();
    const download = await downloading;
    expect(download.suggestedFilename()).toBe("one-key.toml");
    expect(readFileSync(await download.path(), "utf8")).toBe(task());

    await action(page, "share-lesson").click();
    await expectAccessible(page);
    const link = await page.getByRole("textbox", { name: "A link" }).inputValue();
    const learner = await context.newPage();
    await learner.goto(link.slice(0, -5));
    await expect(mistakes(learner)).toHaveText([/cut short/]);
    await learner.goto(link);
    await expect(title(learner)).toHaveText("One key");
    await expect(learner.locator("[data-guest]")).toContainText("Not part of Durascope’s course");
    await expectAccessible(learner);
  });

  test("keeps a draft that a file replaces, and follows another tab", async ({ page, context }) => {
    await visit(page, "#/teach");
    await editor(page).fill(task({ title: "Mine" }));
    await drop(page, RELEASED, "notes.txt");
    await expect(editor(page)).toHaveValue(RELEASED);
    await action(page, "new-lesson").click();
    await page.getByRole("button", { name: /^Mine/ }).click();
    await expect(editor(page)).toHaveValue(task({ title: "Mine" }));

    const other = await context.newPage();
    await visit(other, "#/teach");
    await editor(other).fill(task({ title: "Theirs" }));
    await expect(editor(page)).toHaveValue(task({ title: "Theirs" }));
  });

  test("leaves a newer draft alone, and says so", async ({ page }) => {
    const newer = JSON.stringify({ format: "durascope-draft", version: 2 });
    await page.addInitScript((newer) => localStorage.setItem("durascope.teach-draft", newer), newer);
    await visit(page, "#/teach");
    await editor(page).fill(task());
    await expect(page.locator("[data-draft-warning]")).toContainText("newer Durascope");
    expect((await stored(page))["durascope.teach-draft"]).toBe(newer);
  });

  test("a lab makes a draft that plays", async ({ page }) => {
    await visit(page);
    await opened(page);
    await type(page, "# Counting survives a kill.");
    await send(page, "INCR tally", "(integer) 1");
    await send(page, "GET tally", '"1"');
    await fromMenu(page, "make-lesson");
    await expectFindings(page, "sound");
    await expect(editor(page)).toHaveValue(/run = \["INCR tally"\][^]*text = "Counting survives a kill\."/);
    await expect(page.locator("[data-to-do]")).toBeVisible();

    await action(page, "try-lesson").click();
    await page.locator('[data-choice="1"]').click();
    await card(page).getByRole("button", { name: "INCR tally" }).click();
    await card(page).getByRole("button", { name: "GET tally" }).click();
    await expect(card(page)).toHaveAttribute("data-phase", "explain");
  });
});

test.describe("a stranger's lesson", () => {
  test("is taken from a drop, a paste or the picker, in any usual encoding", async ({ page }) => {
    await visit(page);
    await opened(page);
    await drop(page, Buffer.from(`\ufeff${RELEASED.replaceAll("\n", "\r\n")}`, "utf16le"), "lesson.txt");
    await expect(title(page)).toHaveText("Rewriting the AOF");
    await paste(input(page), task({ title: "Pasted" }));
    await expect(title(page)).toHaveText("Pasted");

    await visit(page, "#/lessons");
    // 中文 in GBK.
    const buffer = Buffer.from(task({ language: "zh", title: "\xd6\xd0\xce\xc4" }), "latin1");
    await page.locator("[data-lesson-picker]").first().setInputFiles({ name: "课.toml", mimeType: "text/plain", buffer });
    await expect(title(page)).toHaveText("中文");
  });

  test("keeps its place through a reload, and leaves the visitor's lab and course alone", async ({ page }) => {
    await visit(page);
    await opened(page);
    await send(page, "SET mine 1", "OK");
    await visit(page, "#/lessons");
    const before = await stored(page);

    await drop(page, task(), "01-memory-forgets.toml");
    await solveTask(page);
    await page.reload();
    await expect(card(page)).toHaveAttribute("data-phase", "explain");
    expect(await stored(page)).toEqual(before);

    await visit(page);
    await opened(page);
    await send(page, "MGET mine a", '1) "1"\n2) (nil)');
  });

  test("is only text", async ({ page }) => {
    const markup = '<img src="picture.png"><a href="elsewhere">x</a><script>document.title = 1</script>';
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await visit(page, "#/lessons");
    await drop(page, task({ title: markup, text: `**${markup}** [[fork|${markup}]]` }));
    await expect(title(page)).toHaveText(markup);
    await expect(card(page).locator("img, script, a[href=elsewhere]")).toHaveCount(0);
    expect(requests.filter((url) => url.includes("picture.png"))).toEqual([]);
  });

  test("is refused past the stated size, as a file and as a link that inflates", async ({ page }) => {
    const large = `#${" ".repeat(300_000)}\n${task()}`;
    await visit(page);
    await opened(page);
    await drop(page, large);
    await expect(page.getByRole("alert")).toContainText("at most 100 KiB");

    // A lab's link is packed as a lesson's is, and may hold much more.
    await button(page, "Share").click();
    await page.getByRole("textbox", { name: /The scenario/ }).fill(`SET k ${"v".repeat(300_000)}`);
    const link = await page.getByRole("textbox", { name: /A link that replays/ }).inputValue();
    await visit(page, `#/lessons?lesson=${link.split("s=").pop()}`);
    await expect(mistakes(page)).toHaveText([/at most 100 KiB/]);
  });

  test("is not played if it costs too much, and may be if it only misses a goal", async ({ page }) => {
    await visit(page, "#/lessons");
    const endless = task({ setup: ".workload 50000 10 1\n.wait 100s" });
    await drop(page, endless);
    await expect(mistakes(page)).toHaveAttribute("data-line", lineOf(endless, ".wait"));
    await expect(action(page, "play-anyway")).toHaveCount(0);
    await expectAccessible(page);

    await drop(page, task().replace("SET a 1", "SET a 2"));
    await action(page, "play-anyway").click();
    await solveTask(page);
    await button(page, "Edit a copy").click();
    await expect(editor(page)).toHaveValue(/SET a 2/);
  });
});

test.describe("beside a copy of the site", () => {
  let folder, site;
  test.beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "durascope-"));
    cpSync(DIST, folder, { recursive: true });
    writeFileSync(join(folder, "week 1.toml"), task({ title: "Week one" }));
    writeFileSync(join(folder, "broken.toml"), task().replace("hint =", "hnit ="));
    writeFileSync(join(folder, "lessons.txt"), "# Ours\r\nweek 1.toml\r\nbroken\r\n");
    site = await serve({ folder, base: "/class/redis/" });
  });
  test.afterAll(() => {
    site.close();
    rmSync(folder, { recursive: true });
  });

  test("the listed files show with the lessons, and a result is kept", async ({ page }) => {
    await visit(page, `${site.url}#/lessons`);
    const shelf = page.locator("[data-part=shelf]");
    await expect(shelf.getByRole("link")).toHaveCount(2);
    await expectAccessible(page);
    await shelf.getByRole("link", { name: /Week one/ }).click();
    await solveTask(page);
    await page.goBack();
    await expect(shelf.getByRole("link", { name: /Week one/ })).toContainText("Understood");

    await shelf.getByRole("link", { name: /broken/ }).click();
    await expect(mistakes(page)).toHaveText([/Line 14.*Did you mean hint/]);
  });

  test("a name that is not plain is refused before anything is asked for", async ({ page }) => {
    await visit(page, `${site.url}#/lessons?file=week%201`);
    await expect(title(page)).toHaveText("Week one");
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    for (const name of ["../redis/week 1.toml", `${site.url}week 1.toml`, "course/lessons/x"]) {
      await visit(page, `${site.url}#/lessons?file=${encodeURIComponent(name)}`);
      await expect(mistakes(page)).toHaveAttribute("data-mistake", "not-a-plain-name");
    }
    // The browser asks for the icon again at each new address.
    expect(requests.filter((url) => url !== `${site.url}logo.svg`)).toEqual([]);
  });

  test.describe("a missing file", () => {
    test.use({ expectedErrors: /404/ });
    test("is named", async ({ page }) => {
      await visit(page, `${site.url}#/lessons?file=nothing`);
      await expect(mistakes(page)).toHaveText([/nothing\.toml could not be fetched from this site \(HTTP 404\)/]);
    });
  });
});
