/** The text of the worker's script. scripts/bundle-browser.mjs writes this module. */
export const source: string;
