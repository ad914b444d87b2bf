// A user's game as the pilot knows games, and the functions that start a pilot or a worker for one.
import { LockstepError } from "../../base/errors.js";
import { checkOptionNames } from "../../base/options.js";
import { checkGameCommand, commandKey } from "../game/commands.js";
import type { Machine, PilotedSimulation } from "../game/contract.js";
import { blueprintOf, type Blueprint } from "../game/define.js";
import { Instance } from "../game/instance.js";
import { digestPlain } from "../game/plain.js";
import { checkSetup, type GameSetup } from "../game/setup.js";
import type { GameCommand, GameDefinition, GameDraft, GameInstance, GameTypes } from "../game/types.js";
import { STATE, World } from "../game/world.js";
import { failureReplay } from "../replay/game-recorder.js";
import { openWorld, packWorld, unpackWorld, type GameSnapshot } from "../replay/game-snapshot.js";
import { EnginePilot } from "./pilot.js";
import { serveSimulation } from "./serve.js";
import { PILOT_OPTIONS, resolveSettings } from "./settings.js";
import type { GamePilot, GamePilotOptions } from "./types.js";

/** What a round of a user's game costs is not known, so a slice is as long as a common rollback. */
const SLICE_ROUNDS = 16;

/** The types of every user's game. */
export interface UserKinds {
  readonly level: GameSetup;
  readonly command: GameCommand;
  readonly event: unknown;
  readonly view: GameDraft;
  readonly copy: GameInstance;
}

function read(world: World, source: unknown): void {
  if (!(source instanceof Instance)) return unpackWorld(world, source as GameSnapshot);
  const other = Instance.worldOf(source);
  if (other.setup.checksum !== world.setup.checksum) {
    throw new LockstepError("wrong-level", "the state is of another game or set-up");
  }
  other.checksums(true);
  world.load(other.save());
}

/** A world as the pilot drives it. */
export function machineOf(world: World): Machine<UserKinds> {
  return {
    level: world.setup,
    handle: new Instance(world),
    get round() {
      return world.round;
    },
    step: (commands) => world.step(commands),
    save: (spare) => world.save(spare),
    load: (saved) => world.load(saved),
    show: (spare) => world.show(spare),
    look: (shown) => world.look(shown),
    checksums: () => world.checksums(),
    outcome: () => world.outcome,
    pack: (includeSetup) => packWorld(world, includeSetup),
    read: (source) => read(world, source),
    dispose: () => world.dispose(),
  };
}

/** Make one for each pilot, as it numbers the commands that come without a serial. */
export function simulationOf(game: Blueprint): PilotedSimulation<UserKinds> {
  let serial = 0;
  return {
    id: game.id,
    showsAll: game.memories.length > 0 && game.memories.every(([, memory]) => !memory.view),
    datesEvents: true,
    create: async (setup, options) => machineOf(await World.create(game, setup, options)),
    check: (command, round) => checkGameCommand(game, command, { round, serial: serial++ }),
    keyOf: commandKey,
    weightOf: () => 1,
    isInert: () => false,
    eventKey: (event) => digestPlain(event, STATE),
    bareLevel: (setup) => setup,
    paceOf: () => game.roundsPerSecond,
    sliceOf: () => SLICE_ROUNDS,
    describe: () => `of ${game.id}`,
    failureReplay: (start, script) => failureReplay(Instance.worldOf(start.handle), script),
  };
}

/** The first state that a user's options ask for: a snapshot's, or a new game's. */
export async function firstState(
  game: Blueprint,
  options: Pick<GamePilotOptions, "setup" | "seed" | "snapshot" | "strict">,
): Promise<Machine<UserKinds>> {
  const { snapshot, seed, setup, strict } = options;
  if (snapshot === undefined)
    return machineOf(await World.create(game, checkSetup(game, setup), { seed, strict }));
  if (seed !== undefined) throw new LockstepError("bad-argument", "a snapshot takes no seed");
  return machineOf(await openWorld(game, snapshot, options));
}

/**
 * Starts a pilot on a new game or from a snapshot, to be fed by a network layer of your own. Close it when
 * done.
 *
 * Rejects with a LockstepError: `bad-argument` for a bad option, `worker-failed` if no worker will start,
 * and what `startGame` or `loadSnapshot` gives.
 */
export async function createPilot<Types extends GameTypes>(
  game: GameDefinition<Types>,
  options: GamePilotOptions<NoInfer<Types>> = {},
): Promise<GamePilot<Types>> {
  const blueprint = blueprintOf(game);
  checkOptionNames(options, [...PILOT_OPTIONS, "setup", "snapshot", "strict"]);
  const settings = resolveSettings(options, { strict: options.strict });
  const starting = firstState(blueprint, options).then((start) => {
    const pilot = new EnginePilot(simulationOf(blueprint), settings);
    return EnginePilot.open(pilot, start).catch(async (error: unknown) => {
      start.dispose();
      await pilot.close();
      throw error;
    });
  });
  settings.clock.hold?.(starting);
  return (await starting) as GamePilot as GamePilot<Types>;
}

/**
 * Serves a game to the pilot that started this worker. Call it in the script that the `worker` option loads.
 *
 * @throws LockstepError `bad-argument` outside a worker, or for what is not a game.
 */
export function serveGame(game: GameDefinition): void {
  serveSimulation(simulationOf(blueprintOf(game)));
}
