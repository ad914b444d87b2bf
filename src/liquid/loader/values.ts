import { clamp } from "../../base/integers.js";
import { quote, suggestion } from "../../base/text.js";
import type { SettingType } from "./setting-table.js";

/** The value of a rule, hint or other key. Text is read as it would be in a map's file. */
export type SettingValue = number | boolean | string;

/** A value, perhaps with a warning about how it was changed, or the reason why it cannot be read. */
export type Reading =
  { readonly value: SettingValue; readonly warning?: string } | { readonly error: string };

const TRUE = /^(true|yes|y|on)$/i;
const FALSE = /^(false|no|n|off)$/i;
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** "1,000" is a thousand to some and one to others. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const HEX_COLOR = /^(?:#|0x)?(?:([\da-f]{6})(?:[\da-f]{2})?|([\da-f]{3})[\da-f]?)$/i;
const MINUS_SIGN = 0x2212;
const WHITE = 0xffffff;

function toNumber(text: string): number {
  return NUMBER.test(text) ? Number(text.replace(",", ".")) : NaN;
}

function readNumber(text: string, whole: boolean, min: number, max: number, cutsFractions: boolean): Reading {
  const isSwitch = whole && max === 1;
  const number = isSwitch && TRUE.test(text) ? 1 : isSwitch && FALSE.test(text) ? 0 : toNumber(text);
  if (whole && GROUPED.test(text))
    return { error: `is ambiguous as ${quote(text)}; write it in digits alone` };
  if (Number.isNaN(number) || (whole && !cutsFractions && !Number.isInteger(number))) {
    return { error: `must be a ${whole ? "whole " : ""}number from ${min} to ${max}, not ${quote(text)}` };
  }
  const value = clamp(whole ? Math.trunc(number) : number, min, max) + 0;
  const fault = number < min || number > max ? `outside ${min} to ${max}` : "not a whole number";
  return value === number ? { value } : { value, warning: `is ${number}, ${fault}; using ${value}` };
}

function readColor(given: SettingValue, text: string): Reading {
  if (typeof given === "number" && (given & WHITE) === given) return { value: given };
  const match = typeof given === "string" && HEX_COLOR.exec(text);
  if (!match) return { error: `must be a colour such as #ff8800, not ${quote(given)}` };
  return { value: parseInt(match[1] ?? match[2].replace(/./g, "$&$&"), 16) };
}

/** Reads a value as its key's type. A map's integers are sometimes written as floats, hence `cutsFractions`. */
export function readValue(setting: SettingType, given: SettingValue, cutsFractions = false): Reading {
  if (setting.type === "text") return { value: String(given).trim() };
  // NFKC turns full-width digits and no-break spaces into plain ones.
  const text = String(given).normalize("NFKC").replace(String.fromCodePoint(MINUS_SIGN), "-").trim();
  switch (setting.type) {
    case "integer":
    case "float":
      return readNumber(text, setting.type === "integer", setting.min, setting.max, cutsFractions);
    case "boolean":
      if (TRUE.test(text) || FALSE.test(text)) return { value: TRUE.test(text) };
      if (NUMBER.test(text)) return { value: toNumber(text) > 0 };
      return { error: `must be true or false, not ${quote(text)}` };
    case "color":
      return readColor(given, text);
    case "choice": {
      const { choices } = setting;
      if (choices.includes(text.toLowerCase())) return { value: text.toLowerCase() };
      return {
        error: `must be one of ${choices.join(", ")}, not ${quote(text)}${suggestion(text, choices)}`,
      };
    }
  }
}
