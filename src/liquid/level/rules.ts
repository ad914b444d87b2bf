import { LockstepError } from "../../base/errors.js";
import { checkInteger } from "../../base/integers.js";
import { quote, suggestion } from "../../base/text.js";
import { RULE_KEYS, RULES, type RuleKey } from "./rule-table.js";

/** A whole number for each rule. */
export type Rules = Readonly<Record<RuleKey, number>>;

/** Whether `key` is a rule, spelt exactly. */
export function isRuleKey(key: string): key is RuleKey {
  return Object.hasOwn(RULES, key);
}

/** Fills in the defaults. Throws `bad-rule` for an unknown key or a value out of range. */
export function resolveRules(given: Partial<Rules> = {}): Rules {
  const rules = Object.fromEntries(RULE_KEYS.map((key) => [key, RULES[key].default]));
  for (const [key, value] of Object.entries(given)) {
    if (!isRuleKey(key)) {
      throw new LockstepError("bad-rule", `unknown rule ${quote(key)}${suggestion(key, RULE_KEYS)}`);
    }
    if (value !== undefined)
      rules[key] = checkInteger(key, value, RULES[key].min, RULES[key].max, "bad-rule");
  }
  return Object.freeze(rules as Rules);
}
