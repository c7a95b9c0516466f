// The page's figures in docs/performance.md. It needs scripts/build to have run. Run it on a quiet machine.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { chromium, expect } from "@playwright/test";
import { button, input, lastExchange, setSpeed, type } from "../tests/browser/lab.js";
import { DIST, chromiumOptions, serve } from "../tests/browser/site.js";
import { serveSlowly } from "./slow-site.js";

const PROGRAM = "target/release/durascope";
const POPULATE = "DEBUG POPULATE 1000000 key 100";
const SLOW = { timeout: 300_000 };
const site = await serve();
const browser = await chromium.launch(chromiumOptions());

const report = (what, figure) => console.log(`${what.padEnd(52)} ${figure}`);
const ms = (time) => `${time.toFixed(1)} ms`;
const mb = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
const percentile = (times, share) => times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1];

async function inNewLab(work) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
  const devtools = await page.context().newCDPSession(page);
  await page.goto(site.url);
  await input(page).waitFor();
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busy = async () => {
    const { metrics } = await devtools.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
  };
  const cost = async (action) => {
    const before = await busy();
    await action();
    return (await busy()) - before;
  };
  const result = await work(page, cost);
  await page.close();
  return result;
}

async function run(page, line) {
  await type(page, line);
  await type(page, "PING");
  await expect(lastExchange(page)).toHaveText(/PING\s*PONG/, SLOW);
}

async function wasmMemory(page) {
  const devtools = await page.context().newCDPSession(page);
  const { result } = await devtools.send("Runtime.evaluate", { expression: "WebAssembly.Memory.prototype" });
  const { objects } = await devtools.send("Runtime.queryObjects", { prototypeObjectId: result.objectId });
  const call = { objectId: objects.objectId, functionDeclaration: "function () { return this[0].buffer.byteLength; }" };
  return (await devtools.send("Runtime.callFunctionOn", call)).result.value;
}

/** Returns a function that describes the tasks over 50 ms since it was last called. */
async function watchTasks(page) {
  await page.evaluate(() => {
    window.longTasks = [];
    new PerformanceObserver((list) => window.longTasks.push(...list.getEntries().map((task) => task.duration))).observe({ type: "longtask" });
  });
  return async () => {
    const tasks = await page.evaluate(() => window.longTasks.splice(0));
    return tasks.length ? `${tasks.length}, the longest ${ms(Math.max(...tasks))}` : "none";
  };
}

function size() {
  const files = readdirSync(DIST, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const packed = files.map((file) => {
    const path = join(file.parentPath, file.name);
    return [relative(DIST, path), gzipSync(readFileSync(path), { level: 9 }).length];
  });
  const total = (wanted) => `${Math.round(packed.reduce((sum, [name, bytes]) => sum + (wanted(name) ? bytes : 0), 0) / 1000)} KB`;
  report("The whole site, gzipped", total(() => true));
  const brotli = files.reduce((sum, file) => sum + brotliCompressSync(readFileSync(join(file.parentPath, file.name))).length, 0);
  report("The same with Brotli", `${Math.round(brotli / 1000)} KB`);
  return inNewLab(async (page) => {
    const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
    report("Before the first command", total((name) => name === "index.html" || fetched.some((url) => url.endsWith(name))));
  });
}

async function saveAndLoad() {
  const [ROUNDS, ATTEMPTS] = [4, 4];
  const saved = POPULATE + "\nSAVE".repeat(ROUNDS);
  const stages = [POPULATE, saved, saved + "\n.kill\n.start".repeat(ROUNDS)];
  const native = (scenario) => {
    const { status, stderr } = spawnSync("bash", ["-c", `TIMEFORMAT="%U %S"; time ${PROGRAM} run --fingerprint -`], { input: scenario });
    expect(status).toBe(0);
    return String(stderr).trim().split("\n").at(-1).split(" ").reduce((sum, seconds) => sum + 1000 * seconds, 0);
  };
  const wasm = (scenario) => inNewLab((page, cost) => cost(() => page.evaluate((text) => window.wasmBindings.fingerprint(text), scenario)));
  // The two take turns, so that a busy spell on the machine slows both.
  const least = [native, wasm].map(() => stages.map(() => Infinity));
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    for (const [index, stage] of stages.entries()) {
      for (const [side, measure] of [native, wasm].entries()) least[side][index] = Math.min(least[side][index], await measure(stage));
    }
  }
  const [here, there] = least.map(([made, saved, loaded]) => [(saved - made) / ROUNDS, (loaded - saved) / ROUNDS]);
  ["SAVE", "Load"].forEach((what, i) => report(`${what} of 1M keys, wasm / native`, `${ms(there[i])} / ${ms(here[i])} = ${(there[i] / here[i]).toFixed(2)}`));
}

/** Runs in the page. Enter is pressed as a frame begins, so that no waiting for the screen is counted. */
function pressEnter(element) {
  return new Promise((done) => requestAnimationFrame(() => {
    const [start, channel] = [performance.now(), new MessageChannel()];
    element.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
    channel.port1.onmessage = () =>
      done({ time: performance.now() - start, text: document.querySelector(".exchange:last-of-type").textContent });
    channel.port2.postMessage("painted");
  }));
}

async function enterToPaint() {
  const measure = (setUp) =>
    inNewLab(async (page) => {
      for (const line of setUp) await run(page, line);
      const p95s = [];
      // At 1× the page paints the line and its first step, and holds the reply back until the steps have been read.
      for (const [speed, painted] of [[1, ""], [10, ".*OK$"]]) {
        await setSpeed(page, speed);
        // Until the last line has finished playing.
        await page.waitForTimeout(2000);
        const times = [];
        for (let i = 0; i < 60; i++) {
          await input(page).fill(`SET key:${i * 997 + speed} v${i}`);
          const { time, text } = await input(page).evaluate(pressEnter);
          expect(text).toMatch(new RegExp(`v${i}${painted}`));
          times.push(time);
          await page.waitForTimeout(200);
        }
        p95s.push(percentile(times, 0.95));
      }
      return p95s;
    });
  const empty = await measure(["FLUSHALL"]);
  const full = await measure([POPULATE, ".child duration 1h", "BGSAVE"]);
  ["1×", "10×"].forEach((speed, i) => {
    report(`Enter to paint at ${speed}, p95: 1M keys and a child / empty`, `${ms(full[i])} / ${ms(empty[i])} = ${(full[i] / empty[i]).toFixed(2)}`);
  });
}

/** Plays writes and a rewrite at their own pace, with the whole machine in view and then each figure on the stage. */
async function animating() {
  for (const [data, setUp] of [["200 keys", []], ["1,200 keys", ["DEBUG POPULATE 1000"]], ["1M keys", [POPULATE]]]) {
    await inNewLab(async (page, cost) => {
      for (const line of [...setUp, ".child duration 30s"]) await run(page, line);
      await page.waitForTimeout(2000);
      const longTasks = await watchTasks(page);
      const watchWrite = async (key) => {
        await type(page, `SET ${key} grace`);
        await page.waitForTimeout(6000);
      };
      await type(page, "BGREWRITEAOF");
      await watchWrite("name");
      await page.locator("[data-present=write]").click();
      for (const [index, tab] of (await page.locator("[data-subject]").all()).entries()) {
        await tab.click();
        await watchWrite(`key:${index * 997}`);
      }
      await page.keyboard.press("Escape");
      report(`Tasks over 50 ms while figures animate: ${data}`, await longTasks());

      const idle = () => cost(() => page.waitForTimeout(10_000));
      const playing = await idle();
      await button(page, "Pause").click();
      await page.waitForTimeout(2000);
      report(`Processor time in 10 s, paused / playing: ${data}`, `${ms(await idle())} / ${ms(playing)}`);
    });
  }
}

function longestTask() {
  return inNewLab(async (page) => {
    const longTasks = await watchTasks(page);
    const collect = async (what) => report(`Tasks over 50 ms: ${what}`, await longTasks());
    await run(page, POPULATE);
    await collect("making 1M keys");
    for (const line of [".workload 1000 1000000 100", "BGSAVE"]) await type(page, line);
    await page.locator('[data-download="temp-101.rdb"]').waitFor(SLOW);
    await page.locator('[data-download="temp-101.rdb"]').waitFor({ state: "detached", ...SLOW });
    await collect("BGSAVE under 1,000 SET/s");
    await setSpeed(page, 100);
    for (const line of [".workload off", "BGREWRITEAOF", ".wait 10m", ".kill"]) await type(page, line);
    await run(page, ".start");
    await collect("a rewrite, a kill and a restart");
    await run(page, "FLUSHALL");
    await collect("FLUSHALL");
  });
}

function seeking() {
  return inNewLab(async (page, cost) => {
    const lines = Array.from({ length: 100_000 }, (_, i) => `SET key:${i % 5000} value:${i}`);
    await button(page, "Share").click();
    const buffer = Buffer.from([".conf appendonly yes", ...lines].join("\n"));
    await page.locator('input[type="file"]').setInputFiles({ name: "long.txt", mimeType: "text/plain", buffer });
    await expect(lastExchange(page)).toContainText("value:99999", SLOW);
    const seek = async (slider, place) => {
      slider.value = place;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      do await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
      while (!document.querySelector(".working").hidden);
    };
    const [slider, times] = [await page.getByRole("slider").elementHandle(), Array.from({ length: 30 }, () => [])];
    for (let round = 0; round < 3; round++) {
      for (const [i, own] of times.entries()) own.push(await cost(() => slider.evaluate(seek, ((i + 1) * 617) % 1000)));
    }
    report("Seeking in 100,000 commands: the slowest of 30 places", ms(Math.max(...times.map((own) => percentile(own, 0.5)))));
    report("The median and the slowest of all 90 seeks", [0.5, 1].map((share) => ms(percentile(times.flat(), share))).join(", "));
  });
}

function idleDays() {
  return inNewLab(async (page, cost) => {
    const time = await cost(() => run(page, ".wait 1d"));
    const before = await wasmMemory(page);
    await run(page, ".wait 9d");
    report("Memory after an idle day, and after ten", `${mb(before)}, ${mb(await wasmMemory(page))}; a day took ${ms(time)}`);
  });
}

async function largeDump() {
  const folder = mkdtempSync(join(tmpdir(), "durascope-"));
  try {
    spawnSync(PROGRAM, ["run", "--out", folder, "-"], { input: ".conf rdbcompression no\nDEBUG POPULATE 1800000 key 100\nSAVE" });
    const dump = join(folder, "dump.rdb");
    await inNewLab(async (page) => {
      await page.goto(`${site.url}#/open`);
      const [longTasks, start] = [await watchTasks(page), performance.now()];
      await page.locator("[data-pick=files]").setInputFiles(dump);
      await page.locator("[data-figure=file-layout] [data-act]").first().waitFor(SLOW);
      const time = performance.now() - start;
      report(`Opening a dump of ${mb(statSync(dump).size)}`, `${ms(time)}, in ${mb(await wasmMemory(page))}; long tasks: ${await longTasks()}`);
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Reads the story on a slow phone: 1.6 Mbit/s, 150 ms to each answer, and a quarter of the processor's speed. */
async function story() {
  for (const folder of ["story/", "story/zh-CN/"]) {
    const page = await browser.newPage({ viewport: { width: 390, height: 750 }, isMobile: true, hasTouch: true, serviceWorkers: "block" });
    const slowSite = await serveSlowly({ bytesPerSecond: 200_000, latencyMs: 150 });
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
    await page.addInitScript(noteFirstFigure);
    await page.goto(slowSite.url + folder, { waitUntil: "commit" });
    await page.locator("[data-engine-state=ready]").waitFor(SLOW);
    const [shown, started] = await page.evaluate(() => [window.firstFigureShown, performance.now()]);
    report(`${folder}: text and first figure / engine`, `${ms(shown)} / ${ms(started)}`);

    const longTasks = await watchTasks(page);
    await page.waitForTimeout(3000);
    const height = await page.evaluate(() => document.documentElement.scrollHeight);
    for (let scrolled = 0; scrolled < height; scrolled += 500) {
      await devtools.send("Input.synthesizeScrollGesture", { x: 200, y: 650, yDistance: -500, speed: 1200, gestureSourceType: "mouse" });
    }
    expect(await page.evaluate(() => scrollY + innerHeight)).toBeGreaterThan(height - 5);
    report(`${folder}: tasks over 50 ms, scrolling to the end`, await longTasks());
    await page.close();
    slowSite.close();
  }
}

/** Runs in the page. Notes when the frame that first has all of the first figure has been painted. */
function noteFirstFigure() {
  const look = () => {
    if (!document.querySelector("figure figcaption")) return requestAnimationFrame(look);
    setTimeout(() => (window.firstFigureShown = performance.now()));
  };
  requestAnimationFrame(look);
}

try {
  const all = { size, story, saveAndLoad, enterToPaint, animating, longestTask, seeking, idleDays, largeDump };
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all)) await all[name]();
} finally {
  await browser.close();
  site.close();
}
