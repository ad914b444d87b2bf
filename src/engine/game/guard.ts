// Makes the globals that differ between peers fail for as long as a game's own code runs.
import { LockstepError } from "../../base/errors.js";

type Holder = Record<string, unknown>;
type Callable = (...args: unknown[]) => unknown;

/** A global function that a game must not call. */
interface Ban {
  /** The global that has the function, or none where the function is the global. */
  readonly global?: string;
  readonly key: string;
  readonly advice: string;
  /** The last function found there and its stand-in, which is made again only if someone swaps the function. */
  real?: Callable;
  standIn?: Callable;
  /** Where the stand-in is now. */
  holder?: Holder | undefined;
}

const USE_RANDOM = "use the `random` that step is given";
const USE_ROUND = "count time by the `round` that step is given";
const SUPPLIED = "sin cos tan asin acos atan atan2 exp log log2 pow cbrt hypot";
const DERIVED = "sinh cosh tanh asinh acosh atanh expm1 log1p log10";

const BANS: readonly Ban[] = [
  { global: "Math", key: "random", advice: USE_RANDOM },
  { global: "crypto", key: "getRandomValues", advice: USE_RANDOM },
  { global: "crypto", key: "randomUUID", advice: USE_RANDOM },
  { global: "performance", key: "now", advice: USE_ROUND },
  { key: "Date", advice: USE_ROUND },
  ...SUPPLIED.split(" ").map((key) => ({
    global: "Math",
    key,
    advice: `use ${key} from liquid-lockstep/math`,
  })),
  ...DERIVED.split(" ").map((key) => ({
    global: "Math",
    key,
    advice: "build it from exp and log in liquid-lockstep/math",
  })),
];

/** What the innermost guard runs. Undefined outside all guards. */
let place: string | undefined;
/** The first banned call since the outermost guard began. */
let fault: LockstepError | undefined;

/** Throws inside a guard. Outside one it returns, so a stand-in that someone kept acts as the real function. */
function refuse(call: string, advice: string): void {
  if (place === undefined) return;
  const message = `${call} was called in ${place}, and differs from peer to peer; ${advice}`;
  const error = new LockstepError("nondeterministic", message);
  fault ??= error;
  throw error;
}

function refusing(real: Callable, call: string, advice: string): Callable {
  return function (this: unknown, ...args) {
    refuse(call, advice);
    return real.apply(this, args);
  };
}

/**
 * A Date that makes given dates but does not tell the time. The real one is left as it is, because test runners
 * keep it to stamp a game's `console.log`.
 */
function timeless(real: Callable): Callable {
  function standIn(...args: unknown[]): unknown {
    const target = new.target as Callable | undefined;
    if (!target || args.length === 0) refuse(target ? "new Date()" : "Date()", USE_ROUND);
    return target ? Reflect.construct(real, args, target === standIn ? real : target) : real();
  }
  standIn.prototype = real.prototype;
  standIn.now = refusing(() => (real as unknown as DateConstructor).now(), "Date.now", USE_ROUND);
  return Object.setPrototypeOf(standIn, real);
}

function patch(ban: Ban): void {
  const { global, key, advice } = ban;
  let holder = (global ? (globalThis as Holder)[global] : globalThis) as Holder | undefined;
  const real = holder?.[key] as Callable | undefined;
  if (typeof real !== "function") return;
  // A method is replaced on the prototype that has it, so that no object gains a property.
  while (holder && !Object.hasOwn(holder, key)) holder = Object.getPrototypeOf(holder);
  if (real !== ban.real) {
    ban.real = real;
    ban.standIn = global ? refusing(real, `${global}.${key}`, advice) : timeless(real);
  }
  if (holder && write(holder, key, ban.standIn)) ban.holder = holder;
}

function restore(ban: Ban): void {
  if (ban.holder) write(ban.holder, ban.key, ban.real);
  ban.holder = undefined;
}

/** False where the holder is frozen. */
function write(holder: Holder, key: string, value: unknown): boolean {
  try {
    holder[key] = value;
    return true;
  } catch {
    return false;
  }
}

/**
 * Calls `run` while the clock, the host's random numbers and the engine-dependent `Math` functions throw.
 * A global that is missing or frozen goes unwatched. All are restored before this returns.
 *
 * @param where What runs, for the message: "setup", or "step, in round 12".
 * @throws LockstepError `nondeterministic` for the first such call, even if `run` caught it.
 */
export function guarded<T>(where: string, run: () => T): T {
  const outer = place;
  try {
    if (outer === undefined) BANS.forEach(patch);
    place = where;
    const result = run();
    if (fault) throw fault;
    return result;
  } catch (error) {
    throw fault ?? error;
  } finally {
    place = outer;
    if (outer === undefined) {
      fault = undefined;
      BANS.forEach(restore);
    }
  }
}
