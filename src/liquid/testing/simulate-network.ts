// The network simulation, for Liquid War and for a user's game.
import { checkOptionNames } from "../../base/options.js";
import type { GameTypes } from "../../engine/game/types.js";
import { gameSubject, type GameSimulationOptions } from "../../engine/testing/simulation/game-subject.js";
import { simulate, SIMULATION_OPTIONS } from "../../engine/testing/simulation/simulate.js";
import type { SimulationOptions, SimulationResult } from "../../engine/testing/simulation/simulate.js";
import { MATCH_SEED, type AnySession, type Subject } from "../../engine/testing/simulation/subject.js";
import type { Command } from "../kernel/commands.js";
import type { GameEvent } from "../kernel/events.js";
import { COLORS } from "../level/colors.js";
import type { Level } from "../level/level.js";
import { joinRoom } from "../net/session.js";
import type { JoinRoomOptions, Session } from "../net/types.js";
import { LIQUID_WAR } from "../pilot/machine.js";
import { liquidSimulation } from "../pilot/pilot.js";

/** Options of `simulateNetwork` for Liquid War. */
export interface LevelSimulationOptions extends SimulationOptions {
  readonly level: Level;
}

const own = (session: AnySession): Session => session as unknown as Session;

function levelSubject(level: Level): Subject {
  let words = 0;
  return {
    simulation: liquidSimulation(),
    start: () => LIQUID_WAR.create(level, { seed: MATCH_SEED }),
    async join(endpoints, { create, ...options }) {
      const given = { ...options, create: create && { ...create, level } } as JoinRoomOptions;
      return (await joinRoom(endpoints, given)) as unknown as AnySession;
    },
    steer(given, random) {
      const session = own(given);
      const cursor = session.cursors().at(0) ?? session.addCursor(random.pick(COLORS));
      session.send({
        type: "set",
        cursor,
        x: random.int(level.width),
        y: random.int(level.height),
        fire: random.int(8) === 0,
      });
    },
    act(session) {
      const data = String(++words);
      own(session).send({ type: "seed", data });
      return data;
    },
    keyOf: (command) =>
      (command as Command).type === "seed" ? (command as { data?: string }).data : undefined,
    spoiler: ({ round }) => ({ round, node: "f".repeat(16), type: "register" }) as Command,
    describe: (event) => ({ round: (event as GameEvent).round, ends: (event as GameEvent).type === "over" }),
  };
}

/**
 * Puts a game through seeded stories of players and spectators on bad networks and machines, on a virtual
 * clock. Every peer's state must equal a replay of the sealed commands, actions and events must come exactly
 * once, input must play soon after the trouble ends, and no seat or timer may be left.
 *
 * Rejects with a LockstepError: `simulation-failed`, with the seed and its story made as short as will still
 * fail; `bad-argument` for an option; a GameError if the game's own code fails.
 */
export async function simulateNetwork<Types extends GameTypes>(
  options: GameSimulationOptions<Types> | LevelSimulationOptions,
): Promise<SimulationResult> {
  const isLevel = typeof options === "object" && options !== null && "level" in options;
  checkOptionNames(options, [
    ...SIMULATION_OPTIONS,
    ...(isLevel ? ["level"] : ["game", "setup", "strict", "input", "action"]),
  ]);
  return simulate(isLevel ? levelSubject(options.level) : gameSubject(options), options);
}
