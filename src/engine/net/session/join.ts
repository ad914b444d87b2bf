// Opens a session of any game.
import { LockstepError } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import type { Kinds, Machine } from "../../game/contract.js";
import { randomToken } from "../protocol/secrets.js";
import type { Endpoints } from "../types.js";
import type { Dialect } from "./dialect.js";
import { held } from "./intake.js";
import { Journey } from "./journey.js";
import { planRoom, type RoomBasics } from "./plan.js";
import { Play } from "./play.js";
import { checkPassword, resolveSettings, type ConnectOptions } from "./settings.js";

/** The length of a room's name when none is given, in hex digits. */
const RANDOM_NAME_LENGTH = 10;

/** What a game's own `joinRoom` asks for. */
export interface Wish<K extends Kinds, Session> {
  readonly dialect: Dialect<K>;
  readonly options: ConnectOptions & { readonly room?: string; readonly predictionWindow?: number };
  /** `create` insists on a new room, and `quick` takes any that is open. */
  readonly how: "join" | "create" | "quick";
  /** The room to make if there is none, and its first state. `seed` is undefined with a snapshot. */
  readonly create?: {
    readonly settings: RoomBasics;
    start(seed: string | number | undefined): Promise<Machine<K>>;
  };
  makeSession(play: Play, journey: Journey): Session;
}

/** Resolves once the peer is in the room. Aborting rejects at once, whatever is under way. */
export async function openSession<K extends Kinds, Session>(
  endpoint: Endpoints,
  wish: Wish<K, Session>,
): Promise<Session> {
  const { dialect, options, how, create } = wish;
  const { signal } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw new LockstepError("bad-argument", `signal must be an AbortSignal, not ${quote(signal)}`);
  }
  const room = (
    how === "join" ? options.room : (options.room ?? randomToken().slice(0, RANDOM_NAME_LENGTH))
  ) as string;
  const aborted = (): LockstepError =>
    new LockstepError("aborted", "joining was aborted", { cause: signal?.reason });
  let journey: Journey | undefined;

  async function enter(): Promise<Session> {
    const { seed: given, snapshot } = create?.settings ?? {};
    if (snapshot !== undefined && given !== undefined)
      throw new LockstepError("bad-argument", "a snapshot takes no seed");
    const seed = snapshot === undefined ? (given ?? randomToken()) : undefined;
    const start = create && (await held(dialect.pilot.clock, create.start(seed)));
    let play: Play | undefined;
    try {
      const details = { room, seed, password: checkPassword(options), exclusive: how === "create" };
      const plan = create && planRoom(dialect, start as Machine, create.settings, details);
      const settings = resolveSettings(endpoint, options, dialect, {
        room,
        plan,
        quick: how === "quick" || undefined,
      });
      if (signal?.aborted) throw aborted();
      play = new Play(dialect, settings, options.predictionWindow);
      play.planned = start;
      journey = new Journey(play);
      const session = wish.makeSession(play, journey);
      await journey.enter();
      return session;
    } finally {
      if (!play || play.planned) start?.dispose();
      if (play) play.planned = undefined;
    }
  }

  let abort!: () => void;
  const abortion = new Promise<never>((_, reject) => (abort = () => reject(aborted())));
  signal?.addEventListener("abort", abort);
  try {
    return await Promise.race([abortion, enter()]);
  } catch (error) {
    journey?.end(error as LockstepError);
    await dialect.pilot.close();
    throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}
