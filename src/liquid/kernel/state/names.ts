import { COLORS } from "../../level/colors.js";
import {
  CURSOR_WORDS,
  CURSORS,
  cursorRecord,
  HISTORY,
  MAX_CURSORS,
  MAX_TEAMS,
  NODE_WORDS,
  NODES,
  TEAM_WORDS,
  TEAMS,
} from "./layout.js";

// In the order of the words in layout.ts.
const HEADER = [
  "round",
  "over",
  "winner",
  "clock",
  "salt",
  "sweeps",
  "groups",
  "rewinding",
  "random[0]",
  "random[1]",
  "random[2]",
  "random[3]",
  "nodeCount",
  "cursorCount",
];
const NODE = ["upper", "lower"];
const CURSOR = ["id", "node", "color", "x", "y"];
const TEAM = ["status", "lane", "fighters", "frags", "charge", "effect", "effectRounds", "died"];

/** What a word of the header or the teams is called in errors and diffs. */
export function nameOfWord(index: number): string {
  const row = (start: number, length: number): number => Math.floor((index - start) / length);
  if (index < NODES) return HEADER[index];
  if (index < CURSORS) return `nodes[${row(NODES, NODE_WORDS)}].${NODE[(index - NODES) % NODE_WORDS]}`;
  if (index < cursorRecord(MAX_CURSORS)) {
    return `cursors[${row(CURSORS, CURSOR_WORDS)}].${CURSOR[(index - CURSORS) % CURSOR_WORDS]}`;
  }
  if (index < TEAMS) return `padding[${index - cursorRecord(MAX_CURSORS)}]`;
  if (index < HISTORY) return `${COLORS[row(TEAMS, TEAM_WORDS)]}.${TEAM[(index - TEAMS) % TEAM_WORDS]}`;
  return `history[${row(HISTORY, MAX_TEAMS)}].${COLORS[(index - HISTORY) % MAX_TEAMS]}`;
}
