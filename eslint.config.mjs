import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist/", "resources/", ".node-red/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["**/*.{ts,tsx}"],
    extends: [typescript.configs.recommended],
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true, argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["src/**/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              group: ["node-red*", "@node-red/*", "**/nodes/**"],
              message: "src/ knows nothing of Node-RED.",
            },
          ],
        },
      ],
    },
  },
  { files: ["test/**/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.mocha } },
  { files: ["test/system/**/*.js"], languageOptions: { globals: { ...globals.browser, RED: "readonly" } } },
);
