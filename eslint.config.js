import js from "@eslint/js";
import globals from "globals";

const files = ["validator/teilint/service/static/*.js", "validator/teilint/export/pages/assets/*.js"];

export default [
  { ignores: ["**/*", "!**/*/", ".*/", "editors/", "site/", ...files.map((pattern) => `!${pattern}`)] },
  {
    files,
    languageOptions: { globals: globals.browser },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must never become markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
