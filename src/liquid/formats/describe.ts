// Differences in words, for the command line and for the sync test's error.
import { formatCommand } from "../kernel/command-text.js";
import type { Command } from "../kernel/commands.js";
import type { CellDifference, SectionDifference } from "./diff-games.js";
import type { ReplayDifference } from "./diff-replays.js";
import type { Mismatch } from "./verify.js";

const MAX_LISTED = 20;
const MAX_COMMAND_LENGTH = 120;

/** The first of some lines, and how many were left out. */
function abridge(lines: readonly string[], total: number): string[] {
  return total > lines.length ? [...lines, `and ${total - lines.length} more`] : [...lines];
}

const indent = (line: string): string => `  ${line}`;
const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

function describeCell(section: string, { x, y, z, plane, color, a, b }: CellDifference): string {
  const what = section === "wounds" ? " health" : color ? ` ${color} distance` : plane ? ` ${plane}` : "";
  return `(${x}, ${y}${z > 0 ? `, layer ${z}` : ""})${what}: ${a} / ${b}`;
}

function describeSection(difference: SectionDifference): string[] {
  const { section, fields, cells, cellCount, bounds, firstByte } = difference;
  const parts = fields.length > 0 ? [count(fields.length, "field")] : [];
  if (bounds) {
    const { left, top, right, bottom } = bounds;
    parts.push(
      count(cellCount, "cell") + (cellCount > 1 ? `, from (${left}, ${top}) to (${right}, ${bottom})` : ""),
    );
  }
  const fieldLines = fields
    .slice(0, MAX_LISTED)
    .map(({ name, a, b }) => `${name}: ${a ?? "none"} / ${b ?? "none"}`);
  const cellLines = cells.map((cell) => describeCell(section, cell));
  return [
    `${section}: ${parts.join(" and ") || `first at its byte ${firstByte}`}`,
    ...[...abridge(fieldLines, fields.length), ...abridge(cellLines, cellCount)].map(indent),
  ];
}

/** Lines that list differences, each pair of values as `a / b`. */
export function describeDifferences(differences: readonly SectionDifference[]): string[] {
  return differences.flatMap(describeSection);
}

/** Such as `at round 7, in cells and wounds`. */
function place(round: number, agreedRound: number | null, sections: readonly string[]): string {
  const exact = agreedRound === null || agreedRound === round - 1;
  const when = exact ? `at round ${round}` : `between rounds ${agreedRound + 1} and ${round}`;
  return sections.length > 0 ? `${when}, in ${sections.join(", ").replace(/, (\w+)$/, " and $1")}` : when;
}

/** A headline and its details. */
export function describeMismatch({ round, agreedRound, sections, keyframe }: Mismatch): string[] {
  const headline = `does not play as recorded ${place(round, agreedRound, sections)}`;
  if (!keyframe || keyframe.differences.length === 0) return [headline];
  const lead = `The keyframe of round ${keyframe.round} (recorded / played here):`;
  return [headline, lead, ...describeDifferences(keyframe.differences)];
}

function describeCommands(side: string, commands: readonly Command[]): string[] {
  const lines = commands.slice(0, MAX_LISTED).map((command) => {
    return `only in ${side}: ${formatCommand(command).slice(0, MAX_COMMAND_LENGTH)}`;
  });
  return abridge(lines, commands.length).map(indent);
}

function describeCause(difference: ReplayDifference): string[] {
  const { cause, round, agreedRound, sections, spans, commands, faulty } = difference;
  const parting = `They part ${place(round, agreedRound, sections)}.`;
  switch (cause) {
    case "level":
      return ["They are of different levels."];
    case "start":
      return [`They differ ${place(round, null, sections)}. No earlier round is in both.`];
    case "commands":
      return [
        parting,
        `The commands of round ${round - 1} differ:`,
        ...describeCommands("a", commands.a),
        ...describeCommands("b", commands.b),
      ];
    case "fault": {
      const who = faulty.length === 1 ? `${faulty[0]} does not play` : "neither plays";
      return [parting, `The same commands gave different results: ${who} here as it was recorded.`];
    }
    case "length": {
      const span = ([first, last]: readonly number[]): string =>
        first === last ? `round ${first}` : `rounds ${first} to ${last}`;
      const lead = agreedRound === null ? "They share no round" : "They agree on the rounds that they share";
      return [`${lead}: a holds ${span(spans.a)}, and b holds ${span(spans.b)}.`];
    }
  }
}

/** Lines that say where two replays part, why, and how their states differ. */
export function describeReplayDifference(difference: ReplayDifference): string[] {
  const { cause, round, states } = difference;
  const lines = describeCause(difference);
  if (!states)
    return cause === "fault" ? [...lines, "No later state is stored, so no cells can be shown."] : lines;
  const later = cause === "fault" && states.a.round !== round;
  if (states.differences.length === 0) return [...lines, `They agree again by round ${states.a.round}.`];
  const lead = later ? `The next stored states, of round ${states.a.round}` : "The differences";
  return [...lines, `${lead} (a / b):`, ...describeDifferences(states.differences)];
}
