// The binary messages, which make up nearly all traffic. docs/protocol.md specifies them.
import { MAX_COORDINATE, type Action, type Command } from "../../../liquid/kernel/commands.js";
import { SECTIONS, type Section } from "../../../liquid/kernel/types.js";
import { COLORS } from "../../../liquid/level/colors.js";
import { badMessage, Reader, Writer } from "./bytes.js";

/** Rises with any change that an older peer would misread. */
export const PROTOCOL_VERSION = 1;

/** The first byte of a message. */
export const KIND = { control: 0, commands: 1, rounds: 2, digests: 3, ping: 4, pong: 5, piece: 6 } as const;

/** How far past the open round a command may ask to be: the longest input delay, and some to spare. */
export const MAX_LEAD_ROUNDS = 128;
/** How far back digests are compared. At 50 rounds a second it outlasts a peer frozen for a minute. */
export const COMPARED_ROUNDS = 4096;
/** The most characters in a SEED that crosses the network. */
export const MAX_SEED_DATA = 256;
/** A pong gives the sequencer's clock in this many parts of a round. */
export const ROUND_PARTS = 256;
/** A digest has this many hex digits of each section's checksum. */
const SECTION_DIGITS = 4;
/** The length of a digest on the wire. */
export const DIGEST_BYTES = (SECTIONS.length * SECTION_DIGITS) / 2;

const VERBS = ["nop", "register", "add", "set", "remove", "unregister", "seed"] as const;
const VERB_MASK = 0x0f;
const FIRE = 0x10;
const FIRE2 = 0x20;

/** Any action but DUMP, whose job the transfer of snapshots does. */
export type WireAction = Exclude<Action, { type: "dump" }>;

/** An action and the round that its sender asks for. */
export interface Stamped {
  readonly round: number;
  readonly action: WireAction;
}

/** Appends a checked action. */
export function writeAction(writer: Writer, action: WireAction): void {
  const flags = action.type === "set" ? (action.fire ? FIRE : 0) | (action.fire2 ? FIRE2 : 0) : 0;
  writer.byte(VERBS.indexOf(action.type) | flags);
  if ("cursor" in action) writer.hex(action.cursor);
  if (action.type === "set") writer.zigzag(action.x).zigzag(action.y);
  else if (action.type === "add") writer.byte(COLORS.indexOf(action.color));
  else if (action.type === "seed") writer.ascii(action.data ?? "");
}

/** Reads an action, which is then well-formed for the kernel. */
export function readAction(reader: Reader): WireAction {
  const head = reader.byte();
  const type = VERBS[head & VERB_MASK];
  const flags = head & ~VERB_MASK;
  if (!type || flags & ~(type === "set" ? FIRE | FIRE2 : 0)) throw badMessage(`unknown command ${head}`);
  switch (type) {
    case "set":
      return {
        type,
        cursor: reader.hex(2),
        x: reader.zigzag(MAX_COORDINATE),
        y: reader.zigzag(MAX_COORDINATE),
        fire: (flags & FIRE) !== 0,
        fire2: (flags & FIRE2) !== 0,
      };
    case "add":
      return { type, cursor: reader.hex(2), color: COLORS[reader.varint(COLORS.length - 1)] };
    case "remove":
      return { type, cursor: reader.hex(2) };
    case "seed":
      return { type, data: reader.ascii(MAX_SEED_DATA) };
    default:
      return { type };
  }
}

/** One sealed round: the actions of each node that has any. */
export function encodeRound(byNode: ReadonlyMap<string, readonly WireAction[]> | undefined): Uint8Array {
  const writer = new Writer().varint(byNode?.size ?? 0);
  for (const [node, actions] of byNode ?? []) {
    writer.hex(node).varint(actions.length);
    for (const action of actions) writeAction(writer, action);
  }
  return writer.finish();
}

/** Reads what {@link encodeRound} wrote. */
export function readRound(reader: Reader, round: number): Command[] {
  const commands: Command[] = [];
  for (let nodes = reader.varint(); nodes > 0; nodes--) {
    const node = reader.hex(8);
    for (let count = reader.varint(); count > 0; count--)
      commands.push({ round, node, ...readAction(reader) });
  }
  return commands;
}

/** A later SET in place of an earlier one of the same cursor. A shot is not lost. */
export function mergeSets(earlier: WireAction | undefined, later: WireAction): WireAction {
  if (earlier?.type !== "set" || later.type !== "set") return later;
  return { ...later, fire: earlier.fire || later.fire, fire2: earlier.fire2 || later.fire2 };
}

/** The short form of a round's checksums that peers compare, in hex. */
export function digestOf(sections: Readonly<Record<Section, string>>): string {
  return SECTIONS.map((section) => sections[section].slice(-SECTION_DIGITS)).join("");
}

/** The sections in which two digests differ. */
export function differingSections(a: string, b: string): Section[] {
  const part = (digest: string, index: number): string =>
    digest.slice(index * SECTION_DIGITS, (index + 1) * SECTION_DIGITS);
  return SECTIONS.filter((_, index) => part(a, index) !== part(b, index));
}
