// How Liquid War speaks to a room.
import { LockstepError } from "../../base/errors.js";
import { checkInteger } from "../../base/integers.js";
import { printable } from "../../base/text.js";
import { Reader } from "../../engine/net/protocol/bytes.js";
import { TEXT_LIMITS } from "../../engine/net/protocol/room-fields.js";
import type { Dialect } from "../../engine/net/session/dialect.js";
import { resolveSettings } from "../../engine/pilot/settings.js";
import { openFile, readWholeFile } from "../../engine/replay/container.js";
import { HexaSerializer } from "../../engine/replay/serializer.js";
import { LEVEL_TAG, popChecksum } from "../../engine/replay/state-record.js";
import { decodeLevel, saveLevel } from "../formats/level-file.js";
import { checkCommand } from "../kernel/commands.js";
import { checkBackend } from "../kernel/game.js";
import { SIMULATION_VERSION } from "../kernel/types.js";
import { LEVEL_LIMITS, type Level } from "../level/level.js";
import type { LiquidKinds } from "../pilot/machine.js";
import { LiquidPilot, liquidSimulation } from "../pilot/pilot.js";
import { digestOf, readAction } from "./actions.js";
import type { JoinRoomOptions } from "./types.js";
import { builtInWorker } from "#worker-host";

/** No packed level or state takes more bytes than this for a cell, plus the second figure. */
const PARCEL_BYTES_PER_CELL = 32;
const PARCEL_BYTES_BESIDES = 1 << 20;

/** Its size is checked before anything is inflated. */
function unpackLevel(data: Uint8Array, checksum: string, maxCells: number): Level {
  const payload = readWholeFile(openFile(data, "level"), LEVEL_TAG, LEVEL_TAG)[LEVEL_TAG];
  const head = new HexaSerializer(payload);
  if (popChecksum(head) !== checksum) {
    throw new LockstepError("wrong-level", "the level that was sent is not the one that the room plays");
  }
  const { width, height, depth } = head.popWhd();
  if (width * height * depth <= maxCells) return decodeLevel(payload);
  const size = `${width}x${height}x${depth}`;
  throw new LockstepError(
    "too-large",
    `the room's level of ${size} is past maxLevelCells, which is ${maxCells}`,
  );
}

/** The dialect of one session. `planned` is the level of the room that it would create. */
export function liquidDialect(
  options: Omit<JoinRoomOptions, "room">,
  planned: Level | undefined,
): Dialect<LiquidKinds> {
  const { clock, threads, worker, predictionWindow, backend, level: given } = options;
  const settings = resolveSettings(
    { clock, threads, worker, predictionWindow },
    { backend },
    builtInWorker(),
  );
  checkBackend(backend);
  const maxCells = checkInteger("maxLevelCells", options.maxLevelCells ?? 2 ** 22, 1, LEVEL_LIMITS.cells);
  const simulation = liquidSimulation();
  return {
    game: undefined,
    version: SIMULATION_VERSION,
    simulation,
    pilot: new LiquidPilot(simulation, settings, true),
    maxParcelBytes: maxCells * PARCEL_BYTES_PER_CELL + PARCEL_BYTES_BESIDES,
    parcelLimit: "what maxLevelCells allows",
    commandOf({ bytes }, round, node) {
      const command = { round, node, ...readAction(new Reader(bytes)) };
      // Only the text of a SEED can come in other than its normal form.
      return command.type === "seed" ? checkCommand(command) : command;
    },
    copyCommand: (command) => ({ ...command }),
    digestOf: ({ sections }) => digestOf(sections),
    factsOf: (level) => ({
      levelName: "name" in level ? printable(String(level.name)).slice(0, TEXT_LIMITS.title) : "",
      roundsPerSecond: level.rules["rounds-per-sec"],
      mostPlayers: level.rules["max-nb-nodes"],
    }),
    nodesOf: ({ handle }) => handle.nodes(),
    findLevel(room) {
      if (planned?.checksum === room.levelChecksum) return planned;
      return typeof given === "function" ? given(room) : given;
    },
    subjectOf: async ({ handle }) => (await import("../formats/recorder.js")).subjectOf(handle),
    packLevel: saveLevel,
    unpackLevel: (data, checksum) => unpackLevel(data, checksum, maxCells),
  };
}
