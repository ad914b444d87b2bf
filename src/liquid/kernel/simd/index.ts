// The hot loops in AssemblyScript. They must leave the same bytes as their definition in ../plain.
//
// Each part of a sweep visits only the strips of sixteen cells where something can happen. SIMD works out there
// which fighters have something to do and in which ways, and queues them. Then they act one by one, by tables and
// almost without branches. Each loop is a function of its own, because V8 spills registers in anything larger.

import { findActors, findTerrain } from "./actors";
import { readBoard } from "./board";
import { takeEdgeActors } from "./edges";
import { healWounds } from "./heal";
import { exchangeBlows } from "./hit";
import { tabulateOrders } from "./queue";
import { tabulateDice } from "./steering";
import { tabulateClaims, takeSteps } from "./step";
import { tabulateBearings } from "./straight";
import { settleSteps } from "./survey";
import { OFFSETS_AT, tabulateConstants } from "./tables";
import { tabulateChoices, tabulateOffsets } from "./ways";

export { age, relax } from "./gradient";
export { survey } from "./survey";
export { prepare } from "./teams";

let hasTables = false;

export function setUp(): void {
  readBoard();
  tabulateOffsets(OFFSETS_AT, 1, 1);
  findTerrain();
  if (hasTables) return;
  hasTables = true;
  tabulateConstants();
  tabulateOrders();
  tabulateChoices();
  tabulateClaims();
  tabulateBearings();
}

export function sweep(): void {
  tabulateDice();
  findActors();
  takeEdgeActors();
  takeSteps();
  settleSteps();
  exchangeBlows();
  healWounds();
}
