// Keeps the site usable offline.
//
// index.html names every file of a build, by content hash, so its own hash identifies the build. Each visit asks
// the network for it first; a new one is stored with all its files before the old build is dropped.

const HOME = self.registration.scope;
// Copies of the site under other paths share this origin's caches.
const PREFIX = `durascope ${HOME} `;
// How long a visit waits for a poor network before it settles for the stored build.
const PATIENCE_MS = 3000;

const ownCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX));

async function stored(request) {
  for (const cacheName of await ownCaches()) {
    const response = await caches.match(request, { cacheName, ignoreVary: true });
    if (response) return response;
  }
}

async function cacheNameOf(html) {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(html));
  return PREFIX + new DataView(digest).getBigUint64(0).toString(16);
}

function filesOf(html) {
  const links = html.matchAll(/<link\b[^>]*?\bhref=["']?([^"'\s>]+)/g);
  const urls = Array.from(links, ([, href]) => new URL(href, HOME).href);
  return [...new Set(urls)].filter((url) => url.startsWith(HOME));
}

async function storeBuild(page) {
  const html = await page.text();
  // Anything else, such as a host's maintenance notice, must not replace a working build.
  if (!page.ok || !filesOf(html).some((url) => url.endsWith(".wasm"))) return;
  const name = await cacheNameOf(html);
  await navigator.locks.request(PREFIX, async () => {
    const cache = await caches.open(name);
    if (await cache.match(HOME)) return;
    await cache.addAll(filesOf(html));
    // Last, so that a stored page always has its files.
    await cache.put(HOME, new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8" } }));
    const older = (await ownCaches()).filter((other) => other !== name);
    await Promise.all(older.map((other) => caches.delete(other)));
  });
}

async function visit(event) {
  const fresh = fetch(event.request, { cache: "no-cache" });
  event.waitUntil(fresh.then((page) => storeBuild(page.clone())).catch(() => {}));
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const page = await Promise.race([fresh.catch(() => {}), timeout]);
  return page && page.status < 500 ? page : ((await stored(HOME)) ?? fresh);
}

self.addEventListener("install", (event) => {
  self.skipWaiting();
  event.waitUntil(fetch(HOME, { cache: "no-cache" }).then(storeBuild));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  if (method !== "GET" || !url.startsWith(HOME)) return;
  if (mode !== "navigate") event.respondWith(stored(event.request).then((file) => file ?? fetch(event.request)));
  else if (/^(index\.html)?([?#]|$)/.test(url.slice(HOME.length))) event.respondWith(visit(event));
});
