// Writes docs/rules.md from the rules table and its help. Run it after a build: node scripts/rules-reference.mjs
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { ruleSections } from "../dist/cli/rules.js";
import { COLORS, RULES } from "../dist/index.js";

const INTRODUCTION = `# Rules reference

<!-- Made by scripts/rules-reference.mjs from src/liquid/level/rule-table.ts and src/liquid/level/rule-help.ts. -->

A level has ${Object.keys(RULES).length} rules, all whole numbers, with the keys, defaults and ranges of Liquid War 6.
Set them in a map's \`rules.xml\`, in the \`rules\` of \`createLevel\`, or with \`--set key=value\`. All of them count in
the level's checksum, even those without effect.

\`liquid-lockstep rules [key]\` prints this reference, and \`RULES\` holds the figures. [The game](game.md) and
[the weapons](weapons.md) show how the rules work together.

\`<colour>\` stands for each of ${COLORS.join(", ")}.`;

const row = (...cells) => `| ${cells.join(" | ")} |`;

function table(entries) {
  const lines = [row("rule", "range", "default", "meaning"), row("---", "---", "---", "---")];
  for (const { name, range, defaults, help } of entries)
    lines.push(row(`\`${name}\``, range, defaults, help));
  return lines.join("\n");
}

/** The text of docs/rules.md. */
export function rulesReference() {
  const sections = ruleSections().map(([heading, entries]) => `## ${heading}\n\n${table(entries)}`);
  return format([INTRODUCTION, ...sections].join("\n\n"), { parser: "markdown" });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(new URL("../docs/rules.md", import.meta.url), await rulesReference());
}
