import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, top first. A folder imports only from those on later lines. */
const LAYERS = [
  ["cli"],
  ["node"],
  ["render", "bots", "testing"],
  ["net"],
  ["pilot"],
  ["loader"],
  ["codec"],
  ["kernel"],
  ["level"],
  ["base"],
];

const layerRules = LAYERS.flatMap((folders, depth) =>
  folders.map((folder) => {
    const above = LAYERS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== folder);
    const patterns = [{ regex: "^\\.\\./index\\.js$", message: "Import from the folder that defines it." }];
    if (above.length > 0) {
      patterns.push({ regex: `^(\\.\\./)+(${above.join("|")})/`, message: "Imports point down only." });
    }
    if (folder !== "cli" && folder !== "node") {
      patterns.push({ regex: "^(node:|ws$|tinypool$)", message: "Only cli/ and node/ may need Node." });
    }
    return { files: [`src/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
  }),
);

const ENGINE_DEPENDENT = "random sin cos tan asin acos atan atan2 pow exp log log2 log10 hypot cbrt sqrt";

export default defineConfig(
  globalIgnores(["**/dist/", "**/*.generated.ts", "coverage/"]),
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["src/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "max-lines": ["error", { max: 400, skipComments: true, skipBlankLines: true }],
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  layerRules,
  {
    files: ["src/{base,level,kernel,bots}/**"],
    rules: {
      "no-restricted-globals": ["error", "Date", "performance", "setTimeout", "fetch", "process", "Intl"],
      "no-restricted-properties": [
        "error",
        ...ENGINE_DEPENDENT.split(" ").map((property) => ({
          object: "Math",
          property,
          message: "The simulation must give the same result on every engine.",
        })),
      ],
    },
  },
);
