import type { Command } from "commander";
import { LockstepError } from "../base/errors.js";
import { quote, suggestion } from "../base/text.js";
import { COLORS } from "../liquid/level/colors.js";
import { helpOf, RULE_HELP, topicOf } from "../liquid/level/rule-help.js";
import { RULE_KEYS, RULES, type RuleKey, type RuleRange } from "../liquid/level/rule-table.js";
import { isRuleKey } from "../liquid/level/rules.js";
import { print } from "./progress.js";

/** A row of the reference: one rule, or the ten that differ only in their colour. */
export interface RuleEntry {
  readonly name: string;
  readonly defaults: string;
  readonly range: string;
  readonly help: string;
}

function entryOf(name: string, keys: readonly RuleKey[]): RuleEntry {
  const { min, max } = RULES[keys[0]];
  const values = keys.map((key) => RULES[key].default);
  const byColor = values.map((value, index) => `${COLORS[index]} ${value}`).join(", ");
  const defaults = new Set(values).size === 1 ? String(values[0]) : byColor;
  return { name, defaults, range: `${min} to ${max}`, help: helpOf(keys[0]) };
}

const keysOf = (topic: string): RuleKey[] => RULE_KEYS.filter((key) => topicOf(key) === topic);

/** All rules under their headings. docs/rules.md is made from this too. */
export function ruleSections(): [heading: string, entries: RuleEntry[]][] {
  return Object.entries(RULE_HELP).map(([heading, topics]) => [
    heading,
    Object.keys(topics).map((topic) => entryOf(topic, keysOf(topic))),
  ]);
}

function printEntry({ name, defaults, range, help }: RuleEntry): void {
  print(`${name}  (${range}; default ${defaults})`);
  print(`    ${help}`);
}

function printAll(): void {
  ruleSections().forEach(([heading, entries], index) => {
    print(`${index === 0 ? "" : "\n"}# ${heading}\n`);
    entries.forEach(printEntry);
  });
}

function describe(key: RuleKey): RuleRange & { key: RuleKey; help: string } {
  return { key, ...RULES[key], help: helpOf(key) };
}

function run(typed: string | undefined, { json }: { json?: boolean }): void {
  if (typed === undefined) return json ? print(JSON.stringify(RULE_KEYS.map(describe))) : printAll();
  const name = typed.toLowerCase().replaceAll("_", "-");
  const keys = isRuleKey(name) ? [name] : keysOf(name);
  if (keys.length === 0) {
    throw new LockstepError("bad-rule", `unknown rule ${quote(typed)}${suggestion(name, RULE_KEYS)}`);
  }
  if (json) print(JSON.stringify(isRuleKey(name) ? describe(name) : keys.map(describe)));
  else printEntry(entryOf(name, keys));
}

/** Adds `rules`. */
export function register(program: Command): void {
  program
    .command("rules")
    .description("explain every rule, or one, with its range and default")
    .argument("[key]", "a rule, such as total-time")
    .option("--json", "print {key, default, min, max, help}, or an array of them without a key")
    .action(run);
}
