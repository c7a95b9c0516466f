// What a user does in the lab, for the specs, the benchmark and the screenshot.
import { expect } from "@playwright/test";

export const panel = (page, name) => page.locator(`[data-panel="${name}"]`);
export const input = (page) => page.getByRole("textbox", { name: /Redis (command|命令)/ });
export const lastExchange = (page) => panel(page, "console").locator(".exchange").last();
export const button = (page, name) => page.getByRole("button", { name, exact: true });

export async function type(page, line) {
  await input(page).fill(line);
  await input(page).press("Enter");
}

/** Types a command and waits for its reply. */
export async function send(page, line, reply) {
  await type(page, line);
  await expect(lastExchange(page).locator(".typed")).toContainText(line.split(" ")[0], { timeout: 15_000 });
  await expect(lastExchange(page).locator(".reply")).toHaveText(reply, { timeout: 15_000 });
}

/** Waits until no lab is being opened. */
export async function opened(page) {
  await expect(input(page)).toBeVisible({ timeout: 30_000 });
  await expect(page.locator(".replaying")).toHaveCount(0, { timeout: 30_000 });
}

/** Opens the header's menu, which on a phone is the whole header, does something in it, and sees that it is closed. */
async function inMenu(page, work) {
  const menu = page.locator(".header-menu");
  await expect(menu).toBeAttached({ timeout: 30_000 });
  const opener = page.locator("[data-action=lab-menu], .unfolder").filter({ visible: true });
  await opener.click();
  await work(menu);
  if (await menu.isVisible()) await page.keyboard.press("Escape");
  await expect(menu).toBeHidden();
}

/** Presses a button of the header's menu: "settings", "my-labs", "new-lab" or, in a lesson, "start-over". */
export const fromMenu = (page, action) => inMenu(page, (menu) => menu.locator(`[data-action=${action}]`).click());
export const switchTheme = (page) => inMenu(page, (menu) => menu.locator("[data-switch=theme]").click());

const choose = (page, group, value) => inMenu(page, (menu) => menu.locator(`[name=${group}][value="${value}"]`).click());
/** Chooses "always", "everysec" or "no". */
export const choosePolicy = (page, policy) => choose(page, "policy", policy);
/** Chooses "textbook", "6.2" or "7.0", and waits until the lab has been replayed in it. */
export async function chooseProfile(page, profile) {
  await choose(page, "profile", profile);
  await opened(page);
}
export const chosenProfile = (page) => page.locator("[name=profile]:checked");

/** Replays a scenario as a new lab, which is then paused. */
export async function replay(page, scenario) {
  await button(page, "Share").click();
  await page.getByRole("textbox", { name: /The scenario/ }).fill(scenario);
  await button(page, "Replay this text").click();
}

/** The link that Share offers. */
export async function shareLink(page) {
  await button(page, "Share").click();
  const link = await page.getByRole("textbox", { name: /A link that replays/ }).inputValue();
  await page.keyboard.press("Escape");
  return link;
}

/** Chooses how many simulated seconds pass in a real one. */
export async function setSpeed(page, speed) {
  await page.locator("[data-action=faults]").click();
  await button(page, `${speed}×`).click();
  await page.keyboard.press("Escape");
}
