import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// Tests import the built package, as users and worker threads do. Node loads it untransformed,
// which also keeps the simulation at full speed.
export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}", "examples/*.test.{js,ts}"],
    server: { deps: { external: [/\/dist\//] } },
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: availableParallelism(),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
