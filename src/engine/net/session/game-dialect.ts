// How a user's game speaks to a room.
import { LockstepError } from "../../../base/errors.js";
import { clonePlain } from "../../game/clone.js";
import { checkGameCommand, decodeValue, markDecoded, MAX_VALUE_BYTES } from "../../game/commands.js";
import type { Blueprint } from "../../game/define.js";
import { Instance } from "../../game/instance.js";
import { MAX_PLAYERS } from "../../game/players.js";
import { diffWorlds } from "../../game/portrait.js";
import { checkSetup } from "../../game/setup.js";
import type { GameCommand } from "../../game/types.js";
import { STATE } from "../../game/world.js";
import { EnginePilot } from "../../pilot/pilot.js";
import { resolveSettings } from "../../pilot/settings.js";
import type { GameRunOptions } from "../../pilot/types.js";
import { simulationOf, type UserKinds } from "../../pilot/user-game.js";
import { subjectOf } from "../../replay/game-recorder.js";
import { packSetup, unpackSetup } from "../../replay/game-snapshot.js";
import { Reader } from "../protocol/bytes.js";
import { VERB, type Entry } from "../protocol/entry.js";
import { GAME_DIGEST_BYTES } from "../protocol/wire.js";
import type { Dialect } from "./dialect.js";

/** A state holds up to 64 MiB, and deflate may add an eighth. */
const MAX_PARCEL_BYTES = 80 << 20;

function commandOf(
  game: Blueprint,
  entry: Entry,
  round: number,
  node: string,
  serial: number,
): GameCommand | undefined {
  if (entry.verb === VERB.unregister) return { round, node, serial: 0, type: "leave" };
  const payload = new Reader(entry.bytes.subarray(1)).counted(MAX_VALUE_BYTES);
  try {
    if (entry.verb === VERB.input)
      return { round, node, serial: 0, type: "input", value: decodeValue(game, "input", payload) };
    if (entry.verb === VERB.action)
      return { round, node, serial, type: "action", value: decodeValue(game, "action", payload) };
    // Players who come in one round do so in the order of their seats.
    const { number, name, data } = JSON.parse(new TextDecoder().decode(payload)) as Record<string, unknown>;
    return checkGameCommand(game, { round, node, serial: number, type: "join", name, data }, { serial: 0 });
  } catch {
    return undefined;
  }
}

/** The dialect of one session. It throws `bad-argument` for an option. */
export function gameDialect(game: Blueprint, options: GameRunOptions): Dialect<UserKinds> {
  const simulation = simulationOf(game);
  const { clock, threads, worker, predictionWindow, strict } = options;
  const settings = resolveSettings({ clock, threads, worker, predictionWindow }, { strict });
  return {
    game: game.id,
    // No release of Liquid War has this version, so that a relay that knows no ids still keeps them apart.
    version: 0,
    simulation,
    pilot: new EnginePilot(simulation, settings, true),
    maxParcelBytes: MAX_PARCEL_BYTES,
    parcelLimit: `the limit of ${MAX_PARCEL_BYTES}`,
    commandOf: (entry, round, node, serial) => commandOf(game, entry, round, node, serial),
    copyCommand: (command) => markDecoded(clonePlain(command, STATE)),
    digestOf: ({ checksum }) => checksum.slice(-2 * GAME_DIGEST_BYTES),
    factsOf: () => ({ levelName: "", roundsPerSecond: game.roundsPerSecond, mostPlayers: MAX_PLAYERS }),
    nodesOf: ({ handle }) => handle.players.map(({ id }) => id),
    findLevel: () => checkSetup(game, undefined),
    packLevel: (setup) => packSetup(game, setup),
    unpackLevel(data, checksum) {
      const setup = unpackSetup(game, data);
      if (setup.checksum === checksum) return setup;
      throw new LockstepError("wrong-level", "the set-up that was sent is not the one that the room plays");
    },
    subjectOf: ({ handle }) => subjectOf(Instance.worldOf(handle)),
    explain: (ours, theirs) => diffWorlds(Instance.worldOf(ours.handle), Instance.worldOf(theirs.handle)),
  };
}
