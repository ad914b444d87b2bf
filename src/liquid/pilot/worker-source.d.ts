/** The text of worker.js. scripts/bundle-worker.mjs writes this module. */
export const source: string;
