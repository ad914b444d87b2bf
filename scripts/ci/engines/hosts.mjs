// How each engine runs a program. js102 is in Debian's libmozjs-102-dev and jsc in libjavascriptcoregtk-4.0-bin.
// Bun and Deno come from npm.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { launchChromium } from "../../../test/web/browser.js";

const WORK = "node_modules/.cache/engines";
/** A run takes seconds. One that takes this long has hung. */
const TIMEOUT_MS = 300_000;

function run(command, ...args) {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const result = spawnSync(command, args, { encoding: "utf8", timeout: TIMEOUT_MS, env });
  if (result.status === 0) return result.stdout;
  throw new Error(`${command} failed: ${result.error?.message ?? result.stderr + result.stdout}`);
}

function fromNpm(name, version) {
  const command = `${WORK}/${name}/node_modules/.bin/${name}`;
  if (!existsSync(command))
    run("npm", "install", "--no-audit", "--no-fund", "--prefix", `${WORK}/${name}`, `${name}@${version}`);
  return command;
}

async function inChromium(path) {
  const browser = await launchChromium();
  const timer = setTimeout(() => browser.close(), TIMEOUT_MS);
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(String(error)));
    await page.evaluate("globalThis.lines = []; globalThis.say = (line) => lines.push(line); 0");
    await page.addScriptTag({ path });
    const lines = await page.evaluate("Promise.resolve(globalThis.finished).then(() => lines)");
    return [...errors, ...lines].join("\n");
  } finally {
    clearTimeout(timer);
    await browser.close();
  }
}

/** Each gives what the program printed. Those that can load the package as it is take the entry, not the bundle. */
export const HOSTS = {
  node: ({ entry }) => run(process.execPath, entry),
  js102: ({ bundle }) => run("js102", bundle),
  jsc: ({ bundle }) => run("jsc", bundle),
  bun: ({ entry }) => run(fromNpm("bun", 1), "--no-install", entry),
  deno: ({ entry }) =>
    run(fromNpm("deno", 2), "run", "--allow-read", "--no-lock", "--node-modules-dir=manual", entry),
  chromium: ({ bundle }) => inChromium(bundle),
};
