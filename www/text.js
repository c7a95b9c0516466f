// The page's languages, and the fetching of its text files. Inlined in the head of index.html, so that the visitor's
// language is on its way while the wasm still is. src/ui/text_files.rs checks whatever is fetched here.
(() => {
  // To add a language, add its folder to www/locales and a row here. The first is for visitors who speak none of them.
  const LANGUAGES = [
    { tag: "en", name: "English" },
    { tag: "zh-CN", name: "中文" },
  ];
  // The files of a language. One that is missing here is still fetched, but only once the wasm runs.
  const EARLY_FILES = ["bytes", "claims", "compare", "course", "durability", "engine", "lab", "labs", "layout", "memory", "open", "shell", "stage", "teach", "terms", "text", "time", "trail", "writes"];
  const LANGUAGE_KEY = "durascope.language";
  // A request that hangs is given up, so that the page can say so.
  const MAX_FETCH_MS = 60_000;

  function rememberedLanguage() {
    try {
      return localStorage.getItem(LANGUAGE_KEY);
    } catch {
      return null;
    }
  }

  function rememberLanguage(tag) {
    try {
      localStorage.setItem(LANGUAGE_KEY, tag);
    } catch {
      // Without storage the choice still holds for this visit.
    }
  }

  /** Our language with this tag, or else the same language of another region. */
  function closestLanguage(wanted) {
    const withoutRegion = (tag) => tag.split("-")[0];
    const exact = LANGUAGES.find(({ tag }) => tag === wanted);
    return exact ?? LANGUAGES.find(({ tag }) => withoutRegion(tag) === withoutRegion(wanted));
  }

  /** The remembered choice, or else the first of the browser's languages that we speak. */
  function preferredLanguage() {
    const wanted = [rememberedLanguage(), ...navigator.languages].filter(Boolean);
    const language = wanted.map(closestLanguage).find(Boolean) ?? LANGUAGES[0];
    return language.tag;
  }

  async function fetchFile(address, cache) {
    const response = await fetch(address, { cache, signal: AbortSignal.timeout(MAX_FETCH_MS) });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  }

  const firstLanguage = preferredLanguage();
  const earlyFiles = new Map();
  for (const name of EARLY_FILES) {
    const path = `locales/${firstLanguage}/${name}.ftl`;
    // A failure here is not final: the wasm asks again.
    const bytes = fetchFile(path, "default").catch(() => null);
    earlyFiles.set(path, bytes);
  }

  Object.assign(window.durascope, {
    languageTags: () => LANGUAGES.map(({ tag }) => tag),
    languageName: (tag) => closestLanguage(tag).name,
    firstLanguage: () => firstLanguage,
    rememberLanguage,
    earlyFile: async (path) => earlyFiles.get(path),
    // The browser's own cache may hold what a half-done deploy answered at this address.
    fetchFile: (address) => fetchFile(address, "no-cache"),
  });
})();
