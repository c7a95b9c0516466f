// What must work before the wasm has loaded, or after it has died. Inlined in the head of index.html.
(() => {
  let started = false;
  let failed = false;
  // In pieces, as a long one may not fit in a string.
  let scenario = [];

  function rememberScenario(text) {
    const endsItsLine = text === "" || text.endsWith("\n");
    scenario = endsItsLine ? [text] : [text, "\n"];
  }

  function ready() {
    started = true;
    document.getElementById("boot").remove();
    // Refused outside HTTPS, in a sandboxed frame and in some private windows; the page then just needs the network.
    registerServiceWorker().catch(() => {});
  }

  // In a sandboxed frame, merely reading navigator.serviceWorker throws.
  async function registerServiceWorker() {
    await navigator.serviceWorker.register("service-worker.js");
  }

  // Only the first cause is shown: later errors follow from it.
  function fail(cause) {
    if (failed) return;
    failed = true;
    const show = () => (started ? showEngineFailure(cause) : showLoadFailure(cause));
    if (document.readyState === "loading") addEventListener("DOMContentLoaded", show);
    else show();
  }

  function fillIn(id, cause) {
    const message = document.getElementById(id);
    message.querySelector(".cause").textContent = cause;
    message.querySelector("[data-action=reload]").onclick = () => location.reload();
    return message;
  }

  function showLoadFailure(cause) {
    document.getElementById("loading").hidden = true;
    fillIn("load-failure", cause).hidden = false;
  }

  function showEngineFailure(cause) {
    const dialog = fillIn("engine-failure", cause);
    const link = dialog.querySelector("a");
    link.href = URL.createObjectURL(new Blob(scenario, { type: "text/plain" }));
    link.hidden = !scenario.some(Boolean);
    dialog.querySelector("[data-action=start-afresh]").onclick = startAfresh;
    // Nothing behind it works any more.
    dialog.onclose = () => dialog.showModal();
    dialog.showModal();
  }

  // Opens a new lab, and leaves the stored ones as they are. Setting location.hash would wake the dead wasm.
  function startAfresh() {
    try {
      history.replaceState(null, "", "#/lab?new");
    } catch {
      location.hash = "#/lab?new";
    }
    location.reload();
  }

  function onError(error, cause) {
    // Running out of stack is a RangeError, or in Firefox an InternalError; every other trap is a RuntimeError.
    const trapped = error?.name === "RuntimeError" || /call stack size|too much recursion/.test(error?.message);
    if (!started || trapped) fail(cause);
  }

  addEventListener("unhandledrejection", ({ reason }) => onError(reason, String(reason)));
  // A script that cannot be fetched reports to its element, which only a capturing listener hears.
  addEventListener(
    "error",
    ({ target, error, message }) => {
      if (target === window || target instanceof HTMLScriptElement) onError(error, message ?? "");
    },
    { capture: true },
  );

  Object.assign(window.durascope, {
    ready,
    fail,
    hasFailed: () => failed,
    rememberScenario,
    rememberPieces: (pieces) => (scenario = pieces),
    rememberLine: (line) => scenario.push(`${line}\n`),
  });
})();
