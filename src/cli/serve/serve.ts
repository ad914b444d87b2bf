import type { Command } from "commander";
import { quote } from "../../base/text.js";
import { DEFAULT_LIMITS, type SequencerLimits } from "../../engine/net/sequencer/limits.js";
import type { SequencerEvent } from "../../engine/net/types.js";
import { DEFAULT_CONNECTIONS_PER_ADDRESS, DEFAULT_PORT, startRelay } from "../../node/relay.js";
import { integer } from "../options.js";
import { note, print, warn } from "../progress.js";

interface Options {
  readonly host: string;
  readonly port: number;
  readonly tcpPort?: number;
  readonly maxConnectionsPerAddress: number;
  readonly quiet?: boolean;
  readonly [limit: string]: unknown;
}

/** The help for each limit. Its flag is `--max-` and its name. */
const LIMIT_HELP: Record<keyof SequencerLimits, string> = {
  rooms: "rooms open at once",
  connections: "connections at once",
  messagesPerSecond: "messages a second from one peer",
  bytesPerSecond: "bytes a second from one peer",
  backlogBytes: "bytes waiting for a peer that does not read",
  transferBytes: "size of one level or snapshot",
  storedBytes: "size of all levels and snapshots held",
  handshakeMs: "time from connecting to entering a room",
  silenceMs: "time that a peer may say nothing",
  seatMs: "time that a seat is kept for a lost player",
};
/** Strangers decide how much there is to log, so lines past this many a second are only counted. */
const LINES_PER_SECOND = 100;

const flagOf = (limit: string): string =>
  `--max-${limit.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
const optionOf = (limit: string): string => `max${limit[0].toUpperCase()}${limit.slice(1)}`;

function describe(event: SequencerEvent): string {
  if (event.type === "refused") return `refused a connection (${event.code}): ${event.message}`;
  const room = `room ${quote(event.room)}`;
  switch (event.type) {
    case "opened":
    case "closed":
      return `${room} ${event.type}`;
    case "joined":
      return `${room}: ${event.role} ${event.node} joined`;
    case "left":
      return `${room}: ${event.node} left`;
    case "dropped":
      return `${room}: ${event.node} dropped (${event.code}): ${event.message}`;
    case "desync":
      return `${room}: ${event.node} differs from round ${event.round} on, in ${event.sections.join(", ")}`;
  }
}

function createLog(): (event: SequencerEvent) => void {
  let [second, lines] = [0, 0];
  return (event) => {
    const now = new Date();
    if (Math.floor(now.getTime() / 1000) !== second) {
      if (lines > LINES_PER_SECOND)
        note(`${now.toISOString()} ${lines - LINES_PER_SECOND} lines were left out`);
      [second, lines] = [Math.floor(now.getTime() / 1000), 0];
    }
    if (++lines <= LINES_PER_SECOND) note(`${now.toISOString()} ${describe(event)}`);
  };
}

async function serve(options: Options): Promise<void> {
  const { host, port, tcpPort, maxConnectionsPerAddress: connectionsPerAddress } = options;
  const limits = Object.fromEntries(
    Object.keys(LIMIT_HELP).map((limit) => [limit, options[optionOf(limit)]]),
  );
  const onEvent = options.quiet ? undefined : createLog();
  const relay = await startRelay({ host, port, tcpPort, connectionsPerAddress, limits, onEvent });
  // Once a handler has run, the same signal again ends the process at once.
  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  print(`listening on ${relay.url}`);
  if (relay.tcpUrl) print(`listening on ${relay.tcpUrl}`);
  if (!/^ws:\/\/(127\.|\[::1\])/.test(relay.url)) {
    warn("other machines can reach this relay, and its traffic is not encrypted");
  }
  await stopped;
  await relay.close();
}

/** Adds `serve`. */
export function register(program: Command): void {
  const count = (least: number): ((text: string) => number) => integer(least, Number.MAX_SAFE_INTEGER);
  const command = program
    .command("serve")
    .description("run a relay for network games, until interrupted")
    .option("--host <address>", "where to listen; 0.0.0.0 lets other machines in", "127.0.0.1")
    .option(
      "--port <n>",
      "the port for WebSocket and HTTP; 0 takes a free one",
      integer(0, 65_535),
      DEFAULT_PORT,
    )
    .option("--tcp-port <n>", "listen for plain TCP on this port too", integer(0, 65_535))
    .option("--quiet", "log nothing to stderr")
    .option(
      "--max-connections-per-address <n>",
      "connections from one address",
      count(1),
      DEFAULT_CONNECTIONS_PER_ADDRESS,
    );
  for (const [limit, help] of Object.entries(LIMIT_HELP)) {
    command.option(
      `${flagOf(limit)} <n>`,
      help,
      count(limit === "seatMs" ? 0 : 1),
      DEFAULT_LIMITS[limit as keyof SequencerLimits],
    );
  }
  command.action(serve);
}
