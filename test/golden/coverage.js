import { WEAPONS } from "../../dist/liquid/kernel/index.js";
import { TERRAIN_KINDS } from "../../dist/liquid/level/level.js";

const POLARITIES = { x: [-1, 0, 1], y: [-1, 0, 1], z: [0, 1] };
const EVENTS = ["joined", "left", "eliminated", "respawned", "refused", "over by time", "over by last-team"];

/** What the goldens must use between them, and none of these played ones does. */
export function missingFrom(played) {
  const used = new Set();
  for (const { level, events } of played) {
    for (const kind of Object.keys(level.terrain)) used.add(kind);
    for (const axis of level.depth > 1 ? "xyz" : "xy")
      used.add(`${axis}-polarity ${level.rules[`${axis}-polarity`]}`);
    for (const { type, weapon, reason } of events)
      used.add(weapon ?? (type === "over" ? `over by ${reason}` : type));
  }
  const polarities = Object.entries(POLARITIES).flatMap(([axis, values]) =>
    values.map((value) => `${axis}-polarity ${value}`),
  );
  return [...WEAPONS, ...TERRAIN_KINDS, ...polarities, ...EVENTS].filter((name) => !used.has(name));
}
