import js from "@eslint/js";

export default [
  { ignores: ["build*/", ".ci/js/node_modules/"] },
  js.configs.recommended,
  {
    rules: {
      // tsc finds undefined names, and knows which scripts share a page.
      "no-undef": "off",
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-eval": "error",
      "no-new-func": "error",
      "max-len": ["error", 120],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Text must enter a page as text nodes.",
        })),
      ],
    },
  },
  { files: ["**/*.js"], languageOptions: { sourceType: "script" } },
];
