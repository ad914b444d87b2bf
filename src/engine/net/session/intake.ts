// Takes in the level and the states that strangers send.
import type { Clock } from "../../../base/clock.js";
import type { Kinds, Saved } from "../../game/contract.js";
import type { States } from "../../pilot/states.js";
import { badMessage } from "../protocol/bytes.js";
import type { Parcel } from "../protocol/transfer.js";
import type { Dialect } from "./dialect.js";
import type { Visit } from "./visit.js";

/** Keeps a virtual clock still during work that is not waiting for the network. */
export function held<T>(clock: Clock, work: Promise<T>): Promise<T> {
  clock.hold?.(work);
  return work;
}

/** The room's level, if this peer has it or its user can find it. */
export async function findLevel(
  visit: Visit,
  dialect: Dialect,
  known: readonly (Kinds["level"] | undefined)[],
): Promise<Kinds["level"] | undefined> {
  const { room } = visit.welcome;
  const fits = (level: Kinds["level"] | undefined): boolean => level?.checksum === room.levelChecksum;
  const search = async (): Promise<Kinds["level"] | undefined> => dialect.findLevel(room);
  return (
    known.find(fits) ??
    [await held(dialect.pilot.clock, visit.during(search().catch(() => undefined)))].find(fits)
  );
}

/** Waits for the room's level. */
export async function receiveLevel(visit: Visit, dialect: Dialect): Promise<Kinds["level"]> {
  const parcel = await visit.delivery();
  if (parcel === "proceed" || parcel.cargo !== "level") throw badMessage("the level was to come first");
  return dialect.unpackLevel(parcel.data, visit.welcome.room.levelChecksum);
}

/** The state in a parcel, if it loads. */
export function openParcel(states: States, parcel: Parcel): Saved | undefined {
  try {
    const state = states.read(parcel.data);
    return state.round === parcel.round ? state : undefined;
  } catch {
    return undefined;
  }
}

/** Waits for a state that loads, turning down those that do not. Undefined if the peer's own will do. */
export async function receiveState(visit: Visit, states: States): Promise<Saved | undefined> {
  for (;;) {
    const parcel = await visit.delivery();
    if (parcel === "proceed") return undefined;
    const state = openParcel(states, parcel);
    if (state) return state;
    visit.tell({ type: "reject" });
  }
}
