// The hot loops in AssemblyScript. They must leave the same bytes as their definition in ../plain.

import { mendWounds } from "./heal";
import { hitEnemies } from "./hit";
import { findActors, findWounds } from "./scan";
import { takeSteps } from "./step";

export { age, relax } from "./gradient";
export { setUp } from "./board";

export function sweep(): void {
  findActors();
  takeSteps();
  hitEnemies();
  findWounds();
  mendWounds();
}
