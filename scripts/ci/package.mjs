#!/usr/bin/env node
// Installs the package as users do, from a tarball of the working tree and from a git URL of the last commit,
// each in an empty folder, and runs the programs of test/package against it in Node and in Chromium.
// From the tarball, Chromium and Firefox also play examples/page together, shipped in each of several ways.
// Usage: scripts/ci/package.mjs [tarball] [git]; by default both.
// The browsers are on the PATH, or at CHROMIUM_PATH and FIREFOX_PATH.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkInBrowser } from "./package/browser.mjs";
import { install, pack } from "./package/install.mjs";
import { checkKernelBundle } from "./package/kernel-bundle.mjs";
import { checkCommand, checkInNode } from "./package/node.mjs";
import { checkRooms } from "./package/rooms.mjs";
import { PROJECT, runTool, step } from "./package/steps.mjs";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "lockstep-package-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Each gives what to ask npm for. */
const SOURCES = {
  async tarball() {
    const file = await step("npm pack", () => pack(scratch));
    await step("publint", () => runTool(PROJECT, "publint", "run", file, "--strict"));
    await step("attw", () => runTool(PROJECT, "attw", file, "--profile", "esm-only"));
    return file;
  },
  git: () => `git+${pathToFileURL(PROJECT)}`,
};

/** Returns the folder in which the package is installed. */
async function prepare(name) {
  if (!Object.hasOwn(SOURCES, name)) throw new Error(`${name}: use ${Object.keys(SOURCES).join(" or ")}`);
  const folder = join(scratch, name);
  const source = await SOURCES[name]();
  await step(`${name}: install`, () => install(source, folder));
  return folder;
}

async function check(name, folder) {
  await step(`${name}: npx liquid-lockstep`, () => checkCommand(folder));
  const size = await step(`${name}: kernel-only bundle`, () => checkKernelBundle(folder));
  console.log(`${name}: a kernel-only import is ${size} bytes, minified and gzipped`);
  const expected = await step(`${name}: strict TypeScript in Node`, () => checkInNode(folder));
  await checkInBrowser(name, folder, expected);
  if (name === "tarball") await checkRooms(name, folder);
}

function fail(error) {
  console.error(`FAILED ${error.message}`);
  process.exitCode = 1;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES);
// An install from git fetches the build tools and builds, so it goes on while the tarball is checked.
const folders = names.map((name) => prepare(name).catch(fail));
for (const [index, name] of names.entries()) {
  const folder = await folders[index];
  if (folder) await check(name, folder).catch(fail);
}
