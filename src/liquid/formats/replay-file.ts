import { strFromU8 } from "fflate";
import { LockstepError } from "../../base/errors.js";
import { corrupt, openFile, readRecords, type StoredData } from "../../engine/replay/container.js";
import { LEVEL_TAG } from "./level-file.js";
import {
  END_TAG,
  MAX_METADATA_BYTES,
  METADATA_TAG,
  parseStretch,
  ROUNDS_TAG,
  type Stretch,
} from "./rounds-record.js";
import { HexaSerializer } from "../../engine/replay/serializer.js";
import { parseSnapshot, type ParsedSnapshot } from "./snapshot.js";
import { parseState, STATE_TAG, type StoredState } from "./state-record.js";

/** A replay whose guards have been checked, and whose records follow on from one another. */
export interface ParsedReplay extends ParsedSnapshot {
  /** The start and the keyframes, by rising round. */
  readonly states: readonly StoredState[];
  readonly stretches: readonly Stretch[];
  readonly lastRound: number;
  readonly metadata: Readonly<Record<string, string>>;
  readonly complete: boolean;
  readonly tornBytes: number;
}

const KNOWN_TAGS = LEVEL_TAG + METADATA_TAG + STATE_TAG + ROUNDS_TAG + END_TAG;

function parseMetadata(payload: Uint8Array): Record<string, string> {
  try {
    const value = payload.length <= MAX_METADATA_BYTES && JSON.parse(strFromU8(payload));
    const isObject = typeof value === "object" && !Array.isArray(value);
    if (isObject && Object.values(value).every((text) => typeof text === "string")) return value;
  } catch {
    // Reported below, like any other metadata of the wrong shape.
  }
  throw corrupt("replay", "its metadata is not a JSON object of strings within 64 KB");
}

/** Checks a replay's header, its guards and the order of its records, and inflates nothing. */
export function parseReplay(data: StoredData): ParsedReplay {
  const file = openFile(data, "replay");
  const states: StoredState[] = [];
  const stretches: Stretch[] = [];
  let level: Uint8Array | undefined;
  let metadata = {};
  let lastRound = -1;
  let complete = false;

  const expectRound = (round: number): void => {
    if (states.length === 0) throw corrupt("replay", "it has no starting state");
    if (round !== lastRound) throw corrupt("replay", `a record of round ${round} follows round ${lastRound}`);
  };
  const tornBytes = readRecords(file, KNOWN_TAGS, ({ tag, payload }) => {
    if (complete) throw corrupt("replay", "a record follows its end");
    if (tag === METADATA_TAG) metadata = parseMetadata(payload);
    else if (tag === LEVEL_TAG) level = payload;
    else if (tag === STATE_TAG) {
      const state = parseState(payload, "replay");
      if (states.length > 0) expectRound(state.round);
      if (states.at(-1)?.round === state.round) throw corrupt("replay", `it stores round ${lastRound} twice`);
      states.push(state);
      lastRound = state.round;
    } else if (tag === ROUNDS_TAG) {
      const stretch = parseStretch(payload);
      expectRound(stretch.from);
      stretches.push(stretch);
      lastRound = stretch.to;
    } else {
      expectRound(new HexaSerializer(payload).popInt32());
      complete = true;
    }
  });
  if (states.length === 0) {
    throw new LockstepError("truncated", "the replay is cut short before the end of its starting state");
  }
  if (complete && tornBytes > 0) throw corrupt("replay", `${tornBytes} stray bytes follow its end`);
  return { file, level, start: states[0], states, stretches, lastRound, metadata, complete, tornBytes };
}

/** A snapshot, read as a replay of no rounds. */
export function parseSnapshotAsReplay(data: StoredData): ParsedReplay {
  const snapshot = parseSnapshot(data);
  const rest = { stretches: [], metadata: {}, complete: true, tornBytes: 0 };
  return { ...snapshot, ...rest, states: [snapshot.start], lastRound: snapshot.start.round };
}
