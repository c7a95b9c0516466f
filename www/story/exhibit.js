// One figure of the story: the state of its controls, and the frame that goes with it.
import { showMarkup } from "./morph.js";

/** @import { Engine, Frame, State } from "./engine.js" */

/** From this width on, the wide stills are shown. story.css has it too. */
export const isWide = matchMedia("(width >= 46rem)");

export class Exhibit {
  /** @type {State} */
  state;
  /** The number of its last stop in time. */
  last;
  /** Whether the reader has used it. */
  isTouched = false;
  #engine;
  #hasStepped = false;
  #isDrawing = false;
  #isStale = false;

  /**
   * @param {HTMLElement} figure
   * @param {Engine} engine
   */
  constructor(figure, engine) {
    this.figure = figure;
    this.#engine = engine;
    this.state = { choice: Number(figure.dataset.choice), at: Number(figure.dataset.at) };
    this.last = Number(figure.dataset.last);
  }

  /**
   * Its elements that match.
   * @template {Element} [T=HTMLElement]
   * @param {string} selector
   * @returns {T[]}
   */
  all(selector) {
    return /** @type {T[]} */ ([...this.figure.querySelectorAll(selector)]);
  }

  /**
   * Whether its "next" button goes back to the first stop. A figure waits at its most telling stop, for those who only
   * scroll past, but whoever steps through it should begin at the beginning.
   */
  startsOver() {
    return this.state.at >= this.last || (!this.#hasStepped && this.state.at > 0);
  }

  /**
   * What the reader does to its controls.
   * @param {Partial<State>} change
   */
  set(change) {
    this.isTouched = true;
    this.#hasStepped ||= "at" in change;
    this.all(".caption")[0].ariaLive = "polite";
    return this.move(change);
  }

  /** @param {Partial<State>} change */
  move(change) {
    this.state = { ...this.state, ...change };
    this.#showState();
    return this.draw();
  }

  /** Draws its state. A drag asks faster than the engine answers, so only the newest request is kept. */
  async draw() {
    this.#isStale = true;
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    if (!(await this.hasEngine())) return;
    while (this.#isStale) {
      this.#isStale = false;
      const wide = isWide.matches;
      try {
        this.#showFrame(await this.#engine.frame(this.figure.id, this.state, wide), wide);
      } catch (error) {
        this.#showMistake(/** @type {Error} */ (error));
      }
    }
    this.#isDrawing = false;
  }

  /** Waits for the engine, and meanwhile says so on the picture. */
  async hasEngine() {
    const { engineState, starting, failed } = document.body.dataset;
    if (engineState === "ready") return true;
    const [plate] = this.all(".plate");
    plate.dataset.status = starting;
    try {
      await this.#engine.started;
      delete plate.dataset.status;
      return true;
    } catch {
      plate.dataset.status = failed;
      return false;
    }
  }

  /**
   * Opens a block of its file.
   * @param {number} act
   */
  async press(act) {
    // The engine has to have drawn the button, to know what it does.
    await this.set({});
    if (!(await this.hasEngine())) return;
    await this.#engine.press(this.figure.id, act);
    await this.draw();
  }

  async save() {
    await this.set({});
    if (!(await this.hasEngine())) return;
    const style = getComputedStyle(this.figure);
    const names = ["--surface", ...(this.figure.innerHTML.match(/(?<=var\()--[\w-]+/g) ?? [])];
    const styles = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(name)]));
    const link = document.createElement("a");
    link.download = `${this.figure.id}.svg`;
    link.href = `data:image/svg+xml,${encodeURIComponent(await this.#engine.picture(this.figure.id, styles))}`;
    link.click();
  }

  /** The controls answer at once, even while the picture is on its way. */
  #showState() {
    const { choice, at } = this.state;
    this.figure.dataset.choice = String(choice);
    for (const [index, button] of this.all("button[name=choice]").entries()) button.ariaPressed = String(index === choice);
    const amounts = this.all(":is(.slider, .switch) b");
    for (const [index, amount] of amounts.entries()) amount.classList.toggle("chosen", index === choice);
    for (const slider of /** @type {HTMLInputElement[]} */ (this.all("input[type=range]"))) {
      slider.value = String(slider.name === "at" ? at : choice);
      if (slider.name === "choice") slider.ariaValueText = amounts[choice].textContent;
    }
    for (const count of this.all(".count")) count.textContent = `${at + 1} / ${this.last + 1}`;
    for (const back of this.all("[name=back]")) back.ariaDisabled = String(at === 0);
    for (const [index, label] of this.all("[name=next] b").entries()) {
      label.classList.toggle("chosen", index === Number(this.startsOver()));
    }
  }

  /**
   * @param {Frame} frame
   * @param {boolean} wide
   */
  #showFrame(frame, wide) {
    // Another choice may have fewer stops.
    this.last = frame.last;
    this.state = { ...this.state, at: Math.min(this.state.at, frame.last) };
    this.#showState();
    this.figure.dataset.at = String(frame.at);
    showMarkup(this.all(wide ? ".still.wide" : ".still.narrow")[0], frame.svg);

    const [caption] = this.all(".caption");
    caption.classList.remove("mistake");
    caption.innerHTML = frame.caption;
    this.all(".to-lab")[0].setAttribute("href", document.body.dataset.root + frame.route);
    for (const link of this.all("[download]")) link.setAttribute("href", frame.download ?? "");
    for (const field of /** @type {HTMLInputElement[]} */ (this.all("[name=words]"))) {
      if (field !== document.activeElement) field.value = frame.words ?? "";
    }
    for (const [name, text] of Object.entries(frame.numbers)) {
      for (const number of document.querySelectorAll(`[data-follows="${this.figure.id}.${name}"]`)) number.textContent = text;
    }
  }

  /** @param {Error} error */
  #showMistake(error) {
    const [caption] = this.all(".caption");
    caption.classList.add("mistake");
    caption.textContent = error.message;
  }
}
