// The light and the dark theme. Inlined in the head of each page, so that none is first drawn in the wrong one.
(() => {
  const root = document.documentElement;

  const THEME_KEY = "durascope.theme";
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const systemTheme = () => (prefersDark.matches ? "dark" : "light");
  const isDark = () => root.dataset.theme === "dark";
  let chosenTheme = withStorage((storage) => storage.getItem(THEME_KEY));

  function withStorage(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }

  function applyTheme() {
    root.dataset.theme = chosenTheme ?? systemTheme();
    dispatchEvent(new Event("themechange"));
  }

  // Switching back to the system's theme means following the system again.
  function toggleTheme() {
    const theme = isDark() ? "light" : "dark";
    chosenTheme = theme === systemTheme() ? null : theme;
    if (chosenTheme) withStorage((storage) => storage.setItem(THEME_KEY, theme));
    else withStorage((storage) => storage.removeItem(THEME_KEY));
    applyTheme();
  }

  prefersDark.addEventListener("change", applyTheme);
  applyTheme();

  window.durascope = { isDark, toggleTheme };
})();
