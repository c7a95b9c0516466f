// Serves the site, gzipped, through one narrow line. The browser's own throttling would leave out what workers fetch.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { DIST } from "../tests/browser/site.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm", ".svg": "image/svg+xml" };
const CHUNK_BYTES = 4000;

export async function serveSlowly({ bytesPerSecond, latencyMs }) {
  // When the line has sent all that it has been given. All answers share it.
  let freeAt = 0;
  const server = createServer(async (request, response) => {
    const path = join(DIST, new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html"));
    if (!existsSync(path)) return response.writeHead(404).end();
    const body = gzipSync(readFileSync(path));
    await sleep(latencyMs);
    response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "text/plain", "Content-Encoding": "gzip" });
    for (let sent = 0; sent < body.length; sent += CHUNK_BYTES) {
      const chunk = body.subarray(sent, sent + CHUNK_BYTES);
      freeAt = Math.max(freeAt, performance.now()) + (1000 * chunk.length) / bytesPerSecond;
      await sleep(freeAt - performance.now());
      response.write(chunk);
    }
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}/`, close };
}
