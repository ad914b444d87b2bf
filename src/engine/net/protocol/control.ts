// The rare messages, in JSON. Unknown types and fields are ignored, so that the protocol can grow.
import { LockstepError } from "../../../base/errors.js";
import { printable, quote } from "../../../base/text.js";
import { MAX_ROUND } from "../../../liquid/kernel/commands.js";
import { SECTIONS } from "../../../liquid/kernel/types.js";
import { badMessage, Writer, type Reader } from "./bytes.js";
import { KIND, PROTOCOL_VERSION } from "./wire.js";

/** The most nodes that any level's rules allow. */
export const MAX_PLAYERS = 15;
/** With these, the roster of a full room still fits in one message. */
export const MAX_SPECTATORS = 128;
/** The fastest pace that any level's rules allow. */
const MAX_ROUNDS_PER_SECOND = 200;
/** The longest texts, in UTF-16 units. */
export const TEXT_LIMITS = { room: 64, title: 128, name: 32, seed: 256, message: 400 } as const;

/** Returns a stranger's value with its type, or throws `bad-message` naming the field. */
type Field<T> = (value: unknown, name: string) => T;
type Shape<Fields> = { readonly [Key in keyof Fields]: Fields[Key] extends Field<infer T> ? T : never };

function field<T>(wanted: string, fits: (value: unknown) => boolean): Field<T> {
  return (value, name) => {
    if (fits(value)) return value as T;
    throw badMessage(`${name} must be ${wanted}`);
  };
}

const integer = (min: number, max: number): Field<number> =>
  field(
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  );
const text = (min: number, max: number): Field<string> =>
  field(
    `text of ${min} to ${max} characters without control characters`,
    (value) =>
      typeof value === "string" && value.length >= min && value.length <= max && printable(value) === value,
  );
const hex = (digits: number): Field<string> =>
  field(
    `${digits} lower-case hex digits`,
    (value) => typeof value === "string" && value.length === digits && /^[0-9a-f]*$/.test(value),
  );
const oneOf = <const T>(choices: readonly T[]): Field<T> =>
  field(`one of ${choices.join(", ")}`, (value) => choices.includes(value as T));
const optional =
  <T>(inner: Field<T>): Field<T | undefined> =>
  (value, name) =>
    value === undefined || value === null ? undefined : inner(value, name);
const list =
  <T>(inner: Field<T>, max: number): Field<T[]> =>
  (value, name) => {
    if (!Array.isArray(value) || value.length > max)
      throw badMessage(`${name} must list at most ${max} items`);
    return value.map((item) => inner(item, name));
  };
const record =
  <Fields extends Record<string, Field<unknown>>>(fields: Fields): Field<Shape<Fields>> =>
  (value, name) => {
    if (typeof value !== "object" || value === null) throw badMessage(`${name} must be an object`);
    const given = value as Record<string, unknown>;
    const entries = Object.entries(fields).map(([key, check]) => [key, check(given[key], key)]);
    return Object.fromEntries(entries) as Shape<Fields>;
  };

const flag = oneOf([true, false]);
const round = integer(0, MAX_ROUND);
const count = integer(0, Number.MAX_SAFE_INTEGER);
const node = hex(16);
const role = oneOf(["player", "spectator"]);
const cargo = oneOf(["level", "snapshot"]);
const seed = optional(
  field<string>(
    `text of at most ${TEXT_LIMITS.seed} characters`,
    (value) => typeof value === "string" && value.length <= TEXT_LIMITS.seed,
  ),
);
const roomFields = {
  title: text(0, TEXT_LIMITS.title),
  levelName: text(0, TEXT_LIMITS.title),
  levelChecksum: hex(16),
  roundsPerSecond: integer(1, MAX_ROUNDS_PER_SECOND),
  round,
  minPlayers: integer(1, MAX_PLAYERS),
  maxPlayers: integer(1, MAX_PLAYERS),
  maxSpectators: integer(0, MAX_SPECTATORS),
};
const roomInfo = record({
  ...roomFields,
  name: text(1, TEXT_LIMITS.room),
  simulationVersion: count,
  running: flag,
  players: count,
  spectators: count,
  needsPassword: flag,
});
const planFields = record({
  ...roomFields,
  seed,
  nodes: list(node, MAX_PLAYERS),
  exclusive: flag,
  lock: optional(record({ salt: hex(32), verifier: hex(64) })),
});
const roomPlan: typeof planFields = (value, name) => {
  const plan = planFields(value, name);
  if (plan.minPlayers > plan.maxPlayers) throw badMessage("minPlayers must be at most maxPlayers");
  if (plan.nodes.length > plan.maxPlayers) throw badMessage("nodes must list at most maxPlayers items");
  return plan;
};

const MESSAGES = {
  hello: record({
    protocol: count,
    simulation: count,
    room: text(1, TEXT_LIMITS.room),
    role,
    name: text(0, TEXT_LIMITS.name),
    key: hex(64),
    create: optional(roomPlan),
    instance: optional(hex(32)),
  }),
  challenge: record({ salt: hex(32), nonce: hex(32) }),
  proof: record({ proof: hex(64) }),
  welcome: record({
    protocol: count,
    room: roomInfo,
    instance: hex(32),
    seed,
    created: flag,
    seat: optional(record({ number: integer(0, 254), resumed: flag, received: count })),
  }),
  want: record({ level: flag, round: optional(round) }),
  proceed: record({}),
  ready: record({ round }),
  request: record({ id: count, cargo, round: optional(round) }),
  offer: record({ id: count, cargo, round, size: integer(1, Number.MAX_SAFE_INTEGER) }),
  ack: record({ id: count, bytes: count }),
  decline: record({ id: count }),
  reject: record({}),
  roster: record({
    running: flag,
    round,
    peers: list(
      record({ node, name: text(0, TEXT_LIMITS.name), role, connected: flag }),
      MAX_PLAYERS + MAX_SPECTATORS,
    ),
  }),
  desync: record({ node, round, sections: list(oneOf(SECTIONS), SECTIONS.length) }),
  bye: record({}),
  close: record({
    code: field<string>("a code", (value) => typeof value === "string" && /^[a-z-]{1,32}$/.test(value)),
    message: text(0, TEXT_LIMITS.message),
  }),
};

type Messages = typeof MESSAGES;
type OptionalKeys<T> = { [Key in keyof T]: undefined extends T[Key] ? Key : never }[keyof T];
type Loose<T> = Omit<T, OptionalKeys<T>> & Partial<T>;

/** A control message of some type, by default of any. */
export type Control<Type extends keyof Messages = keyof Messages> = {
  [Each in Type]: { readonly type: Each } & Loose<ReturnType<Messages[Each]>>;
}[Type];
/** What a creator says about its room. */
export type RoomPlan = ReturnType<typeof roomPlan>;
/** What travels in pieces. */
export type Cargo = ReturnType<typeof cargo>;

/** Checks the answer to a request for the list of rooms. */
export const checkRoomList = record({ rooms: list(roomInfo, Number.MAX_SAFE_INTEGER) });

/** Checks a hello before it is sent, so that a bad option is named without a round trip. */
export function checkHello(hello: Control<"hello">): void {
  MESSAGES.hello(hello, "hello");
}

/** The bytes of a control message. */
export function encodeControl(message: Control): Uint8Array {
  return new Writer().byte(KIND.control).finish(new TextEncoder().encode(JSON.stringify(message)));
}

/** The last message on a connection, which gives the reason for closing it. */
export function encodeClose({ code, message }: LockstepError): Uint8Array {
  return encodeControl({ type: "close", code, message: printable(message).slice(0, TEXT_LIMITS.message) });
}

/** Reads a control message after its first byte; undefined for a type that this version does not know. */
export function readControl(reader: Reader): Control | undefined {
  let parsed: { type?: unknown; protocol?: unknown } | null;
  try {
    parsed = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(reader.rest())) as typeof parsed;
  } catch {
    // The parser's own message would quote the text, which may hold a key.
    throw badMessage("a control message is not JSON in UTF-8");
  }
  const type = parsed?.type;
  if (typeof type !== "string") throw badMessage("a control message has no type");
  if ((type === "hello" || type === "welcome") && parsed?.protocol !== PROTOCOL_VERSION) {
    const versions = `${quote(parsed?.protocol)} and ${PROTOCOL_VERSION}`;
    throw new LockstepError("wrong-version", `the two ends speak protocol versions ${versions}`);
  }
  if (!Object.hasOwn(MESSAGES, type)) return undefined;
  return { type, ...MESSAGES[type as keyof Messages](parsed, type) } as Control;
}
