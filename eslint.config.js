import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target", "test-results"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  // Tests and tools run in Node, and hand functions to the page.
  { ignores: ["www/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["www/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["www/story/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["www/service-worker.js"], languageOptions: { globals: globals.serviceworker } },
];
