import { fileURLToPath } from "node:url";
import base from "../../vitest.config.js";

// These tests need Chromium, so `npm test` leaves them out. scripts/ci/browser.sh runs them.
export default {
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    ...base.test,
    projects: undefined,
    include: ["test/web/*.browser.js"],
    fileParallelism: false,
    expect: { poll: { timeout: 60_000, interval: 100 } },
  },
};
