// What a user does with "My labs", and a look at what the browser has stored.
import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import { fromMenu, opened } from "./lab.js";
import { visit } from "./support.js";

export const HEADER = ".version 1\n.profile 7.0\n.seed 0\n.clock 1800000000000\n";
export const rows = (page) => page.locator("[data-lab]");
export const row = (page, text) => rows(page).filter({ hasText: text });
export const press = (place, name) => place.getByRole("button", { name, exact: true }).click();
export const notice = (page, text) => page.locator(".notice").filter({ hasText: text });

export async function newTab(context, route) {
  const page = await context.newPage();
  await visit(page, route);
  await opened(page);
  return page;
}

export async function reload(page) {
  await page.reload();
  await opened(page);
}

export async function showLabs(page) {
  await fromMenu(page, "my-labs");
  await expect(page.locator(".my-labs")).toHaveAttribute("aria-busy", "false", { timeout: 20_000 });
}

/** Opens the lab whose row has this text. */
export async function openLab(page, text) {
  await showLabs(page);
  await row(page, text).getByRole("button").first().click();
  await expect(page.locator(".my-labs")).toHaveCount(0);
  await opened(page);
}

/** Presses a button, and returns the text of the file that it gives. */
export async function downloadFrom(place, name) {
  const download = place.page().waitForEvent("download");
  await press(place, name);
  return readFile(await (await download).path(), "utf8");
}

/** The scenario of every lab in the list, as Download gives it. */
export async function downloadAll(page) {
  await showLabs(page);
  const texts = [];
  for (const each of await rows(page).all()) {
    texts.push(await downloadFrom(each, "Download"));
    // Chromium drops downloads that come faster than ten a second.
    await page.waitForTimeout(110);
  }
  await page.keyboard.press("Escape");
  return texts;
}

/** Every lab in IndexedDB, as { id, json, text }, after `additions` have been put there. */
export function stored(page, additions = []) {
  return page.evaluate(async (additions) => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("durascope"));
    const transaction = database.transaction(["labs", "pieces"], "readwrite");
    const labs = transaction.objectStore("labs");
    const pieces = transaction.objectStore("pieces");
    for (const { id, json, text } of additions) {
      labs.put(json, id);
      pieces.put(text, [id, 0]);
    }
    const all = [];
    for (const id of await result(labs.getAllKeys())) {
      const text = (await result(pieces.getAll(IDBKeyRange.bound([id, 0], [id, Infinity])))).join("");
      all.push({ id, json: await result(labs.get(id)), text });
    }
    await new Promise((resolve) => (transaction.oncomplete = resolve));
    database.close();
    return all;
  }, additions);
}

export const storedTexts = async (page) => (await stored(page)).map(({ text }) => text);

/** Waits until a lab in IndexedDB has this line. */
export async function expectStored(page, line) {
  const hasIt = async () => (await storedTexts(page)).some((text) => text.includes(`${line}\n`));
  await expect.poll(hasIt, { timeout: 20_000 }).toBe(true);
}

/** Fills localStorage before the lab has ever run, as the first release would have left it. */
export async function storeAsFirstRelease(page, entries) {
  await visit(page, "#/nowhere");
  await page.evaluate((entries) => Object.assign(localStorage, entries) && null, entries);
}
