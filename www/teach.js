// Fetches a file that a teacher has put beside index.html. src/ui/course/guest/shelf.rs is the only caller.
(() => {
  // A request that hangs is given up, so that the page can say so.
  const MAX_FETCH_MS = 30_000;

  /** The file's bytes. Once more than `maxBytes` have come, the rest is not waited for. */
  async function fetchBeside(name, maxBytes) {
    // Offline, the browser would log the failure as an error.
    if (!navigator.onLine) throw new Error("offline");
    const response = await fetch(`./${encodeURIComponent(name)}`, {
      cache: "no-cache",
      redirect: "error",
      signal: AbortSignal.timeout(MAX_FETCH_MS),
    });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);

    const reader = response.body.getReader();
    const pieces = [];
    for (let size = 0; size <= maxBytes; ) {
      const { done, value } = await reader.read();
      if (done) break;
      pieces.push(value);
      size += value.length;
    }
    await reader.cancel();
    return new Uint8Array(await new Blob(pieces).arrayBuffer());
  }

  Object.assign(window.durascope, { fetchBeside });
})();
