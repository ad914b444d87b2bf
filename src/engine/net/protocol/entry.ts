// A command on the wire, with as much of its meaning as it takes to order it without any game's code.
import { MAX_VALUE_BYTES } from "../../game/commands.js";
import { badMessage, putHex, putVarint, sizeOfVarint, Writer, type Reader } from "./bytes.js";

/** The low bits of an entry's first byte. A room of a user's game has the last two, and no cursors. */
export const VERB = {
  nop: 0,
  register: 1,
  add: 2,
  set: 3,
  remove: 4,
  unregister: 5,
  seed: 6,
  input: 7,
  action: 8,
} as const;
export const VERB_MASK = 0x0f;
/** The most characters in a SEED that crosses the network. */
export const MAX_SEED_DATA = 256;
/** The weight of one node's entries in one round. More spill into the next. */
export const ROUND_WEIGHT = 64;

/** The bits of a SET that are its shots. */
const SHOTS = 0x30;
const LAST_COLOR = 9;
const MAX_COORDINATE = 0x7fff_ffff;
/** An entry weighs 1, and 1 more for this much of a SEED, or of a user's value. */
const CHARACTERS_PER_WEIGHT = 16;
const BYTES_PER_WEIGHT = 8;
const NO_SUBJECT = -1;
const NODE_BYTES = 8;

/** One checked command, without its round and node. */
export interface Entry {
  readonly verb: number;
  /** What it acts on: a cursor, or the player of a user's game. Entries of one subject keep their order. */
  readonly subject: number;
  readonly weight: number;
  readonly bytes: Uint8Array;
}

/** An entry and the round that its sender asks for. */
export interface Stamped {
  readonly round: number;
  readonly entry: Entry;
}

/** Reads an entry. `opaque` is true in a room of a user's game. */
export function readEntry(reader: Reader, opaque: boolean): Entry {
  const start = reader.position;
  const head = reader.byte();
  const verb = head & VERB_MASK;
  const known = opaque
    ? verb === VERB.register || verb === VERB.unregister || verb === VERB.input || verb === VERB.action
    : verb <= VERB.seed;
  if (!known || (head & ~(verb === VERB.set ? SHOTS : 0)) !== verb)
    throw badMessage(`unknown command ${head}`);
  let subject = opaque ? 0 : NO_SUBJECT;
  let weight = 1;
  if (opaque) {
    if (verb !== VERB.unregister)
      weight += Math.ceil(reader.counted(MAX_VALUE_BYTES).length / BYTES_PER_WEIGHT);
  } else if (verb === VERB.seed) {
    weight += Math.ceil(reader.ascii(MAX_SEED_DATA).length / CHARACTERS_PER_WEIGHT);
  } else if (verb >= VERB.add && verb <= VERB.remove) {
    subject = (reader.byte() << 8) | reader.byte();
    if (verb === VERB.add) reader.varint(LAST_COLOR);
    if (verb === VERB.set) for (let axis = 0; axis < 2; axis++) reader.zigzag(MAX_COORDINATE);
  }
  return { verb, subject, weight, bytes: reader.since(start) };
}

/** An entry of a user's game that carries some bytes, or a REGISTER or UNREGISTER that carries none. */
export function makeEntry(verb: number, payload?: Uint8Array): Entry {
  if (!payload) return { verb, subject: NO_SUBJECT, weight: 1, bytes: Uint8Array.of(verb) };
  const bytes = new Writer().byte(verb).varint(payload.length).finish(payload);
  return { verb, subject: 0, weight: 1 + Math.ceil(payload.length / BYTES_PER_WEIGHT), bytes };
}

/** Whether an entry says how things stand, so that a later one of its subject can take its place. */
export function isHeld(entry: Entry | undefined): boolean {
  return entry?.verb === VERB.set || entry?.verb === VERB.input;
}

/** A later entry in place of an earlier one of the same subject. A shot is not lost. */
export function mergeHeld(earlier: Entry | undefined, later: Entry): Entry {
  const shots = earlier?.verb === later.verb ? earlier.bytes[0] & SHOTS & ~later.bytes[0] : 0;
  if (shots === 0) return later;
  const bytes = later.bytes.slice();
  bytes[0] |= shots;
  return { ...later, bytes };
}

/** Whether a round, which applies its commands by type, would undo the order of these two. */
export function wouldSwap(earlier: Entry, later: Entry): boolean {
  const onCursor = later.verb >= VERB.add && later.verb <= VERB.remove;
  return onCursor && earlier.subject === later.subject && earlier.verb > later.verb;
}

/** The entries of each node that has any in a round. */
export type RoundEntries = ReadonlyMap<string, readonly Entry[]>;

/** The bytes that {@link writeRound} needs. */
export function sizeOfRound(byNode: RoundEntries): number {
  let size = sizeOfVarint(byNode.size);
  for (const entries of byNode.values()) {
    size += NODE_BYTES + sizeOfVarint(entries.length);
    for (const { bytes } of entries) size += bytes.length;
  }
  return size;
}

/** Writes a sealed round in place, as a relay does thousands of times a second. */
export function writeRound(byNode: RoundEntries, target: Uint8Array, start: number): void {
  let at = putVarint(target, start, byNode.size);
  byNode.forEach((entries, node) => {
    at = putVarint(target, putHex(target, at, node), entries.length);
    for (const { bytes } of entries)
      for (let index = 0; index < bytes.length; index++) target[at++] = bytes[index];
  });
}

/** Reads what {@link writeRound} wrote. `serial` is the number of the node's actions so far in the round. */
export function readRound(
  reader: Reader,
  opaque: boolean,
  take: (entry: Entry, node: string, serial: number) => void,
): void {
  for (let nodes = reader.varint(); nodes > 0; nodes--) {
    const node = reader.hex(NODE_BYTES);
    for (let count = reader.varint(), serial = 0; count > 0; count--) {
      const entry = readEntry(reader, opaque);
      take(entry, node, serial);
      if (entry.verb === VERB.action) serial++;
    }
  }
}
