// Marches and duels that measure how even the kernel is.
import { createRandom } from "../../../dist/base/random.js";
import { createGame } from "../../../dist/index.js";
import { add, middle, openLevel, play, register, set, start, teamOf } from "./support.js";

const PLAIN = { "use-team-profiles": 0 };

/** An army's march from the middle of an open square, over three quarters of the way to its cursor. */
export async function march([dx, dy], { side = 121, reach = 45, seed = "", rules } = {}) {
  const centred = { "start-red-x": 50, "start-red-y": 50, "single-army-size": 15, "moves-per-round": 1 };
  const game = await start(openLevel(side, side, { ...PLAIN, ...centred, ...rules }), ["red"], { seed });
  const [from] = game.cursors();
  const length = Math.hypot(dx, dy);
  game.advance([set("red", from.x + dx * reach, from.y + dy * reach)]);
  let veer = 0;
  for (let rounds = 1, before = 0; rounds < 10 * reach; rounds++, game.advance()) {
    const { x, y } = middle(game, "red");
    veer = Math.max(veer, Math.abs((x - from.x) * dy - (y - from.y) * dx) / length);
    const done = ((x - from.x) * dx + (y - from.y) * dy) / (length * length * reach);
    if (done >= 0.75) return { veer, rounds: rounds - (done - 0.75) / (done - before) };
    before = done;
  }
  return { veer, rounds: Infinity };
}

/** How a position on the first side maps to the second, and where the first side starts in percent. */
export const MIRRORS = {
  "left and right": { flipX: true, flipY: false, start: [20, 50] },
  "top and bottom": { flipX: false, flipY: true, start: [50, 20] },
  "opposite corners": { flipX: true, flipY: true, start: [20, 20] },
};

/** Duels in which each side makes the other's moves, mirrored. Returns the wins by side and by colour. */
export async function duels(count, mirror, { width = 40, height = 30, rounds = 150, seeds = "" } = {}) {
  const { flipX, flipY, start: home } = MIRRORS[mirror];
  const orders = [
    ["red", "green"],
    ["green", "red"],
  ];
  const levels = orders.map(([first, second]) =>
    openLevel(width, height, {
      ...PLAIN,
      "respawn-team": 0,
      [`start-${first}-x`]: home[0],
      [`start-${first}-y`]: home[1],
      [`start-${second}-x`]: 100 - home[0],
      [`start-${second}-y`]: 100 - home[1],
    }),
  );
  const wins = { decided: 0, firstSide: 0, red: 0 };
  for (let duel = 0; duel < count; duel++) {
    const [first, second] = orders[duel % 2];
    const game = await createGame(levels[duel % 2], { seed: `${seeds}${duel}` });
    const random = createRandom(`moves ${seeds}${duel}`);
    game.advance([register(), add("red"), add("green")]);
    const enemy = game.cursors().find((cursor) => cursor.color === second);
    for (let leg = 0; leg < 3; leg++) {
      // The last leg leads to the other's home, so that the armies cannot miss each other.
      const [x, y] = leg < 2 ? [random.below(width), random.below(height)] : [enemy.x, enemy.y];
      const image = [flipX ? width - 1 - x : x, flipY ? height - 1 - y : y];
      play(game, rounds / 3, [set(first, x, y), set(second, ...image)]);
    }
    const lead = teamOf(game, first).fighters - teamOf(game, second).fighters;
    if (lead === 0) continue;
    wins.decided++;
    if (lead > 0) wins.firstSide++;
    if ((lead > 0 ? first : second) === "red") wins.red++;
  }
  return wins;
}
