// Checks the fields of a stranger's JSON, and gives them their types.
import { messageOf } from "../../../base/errors.js";
import { printable } from "../../../base/text.js";
import { MAX_ROUND } from "../../game/contract.js";
import { checkJson } from "../../game/outcome.js";
import { badMessage } from "./bytes.js";

/** Returns a stranger's value with its type, or throws `bad-message` naming the field. */
export type Field<T> = (value: unknown, name: string) => T;
type Full<Fields> = { readonly [Key in keyof Fields]: Fields[Key] extends Field<infer T> ? T : never };
type OptionalKeys<T> = { [Key in keyof T]: undefined extends T[Key] ? Key : never }[keyof T];
/** The object that some fields describe. */
export type Shape<Fields> = Omit<Full<Fields>, OptionalKeys<Full<Fields>>> & Partial<Full<Fields>>;

export function field<T>(wanted: string, fits: (value: unknown) => boolean): Field<T> {
  return (value, name) => {
    if (fits(value)) return value as T;
    throw badMessage(`${name} must be ${wanted}`);
  };
}

export const integer = (min: number, max: number): Field<number> =>
  field(
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  );
export const text = (min: number, max: number): Field<string> =>
  field(
    `text of ${min} to ${max} characters without control characters`,
    (value) =>
      typeof value === "string" && value.length >= min && value.length <= max && printable(value) === value,
  );
export const hex = (digits: number): Field<string> =>
  field(
    `${digits} lower-case hex digits`,
    (value) => typeof value === "string" && value.length === digits && /^[0-9a-f]*$/.test(value),
  );
export const oneOf = <const T>(choices: readonly T[]): Field<T> =>
  field(`one of ${choices.join(", ")}`, (value) => choices.includes(value as T));
export const optional =
  <T>(inner: Field<T>): Field<T | undefined> =>
  (value, name) =>
    value === undefined || value === null ? undefined : inner(value, name);
export const list =
  <T>(inner: Field<T>, max: number): Field<readonly T[]> =>
  (value, name) => {
    if (!Array.isArray(value) || value.length > max)
      throw badMessage(`${name} must list at most ${max} items`);
    return value.map((item) => inner(item, name));
  };
export const record =
  <Fields extends Record<string, Field<unknown>>>(fields: Fields): Field<Shape<Fields>> =>
  (value, name) => {
    if (typeof value !== "object" || value === null) throw badMessage(`${name} must be an object`);
    const given = value as Record<string, unknown>;
    const checked: Record<string, unknown> = {};
    for (const key in fields) {
      const item = fields[key](given[key], key);
      if (item !== undefined) checked[key] = item;
    }
    return checked as Shape<Fields>;
  };

/** Text of any characters. */
export const anyText = (min: number, max: number): Field<string> =>
  field(
    `text of ${min} to ${max} characters`,
    (value) => typeof value === "string" && value.length >= min && value.length <= max,
  );
/** Any JSON that can be plain data. */
export const json =
  (maxBytes: number): Field<unknown> =>
  (value, name) => {
    try {
      return checkJson(value, maxBytes, { name, code: "bad-message" });
    } catch (error) {
      throw badMessage(messageOf(error));
    }
  };

export const flag = oneOf([true, false]);
export const round = integer(0, MAX_ROUND);
export const count = integer(0, Number.MAX_SAFE_INTEGER);
export const node = hex(16);
