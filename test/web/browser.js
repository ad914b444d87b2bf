import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The first program on the PATH that has one of these names, if there is one. */
export function findOnPath(names) {
  const paths = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  return paths.find((path) => existsSync(path));
}

/** The Chromium of CHROMIUM_PATH, or the first on the PATH, if there is one. */
export const findChromium = () => process.env.CHROMIUM_PATH ?? findOnPath(NAMES);

/** Starts that Chromium. */
export function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("found no Chromium: install it, or set CHROMIUM_PATH");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
