// Gives each person and bot a colour and a cursor. Peers that give it the same wishes get the same seats.
import { COLORS, type BotKind, type Color, type Level, type Lineup } from "liquid-lockstep";

/** A cursor's id is one of these and the number of its colour, so it tells anyone who steers it. */
const PERSON_PREFIXES = ["a00", "a01"];
const BOT_PREFIX = "b07";

/** One computer, with the colours that its one or two players ask for. */
export interface Wish {
  readonly node: string;
  readonly colors: readonly Color[];
}

export interface Seat {
  readonly node: string;
  readonly cursor: string;
  readonly color: Color;
  readonly bot?: { readonly kind: BotKind; readonly iq?: number; readonly speed?: number };
}

export interface BotWish {
  /** The computer that runs them. */
  readonly node: string;
  readonly count: number;
  /** Default: the kinds that the lineup names. */
  readonly kind?: BotKind;
  readonly lineup?: Lineup;
}

/** 0 or 1 for the first or second player at a screen, and -1 for a bot. */
export function playerOf(cursor: string): number {
  return PERSON_PREFIXES.findIndex((prefix) => cursor.startsWith(prefix));
}

/** The colour that a cursor was seated with. */
export function colorOf(cursor: string): Color {
  return COLORS[Number(cursor.at(-1))];
}

export function allowedColors({ rules }: Level): Color[] {
  return COLORS.slice(0, rules["highest-team-color-allowed"] + 1);
}

export function botOf(
  color: Color,
  { kind, lineup }: Pick<BotWish, "kind" | "lineup">,
): Required<Seat>["bot"] {
  const named = lineup?.bots.find((bot) => bot.color === color)?.kind;
  return { kind: kind ?? named ?? "follow", iq: lineup?.botIq, speed: lineup?.botSpeed };
}

/** Of two wishes for one colour, the earlier wins. There are always two teams, if need be with a bot. */
export function seatAll(level: Level, wishes: readonly Wish[], bots: BotWish): Seat[] {
  const free = new Set(allowedColors(level));
  const most = Math.min(free.size, level.rules["max-nb-teams"]);
  const take = (...wanted: Color[]): Color =>
    [...wanted, ...free].find((color) => free.delete(color)) as Color;
  const people = wishes
    .flatMap(({ node, colors }) => colors.map((wish, player) => ({ node, wish, player })))
    .slice(0, most);
  const granted = people.map(({ wish }) => free.delete(wish));
  const seats: Seat[] = people.map(({ node, wish, player }, index) => {
    const color = granted[index] ? wish : take();
    return { node, color, cursor: PERSON_PREFIXES[player] + COLORS.indexOf(color) };
  });
  const teams = Math.min(most, Math.max(2, seats.length + bots.count));
  const { players = [], bots: named = [] } = bots.lineup ?? {};
  while (seats.length < teams) {
    const color = take(...players.slice(0, 1), ...named.map((bot) => bot.color));
    seats.push({
      node: bots.node,
      color,
      cursor: BOT_PREFIX + COLORS.indexOf(color),
      bot: botOf(color, bots),
    });
  }
  return seats;
}
