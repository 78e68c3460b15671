import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import { noImportCircles } from "./scripts/lint/no-import-circles.mjs";
import { pageWords } from "./scripts/lint/page-words.mjs";

/** The folders of src/ follow the data's way, and each imports only from those before it. */
const LAYERS = [
  "core",
  "process",
  "input",
  "beats",
  "features",
  "store",
  "analysis",
  "present",
  "work",
  "study",
  "page",
];
/** These are not imported but required where they are needed, to keep Node-RED's start quick. */
const LOADED_ON_FIRST_USE = ["^(ajv|jstat|ml-matrix|ml-svm|picomatch)$", "/(formats|routes|tasks)$"];
const NO_NODE_RED = {
  group: ["node-red*", "@node-red/*", "**/nodes/**"],
  message: "src/ knows nothing of Node-RED.",
};
const ONE_WAY_TO_WORK = { regex: "src/work/", message: "Long work goes through src/work/index.ts." };
const ONE_WAY_TO_DISK = {
  selector:
    "ImportDeclaration[source.value=/^node:fs/] ImportSpecifier[imported.name=/^(write|append|open|rename|rm|unlink|mkdir|copy|cp|createWrite)/]",
  message: "A store changes the disk through src/store/base.",
};

function layerRules(layer, index) {
  const later = LAYERS.slice(index + 1).map((name) => ({
    regex: `^(\\.\\./)+${name}(/|$)`,
    message: `src/${layer} comes before src/${name}.`,
  }));
  return {
    files: [`src/${layer}/**/*.{ts,tsx}`],
    rules: { "no-restricted-imports": ["error", { patterns: [NO_NODE_RED, ...later] }] },
  };
}

export default typescript.config(
  { ignores: ["dist/", "resources/", ".node-red/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["**/*.{ts,tsx}"],
    extends: [typescript.configs.recommended],
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-require-imports": ["error", { allow: LOADED_ON_FIRST_USE }],
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true, argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["**/*.{ts,tsx}"],
    plugins: { pulse: { rules: { "no-import-circles": noImportCircles, "page-words": pageWords } } },
    rules: { "pulse/no-import-circles": "error" },
  },
  { files: ["src/*.ts"], rules: { "no-restricted-imports": ["error", { patterns: [NO_NODE_RED] }] } },
  ...LAYERS.map(layerRules),
  { files: ["src/page/**/*.{ts,tsx}"], rules: { "pulse/page-words": "error" } },
  {
    files: ["nodes/**/*.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: [ONE_WAY_TO_WORK] }] },
  },
  {
    files: ["src/store/**/*.ts"],
    ignores: ["src/store/base/**"],
    rules: { "no-restricted-syntax": ["error", ONE_WAY_TO_DISK] },
  },
  { files: ["test/**/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.mocha } },
  {
    files: ["test/system/**/*.js", "test/support/canvas.js"],
    languageOptions: { globals: { ...globals.browser, RED: "readonly" } },
  },
);
