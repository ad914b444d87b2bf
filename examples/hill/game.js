// King of the hill: Liquid War with rules on top. The most fighters on the hill score, and a gift turns foes.
import { COLORS, liquidWar, loadMap, regionOf } from "liquid-lockstep";
import { defineGame } from "liquid-lockstep/engine";

export const map = await loadMap("arena");
export const [HILL, GOAL] = [{ x: 180, y: 120, radius: 30 }, 150];
const node = "1001100110011001";
const cursorOf = (color) => String(1000 + COLORS.indexOf(color));

/** A region remembers its cells, so each world keeps its hill. */
const hills = new WeakMap();
const hillIn = (war) => hills.get(war) ?? hills.set(war, regionOf(war, HILL)).get(war);

/** The colour with the most fighters in a region, if it has any. */
function leaderIn(region) {
  const count = region.count();
  return COLORS.reduce((best, color) => (count[color] > (count[best] ?? 0) ? color : best), undefined);
}

export const hill = defineGame({
  id: "hill@1",
  roundsPerSecond: 50,
  parts: { war: liquidWar(map) },
  checkInput: ({ x, y }) => [x, y].every((axis) => Number.isInteger(axis) && Math.abs(axis) < 1000),
  setup: () => ({ teams: new Map(), king: undefined, gift: undefined }),
  step(state, { round, players, joined, left, random, parts: { war }, emit, end }) {
    const commands = round === 0 ? [{ type: "register", node }] : [];
    for (const id of joined) {
      const color = COLORS.find((free) => [...state.teams.values()].every((team) => team.color !== free));
      if (!color) continue;
      state.teams.set(id, { color, score: 0 });
      commands.push({ type: "add", node, cursor: cursorOf(color), color });
    }
    for (const id of left.filter((id) => state.teams.has(id))) {
      commands.push({ type: "remove", node, cursor: cursorOf(state.teams.get(id).color) });
      state.teams.delete(id);
    }
    for (const { id, input } of players) {
      const team = state.teams.get(id);
      if (!team || !input || (input.x === team.x && input.y === team.y)) continue;
      [team.x, team.y] = [input.x, input.y];
      commands.push({ type: "set", node, cursor: cursorOf(team.color), x: team.x, y: team.y });
    }
    war.advance(commands);

    if (round % 10 > 0) return;
    state.king = leaderIn(hillIn(war));
    for (const [id, team] of state.teams) {
      if (team.color === state.king && state.teams.size > 1) team.score++;
      if (team.score >= GOAL) end({ winners: [id] });
    }
    if (war.over) end();
    if (round % 500 === 250)
      state.gift = { x: random.pick([120, 240]), y: random.pick([30, 210]), radius: 6 };
    const finder = state.gift && leaderIn(regionOf(war, state.gift));
    if (!finder) return;
    emit({ color: finder, turned: hillIn(war).convert(finder, { most: 600 }).fighters });
    state.gift = undefined;
  },
});
