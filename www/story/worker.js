// Runs the engine for the story's figures, off the thread that scrolls the page. engine.js is the other end.

/**
 * `StoryFigures` in src/ui/story.rs.
 * @type {Record<string, (...details: unknown[]) => unknown>}
 */
let figures;

/** @param {string} address */
async function fetchText(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address}: HTTP ${response.status}`);
  return response.text();
}

/**
 * @param {string} tag
 * @param {string} script
 * @param {string} figuresAddress
 * @param {string[]} messageAddresses
 */
async function start(tag, script, figuresAddress, messageAddresses) {
  const startWasm = async () => {
    const bindings = await import(script);
    await bindings.default({ module_or_path: script.replace(/\.js$/, "_bg.wasm") });
    return bindings;
  };
  const texts = Promise.all([figuresAddress, ...messageAddresses].map(fetchText));
  const [bindings, [figuresText, ...messages]] = await Promise.all([startWasm(), texts]);
  figures = new bindings.StoryFigures(figuresText, tag, messages);
}

// The page asks for nothing else until the start has been answered, so answers come in order.
onmessage = async ({ data: { verb, details } }) => {
  try {
    const [tag, script, figuresAddress, messageAddresses] = details;
    const answer = verb === "start" ? await start(tag, script, figuresAddress, messageAddresses) : figures[verb](...details);
    postMessage({ answer });
  } catch (error) {
    postMessage({ error: error instanceof Error ? error.message : String(error) });
  }
};
