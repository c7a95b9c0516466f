// A user who clicks and types at random. The watchdog fails the test on a panic, an error or a missing translation.
import { expect, test, visit } from "./support.js";

const SEEDS = Number(process.env.DURASCOPE_EFFORT ?? 1) * 2;
const MOVES = 200;
const START_MS = 1_800_000_000_000;
const ROUTES = ["#/", "#/", "#/lab", "#/lessons/rewriting", "#/embed"];
const LINES = `SET name grace|INCR visits|RPUSH queue 名字|EXPIRE name 1|SPOP primes|DEL chorus|FLUSHALL|SELECT 3|MULTI|EXEC|INFO|\
BGSAVE|BGSAVE|BGREWRITEAOF|BGREWRITEAOF|SAVE|SHUTDOWN|DEBUG RELOAD|DEBUG SLEEP 1|DEBUG POPULATE 600|SUBSCRIBE c|RESET|\
CONFIG SET appendonly no|CONFIG SET appendonly yes|CONFIG SET save "1 1"|SET "" ""|SET big "|.start|.start|.start|.boot|\
.wait 2s|.wait 12s|.step 3|.replica start|.client replica|.client 1|.file cut dump.rdb -9|.file delete appendonly.aof|.help|# A caption|# 解说`.split("|");

/** Runs in the page, and returns whether it found something to do. */
function move({ chances, lines }) {
  const random = () => chances.pop();
  const pick = (items) => items[Math.floor(random() * items.length)];
  const some = (selector) => {
    const all = (document.querySelector("dialog[open]") ?? document).querySelectorAll(selector);
    return pick([...all].filter((element) => element.checkVisibility() && !element.disabled));
  };
  const set = (element, value, event) => {
    element.value = value;
    return element.dispatchEvent(new Event(event, { bubbles: true }));
  };
  const click = (element) => element.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true })) || true;
  const type = (input) => set(input, pick(lines), "input") && input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  const kinds = [
    [6, ".prompt input", type],
    [3, ":is(main, .page-controls) button:not([data-download], [title*=POPULATE], [title*='1mb'], .picker)", click],
    [3, "[data-control], [data-trail], [data-mode], [data-page], [data-figure=file-layout] [data-act], [data-switch]", click],
    [1, ".header-menu :is(input, button)", click],
    [1, "select", (select) => set(select, pick(select.options).value, "change")],
    [1, ".scrubber", (slider) => set(slider, 1000 * Math.sqrt(random()), "input")],
    [2, "dialog .close", click],
  ].flatMap(([weight, ...kind]) => Array(weight).fill(kind));

  const [selector, act] = pick(kinds);
  const element = some(selector);
  if (element) act(element);
  return Boolean(element);
}

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`wandering through the lab breaks nothing (seed ${seed})`, async ({ page, context }) => {
    test.slow();
    await context.grantPermissions(["clipboard-write"]);
    // With the page's clock in our hands, a seed always gives the same walk.
    await page.clock.install({ time: START_MS });
    await page.clock.pauseAt(START_MS + 60_000);
    await visit(page);
    let [state, made] = [seed * 7919, 0];
    const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
    for (let count = 1; count <= MOVES; count++) {
      made += await page.evaluate(move, { chances: [random(), random(), random()], lines: LINES });
      if (count % 20 === 0) await visit(page, ROUTES[Math.floor(random() * ROUTES.length)]);
      await page.clock.runFor(60);
    }
    expect(made).toBeGreaterThan(MOVES / 3);
    await expect(page.locator("#engine-failure")).toBeHidden();
  });
}
