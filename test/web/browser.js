import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The Chromium of CHROMIUM_PATH, or the first on the PATH, if there is one. */
export function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    NAMES.map((name) => join(folder, name)),
  );
  return process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path));
}

/** Starts that Chromium. */
export function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("found no Chromium: install it, or set CHROMIUM_PATH");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
