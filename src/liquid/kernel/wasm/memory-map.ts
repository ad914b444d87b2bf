// Where things lie in a WebAssembly instance's memory, in bytes. This file is also compiled as AssemblyScript.
// What the hot loops read most has a fixed address, which saves them a register each.

/** The first kilobyte stays unused, which lets the optimiser fold small offsets into loads. */
export const PLAN_AT = 0x400;

/** Words that describe the board and say where its planes are. */
export const SETUP_AT = 0x1b00;
export const SETUP_WIDTH = 0;
export const SETUP_HEIGHT = 1;
export const SETUP_DEPTH = 2;
export const SETUP_X_POLARITY = 3;
export const SETUP_Y_POLARITY = 4;
export const SETUP_Z_POLARITY = 5;
export const SETUP_ORIGIN = 6;
export const SETUP_ROW_STRIDE = 7;
export const SETUP_LAYER_STRIDE = 8;
export const SETUP_SIZE = 9;
export const SETUP_ZONE_COUNT = 10;
export const SETUP_WOUNDS = 11;
export const SETUP_GRADIENTS = 12;
/** The zone of each cell; see zone-strips.ts. */
export const SETUP_ZONES = 13;
export const SETUP_MARKS = 14;
/** 0 without glue and boost. */
export const SETUP_SPEEDS = 15;
/** 0 without danger and medicine. */
export const SETUP_HARM = 16;
/** The schedules of the forward and the backward pass; see schedule.ts. */
export const SETUP_FORWARDS = 17;
export const SETUP_BACKWARDS = 18;
// Planes of one bit a cell.
/** Cells on an edge that wraps. */
export const SETUP_EDGE_BITS = 19;
/** Fighters that have yet to act in this sweep. */
export const SETUP_PENDING_BITS = 20;
/** Free cells, and later wounded fighters. */
export const SETUP_FOUND_BITS = 21;
/** Cells from which a step may be possible. */
export const SETUP_NEAR_BITS = 22;
// Lists.
/** The first cell of each run of 64 that has fighters of an acting team. */
export const SETUP_BUSY_RUNS = 23;
/** Runs in which some fighters are chosen, with a bit for each. */
export const SETUP_CHOSEN_RUNS = 24;
/** The chosen fighters' cells. */
export const SETUP_QUEUE = 25;
export const SETUP_BLOWS = 26;
export const SETUP_WORDS = 27;
export const CHOSEN_RUN_BYTES = 16;
export const BLOW_BYTES = 8;
/** A zone's gradient words for one group of teams. */
export const ZONE_BYTES = 16;
/** Rows are padded to whole strips. */
export const STRIP_CELLS = 16;
export const LINKS_PER_RECORD = 4;
export const RECORD_WORDS = 1 + 2 * LINKS_PER_RECORD;

/** `COURSES` and `CANDIDATES` of heading.ts, then `STEP_X` and `STEP_Y` of the level's coordinates. */
export const COURSES_AT = 0x1c00;
export const CANDIDATES_AT = 0x1c80;
export const STEP_X_AT = 0x1d00;
export const STEP_Y_AT = 0x1d08;

/** `tagOf` each of the sixteen headings. */
export const TAGS_AT = 0x1d10;
/** Four vectors of scratch. */
export const CONSTANTS_AT = 0x1d40;

/**
 * For each number of tries from 0 to 7, and in it for each `tag × 2 + coin`: eight 16-bit offsets to the
 * fighter's candidates. Those past the last try are 0, and so are all if the course is not a flat one.
 */
export const OFFSETS_AT = 0x2000;
export const OFFSET_ENTRY_BYTES = 16;
export const OFFSET_TABLE_BYTES = 128 * OFFSET_ENTRY_BYTES;
export const OFFSET_TABLES = 8;

/** What the fast paths need of each team, by cell byte. It is rebuilt for every sweep. */
export const TEAMS_AT = 0x6000;

/** The state's cells. Its header and teams come just before. */
export const CELLS_AT = 0x8800;

/** Scans take many cells at a time and may go past the ends of a plane, so each has this room on both sides. */
export const PLANE_MARGIN = 256;
