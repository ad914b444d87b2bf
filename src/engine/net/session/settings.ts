// Checks the options of createRoom and joinRoom, before anything is connected.
import { LockstepError, messageOf } from "../../../base/errors.js";
import { checkInteger } from "../../../base/integers.js";
import { printable, quote } from "../../../base/text.js";
import { loadSnapshot } from "../../../liquid/formats/snapshot.js";
import { checkBackend, createGame } from "../../../liquid/kernel/game.js";
import { SIMULATION_VERSION, type Backend, type Game } from "../../../liquid/kernel/types.js";
import { LEVEL_LIMITS } from "../../../liquid/level/level.js";
import { resolveSettings as resolvePilotSettings } from "../../pilot/settings.js";
import { checkHello, MAX_SPECTATORS, TEXT_LIMITS, type Control, type RoomPlan } from "../protocol/control.js";
import type { LinkSettings } from "./link.js";
import { Meter } from "./meter.js";
import { makeLock, nodeOf, randomToken, wireKey } from "../protocol/secrets.js";
import { isTransport, WRAP_ADVICE, type Connector } from "../transport/transport.js";
import type { Endpoint, Role, RoomSettings, SessionOptions } from "../types.js";
import { urlConnector } from "../transport/websocket.js";
import { PROTOCOL_VERSION } from "../protocol/wire.js";

/** Two seconds at the usual pace. The sequencer takes commands a little further ahead than this. */
export const MAX_INPUT_DELAY = 100;
/** A shorter key could be found by trying keys until one gives the node id. */
const MIN_KEY_LENGTH = 16;
/** No packed level or state takes more bytes than this for a cell, plus the second figure. */
const PARCEL_BYTES_PER_CELL = 32;
const PARCEL_BYTES_BESIDES = 1 << 20;

/** The names of the options that createRoom and joinRoom share, and of those that describe a room. */
export const SESSION_OPTIONS = [
  "room",
  "role",
  "name",
  "password",
  "key",
  "inputDelay",
  "timeout",
  "reconnectTimeout",
  "maxLevelCells",
  "signal",
  "clock",
  "backend",
  "threads",
  "predictionWindow",
];
export const ROOM_SETTINGS = [
  "level",
  "seed",
  "snapshot",
  "title",
  "levelName",
  "minPlayers",
  "maxPlayers",
  "maxSpectators",
];

/** A session's options, checked and filled in. */
export interface Settings extends LinkSettings {
  readonly hello: Control<"hello">;
  readonly key: string;
  readonly node: string;
  readonly role: Role;
  readonly inputDelay: number;
  readonly reconnectTimeout: number;
  readonly maxLevelCells: number;
  readonly backend: Backend | undefined;
}

const badArgument = (message: string): LockstepError => new LockstepError("bad-argument", message);

function connectorOf(endpoint: Endpoint): Connector {
  if (typeof endpoint === "string" || endpoint instanceof URL) return urlConnector(endpoint);
  // Node's sockets have a `connect` too.
  if (typeof (endpoint as Connector | null)?.connect === "function" && !("pipe" in endpoint))
    return endpoint as Connector;
  if (isTransport(endpoint)) return { connect: () => endpoint };
  throw badArgument(`expected a URL, a connector or a transport, not ${quote(endpoint)}; ${WRAP_ADVICE}`);
}

/** These are first used once the peer is in the room, where it may have replaced a session with its key. */
function checkLateOptions({ backend, signal }: SessionOptions): void {
  checkBackend(backend);
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw badArgument(`signal must be an AbortSignal, not ${quote(signal)}`);
  }
}

/** An empty password, as from an empty form field, is none. No message shows the value. */
function checkPassword({ password }: SessionOptions): string | undefined {
  if (password !== undefined && typeof password !== "string") throw badArgument("password must be text");
  return password || undefined;
}

/** Checks a session's options. */
export function resolveSettings(
  endpoint: Endpoint,
  room: string,
  options: SessionOptions,
  plan?: RoomPlan,
): Settings {
  const { role = "player", name = "", key = randomToken(), threads, predictionWindow } = options;
  const { clock } = resolvePilotSettings({ clock: options.clock, threads, predictionWindow });
  checkLateOptions(options);
  if (typeof key !== "string" || key.length < MIN_KEY_LENGTH) {
    throw badArgument(`key must be text of at least ${MIN_KEY_LENGTH} characters`);
  }
  const versions = { protocol: PROTOCOL_VERSION, simulation: SIMULATION_VERSION };
  const hello = { type: "hello", ...versions, room, role, name, key: wireKey(key), create: plan } as const;
  try {
    checkHello(hello);
  } catch (error) {
    throw badArgument(messageOf(error));
  }
  const connector = connectorOf(endpoint);
  const reconnects = connector === endpoint || typeof endpoint === "string" || endpoint instanceof URL;
  const reconnectTimeout = checkInteger("reconnectTimeout", options.reconnectTimeout ?? 30_000, 0, 2 ** 31);
  const maxLevelCells = checkInteger(
    "maxLevelCells",
    options.maxLevelCells ?? 2 ** 22,
    1,
    LEVEL_LIMITS.cells,
  );
  return {
    connector,
    clock,
    hello,
    key,
    role,
    maxLevelCells,
    backend: options.backend,
    node: nodeOf(hello.key),
    password: checkPassword(options),
    inputDelay: checkInteger("inputDelay", options.inputDelay ?? 0, 0, MAX_INPUT_DELAY),
    timeout: checkInteger("timeout", options.timeout ?? 10_000, 1, 2 ** 31),
    reconnectTimeout: reconnects ? reconnectTimeout : 0,
    maxParcelBytes: maxLevelCells * PARCEL_BYTES_PER_CELL + PARCEL_BYTES_BESIDES,
    sent: new Meter(clock),
    received: new Meter(clock),
  };
}

/** Makes the first state of a new room, and what the sequencer needs to know of it. */
export async function planRoom(
  room: string,
  settings: RoomSettings,
  options: SessionOptions,
  exclusive: boolean,
): Promise<{ plan: RoomPlan; start: Game }> {
  const { level, snapshot } = settings;
  const { backend } = options;
  if (snapshot !== undefined && settings.seed !== undefined) throw badArgument("a snapshot takes no seed");
  const seed = snapshot === undefined ? (settings.seed ?? randomToken()) : undefined;
  let start: Game;
  if (snapshot !== undefined) start = await loadSnapshot(snapshot, { level, backend });
  else if (level) start = await createGame(level, { seed, backend });
  else throw badArgument("a new room needs a level or a snapshot");

  const { rules, checksum } = start.level;
  const nodes = start.nodes();
  const mostPlayers = rules["max-nb-nodes"];
  const maxPlayers = checkInteger(
    "maxPlayers",
    settings.maxPlayers ?? mostPlayers,
    Math.max(1, nodes.length),
    mostPlayers,
  );
  const mapName = level && "name" in level ? printable(String(level.name)).slice(0, TEXT_LIMITS.title) : "";
  const password = checkPassword(options);
  const plan: RoomPlan = {
    title: settings.title ?? room,
    levelName: settings.levelName ?? mapName,
    levelChecksum: checksum,
    roundsPerSecond: rules["rounds-per-sec"],
    round: start.round,
    seed: seed?.toString(),
    nodes,
    exclusive,
    maxPlayers,
    minPlayers: checkInteger("minPlayers", settings.minPlayers ?? 1, 1, maxPlayers),
    maxSpectators: checkInteger("maxSpectators", settings.maxSpectators ?? 16, 0, MAX_SPECTATORS),
    lock: password === undefined ? undefined : makeLock(password),
  };
  return { plan, start };
}
