// The page's end of the worker that runs the engine. It starts as soon as the text is there.

/**
 * How the reader has set a figure's controls: `State` in src/story.
 * @typedef {{ choice: number, at: number, words?: string | null }} State
 */

/**
 * A figure in one state: `Frame` in src/story.
 * @typedef {object} Frame
 * @property {string} svg
 * @property {string} caption
 * @property {Record<string, string>} numbers
 * @property {number} at
 * @property {number} last
 * @property {string | null} words
 * @property {string} route
 * @property {string | null} download
 */

export class Engine {
  /** @type {Worker} */
  #worker;
  /**
   * Who waits for an answer, in the order in which they asked.
   * @type {{ resolve: (answer: string) => void, reject: (error: Error) => void }[]}
   */
  #askers = [];

  /** @param {string} settings The addresses of its files, as JSON. */
  constructor(settings) {
    const { tag, worker, script, figures, messages } = JSON.parse(settings);
    /** @type {(address: string) => string} */
    const whole = (address) => new URL(address, location.href).href;
    this.#worker = new Worker(worker, { type: "module" });
    this.#worker.onmessage = ({ data }) => {
      const asker = this.#askers.shift();
      if ("error" in data) asker?.reject(new Error(data.error));
      else asker?.resolve(data.answer);
    };
    this.#worker.onerror = () => this.#askers.shift()?.reject(new Error("the worker did not start"));
    /** Fails if the engine cannot start. */
    this.started = this.#ask("start", tag, whole(script), whole(figures), messages.map(whole));
  }

  /**
   * @param {string} verb
   * @param {unknown[]} details
   * @returns {Promise<string>}
   */
  #ask(verb, ...details) {
    this.#worker.postMessage({ verb, details });
    return new Promise((resolve, reject) => this.#askers.push({ resolve, reject }));
  }

  /**
   * Fails with a sentence for the reader if what they typed cannot be used.
   * @param {string} id
   * @param {State} state
   * @param {boolean} isWide
   * @returns {Promise<Frame>}
   */
  async frame(id, state, isWide) {
    return JSON.parse(await this.#ask("frame", id, JSON.stringify(state), isWide));
  }

  /**
   * @param {string} id
   * @param {number} act
   */
  async press(id, act) {
    await this.#ask("press", id, act);
  }

  /**
   * The figure's last frame, as an SVG file.
   * @param {string} id
   * @param {Record<string, string>} styles
   */
  picture(id, styles) {
    return this.#ask("picture", id, JSON.stringify(styles));
  }
}
