// Serving the built site on loopback, and finding a browser to show it in.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

export const DIST = fileURLToPath(new URL("../../dist", import.meta.url));

/** The program that an environment variable names, or else the first of `names` on PATH. */
export function findProgram(variable, names) {
  const candidates = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  return process.env[variable] || candidates.find(existsSync);
}

export function chromiumOptions() {
  const executablePath = findProgram("DURASCOPE_BROWSER", ["chromium", "google-chrome"]);
  if (!executablePath) throw new Error("Install Chromium, or set DURASCOPE_BROWSER to its path");
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return { executablePath, args };
}

/** Serves a folder at `base` and nowhere else; port 0 is any free one. */
export async function serve({ folder = DIST, base = "/", port = 0 } = {}) {
  if (!existsSync(join(folder, "index.html"))) throw new Error(`${folder} holds no site; run scripts/build`);
  const files = sirv(folder, { dev: true });
  const server = createServer((request, response) => {
    if (!request.url.startsWith(base)) return response.writeHead(404).end();
    request.url = request.url.slice(base.length - 1);
    files(request, response);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}${base}`, close };
}

/** Playwright's global set-up; returns the tear-down. */
export default async function serveForTests() {
  const site = await serve({ port: Number(process.env.DURASCOPE_PORT ?? 0) });
  process.env.DURASCOPE_URL = site.url;
  return site.close;
}
