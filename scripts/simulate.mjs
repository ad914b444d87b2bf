#!/usr/bin/env node
// Runs many seeds of the network simulation, by turns with a user's game and with Liquid War, and lists the failures.
// Usage, after a build: scripts/simulate.mjs [FIRST_SEED] [RUNS]
import { simulateNetwork } from "../dist/liquid/testing/index.js";
import { SUBJECTS } from "../test/engine/testing/subjects.js";

const [first = 1, runs = 1000] = process.argv.slice(2).map(Number);
const subjects = Object.entries(SUBJECTS);
let [failures, rounds] = [0, 0];
for (let seed = first; seed < first + runs; seed++) {
  const [name, subject] = subjects[seed % subjects.length];
  try {
    rounds += (await simulateNetwork({ ...subject, seed, runs: 1 })).rounds;
  } catch (error) {
    failures++;
    console.log(
      `${name}: ${error.code === "simulation-failed" ? error.message : `seed ${seed}: ${error.stack}`}`,
    );
  }
}
console.log(`${runs} runs from seed ${first}, ${rounds} rounds, ${failures} failures`);
process.exitCode = failures > 0 ? 1 : 0;
