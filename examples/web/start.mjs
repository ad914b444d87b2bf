// npm run web [-- --port 5173] [-- --host 0.0.0.0]
import { parseArgs } from "node:util";
import { startGameServer } from "./server.mjs";

try {
  const { values } = parseArgs({
    options: { host: { type: "string" }, port: { type: "string", default: "5173" } },
  });
  const port = /^\d+$/.test(values.port) ? Number(values.port) : NaN;
  if (!(port <= 65535)) throw new Error("--port must be a whole number from 0 to 65535");
  const { urls, close } = await startGameServer({ host: values.host, port });
  console.log(`Play at ${urls.join(" or ")}\nPress Ctrl-C to stop.`);
  process.once("SIGINT", () => close().then(() => process.exit()));
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
