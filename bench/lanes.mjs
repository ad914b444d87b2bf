// A lane of datagrams beside WebSocket under packet loss, in a network namespace that has only loopback.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const ISOLATE = ["-rn", "sh", "-c", 'ip link set lo up && nft list tables && exec "$@"', "sh"];

export default async function (report) {
  const trial = spawnSync("unshare", [...ISOLATE, "true"], { encoding: "utf8" });
  if (trial.status !== 0) {
    const reason = trial.error?.message ?? trial.stderr.trim();
    return console.error(
      `  skipped: it needs Linux with unshare, ip and nft, and leave to use them (${reason})`,
    );
  }
  const script = fileURLToPath(new URL("lanes-run.mjs", import.meta.url));
  const child = spawn("unshare", [...ISOLATE, process.execPath, script], { stdio: ["ignore", "pipe", 2] });
  createInterface(child.stdout).on("line", (line) => report(JSON.parse(line)));
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error("the run in the namespace failed");
}
