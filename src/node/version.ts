// The package's own version.
import { readFileSync } from "node:fs";

/** It is `"unknown"` in a bundle, which has left the manifest behind. */
export function packageVersion(): string {
  try {
    const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
    const { name, version } = JSON.parse(manifest) as { name: string; version: string };
    return name === "liquid-lockstep" ? version : "unknown";
  } catch {
    return "unknown";
  }
}
