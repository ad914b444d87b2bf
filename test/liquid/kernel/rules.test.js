// Every rule is either shown to do what its help says, or to do nothing.
import { describe, expect, test } from "vitest";
import { COLORS, createGame, generateLevel, levelFromAscii, RULES, WEAPONS } from "../../../dist/index.js";
import { sectionRanges } from "../../../dist/liquid/kernel/internal.js";
import { helpOf, NO_EFFECT } from "../../../dist/liquid/level/rule-help.js";
import {
  add,
  defeat,
  facingEast,
  fighters,
  fire,
  LETTERS,
  ofType,
  openLevel,
  OTHER_NODE,
} from "./support.js";
import {
  picture,
  play,
  range,
  register,
  ring,
  roundsUntil,
  set,
  sizes,
  stage,
  start,
  teamOf,
} from "./support.js";

const shown = new Set();

/** Tests that `observe({ [key]: value })` gives what `expected` lists for each value. */
function shows(key, behaviour, expected, observe) {
  shown.add(key);
  test(`${key} ${behaviour}`, async () => {
    const seen = {};
    for (const value of Object.keys(expected)) seen[value] = await observe({ [key]: Number(value) });
    expect(seen).toEqual(expected);
    expect(new Set(Object.values(seen).map((value) => JSON.stringify(value))).size).toBeGreaterThan(1);
  });
}

async function afterAction(art, rules, options) {
  const game = await facingEast(art, { "fighter-regenerate": 0, ...rules }, options);
  game.advance();
  return game;
}

/** Observes the health on a cell after one action. */
const healthOn = (art, x, y, options) => async (rules) =>
  (await afterAction(art, rules, options)).healthAt(x, y);

/** The cells that a lone fighter covers in some rounds. */
async function stride(rules, rounds, { actor = "red", terrain, commands = [] } = {}) {
  const game = await facingEast(LETTERS[COLORS.indexOf(actor)].padEnd(80, "."), rules, { actor, terrain });
  play(game, rounds, commands);
  return fighters(game)[0].x;
}

/** A charge takes one round, and a timed weapon runs for three. */
const CHARGED = { "rounds-per-sec": 1, "weapon-charge-delay": 1, "weapon-charge-max": 100 };
const redWeapon = (name) => ({ ...CHARGED, "team-profile-red-weapon-id": WEAPONS.indexOf(name) });
const dark = (kind, cells) => ({ terrain: { [kind]: new Uint8Array(cells).fill(255) } });
const frags = (game) => game.teams().map((team) => team.frags);
const joins = async (rules, commands) =>
  (await createGame(openLevel(9, 9, rules))).advance([register(), ...commands]);

async function weaponFired(rules, color = "red", button = "fire") {
  const game = await start(openLevel(9, 9, { ...CHARGED, ...rules }), [color]);
  return game.advance([fire(game, color, button)])[0]?.weapon ?? null;
}

/** Whether red's armies, over 30 seeds, appear at red's start, at the ten starts, or elsewhere too. */
async function spread(place) {
  const columns = new Set(await Promise.all(range(30).map(place)));
  const starts = [4, 14, 25, 35];
  if (columns.size === 1) return columns.has(4) ? "own" : "wrong";
  return [...columns].every((x) => starts.includes(x)) ? "any colour's" : "anywhere";
}
const POSITIONS = { 0: "own", 1: "any colour's", 2: "anywhere" };

describe("time and speed", () => {
  const length = async (rules) => {
    const game = await ring(["red", "green"], { "total-time": 10, ...rules });
    return 1 + roundsUntil(game, () => game.over);
  };
  shows("total-time", "ends the game", { 10: 10, 25: 25 }, length);
  shows("rounds-per-sec", "turns seconds into rounds", { 1: 10, 7: 70 }, length);
  shows("moves-per-round", "sets the pace", { 1: 1, 50: 50 }, (rules) => stride(rules, 1));
});

describe("fighters", () => {
  shows("fighter-attack", "is the blow ahead", { 1: 9999, 800: 9200 }, healthOn("RG", 1, 0));
  shows(
    "fighter-defense",
    "is the healing ahead",
    { 0: 1000, 70: 1070, 10000: 10_000 },
    healthOn("Rr", 1, 0),
  );
  shows(
    "fighter-new-health",
    "is a convert's health",
    { 1: 1, 7000: 7000 },
    healthOn("Rg", 1, 0, { health: 500 }),
  );
  shows(
    "fighter-regenerate",
    "heals a step and a rest",
    { 0: [1000, 1000], 9: [1009, 1009] },
    async (rules) => [await healthOn("r.", 1, 0)(rules), await healthOn("r", 0, 0)(rules)],
  );
  shows("side-attack-factor", "weakens a side blow", { 0: 10_000, 30: 9850 }, healthOn("#G R#", 1, 0));
  shows("side-defense-factor", "weakens side healing, down to regeneration", { 0: 1006, 40: 1023 }, (rules) =>
    healthOn("#r R#", 1, 0)({ ...rules, "nb-defense-tries": 3, "fighter-regenerate": 3 }),
  );

  /** The angles from ahead at which a fighter does something about a cell drawn as `mark`. */
  const angles = (mark) => async (rules) => {
    const arts = { 0: "R?", 45: "#? R#", 90: "? R", 135: "?# #R", 180: "?R" };
    const reached = [];
    for (const [angle, art] of Object.entries(arts)) {
      const game = await facingEast(art.replace("?", mark), { "fighter-regenerate": 0, ...rules });
      const before = JSON.stringify(fighters(game));
      game.advance();
      if (JSON.stringify(fighters(game)) !== before) reached.push(Number(angle));
    }
    return reached;
  };
  const FANS = { 3: [0, 45], 5: [0, 45, 90], 7: [0, 45, 90, 135] };
  shows("nb-move-tries", "widens the steps", FANS, angles("."));
  shows("nb-attack-tries", "widens the blows", { 1: [0], ...FANS }, angles("G"));
  shows("nb-defense-tries", "widens the healing", { 1: [0], ...FANS }, angles("r"));

  const HOPS = {
    0: ["RG / .#", "#R .G / ## .#"],
    1: [".G / R#", "#. .G / ## R#"],
    3: [".G / R#", "#R .G / ## .#"],
  };
  shows("vertical-move", "says when a blocked fighter changes layer", HOPS, async (rules) => [
    picture(await afterAction(["RG", ".#"], rules)),
    picture(await afterAction(["#. RG", "## .#"], rules)),
  ]);
});

describe("armies and players", () => {
  const armies = async (rules) => sizes(await start(openLevel(50, 20, rules), ["red", "green"]));
  shows("single-army-size", "is squared", { 10: [10, 10], 40: [160, 160] }, armies);
  shows("total-armies-size", "is squared and shared", { 20: [20, 20], 95: [90, 90] }, armies);
  const admitted = (commands) => async (rules) => ofType(await joins(rules, commands), "joined").length;
  shows("max-nb-teams", "limits teams", { 2: 2, 10: 10 }, admitted(COLORS.map((color) => add(color))));
  shows(
    "max-nb-cursors",
    "limits cursors",
    { 2: 2, 26: 26 },
    admitted(range(30).map((id) => add("red", `${2000 + id}`))),
  );
  shows("max-nb-nodes", "limits nodes", { 2: 2, 15: 15 }, async (rules) => {
    const others = range(19).map((id) => register(String(id).padStart(16, "0")));
    return 20 - (await joins(rules, others)).length;
  });
  const colors = (commands) => async (rules) => (await joins(rules, commands)).map((event) => event.color);
  shows("highest-team-color-allowed", "limits colours", { 3: ["red"], 4: ["cyan"] }, colors([add("cyan")]));
  shows(
    "color-conflict-mode",
    "says who shares a colour",
    { 0: ["blue", "blue", "blue"], 1: ["blue", "blue", "red"], 2: ["blue", "red", "green"] },
    colors([register(OTHER_NODE), add("blue", "0001"), add("blue", "0002"), add("blue", "0003", OTHER_NODE)]),
  );
  shows("start-position-mode", "places a new team", POSITIONS, (rules) =>
    spread(async (seed) => (await ring(["red"], rules, { seed })).cursors()[0].x),
  );
});

describe("respawn and score", () => {
  async function afterDeath(rules, options) {
    const game = await ring(["red", "green", "blue"], rules, options);
    defeat(game, "red", "green", { blue: 6 });
    return game;
  }
  shows("respawn-team", "brings a team back", { 0: "out", 1: "playing" }, async (rules) => {
    const game = await afterDeath(rules);
    play(game, 10);
    return teamOf(game, "red").status;
  });
  shows("respawn-delay", "is the wait", { 0: 0, 30: 60 }, async (rules) => {
    const game = await afterDeath({ ...rules, "rounds-per-sec": 2 });
    return roundsUntil(game, () => teamOf(game, "red").status === "playing");
  });
  shows("respawn-position-mode", "places a returning team", POSITIONS, (rules) =>
    spread(async (seed) => {
      const game = await ring(["red", "green"], { ...rules, "respawn-delay": 0 }, { seed });
      defeat(game, "red", "green");
      return fighters(game, "red")[0].x;
    }),
  );
  const score = async (rules) => frags(await afterDeath(rules));
  shows(
    "frags-mode",
    "counts a death",
    { 0: [-1, 0, 0], 1: [-2, 1, 1], 2: [-100, 25, 75], 3: [0, 25, 75] },
    score,
  );
  shows("frags-to-distribute", "is shared", { 12: [-12, 3, 9], 1000: [-1000, 250, 750] }, score);
  shows(
    "frags-fade-out",
    "shrinks old frags",
    { 10: [-110, 27, 82], 100: [-200, 50, 150] },
    async (rules) => {
      const game = await afterDeath({ ...rules, "respawn-delay": 0 });
      defeat(game, "red", "green", { blue: 6 });
      return frags(game);
    },
  );
});

describe("edges and terrain", () => {
  const crossing = (art, cursor) => async (rules) => {
    const game = await stage(art, { red: cursor }, { rules: { ...rules, "max-zone-size": 1 } });
    game.advance();
    return picture(game);
  };
  shows(
    "x-polarity",
    "joins the sides",
    { 0: ".R.. .... .... ....", 1: "...R .... .... ....", [-1]: ".... .... .... ...R" },
    (rules) => crossing("R... .... .... ....", [3, rules["x-polarity"] < 0 ? 3 : 0])(rules),
  );
  shows(
    "y-polarity",
    "joins top and bottom",
    { 0: ".... R... .... ....", 1: ".... .... .... R...", [-1]: ".... .... .... ...R" },
    (rules) => crossing("R... .... .... ....", [rules["y-polarity"] < 0 ? 3 : 0, 3])(rules),
  );
  const LAYERS = { 0: ". / . / R / .", 1: "R / . / . / ." };
  shows("z-polarity", "joins the outer layers", LAYERS, crossing([".", ".", ".", "R"], [0, 0]));
  shows("glue-power", "slows", { 1: 64, 4: 16 }, (rules) => stride(rules, 64, dark("glue", 80)));
  shows("boost-power", "hastens", { 1: 5, 10: 50 }, (rules) => stride(rules, 5, dark("boost", 80)));
  shows("danger-power", "wounds", { 0: 1000, 300: 700, 10000: 1 }, healthOn("r", 0, 0, dark("danger", 1)));
  shows(
    "medicine-power",
    "heals",
    { 0: 1000, 300: 1300, 10000: 10_000 },
    healthOn("r", 0, 0, dark("medicine", 1)),
  );
});

describe("weapons", () => {
  const charge = (rounds) => async (rules) => {
    const game = await start(openLevel(3, 3, { "rounds-per-sec": 10, "weapon-charge-delay": 1, ...rules }), [
      "red",
    ]);
    play(game, rounds - 1);
    return teamOf(game, "red").charge;
  };
  shows("weapon-charge-delay", "slows charging", { 1: 100, 5: 20 }, charge(10));
  shows("weapon-charge-max", "stops charging", { 100: 100, 1000: 1000 }, charge(150));
  const turbo = (rules) =>
    stride({ ...redWeapon("turbo"), ...rules }, 6, { commands: [set("red", 0, 0, { fire: true })] });
  shows("weapon-duration", "lengthens a timed weapon", { 1: 8, 5: 16 }, turbo);
  shows("weapon-tune-turbo-power", "multiplies speed", { 1: 6, 10: 33 }, turbo);
  shows("weapon-tune-berzerk-power", "multiplies damage", { 1: 9500, 7: 6500 }, async (rules) => {
    const game = await facingEast("RG", { ...redWeapon("berzerk"), ...rules });
    game.advance([fire(game, "red")]);
    return game.healthAt(1, 0);
  });
  shows("highest-weapon-allowed", "bars higher ids", { 9: null, 10: "steal" }, weaponFired);
  shows(
    "use-team-profiles",
    "turns traits and weapons on",
    { 0: [9500, null], 1: [9000, "steal"] },
    async (rules) => [
      await healthOn("RG", 1, 0)({ ...rules, "team-profile-red-aggressive": 200 }),
      await weaponFired(rules),
    ],
  );
});

describe("finding the way", () => {
  shows(
    "spreads-per-round",
    "hastens the news of a cursor",
    { 1: false, 5: false, 25: true },
    async (rules) => {
      const rows = range(39).map((y) => (y % 2 ? (y % 4 === 1 ? "####." : ".####") : "....."));
      const drawn = levelFromAscii(rows.join("\n"), {
        rules: { ...rules, "start-red-x": 0, "start-red-y": 0 },
      });
      const game = await start(drawn, ["red"]);
      play(game, 3);
      return game.directionAt("red", 0, 38) !== null;
    },
  );
  shows("max-zone-size", "merges open floor", { 1: 4096, 7: 256, 8: 64, 64: 1 }, async (rules) => {
    const { start: from, end } = sectionRanges(await start(openLevel(64, 64, rules), ["red"])).gradients;
    return (end - from) / 16;
  });
});

describe.each(COLORS)("%s", (actor) => {
  const key = (trait) => `team-profile-${actor}-${trait}`;
  const other = actor === "red" ? "green" : "red";
  const [own, foe] = [actor, other].map((color) => LETTERS[COLORS.indexOf(color)]);
  for (const axis of ["x", "y"]) {
    shows(`start-${actor}-${axis}`, "places the army", { 0: 0, 25: 5, 100: 20 }, async (rules) => {
      const game = await start(openLevel(21, 21, rules), [actor]);
      return game.cursors()[0][axis];
    });
  }
  shows(
    key("aggressive"),
    "scales blows dealt",
    { 5: 9975, 300: 8500 },
    healthOn(own + foe, 1, 0, { actor }),
  );
  shows(
    key("vulnerable"),
    "scales blows taken",
    { 5: 9975, 300: 8500 },
    healthOn(foe + own, 1, 0, { actor: other }),
  );
  shows(key("fast"), "scales speed but not damage", { 50: [10, 8000], 250: [50, 8000] }, async (rules) => {
    const game = await facingEast(own + foe, { ...rules, "fighter-regenerate": 0 }, { actor });
    play(game, 4);
    return [await stride(rules, 20, { actor }), game.healthAt(1, 0)];
  });
  shows(key("handicap"), "scales the army", { 10: [9], 300: [270] }, async (rules) =>
    sizes(await start(openLevel(50, 20, rules), [actor])),
  );
  shows(key("mobile"), "adds tries", { [-2]: [0, 0, 0], 0: [1, 0, 0], 2: [1, 1, 1] }, async (rules) => [
    1 - fighters(await afterAction(`. ${own}`, rules, { actor }))[0].y,
    Math.sign(10_000 - (await healthOn(`${foe} ${own}`, 0, 0, { actor })(rules))),
    Math.sign((await healthOn(`#${own.toLowerCase()} ${own}#`, 1, 0, { actor })(rules)) - 1000),
  ]);
  shows(key("weapon-id"), "is fired by fire", { 0: "berzerk", 19: "plague" }, (rules) =>
    weaponFired(rules, actor),
  );
  shows(key("weapon-alternate-id"), "is fired by fire2", { 0: "berzerk", 19: "plague" }, (rules) =>
    weaponFired(rules, actor, "fire2"),
  );
  shows(key("weapon-mode"), "gives no, one or any weapon", { 0: 0, 1: 1, 2: 2 }, async (rules) => {
    const game = await start(openLevel(5, 5, { ...CHARGED, ...rules, [key("weapon-id")]: 4 }), [actor]);
    const shots = range(30).flatMap(() => game.advance([fire(game, actor)]));
    return Math.min(2, new Set(shots.map((shot) => shot.weapon)).size);
  });
});

const idle = Object.keys(RULES).filter((key) => helpOf(key).startsWith(NO_EFFECT));

test.each(idle)("%s changes nothing but the level's checksum", async (key) => {
  const battle = async (value) => {
    const game = await start(generateLevel("caves", { width: 40, height: 30, rules: { [key]: value } }), [
      "red",
      "green",
    ]);
    for (let leg = 0; leg < 4; leg++) play(game, 20, [set("red", 10 * leg, 15), set("green", 20, 8 * leg)]);
    return game;
  };
  const [low, high] = [await battle(RULES[key].min), await battle(RULES[key].max)];
  expect(high.sectionChecksums()).toEqual(low.sectionChecksums());
  expect(high.checksum()).not.toBe(low.checksum());
});

test("each of the 151 rules is shown to have an effect or documented as having none", () => {
  expect([...shown, ...idle].sort()).toEqual(Object.keys(RULES).sort());
  expect(Object.keys(RULES)).toHaveLength(151);
});
