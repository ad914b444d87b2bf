import { LockstepError } from "../../../base/errors.js";
import { checkOptionNames } from "../../../base/options.js";
import { quote } from "../../../base/text.js";
import type { Game } from "../../../liquid/kernel/types.js";
import type { Level } from "../../../liquid/level/level.js";
import { systemClock } from "../../../base/clock.js";
import { createPilot } from "../../pilot/pilot.js";
import { badMessage } from "../protocol/bytes.js";
import { held, receiveLevel, receiveState } from "./intake.js";
import { Link } from "./link.js";
import { randomToken } from "../protocol/secrets.js";
import { RoomSession } from "./session.js";
import { planRoom, resolveSettings, ROOM_SETTINGS, SESSION_OPTIONS, type Settings } from "./settings.js";
import type { CreateRoomOptions, Endpoint, JoinRoomOptions, RoomInfo, Session } from "../types.js";

/** The length of a room's name when none is given, in hex digits. */
const RANDOM_NAME_LENGTH = 10;
/** The least default prediction window. A second's rounds cover any round trip worth playing on. */
const LEAST_WINDOW = 32;

/** A level of the room's checksum that this peer has already. */
async function findLevel(
  room: RoomInfo,
  given: JoinRoomOptions["level"],
  planned?: Level,
): Promise<Level | undefined> {
  if (planned?.checksum === room.levelChecksum) return planned;
  try {
    const level = typeof given === "function" ? await given(room) : given;
    return level?.checksum === room.levelChecksum ? level : undefined;
  } catch {
    return undefined;
  }
}

async function enter(
  link: Link,
  settings: Settings,
  options: JoinRoomOptions,
  planned?: Game,
): Promise<RoomSession> {
  const { clock, backend } = settings;
  const welcome = await link.welcome();
  const { room, seed } = welcome;
  const own = welcome.created ? planned : undefined;
  const known = await held(clock, findLevel(room, options.level, options.create?.level ?? planned?.level));
  link.tell({ type: "want", level: !known, round: own?.round ?? (seed === undefined ? undefined : 0) });
  const level = known ?? (await receiveLevel(link, room.levelChecksum, settings.maxLevelCells));
  const { roundsPerSecond } = room;
  const { threads, predictionWindow = Math.max(LEAST_WINDOW, roundsPerSecond) } = options;
  // The workers start while the state is on its way, which also leaves fewer rounds to catch up on.
  const starting = createPilot(level, { seed, clock, backend, threads, predictionWindow, roundsPerSecond });
  try {
    const [pilot, sent] = await Promise.all([starting, receiveState(link, level, settings)]);
    const game = sent ?? own;
    if (game) pilot.restore(game);
    else if (seed === undefined) throw badMessage("the room has no seed to start from");
    const session = new RoomSession(pilot, level, settings, link, welcome);
    await session.enter();
    return session;
  } catch (error) {
    await starting.then((pilot) => pilot.close());
    throw error;
  }
}

async function open(endpoint: Endpoint, options: JoinRoomOptions, exclusive: boolean): Promise<Session> {
  const { room, create, signal, clock = systemClock } = options;
  const planned = create && (await held(clock, planRoom(room, create, options, exclusive)));
  const settings = resolveSettings(endpoint, room, options, planned?.plan);
  const aborted = (): LockstepError =>
    new LockstepError("aborted", "joining was aborted", { cause: signal?.reason });
  if (signal?.aborted) throw aborted();

  const link = new Link(settings, settings.hello);
  const abort = (): void => link.end(aborted());
  signal?.addEventListener("abort", abort);
  try {
    return await enter(link, settings, options, planned?.start);
  } catch (error) {
    link.end(error as LockstepError);
    throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

/**
 * Joins a room, fetching its level and state as needed, and resolves once this peer is in it. Listeners
 * added straight away miss nothing. Close the session when done.
 *
 * Rejects with a LockstepError: `bad-argument`; `unreachable`; `not-found`; `needs-password` or
 * `wrong-password`; `room-full`, `too-many-rooms` or `too-many-connections`; `wrong-version`; `no-state` if
 * no peer can give a state; `too-large`, or what `loadLevel` gives, for the room's level; `aborted`;
 * `bad-message` or `sequencer-lost` if the sequencer fails.
 */
export async function joinRoom(endpoint: Endpoint, options: JoinRoomOptions): Promise<Session> {
  checkOptionNames(options, [...SESSION_OPTIONS, "level", "create"]);
  const { level } = options;
  if (level !== undefined && typeof level !== "function" && typeof level?.checksum !== "string") {
    throw new LockstepError(
      "bad-argument",
      `level must be a level from loadMap or createLevel, or a function, not ${quote(level)}`,
    );
  }
  if (options.create !== undefined) checkOptionNames(options.create, ROOM_SETTINGS);
  return open(endpoint, options, false);
}

/**
 * Creates a room and joins it. Its name, for others to join by, is `session.room.name`.
 *
 * Rejects as {@link joinRoom} does, with `room-exists`, and with what `loadSnapshot` gives for `snapshot`.
 */
export async function createRoom(endpoint: Endpoint, options: CreateRoomOptions): Promise<Session> {
  checkOptionNames(options, [...SESSION_OPTIONS, ...ROOM_SETTINGS]);
  const room = options.room ?? randomToken().slice(0, RANDOM_NAME_LENGTH);
  return open(endpoint, { ...options, room, create: options }, true);
}
