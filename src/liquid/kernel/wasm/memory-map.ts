// Where things lie in a WebAssembly instance's memory, in bytes. This file is also compiled as AssemblyScript.
// What the hot loops read most has a fixed address, which saves them a register each.

/** The first kilobyte stays unused, which lets the optimiser fold small offsets into loads. */
export const PLAN_AT = 0x400;

/** Words that describe the board and say where its planes are. */
export const SETUP_AT = 0x1b00;
export const SETUP_WIDTH = 0;
export const SETUP_HEIGHT = 1;
export const SETUP_DEPTH = 2;
export const SETUP_Z_POLARITY = 3;
export const SETUP_ORIGIN = 4;
export const SETUP_ROW_STRIDE = 5;
export const SETUP_LAYER_STRIDE = 6;
export const SETUP_SIZE = 7;
export const SETUP_ZONE_COUNT = 8;
export const SETUP_WOUNDS = 9;
export const SETUP_GRADIENTS = 10;
/** The zones of each strip; see zone-strips.ts. */
export const SETUP_ZONES = 11;
export const SETUP_MARKS = 12;
/** 0 without glue and boost. */
export const SETUP_SPEEDS = 13;
/** 0 without danger and medicine. */
export const SETUP_HARM = 14;
/** The schedules of the forward and the backward pass; see schedule.ts. */
export const SETUP_FORWARDS = 15;
export const SETUP_BACKWARDS = 16;
/** The records of the floor cells on edges that wrap; see edges.ts. */
export const SETUP_EDGES = 17;
export const SETUP_EDGE_COUNT = 18;
/** The tags of several groups of gradients, gathered into one. */
export const SETUP_TAGS = 19;
// Planes of one bit a cell.
/** Free cells and, during the steps, those that may have been left. */
export const SETUP_OPEN_BITS = 20;
export const SETUP_FIGHTER_BITS = 21;
/** Fighters that have yet to act in this sweep. */
export const SETUP_PENDING_BITS = 22;
/** Cells with glue, boost, danger or medicine. */
export const SETUP_TERRAIN_BITS = 23;
// Planes of one flag a strip.
/** Strips where a fighter may touch an enemy. */
export const SETUP_FRONT_FLAGS = 24;
/** Strips where a fighter may be wounded. */
export const SETUP_WOUND_FLAGS = 25;
/** Strips that the next part of a sweep is to visit. Between sweeps there are none. */
export const SETUP_VISIT_FLAGS = 26;
// Lists.
/** Strips, each by its first cell: those being visited, and those with wounds. */
export const SETUP_STRIPS = 27;
export const SETUP_WOUNDED_STRIPS = 28;
/** The records of the pending fighters on edges that wrap. */
export const SETUP_EDGE_ACTORS = 29;
/** The cells of the beaten. */
export const SETUP_BEATEN = 30;
/** The trails of the wounded that have stepped, and later the blows. */
export const SETUP_BLOWS = 31;
export const SETUP_WORDS = 32;

/** Rows are padded to whole strips, each of which fills a vector. */
export const STRIP_CELLS = 16;
export const BLOW_BYTES = 8;
/** A zone's gradient words for one group of teams. */
export const ZONE_BYTES = 16;

// The head of a stage of a pass, in words; see schedule.ts. Zones go by their address in the first group.
export const STAGE_RECORDS = 0;
export const RUN_LENGTH = 1;
/** The run's first zone, and the zones one and two rows back from it. */
export const RUN_ZONE = 2;
export const RUN_NEAR = 3;
export const RUN_FAR = 4;
export const STAGE_WORDS = 5;
/** The links that a zone on open floor has in each pass. */
export const OPEN_LINKS = 8;

// A record of a pass, in words: a zone, the zones that it links to, and those links' words.
export const LINKS_PER_RECORD = 4;
export const RECORD_ZONE = 0;
export const RECORD_ENDS = 1;
export const RECORD_LINKS = RECORD_ENDS + LINKS_PER_RECORD;
export const RECORD_WORDS = RECORD_LINKS + LINKS_PER_RECORD;

// The zones of a strip, in words.
/** A byte for each cell: 16 times the position of its zone in the list. */
export const STRIP_SLOTS = 0;
/** The length of the list. */
export const STRIP_COUNT = 4;
/** The offset of each zone in a group of gradients. */
export const STRIP_LIST = 5;
/** The loops read this many zones in any case, so a shorter list is filled up. */
export const LEAST_ZONES = 2;

// The record of a cell on an edge, in words.
export const EDGE_CELL = 0;
/** The offset of its zone in a group of gradients. */
export const EDGE_ZONE = 1;
/** The cell that it reaches in each of the eight directions. */
export const EDGE_NEIGHBOURS = 2;
export const EDGE_WORDS = 10;

/** `COURSES` and `CANDIDATES` of heading.ts, then `STEP_X` and `STEP_Y` of the level's coordinates. */
export const COURSES_AT = 0x1c00;
export const CANDIDATES_AT = 0x1c80;
export const STEP_X_AT = 0x1d00;
export const STEP_Y_AT = 0x1d08;

/** The words of the links on open floor; see schedule.ts. */
export const OPEN_LINKS_AT = 0x1d40;

/** The SIMD code's own tables; see ../simd/tables.ts. */
export const TABLES_AT = 0x1e00;

/** The state's cells. Its header and teams come just before. */
export const CELLS_AT = 0xf000;

/** Scans take many cells at a time and may go past the ends of a plane, so each has this room on both sides. */
export const PLANE_MARGIN = 256;
