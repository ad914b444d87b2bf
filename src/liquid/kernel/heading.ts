import {
  COURSE_DOWN,
  COURSE_STRAIGHT,
  COURSE_UP,
  TAG_MASK,
  TAG_REVERSED,
  TAG_SECOND_CHOICE,
  VERTICAL_INDEX,
  ZONE_SCRAMBLE,
} from "./gradient-word.js";

// A heading from 0 to 15 counts clockwise from north: the even ones are the eight directions, and the odd
// ones lie between two of them.
export const HEADING_UP = 16;
export const HEADING_DOWN = 17;

/** A fighter's candidate directions, in eighths of a turn from ahead. */
const TURNS = [0, 1, -1, 2, -2, 3, -3];

/** The heading nearest to a vector. The ratios are the tangents of 11.25° and 33.75°. */
export function headingOf(dx: number, dy: number): number {
  const across = Math.abs(dx);
  const along = Math.abs(dy);
  let offAxis = 2;
  if (across * 3 <= along * 2) offAxis = across * 5 <= along ? 0 : 1;
  else if (along * 3 <= across * 2) offAxis = along * 5 <= across ? 4 : 3;
  const clockwise = dy < 0 ? offAxis : 8 - offAxis;
  return dx < 0 ? (16 - clockwise) & 15 : clockwise;
}

/**
 * The tag for a heading. Among equally short ways the lowest tag wins, so the eight directions come before
 * the others, which keeps marches straight. Half the zones rank the rest `reversed`, so no side is favoured.
 */
export function tagOf(heading: number, reversed: boolean): number {
  const vertical = heading >= HEADING_UP;
  const index = vertical ? VERTICAL_INDEX + heading - HEADING_UP : heading >> 1;
  const rank = reversed ? TAG_REVERSED | (VERTICAL_INDEX + 1 - index) : index;
  return vertical || heading & 1 ? TAG_SECOND_CHOICE | rank : rank;
}

/** Whether a zone is of the half that ranks its tags the other way round. */
export function isReversed(zone: number): boolean {
  return Math.imul(zone, ZONE_SCRAMBLE) < 0;
}

/** The course for a flat heading and a coin. Between two directions, the coin picks one and the other is next. */
export function courseOf(heading: number, coin: number): number {
  return ((heading + coin) & 14) | coin;
}

function tabulateCourses(): Uint8Array {
  const courses = new Uint8Array((TAG_MASK + 1) * 2).fill(COURSE_STRAIGHT);
  for (let heading = 0; heading <= HEADING_DOWN; heading++) {
    const vertical = heading === HEADING_UP ? COURSE_UP : COURSE_DOWN;
    for (const tag of [tagOf(heading, false), tagOf(heading, true)]) {
      for (const coin of [0, 1])
        courses[tag * 2 + coin] = heading < HEADING_UP ? courseOf(heading, coin) : vertical;
    }
  }
  return courses;
}

/** The course at `tag × 2 + coin`. */
export const COURSES: Uint8Array = tabulateCourses();

/** The direction that a fighter tries at `course × 8 + attempt`. */
export const CANDIDATES: Uint8Array = Uint8Array.from({ length: 16 * 8 }, (_, index) => {
  const course = index >> 3;
  const turn = TURNS[index & 7] ?? 4;
  return ((course >> 1) + (course & 1 ? -turn : turn)) & 7;
});
