// The file layout figure, for the specs of the lab and of the Open page.
export const layout = (page) => page.locator("[data-figure=file-layout] .figure-surface");
export const block = (page, name) => layout(page).getByRole("button", { name, exact: true });
export const picked = (page) => layout(page).getByRole("button", { pressed: true });
export const caption = (page) => layout(page).locator("[data-caption]");

/** Turns to "layout" or "hex". */
export const showAs = (page, mode) => page.locator(`[data-mode=${mode}]`).click();

/** Has the lab's right column show "saved-now", "keys", "log" or "file:NAME". */
export const show = (page, value) => page.locator("[data-shown]").selectOption(value);
