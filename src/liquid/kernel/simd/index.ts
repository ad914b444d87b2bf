// The hot loops in AssemblyScript. They must leave the same bytes as their definition in ../plain.
//
// SIMD only finds the fighters that may have something to do. Those go one by one through short loops with
// few branches, each in a function of its own, because V8 spills registers in anything larger.

import { healWounds } from "./heal";
import { exchangeBlows } from "./hit";
import { findActors } from "./scan";
import { takeSteps } from "./step";
import { tabulateTeams } from "./teams";

export { setUp } from "./board";
export { age, relax } from "./gradient";

export function sweep(): void {
  tabulateTeams();
  const busyEnd = findActors();
  takeSteps();
  exchangeBlows(busyEnd);
  healWounds(busyEnd);
}
