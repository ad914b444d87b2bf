// Takes in the level and the states that strangers send.
import { LockstepError } from "../../../base/errors.js";
import { openFile, readWholeFile } from "../../replay/container.js";
import { decodeLevel, LEVEL_TAG, popChecksum } from "../../../liquid/formats/level-file.js";
import { HexaSerializer } from "../../replay/serializer.js";
import { loadSnapshot, saveSnapshot } from "../../../liquid/formats/snapshot.js";
import type { Backend, Game } from "../../../liquid/kernel/types.js";
import type { Level } from "../../../liquid/level/level.js";
import type { Clock } from "../../../base/clock.js";
import type { Pilot } from "../../pilot/types.js";
import { badMessage } from "../protocol/bytes.js";
import type { Link } from "./link.js";
import type { Desync, DesyncReport } from "../types.js";

/** Keeps a virtual clock still during work that is not waiting for the network. */
export function held<T>(clock: Clock, work: Promise<T>): Promise<T> {
  clock.hold?.(work);
  return work;
}

/** Waits for the room's level. Its size is checked before anything is inflated. */
export async function receiveLevel(link: Link, checksum: string, maxCells: number): Promise<Level> {
  const parcel = await link.delivery();
  if (parcel === "proceed" || parcel.cargo !== "level") throw badMessage("the level was to come first");
  const payload = readWholeFile(openFile(parcel.data, "level"), LEVEL_TAG, LEVEL_TAG)[LEVEL_TAG];
  const head = new HexaSerializer(payload);
  if (popChecksum(head) !== checksum) {
    throw new LockstepError("wrong-level", "the level that was sent is not the one that the room plays");
  }
  const { width, height, depth } = head.popWhd();
  if (width * height * depth > maxCells) {
    const size = `${width}x${height}x${depth}`;
    throw new LockstepError(
      "too-large",
      `the room's level of ${size} is past maxLevelCells, which is ${maxCells}`,
    );
  }
  return decodeLevel(payload);
}

/** Waits for a state that loads, turning down those that do not. Undefined if the peer's own will do. */
export async function receiveState(
  link: Link,
  level: Level,
  { clock, backend }: { readonly clock: Clock; readonly backend?: Backend },
): Promise<Game | undefined> {
  for (;;) {
    const parcel = await link.delivery();
    if (parcel === "proceed") return undefined;
    const game = await held(clock, loadSnapshot(parcel.data, { level, backend })).catch(() => undefined);
    if (game?.round === parcel.round) return game;
    link.tell({ type: "reject" });
  }
}

/** The wrong state that a pilot had at a round, or at a later one if it can no longer be had there. */
export async function wrongStateAt(pilot: Pilot, round: number): Promise<Game> {
  const replayed = await pilot.copy(round).catch(() => undefined);
  // The pilot replays a past round, and a passing fault does not strike twice.
  const faithful = replayed && replayed.checksum() === pilot.checksumsAt(round)?.checksum;
  return faithful ? replayed : pilot.copy("reference");
}

/** Sets the wrong state beside the right one of the same round, once the pilot has been given `right`. */
export async function gatherEvidence(
  pilot: Pilot,
  desync: Desync,
  wrong: Game,
  right: Game,
): Promise<DesyncReport> {
  const theirs = wrong.round === right.round ? right : await pilot.copy(wrong.round);
  return { ...desync, snapshotRound: wrong.round, ours: saveSnapshot(wrong), theirs: saveSnapshot(theirs) };
}
