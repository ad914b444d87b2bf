// Runs the command, or a script, in a process that ends with the test.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const MAIN = "../../../dist/cli/main.js";
export const eventually = (check) => vi.waitUntil(check, { timeout: 40_000, interval: 20 });

export function launch(script, args, env = {}) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const child = spawn(process.execPath, [path, ...args], { env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const running = { child, lines: [], stderr: "", exit: once(child, "close").then(([code]) => code) };
  createInterface({ input: child.stdout }).on("line", (line) => running.lines.push(line));
  child.stderr.on("data", (text) => (running.stderr += text));
  return running;
}

export const serve = (...args) => launch(MAIN, ["serve", ...args]);
export const urlOf = async (relay, index = 0) =>
  (await eventually(() => relay.lines[index])).replace("listening on ", "");
