// A user's game in the network simulation.
import { LockstepError } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import { decodeValue, encodeValue, valueKey } from "../../game/commands.js";
import { blueprintOf } from "../../game/define.js";
import type { GameCommand, GameDefinition, GameRandom, GameTypes } from "../../game/types.js";
import { joinRoom } from "../../net/session/game-session.js";
import { firstState, simulationOf } from "../../pilot/user-game.js";
import type { SimulationOptions } from "./simulate.js";
import { MATCH_SEED, type Subject } from "./subject.js";

/** Options of `simulateNetwork` for a user's game. */
export interface GameSimulationOptions<Types extends GameTypes = GameTypes> extends SimulationOptions {
  readonly game: GameDefinition<Types>;
  /** Plain data for the game's `setup`. */
  readonly setup?: NoInfer<Types>["setup"];
  /** False lets the game call the clock, as some physics engines do for their own statistics. Default true. */
  readonly strict?: boolean;
  /** Makes up an input. Without it, players hold none. */
  readonly input?: (random: GameRandom) => NoInfer<Types>["input"];
  /** Makes up an action. Without it, players send none, and how soon input plays is not checked. */
  readonly action?: (random: GameRandom) => NoInfer<Types>["action"];
}

/** Throws `bad-argument` for an option. */
export function gameSubject({ game, setup, strict = true, input, action }: GameSimulationOptions): Subject {
  const blueprint = blueprintOf(game);
  for (const [name, given] of Object.entries({ input, action })) {
    if (given === undefined || typeof given === "function") continue;
    throw new LockstepError("bad-argument", `${name} must be a function of a generator, not ${quote(given)}`);
  }
  return {
    simulation: simulationOf(blueprint),
    start: () => firstState(blueprint, { setup, seed: MATCH_SEED, strict }),
    join: (endpoints, { create, ...options }) =>
      joinRoom(endpoints, { ...options, game, create: create && { ...create, setup } }),
    steer: (session, random) => input && session.setInput(input(random)),
    act(session, random) {
      if (!action) return undefined;
      const value: unknown = action(random);
      session.send(value);
      return valueKey("action", decodeValue(blueprint, "action", encodeValue(blueprint, "action", value)));
    },
    keyOf(given) {
      const command = given as GameCommand;
      return command.type === "action" ? valueKey("action", command.value) : undefined;
    },
    // The players are part of every game's state.
    spoiler: ({ round }) => ({ round, node: "stowaway", serial: 0, type: "join" }) as GameCommand,
    describe: (_, { round = 0 }) => ({ round, ends: false }),
  };
}
