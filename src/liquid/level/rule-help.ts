// What each rule does, in words. Only the command line and the reference use it, so games bundle none of it.

import { COLORS } from "./colors.js";
import type { RuleKey } from "./rule-table.js";

type TopicOf<Key> = Key extends `${infer Before}-red-${infer After}`
  ? `${Before}-<colour>-${After}`
  : Key extends `${string}-${(typeof COLORS)[number]}-${string}`
    ? never
    : Key;

/** A rule's key, with `<colour>` standing for all ten colours. */
export type RuleTopic = TopicOf<RuleKey>;

/** How the help of a rule that changes nothing in a game begins. */
export const NO_EFFECT = "No effect.";

const ENGINE_ONLY = `${NO_EFFECT} It tunes the gradients of Liquid War 6's own engine.`;

/** The help for every rule, under headings. */
export const RULE_HELP = {
  "Time and speed": {
    "total-time": "Seconds until the game ends. The clock stands while fewer than two teams play.",
    "rounds-per-sec": "Rounds in a second of game time. Every rule given in seconds is multiplied by it.",
    "moves-per-round": "Moves in a round. A move gives a fighter of normal speed one action.",
  },
  Fighters: {
    "fighter-attack": "Health that a blow straight ahead takes. Full health is 10,000.",
    "fighter-defense": "Health that a fighter gives a wounded ally straight ahead.",
    "fighter-new-health": "Health of a fighter that has just changed sides.",
    "fighter-regenerate": "Health that a fighter regains when it steps or has nothing to do.",
    "side-attack-factor": "Strength of a blow in any other direction, in percent of fighter-attack.",
    "side-defense-factor":
      "Healing in any other direction, in percent of fighter-defense. It is at least fighter-regenerate.",
    "nb-move-tries":
      "Directions tried for a step: 3 reach 45 degrees from ahead, 5 reach 90 and 7 reach 135.",
    "nb-attack-tries": "Directions in which a fighter that cannot step looks for an enemy.",
    "nb-defense-tries": "Directions in which a fighter that cannot step or hit looks for a wounded ally.",
    "vertical-move":
      "Failed tries after which a fighter tries the layers above and below. With 0 it changes layer only where its way leads there.",
  },
  "Armies and players": {
    "single-army-size": "Size of one army, as a squared percentage of the floor: 30 gives 9%.",
    "total-armies-size":
      "Size of all armies together at most, as a squared percentage of the floor: 60 gives 36%.",
    "max-nb-teams": "Most teams in a game.",
    "max-nb-cursors": "Most cursors in a game.",
    "max-nb-nodes": "Most nodes in a game.",
    "highest-team-color-allowed":
      "Highest colour number in play, from red 0 to pink 9. A cursor that asks for a higher one gets a free colour.",
    "color-conflict-mode":
      "When a cursor asks for a colour in use: 0 shares it, 1 shares it only on the same node, 2 never shares. Otherwise it gets the lowest free colour.",
    "start-position-mode":
      "Where a joining team appears: 0 at its own start, 1 at any colour's start, 2 anywhere.",
    "start-<colour>-x": "The colour's start, in percent of the width from the left.",
    "start-<colour>-y": "The colour's start, in percent of the height from the top.",
  },
  "Respawn and score": {
    "respawn-team": "1 brings a beaten team back and counts frags. With 0 it is out, and the last team wins.",
    "respawn-delay": "Seconds until a beaten team comes back.",
    "respawn-position-mode": "Where it comes back: 0 at its own start, 1 at any colour's start, 2 anywhere.",
    "frags-mode":
      "At each death: 0 the loser gets -1; 1 each survivor gets 1, paid by the loser; 2 survivors share frags-to-distribute by size, paid by the loser; 3 the same, unpaid.",
    "frags-to-distribute": "Frags that the survivors share at each death, in frags-mode 2 and 3.",
    "frags-fade-out": "Percentage of everyone's old frags that is kept at each death, in frags-mode 2 and 3.",
  },
  "Edges and terrain": {
    "x-polarity": "Left and right edges: 0 closed, 1 joined, -1 joined with top and bottom swapped.",
    "y-polarity": "Top and bottom edges: 0 closed, 1 joined, -1 joined with left and right swapped.",
    "z-polarity": "1 joins the top layer to the bottom one.",
    "glue-power": "The darkest glue divides speed by this.",
    "boost-power": "The darkest boost multiplies speed by this.",
    "danger-power": "Health lost with each action on the darkest danger. It never falls below 1.",
    "medicine-power": "Health gained with each action on the darkest medicine.",
  },
  "Team profiles": {
    "use-team-profiles": "1 applies the profiles. With 0 all colours are alike and none has a weapon.",
    "team-profile-<colour>-aggressive": "Damage that the colour deals, in percent.",
    "team-profile-<colour>-vulnerable": "Damage that the colour takes, in percent.",
    "team-profile-<colour>-fast":
      "Actions in a move, in percent. Damage and healing for each action are divided by as much.",
    "team-profile-<colour>-handicap":
      "Size of the army with which the colour joins or comes back, in percent.",
    "team-profile-<colour>-mobile": "Added to the move, attack and defense tries, which stay from 1 to 7.",
    "team-profile-<colour>-weapon-mode":
      "0 no weapon, 1 the two weapons named by id, 2 a random weapon at each shot.",
    "team-profile-<colour>-weapon-id": "The weapon that fire uses.",
    "team-profile-<colour>-weapon-alternate-id": "The weapon that fire2 uses.",
  },
  Weapons: {
    "weapon-charge-delay": "Seconds in which a team of average size or less charges to 100%.",
    "weapon-charge-max": "Percentage at which charging stops.",
    "weapon-duration":
      "Seconds that a timed weapon runs when fired at 100%. More charge lengthens it in proportion.",
    "weapon-tune-berzerk-power": "Berzerk multiplies damage by this.",
    "weapon-tune-turbo-power": "Turbo multiplies speed by this.",
    "highest-weapon-allowed": "Highest weapon id that can be fired or drawn at random.",
  },
  "Finding the way": {
    "spreads-per-round":
      "How fast news of a moved cursor spreads. Every 5, rounded up, make one pass each way over the map in a round.",
    "max-zone-size":
      "Side of the largest square of open floor whose cells share one heading, rounded down to a power of two. Smaller is finer and slower.",
  },
  "Accepted for Liquid War 6's maps": {
    exp: `${NO_EFFECT} Liquid War 6 unlocks maps by it.`,
    "spread-mode": ENGINE_ONLY,
    "spread-thread": ENGINE_ONLY,
    "round-delta": ENGINE_ONLY,
    "max-round-delta": ENGINE_ONLY,
    "cursor-pot-init": ENGINE_ONLY,
    "max-cursor-pot": ENGINE_ONLY,
    "max-cursor-pot-offset": ENGINE_ONLY,
  },
} as const satisfies Record<string, Partial<Record<RuleTopic, string>>>;

/** The topic that a rule falls under. */
export function topicOf(key: RuleKey): RuleTopic {
  const color = COLORS.find((one) => key.includes(`-${one}-`));
  return (color ? key.replace(`-${color}-`, "-<colour>-") : key) as RuleTopic;
}

/** What a rule does, in a sentence or two. */
export function helpOf(key: RuleKey): string {
  return Object.assign({}, ...Object.values(RULE_HELP))[topicOf(key)];
}
