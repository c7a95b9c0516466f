// Keeps the site usable offline, and through a deploy that is broken or only half done.
//
// index.html names the script and the wasm by content hash, and the wasm names the text files (the languages and the
// course) with their checksums. index.html lists the story's files in the same way. So its hash identifies the whole
// build. Each visit asks the network for it first. A new build runs only once all its files have arrived whole; until
// then the stored one does.

const HOME = self.registration.scope;
// Copies of the site under other paths share this origin's caches.
const PREFIX = `durascope ${HOME} `;
// Part of a cache's name. Raise it when more files belong to a build, so that what an older worker stored of the same
// build is not taken for all of it.
const CACHE_VERSION = 3;
// How long a visit waits for a new build before it settles for the stored one. The download goes on meanwhile.
const PATIENCE_MS = 3000;
// A download that hangs is given up before the browser ends the worker, which Chrome does after five minutes.
const MAX_DOWNLOAD_MS = 240_000;
// A page that was just answered has yet to ask for its files, so its build is kept for this long.
const LOADING_MS = 30_000;

/** When a visit was last answered with each build, by the name of its cache. */
const servedAt = new Map();

// The stored builds

/** Newest first. */
const ownCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX)).reverse();

/** A build's page is stored last, so a cache that has it is whole. */
const isWhole = async (cacheName) => Boolean(await caches.match(HOME, { cacheName }));

async function newestBuild() {
  for (const name of await ownCaches()) {
    if (await isWhole(name)) return name;
  }
}

async function storedFile(request) {
  // text.js asks for a language before it knows the checksums. It gets the newest, which the wasm then checks.
  const ignoreSearch = !checksumIn(request.url);
  for (const cacheName of await ownCaches()) {
    const response = await caches.match(request, { cacheName, ignoreSearch, ignoreVary: true });
    if (response) return response;
  }
}

function store({ name, html, files }) {
  return navigator.locks.request(PREFIX, async () => {
    if (await isWhole(name)) return;
    try {
      const cache = await caches.open(name);
      for (const { url, response } of files) await cache.put(url, response);
      await cache.put(HOME, new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8" } }));
    } catch {
      // There is no room for it. It runs from the network, and the old build stays for when there is none.
      await caches.delete(name);
    }
  });
}

function dropBuildsOtherThan(name) {
  return navigator.locks.request(PREFIX, async () => {
    if (!(await isWhole(name))) return;
    for (const other of await ownCaches()) {
      const mayBeLoading = Date.now() - (servedAt.get(other) ?? 0) < LOADING_MS;
      if (other !== name && !mayBeLoading) await caches.delete(other);
    }
  });
}

// Fetching a build

async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function cacheNameOf(html) {
  const checksum = await sha256(new TextEncoder().encode(html));
  return `${PREFIX}v${CACHE_VERSION} ${checksum}`;
}

function linkedFiles(html) {
  const links = html.matchAll(/<link\b[^>]*?\bhref=["']?([^"'\s>]+)/g);
  const urls = Array.from(links, ([, href]) => new URL(href, HOME).href);
  return [...new Set(urls)].filter((url) => url.startsWith(HOME));
}

/** The list that src/story_pages has put in index.html. */
function storyFiles(html) {
  const [, list = ""] = html.match(/<meta name="story-files" content="([^"]*)"/) ?? [];
  return list.split(" ").filter(Boolean).map((address) => new URL(address, HOME).href);
}

/** The wasm holds the list that build.rs made, as plain text with one address a line. */
function textFiles(wasm) {
  const lines = new TextDecoder().decode(wasm).matchAll(/^(locales|course)\/.+\?sha256=[0-9a-f]{64}$/gm);
  const urls = Array.from(lines, ([address]) => new URL(address, HOME).href);
  // The compiler may leave several copies of the list.
  return [...new Set(urls)];
}

/** What a text file's address says that its checksum is. Null for any other file. */
const checksumIn = (url) => new URL(url).searchParams.get("sha256");

/** The folder of the story's page at this address, such as `story/zh-CN/`. Undefined for anything else. */
const storyFolder = (url) => url.slice(HOME.length).match(/^(story\/(?:[\w-]+\/)?)(?:index\.html)?(?:[?#]|$)/)?.[1];

/** A host says "200 OK" of a file that is half uploaded, and some say it of their own page for a missing one. */
async function looksWhole(url, bytes, urls) {
  if (checksumIn(url)) return checksumIn(url) === (await sha256(bytes));
  if (url.endsWith(".wasm")) return WebAssembly.validate(bytes);
  const text = new TextDecoder().decode(bytes).trim();
  // Some hosts add to every page, so the story's have no checksum.
  if (storyFolder(url)) return text.includes("data-engine=") && text.includes("</html>");
  if (url.endsWith(".svg")) return text.endsWith("</svg>");
  if (text === "" || text.startsWith("<")) return false;
  // The script that wasm-bindgen writes beside the wasm ends with its default export.
  const startsWasm = urls.includes(url.replace(/\.js$/, "_bg.wasm")) && url.endsWith(".js");
  return !startsWasm || /\bas default\s*\};?$|\bexport default \w+;?$/.test(text);
}

async function download(urls) {
  // In the browser's own cache, a request that hangs holds up later ones for the same file. It is worth using only at
  // the first visit, when the page has just filled it.
  const cache = (await newestBuild()) ? "no-store" : "no-cache";
  const signal = AbortSignal.timeout(MAX_DOWNLOAD_MS);
  const downloadOne = async (url) => {
    const response = await fetch(url, { cache, signal });
    const bytes = await response.clone().arrayBuffer();
    const hasArrived = response.status === 200 && (await looksWhole(url, bytes, urls));
    if (!hasArrived) throw new Error(`${url} did not arrive whole`);
    return { url, response, bytes };
  };
  return Promise.all(urls.map(downloadOne));
}

/** Downloads the files that index.html links to, and then the text files that it and the wasm list. */
async function downloadBuild(html) {
  const urls = linkedFiles(html);
  const linked = await download(urls);
  const wasm = linked.find(({ url }) => url.endsWith(".wasm"));
  const texts = await download([...new Set([...textFiles(wasm.bytes), ...storyFiles(html)])]);
  return [...linked, ...texts];
}

/**
 * Stores the build that this index.html names, and gives its cache's name.
 * Fails, with nothing changed, unless all of it arrives.
 */
async function takeBuild(page) {
  const html = await page.text();
  const urls = linkedFiles(html);
  const isBuild = page.ok && html.includes("</html>") && urls.some((url) => url.endsWith(".wasm"));
  if (!isBuild) throw new Error("index.html is cut short, or is some other page, such as a maintenance notice");
  const name = await cacheNameOf(html);
  if (!(await isWhole(name))) await store({ name, html, files: await downloadBuild(html) });
  return name;
}

// Answering the page

/** The site has moved, or wants a login. A stored build must not hide that. */
const needsTheVisitor = (page) => page.type === "opaqueredirect" || [401, 403].includes(page.status);

async function choosePage(fresh, taken) {
  if (!(await newestBuild())) return fresh;
  const fromNetwork = async () => {
    const page = await fresh;
    if (needsTheVisitor(page)) return page;
    const name = await taken;
    servedAt.set(name, Date.now());
    return page;
  };
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const page = await Promise.race([fromNetwork().catch(() => {}), timeout]);
  if (page) return page;
  const cacheName = await newestBuild();
  servedAt.set(cacheName, Date.now());
  return (await caches.match(HOME, { cacheName })) ?? fresh;
}

function visit(event) {
  const fresh = fetch(event.request, { cache: "no-cache" });
  const taken = fresh.then((page) => takeBuild(page.clone()));
  const answer = choosePage(fresh, taken).catch(() => fresh);
  // Not before the visit is answered, since it may be answered with the old build.
  const tidied = Promise.all([taken, answer]).then(([name]) => dropBuildsOtherThan(name));
  event.waitUntil(tidied.catch(() => {}));
  return answer;
}

/** The story can be read without the rest of its build, so the network's is shown at once if there is one. */
async function visitStory(event) {
  const stored = await storedFile(new Request(HOME + storyFolder(event.request.url)));
  const fresh = fetch(event.request, { cache: "no-cache" });
  // A reader who never opens the lab still keeps the newest story for when they are offline.
  const taken = fresh.then(() => fetch(HOME, { cache: "no-cache" })).then(takeBuild);
  event.waitUntil(taken.then(dropBuildsOtherThan).catch(() => {}));
  if (!stored) return fresh;
  const usable = fresh.then((page) => (page.ok || needsTheVisitor(page) ? page : stored));
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, stored));
  const page = await Promise.race([usable.catch(() => stored), timeout]);
  if (page === stored) servedAt.set(await newestBuild(), Date.now());
  return page;
}

self.addEventListener("install", (event) => {
  self.skipWaiting();
  // If this fails, each visit tries again.
  const taken = fetch(HOME, { cache: "no-cache" }).then(takeBuild);
  event.waitUntil(taken.catch(() => {}));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  if (method !== "GET" || !url.startsWith(HOME)) return;
  // A teacher's list is no part of a build. Offline it is empty, since the files that it names could not be had either.
  if (url === `${HOME}lessons.txt`) event.respondWith(fetch(event.request).catch(() => new Response("")));
  else if (mode !== "navigate") event.respondWith(storedFile(event.request).then((file) => file ?? fetch(event.request)));
  else if (/^(index\.html)?([?#]|$)/.test(url.slice(HOME.length))) event.respondWith(visit(event));
  else if (storyFolder(url)) event.respondWith(visitStory(event));
});
